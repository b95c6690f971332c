"""The searches' questions about a coalition, answered for two-way exchanges."""

from collections import Counter
from collections.abc import Iterable, Sequence, Set
from functools import partial

from certcore.model.certificate import Proof
from certcore.model.game import Exchange, Game
from certcore.model.ranking.criteria import TRANSPLANTS
from certcore.model.ranking.measure import Measure
from certcore.model.stability import Stability
from certcore.solvers.balancing import balance
from certcore.solvers.clearing import (
    Bottleneck,
    Capacity,
    CorePlan,
    Cut,
    Demands,
    Improved,
    Part,
    Relaxation,
    ScoreLp,
    Shortfall,
    Weighing,
)
from certcore.solvers.levels import heaviest
from certcore.solvers.matching.barrier_cuts import bottleneck_of, cuts_from
from certcore.solvers.matching.edmonds import Decomposition, largest_matching
from certcore.solvers.matching.lower_bounds import Assignment, Barrier
from certcore.solvers.plan_tables import Plan, edges_of
from certcore.solvers.scoring import Aim, Scoring
from certcore.support.clock import Clock

_MOST_VERTICES_FOR_SIMPLEX = 1_500  # up to this size, warm starts make up for a slow first solve


class TwoWayClearing:
    """The `Clearing` for two-way exchanges. It imports the LP modules only when a run needs an LP."""

    method, cheap_tests = "cases", True

    def __init__(self, game: Game, clock: Clock) -> None:
        self.game, self.clock = game, clock
        self._whole: TwoWayCoalition | None = None
        self._weighings: dict[Aim, Weighing] = {}

    def coalition(self, members: Sequence[int], start: Plan | None = None) -> "TwoWayCoalition":
        return TwoWayCoalition(self.game, members, start, self.clock)

    def everyone(self, hurried: bool = False) -> "TwoWayCoalition":
        everyone = self.coalition(range(len(self.game.names)))
        self._whole = self._whole or everyone
        return everyone

    def best_of_all(self, aim: Aim, start: CorePlan) -> Improved:
        if not aim.only_counts:
            return heaviest(self.weighing(aim, start.plan, None), start, len(self.game.names), self.method)
        whole = self._whole or self.everyone()
        plan = start.plan if 2 * len(edges_of(start.plan)) == whole.total else whole.plan()
        return Improved(CorePlan(plan, {}), None, {"by": "barrier", **whole.largest()})

    def weighing(self, aim: Aim, start: Plan, stability: Stability | None) -> Weighing:
        from certcore.solvers.matching.weighted.weighing import TwoWayWeighing

        scoring, game, entries = aim.scoring, self.game, {}
        # If the grand coalition blocks all but the largest matchings, rank by size first to skip the rest.
        all_object = stability and not stability.member_gain and stability.allows(len(game.names))
        if all_object and stability and stability.slack <= 1 and not Aim(scoring, ()).only_counts:
            sized = Scoring(game, [Measure(TRANSPLANTS, game), *scoring.measures], self.clock)
            aim, entries = Aim(sized, (2 * len(edges_of(start)), *aim.floors)), {"as_large": True}
        if aim not in self._weighings:
            self._weighings[aim] = TwoWayWeighing(aim, self.clock, entries, partial(self._lp, aim))
        return self._weighings[aim]

    def _lp(self, aim: Aim, start: Plan) -> ScoreLp:
        from certcore.solvers.packing.lp_cache import LpCache
        from certcore.solvers.packing.objectives import LevelLp

        return LevelLp(LpCache(self.game, self.clock), aim, start)

    def known_cuts(self, part: Part) -> list[Cut]:
        return []  # none are kept, since testing the grand coalition afresh is cheap

    def relaxation(self, part: Part, start: Plan) -> Relaxation:
        from certcore.solvers.matching.gradient_relaxation import GradientRelaxation
        from certcore.solvers.matching.relaxed_part import RelaxedPart
        from certcore.solvers.matching.simplex_relaxation import SimplexRelaxation

        relaxed = RelaxedPart(part)
        method = SimplexRelaxation if len(relaxed.owner) <= _MOST_VERTICES_FOR_SIMPLEX else GradientRelaxation
        return method(relaxed, self.clock)

    def partners(self, player: int, among: Set[int]) -> set[int]:
        game, found = self.game, set[int]()
        for v in game.members[player]:
            if len(found) == len(among):
                break
            found |= among & set(map(game.owner.__getitem__, game.neighbours[v]))
        return found

    def exchanges(self, plan: Plan) -> list[Exchange]:
        return edges_of(plan)

    def written(self, exchanges: list[Exchange]) -> list[int]:
        return [v for edge in exchanges for v in edge]


