"""verify and solve: pick the engine, run it, and check its certificate before answering."""

import math
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import Any

from certcore.checker.claims import check_certificate
from certcore.model.certificate import OBJECTIVES, Blocking, Certificate, Objective
from certcore.model.game import Exchange, Game, require_game
from certcore.model.outcome import Outcome
from certcore.model.provenance import PlanFromFile, joined
from certcore.model.stability import CORES, Stability
from certcore.support.clock import CROSS_CHECK_SECONDS, Clock, OutOfTime
from certcore.support.errors import (
    InputError,
    InternalError,
    InvalidCertificate,
    Unproved,
    quote,
    require_choice,
)
from certcore.support.file_reading import FilePath

ENGINES = ("auto", "couples", "search", "cycles", "sat", "smt")


@dataclass(frozen=True)
class Result(Certificate):
    """A certificate, with what is known about the run that made it."""

    engine: str = ""
    certified: bool = False  # the checker has confirmed the whole answer
    theorems: tuple[str, ...] = field(default=(), repr=False)  # what the checker relied on
    cross_check: dict[str, str] | None = None

    def save_report(self, path: FilePath, certificate_path: FilePath | None = None) -> None:
        """Write a page that explains the answer, and names the saved certificate if there is one."""
        from certcore.explain.report.certificate_page import write_page

        write_page(self, path, certificate_path)

    def _repr_html_(self) -> str:
        from certcore.explain.report.certificate_page import summary_html

        return summary_html(self)


def verify(
    game: Game,
    matching: Iterable[Sequence[Any]],
    core: str = "weak",
    *,
    engine: str = "auto",
    time_limit: float | None = None,
    cross_check: bool = False,
    cross_check_time: float = CROSS_CHECK_SECONDS,
) -> Result:
    """Is the matching in the core? The answer is `in-core`, `blocked` or, at the time limit, `unknown`."""
    result = run_verify(game, matching, core, engine, clock_for(time_limit))
    return cross_checked(result, cross_check_time) if cross_check else result


def solve(
    game: Game,
    core: str = "weak",
    *,
    objective: str = "transplants",
    engine: str = "auto",
    time_limit: float | None = None,
    cross_check: bool = False,
    cross_check_time: float = CROSS_CHECK_SECONDS,
) -> Result:
    """The best matching in the core. The answer is `found`, `empty` or, at the time limit, `unknown`."""
    result = run_solve(game, core, objective, engine, clock_for(time_limit))
    return cross_checked(result, cross_check_time) if cross_check else result


def clock_for(seconds: float | None, option: str = "time limit") -> Clock:
    """A running clock, or InputError when the limit makes no sense."""
    if seconds is None:
        return Clock()
    if not isinstance(seconds, numbers.Real) or not float(seconds) >= 0:
        raise InputError(f"The {option} is {quote(seconds)}: give a number of seconds, 0 or more.")
    return Clock(None if seconds == math.inf else float(seconds))


def run_verify(game: Game, matching: Iterable[Sequence[Any]], core: str, engine: str, clock: Clock) -> Result:
    """`verify` on a clock that the caller can watch."""
    engine = _pick_engine(game, core, "transplants", engine)
    plan = game.number_matching(matching)
    try:
        outcome = _engine_module(engine).verify(game, plan, Stability(core), clock)
    except OutOfTime:
        outcome = Outcome("unknown")
    source = joined([game.source, matching.source if isinstance(matching, PlanFromFile) else None])
    return _checked(replace(_certificate("verify", game, core, None, outcome, plan), source=source), engine)


def run_solve(game: Game, core: str, objective: str, engine: str, clock: Clock) -> Result:
    """`solve` on a clock that the caller can watch."""
    engine = _pick_engine(game, core, objective, engine)
    game = game.for_objective(objective)
    try:
        outcome = _engine_module(engine).solve(game, Stability(core), objective, clock)
    except OutOfTime:
        outcome = Outcome("unknown")
    # A two-way core holds a largest matching if it holds any, so there the transplants are no objective.
    stated = None if objective == "transplants" and game.two_way and engine != "cycles" else objective
    return _checked(_certificate("solve", game, core, stated, outcome, outcome.matching), engine)


def cross_checked(result: Result, seconds: float) -> Result:
    """The result with the opinions of the SAT and SMT encodings. Raises Disagreement if either objects."""
    from certcore.cross_check import second_opinions

    clock_for(seconds, "cross-check time")
    return Result(**{**vars(result), "cross_check": second_opinions(result, seconds)})


def _pick_engine(game: Game, core: str, objective: str, engine: str) -> str:
    require_game(game)
    require_choice("core", core, CORES)
    require_choice("objective", objective, OBJECTIVES)
    require_choice("engine", engine, ENGINES)
    if engine in ("search", "couples") and not game.two_way:
        raise InputError(
            f"The {engine} engine knows only two-way exchanges, and this game has longer cycles or chains. "
            "Use --engine cycles, or --max-cycle 2 --max-chain 0."
        )
    if engine != "auto":
        return engine
    if not game.two_way:
        return "cycles"
    tractable = core == "strong" or objective == "transplants"
    return "couples" if tractable and all(len(owned) <= 2 for owned in game.members) else "search"


def _engine_module(engine: str) -> ModuleType:
    """A module with `verify` and `solve`. Only the engine in use is loaded, with its libraries."""
    if engine == "search":
        import certcore.solvers.search_engine as search

        return search
    if engine == "cycles":
        import certcore.solvers.cycles_engine as cycles

        return cycles
    if engine == "couples":
        import certcore.solvers.couples.couples_engine as couples

        return couples
    if engine == "sat":
        import certcore.encodings.sat_engine as sat

        return sat
    import certcore.encodings.smt_engine as smt

    return smt


def _certificate(
    question: str,
    game: Game,
    core: str,
    objective: str | None,
    outcome: Outcome,
    matching: list[Exchange] | None,
) -> Certificate:
    named = utilities = blocking = achieved = None
    proof = outcome.proof
    if matching is not None:
        named, utilities = game.name_matching(matching), game.by_name(game.utilities(matching))
        if objective is not None:
            achieved = Objective(
                objective, game.value_of(matching, objective), outcome.optimal, outcome.bound
            )
    if outcome.answer == "blocked":
        blocking = Blocking([game.names[i] for i in outcome.coalition], game.name_matching(outcome.witness))
        proof = {}  # the witness is all the evidence that it needs
    return Certificate(
        question, core, outcome.answer, game, named, utilities, blocking, achieved, proof, source=game.source
    )


def _checked(certificate: Certificate, engine: str) -> Result:
    try:
        theorems = check_certificate(certificate, limit_work=False)
    except Unproved:
        return Result(**vars(certificate), engine=engine)
    except InvalidCertificate as error:
        raise InternalError(
            f"The {engine} engine's own certificate fails its check ({error}). Please report this input."
        ) from error
    return Result(**vars(certificate), engine=engine, certified=True, theorems=tuple(theorems))
