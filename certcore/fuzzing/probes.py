"""The questions that the fuzzer asks about a case, and the comparison of an answer with brute force."""

from collections import Counter
from dataclasses import dataclass, field

from certcore import api
from certcore.explain.sentences import unconstrained_plan
from certcore.fuzzing.brute_force import BruteForce, merit
from certcore.fuzzing.cases import Case
from certcore.fuzzing.traits import PROOFS, proof_traits
from certcore.model.certificate import Certificate
from certcore.model.game import Game, NamedExchange
from certcore.support.errors import InputError, InternalError
from certcore.support.exact_numbers import decimal_text

CERTIFYING_ENGINES = ("search", "couples", "cycles")
TIME_OUT = "time-out"


class Fault(Exception):
    """Something is wrong. A case shrinks only while it shows the same `kind` of fault."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(kind, message)
        self.kind, self.message = kind, message


@dataclass(frozen=True)
class Probe:
    """One test of a case."""

    test: str  # answer, forgery, relations or against
    engine: str
    core: str
    objective: str | None  # None asks `verify` instead of `solve`

    def __str__(self) -> str:
        question = "verify" if self.objective is None else f"solve --objective {self.objective}"
        return f"{question} --core {self.core} --engine {self.engine}"


def applies(engine: str, game: Game, core: str, objective: str | None) -> bool:
    """Does the engine promise an answer to that question?"""
    unweighted = objective in (None, "transplants")
    if engine in ("search", "couples") and not game.two_way:
        return False
    if engine == "couples":
        return all(len(owned) <= 2 for owned in game.members) and (unweighted or core == "strong")
    return unweighted or engine != "sat"


@dataclass
class Examiner:
    """Puts questions to the engines, and counts what it meets."""

    time_limit: float
    thorough: bool = False  # spare no question and no forgery
    tally: Counter[tuple[str, str]] = field(default_factory=Counter)
    _last: tuple[tuple[object, ...], api.Result] | None = None

    def ask(self, probe: Probe, game: Game, matching: list[NamedExchange]) -> api.Result:
        """The engine's answer, with its certificate checked."""
        question = (probe.engine, probe.core, probe.objective, id(game), tuple(matching))
        if self._last is None or self._last[0] != question:  # the result keeps the game's id in use
            self._last = question, self._run(probe, game, matching)
        return self._last[1]

    def _run(self, probe: Probe, game: Game, matching: list[NamedExchange]) -> api.Result:
        core, engine, limit = probe.core, probe.engine, self.time_limit
        try:
            if probe.objective is None:
                result = api.verify(game, matching, core, engine=engine, time_limit=limit)
            else:
                result = api.solve(game, core, objective=probe.objective, engine=engine, time_limit=limit)
        except InternalError as error:
            raise Fault("internal error", f"{probe}: {error}") from error
        if result.answer == "unknown" or (result.objective and not result.objective.optimal):
            raise Fault(TIME_OUT, f"{probe} gives no answer within {limit:g} s.")
        if not result.certified and (engine in CERTIFYING_ENGINES or result.answer == "blocked"):
            raise Fault("no proof", f"{probe} answers {result.answer} without a proof.")
        if engine == "cycles":
            if result.answer == "found" and unconstrained_plan(result) is None:
                raise Fault(TIME_OUT, f"{probe} gives no price of stability within {limit:g} s.")
            self.tally.update((PROOFS, trait) for trait in proof_traits(result.proof))
        self.tally["Questions", engine] += 1
        self.tally["Checker", "certificates accepted"] += result.certified
        return result


def compare_with_brute_force(examiner: Examiner, case: Case, probe: Probe) -> None:
    """Raise Fault unless the engine's answer is true."""
    result = examiner.ask(probe, case.game, case.matching)
    if objection := why_false(result, case.brute):
        raise Fault("wrong answer", f"{probe} answers {result.answer}, but {objection}.")


def objective_of(claim: Certificate) -> str:
    """What a `solve` certificate optimises."""
    return claim.objective.name if claim.objective else "transplants"


def why_false(claim: Certificate, brute: BruteForce) -> str | None:
    """What brute force has against the claim, if anything. The proof's steps are not looked at."""
    game, core = claim.game, claim.core
    if claim.answer == "empty":
        return f"the {core} core is not empty" if brute.core(core) else None
    matching = game.number_matching(claim.matching or [])
    if claim.utilities != game.by_name(game.utilities(matching)):
        return "those are not the matching's utilities"
    objective = objective_of(claim)
    if claim.objective and claim.objective.value != (value := game.value_of(matching, objective)):
        return f"the matching's value is {decimal_text(value)}"
    stable = brute.in_core(matching, core)
    if claim.answer == "blocked":
        return f"the matching is in the {core} core" if stable else None
    if not stable:
        return f"the matching is not in the {core} core"
    if claim.answer == "found" and merit(game, matching, objective) != brute.best(core, objective):
        return f"the {core} core has a better matching for {objective}"
    return _why_not_unconstrained(claim, brute)


def _why_not_unconstrained(claim: Certificate, brute: BruteForce) -> str | None:
    """The price of stability is measured against this plan, so it is part of the claim."""
    game, objective = claim.game, objective_of(claim)
    free = unconstrained_plan(claim) if "unconstrained" in (claim.proof or {}) else None
    if free is None:
        return None
    try:
        plan = game.number_matching(game.name_matching(free))
    except (InputError, IndexError):
        return "the unconstrained plan is no plan of the game"
    if merit(game, plan, objective) != brute.best(None, objective):
        return f"the unconstrained plan is not the best of all for {objective}"
    return None