class TwoWayCoalition:
    """The `Coalition` for two-way exchanges. The plan that it holds is always a largest matching.

    Attainable lower bounds on utilities form a polymatroid. So in every core, a coalition blocks exactly when
    its needs are attainable and a largest matching has `Demands.goal` transplants. One Gallai–Edmonds
    decomposition serves for all demands.
    """

    def __init__(self, game: Game, members: Sequence[int], start: Plan | None, clock: Clock) -> None:
        self._game, self._clock, self.members = game, clock, members
        vertices: list[int] = []
        for i in members:
            vertices += game.members[i]
        self._decomposition = found = largest_matching(game.neighbours, start, vertices, clock)
        self.largest_plan = found.mate
        self.total = len(vertices) + len(found.separator) - len(found.components)
        self._assignment: Assignment | None = None  # most coalitions fail by their total, and never need it
        self._limits: list[tuple[Barrier, int]] = []  # barriers that stopped `meet`, with their limits

    def _assigned(self) -> Assignment:
        if self._assignment is None:
            game = self._game
            self._assignment = Assignment(game.neighbours, game.owner, len(game.names), self._decomposition)
        return self._assignment

    def plan(self) -> Plan:
        return self.largest_plan if self._assignment is None else self._assignment.mate()

    def utility(self, member: int) -> int:
        return len(self._game.members[member]) - len(self._assigned().waiting[member])

    def meet(self, demands: Demands) -> bool:
        if (
            self.total < demands.goal(self.members)
            or min(map(demands.spare.__getitem__, self.members)) < 0
            or any(sum(map(demands.needs.__getitem__, met.groups)) > limit for met, limit in self._limits)
        ):
            return False
        stuck = next(self._assigned().meet(demands.spare, self._clock, self.members), None)
        if stuck:
            self._limits.append((stuck, bottleneck_of(self._game, stuck).limit))
        return not stuck

    def capacities(self, skipped: int) -> list[Capacity]:
        return [
            Capacity({i: i in barrier.groups for i in self.members}, self._brought(barrier, barrier.groups))
            for barrier, _ in self._limits[skipped:]
        ]

    def shortfall(self, demands: Demands) -> Shortfall | None:
        stuck = []
        if self.total >= demands.goal(self.members):
            stuck = list(self._assigned().meet(demands.spare, self._clock, self.members))
            if not stuck:
                return None
        cuts = partial(cuts_from, self.members, self._decomposition, stuck)
        return Shortfall([barrier.groups for barrier in stuck], cuts)

    def _relieve(
        self, gainer: int, payers: Iterable[int], dead: dict[int, tuple[int, int]]
    ) -> Barrier | None:
        """Move a transplant to `gainer` from one of `payers` and return None, or else return a barrier.

        `dead` is as in `Assignment.relieve`.
        """
        assignment = self._assigned()
        spare = list(map(len, assignment.waiting))
        for payer in payers:
            spare[payer] += 1
        return assignment.relieve(gainer, spare, dead)

    def transfer(self, gainer: int, payer: int | None) -> list[int] | None:
        barrier = self._relieve(gainer, () if payer is None else (payer,), {})
        return None if barrier is None else barrier.groups

    def attain(self, low: Sequence[int], gainer: int) -> Bottleneck:
        """The bottleneck that keeps `gainer` below its bound in `low`. Call it only once no `transfer` helps.

        Transfers reach the utilities of every largest matching, so no other plan can meet the bounds.
        """
        barrier = self._relieve(gainer, (), {})
        assert barrier is not None
        return bottleneck_of(self._game, barrier)

    def balance(self, low: Sequence[int], targets: Sequence[float]) -> None:
        dead: dict[int, tuple[int, int]] = {}

        def relieve(gainer: int, payers: list[int]) -> list[int] | None:
            barrier = self._relieve(gainer, payers, dead)
            return None if barrier is None else barrier.groups

        balance(self, low, targets, relieve, self._clock)

    def contributions(self) -> dict[int, float]:
        return self._brought(self._decomposition, self.members)

    def _brought(self, barrier: Barrier | Decomposition, counted: Sequence[int]) -> dict[int, float]:
        """Each member's share of the barrier's limit on the total utility of the players `counted`.

        A vertex adds 1 if its owner is counted, and 1 if it is in the separator. Each odd component takes
        away 1, shared equally among its vertices.
        """
        game = self._game
        brought: dict[int, float] = dict.fromkeys(self.members, 0) | {
            i: len(game.members[i]) for i in counted
        }
        for v in barrier.separator:
            brought[game.owner[v]] += 1
        for component in barrier.components:
            share = 1 / len(component)
            for v in component:
                brought[game.owner[v]] -= share
        return brought

    def leeway(self) -> int:
        """The number of odd components with more than one vertex.

        A smaller coalition may keep an even part of each, and so avoid that component's uncovered vertex.
        """
        return sum(len(component) > 1 for component in self._decomposition.components)

    def vital(self, demands: Demands) -> set[int]:
        """The members without whom some other member has more isolated vertices than `demands.spare`."""
        game, inside = self._game, set(self.members)
        vital: set[int] = set()
        for i in self.members:
            room = demands.spare[i]
            only_link: Counter[int] = Counter()
            for v in game.members[i]:
                link = -1
                for w in game.neighbours[v]:
                    if (j := game.owner[w]) != link and j in inside:
                        if link >= 0 or j == i:
                            break
                        link = j
                else:
                    only_link[link] += 1
            room -= only_link.pop(-1, 0)
            vital.update(j for j, count in only_link.items() if count > room)
        return vital

    def largest(self) -> Proof:
        """The proof that no matching of the members has more than `total` transplants."""
        return self._decomposition.to_evidence()
