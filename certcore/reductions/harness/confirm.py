"""Confirms a reduction on one instance: solve both sides, compare, and carry the witnesses across."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

from certcore import api
from certcore.checker.claims import check_certificate
from certcore.cross_check import Disagreement
from certcore.model.certificate import Blocking, Certificate
from certcore.reductions.catalogue import construct, instance_for, reduction_for
from certcore.reductions.harness.promised_shape import shape_findings
from certcore.reductions.harness.record import Confirmation, Finding
from certcore.reductions.reduction import QUESTIONS, Construction, Reduction
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InputError, InternalError, InvalidCertificate
from certcore.support.exact_numbers import Weight, decimal_text

_NO_ANSWER = "no answer in time"
_YES_OR_NO = {True: "yes", False: "no", None: _NO_ANSWER}
_QUESTION_TEXT = {
    "blocked": "is the matching outside the {} core?",
    "in-core": "is the matching in the {} core?",
    "found": "is the {} core non-empty?",
    "empty": "is the {} core empty?",
}


def check_reduction(
    kind: str | Reduction,
    instance: Any,
    *,
    gadget: str | None = None,
    time_limit: float | None = None,
    cross_check: bool = True,
    cross_check_time: float = 10.0,
) -> Confirmation:
    """Does the reduction's claim hold for this instance? `kind` is a built-in name or your own Reduction."""
    reduction = reduction_for(kind, gadget)
    instance = instance_for(kind, instance)
    opinion_time = cross_check_time if cross_check else None
    return confirm(
        reduction, instance, construct(reduction, instance), api.clock_for(time_limit), opinion_time
    )


def confirm(
    reduction: Reduction, instance: Any, built: Construction, clock: Clock, opinion_time: float | None
) -> Confirmation:
    """`check_reduction` on a clock that the caller can watch. With no `opinion_time`, no encodings."""
    api.clock_for(opinion_time, "cross-check time")
    record = Confirmation(instance, built, findings=list(shape_findings(built)))
    try:
        for finding in _compare(reduction, record, clock, opinion_time):
            record.findings.append(finding)
    except InternalError as error:  # recorded, so that a sweep shrinks and saves the instance
        record.findings.append(Finding("certcore's own engines", str(error), False))
    return record


def _compare(
    reduction: Reduction, record: Confirmation, clock: Clock, opinion_time: float | None
) -> Iterator[Finding]:
    built = record.construction
    yield _solve_source(reduction, record, clock)
    results = []
    for claim in reduction.claims:
        results.append(result := _ask(reduction, built, claim, clock))
        record.certificates[result.question] = result
        answer = _says_yes(built, claim, result)
        holds = None if answer is None or record.source_is_yes is None else answer == record.source_is_yes
        yield Finding(_question(reduction, built, claim), _told(result, answer), holds)
    if built.forward and record.witness is not None:
        yield _carry_forward(reduction, record, clock)
    if built.backward and _says_yes(built, reduction.claims[0], results[0]):
        yield _carry_back(reduction, record, results[0])
    if opinion_time is not None:  # last, so that they take no time from the answers that count
        for result in results:
            yield from _second_opinions(result, clock, opinion_time)


def _solve_source(reduction: Reduction, record: Confirmation, clock: Clock) -> Finding:
    check = "source problem, solved by itself"
    timed = _takes_clock(reduction.solve)
    try:
        witness = reduction.solve(record.instance, clock=clock) if timed else reduction.solve(record.instance)
    except OutOfTime:
        return Finding(check, _NO_ANSWER, None)
    if witness is None or type(witness).__name__ in ("bool", "bool_"):  # NumPy has a bool of its own
        record.source_is_yes = bool(witness)
        return Finding(check, _YES_OR_NO[record.source_is_yes], True)
    record.source_is_yes, record.witness = True, witness
    if reduction.accepts and not reduction.accepts(record.instance, witness):
        record.witness = None
        return Finding(check, f"yes, but {_brief(witness)} is no solution", False)
    return Finding(check, f"yes: {_brief(witness)}", True)


def _takes_clock(solve: Callable[..., Any]) -> bool:
    try:
        return "clock" in inspect.signature(solve).parameters
    except ValueError:  # a compiled function may show no signature
        return False


def _ask(reduction: Reduction, built: Construction, claim: str, clock: Clock) -> api.Result:
    if QUESTIONS[claim] == "verify":
        return api.run_verify(built.game, built.matching or [], reduction.core, "auto", clock)
    objective = "transplants" if built.budget is None else "min-weight"
    return api.run_solve(built.game, reduction.core, objective, "auto", clock)


