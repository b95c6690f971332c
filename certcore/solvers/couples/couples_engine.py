"""The `couples` engine: `verify` and `solve` in polynomial time, for players with at most two vertices."""

from collections.abc import Sequence
from functools import partial

from certcore.model.game import Edge, Game
from certcore.model.outcome import Outcome
from certcore.model.ranking.measure import Measure
from certcore.model.stability import Stability
from certcore.solvers.clearing import CorePlan, Improved
from certcore.solvers.couples.alternating_cycles import disjoint_cycles
from certcore.solvers.couples.bound_proofs import prove_bounds
from certcore.solvers.couples.core_membership import blocker_or_proof
from certcore.solvers.couples.couple_graph import CoupleGraph, players_on
from certcore.solvers.couples.strong_core_bounds import Analysis, Bound
from certcore.solvers.levels import best_by_ranking, best_of_all, heaviest
from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.matching.lower_bounds import Barrier, meet_bounds
from certcore.solvers.plan_tables import Plan, edges_of, mates_of
from certcore.solvers.scoring import Aim, Scoring
from certcore.support.clock import Clock
from certcore.support.errors import InputError, InternalError


def verify(game: Game, matching: list[Edge], stability: Stability, clock: Clock) -> Outcome:
    """Test `matching`: `in-core` with its proof, or `blocked` by an alternating path or cycle, in order."""
    graph = CoupleGraph(game, clock)
    found = blocker_or_proof(graph, matching, stability)
    if isinstance(found, list):
        return Outcome("blocked", coalition=players_on(found), witness=graph.edges(found))
    return Outcome("in-core", proof={"stable": found})


def solve(game: Game, stability: Stability, ranking: Sequence[Measure], clock: Clock) -> Outcome:
    """The core matching that is best by `ranking`, or `empty`, which only the strong core can be.

    In the weak core, raises InputError unless the ranking only counts transplants.
    """
    graph, scoring = CoupleGraph(game, clock), Scoring(game, ranking, clock)
    if stability.core == "weak":
        if len(ranking) > 1 or not Aim(scoring, ()).only_counts:
            raise InputError(
                "In the weak core, the couples engine can only maximise the transplants, since weights are "
                "NP-hard there. Use --engine search, or --core strong."
            )
        # Take alternating cycles until none is left, then grow the matching to a largest one.
        cycles = [edge for cycle in disjoint_cycles(graph, graph.players) for edge in graph.edges(cycle)]
        largest = largest_matching(game.neighbours, mates_of(cycles, len(game.vertices)), clock=clock)
        met, bounded = largest.mate, None
    else:
        bounded, largest = _StrongCore(graph, stability), largest_matching(game.neighbours, clock=clock)
        found = meet_bounds(game.neighbours, bounded.group_of, bounded.at_least, largest, clock)
        if isinstance(found, Barrier):
            evidence = prove_bounds(bounded.analysis, [bounded.bounds[n] for n in sorted(found.groups)])
            return Outcome("empty", proof={"empty": {**evidence, "separator": sorted(found.separator)}})
        met = found

    def of_all(aim: Aim, start: CorePlan) -> Improved:
        if aim.only_counts:
            return Improved(start, None, {"by": "barrier", **largest.to_evidence()})
        from certcore.solvers.matching.weighted.weighing import TwoWayWeighing

        return heaviest(TwoWayWeighing(aim, clock, {}, None), start, len(game.names), "cases")

    in_core = bounded.best if bounded else of_all
    unconstrained = partial(best_of_all, scoring, of_all)
    return best_by_ranking(
        scoring,
        _proved(graph, met, stability),
        unconstrained,
        in_core,
        lambda _, plan: plan,
        lambda _: None,
        clock,
    )


class _StrongCore:
    """The strong core, as the matchings that cover at least at_least[g] vertices of each group g of players.

    `group_of` gives each vertex's group, as an index into `bounds`.
    """

    def __init__(self, graph: CoupleGraph, stability: Stability) -> None:
        self._graph, self._stability, self.analysis = graph, stability, Analysis(graph)
        self.bounds = self.analysis.bounds()
        group = {player: number for number, bound in enumerate(self.bounds) for player in bound.players}
        self.group_of = [group[player] for player in graph.game.owner]
        self.at_least = [bound.at_least for bound in self.bounds]

    def best(self, aim: Aim, start: CorePlan) -> Improved:
        """The best strong core matching at the level of `aim`, with the proof that none is better."""
        from certcore.solvers.matching.weighted.heaviest import Heaviest, HeaviestMatcher
        from certcore.solvers.matching.weighted.weighing import edge_scores

        clock, count, (per_level, _) = self._graph.clock, len(self.group_of), aim.folding(range(aim.level))
        clock.status = "the best matching that meets the bounds"
        matcher = HeaviestMatcher(count, edge_scores(aim, per_level), self.group_of, len(self.bounds))
        best = matcher.solve(self.at_least, clock)
        assert isinstance(best, Heaviest)  # the start meets these bounds
        # A bound whose group has no price and lies in no set leaves the ceiling alone, so it needs no proof.
        used = [
            bound if price or home else Bound(bound.players, 0)
            for bound, price, home in zip(self.bounds, best.dual.prices[count:], best.dual.homes[count:])
        ]
        evidence = {
            **prove_bounds(self.analysis, used),
            "per_level": per_level,
            "dual": best.dual.to_evidence(),
        }
        return Improved(_proved(self._graph, best.mate, self._stability), None, evidence)


def _proved(graph: CoupleGraph, mate: Plan, stability: Stability) -> CorePlan:
    stable = blocker_or_proof(graph, edges_of(mate), stability)
    if isinstance(stable, list):
        raise InternalError("The couples engine built a matching that is blocked. Please report this input.")
    return CorePlan(mate, stable)
