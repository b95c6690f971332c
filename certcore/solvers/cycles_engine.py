"""The `search` engine: verify and solve for players of any size."""

from certcore.model.game import Edge, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.solvers.blocking.branch_and_cut import CoalitionSearch
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.minimal_coalition import minimal_offer
from certcore.solvers.clearing import Demands
from certcore.solvers.matching.two_way_clearing import TwoWayClearing
from certcore.solvers.mates import edges_of, mates_of
from certcore.solvers.planning.exact_search import NearContributions, PlanSearch
from certcore.support.clock import Clock


def verify(game: Game, matching: list[Edge], stability: Stability, clock: Clock) -> Outcome:
    """A small blocking coalition, or the proof that there is none."""
    demands = Demands(game, stability, game.utilities(matching))
    tester = Tester(TwoWayClearing(game, clock), demands, mates_of(matching, len(game.vertices)))
    search = CoalitionSearch(tester)
    blocker = search.run()
    if blocker is None:
        return Outcome("in-core", proof={"stable": search.proof()})
    offer = minimal_offer(tester, blocker)
    return Outcome("blocked", coalition=offer.coalition, witness=offer.matching)


def solve(game: Game, stability: Stability, objective: str, clock: Clock) -> Outcome:
    """The best matching in the core, or the proof that there is none."""
    search = PlanSearch(TwoWayClearing(game, clock), stability)
    found = search.run(NearContributions(search), any_plan=True)
    if found is None:
        return Outcome("empty", proof={"empty": search.proof()})
    largest = search.everyone.total_evidence()
    if objective != "transplants":
        from certcore.solvers.planning.branch_and_bound import optimise

        return optimise(search, found, largest, objective)
    return Outcome("found", edges_of(found.plan), proof={"stable": found.stable, "largest": largest})
