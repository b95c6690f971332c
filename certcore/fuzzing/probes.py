"""The questions that the fuzzer asks about a case, and the comparison of an answer with brute force."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from certcore import api
from certcore.explain.result import Result
from certcore.fuzzing.brute_force import donors_in
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.judging import merit_of, ranking_in, why_false
from certcore.fuzzing.traits import PROOFS, REFUSED, SETTING_TRAITS, SETTINGS, proof_traits
from certcore.generators.random_people import has_data_for
from certcore.model.certificate import Certificate
from certcore.model.game import Game, NamedExchange
from certcore.model.ranking.criteria import NEAR, ranking_of
from certcore.model.stability import LEAST, PAPER_CORES
from certcore.support.errors import InputError, InternalError

CERTIFYING_ENGINES = ("search", "couples", "cycles", "auto")
TIME_OUT = "time-out"
PLAIN_OBJECTIVES = ("transplants", "min-weight", "max-weight", "transplants-then-weight")


class Fault(Exception):
    """Something is wrong. A case shrinks only while it shows the same `kind` and `variety` of fault."""

    def __init__(self, kind: str, message: str, variety: str = "", last_words: Sequence[str] = ()) -> None:
        super().__init__(kind, message)
        self.kind, self.message, self.variety, self.last_words = kind, message, variety, tuple(last_words)


@dataclass(frozen=True)
class Probe:
    """One test of a case."""

    test: str  # answer, forgery, relations or against
    engine: str
    core: str
    objective: str | None  # None asks `verify` instead of `solve`; NEAR stays near the case's matching
    slack: int | str | None = None
    max_coalition: int | None = None
    ranked_by: str | None = None  # the objective that goes with `verify` or with NEAR
    best: bool = False  # another solver's plan must have the most transplants in the core

    def __str__(self) -> str:
        questions = {None: "verify", NEAR: "solve --near matching.json"}
        question = questions.get(self.objective, f"solve --objective {self.objective}")
        settings = {"objective": self.ranked_by, "slack": self.slack, "max-coalition": self.max_coalition}
        options = "".join(f" --{key} {value}" for key, value in settings.items() if value is not None)
        return f"{question} --core {self.core}{options} --engine {self.engine}"

    @property
    def question(self) -> str:
        return "verify" if self.objective is None else "solve"

    @property
    def ranking(self) -> str | None:
        """What is passed as `objective`."""
        if self.objective == NEAR:
            return self.ranked_by or "transplants"
        return self.objective or self.ranked_by

    @property
    def has_matching(self) -> bool:
        """Does the case's matching go with it? Another solver that is asked for a plan gets only the game."""
        return self.test != "against" or self.question == "verify"

    @property
    def options(self) -> list[str]:
        """What another solver is told."""
        return ["--core", self.core, *(() if self.slack is None else ("--slack", str(self.slack)))]

    @property
    def as_in_paper(self) -> bool:
        """Is it about the weak or the strong core itself?"""
        return self.core in PAPER_CORES and not self.slack and self.max_coalition is None

    def applies(self, game: Game) -> bool:
        """Does the engine promise an answer? `auto` is asked only what `couples` refuses."""
        unweighted = self.objective in (None, "transplants")
        if self.ranking is not None and not has_data_for(game, ranking_of(self.ranking)):
            return False
        if self.engine in ("search", "couples", "auto") and not game.two_way:
            return False
        if self.engine in ("couples", "auto") and any(len(owned) > 2 for owned in game.members):
            return False
        if self.engine == "couples":
            return self.as_in_paper and (unweighted or self.core == "strong")
        if self.engine == "auto":
            return not self.as_in_paper
        return unweighted or self.engine != "sat"


