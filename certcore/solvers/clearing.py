"""What the searches for coalitions and plans may ask about a coalition, and the forms of the answers.

To clear a pool is to choose its exchanges. The searches know players and utilities, and leave what depends
on the kind of exchange to a `Clearing`. There is one in matching/ for two-way exchanges, and one in packing/
for cycles and chains.
"""

import math
from collections.abc import Callable, Iterator, Sequence, Set
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from certcore.model.certificate import Proof
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.solvers.plan_tables import Plan
from certcore.solvers.scoring import Aim
from certcore.support.clock import Clock
from certcore.support.exact_numbers import Weight


class Demands:
    """What a coalition must give, to block a plan with these utilities."""

    def __init__(self, game: Game, stability: Stability, utilities: Sequence[int]) -> None:
        self.game, self.stability, self.utilities = game, stability, utilities
        self.least_gain = stability.slack + 1  # of all members together
        self.needs = list(map(stability.need, utilities))
        self.spare = [len(owned) - need for owned, need in zip(game.members, self.needs)]  # may go uncovered
        # A quick test: a blocking coalition has what its members ask, and `extra` more.
        self.asked, self.extra = (self.needs, 0) if stability.member_gain else (utilities, self.least_gain)

    def with_slack(self, slack: int) -> "Demands":
        """Those of the same utilities at another slack."""
        demands = copy(self)
        demands.stability, demands.least_gain = self.stability.with_slack(slack), slack + 1
        demands.extra = self.extra and demands.least_gain
        return demands

    @property
    def by_total(self) -> bool:
        """Whether the members' total gain can be too small when each of them has its need."""
        return self.least_gain > (self.stability.member_gain or 0)

    def goal(self, members: Sequence[int]) -> int:
        """The transplants that it takes for these players to block."""
        now = sum(map(self.utilities.__getitem__, members))
        return now + max(self.least_gain, len(members) * (self.stability.member_gain or 0))

    def above_needs(self, members: Sequence[int]) -> int:
        """How much more than their needs that is."""
        return self.goal(members) - sum(map(self.needs.__getitem__, members))

    def gain_of(self, coalition: "Coalition") -> int:
        """In total, under the plan that it holds."""
        return sum(coalition.utility(i) - self.utilities[i] for i in coalition.members)

    def assured(self, player: int) -> int:
        """What a member gains if it gets just its need."""
        return self.needs[player] - self.utilities[player]

    def beyond(self, player: int) -> int:
        """The most that a member can get above its need, as far as that can help its coalition to block."""
        gain = self.stability.member_gain
        return self.spare[player] if gain is None else min(self.spare[player], self.least_gain - gain)


@dataclass
class Part:
    """Players that could block together, by meeting `demands`. Only the `gainers` count towards the gain."""

    number: int
    players: list[int]
    gainers: list[int]
    demands: Demands  # with this part's share of the slack


@dataclass
class Cut:
    """Σ terms[i] over members + odd parities + (`gain` if this part is the one that gains) ≤ limit."""

    terms: dict[int, int]
    parities: list[list[int]]
    gain: int
    record: Proof
    limit: int = 0

    def excess(self, members: Sequence[int]) -> int:
        """The left side less the limit, for a coalition of this part."""
        inside = set(members) if self.parities else set()
        odd = sum(len(inside.intersection(players)) % 2 for players in self.parities)
        return sum(map(self.terms.__getitem__, members)) + odd + self.gain - self.limit

    @cached_property
    def size(self) -> float:
        """The length of its vector of terms, by which cuts are put on one scale."""
        return math.hypot(1, *self.terms.values())

    def with_gain(self, part: Part, weight_of: Callable[[int], int]) -> "Cut":
        """Add what the step's `gain` says, for a step that weighs the players' utilities so."""
        demands, amount = part.demands, self.record["gain"][1]
        excuse = 0  # for the losses that members may take, in case another part is the one that gains
        for i in part.gainers:
            assured = demands.assured(i)
            self.terms[i] -= amount * assured + max(0, amount - weight_of(i)) * demands.beyond(i)
            excuse += amount * max(0, -assured)
        self.gain, self.limit = amount * demands.least_gain + excuse, self.limit + excuse
        return self

    @classmethod
    def of_prices(cls, part: Part, record: Proof, per_member: int = 0) -> "Cut":
        """What a `prices` step says, leaving aside the prices of sets and arcs."""
        demands, weights, prices = part.demands, record["weights"], record["prices"]
        terms = {
            i: per_member + weights[i] * demands.needs[i] - sum(map(prices.__getitem__, owned))
            for i, owned in enumerate(demands.game.holdings)
        }
        if per_member:
            record["per_member"] = per_member
        limit = per_member * (demands.stability.max_coalition or 0)
        return cls(terms, [], 0, record, limit).with_gain(part, weights.__getitem__)


class Shortfall(NamedTuple):
    """Why a coalition does not block."""

    culprits: list[list[int]]  # sets of members that ask too much together; none if it is all of them
    cuts: Callable[[Part], Iterator[Cut]]  # at least one inequality that the coalition breaks


class Bottleneck(NamedTuple):
    """In any plan, the weighted sum of these players' utilities is at most `limit`. `record` says why."""

    weights: dict[int, int]
    limit: int
    record: Proof


class Capacity(NamedTuple):
    """A guess, by member: those of any smaller coalition can get, weighted so, no more than they bring."""

    weights: dict[int, float]
    brought: dict[int, float]


