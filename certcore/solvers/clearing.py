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
    """What a coalition must give its members in order to block a plan with `utilities`, indexed by player."""

    def __init__(self, game: Game, stability: Stability, utilities: Sequence[int]) -> None:
        self.game, self.stability, self.utilities = game, stability, utilities
        self.least_gain = stability.slack + 1  # of all members together
        self.needs = list(map(stability.need, utilities))
        # By player, how many of its pairs may go uncovered. Below 0, it can be in no blocking coalition.
        self.spare = [len(owned) - need for owned, need in zip(game.members, self.needs)]
        # A quick test: a blocking coalition has at least `extra` + Σ asked[i] transplants, over its members.
        self.asked, self.extra = (self.needs, 0) if stability.member_gain else (utilities, self.least_gain)

    def with_slack(self, slack: int) -> "Demands":
        """A copy for the same utilities at `slack`."""
        demands = copy(self)
        demands.stability, demands.least_gain = self.stability.with_slack(slack), slack + 1
        demands.extra = self.extra and demands.least_gain
        return demands

    @property
    def by_total(self) -> bool:
        """Whether the members' total gain can be too small when each of them has its need."""
        return self.least_gain > (self.stability.member_gain or 0)

    def goal(self, members: Sequence[int]) -> int:
        """The fewest transplants in total with which `members` can block."""
        now = sum(map(self.utilities.__getitem__, members))
        return now + max(self.least_gain, len(members) * (self.stability.member_gain or 0))

    def above_needs(self, members: Sequence[int]) -> int:
        """By how much `goal(members)` exceeds the sum of the members' needs."""
        return self.goal(members) - sum(map(self.needs.__getitem__, members))

    def gain_of(self, coalition: "Coalition") -> int:
        """The members' total gain over `utilities`, under the plan that `coalition` now holds."""
        return sum(coalition.utility(i) - self.utilities[i] for i in coalition.members)

    def assured(self, player: int) -> int:
        """What `player` gains by getting exactly its need. In the TU core that is 0 or negative."""
        return self.needs[player] - self.utilities[player]

    def beyond(self, player: int) -> int:
        """The most that `player` can get above its need, capped at what can help its coalition to block."""
        gain = self.stability.member_gain
        return self.spare[player] if gain is None else min(self.spare[player], self.least_gain - gain)


@dataclass
class Part:
    """Players among whom a coalition that meets `demands` is sought, independently of the other parts.

    Only the `gainers` count towards the gain. `number` is the part's index in the proof's `groups`.
    """

    number: int
    players: list[int]
    gainers: list[int]
    demands: Demands  # with this part's share of the slack


@dataclass
class Cut:
    """An inequality that every blocking coalition satisfies, with its proof step in `record`.

    Σ terms[i] over the members + the number of lists in `parities` that hold an odd number of members +
    (`gain` if the cut's part is the one that gains more than its slack) ≤ `limit`.
    """

    terms: dict[int, int]
    parities: list[list[int]]
    gain: int
    record: Proof
    limit: int = 0

    def excess(self, members: Sequence[int]) -> int:
        """The left side less the limit, for `members` of the cut's part. Above 0, they violate the cut."""
        inside = set(members) if self.parities else set()
        odd = sum(len(inside.intersection(players)) % 2 for players in self.parities)
        return sum(map(self.terms.__getitem__, members)) + odd + self.gain - self.limit

    @cached_property
    def norm(self) -> float:
        """The Euclidean norm of (1, *terms), by which cuts are normalised."""
        return math.hypot(1, *self.terms.values())

    def with_gain(self, part: Part, weight_of: Callable[[int], int]) -> "Cut":
        """Add the term that `record["gain"]` stands for to this cut, in place, and return the cut.

        `weight_of` gives the weight of a player's utility in the step. See `gain` in docs/proof-rules.md.
        """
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
        """The cut that the `prices` step `record` derives, without the terms for priced sets and arcs.

        `per_member` is the dual price of the limit on coalitions. Unless 0, it is written into `record`.
        """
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

    culprits: list[list[int]]  # sets of members whose needs cannot all be met; empty if none is singled out
    cuts: Callable[[Part], Iterator[Cut]]  # yields at least one cut that the coalition violates


class Bottleneck(NamedTuple):
    """Σ weights[i] × the utility of player i ≤ `limit`, in every plan. `record` is the proof step."""

    weights: dict[int, int]
    limit: int
    record: Proof


class Capacity(NamedTuple):
    """An estimate of what any subset of a coalition can give its members on its own, from the dual prices of
    a failed test: Σ weights[i] × utility[i] ≤ Σ brought[i] over the subset.

    `brought[i]` is the price of member i's vertices. It only steers the search, and no proof rests on it.
    """

    weights: dict[int, float]
    brought: dict[int, float]


