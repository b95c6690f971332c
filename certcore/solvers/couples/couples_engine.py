"""The `couples` engine: both questions in polynomial time, when every player has at most two vertices."""

from certcore.model.certificate import Proof
from certcore.model.game import Edge, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.solvers.couples.alternating_cycles import disjoint_cycles
from certcore.solvers.couples.bound_proofs import prove_bounds
from certcore.solvers.couples.core_membership import blocker_or_proof
from certcore.solvers.couples.couple_graph import CoupleGraph, players_on
from certcore.solvers.couples.strong_core_bounds import Analysis, Bound
from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.matching.lower_bounds import Barrier, meet_bounds
from certcore.solvers.plan_tables import Plan, edges_of, mates_of
from certcore.support.clock import Clock
from certcore.support.errors import InputError, InternalError


def verify(game: Game, matching: list[Edge], stability: Stability, clock: Clock) -> Outcome:
    """`in-core` with its proof, or `blocked` by an alternating path or cycle, listed in order."""
    graph = CoupleGraph(game, clock)
    found = blocker_or_proof(graph, matching, stability)
    if isinstance(found, list):
        return Outcome("blocked", coalition=players_on(found), witness=graph.edges(found))
    return Outcome("in-core", proof={"stable": found})


def solve(game: Game, stability: Stability, objective: str, clock: Clock) -> Outcome:
    """The best matching in the core, or `empty`, which only the strong core can be."""
    graph = CoupleGraph(game, clock)
    if stability.core == "weak":
        return _solve_weak(graph, stability, objective)
    analysis = Analysis(graph)
    bounds = analysis.bounds()
    group = {player: number for number, bound in enumerate(bounds) for player in bound.players}
    group_of = [group[player] for player in game.owner]
    largest = largest_matching(game.neighbours, clock=clock)
    met = meet_bounds(game.neighbours, group_of, [bound.at_least for bound in bounds], largest, clock)
    if isinstance(met, Barrier):
        evidence = prove_bounds(analysis, [bounds[number] for number in sorted(met.groups)])
        return Outcome("empty", proof={"empty": {**evidence, "separator": sorted(met.separator)}})
    if objective == "transplants":
        return _found(graph, met, stability, {"largest": largest.to_evidence()})
    best, proof = _heaviest(analysis, bounds, group_of, objective, largest.to_evidence())
    return _found(graph, best, stability, proof)


def _solve_weak(graph: CoupleGraph, stability: Stability, objective: str) -> Outcome:
    """Take alternating cycles until none is left, then grow the matching to a largest one."""
    if objective != "transplants":
        raise InputError(
            "The couples engine cannot optimise weights or stay near a plan in the weak core, where weights "
            "are NP-hard. Use --engine search, or --core strong."
        )
    cycles = [edge for cycle in disjoint_cycles(graph, graph.players) for edge in graph.edges(cycle)]
    start = mates_of(cycles, len(graph.game.vertices))
    largest = largest_matching(graph.game.neighbours, start, clock=graph.clock)
    return _found(graph, largest.mate, stability, {"largest": largest.to_evidence()})


def _heaviest(
    analysis: Analysis, bounds: list[Bound], group_of: list[int], objective: str, largest: Proof
) -> tuple[Plan, Proof]:
    from certcore.solvers.matching.weighted.heaviest import Heaviest, HeaviestMatcher
    from certcore.solvers.matching.weighted.scores import Scoring

    graph = analysis.graph
    graph.clock.status = "the best matching that meets the bounds"
    scoring, count = Scoring(graph.game, objective), len(group_of)
    matcher = HeaviestMatcher(count, scoring.scores, group_of, len(bounds))
    best = matcher.solve([bound.at_least for bound in bounds], graph.clock)
    assert isinstance(best, Heaviest)  # the caller has met these bounds
    # A bound whose group has no price and lies in no set does not change the ceiling, so it needs no proof.
    used = [
        bound if price or home else Bound(bound.players, 0)
        for bound, price, home in zip(bounds, best.dual.prices[count:], best.dual.homes[count:])
    ]
    evidence = {**prove_bounds(analysis, used), "dual": best.dual.to_evidence()}
    return best.mate, {**scoring.proof_entries(graph.clock, largest), "best": evidence}


def _found(graph: CoupleGraph, mate: Plan, stability: Stability, proof: Proof) -> Outcome:
    matching = edges_of(mate)
    stable = blocker_or_proof(graph, matching, stability)
    if isinstance(stable, list):
        raise InternalError("The couples engine built a matching that is blocked. Please report this input.")
    return Outcome("found", matching=matching, proof={"stable": stable, **proof})
