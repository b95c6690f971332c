"""The least slack that any plan needs, approached from both sides.

One search looks for a plan that needs less than the best so far. Another tries to show that the lower bound
is too low. They take turns by effort, so that a run that finishes gives the same answer on every machine.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from certcore.model.certificate import Proof
from certcore.model.outcome import Outcome
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.verifying import narrow_slack
from certcore.solvers.clearing import CorePlan, Demands
from certcore.solvers.plan_tables import Plan, plan_of
from certcore.solvers.planning.exact_search import NearContributions, PlanSearch
from certcore.support.clock import OutOfTime

_EFFORT_FROM_ABOVE = 3  # per unit of effort from below: a better plan is worth more than a better bound
_TIME_FOR_THE_OBJECTIVE = 0.25


class _Side:
    """A new `PlanSearch` at `slack` with its proposer. It shares the clearing and offers of `like`."""

    def __init__(self, like: PlanSearch, slack: int) -> None:
        clearing = like.clearing
        self.search = PlanSearch(
            clearing, like.stability.with_slack(slack), clearing.everyone(), like.generator
        )
        self.proposer = NearContributions(self.search)


class LeastSlack:
    """Minimises the slack. The incumbent `best` is stable at `slack`, and no plan is at less than
    `lower_bound`.
    """

    def __init__(self, search: PlanSearch, given: Plan | None) -> None:
        """Make the plan nearest the contributions the incumbent. `given` is a plan for `lower` to try too.

        Raises OutOfTime if that first plan is not proved stable at any slack in time.
        """
        self._search, self._clock, self._given = search, search.clearing.clock, given
        self.lower_bound, self.slack = 0, search.clearing.game.pair_count  # nobody can gain more
        self._too_low: Proof | None = None
        first = NearContributions(search).plan()
        # First try a slack that is quick to prove: about how far the players fall below their contributions.
        shortage = sum(max(0.0, fair - x) for fair, x in zip(search.contributions, search.utilities(first)))
        self._measuring = self._measure(first, math.ceil(shortage + search.everyone.leeway()))
        next(filter(None, self._measuring))

    def _measure(self, plan: Plan, first_try: int) -> Iterator[bool]:
        """Bisect for the least slack of `plan`, from `first_try`, until it is known or exceeds `self.slack`.

        After each step, yields whether that step recorded `plan` as the incumbent.
        """
        search = self._search
        demands = Demands(search.clearing.game, search.stability, search.utilities(plan))
        for known in narrow_slack(Tester(search.clearing, demands, plan), min(first_try, self.slack)):
            if known.high is not None and known.stable is not None and known.high <= self.slack:
                self._record(CorePlan(plan, known.stable), known.high)
                yield True
            elif known.low > self.slack:
                return
            else:
                yield False

    def lower(self, objective_follows: bool) -> CorePlan:
        """Lower the slack until the bounds meet or time runs out, and return the incumbent.

        `objective_follows` saves a share of the time for the ranking. The constructor's `search` is left at
        the slack reached.
        """
        spared = (self._clock.remaining() or 0) * _TIME_FOR_THE_OBJECTIVE * objective_follows
        with suppress(OutOfTime):
            for _ in self._steps():
                if (left := self._clock.remaining()) is not None and left < spared:
                    break
        self._search.stability = self._search.stability.with_slack(self.slack)
        return self.best

    def _steps(self) -> Iterator[object]:
        above, below, spent_below = _Side(self._search, 0), None, 0
        largest = above.proposer.plan()  # the first plan may have been a hurried one
        yield from self._measuring if largest == self.best.plan else self._measure(largest, self.slack)
        if self._given is not None:
            yield from self._measure(self._given, self.slack)
        while self.lower_bound < self.slack:
            # Clauses learned at one slack hold at any lower one.
            above.search.stability = above.search.stability.with_slack(self.slack - 1)
            side = above
            if self.lower_bound < self.slack - 1:
                below = below or _Side(self._search, self.lower_bound)
                if _EFFORT_FROM_ABOVE * (spent_below + below.search.effort) < above.search.effort:
                    side = below
            search = side.search
            if not search.learner.settle():
                self.lower_bound, self._too_low = search.stability.slack + 1, search.proof()
                below, spent_below = None, spent_below + search.effort
                self._record(self.best, self.slack)
            elif plan := search.step(side.proposer, any_plan=side is above):
                self._record(plan, search.stability.slack)
            yield None

    def _record(self, best: CorePlan, slack: int) -> None:
        self.best, self.slack = best, slack
        self._clock.best = f"slack {slack:,}, bound {self.lower_bound:,}"

    def stated_in(self, found: Outcome) -> Outcome:
        """`found`, an outcome at `self.slack`, with both bounds on the slack and the proof of the lower
        added.
        """
        proof, plan = dict(found.proof or {}), plan_of(self._search.clearing.game, found.matching or [])
        if self.lower_bound < self.slack and plan != self.best.plan:
            # The ranking chose another plan, which may need less slack. It stays best in that smaller core.
            with suppress(OutOfTime):
                for _ in filter(None, self._measure(plan, self.slack - 1)):
                    proof["stable"] = self.best.stable
        proof |= {"least": self._too_low} if self._too_low else {}
        return replace(found, proof=proof, slack=self.slack, slack_lower_bound=self.lower_bound)
