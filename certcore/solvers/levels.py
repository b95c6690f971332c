"""The best plan by a ranking, one level at a time: first of all plans, and then of those in the core."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from certcore.model.certificate import Proof
from certcore.model.game import Exchange
from certcore.model.outcome import Outcome
from certcore.solvers.clearing import Bottleneck, CorePlan, Improved, Unattainable, Weighed, Weighing
from certcore.solvers.plan_tables import Plan, exchanges_of
from certcore.solvers.scoring import Aim, Scoring
from certcore.support.clock import Clock, OutOfTime
from certcore.support.exact_numbers import Weight

_TIME_FOR_THE_CHECK = 0.2  # share of the time left, kept for checking the bound of an unfinished search
_TIME_FOR_ALL_PLANS = 0.5
_TIME_BEFORE_POLISHING = 0.95

Improve = Callable[[Aim, CorePlan], Improved]  # optimises one level, from a plan that reaches the floors
Polish = Callable[[Aim, CorePlan], CorePlan]
Unconstrained = tuple[list[Exchange] | None, Proof | None]


class Climb(NamedTuple):
    """The result of `climb`: the incumbent, and the proofs for the levels that were solved in time."""

    best: CorePlan
    plan: list[Exchange]  # `best.plan` as exchanges
    scores: tuple[int, ...]  # at the first levels, those that are proved optimal
    proofs: list[Proof | None]  # one for each score, then for any bound; None where the summit's proof serves
    bound: Weight | None = None  # on the criterion's value at the first unproved level, if one is known


def climb(scoring: Scoring, best: CorePlan, improve: Improve, summit: Sequence[int] = ()) -> Climb:
    """Optimise each level in turn with `improve`, from the plan `best`, until all are done or time runs out.

    `summit` holds the scores of the best plan of all. While the incumbent equals them, a level needs no
    search.
    """
    scores, proofs, bound = tuple[int, ...](), list[Proof | None](), None
    plan, proof = exchanges_of(scoring.game, best.plan), None
    with suppress(OutOfTime):
        for level in range(len(scoring.measures)):
            if not summit or (*scores, scoring.of_plan(plan, level)) != summit[: level + 1]:
                before, (best, bound, proof) = best.plan, improve(Aim(scoring, scores), best)
                plan = plan if best.plan is before else exchanges_of(scoring.game, best.plan)
                if bound is not None:
                    break
            scores += (scoring.of_plan(plan, level),)
            proofs.append(None if scores == summit[: level + 1] else proof)
    if len(scores) < len(summit) and scores == summit[: len(scores)]:  # the summit bounds the next level
        measure, highest = scoring.measures[len(scores)], summit[len(scores)]
        if bound is None or measure.score(bound) >= highest:
            bound, proof = measure.value(highest), None
    return Climb(best, plan, scores, proofs if bound is None else [*proofs, proof], bound)


def best_by_ranking(
    scoring: Scoring,
    first: CorePlan,
    of_all: Callable[[Plan], Climb | None],
    in_core: Improve,
    polish: Polish,
    judge: Callable[[Plan], CorePlan | None],
    clock: Clock,
) -> Outcome:
    """The outcome with the best core plan by the ranking, starting from the core plan `first`.

    `of_all` is `best_of_all` from a given start. `in_core` optimises one level within the core, and `polish`
    improves one without proof. `judge` returns a plan with its proof of stability, or None if it is blocked.
    """
    clock.best = clock.best or "a stable plan"
    clock.keep_back(_TIME_FOR_THE_CHECK)
    with clock.share(_TIME_FOR_ALL_PLANS):
        free = of_all(first.plan)
    with suppress(OutOfTime):
        if free and free.best.plan != first.plan:
            first = judge(free.best.plan) or first
    with clock.share(_TIME_BEFORE_POLISHING if scoring.measures[1:] else 1):
        found = climb(scoring, first, in_core, free.scores if free else ())
    found = _polish_later_levels(scoring, found, polish)
    free = free or of_all(found.best.plan)
    outcome, proved = Outcome("found", found.plan, bound=found.bound), len(found.scores)
    outcome.open_level = proved if proved < len(scoring.measures) else None
    outcome.unconstrained, part = unconstrained_part(free, found.plan)
    outcome.proof = {"stable": found.best.stable, "levels": found.proofs, "unconstrained": part}
    return outcome


def _polish_later_levels(scoring: Scoring, found: Climb, polish: Polish) -> Climb:
    """Apply `polish` to the levels after the first unproved one. A result is kept only if that level's score
    is unchanged, since the proof of its bound refers to that score.
    """
    unproved = len(found.scores)
    with suppress(OutOfTime):
        for level in range(unproved + 1, len(scoring.measures)):
            aim = Aim(scoring, tuple(scoring.of_plan(found.plan, earlier) for earlier in range(level)))
            plan = exchanges_of(scoring.game, (best := polish(aim, found.best)).plan)
            if scoring.of_plan(plan, unproved) == aim.floors[unproved]:
                found = found._replace(best=best, plan=plan)
    return found


def best_of_all(scoring: Scoring, of_all: Improve, start: Plan) -> Climb | None:
    """`climb` from `start` with no core constraint, by `of_all`. None if time runs out before the end."""
    found = climb(scoring, CorePlan(start, {}), of_all)
    return found if len(found.scores) == len(scoring.measures) else None


def unconstrained_part(free: Climb | None, own: list[Exchange]) -> Unconstrained:
    """The best plan of all, from `free`, and the `unconstrained` part of the proof; both None if `free` is.

    The proof lists that plan only if it differs from `own`, the plan of the answer.
    """
    if free is None:
        return None, None
    listed = {} if free.plan == own else {"matching": list(map(list, free.plan))}
    return free.plan, listed | {"levels": free.proofs}


def heaviest(weighing: Weighing, start: CorePlan, players: int, method: str) -> Improved:
    """The optimum of `weighing` with no core constraint, and its proof. `start` is kept unless it is beaten.

    `players` is the number of players, and `method` the proof's `by`.
    """
    plan, none = start.plan, [0] * players
    found: Weighed | Bottleneck | Unattainable = weighing.unconstrained
    while isinstance(found, Weighed):
        plan = max(plan, found.plan or plan, key=weighing.score)
        if found.dual and found.dual.ceiling(none) <= weighing.score(plan):
            found = Unattainable({}, {}, found.dual.record())
        else:
            found = weighing.heavier(none, weighing.score(plan))
    steps = [found.record, {"rule": "apply", "facts": [0]}]
    return Improved(CorePlan(plan, {}), None, {"by": method, "steps": steps})