class Condition(NamedTuple):
    """A weighted sum of players' utilities is at least so much. It steers a search, and is in no proof."""

    weights: dict[int, float]
    least: float


def written_bounds(at_least: dict[int, int], at_most: dict[int, int]) -> Proof:
    """Bounds by variable, as they stand in a step."""
    sides = {"at_least": at_least, "at_most": at_most}
    return {key: [number for bound in side.items() for number in bound] for key, side in sides.items()}


class Unattainable(NamedTuple):
    """No plan that is sought keeps to all these bounds, on players or totals. `record` says why."""

    at_least: dict[int, int]
    at_most: dict[int, int]
    record: Proof


class Dual(NamedTuple):
    """A bound on the score that holds for any lower bounds on the utilities."""

    ceiling: Callable[[Sequence[int]], int]  # no plan that meets these lower bounds scores more
    record: Callable[[], Proof]  # the step that says so


class Tradeoff(NamedTuple):
    """In any plan that competes, per_score × the score + a weighted sum of players and totals ≤ limit."""

    per_score: int
    weights: dict[int, int]
    limit: int
    record: Proof

    def limit_beyond(self, score: int) -> int:
        """On the weighted sum, in the plans that score more."""
        return self.limit - self.per_score * (score + 1)

    def ceiling(self, low: Sequence[int], high: Sequence[int]) -> int:
        """No plan within these bounds scores more."""
        least = sum(weight * (low if weight > 0 else high)[x] for x, weight in self.weights.items())
        return (self.limit - least) // self.per_score


class Weighed(NamedTuple):
    """What was found under some lower bounds: a good plan, a dual, or both."""

    plan: Plan | None
    dual: Dual | None


@dataclass
class CorePlan:
    """A plan in the core, and the proof of that. Where the core plays no part, the proof is empty."""

    plan: Plan
    stable: Proof


class Improved(NamedTuple):
    """The best plan that was found. `proof` shows that none beats `bound` or, without one, that plan."""

    best: CorePlan
    bound: Weight | None
    proof: Proof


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

    def capacities(self, skipped: int) -> list[Capacity]:
        """What has kept it from meeting demands, without the first so many."""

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


class Scored(Protocol):
    """One level of a ranking."""

    aim: Aim

    def score(self, plan: Plan) -> int:
        """At that level, for a plan that is at the floors of the earlier ones."""


class Weighing(Scored, Protocol):
    """The best plans under lower bounds on the utilities."""

    entries: Proof  # that its part of the proof needs beside the steps
    make_lp: "MakesLp | None"

    @property
    def unconstrained(self) -> Weighed:
        """With no lower bounds. It has a dual."""

    def heavier(self, at_least: Sequence[int], score: int) -> Weighed | Bottleneck | Unattainable:
        """A plan of all players that meets the bounds and beats the score, or the proof that none does."""

    def polish(self, plan: Plan) -> Plan:
        """A plan that gives nobody less, with a higher score if that comes cheaply."""


class ScoreLp(Scored, Protocol):
    """The LP of one level. Its bounds go by player, and then by total."""

    unit: int  # the size of the largest score; a score itself may be too large for a float

    def add_total(self, players: Sequence[int]) -> None:
        """Let the next entry of the bounds be about these players together."""

    def relax(self, low: Sequence[int], high: Sequence[int], score: int) -> list[float] | Tradeoff:
        """The utilities of the heaviest fractional plan within the bounds, if that beats the score."""

    def tradeoff(self) -> Tradeoff:
        """Just after `relax` has given utilities: why no plan within its bounds beats that plan."""

    def search(self, score: int, welcome: int) -> Plan | Tradeoff | Unattainable:
        """Within the latest bounds, a plan that beats `welcome`, or the proof that none beats the score."""

    def steer(self, conditions: Sequence[Condition], score: int) -> list[float] | None:
        """The utilities of the heaviest fractional plan under these conditions, if that beats the score."""

    def steered_plan(self, score: int) -> Plan | None:
        """With luck, a plan under the latest conditions that beats the score."""


MakesLp = Callable[[Plan], ScoreLp]  # from a plan to start with


class Clearing(Protocol):
    """One game's exchanges, and the clock of the run."""

    game: Game
    clock: Clock
    method: str  # of proof, under which its steps are valid
    cheap_tests: bool  # whether testing a coalition costs far less than solving the relaxation

    def coalition(self, members: Sequence[int], start: Plan | None = None) -> Coalition:
        """These players on their own. Any plan of the game may be given as a start, to save time."""

    def everyone(self, hurried: bool = False) -> Coalition:
        """All players and the programme's altruists, with a plan of as many transplants as it finds.

        If `hurried`, a few less will do where the rest would take long.
        """

    def weighing(self, aim: Aim, start: Plan, stability: Stability | None) -> Weighing:
        """For the plans in that core, or for all. The plan to start from reaches the floors."""

    def best_of_all(self, aim: Aim, start: CorePlan) -> Improved:
        """At one level, with no core constraint."""

    def known_cuts(self, part: Part) -> list[Cut]:
        """Those that cost nothing, since earlier work has found their prices."""

    def relaxation(self, part: Part, start: Plan) -> Relaxation:
        """It is costly to build, and quick to solve again."""

    def partners(self, player: int, among: Set[int]) -> set[int]:
        """Those players who can give to this one, or get from it."""

    def exchanges(self, plan: Plan) -> list[Exchange]:
        """In increasing order."""

    def written(self, exchanges: list[Exchange]) -> list[Any]:
        """A plan as it stands in a proof."""
