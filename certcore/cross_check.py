"""Second opinions on an answer, from the SAT and SMT encodings."""

import logging
import math
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from certcore.encodings import sat_engine, smt_engine
from certcore.model.certificate import Certificate, Objective
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InternalError, OverLimit
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import new_folder
from certcore.support.json_writing import write_json


class Disagreement(InternalError):
    """An encoding contradicts an answer. `opinions` is what each encoding said about `result`."""

    def __init__(self, opinions: dict[str, str], result: Certificate) -> None:
        said = ", ".join(f"{name}: {opinion}" for name, opinion in opinions.items())
        least = "" if result.slack_lower_bound is None else ", or what it says of the least slack"
        super().__init__(
            f"The cross-check contradicts the answer {result.answer!r} for {result.stability.name}{least} "
            f"({said}). Please report this input."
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
    game, stability, least = result.game, result.stability, result.slack_lower_bound
    if result.answer == "empty":
        return _is_empty(engine, game, stability, clock)
    matching = game.number_matching(result.matching or [])
    if result.answer == "found":
        return _is_found(engine, result, matching, clock) and (
            not least or _is_empty(engine, game, stability.with_slack(least - 1), clock)
        )
    verdicts = {(stability.slack, result.answer)}
    if least:
        verdicts.add((least - 1, "blocked"))
    if least is not None and result.slack is not None:
        verdicts.add((result.slack, "in-core"))
    named = set(result.blocking.coalition if result.blocking else ())
    suspects = [i for i, name in enumerate(game.names) if name in named]
    return all(
        engine.verify(game, matching, stability.with_slack(slack), clock, suspects).answer == verdict
        for slack, verdict in sorted(verdicts)
    )


def _is_empty(engine: ModuleType, game: Game, stability: Stability, clock: Clock) -> bool:
    return bool(engine.solve(game, stability, "transplants", clock).answer == "empty")


def _is_found(engine: ModuleType, result: Certificate, matching: list[Exchange], clock: Clock) -> bool:
    """Is the matching stable, and is what the objective claims true as far as this engine can tell?"""
    game, stability = result.game, result.stability
    if result.objective is not None:
        game, name = result.goal(result.objective.name)
        objective = replace(result.objective, name=name)
        if objective.value != game.value_of(matching, name):
            return False
        if name != "transplants" and engine is smt_engine:
            return smt_engine.confirms(game, matching, stability, objective, clock)
        if (most := _most_transplants(game, matching, objective)) is not None:
            return bool(engine.within(game, matching, stability, most, clock))
    return bool(engine.verify(game, matching, stability, clock).answer == "in-core")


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