@dataclass
class Examiner:
    """Puts questions to the engines, and counts what it meets."""

    time_limit: float
    thorough: bool = False  # spare no question and no forgery
    tally: Counter[tuple[str, str]] = field(default_factory=Counter)
    _last: tuple[Probe, Case, Result] | None = None

    def ask(self, probe: Probe, case: Case) -> Result:
        """The engine's answer, with its certificate checked."""
        question = replace(probe, test="")
        if self._last is None or self._last[0] != question or self._last[1] is not case:
            self._last = question, case, self._run(probe, case)
        return self._last[2]

    def _run(self, probe: Probe, case: Case) -> Result:
        game, matching = case.asked_game, case.matching
        core, engine, limit = probe.core, probe.engine, self.time_limit
        asked: dict[str, Any] = {"engine": engine, "time_limit": limit}
        asked |= {"objective": probe.ranking, "slack": probe.slack, "max_coalition": probe.max_coalition}
        try:
            if probe.objective is None:
                result = api.verify(game, matching, core, **asked)
            else:
                near = matching if probe.objective == NEAR else None
                result = api.solve(game, core, near=near, keep=case.keep, **asked)
        except InternalError as error:
            raise Fault("internal error", f"{probe}: {error}") from error
        if result.cut_short:
            raise Fault(TIME_OUT, f"{probe} gives no answer within {limit:g} s.")
        if not _is_about(result, probe, case):
            raise Fault("another question", f"{probe} gives an answer with other settings.")
        has_witness = result.answer == "blocked" and probe.slack != LEAST  # which is all the proof it needs
        if not result.certified and (engine in CERTIFYING_ENGINES or has_witness):
            raise Fault("no proof", f"{probe} answers {result.answer} without a proof.")
        if engine in CERTIFYING_ENGINES and any(
            level.unconstrained is None for level in result.ranking or ()
        ):
            raise Fault(TIME_OUT, f"{probe} gives no price of stability within {limit:g} s.")
        if engine == "cycles":
            self.tally.update((PROOFS, trait) for trait in proof_traits(result.proof))
        self.tally["Questions", engine] += 1
        self.tally.update((SETTINGS, name) for name, holds in SETTING_TRAITS.items() if holds(result))
        self.tally["Checker", "certificates accepted"] += result.certified
        return result


def compare_with_brute_force(examiner: Examiner, case: Case, probe: Probe) -> None:
    """Raise Fault unless the engine's answer is true."""
    result = replace(examiner.ask(probe, case), game=case.game_left)
    if objection := why_false(result, case.brute):
        raise Fault("wrong answer", f"{probe} answers {result.answer}, but {objection}.")
    if result.ranking and (given := case.matching if probe.objective is None else case.brute.kept):
        game = result.game
        best = ranking_in(result).merit(game.number_matching(result.matching or []), donors_in(game, given))
        if merit_of(result) != best:
            raise Fault("wrong answer", f"{probe} does not choose the best donors where the plan names none.")


def expect_a_refusal(examiner: Examiner, case: Case, probe: Probe) -> None:
    """For a case that is unclear."""
    try:
        examiner.ask(probe, case)
    except InputError:
        examiner.tally[SETTINGS, REFUSED] += 1
    else:
        raise Fault("no refusal", f"{probe} keeps an exchange whose unnamed donor may have failed.")


def _is_about(result: Certificate, probe: Probe, case: Case) -> bool:
    """Does it state the settings that were asked for? A true answer to another question is no use."""
    game, matching = case.game, case.matching
    near = matching if probe.objective == NEAR else None

    def named(plan: list[NamedExchange] | None) -> object:
        return None if plan is None else (game.number_matching(plan), _choices(game, plan))

    if (
        probe.objective is None
        and not _choices(game, matching).items() <= _choices(game, result.matching).items()
    ):
        return False
    given = {vertex for exchange in [*(near or ()), *(case.keep or ())] for vertex in exchange}
    withdrawn = {each.id for each in result.withdrawn or ()}
    if named(result.keep) != named(case.keep) or withdrawn != given.difference(case.game_left.vertices):
        return False
    ranking = probe.ranking if result.answer != "empty" else None
    criteria = () if ranking is None else ranking_of(ranking, near is not None)
    slack = result.slack if result.slack_lower_bound is None else LEAST
    stated = result.core, slack, result.max_coalition, result.criteria, named(result.near)
    return stated == (probe.core, probe.slack, probe.max_coalition, criteria, named(near))


def _choices(game: Game, plan: list[NamedExchange] | None) -> dict[int, str]:
    """The donors that a plan names where there are several."""
    return {v: name for v, name in donors_in(game, plan or ()).items() if game.donors_of(v)[1:]}
