"""The `search` engine: verify and solve for two-way exchanges, with players of any size."""

from dataclasses import replace
from functools import partial

from certcore.model.certificate import Proof
from certcore.model.game import Edge, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.solvers.blocking.verifying import verify_plan
from certcore.solvers.clearing import Clearing, WeightProgramme
from certcore.solvers.matching.two_way_clearing import TwoWayClearing
from certcore.solvers.plan_tables import Plan, edges_of, plan_of
from certcore.solvers.planning.exact_search import PlanSearch
from certcore.solvers.planning.first_plan import solve_from_first_plan
from certcore.solvers.planning.offer_generation import CorePlan
from certcore.support.clock import Clock, OutOfTime


def verify(
    game: Game,
    matching: list[Edge],
    stability: Stability,
    clock: Clock,
    least: bool = False,
    proposal: list[Edge] | None = None,
) -> Outcome:
    """A small blocking coalition, or the proof that there is none. With `least`, one that gains the most."""
    return verify_plan(TwoWayClearing(game, clock), matching, stability, least, proposal)


def solve(
    game: Game,
    stability: Stability,
    objective: str,
    clock: Clock,
    least: bool = False,
    proposal: list[Edge] | None = None,
) -> Outcome:
    """The best matching in the core, or the proof that there is none. With `least`, at the least slack."""
    clearing = TwoWayClearing(game, clock)
    everyone = clearing.everyone()
    search = PlanSearch(clearing, stability, everyone)
    best = partial(_best, search, everyone.largest(), objective)
    given = None if proposal is None else plan_of(game, proposal)
    if given is not None and objective in ("transplants", "transplants-then-weight"):
        given = clearing.coalition(everyone.members, given).plan()  # a largest matching that covers as much
    return solve_from_first_plan(search, best, least, objective, given)


def _best(search: PlanSearch, largest: Proof, objective: str, first: CorePlan) -> Outcome:
    unweighed = Outcome("found", edges_of(first.plan), proof={"stable": first.stable, "largest": largest})
    if objective == "transplants":
        return unweighed
    from certcore.solvers.matching.weighted.weighing import TwoWayWeighing
    from certcore.solvers.planning.branch_and_bound import TIME_FOR_THE_CHECK, improve

    clearing = search.clearing
    clearing.clock.keep_back(TIME_FOR_THE_CHECK)
    try:
        weighing = TwoWayWeighing(clearing.game, objective, search.stability, clearing.clock)
        entries = weighing.proof_entries(largest)
    except OutOfTime:
        return replace(unweighed, optimal=False)
    size = 2 * len(unweighed.matching or []) if entries["bonus"] else 0
    found = improve(search, weighing, first, partial(_programme, clearing, objective, size))
    matching = edges_of(found.best.plan)
    proof = {"stable": found.best.stable, **entries, "best": found.proof}
    return Outcome("found", matching, proof=proof, optimal=found.optimal, bound=found.bound)


def _programme(clearing: Clearing, objective: str, least_transplants: int, start: Plan) -> WeightProgramme:
    from certcore.solvers.packing.objectives import TotalWeight
    from certcore.solvers.packing.packing_clearing import PackingClearing

    return TotalWeight(PackingClearing(clearing.game, clearing.clock), objective, least_transplants, start)