def _says_yes(built: Construction, claim: str, result: api.Result) -> bool | None:
    if not result.certified:
        return None
    if claim == "found" and result.objective and built.budget is not None:
        return result.objective.value <= built.budget
    return result.answer == claim


def _question(reduction: Reduction, built: Construction, claim: str) -> str:
    if claim == "found" and built.budget is not None:
        return f"game: does a {reduction.core} core matching weigh at most {decimal_text(built.budget)}?"
    return "game: " + _QUESTION_TEXT[claim].format(reduction.core)


def _least_weight(result: api.Result) -> Weight | None:
    """With cycles or chains, a result has an objective even when no weight was asked about."""
    objective = result.objective
    return objective.value if objective and objective.name == "min-weight" else None


def _told(result: api.Result, answer: bool | None) -> str:
    if answer is None:
        return _NO_ANSWER
    weight = _least_weight(result)
    least = "" if weight is None else f", the least is {decimal_text(weight)}"
    return f"{_YES_OR_NO[answer]}{least}, certified"


def _carry_forward(reduction: Reduction, record: Confirmation, clock: Clock) -> Finding:
    built, check = record.construction, "witness, source to game"
    assert built.forward is not None
    try:
        carried = built.forward(record.witness)
    except Exception as error:
        return Finding(check, f"encoding raised {error!r}", False)
    try:
        if reduction.claims[0] == "blocked":
            record.certificates["witness"] = _checked_blocking(built, reduction.core, carried)
            return Finding(check, f"a coalition of {len(carried.coalition)} blocks, certified", True)
        result = api.run_verify(built.game, carried, reduction.core, "auto", clock)
    except (InputError, InvalidCertificate) as error:
        return Finding(check, str(error), False)
    record.certificates["witness"] = result
    if result.blocking:
        return Finding(check, f"the matching is blocked by {_brief(result.blocking.coalition)}", False)
    weight = built.game.weight_of(built.game.number_matching(result.matching or []))
    if built.budget is not None and weight > built.budget:
        return Finding(check, f"the matching weighs {decimal_text(weight)}", False)
    if not result.certified:
        return Finding(check, _NO_ANSWER, None)
    return Finding(check, "the matching is in the core, certified", True)


def _checked_blocking(built: Construction, core: str, carried: object) -> Certificate:
    if not isinstance(carried, Blocking):
        raise InputError("forward must return Blocking(coalition, matching).")
    game = built.game
    edges = game.number_matching(built.matching or [])
    utilities = game.by_name(game.utilities(edges))
    claim = Certificate(
        "verify", core, "blocked", game, game.name_matching(edges), utilities, carried, proof={}
    )
    check_certificate(claim)
    return claim


def _carry_back(reduction: Reduction, record: Confirmation, result: api.Result) -> Finding:
    built, check = record.construction, "witness, game to source"
    assert built.backward is not None and reduction.accepts is not None
    try:
        record.decoded = built.backward(result.blocking or result.matching)
        valid = bool(reduction.accepts(record.instance, record.decoded))
    except Exception as error:  # a wrong reduction meets witnesses that its decoder was not written for
        return Finding(check, f"decoding raised {error!r}", False)
    return Finding(check, f"{_brief(record.decoded)} is {'a' if valid else 'no'} solution", valid)


def _second_opinions(result: api.Result, clock: Clock, seconds: float) -> Iterator[Finding]:
    if not result.certified:
        return
    remaining = clock.remaining()
    try:
        budget = seconds if remaining is None else min(seconds, remaining / 2)
        opinions = api.cross_checked(result, budget).cross_check or {}
    except Disagreement as error:
        opinions = error.opinions
    for name, opinion in opinions.items():
        agrees = None if opinion == "unknown" else opinion == "agrees"
        text = _NO_ANSWER if agrees is None else opinion
        yield Finding(f"{name.upper()} encoding, on {_subject(name, result)}", text, agrees, required=False)


def _subject(encoding: str, result: api.Result) -> str:
    if _least_weight(result) is not None:
        return "the least weight" if encoding == "smt" else "membership, not weight"
    return "the matching" if result.question == "verify" else "the core"


def _brief(witness: object) -> str:
    text = repr(witness)
    return text if len(text) <= 40 else text[:37] + "..."
