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

_TIME_FOR_THE_CHECK = 0.2  # of an unfinished search, whose bound has a proof too
_TIME_FOR_ALL_PLANS = 0.5
_TIME_BEFORE_POLISHING = 0.95

Improve = Callable[[Aim, CorePlan], Improved]  # from a plan that reaches the floors
Polish = Callable[[Aim, CorePlan], CorePlan]
Unconstrained = tuple[list[Exchange] | None, Proof | None]


class Climb(NamedTuple):
    """How far the levels were proved."""

    best: CorePlan
    plan: list[Exchange]  # the same
    scores: tuple[int, ...]  # at the levels that are proved
    proofs: list[Proof | None]  # for those, and for the bound if there is one
    bound: Weight | None = None  # of the next level


def climb(scoring: Scoring, best: CorePlan, improve: Improve, summit: Sequence[int] = ()) -> Climb:
    """While the plan scores what the best of all does, which is the `summit`, a level needs no proof."""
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
    if len(scores) < len(summit) and scores == summit[: len(scores)]:  # then that is a bound too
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
    """From a first plan in the core. `of_all` is `best_of_all`, and `judge` proves a plan stable if it is."""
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
    """Those after the one at which time ran out. That one keeps its score, of which its proof speaks."""
    unproved = len(found.scores)
    with suppress(OutOfTime):
        for level in range(unproved + 1, len(scoring.measures)):
            aim = Aim(scoring, tuple(scoring.of_plan(found.plan, earlier) for earlier in range(level)))
            plan = exchanges_of(scoring.game, (best := polish(aim, found.best)).plan)
            if scoring.of_plan(plan, unproved) == aim.floors[unproved]:
                found = found._replace(best=best, plan=plan)
    return found


def best_of_all(scoring: Scoring, of_all: Improve, start: Plan) -> Climb | None:
    """None if time runs out."""
    found = climb(scoring, CorePlan(start, {}), of_all)
    return found if len(found.scores) == len(scoring.measures) else None


def unconstrained_part(free: Climb | None, own: list[Exchange]) -> Unconstrained:
    """The best plan of all, and its part of the proof of an answer with that plan of its `own`."""
    if free is None:
        return None, None
    listed = {} if free.plan == own else {"matching": list(map(list, free.plan))}
    return free.plan, listed | {"levels": free.proofs}


def heaviest(weighing: Weighing, start: CorePlan, players: int, method: str) -> Improved:
    """The best of all plans at one level, which is the given one unless another beats it."""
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
