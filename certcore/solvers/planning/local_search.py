"""A local search for a core plan. It cannot prove a core empty, but often finds a plan first.

Each step takes one offer that blocks the present utilities and moves one transplant to a member of it,
choosing the move that leaves the fewest known offers blocking and strays least from the contributions.
A set of offers is a bit set: bit k stands for the k-th offer found.
"""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from random import Random

from certcore.model.stability import Stability
from certcore.solvers.clearing import Clearing, CorePlan
from certcore.solvers.planning.offer_generation import OfferGenerator, Terms

OFFER_EFFORT = 10  # finding an offer costs about this many steps or conflicts
_PULL_TO_CONTRIBUTIONS = 0.7
_LONGEST_REST = 3  # steps for which a move may not be undone


class LocalSearch:
    """A tabu search over the utilities of the plans with the most transplants."""

    def __init__(
        self,
        clearing: Clearing,
        stability: Stability,
        generator: OfferGenerator,
        contributions: Sequence[float],
    ) -> None:
        game = clearing.game
        self._generator, self._contributions, self._clock = generator, contributions, clearing.clock
        self._stability = stability
        self._everyone = clearing.everyone()
        self._everyone.balance([0] * len(contributions), contributions)
        self._offers: list[Terms] = []
        self._joins = [0] * len(contributions)  # by player, the offers of which it is a member
        self._by_gain: dict[int, int] = defaultdict(int)  # the offers, by what their members would gain now
        # By player and utility, the offers that would give the player less than its need.
        self._refuses = [[0] * (len(owned) + 1) for owned in game.members]
        # The tabu lists: by player, the move from which its utility may rise, or fall, again.
        self._rises_from, self._falls_from = [0] * len(contributions), [0] * len(contributions)
        self._random = Random(0)
        self._moves = self.effort = 0

    def step(self, slack: int) -> CorePlan | None:
        """Make one move or, if no known offer blocks the present utilities, ask the generator for one.

        Returns the present plan if the generator proves it stable at `slack`, and otherwise None.
        """
        self._clock.tick()
        now = list(map(self._everyone.utility, self._everyone.members))
        self._note_offers(now)
        refused, refused_twice = _once_and_twice([masks[x] for masks, x in zip(self._refuses, now)])
        wanted = sum(offers for gain, offers in self._by_gain.items() if gain > slack)
        barely, nearly = self._by_gain[slack + 1], self._by_gain[slack]
        blocking = wanted & ~refused
        if not blocking:
            self.effort += OFFER_EFFORT
            verdict = self._generator.verdict(now, slack, self._everyone.plan)
            return verdict if isinstance(verdict, CorePlan) else None
        self.effort += 1
        self._moves += 1
        accepted = ((1 << len(self._offers)) - 1) ^ refused
        falls = [
            (j, accepted | self._refuses[j][x] & ~(self._refuses[j][x - 1] | refused_twice), self._joins[j])
            for j, x in enumerate(now)
            if x and self._falls_from[j] <= self._moves
        ]
        moves = []
        for i, _ in self._offers[blocking.bit_length() - 1]:
            x = now[i]
            if x + 1 == len(self._refuses[i]) or self._rises_from[i] > self._moves:
                continue
            kept = ~self._refuses[i][x + 1]
            still_wanted = wanted ^ barely & self._joins[i]
            tempted = barely & self._joins[i] | nearly & ~self._joins[i]  # if the payer is a member
            for j, then_accepted, joins in falls:
                blockers = (then_accepted & kept & (still_wanted | tempted & joins)).bit_count()
                stray = x - self._contributions[i] - now[j] + self._contributions[j]
                moves.append((blockers + _PULL_TO_CONTRIBUTIONS * stray + self._random.random(), i, j))
        self._move(sorted(moves))
        return None

    def _note_offers(self, now: list[int]) -> None:
        gain = self._stability.member_gain
        for terms in itertools.islice(self._generator.offers, len(self._offers), None):
            bit = 1 << len(self._offers)
            self._offers.append(terms)
            self._by_gain[sum(offered - now[i] for i, offered in terms)] |= bit
            for i, offered in terms:
                self._joins[i] |= bit
                for x in () if gain is None else range(offered + 1 - gain, len(self._refuses[i])):
                    self._refuses[i][x] |= bit

    def _move(self, moves: list[tuple[float, int, int]]) -> None:
        """Make the first of `moves`, each (cost, gainer, payer), for which `Coalition.transfer` succeeds."""
        payers: dict[int, Sequence[int]] = {}
        for _, i, j in moves:
            if i == j or (i in payers and j not in payers[i]):
                continue
            if (able := self._everyone.transfer(i, j)) is not None:
                payers[i] = able
                continue
            self._falls_from[i] = self._moves + 1 + self._random.randint(1, _LONGEST_REST)
            self._rises_from[j] = self._moves + 1 + self._random.randint(1, _LONGEST_REST)
            self._shift_gains(self._joins[i] & ~self._joins[j], self._joins[j] & ~self._joins[i])
            return

    def _shift_gains(self, falling: int, rising: int) -> None:
        before, self._by_gain = self._by_gain, defaultdict(int)
        for gain, offers in before.items():
            for change, moved in ((-1, falling), (0, ~(falling | rising)), (1, rising)):
                if offers & moved:
                    self._by_gain[gain + change] |= offers & moved


def _once_and_twice(masks: list[int]) -> tuple[int, int]:
    """The bits set in at least one of the masks, and those set in at least two."""
    once = twice = 0
    for mask in masks:
        twice |= once & mask
        once |= mask
    return once, twice
