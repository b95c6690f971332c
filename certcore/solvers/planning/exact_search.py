"""The search for utilities that are attainable and that no coalition blocks.

Raising a utility never lets a coalition block, and lowering one never makes the rest unattainable. So the
search caps each player at a proposal, offers push lower bounds up, and bottlenecks limit their sums.
"""

import operator
from collections import deque
from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol

from certcore.model.certificate import Proof
from certcore.model.stability import Stability
from certcore.solvers.clearing import Bottleneck, Clearing, Coalition, CorePlan, Unattainable
from certcore.solvers.learning.conflict_analysis import Learner
from certcore.solvers.learning.propagation import Linear
from certcore.solvers.plan_tables import Plan
from certcore.solvers.planning.local_search import OFFER_EFFORT, LocalSearch
from certcore.solvers.planning.offer_generation import OfferGenerator, Terms

if TYPE_CHECKING:
    from certcore.solvers.planning.guided.guide import Guide

_LIVE_BOTTLENECKS = 3  # more make conflicts longer, and the proposer finds an old one again when it matters
_EFFORT_BEFORE_LOCAL_SEARCH = 200
_EQUAL_EFFORT = 5_000  # up to this effort the local search gets as much as the exact one, then a quarter


class Proposer(Protocol):
    def propose(self) -> list[int] | None:
        """Attainable utilities that meet the learner's present lower bounds.

        None if no wanted plan meets those bounds; the learner has then been given a constraint against them.
        """

    def plan(self) -> Plan:
        """A plan with the utilities last proposed."""


