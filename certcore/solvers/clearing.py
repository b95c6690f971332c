"""What the searches for coalitions and plans may ask about a coalition, and the forms of the answers.

To clear a pool is to choose its exchanges. The searches know players and utilities, and leave what depends
on the kind of exchange to a `Clearing`. There is one in matching/ for two-way exchanges, and one in packing/
for cycles and chains.
"""

import math
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from certcore.model.certificate import Proof
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.solvers.plan_tables import Plan
from certcore.support.clock import Clock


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
class Part:
    """Players that could block together. `gainers` are those with an uncovered vertex."""

    number: int
    players: list[int]
    gainers: list[int]


@dataclass
class Cut:
    """Σ terms[i] over members + odd parities + (`gain` if the gainer is in this part) ≤ limit."""

    terms: dict[int, int]
    parities: list[list[int]]
    gain: int
    record: Proof
    limit: int = 0

    def excess(self, members: Sequence[int]) -> int:
        """The left side less the limit, for a coalition of this part."""
        odd = sum(len(set(players).intersection(members)) % 2 for players in self.parities)
        return sum(map(self.terms.__getitem__, members)) + odd + self.gain - self.limit

    @cached_property
    def size(self) -> float:
        """The length of its vector of terms, by which cuts are put on one scale."""
        return math.hypot(1, *self.terms.values())

    @classmethod
    def of_prices(cls, demands: Demands, part: Part, record: Proof) -> "Cut":
        """What a `prices` step says, leaving aside the prices of sets and arcs."""
        weights, prices, gain = record["weights"], record["prices"], record["gain"][1]
        terms = {
            i: weights[i] * demands.needs[i] - sum(map(prices.__getitem__, owned))
            for i, owned in enumerate(demands.game.holdings)
        }
        for i in part.gainers:
            terms[i] -= max(0, gain - weights[i] * demands.least_surplus)
        return cls(terms, [], gain, record)


class Shortfall(NamedTuple):
    """Why a coalition does not block."""

    culprits: list[list[int]]  # sets of members that ask too much together; none if it is all of them
    cuts: Callable[[Part], Iterator[Cut]]  # at least one inequality that the coalition breaks


class Bottleneck(NamedTuple):
    """In any plan, the weighted sum of these players' utilities is at most `limit`. `record` says why."""

    weights: dict[int, int]
    limit: int
    record: Proof


class Unattainable(NamedTuple):
    """No plan that is sought gives each of these players at least so much. `record` says why."""

    at_least: dict[int, int]
    record: Proof


class Dual(NamedTuple):
    """A bound on the score that holds for any lower bounds on the utilities."""

    ceiling: Callable[[Sequence[int]], int]  # no plan that meets these lower bounds scores more
    record: Callable[[], Proof]  # the step that says so


class Weighed(NamedTuple):
    """What was found under some lower bounds: a good plan, a dual, or both."""

    plan: Plan | None
    dual: Dual | None


class Coalition(Protocol):
    """Some players on their own. It holds a plan of theirs, which its methods rearrange or replace."""

    members: Sequence[int]
    total: int  # they cannot have more transplants than this
    first_plan: Plan  # a good start for a coalition with fewer members

    def plan(self) -> Plan:
        """The plan that it holds now."""

    def utility(self, member: int) -> int:
        """Under that plan."""

    def meet(self, demands: Demands) -> bool:
        """Does it block? If so, it then holds a plan that does. Unless tests are cheap, a no is a guess."""

    def shortfall(self, demands: Demands) -> Shortfall | None:
        """`meet`, but exact and with the reasons for a no. No member's need may be above its size."""

    def transfer(self, gainer: int, payer: int | None) -> Sequence[int] | None:
        """Move one transplant from the payer to the gainer, or say whom one could be moved from."""

    def attain(self, low: Sequence[int], gainer: int) -> Bottleneck | Unattainable | None:
        """Once no transfer helps the gainer: hold a plan that meets all the bounds, or say why not."""

    def balance(self, low: Sequence[int], targets: Sequence[float]) -> None:
        """Move towards the targets, among the utilities that meet bounds which are met now."""

    def contributions(self) -> dict[int, float]:
        """The transplants that each member brings."""

    def leeway(self) -> float:
        """Some of the members can have at most `total`, less the others' contributions, plus this."""

    def vital(self, demands: Demands) -> set[int]:
        """Some of the members without whom the rest cannot block."""


class Relaxation(Protocol):
    """The linear relaxation of "some coalition of this part blocks"."""

    def solve(self, low: Sequence[int], high: Sequence[int]) -> dict[int, float] | Cut:
        """Fractional memberships that block, within these ranges; or a cut against the ranges."""


class Weighing(Protocol):
    """An objective, as a whole-number score of which more is better."""

    unconstrained: Weighed  # with no lower bounds; it has a dual

    def score(self, plan: Plan) -> int:
        """The score of any plan."""

    def heavier(self, at_least: Sequence[int], score: int) -> Weighed | Bottleneck | Unattainable:
        """A plan of all players that meets the bounds and beats the score, or the proof that none does."""

    def polish(self, plan: Plan) -> Plan:
        """A plan with the same utilities, and a higher score if that comes cheaply."""


class Clearing(Protocol):
    """One game's exchanges, and the clock of the run."""

    game: Game
    clock: Clock
    method: str  # of proof, under which its steps are valid
    cheap_tests: bool  # whether testing a coalition costs far less than solving the relaxation

    def coalition(self, members: Sequence[int], start: Plan | None = None) -> Coalition:
        """These players on their own. Any plan of the game may be given as a start, to save time."""

    def everyone(self) -> Coalition:
        """All players and the programme's altruists, with a plan of as many transplants as it finds."""

    def relaxation(self, demands: Demands, part: Part, start: Plan) -> Relaxation:
        """It is costly to build, and quick to solve again."""

    def partners(self, player: int, among: Set[int]) -> set[int]:
        """Those players who can give to this one, or get from it."""

    def exchanges(self, plan: Plan) -> list[Exchange]:
        """In increasing order."""

    def written(self, exchanges: list[Exchange]) -> list[Any]:
        """A plan as it stands in a proof."""
