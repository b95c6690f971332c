"""Examining one case: choosing its probes, running them, and shrinking it if one of them fails."""

import itertools
import traceback
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random

from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.cases.scope import EXCHANGES, Scope, kind_of
from certcore.fuzzing.cases.smaller_cases import smaller_cases
from certcore.fuzzing.forging.forgery import ForgeryAccepted, attack_checker
from certcore.fuzzing.metamorphic import check_relations
from certcore.fuzzing.outside_solver import question_solver
from certcore.fuzzing.probes import (
    PLAIN_OBJECTIVES,
    TIME_OUT,
    Examiner,
    Fault,
    Probe,
    compare_with_brute_force,
    expect_a_refusal,
)
from certcore.generators.random_people import random_ranking
from certcore.model.certificate import Certificate
from certcore.model.game import Game
from certcore.model.ranking.criteria import NEAR
from certcore.model.stability import CORES, LEAST, PAPER_CORES
from certcore.support.errors import InputError
from certcore.support.shrinking import shrink

TESTS = {"answer": compare_with_brute_force, "forgery": attack_checker, "relations": check_relations}

# The chance that an engine is asked to verify, to solve for transplants and to solve for another objective.
SHARES: dict[str, dict[str, tuple[float, ...]]] = {
    "two-way": {
        "search": (1, 1, 1),
        "couples": (1, 1, 1),
        "sat": (1, 0.25, 0),
        "smt": (0.05, 0.01, 0.003),
        "cycles": (0.1, 0.05, 0.03),
        "auto": (0.3, 0.3, 0.3),
    },
    "cycles": {"cycles": (1, 1, 1), "sat": (1, 0.5, 0), "smt": (0.1, 0.05, 0.02)},
}
_FORGERY_SHARES = {"search": (0.5, 0.3, 0.1), "couples": (0.5, 0.3, 0.1), "cycles": (0.5, 0.5, 0.3)}
_RELATION_SHARES: dict[str, dict[str, tuple[float, ...]]] = {
    "two-way": {"search": (1, 0.5, 0.15), "cycles": (0.2, 0.1, 0.03)},
    "cycles": {"cycles": (1, 0.5, 0.15)},
}

# The fields of a Probe, from `core` to `ranked_by`.
_Question = tuple[str, str | None, int | str | None, int | None, str | None]
# What is listed twice is drawn twice as often.
_SETTINGS = list(
    itertools.product(CORES, (None, 0, 1, 1, 2, LEAST, LEAST), (None, None, None, 1, 2, 2, 3, 4))
)
_BEYOND_THE_PAPER = [each for each in _SETTINGS if each[0] not in PAPER_CORES or each[1] or each[2]]
_IN_THE_PAPER = [(core, None, None) for core in PAPER_CORES]
_DRAWN_OBJECTIVES = (*["transplants", NEAR] * 3, *PLAIN_OBJECTIVES[1:])
_THOROUGH_ROUNDS = 5
FAILED_FILE, KEEP_FILE = "failed.csv", "keep.json"  # of a saved finding


@dataclass(frozen=True)
class Settings:
    """How cases are examined."""

    time_limit: float = 20.0  # for each call
    against: str | None = None  # the command of a solver to test instead of our own
    thorough: bool = False
    scope: Scope = field(default_factory=Scope)
    # The rest is for that solver. None leaves the choice to the fuzzer, or to a saved failure.
    question: str | None = None
    best: bool | None = None

    def allows(self, game: Game) -> bool:
        """Was the solver told to expect such a game?"""
        scope = self.scope
        return not self.against or (kind_of(game) in EXCHANGES[scope.exchanges] and not scope.why_not(game))


@dataclass(frozen=True)
class Finding:
    """A case with what is wrong about it."""

    case: Case
    probe: Probe | None  # None when the case took its process down
    kind: str
    message: str
    forged: Certificate | None = None
    variety: str = ""
    last_words: tuple[str, ...] = ()  # of another solver, as lines to show


