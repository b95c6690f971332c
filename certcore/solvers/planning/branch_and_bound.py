"""The best plan in the core: branch and bound on utilities, bounded by the duals of the heaviest plans."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress

from certcore.model.certificate import Proof
from certcore.solvers.clearing import (
    Clearing,
    CorePlan,
    Dual,
    Improved,
    Scored,
    ScoreLp,
    Weighed,
    Weighing,
)
from certcore.solvers.plan_tables import Plan
from certcore.solvers.planning.exact_search import PlanSearch
from certcore.support.clock import OutOfTime
from certcore.support.exact_numbers import decimal_text
from certcore.support.system.own_thread import on_own_thread

_RECENT_DUALS = 12  # trying older ones costs more than solving again
_MOST_PLAYERS_FOR_THE_GUIDE = 16  # it keeps a table of all coalitions


_Fact = tuple[Callable[[Sequence[int]], int], int]  # a `Dual.ceiling`, and its step's index in the proof log


def _show(search: PlanSearch, objective: Scored, *scores: int) -> None:
    measure = objective.aim.measure
    best, bound = (decimal_text(measure.value(score)) for score in scores)
    name = f"{measure.criterion.name}: " * (len(objective.aim.scoring.measures) > 1)
    search.clearing.clock.best = f"{name}best {best}, bound {bound}"


def _improved(objective: Scored, best: CorePlan, gap: int, proof: Proof) -> Improved:
    bound = objective.aim.measure.value(objective.score(best.plan) + gap) if gap > 0 else None
    return Improved(best, bound, proof)


def polished(search: PlanSearch, weighing: Weighing, start: CorePlan) -> CorePlan:
    """`start` improved by `weighing.polish`, with a proof of stability.

    No player gets less, so the plan stays in the core, but changed utilities need a new proof.
    """
    plan = weighing.polish(start.plan)
    if search.utilities(plan) == search.utilities(start.plan):
        return CorePlan(plan, start.stable)
    return search.judge(plan) or start


class Heavier:
    """A `Proposer` of plans that meet the learner's lower bounds and beat the incumbent, `best`."""

    def __init__(self, search: PlanSearch, weighing: Weighing, first: CorePlan) -> None:
        self._search, self._weighing = search, weighing
        self._duals: deque[_Fact] = deque(maxlen=_RECENT_DUALS)
        self._general: _Fact  # the latest dual found at decision level 0
        self._bound: int | None = None  # the lowest upper bound on the score from such duals
        self.record(first)
        self._unpolished: CorePlan | None = first
        self._keep(weighing.unconstrained.dual)
        self._hold(weighing.unconstrained.plan or first.plan, [0] * len(search.contributions))
        self._heaviest_score = self._latest_score

    def _hold(self, plan: Plan, bounds: list[int]) -> None:
        self._latest, self._latest_score, self._bounds = plan, self._weighing.score(plan), bounds
        self._utilities = self._search.utilities(plan)

    def record(self, better: CorePlan) -> None:
        """Make `better` the incumbent."""
        self.best, self.score = better, self._weighing.score(better.plan)
        self._show()

    def _show(self) -> None:
        if self._bound is not None:
            _show(self._search, self._weighing, self.score, max(self.score, self._bound))

    def _polish(self) -> None:
        """On the first call, polish the first plan if it is still the incumbent and scores less than the
        unconstrained plan.
        """
        first, self._unpolished = self._unpolished, None
        if first is self.best and self.score < self._heaviest_score:
            self.record(polished(self._search, self._weighing, first))

    def _keep(self, dual: Dual | None) -> None:
        if dual is not None:
            self._duals.append((dual.ceiling, self._search.learner.log.fact(dual.record)))
            if not self._search.learner.decisions:
                self._general, ceiling = self._duals[-1], dual.ceiling(self._search.learner.low)
                self._bound = ceiling if self._bound is None else min(self._bound, ceiling)
                self._show()

    def propose(self) -> list[int] | None:
        low = self._search.learner.low
        still_best = all(a <= b <= x for a, b, x in zip(self._bounds, low, self._utilities))
        if still_best and self._latest_score > self.score:
            return self._utilities
        self._polish()
        if self.prune(self.score):
            return None
        found = self._weighing.heavier(list(low), self.score)
        if not isinstance(found, Weighed):
            self._search.rule_out(found)
            return None
        self._keep(found.dual)
        if self.prune(self.score):
            return None
        assert found.plan is not None  # or its dual would have ruled the bounds out
        self._hold(found.plan, list(low))
        return self._utilities

    def plan(self) -> Plan:
        return self._latest

    def conclude(self) -> tuple[int, Proof]:
        """End the proof now. Returns the gap, and the proof that no core plan beats the incumbent by more."""
        learner, ceiling = self._search.learner, self.score
        learner.backtrack(0)
        if learner.settle():
            ceiling = max(self.score, self.ceiling())
            self.prune(ceiling)
            learner.settle()
        return ceiling - self.score, self._search.proof()

    def ceiling(self) -> int:
        """The lowest upper bound on the score that a kept dual gives under the learner's lower bounds."""
        return min(ceiling(self._search.learner.low) for ceiling, _ in (self._general, *self._duals))

    def prune(self, score: int) -> bool:
        """Learn a clause against the learner's lower bounds if, by a kept dual, no plan within them beats
        `score`. Returns whether it did. Each bound is first weakened as far as that dual allows.
        """
        learner = self._search.learner
        low = list(learner.low)
        for ceiling, fact in (self._general, *reversed(self._duals)):
            if ceiling(low) > score:
                continue
            raised = [i for i, x in enumerate(low) if x]
            for i in sorted(raised, key=lambda i: -learner.position[learner.at_least(i, low[i]) >> 1]):
                enough, too_little = low[i], -1
                while enough - too_little > 1:
                    low[i] = (enough + too_little) // 2 if too_little >= 0 else 0
                    if ceiling(low) <= score:
                        enough = low[i]
                    else:
                        too_little = low[i]
                low[i] = enough
            learner.add_case([learner.at_least(i, x) for i, x in enumerate(low) if x], [fact])
            return True
        return False


