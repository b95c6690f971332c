"""The first stage of `solve`: any plan in the core, at the given slack or at the least."""

from collections.abc import Callable

from certcore.model.outcome import Outcome
from certcore.solvers.plan_tables import Plan
from certcore.solvers.planning.exact_search import NearContributions, PlanSearch
from certcore.solvers.planning.least_slack import LeastSlack
from certcore.solvers.planning.offer_generation import CorePlan


def solve_from_first_plan(
    search: PlanSearch,
    improve: Callable[[CorePlan], Outcome],
    least: bool,
    objective: str,
    given: Plan | None,
) -> Outcome:
    """What `improve` makes of a first plan, or `empty`. A `given` plan is tried first."""
    if least:
        slacks = LeastSlack(search, given)
        return slacks.stated_in(improve(slacks.lower(objective_follows=objective != "transplants")))
    if given is not None:
        verdict = search.generator.verdict(search.utilities(given), search.stability.slack, lambda: given)
        if isinstance(verdict, CorePlan):
            return improve(verdict)
    first = search.run(NearContributions(search), any_plan=True)
    return Outcome("empty", proof={"empty": search.proof()}) if first is None else improve(first)