def probes_for(case: Case, settings: Settings) -> Iterator[Probe]:
    """Every question for the fast engines, and a share of them, fixed by the case's seed, for the rest."""
    if settings.against is not None:
        engine = "search" if case.game.two_way else "cycles"
        objective = "transplants" if settings.question == "solve" else None
        for core, *_ in settings.scope.cores:
            yield Probe("against", engine, core, objective, settings.scope.slack, best=bool(settings.best))
        return
    rng, kind = Random(case.seed + " probes"), kind_of(case.game)

    def drawn(shares: tuple[float, ...], objective: str | None) -> bool:
        return settings.thorough or rng.random() < shares[{None: 0, "transplants": 1}.get(objective, 2)]

    test, engines = ("answer", SHARES[kind]) if case.is_small else ("relations", _RELATION_SHARES[kind])
    for question in _questions(case.game, Random(case.seed + " settings"), settings.thorough):
        for engine, shares in engines.items():
            probe = Probe(test, engine, *question)
            if probe.applies(case.game) and drawn(shares, probe.objective):
                yield probe
                if (
                    case.is_small
                    and engine in _FORGERY_SHARES
                    and drawn(_FORGERY_SHARES[engine], probe.objective)
                ):
                    yield replace(probe, test="forgery")


def _questions(game: Game, rng: Random, thorough: bool) -> Iterator[_Question]:
    """All those of the paper. Other settings and rankings have too many combinations, so a few are drawn."""
    for objective, core in itertools.product((None, *PLAIN_OBJECTIVES), PAPER_CORES):
        yield core, objective, None, None, None
    for _ in range(_THOROUGH_ROUNDS if thorough else 1):
        for objective in None, None, rng.choice(_DRAWN_OBJECTIVES):
            choices = _SETTINGS if objective == NEAR else _BEYOND_THE_PAPER
            core, slack, limit = rng.choice(choices)
            yield core, objective, slack, limit, None
    for _ in range(_THOROUGH_ROUNDS if thorough else 1):
        for question in "solve", rng.choice((NEAR, NEAR, None)):
            core, slack, limit = rng.choice(_SETTINGS if rng.random() < 0.5 else _IN_THE_PAPER)
            ranking = random_ranking(game, rng)
            yield (
                (core, ranking, slack, limit, None)
                if question == "solve"
                else (core, question, slack, limit, ranking)
            )


def examine(case: Case, settings: Settings, tally: Counter[tuple[str, str]]) -> Finding | None:
    """The first thing that is wrong about the case."""
    examiner = Examiner(settings.time_limit, settings.thorough, tally)
    findings = (_run(examiner, case, probe, settings) for probe in probes_for(case, settings))
    return next(filter(None, findings), None)


def repeat(
    case: Case, probe: Probe, settings: Settings, tally: Counter[tuple[str, str]] | None = None
) -> Finding | None:
    """What one probe finds wrong about the case."""
    return _run(
        Examiner(settings.time_limit, True, Counter() if tally is None else tally), case, probe, settings
    )


def _run(examiner: Examiner, case: Case, probe: Probe, settings: Settings) -> Finding | None:
    if probe.question == "verify":
        case = case.first_run
    try:
        if settings.against is not None:
            question_solver(examiner, case, probe, settings.against)
        elif case.is_unclear:
            expect_a_refusal(examiner, case, probe)
        else:
            TESTS[probe.test](examiner, case, probe)
    except Fault as fault:
        forged = fault.forged if isinstance(fault, ForgeryAccepted) else None
        message = fault.message + _what_else(case)
        return Finding(case, probe, fault.kind, message, forged, fault.variety, fault.last_words)
    except Exception as error:
        if isinstance(error, InputError) and settings.against is not None:
            raise
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, line {frame.lineno}"
        return Finding(
            case, probe, type(error).__name__, f"{probe} raises {error!r} at {place}.{_what_else(case)}"
        )
    return None


def _what_else(case: Case) -> str:
    """The options of a re-run, which a probe does not name."""
    options = [f"--failed {FAILED_FILE}"] * bool(case.failed) + [f"--keep {KEEP_FILE}"] * (
        case.keep is not None
    )
    return f" It was run with {' '.join(options)}." if options else ""


def shrunk(finding: Finding, settings: Settings) -> Finding:
    """The same kind of fault on a case from which nothing more can be taken."""
    probe = finding.probe
    if probe is None or finding.kind == TIME_OUT:  # each step would cost the whole time limit
        return finding

    def still_fails(case: Case) -> bool:
        nonlocal finding
        if not (probe.applies(case.game) and settings.allows(case.game)):
            return False
        again = repeat(case, probe, settings)
        if again is None or (again.kind, again.variety) != (finding.kind, finding.variety):
            return False
        finding = again
        return True

    shrink(finding.case, smaller_cases, still_fails)
    return finding
