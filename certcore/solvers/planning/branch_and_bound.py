"""The best plan in the core: branch and bound on utilities, bounded by the duals of the heaviest plans."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

from certcore.model.certificate import Proof
from certcore.solvers.clearing import Dual, Weighed, Weighing, WeightProgramme
from certcore.solvers.plan_tables import Plan
from certcore.solvers.planning.exact_search import PlanSearch
from certcore.solvers.planning.offer_generation import CorePlan
from certcore.support.clock import OutOfTime
from certcore.support.exact_numbers import Weight, decimal_text

_RECENT_DUALS = 12  # trying older ones costs more than solving again
import os

_EFFORT_BEFORE_THE_GUIDE = int(os.environ.get("PAT", 30))
TIME_FOR_THE_CHECK = 0.2  # of an unfinished search, whose bound has a proof too


_Fact = tuple[Callable[[Sequence[int]], int], int]  # a dual's ceiling under any lower bounds, and its number


class Improved(NamedTuple):
    """The best core plan that was found. `proof` shows that none beats `bound` or, without one, that plan."""

    best: CorePlan
    bound: Weight | None
    proof: Proof

    @property
    def optimal(self) -> bool:
        return self.bound is None


class Heavier:
    """Proposes plans that meet the lower bounds and beat the best so far."""

    def __init__(self, search: PlanSearch, weighing: Weighing, first: CorePlan) -> None:
        self._search, self._weighing = search, weighing
        self._duals: deque[_Fact] = deque(maxlen=_RECENT_DUALS)
        self._general: _Fact  # the latest one found with nothing assumed
        self._bound: int | None = None  # the least that such a one has allowed
        self.record(first)
        self._unpolished: CorePlan | None = first
        self._keep(weighing.unconstrained.dual)
        self._hold(weighing.unconstrained.plan or first.plan, [0] * len(search.contributions))
        self._heaviest_score = self._latest_score

    def _hold(self, plan: Plan, bounds: list[int]) -> None:
        self._latest, self._latest_score, self._bounds = plan, self._weighing.score(plan), bounds
        self._utilities = self._search.utilities(plan)

    def record(self, better: CorePlan) -> None:
        """Take a plan of the core as the one to beat."""
        self.best, self.score = better, self._weighing.score(better.plan)
        self._show()

    def _show(self) -> None:
        if self._bound is not None:
            scores = self.score, max(self.score, self._bound)
            best, bound = (decimal_text(self._weighing.value(score, self.best.plan)) for score in scores)
            self._search.clearing.clock.best = f"best {best}, bound {bound}"

    def _polish(self) -> None:
        """Once, if the heaviest of all is blocked, take the heaviest with the first plan's utilities."""
        first, self._unpolished = self._unpolished, None
        if first is self.best and self.score < self._heaviest_score:
            self.record(CorePlan(self._weighing.polish(first.plan), first.stable))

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

    def ceiling(self) -> int:
        """The least score that a known dual allows under the present lower bounds."""
        return min(ceiling(self._search.learner.low) for ceiling, _ in (self._general, *self._duals))

    def prune(self, score: int) -> bool:
        """Rule out the present lower bounds, lowered as far as can be, if a dual holds them to the score."""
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


def improve(
    search: PlanSearch,
    weighing: Weighing,
    first: CorePlan,
    programme: Callable[[Plan], WeightProgramme] | None = None,
) -> Improved:
    """Improve on a plan of the core until none is better or the time is up."""
    learner = search.learner
    learner.backtrack(0)
    heavier, guided = Heavier(search, weighing, first), None
    patience, bound = search.effort + _EFFORT_BEFORE_THE_GUIDE, None
    try:
        while learner.settle():
            if programme and not guided and search.effort >= patience:
                from certcore.solvers.planning.guided_search import GuidedSearch

                guided = GuidedSearch(search, programme(heavier.plan()), heavier.best)
            elif plan := guided.step() if guided else search.step(heavier, any_plan=False):
                heavier.record(plan)
                if guided:
                    guided.record(plan)
    except OutOfTime:
        learner.backtrack(0)
        if learner.settle():
            if guided and guided.has_bound:
                bound = guided.give_up()
            else:
                ceiling = max(heavier.score, heavier.ceiling())
                heavier.prune(ceiling)
                bound = None if ceiling == heavier.score else weighing.value(ceiling, heavier.best.plan)
            learner.settle()
    if guided and os.environ.get("STATS"):
        print(
            guided.stats, len(guided._regions), guided._blockers.tests, len(search.totals), learner.conflicts
        )
    return Improved(heavier.best, bound, search.proof())
