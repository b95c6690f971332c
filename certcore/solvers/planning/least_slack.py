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
from certcore.solvers.clearing import Demands
from certcore.solvers.planning.exact_search import NearContributions, PlanSearch
from certcore.solvers.planning.offer_generation import CorePlan
from certcore.support.clock import OutOfTime

_EFFORT_FROM_ABOVE = 3  # for each unit from below: a better plan is worth more than a better bound
_TIME_FOR_THE_OBJECTIVE = 0.25


class _Side:
    """A search at one slack, with a plan of all players of its own."""

    def __init__(self, like: PlanSearch, slack: int) -> None:
        clearing = like.clearing
        self.search = PlanSearch(
            clearing, like.stability.with_slack(slack), clearing.everyone(), like.generator
        )
        self.proposer = NearContributions(self.search)


class LeastSlack:
    """`best` is stable at `slack`, and no plan is at less than `lower_bound`."""

    def __init__(self, search: PlanSearch) -> None:
        """Start from the plan nearest the contributions. Raises OutOfTime only if not even that is proved."""
        self._search, self._clock = search, search.clearing.clock
        self.lower_bound = 0
        self._too_low: Proof | None = None
        self._above = _Side(search, 0)
        clearing, self._first = search.clearing, self._above.proposer.plan()
        utilities = clearing.game.utilities(clearing.exchanges(self._first))
        # About what those who are short could gain if each got its contribution, so it is quick to prove.
        shortage = sum(max(0.0, fair - x) for fair, x in zip(search.contributions, utilities))
        tester = Tester(clearing, Demands(clearing.game, search.stability, utilities), self._first)
        self._ranges = narrow_slack(tester, math.ceil(shortage + search.everyone.leeway()))
        known = next(known for known in self._ranges if known.high is not None)
        assert known.high is not None and known.stable is not None
        self._record(CorePlan(self._first, known.stable), known.high)

    def lower(self, objective_follows: bool) -> CorePlan:
        """Go on until the bounds meet or time is short, and leave the given search at the slack reached."""
        spared = (self._clock.remaining() or 0) * _TIME_FOR_THE_OBJECTIVE * objective_follows
        with suppress(OutOfTime):
            for _ in self._steps():
                if (left := self._clock.remaining()) is not None and left < spared:
                    break
        self._search.stability = self._search.stability.with_slack(self.slack)
        return self.best

    def _steps(self) -> Iterator[None]:
        for known in self._ranges:
            if known.high is not None and known.stable is not None and known.high < self.slack:
                self._record(CorePlan(self._first, known.stable), known.high)
            yield
        above, below, spent_below = self._above, None, 0
        while self.lower_bound < self.slack:
            # What it has learned at one slack holds at any lower one.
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
            yield

    def _record(self, best: CorePlan, slack: int) -> None:
        self.best, self.slack = best, slack
        self._clock.best = f"slack {slack:,}, bound {self.lower_bound:,}"

    def stated_in(self, found: Outcome) -> Outcome:
        """The outcome for a plan at this slack, with both bounds and the proof of the lower one."""
        proof = {**(found.proof or {}), **({"least": self._too_low} if self._too_low else {})}
        return replace(found, proof=proof, slack=self.slack, slack_lower_bound=self.lower_bound)
