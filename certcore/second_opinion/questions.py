"""What an answer claims, as questions that a formula can settle."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from certcore.encodings.blocking_definition import Counterexample
from certcore.encodings.values import Ranking, Yardstick
from certcore.model.certificate import Certificate
from certcore.model.game import Exchange
from certcore.model.ranking.criteria import OBJECTIVES
from certcore.model.stability import Stability


@dataclass(frozen=True)
class Question:
    """Does what is sought exist? The answer claims that it does not, unless it names a coalition."""

    claim: str
    words: str  # the claim
    sought: Counterexample
    matching: list[Exchange]  # the answer's own
    part: object = None  # of the proof, for its hints
    suspects: tuple[int, ...] | None = None  # the coalition that is named

    @property
    def should_exist(self) -> bool:
        return self.suspects is not None


def questions_of(result: Certificate) -> Iterator[Question]:
    """All that the answer claims, the main thing first."""
    stability, least = result.stability, result.slack_lower_bound
    if result.answer == "empty":
        yield emptiness_of(result, "empty", stability)
    elif result.answer == "blocked":
        yield _blocking(result, stability.with_slack(least - 1) if least else stability)
        if least is not None and result.slack is not None:
            yield stability_of(result, stability.with_slack(result.slack))
    elif result.answer != "unknown":
        yield stability_of(result, stability)
    if result.answer == "found":
        yield from optimality_of(result).values()
        if least:
            yield emptiness_of(result, "least", stability.with_slack(least - 1))


def stability_of(result: Certificate, stability: Stability) -> Question:
    """Does any coalition block the answer's plan?"""
    game = result.game
    matching = game.number_matching(result.matching or [])
    sought = Counterexample(game, stability, tuple(game.utilities(matching)))
    return Question(
        "stable",
        f"the {result.game.plan_word} is in {stability.name}",
        sought,
        matching,
        _part(result, "stable"),
    )


def _blocking(result: Certificate, stability: Stability) -> Question:
    named = set(result.blocking.coalition if result.blocking else ())
    return replace(
        stability_of(result, stability),
        claim="blocked",
        words=f"the {result.game.plan_word} is not in {stability.name}",
        part=None,
        suspects=tuple(i for i, name in enumerate(result.game.names) if name in named),
    )


def emptiness_of(result: Certificate, key: str, stability: Stability) -> Question:
    """Is any plan in the core? `key` names the part of the proof that says not."""
    sought = Counterexample(result.game, stability)
    return Question(key, f"{stability.name} is empty", sought, [], _part(result, key))


def optimality_of(result: Certificate) -> dict[int, Question]:
    """By level, from 0, if it is optimal or has a bound: does a plan that is as good before it beat that?"""
    game, ranking, questions = result.game, result.ranking or [], {}
    matching = game.number_matching(result.matching or [])
    yardsticks = list(map(Yardstick, result.measures()))
    for n, (level, yardstick) in enumerate(zip(ranking, yardsticks)):
        if (limit := level.value if level.optimal else level.bound) is None:
            continue
        floors = [math.ceil(own.value * by.factor) for own, by in zip(ranking[:n], yardsticks)]
        floors.append(math.floor(limit * yardstick.factor) + 1)
        levels = Ranking(yardsticks[: n + 1])
        in_core = not (
            game.two_way and levels.only_counts
        )  # such a core, if not empty, has a largest matching
        sought = Counterexample(game, result.stability, None, in_core, levels, tuple(floors))
        rivals = f"no {game.plan_word} in {result.stability.short_name}" if in_core else "no matching"
        if n:
            rivals += f" that does as well {f'at the first {n} levels' if n > 1 else f'by {ranking[0].name}'}"
        claim = (
            level.name if result.criteria not in OBJECTIVES else "size" if levels.only_counts else "weight"
        )
        words = f"{rivals} has {yardstick.criterion.beating(limit)}"
        questions[n] = Question(claim, words, sought, matching, _part_of_level(result, n))
    return questions


def _part_of_level(result: Certificate, level: int) -> object:
    """Its own or, if it has none, that of the best plan of all."""
    for holder in (result.proof, _part(result, "unconstrained")):
        parts = holder.get("levels") if isinstance(holder, dict) else None
        if isinstance(parts, list) and level < len(parts) and parts[level] is not None:
            return parts[level]
    return None


def _part(result: Certificate, key: str) -> object:
    return (result.proof or {}).get(key)
