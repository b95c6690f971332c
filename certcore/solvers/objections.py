"""An example of why a core is empty: a cycle of plans, each meeting the offer that blocks the one before."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.solvers.blocking.offer import Offer
from certcore.solvers.clearing import Clearing, Coalition
from certcore.support.clock import Clock, OutOfTime

MOST_PLANS = 300


@dataclass(frozen=True)
class BlockedPlan:
    """A plan of the whole pool, and an offer that blocks it."""

    plan: list[Exchange]
    utilities: list[int]
    offer: Offer

    def affected_first(self, members: Sequence[int]) -> list[int]:
        """`members`, reordered so that those who would gain or lose by the offer come first."""
        return sorted(members, key=lambda i: self.offer.gives[i] == self.utilities[i])


def cycle_of_objections(
    game: Game, stability: Stability, offers: Sequence[Offer], clock: Clock
) -> list[BlockedPlan]:
    """A cycle of blocked plans, each of which gives at least what the previous plan's blocking offer does.

    Empty if none is found in time or within `MOST_PLANS` steps. Every plan must be blocked by one of
    `offers`, except in a game of couples, whose engine finds the missing offers.
    """
    steps: list[BlockedPlan] = []
    with suppress(OutOfTime):
        walk = _Walk(game, stability, offers, clock)
        for _ in range(MOST_PLANS):
            steps.append(step := walk.objection())
            for start, earlier in enumerate(steps[:-1]):
                if earlier.offer.gives == step.offer.gives:
                    return _shortened(steps[start + 1 :])
            walk.meet(step.offer)
    return []


def _shortened(cycle: list[BlockedPlan]) -> list[BlockedPlan]:
    """The shortest slice of `cycle` that is a cycle too: its first plan meets its last offer."""
    stretches = (cycle[k : k + n] for n in range(2, len(cycle) + 1) for k in range(len(cycle) - n + 1))
    return next(each for each in stretches if each[-1].offer.is_met(each[0].utilities))


class _Walk:
    """Holds a plan of the whole pool, at first a large one, and changes it to meet one offer after another.

    It moves single transplants where it can, so that each plan is one that a planner might propose.
    """

    def __init__(self, game: Game, stability: Stability, offers: Sequence[Offer], clock: Clock) -> None:
        self._game, self._stability, self._clock = game, stability, clock
        self._offers = sorted(offers, key=lambda offer: len(offer.gives))
        self._offers_of: dict[int, list[Offer]] = defaultdict(list)
        for offer in offers:
            self._remember(offer)
        self._clearing = _clearing(game, clock)
        self._everyone: Coalition = self._clearing.everyone()

    def _remember(self, offer: Offer) -> None:
        for i in offer.gives:
            self._offers_of[i].append(offer)

    def _utilities(self) -> list[int]:
        return list(map(self._everyone.utility, self._everyone.members))

    def objection(self) -> BlockedPlan:
        """The held plan with an offer that blocks it: the given one with the fewest members or, if none
        blocks, one from the couples engine.
        """
        plan, utilities = self._clearing.exchanges(self._everyone.plan()), self._utilities()
        offer = next((each for each in self._offers if each.blocks(utilities, self._stability)), None)
        if offer is None:
            from certcore.solvers.couples.couples_engine import verify

            offer = Offer.of(self._game, verify(self._game, plan, self._stability, self._clock).witness)
            self._offers.append(offer)
            self._remember(offer)
        return BlockedPlan(plan, utilities, offer)

    def meet(self, offer: Offer) -> None:
        """Change the held plan until each member of `offer` gets at least what it is offered."""
        everyone = self._everyone
        low = [offer.gives.get(i, 0) for i in everyone.members]
        for gainer in offer.gives:
            while everyone.utility(gainer) < low[gainer]:
                self._clock.tick()
                able = everyone.transfer(gainer, None) or ()
                utilities = self._utilities()
                payers = sorted(
                    (self._objections_if_paying(i, gainer, utilities), i)
                    for i in able
                    if utilities[i] > low[i]
                )
                if not any(everyone.transfer(gainer, i) is None for _, i in payers):
                    refusal = everyone.attain(low, gainer)
                    assert refusal is None  # the offer itself is such a plan

    def _objections_if_paying(self, payer: int, gainer: int, utilities: list[int]) -> int:
        after = list(utilities)
        after[payer] -= 1
        after[gainer] += 1
        return sum(offer.blocks(after, self._stability) for offer in self._offers_of[payer])


def _clearing(game: Game, clock: Clock) -> Clearing:
    if game.two_way:
        from certcore.solvers.matching.two_way_clearing import TwoWayClearing

        return TwoWayClearing(game, clock)
    from certcore.solvers.packing.packing_clearing import PackingClearing

    return PackingClearing(game, clock)