class Condition(NamedTuple):
    """The constraint Σ weights[i] × the utility of player i ≥ `least`, for heuristics only, not proofs."""

    weights: dict[int, float]
    least: float


def written_bounds(at_least: dict[int, int], at_most: dict[int, int]) -> Proof:
    """The `at_least` and `at_most` keys of a proof step, each a flat list: variable, bound, variable, ..."""
    sides = {"at_least": at_least, "at_most": at_most}
    return {key: [number for bound in side.items() for number in bound] for key, side in sides.items()}


class Unattainable(NamedTuple):
    """Bounds that no plan meets all at once while reaching the floors and the score that was asked for.

    The keys are variables: players, then totals. `record` is the proof step.
    """

    at_least: dict[int, int]
    at_most: dict[int, int]
    record: Proof


class Dual(NamedTuple):
    """A dual solution, which gives an upper bound on the score under any lower bounds on the utilities."""

    ceiling: Callable[[Sequence[int]], int]  # lower bounds by player -> upper bound on the score
    record: Callable[[], Proof]  # builds the proof step


class Tradeoff(NamedTuple):
    """`per_score` × the score + Σ weights[x] × variable x ≤ `limit`, in every plan that reaches the floors.

    The variables are the players' utilities, then the totals. `record` is the proof step.
    """

    per_score: int
    weights: dict[int, int]
    limit: int
    record: Proof

    def limit_beyond(self, score: int) -> int:
        """The upper bound on Σ weights[x] × variable x in the plans that score more than `score`."""
        return self.limit - self.per_score * (score + 1)

    def ceiling(self, low: Sequence[int], high: Sequence[int]) -> int:
        """An upper bound on the score of the plans with each variable x between `low[x]` and `high[x]`."""
        least = sum(weight * (low if weight > 0 else high)[x] for x, weight in self.weights.items())
        return (self.limit - least) // self.per_score


class Weighed(NamedTuple):
    """A `Weighing`'s result under some lower bounds on the utilities: a plan within them, a dual, or both."""

    plan: Plan | None
    dual: Dual | None


@dataclass
class CorePlan:
    """A plan in the core, with the proof of its stability. In a search that ignores the core, that is {}."""

    plan: Plan
    stable: Proof


class Improved(NamedTuple):
    """The result of optimising one level: the incumbent `best`, and the `proof` that no plan beats `bound`.

    `bound` is a value of the criterion, not a score. It is None if `proof` shows that `best` is optimal.
    """

    best: CorePlan
    bound: Weight | None
    proof: Proof


class Coalition(Protocol):
    """Some players clearing on their own. It holds one plan of theirs, which its methods change."""

    members: Sequence[int]
    total: int  # an upper bound on the members' transplants; exact for two-way exchanges
    largest_plan: Plan  # the largest plan that it has held: a warm start for a subset of the members

    def plan(self) -> Plan:
        """The plan that the coalition holds now."""

    def utility(self, member: int) -> int:
        """The utility of `member` under the plan that the coalition holds now."""

    def meet(self, demands: Demands) -> bool:
        """Whether a plan was found that meets `demands`, and so blocks. If so, the coalition now holds it.

        False is certain only with `Clearing.cheap_tests`; `shortfall` is always exact.
        """

    def capacities(self, skipped: int) -> list[Capacity]:
        """The capacities learned from failures to meet demands, oldest first, less the first `skipped`."""

    def shortfall(self, demands: Demands) -> Shortfall | None:
        """Why the coalition cannot meet `demands`; or None if it can, and it then holds a plan that does.

        Unlike `meet`, this is exact. No member's need may exceed its number of pairs.
        """

    def transfer(self, gainer: int, payer: int | None) -> Sequence[int] | None:
        """Move one transplant from `payer` to `gainer` in the held plan, and return None.

        If that fails, or `payer` is None, return the players who could pay instead, which may list `gainer`.
        """

    def attain(self, low: Sequence[int], gainer: int) -> Bottleneck | Unattainable | None:
        """Hold a plan that gives each player i at least `low[i]` and return None, or return why none exists.

        Call this on `Clearing.everyone`, once `gainer` is below its bound and `transfer` can take nothing for
        it from any player above its own.
        """

    def balance(self, low: Sequence[int], targets: Sequence[float]) -> None:
        """Change the held plan to bring the utilities nearer to `targets`, with none falling below `low`.

        Both are indexed by player. The held plan must meet `low` already.
        """

    def contributions(self) -> dict[int, float]:
        """By member, the fractional number of transplants that a dual solution credits to its vertices."""

    def leeway(self) -> float:
        """The error term in this bound: a subset of the members can have at most `total` − the other members'
        contributions + `leeway()` transplants.
        """

    def vital(self, demands: Demands) -> set[int]:
        """Members without whom the rest cannot meet `demands`. A quick test, which need not find them all."""


