"""What an answer claims, as questions that a formula can settle."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from certcore.encodings.blocking_definition import Counterexample
from certcore.encodings.smt_engine import scale_of
from certcore.model.certificate import NEAR, Certificate, Objective
from certcore.model.game import Exchange
from certcore.model.plan_word import word_for_plan
from certcore.model.stability import Stability
from certcore.support.exact_numbers import decimal_text
from certcore.support.plurals import counted


@dataclass(frozen=True)
class Question:
    """Does what is sought exist? The answer claims that it does not, unless it names a coalition."""

    claim: str
    words: str  # the claim
    sought: Counterexample
    matching: list[Exchange]  # the answer's own
    part: object = None  # of the proof, for its hints
    suspects: tuple[int, ...] | None = None  # the coalition that is named
    objective: Objective | None = None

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
        yield from _optimality(result)
        if least:
            yield emptiness_of(result, "least", stability.with_slack(least - 1))


def stability_of(result: Certificate, stability: Stability) -> Question:
    """Does any coalition block the answer's plan?"""
    game = result.game
    matching = game.number_matching(result.matching or [])
    sought = Counterexample(game, stability, tuple(game.utilities(matching)))
    return Question(
        "stable",
        f"the {word_for_plan(result.game)} is in {stability.name}",
        sought,
        matching,
        _part(result, "stable"),
    )


def _blocking(result: Certificate, stability: Stability) -> Question:
    named = set(result.blocking.coalition if result.blocking else ())
    return replace(
        stability_of(result, stability),
        claim="blocked",
        words=f"the {word_for_plan(result.game)} is not in {stability.name}",
        part=None,
        suspects=tuple(i for i, name in enumerate(result.game.names) if name in named),
    )


def emptiness_of(result: Certificate, key: str, stability: Stability) -> Question:
    """Is any plan in the core? `key` names the part of the proof that says not."""
    sought = Counterexample(result.game, stability)
    return Question(key, f"{stability.name} is empty", sought, [], _part(result, key))


def _optimality(result: Certificate) -> Iterator[Question]:
    stated = result.objective
    matching = result.game.number_matching(result.matching or [])
    size = result.game.transplants(matching)
    game, name = result.goal(stated.name if stated else "transplants")
    objective = replace(stated or Objective(name, size, True), name=name)
    limit = objective.value if objective.optimal else objective.bound
    size_first = name == "transplants-then-weight"
    # A proof that is cut short at the weight has already shown the size.
    size_is_proved = result.proof is not None and (limit is not None or not result.packing)
    rivals = f"no {word_for_plan(result.game)} in {result.stability.short_name}"
    most = size if size_first and (objective.optimal or size_is_proved) else None
    if name == "transplants" and limit is not None:
        most = math.floor(limit)
    if most is not None:
        # A two-way core that holds any matching holds a largest one.
        sought = Counterexample(game, result.stability, in_core=not game.two_way, transplants=most + 1)
        words = f"{'no matching' if game.two_way else rivals} has more than {counted(most, 'transplant')}"
        yield Question("size", words, sought, matching, _part(result, "largest"))
    if name != "transplants" and limit is not None:
        scale = scale_of(game, name)
        worth = math.floor(limit * scale) + 1
        sought = Counterexample(game, result.stability, None, True, size * size_first, worth, scale)
        beats = f"weighs {'less' if scale < 0 else 'more'} than {decimal_text(limit)}"
        if stated and stated.name == NEAR:
            beats = f"keeps more than {decimal_text(limit)} of the given plan's"
        large = f"at least {counted(size, 'transplant')}" if objective.optimal else "the most transplants"
        words = f"{rivals} with {large} {beats}" if size_first else f"{rivals} {beats}"
        yield Question("weight", words, sought, matching, _part(result, "best"), objective=objective)


def _part(result: Certificate, key: str) -> object:
    return (result.proof or {}).get(key)