class PlanSearch:
    """A CDCL search for a plan in the core. Integer variable i of `learner` is the utility of player i."""

    def __init__(
        self,
        clearing: Clearing,
        stability: Stability,
        everyone: Coalition,
        generator: OfferGenerator | None = None,
    ) -> None:
        self.clearing, self.stability = clearing, stability
        self.everyone = everyone
        self.contributions = list(self.everyone.contributions().values())
        self.generator = generator or OfferGenerator(clearing, stability, self.contributions)
        self._local_search: LocalSearch | None = None
        self.guide: Guide | None = None  # made by the first level that needs it, and kept for later ones
        self.restart()

    def restart(self) -> None:
        """Begin a new proof with a new learner. `generator` keeps its offers and coalitions."""
        self.learner = Learner([len(owned) for owned in self.clearing.game.members], self.clearing.clock)
        self._facts: dict[Terms, int] = {}
        self._bottlenecks: deque[Linear] = deque()

    def run(self, proposer: Proposer, any_plan: bool = False) -> CorePlan | None:
        """The next proposal that is in the core, or None when none is left.

        With `any_plan`, a local search runs alongside, and what it finds will do as well.
        """
        while self.learner.settle():
            if plan := self.step(proposer, any_plan):
                return plan
        return None

    def step(self, proposer: Proposer, any_plan: bool) -> CorePlan | None:
        """Test one proposal. Returns its plan if that is in the core, or else None after learning from it.

        `learner.settle()` must just have returned True. For `any_plan`, see `run`.
        """
        clock = self.clearing.clock
        clock.tick()
        if any_plan and (plan := self._search_locally()):
            return plan
        proposal = proposer.propose()
        if proposal is None or not self._cap(proposal):
            return None
        verdict = self.generator.verdict(proposal, self.stability.slack, proposer.plan)
        if isinstance(verdict, CorePlan):
            return verdict
        self._add_offer(verdict, proposal)
        clock.status = f"{len(self.generator.offers):,} offers, {self.learner.conflicts:,} cases closed"
        return None

    def judge(self, plan: Plan) -> CorePlan | None:
        """`plan` with the proof that it is in the core, or None if a coalition blocks it."""
        verdict = self.generator.verdict(self.utilities(plan), self.stability.slack, lambda: plan)
        return verdict if isinstance(verdict, CorePlan) else None

    def utilities(self, plan: Plan) -> list[int]:
        return self.clearing.game.utilities(self.clearing.exchanges(plan))

    @property
    def effort(self) -> int:
        """A measure of the work on this proof that is the same on every machine."""
        return self.learner.conflicts + OFFER_EFFORT * len(self._facts)

    def _search_locally(self) -> CorePlan | None:
        """Run the local search until it has had its share of the effort. Returns any core plan that it finds.

        Its steps cost more with many players, so its share is then smaller.
        """
        effort = self.effort - _EFFORT_BEFORE_LOCAL_SEARCH
        effort = min(effort, (effort + 3 * _EQUAL_EFFORT) // 4) // (1 + len(self.contributions) // 50)
        if effort <= 0:
            return None
        if self._local_search is None:
            self._local_search = LocalSearch(
                self.clearing, self.stability, self.generator, self.contributions
            )
        while self._local_search.effort < effort:
            if plan := self._local_search.step(self.stability.slack):
                return plan
        return None

    def _cap(self, proposal: list[int]) -> bool:
        """Decide utility[i] ≤ proposal[i] for each player. False if propagation rules the proposal out."""
        learner = self.learner
        low, high, conflicts = learner.low, learner.high, learner.conflicts
        uncapped = [i for i, x in enumerate(proposal) if high[i] > x]
        for i in self.clearing.clock.pacing(sorted(uncapped, key=learner.activity.__getitem__, reverse=True)):
            if high[i] > proposal[i]:
                learner.decide(learner.at_most(i, proposal[i]))
                consistent = learner.settle() and learner.conflicts == conflicts
                if not consistent or any(map(operator.gt, low, proposal)):
                    return False
        return True

    def proof(self) -> Proof:
        """The proof that no wanted plan is in the core. `learner.settle()` must have returned False."""
        return {"by": self.clearing.method, "steps": self.learner.proof()}

    def rule_out(self, reason: Bottleneck | Unattainable) -> None:
        """Give `reason` to the learner: an `Unattainable` as a clause, a `Bottleneck` as an inequality."""
        fact = self.learner.log.fact(reason.record.copy)
        if isinstance(reason, Unattainable):
            self.learner.add_clause(self.learner.outside(reason.at_least, reason.at_most), fact)
            return
        linear = Linear(reason.weights, [], reason.limit, fact)
        self.learner.add_linear(linear)
        if 1 < len(reason.weights) < len(self.contributions) or len(set(reason.weights.values())) > 1:
            self._bottlenecks.append(linear)
        if len(self._bottlenecks) > _LIVE_BOTTLENECKS:
            self.learner.drop_linear(self._bottlenecks.popleft())

    def _add_offer(self, offered: Terms, proposal: list[int]) -> None:
        learner = self.learner
        if offered not in self._facts:
            record = {"rule": "offer", "matching": self.clearing.written(self.generator.offers[offered])}
            self._facts[offered] = learner.log.fact(record.copy)
        fact = self._facts[offered]
        gain, enough = self.stability.member_gain, sum(x for _, x in offered) - self.stability.slack
        if gain is None:
            learner.add_linear(Linear({i: -1 for i, _ in offered}, [], -enough, fact))
            return
        for box in _blocked_boxes({i: x - gain for i, x in offered}, enough, proposal):
            learner.add_clause([learner.at_least(i, x + 1) for i, x in box if x < learner.ceilings[i]], fact)


def _blocked_boxes(most: dict[int, int], enough: int, proposal: list[int]) -> Iterable[Terms]:
    """Boxes of utilities that contain `proposal` and that one offer blocks, each as (member, cap) pairs.

    The offer blocks if each member i has at most `most[i]` and together they have less than `enough`. The
    caps are lowered in turn until their sum is, with one box for each choice of the member that is lowered
    first.
    """
    short, boxes = [i for i, x in most.items() if x > proposal[i]], {}
    for first in range(max(1, len(short))):
        caps, excess = dict(most), sum(most.values()) - enough + 1
        while excess > 0:
            for i in short[first:] + short[:first]:
                if excess > 0 and caps[i] > proposal[i]:
                    caps[i] -= 1
                    excess -= 1
        boxes[tuple(caps.items())] = True
    return boxes


class NearContributions:
    """Proposes plans with many transplants, whose utilities are near the players' contributions."""

    def __init__(self, search: PlanSearch) -> None:
        self._search, self._everyone = search, search.everyone
        self._everyone.balance(search.learner.low, search.contributions)
        self._now = self._utilities()

    def _utilities(self) -> list[int]:
        return list(map(self._everyone.utility, self._everyone.members))

    def propose(self) -> list[int] | None:
        low = self._search.learner.low
        for i in [i for i, x in enumerate(self._now) if x < low[i]]:
            while self._now[i] < low[i]:
                if reason := self._raise(i):
                    self._search.rule_out(reason)
                    return None
                self._now = self._utilities()
        return self._now

    def _raise(self, gainer: int) -> Bottleneck | Unattainable | None:
        """Raise the utility of `gainer` and return None, or return why no plan meets the lower bounds.

        The payer is a player above its lower bound: first one above its upper bound, then the one furthest
        above its contribution. If none can pay, `Coalition.attain` decides.
        """
        search, now = self._search, self._now
        low, high = search.learner.low, search.learner.high
        excess = [x - fair + 1e6 * (x > cap) for x, fair, cap in zip(now, search.contributions, high)]
        payers = self._everyone.members
        while True:
            search.clearing.clock.tick()
            payer = max((j for j in payers if now[j] > low[j]), key=excess.__getitem__, default=None)
            able = self._everyone.transfer(gainer, payer)
            if able is None:
                return None
            others = set(payers) - {payer}
            payers = [j for j in able if j in others and now[j] > low[j]]
            if not payers:
                return self._everyone.attain(low, gainer)

    def plan(self) -> Plan:
        return self._everyone.plan()
