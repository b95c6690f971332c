"""The levels of a ranking: no plan in the core beats the one found, and none at all the unconstrained one."""

from collections.abc import Sequence
from itertools import takewhile

from certcore.checker.audit import Audit
from certcore.checker.fields import field, items, require, step
from certcore.checker.rules.barriers import check_largest
from certcore.checker.rules.empty_and_best import check_goal
from certcore.checker.rules.goals import Goal, Scores
from certcore.model.certificate import Level
from certcore.model.game import Exchange
from certcore.model.ranking.criteria import TRANSPLANTS
from certcore.model.ranking.measure import Measure
from certcore.support.exact_numbers import Weight

_CORE_IS_LARGEST = (
    "Berge's theorem: a matching that is not largest has an augmenting path, so all players together "
    "block it and it is not in {core}."
)


def check_unconstrained(
    scores: Scores, ranking: Sequence[Level], proof: object, own: list[Exchange]
) -> list[int]:
    """The scores of the best plan of all, if the proof has one. That is `own`, unless it lists another."""
    audit, best = scores.audit, list[int]()
    with step("proof.unconstrained"):
        if ranking and isinstance(proof, dict) and (free := proof.get("unconstrained")) is not None:
            parts = items(field(free, "levels"), len(ranking))
            plan = audit.exchanges(free["matching"]) if "matching" in free else own
            best = [scores.of(plan, n) for n in range(len(ranking))]
            _check_levels(scores, best, parts, [], None)
    for n, (level, measure) in enumerate(zip(() if proof is None else ranking, scores.measures)):
        proved = measure.value(best[n]) if best else None
        require(level.unconstrained in (None, proved), f"ranking: {level.name}: not its unconstrained value")
    return best


def _optimal(ranking: Sequence[Level]) -> list[Level]:
    return list(takewhile(lambda level: level.optimal, ranking))


def claimed_limits(ranking: Sequence[Level]) -> list[Weight]:
    """The values of the levels that are said to be optimal, and then the next one's bound if it has one."""
    limits = [level.value for level in _optimal(ranking)]
    return limits + [level.bound for level in ranking[len(limits) :][:1] if level.bound is not None]


def check_in_core(
    scores: Scores, ranking: Sequence[Level], proof: object, best: list[int], size: int
) -> None:
    """Each level that is said to be optimal, and then the bound of the next. `best` is that of all plans."""
    proved, limits = len(_optimal(ranking)), claimed_limits(ranking)
    require(
        all(not level.optimal and level.bound is None for level in ranking[proved + 1 :]),
        "ranking: nothing can be claimed of a level while an earlier one is open",
    )
    with step("proof"):
        parts = items(field(proof, "levels"), len(limits))
        _check_levels(
            scores, [m.score(limit) for m, limit in zip(scores.measures, limits)], parts, best, size
        )


def _check_levels(
    scores: Scores, limits: list[int], parts: list[object], best: list[int], size: int | None
) -> None:
    """No plan reaches the limits before some level and exceeds that one's.

    Given the `size` of a plan in the core, only plans in the core count.
    """
    audit = scores.audit
    for n, part in enumerate(parts):
        with step(f"level {n + 1}"):
            goal = Goal(scores, [*limits[:n], limits[n] + 1])
            if part is None:
                covered = best and best[:n] == limits[:n] and best[n] <= limits[n]
                require(covered, "it has no proof, and the best plan of all does better")
            elif field(part, "by") == "barrier":
                require(audit.game.two_way, "a barrier is only for two-way exchanges")
                require(scores.measures[n].criterion is TRANSPLANTS, "a barrier only limits the transplants")
                check_largest(audit, part, limits[n] // 2)
            else:
                as_large = isinstance(part, dict) and part.get("as_large") is True
                check_goal(audit, part, _as_large(audit, goal, size) if as_large else goal, size is not None)


def _as_large(audit: Audit, goal: Goal, size: int | None) -> Goal:
    """With the transplants as a level before the first, if every matching in the core has as many."""
    game, stability = audit.game, audit.stability
    everyone_objects = game.two_way and not stability.member_gain and stability.allows(len(game.names))
    # One more edge is a gain of two transplants.
    alike = size is not None and everyone_objects and stability.slack < 2
    require(alike, "the matchings to be compared may differ in size")
    audit.rely_on(_CORE_IS_LARGEST.format(core=stability.name))
    return Goal(Scores(audit, [Measure(TRANSPLANTS, game), *goal.scores.measures]), [size or 0, *goal.floors])
