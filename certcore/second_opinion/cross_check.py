"""Second opinions on an answer, from the SAT and SMT encodings."""

from pathlib import Path
from typing import Any

from certcore.model.certificate import Certificate
from certcore.model.opinions import CONTRADICTED, Opinions, Reply
from certcore.second_opinion.asking import ENCODINGS, replies
from certcore.second_opinion.questions import questions_of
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
    misstated, questions = _misstated_value(result), list(questions_of(result))
    opinions = Opinions(
        {name: misstated or replies(each, questions, seconds) for name, each in ENCODINGS.items()}
    )
    if "disagrees" in opinions.values():
        raise Disagreement(opinions, result)
    return opinions


def _misstated_value(result: Certificate) -> list[Reply]:
    if (objective := result.objective) and result.answer == "found":
        game, name = result.goal(objective.name)
        if objective.value != game.value_of(game.number_matching(result.matching or []), name):
            return [Reply("value", f"the plan's value is {decimal_text(objective.value)}", CONTRADICTED)]
    return []


def save_case(result: Certificate, folder: FilePath) -> Path:
    """Write the game, the matching (empty if there is none) and the certificate into a new subfolder."""
    case = new_folder(folder, "disagreement", "-1")
    result.game.save(case / "game.json")
    write_json(case / "matching.json", {"matching": result.matching or []})
    result.save(case / "certificate.json")
    return case
