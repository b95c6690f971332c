"""Confirms a reduction on one instance: solve both sides, compare, and carry the witnesses across."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

from certcore import api
from certcore.explain.result import Result
from certcore.model.game import NamedExchange
from certcore.reductions.catalogue import construct, instance_for, reduction_for
from certcore.reductions.harness.promised_shape import shape_findings
from certcore.reductions.harness.record import NO_ANSWER, Confirmation, Finding, brief
from certcore.reductions.harness.witnesses import ShortClock, carry_back, carry_forward
from certcore.reductions.reduction import QUESTIONS, Construction, Reduction
from certcore.second_opinion.cross_check import Disagreement
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InternalError
from certcore.support.exact_numbers import Weight, decimal_text

OF_THE_GAME = "game: "  # starts the name of each check of the game's answer
_YES_OR_NO = {True: "yes", False: "no", None: NO_ANSWER}
_QUESTION_TEXT = {
    "blocked": "is the matching outside {}?",
    "in-core": "is the matching in {}?",
    "found": "is {} non-empty?",
    "empty": "is {} empty?",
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
    forward, proposal = None, None
    if built.forward and record.witness is not None:  # first, so that only a true witness is proposed
        forward, proposal = carry_forward(reduction, record, clock)
    results: list[Result] = []
    for claim in reduction.claims:
        results.append(result := _ask(reduction, built, claim, clock, None if results else proposal))
        record.certificates[result.question] = result
        answer = _says_yes(built, claim, result)
        holds = None if answer is None or record.source_is_yes is None else answer == record.source_is_yes
        yield Finding(_question(reduction, built, claim), _told(result, answer), holds)
    if forward is not None:
        yield forward
    if built.backward and _says_yes(built, reduction.claims[0], results[0]):
        back = carry_back(reduction, record, results[0])
        if back.holds and proposal is not None:
            back = _objection_to_decoder(reduction, record, clock) or back
        yield back
    if opinion_time is not None:  # last, so that they take no time from the answers that count
        for result in results:
            yield from _second_opinions(result, clock, opinion_time)


def _objection_to_decoder(reduction: Reduction, record: Confirmation, clock: Clock) -> Finding | None:
    """A decoder may suit only what `forward` makes, so it also gets what a short search finds unaided."""
    built, claim, decoded = record.construction, reduction.claims[0], record.decoded
    result = _ask(reduction, built, claim, ShortClock(clock, built.game), None)
    if _says_yes(built, claim, result) and not (back := carry_back(reduction, record, result)).holds:
        record.certificates[result.question] = result
        return back
    record.decoded = decoded
    return None


def _solve_source(reduction: Reduction, record: Confirmation, clock: Clock) -> Finding:
    check = "source problem, solved by itself"
    timed = _takes_clock(reduction.solve)
    try:
        witness = reduction.solve(record.instance, clock=clock) if timed else reduction.solve(record.instance)
    except OutOfTime:
        return Finding(check, NO_ANSWER, None)
    if witness is None or type(witness).__name__ in ("bool", "bool_"):  # NumPy has a bool of its own
        record.source_is_yes = bool(witness)
        return Finding(check, _YES_OR_NO[record.source_is_yes], True)
    record.source_is_yes, record.witness = True, witness
    if reduction.accepts and not reduction.accepts(record.instance, witness):
        record.witness = None
        return Finding(check, f"yes, but {brief(witness)} is no solution", False)
    return Finding(check, f"yes: {brief(witness)}", True)


def _takes_clock(solve: Callable[..., Any]) -> bool:
    try:
        return "clock" in inspect.signature(solve).parameters
    except ValueError:  # a compiled function may show no signature
        return False


def _ask(
    reduction: Reduction, built: Construction, claim: str, clock: Clock, proposal: list[NamedExchange] | None
) -> Result:
    asked = {**reduction.settings, "proposal": proposal}
    if QUESTIONS[claim] == "verify":
        return api.run_verify(built.game, built.matching or [], reduction.core, "auto", clock, **asked)
    objective = "transplants" if built.budget is None else "min-weight"
    return api.run_solve(built.game, reduction.core, objective, "auto", clock, **asked)


def _says_yes(built: Construction, claim: str, result: Result) -> bool | None:
    if claim == "found" and result.objective and built.budget is not None:
        # The checker confirms that a plan is in the core, and its weight, even if it is not proved the least.
        within = result.objective.value <= built.budget
        return within if within or result.certified else None
    return result.answer == claim if result.certified else None


def _question(reduction: Reduction, built: Construction, claim: str) -> str:
    core = reduction.stability.name
    if claim == "found" and built.budget is not None:
        return f"{OF_THE_GAME}does a matching in {core} weigh at most {decimal_text(built.budget)}?"
    return OF_THE_GAME + _QUESTION_TEXT[claim].format(core)


def _least_weight(result: Result) -> Weight | None:
    """With cycles or chains, a result has an objective even when no weight was asked about."""
    objective = result.objective
    return objective.value if objective and objective.name == "min-weight" else None


def _told(result: Result, answer: bool | None) -> str:
    if answer is None:
        return NO_ANSWER
    weight = _least_weight(result)
    if weight is not None and not result.certified:
        return f"yes, one weighs {decimal_text(weight)}, certified; the least is left open"
    least = "" if weight is None else f", the least is {decimal_text(weight)}"
    return f"{_YES_OR_NO[answer]}{least}, certified"


def _second_opinions(result: Result, clock: Clock, seconds: float) -> Iterator[Finding]:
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
        text = NO_ANSWER if agrees is None else opinion
        yield Finding(f"{name.upper()} encoding, on {_subject(name, result)}", text, agrees, required=False)


def _subject(encoding: str, result: Result) -> str:
    if _least_weight(result) is not None:
        return "the least weight" if encoding == "smt" else "membership, not weight"
    return "the matching" if result.question == "verify" else result.stability.short_name
