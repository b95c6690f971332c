"""The `search` engine: verify and solve for two-way exchanges, with players of any size."""

from certcore.model.certificate import Proof
from certcore.model.game import Edge, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.solvers.blocking.verifying import verify_plan
from certcore.solvers.matching.two_way_clearing import TwoWayClearing
from certcore.solvers.plan_tables import edges_of
from certcore.solvers.planning.exact_search import NearContributions, PlanSearch
from certcore.solvers.planning.offer_generation import CorePlan
from certcore.support.clock import Clock, OutOfTime


def verify(game: Game, matching: list[Edge], stability: Stability, clock: Clock) -> Outcome:
    """A small blocking coalition, or the proof that there is none."""
    return verify_plan(TwoWayClearing(game, clock), matching, stability)


def solve(game: Game, stability: Stability, objective: str, clock: Clock) -> Outcome:
    """The best matching in the core, or the proof that there is none."""
    clearing = TwoWayClearing(game, clock)
    everyone = clearing.everyone()
    search = PlanSearch(clearing, stability, everyone)
    found = search.run(NearContributions(search), any_plan=True)
    if found is None:
        return Outcome("empty", proof={"empty": search.proof()})
    if objective != "transplants":
        return _heaviest(search, found, everyone.largest(), objective)
    return Outcome(
        "found", edges_of(found.plan), proof={"stable": found.stable, "largest": everyone.largest()}
    )


def _heaviest(search: PlanSearch, first: CorePlan, largest: Proof, objective: str) -> Outcome:
    from certcore.solvers.matching.weighted.weighing import TwoWayWeighing
    from certcore.solvers.planning.branch_and_bound import TIME_FOR_THE_CHECK, improve

    clearing = search.clearing
    clearing.clock.keep_back(TIME_FOR_THE_CHECK)
    try:
        weighing = TwoWayWeighing(clearing.game, objective, search.stability, clearing.clock)
        entries = weighing.proof_entries(largest)
    except OutOfTime:
        proof = {"stable": first.stable, "largest": largest}
        return Outcome("found", edges_of(first.plan), proof=proof, optimal=False)
    found = improve(search, weighing, first)
    matching = edges_of(found.best.plan)
    proof = {"stable": found.best.stable, **entries, "best": found.proof}
    bound = None if found.optimal else weighing.weight_bound(found.ceiling, len(matching))
    return Outcome("found", matching, proof=proof, optimal=found.optimal, bound=bound)
