"""Second opinions on an answer, from the SAT and SMT encodings."""

from pathlib import Path
from typing import Any

from certcore.encodings.values import Yardstick
from certcore.model.certificate import Certificate
from certcore.model.opinions import CONTRADICTED, Opinions, Reply
from certcore.second_opinion.asking import ENCODINGS, replies
from certcore.second_opinion.questions import questions_of
from certcore.second_opinion.what_stands import holds_what_stands
from certcore.support.errors import InternalError
from certcore.support.exact_numbers import decimal_text
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import new_folder
from certcore.support.json_writing import write_json


class Disagreement(InternalError):
    """An encoding contradicts an answer. `opinions` is what each encoding said about `result`."""

    def __init__(self, opinions: Opinions, result: Certificate) -> None:
        said = ", ".join(f"{name}: {opinion}" for name, opinion in opinions.items())
        least = "" if result.slack_lower_bound is None else ", or what it says of the least slack"
        super().__init__(
            f"The cross-check contradicts the answer {result.answer!r} for {result.stability.name}{least} "
            f"({said}). Please report this input."
        )
        self.opinions, self.result = opinions, result

    def __reduce__(self) -> tuple[Any, ...]:  # so that it can come back from a worker process
        return type(self), (self.opinions, self.result)


def second_opinions(result: Certificate, seconds: float) -> Opinions:
    """`agrees` or `unknown` from each of `sat` and `smt`, given that long each. Raises Disagreement."""
    misstated = _misstated_standing(result) or _misstated_value(result)
    questions = [] if misstated else list(questions_of(result.rest()))
    opinions = Opinions(
        {name: misstated or replies(each, questions, seconds) for name, each in ENCODINGS.items()}
    )
    if "disagrees" in opinions.values():
        raise Disagreement(opinions, result)
    return opinions


def _misstated_standing(result: Certificate) -> list[Reply]:
    words = "the plan holds the exchanges that stand"
    return [] if holds_what_stands(result) else [Reply("standing", words, CONTRADICTED)]


def _misstated_value(result: Certificate) -> list[Reply]:
    """The first level at which the plan, with the donors that it names, has another value than is stated."""
    if not result.ranking or result.matching is None:
        return []
    game, plan = result.game, result.game.number_matching(result.matching)
    donors = game.giving_donors(plan, game.named_donors(result.matching))
    for level, yardstick in zip(result.ranking, map(Yardstick, result.measures())):
        if level.value != yardstick.value(yardstick.of_plan(plan, donors)):
            words = f"the plan's value under {level.name} is {decimal_text(level.value)}"
            return [Reply("value", words, CONTRADICTED)]
    return []


def save_case(result: Certificate, folder: FilePath) -> Path:
    """Write the game, the matching (empty if there is none) and the certificate into a new subfolder."""
    case = new_folder(folder, "disagreement", "-1")
    result.game.save(case / "game.json")
    write_json(case / "matching.json", {"matching": result.matching or []})
    result.save(case / "certificate.json")
    return case