def _effort_before_the_guide(clearing: Clearing) -> int:
    """The `PlanSearch.effort` to spend before the guided search, which is about what that costs to start.

    A unit of effort takes longer with more arcs, and where tests are not cheap.
    """
    arcs = 100 + sum(map(len, clearing.game.gives_to))
    return 30 + 150_000 // arcs if clearing.cheap_tests else 30_000 // arcs


def improve(search: PlanSearch, weighing: Weighing, first: CorePlan) -> Improved:
    """Search for the best core plan under `weighing`, from the incumbent `first`, while time lasts."""
    learner, patience, make_lp = search.learner, math.inf, weighing.make_lp
    if make_lp is not None and len(search.contributions) <= _MOST_PLAYERS_FOR_THE_GUIDE:
        patience = search.effort + _effort_before_the_guide(search.clearing)
    learner.backtrack(0)
    heavier = Heavier(search, weighing, first)
    with suppress(OutOfTime):
        while search.effort < patience and learner.settle():
            if plan := search.step(heavier, any_plan=False):
                heavier.record(plan)
    gap, proof = heavier.conclude()
    found = _improved(weighing, heavier.best, gap, proof)
    if gap and make_lp is not None and search.effort >= patience:
        with suppress(OutOfTime):
            search.clearing.clock.tick()
            found = on_own_thread(
                lambda: _guided(search, make_lp(heavier.plan()), heavier.best, gap, proof),
                search.clearing.clock,
            )
    return found._replace(proof=found.proof | weighing.entries)


def _guided(search: PlanSearch, lp: ScoreLp, best: CorePlan, gap: int, proof: Proof) -> Improved:
    """Run the guided search from the incumbent `best`, which by `proof` is within `gap` of optimal."""
    from certcore.solvers.planning.guided.both_sides import bounds
    from certcore.solvers.planning.guided.guide import Guide

    guide = search.guide = search.guide or Guide(search.clearing, search.stability, best.plan)
    guide.begin(lp, best)
    least = guide.score + gap, proof
    with suppress(OutOfTime):
        for bound in bounds(guide):
            least = min(least, bound or least, key=lambda bound: bound[0])
            if least[0] <= guide.score:
                break
            _show(search, lp, guide.score, least[0])
    return _improved(lp, guide.best, least[0] - guide.score, least[1])