class Relaxation(Protocol):
    """The linear relaxation of "some coalition of this part blocks"."""

    def solve(self, low: Sequence[int], high: Sequence[int]) -> dict[int, float] | Cut:
        """Each player's fractional membership in a relaxed blocking coalition, or a cut if there is none.

        `low` and `high` bound the memberships, by player, with 0 or 1.
        """


class Scored(Protocol):
    """Scores plans at the one level of a ranking that `aim` names."""

    aim: Aim

    def score(self, plan: Plan) -> int:
        """The score of `plan` at this level, provided that it scores exactly the floors at earlier levels."""


class Weighing(Scored, Protocol):
    """Maximises one level's score under lower bounds on the utilities, with no test for blocking."""

    entries: Proof  # keys to add to the level's proof, beside its steps
    make_lp: "MakesLp | None"  # None if the level has no LP for the guided search

    @property
    def unconstrained(self) -> Weighed:
        """A plan, not always optimal, and a dual, never None, for the case with no lower bounds."""

    def heavier(self, at_least: Sequence[int], score: int) -> Weighed | Bottleneck | Unattainable:
        """Find a plan that gives each player i at least `at_least[i]` and scores more than `score`.

        A `Weighed` holds such a plan, or else a dual whose ceiling is at most `score`. A `Bottleneck` shows
        that no plan meets the bounds, and an `Unattainable` that none which does beats `score`.
        """

    def polish(self, plan: Plan) -> Plan:
        """The best plan found without branching that gives no player less than `plan` does."""


class ScoreLp(Scored, Protocol):
    """The LP that maximises one level's score. Bounds are indexed by player, then by `add_total`'s order."""

    unit: int  # divide scores by this before using floats, for which they may be too large

    def add_total(self, players: Sequence[int]) -> None:
        """Add a variable for the total utility of `players`. It takes the next index in the bounds."""

    def relax(self, low: Sequence[int], high: Sequence[int], score: int) -> list[float] | Tradeoff:
        """Solve the LP within the bounds `low` and `high`, and return its fractional utilities by player.

        If the dual prices prove that no plan within the bounds beats `score`, return their tradeoff instead.
        """

    def tradeoff(self) -> Tradeoff:
        """The tradeoff from the dual prices of the last `relax`, which must just have returned utilities."""

    def search(self, score: int, welcome: int) -> Plan | Tradeoff | Unattainable:
        """Branch and price, within the bounds of the last `relax`, for a plan that beats `score`.

        A plan that only beats `welcome`, which is at most `score`, is returned too if a dive finds one. The
        proof that no plan beats `score` is a `Tradeoff` if the root closes, and otherwise an `Unattainable`.
        """

    def steer(self, conditions: Sequence[Condition], score: int) -> list[float] | None:
        """Solve the LP under `conditions` in place of bounds, and return its fractional utilities by player.

        None if the LP's value does not beat `score`.
        """

    def steered_plan(self, score: int) -> Plan | None:
        """Dive for a plan that beats `score`, under the conditions of the last `steer`. None on failure."""


MakesLp = Callable[[Plan], ScoreLp]  # the plan's exchanges become columns of the LP


class Clearing(Protocol):
    """Chooses exchanges in one game: makes the coalitions, relaxations and weighings that searches use."""

    game: Game
    clock: Clock
    method: str  # the `by` of the proofs that hold its steps
    cheap_tests: bool  # whether testing a coalition costs far less than solving the relaxation

    def coalition(self, members: Sequence[int], start: Plan | None = None) -> Coalition:
        """The coalition of `members`. `start` is a warm start, and may be any plan of the whole game."""

    def everyone(self, hurried: bool = False) -> Coalition:
        """A new coalition of all players and the programme's altruists, holding the largest plan found.

        With `hurried`, a large pool with cycles or chains skips the search for the last few transplants.
        """

    def weighing(self, aim: Aim, start: Plan, stability: Stability | None) -> Weighing:
        """The `Weighing` for `aim`, valid for the plans in the core of `stability`, or with None for all.

        `start` must reach the floors of `aim`.
        """

    def best_of_all(self, aim: Aim, start: CorePlan) -> Improved:
        """The optimum for `aim` with no core constraint, and its proof. `start` must reach the floors."""

    def known_cuts(self, part: Part) -> list[Cut]:
        """Cuts for `part` from dual prices that earlier work has found, with no LP solved."""

    def relaxation(self, part: Part, start: Plan) -> Relaxation:
        """Build the relaxation of `part`, with `start` as a warm start. Costly, but quick to solve again."""

    def partners(self, player: int, among: Set[int]) -> set[int]:
        """The players in `among` that have an arc to or from `player`."""

    def exchanges(self, plan: Plan) -> list[Exchange]:
        """The cycles and chains of `plan`, sorted."""

    def written(self, exchanges: list[Exchange]) -> list[Any]:
        """`exchanges` in the JSON form that a proof step's `matching` has."""
