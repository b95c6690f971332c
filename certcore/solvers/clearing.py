"""What the searches for coalitions and plans may ask about a coalition, and the forms of the answers.

To clear a pool is to choose its exchanges. The searches know players and utilities, and leave what depends
on the kind of exchange to a `Clearing`. matching/two_way_clearing.py is the one for two-way exchanges.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from certcore.model.certificate import Proof
from certcore.model.game import Game
from certcore.model.stability import Stability
from certcore.solvers.mates import Mates
from certcore.support.clock import Clock
from certcore.support.exact_numbers import Weight


class Demands:
    """What a coalition must give, to block a plan with these utilities."""

    def __init__(self, game: Game, stability: Stability, utilities: Sequence[int]) -> None:
        self.game, self.utilities = game, utilities
        self.least_surplus, gain = stability.least_surplus, stability.member_gain
        self.needs = [utility + gain for utility in utilities]
        self.spare = [len(owned) - need for owned, need in zip(game.members, self.needs)]  # may go uncovered

    def surplus_of(self, coalition: "Coalition") -> int:
        """What the coalition can have in total, beyond what it takes to block."""
        return coalition.total - sum(map(self.needs.__getitem__, coalition.members)) - self.least_surplus


@dataclass
class Cut:
    """Σ terms[i] over members + odd parities + (`gain` if the gainer is in this part) ≤ 0."""

    terms: dict[int, int]
    parities: list[list[int]]
    gain: int
    record: Proof

    def excess(self, members: Sequence[int]) -> int:
        """The left side, for a coalition of this part."""
        odd = sum(len(set(players).intersection(members)) % 2 for players in self.parities)
        return sum(map(self.terms.__getitem__, members)) + odd + self.gain

    @cached_property
    def size(self) -> float:
        """The length of its vector of terms, by which cuts are put on one scale."""
        return math.hypot(1, *self.terms.values())


@dataclass
class Part:
    """Players that could block together. `gainers` are those with an uncovered vertex."""

    number: int
    players: list[int]
    gainers: list[int]


class Shortfall(NamedTuple):
    """Why a coalition does not block."""

    culprits: list[list[int]]  # sets of members that ask too much together; none if it is all of them
    cuts: Callable[[Part], Iterator[Cut]]  # at least one inequality that the coalition breaks


class Bottleneck(NamedTuple):
    """These players cannot have more than `limit` transplants together. `record` is the step that says so."""

    players: list[int]
    limit: int
    record: Proof


class Optimum(NamedTuple):
    """The best plan under some lower bounds on the utilities, with a dual that holds for any bounds."""

    plan: Mates
    score: int
    ceiling: Callable[[Sequence[int]], int]  # no plan that meets these lower bounds scores more
    record: Callable[[], Proof]  # the step that says so


class Coalition(Protocol):
    """Some players on their own. It holds a plan with the most transplants, which its methods rearrange."""

    members: Sequence[int]
    total: int  # the most transplants that they can have
    first_plan: Mates  # one with that many, which never changes

    def plan(self) -> Mates:
        """The plan that it holds now."""

    def utility(self, member: int) -> int:
        """Under that plan."""

    def meet(self, demands: Demands) -> bool:
        """Does it block? If so, it then holds a plan with which it does."""

    def shortfall(self, demands: Demands) -> Shortfall | None:
        """`meet`, with the reasons for a no. No member's need may be above its size."""

    def transfer(self, gainer: int, payer: int | None) -> Bottleneck | None:
        """Move one transplant from the payer to the gainer, or say whom alone it could come from."""

    def balance(self, low: Sequence[int], targets: Sequence[float]) -> None:
        """Move to the utilities nearest to the targets, among those that meet bounds which are met now."""

    def contributions(self) -> dict[int, float]:
        """The transplants that each member brings. They sum to `total`."""

    def leeway(self) -> int:
        """Some of the members can have at most this much more than their contributions."""

    def total_evidence(self) -> Proof:
        """The proof that `total` is the most."""


class Relaxation(Protocol):
    """The linear relaxation of "some coalition of this part blocks"."""

    def solve(self, low: Sequence[int], high: Sequence[int]) -> dict[int, float] | Cut:
        """Fractional memberships that block, within these ranges; or a cut against the ranges."""


class Weighing(Protocol):
    """A weight objective, as a whole-number score of which more is better."""

    unconstrained: Optimum

    def score(self, plan: Mates) -> int:
        """The score of any plan."""

    def heaviest(self, at_least: Sequence[int]) -> Optimum | Bottleneck:
        """The best plan of all players that gives each at least this much, or why there is none."""

    def weight_bound(self, ceiling: int, size: int) -> Weight:
        """The total weight that a score stands for in a plan of that many exchanges."""

    def proof_entries(self, largest: Proof) -> Proof:
        """All of the proof but `stable` and `best`."""


class Clearing(Protocol):
    """One game's exchanges, and the clock of the run."""

    game: Game
    clock: Clock

    def coalition(self, members: Sequence[int], start: Mates | None = None) -> Coalition:
        """These players on their own. Any plan of the game may be given as a start, to save time."""

    def relaxation(self, demands: Demands, part: Part) -> Relaxation:
        """It is costly to build, and quick to solve again."""

    def weighing(self, objective: str, stability: Stability) -> Weighing:
        """It need be right only about the plans that can be in that core."""
