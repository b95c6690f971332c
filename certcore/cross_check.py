"""Second opinions on an answer, from the SAT and SMT encodings."""

import logging
import math
from pathlib import Path
from types import ModuleType
from typing import Any

from certcore.encodings import sat_engine, smt_engine
from certcore.model.certificate import Certificate, Objective
from certcore.model.game import Exchange, Game
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InternalError, OverLimit
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import new_folder
from certcore.support.json_writing import write_json


class Disagreement(InternalError):
    """An encoding contradicts an answer. `opinions` is what each encoding said about `result`."""

    def __init__(self, opinions: dict[str, str], result: Certificate) -> None:
        said = ", ".join(f"{name}: {opinion}" for name, opinion in opinions.items())
        super().__init__(
            f"The cross-check contradicts the answer {result.answer!r} for the {result.core} core ({said}). "
            "Please report this input."
        )
        self.opinions, self.result = opinions, result

    def __reduce__(self) -> tuple[Any, ...]:  # so that it can come back from a worker process
        return type(self), (self.opinions, self.result)


def second_opinions(result: Certificate, seconds: float) -> dict[str, str]:
    """`agrees` or `unknown` from each of `sat` and `smt`, given that long each. Raises Disagreement."""
    opinions = {"sat": _opinion(sat_engine, result, seconds), "smt": _opinion(smt_engine, result, seconds)}
    if "disagrees" in opinions.values():
        raise Disagreement(opinions, result)
    return opinions


def _opinion(engine: ModuleType, result: Certificate, seconds: float) -> str:
    if result.answer == "unknown":
        return "unknown"
    try:
        return "agrees" if _agrees(engine, result, Clock(seconds)) else "disagrees"
    except OverLimit as error:
        logging.getLogger("certcore").warning(error)
        return "unknown"
    except OutOfTime:
        return "unknown"


def _agrees(engine: ModuleType, result: Certificate, clock: Clock) -> bool:
    game, stability, objective = result.game, result.stability, result.objective
    if result.answer == "empty":
        return bool(engine.solve(game, stability, "transplants", clock).answer == "empty")
    matching = game.number_matching(result.matching or [])
    if objective is not None and result.answer == "found":
        if objective.value != game.value_of(matching, objective.name):
            return False
        if objective.name != "transplants" and engine is smt_engine:
            return smt_engine.confirms(game, matching, stability, objective, clock)
        if (most := _most_transplants(game, matching, objective)) is not None:
            return bool(engine.within(game, matching, stability, most, clock))
    expected = "blocked" if result.answer == "blocked" else "in-core"
    named = set(result.blocking.coalition if result.blocking else ())
    suspects = [i for i, name in enumerate(game.names) if name in named]
    return bool(engine.verify(game, matching, stability, clock, suspects).answer == expected)


def _most_transplants(game: Game, matching: list[Exchange], objective: Objective) -> int | None:
    """What the objective claims that no core plan exceeds, if it makes such a claim."""
    if objective.name == "transplants":
        most = objective.value if objective.optimal else objective.bound
        return None if most is None else math.floor(most)
    # That a two-way matching is a largest one is no claim about the core, and clauses are slow to show it.
    size_first = objective.name == "transplants-then-weight" and not game.two_way
    return game.transplants(matching) if size_first and objective.optimal else None


def save_case(result: Certificate, folder: FilePath) -> Path:
    """Write the game, the matching (empty if there is none) and the certificate into a new subfolder."""
    case = new_folder(folder, "disagreement", "-1")
    result.game.save(case / "game.json")
    write_json(case / "matching.json", {"matching": result.matching or []})
    result.save(case / "certificate.json")
    return case
