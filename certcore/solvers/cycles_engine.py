"""The `cycles` engine: verify and solve for any cycles and chains. See docs/cycles.md."""

from contextlib import suppress
from functools import partial

from certcore.model.certificate import Proof
from certcore.model.game import Exchange, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.solvers.blocking.verifying import verify_plan
from certcore.solvers.clearing import Unattainable
from certcore.solvers.packing.objectives import TotalWeight, Transplants
from certcore.solvers.packing.packing_clearing import PackingClearing
from certcore.solvers.plan_tables import Plan, plan_of
from certcore.solvers.planning.branch_and_bound import TIME_FOR_THE_CHECK, Improved, improve
from certcore.solvers.planning.exact_search import PlanSearch
from certcore.solvers.planning.first_plan import solve_from_first_plan
from certcore.solvers.planning.offer_generation import CorePlan
from certcore.support.clock import Clock, OutOfTime
from certcore.support.system.own_thread import on_own_thread

# What is optimised in turn, by the part of the proof: `largest` for transplants and `best` for weight.
_STAGES = {"transplants": ["largest"], "transplants-then-weight": ["largest", "best"]}

_Stages = dict[str, tuple[Transplants | TotalWeight, Improved]]


def verify(
    game: Game,
    matching: list[Exchange],
    stability: Stability,
    clock: Clock,
    least: bool = False,
    proposal: list[Exchange] | None = None,
) -> Outcome:
    """A small blocking coalition, or the proof that there is none. With `least`, one that gains the most."""
    clearing = PackingClearing(game, clock)
    return on_own_thread(partial(verify_plan, clearing, matching, stability, least, proposal), clock)


def solve(
    game: Game,
    stability: Stability,
    objective: str,
    clock: Clock,
    least: bool = False,
    proposal: list[Exchange] | None = None,
) -> Outcome:
    """The best plan in the core, or the proof that there is none. With `least`, at the least slack."""

    def search_plans() -> Outcome:
        clearing = PackingClearing(game, clock)
        everyone = clearing.everyone()
        counting = Transplants(clearing, everyone)
        search = PlanSearch(clearing, stability, everyone)
        best = partial(_best, clearing, search, counting, objective)
        given = None if proposal is None else plan_of(game, proposal)
        return solve_from_first_plan(search, best, least, objective, given)

    return on_own_thread(search_plans, clock)


def _best(
    clearing: PackingClearing, search: PlanSearch, counting: Transplants, objective: str, best: CorePlan
) -> Outcome:
    clearing.clock.keep_back(TIME_FOR_THE_CHECK)
    stages: _Stages = {}
    keys = _STAGES.get(objective, ["best"])
    with suppress(OutOfTime):
        for key in keys:
            size = counting.score(best.plan) if stages else 0
            weight = None if key == "largest" else TotalWeight(clearing, objective, size, best.plan)
            weighing = weight or counting
            if stages:
                search.restart()  # what was learned holds only for plans with more transplants
            found = improve(search, weighing, best, weight.starting_from if weight else None)
            stages[key], best = (weighing, found), found.best
            if not found.optimal:
                break
    outcome = Outcome("found", clearing.exchanges(best.plan), proof={"stable": best.stable}, optimal=False)
    if len(stages) == len(keys):
        parts = {key: improved.proof for key, (_, improved) in stages.items()}
        outcome.optimal = found.optimal
        outcome.bound = found.bound
        outcome.proof = {"stable": best.stable, **parts, "unconstrained": None}
        with suppress(OutOfTime):
            outcome.proof["unconstrained"] = _unconstrained(clearing, objective, stages, best.plan)
    return outcome


def _unconstrained(clearing: PackingClearing, objective: str, stages: _Stages, in_core: Plan) -> Proof:
    """The best plan with no core constraint. A part with no offer in it needs no second proof."""
    parts: Proof = {}
    plan = in_core
    for key, (weighing, found) in stages.items():
        has_offer = any(step["rule"] in ("offer", "flexible") for step in found.proof["steps"])
        if plan is in_core and found.optimal and not has_offer:
            continue
        if plan is not in_core:  # it has more transplants, so other plans compete on weight
            size = clearing.game.transplants(clearing.exchanges(plan))
            weighing = TotalWeight(clearing, objective, size, plan)
        plan, step = _heaviest(clearing, weighing, plan)
        parts[key] = {"by": clearing.method, "steps": [step, {"rule": "apply", "facts": [0]}]}
    return {"matching": clearing.written(clearing.exchanges(plan)), **parts}


def _heaviest(
    clearing: PackingClearing, weighing: Transplants | TotalWeight, plan: Plan
) -> tuple[Plan, Proof]:
    """The best of all plans, which is the given one unless another beats it, and the proof's step."""
    plan = max(plan, weighing.unconstrained.plan or plan, key=weighing.score)
    while True:
        found = weighing.heavier([0] * len(clearing.game.names), weighing.score(plan))
        if isinstance(found, Unattainable):
            return plan, found.record
        if found.plan is None:
            assert found.dual is not None
            return plan, found.dual.record()
        plan = found.plan
