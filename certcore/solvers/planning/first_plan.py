"""The first stage of `solve`: any plan in the core, at the given slack or at the least."""

from collections.abc import Callable

from certcore.model.outcome import Outcome
from certcore.solvers.planning.exact_search import NearContributions, PlanSearch
from certcore.solvers.planning.least_slack import LeastSlack
from certcore.solvers.planning.offer_generation import CorePlan


def solve_from_first_plan(
    search: PlanSearch, improve: Callable[[CorePlan], Outcome], least: bool, objective: str
) -> Outcome:
    """What `improve` makes of a first plan, or `empty`."""
    if least:
        slacks = LeastSlack(search)
        return slacks.stated_in(improve(slacks.lower(objective_follows=objective != "transplants")))
    first = search.run(NearContributions(search), any_plan=True)
    return Outcome("empty", proof={"empty": search.proof()}) if first is None else improve(first)
