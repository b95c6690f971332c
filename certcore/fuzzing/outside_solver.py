"""Judging someone else's solver: how it ends, its answer, and the plan or coalition that it prints."""

import re
import signal
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from certcore.fuzzing.brute_force import Relaxed
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.cases.smaller_cases import among
from certcore.fuzzing.crash_traces import Trace, last_trace
from certcore.fuzzing.judging import shown, why_no_plan, why_not_blocking
from certcore.fuzzing.probes import TIME_OUT, Examiner, Fault, Probe
from certcore.fuzzing.solver_call import Reply, call_solver
from certcore.generators.game_edits import with_limits
from certcore.model.game import Exchange, Game, NamedExchange
from certcore.model.stability import Stability
from certcore.support.plurals import counted

SOLVER_FAULTS = SOLVER_WRONG, SOLVER_FAILED, SOLVER_CRASHED = (
    "solver wrong",
    "solver failed",
    "solver crashed",
)
ANSWERS = {"verify": ("in-core", "blocked"), "solve": ("found", "empty")}  # by exit status
# The summary's headings.
CONFIRMED, _JUDGES, _COALITIONS = "Right answers", "Judged by", "Blocking coalitions"
SKIP_STATUS = 77  # as in Automake and Meson
SKIPPED = "Skipped"

_WINDOWS_FAULTS = range(0xC0000000, 0xD0000000)  # exit statuses; 0xC0000005 is a bad access to memory
_SHOWN_LINES, _SHOWN_WIDTH = 12, 200
_PARTICULARS = re.compile(r"\[.*(?:\]|\.\.\.)|'[^']*'|\d+")  # lists, names and numbers


class _Truth(NamedTuple):
    answer: str
    evidence: str = ""  # a sentence
    most: int = 0  # the transplants of the best plan in the core, for `found`


def calls_with(core: str) -> str:
    """The summary's name for them, under `SKIPPED`."""
    return f"calls with --core {core}"


def question_solver(examiner: Examiner, case: Case, probe: Probe, command: str) -> None:
    """Raise Fault unless the solver ends properly, and all that it claims is true."""
    reply = call_solver(command, case, probe, examiner.time_limit)
    examiner.tally["Questions", "the solver under test"] += 1
    if reply.status == SKIP_STATUS:
        examiner.tally[SKIPPED, calls_with(probe.core)] += 1
        return
    trace = (last_trace(reply.errors) or last_trace(reply.output)) if reply.status else None
    if trace and reply.status == 1 and _is_routine(trace, command, case, probe, examiner.time_limit):
        trace = None
    try:
        answer = _answer(reply, trace, probe, examiner.time_limit)
        _judge(examiner, case, probe, answer, reply, trace)
    except Fault as fault:
        message = f"With {' '.join(probe.options)}, {fault.message}"
        raise Fault(fault.kind, message, fault.variety, _last_words(reply, trace, fault)) from None
    examiner.tally[CONFIRMED, answer] += 1
    examiner.tally[_JUDGES, "brute force" if case.is_small else "a certified answer"] += 1
    if trace:
        examiner.tally["Taken as handled", f"{trace.name} with other lines after it"] += 1


def _is_routine(trace: Trace, command: str, case: Case, probe: Probe, seconds: float) -> bool:
    """Does the solver write it on a trivial game too, and succeed? It may log an import that it can spare."""
    trivial = with_limits(Game({"P1": ["v1"]}), case.game.max_cycle, case.game.max_chain)
    reply = call_solver(command, Case(trivial, [], case.seed), probe, seconds)
    return reply.status == 0 and any(trace.text.strip() in text for text in (reply.errors, reply.output))


def _answer(reply: Reply, trace: Trace | None, probe: Probe, seconds: float) -> str:
    """What the exit status says. Raises Fault if the call ended in no answer."""
    status = reply.status
    if status is None:
        raise Fault(TIME_OUT, f"the solver gives no answer within {seconds:g} s.")
    if status in (0, 1) and not (trace and trace.is_last):
        return ANSWERS[probe.question][status]
    if status < 0:
        ending = f"is killed by {_signal_name(-status)}"
    elif status in _WINDOWS_FAULTS:
        ending = f"is ended by Windows, with the code 0x{status:X}"
    elif status - 128 in list(signal.Signals):
        ending = f"exits with status {status}, as a shell does for {_signal_name(status - 128)}"
    elif trace and trace.is_last:
        ending = f"exits with status {status}"
    else:
        message = f"the solver exits with status {status}, not 0, 1 or {SKIP_STATUS}."
        raise Fault(SOLVER_FAILED, message, f"{status} {trace and trace.origin}")
    after = f", after {trace.name}" if trace else ""
    raise Fault(
        SOLVER_CRASHED, f"the solver crashes: it {ending}{after}.", f"{status} {trace and trace.origin}"
    )


def _signal_name(number: int) -> str:
    return signal.Signals(number).name if number in list(signal.Signals) else f"signal {number}"


def _judge(
    examiner: Examiner, case: Case, probe: Probe, answer: str, reply: Reply, trace: Trace | None
) -> None:
    if answer == "found":
        _judge_plan(examiner, case, probe, reply)
        return
    truth = _truth(examiner, case, probe, case.plan)
    if truth.answer != answer:
        wrong = f"answers {answer}; the truth is {truth.answer}.{truth.evidence}"
        if trace:  # the lines after it may be the rest of its message
            message = (
                f"the solver seems to crash: it exits with status 1, after {trace.name}. If not, it {wrong}"
            )
            raise Fault(SOLVER_CRASHED, message, trace.origin)
        may_have_failed = reply.status == 1 and reply.errors.strip() and not reply.blocking()
        doubt = " Its status 1 may also mean an error of its own." if may_have_failed else ""
        raise Fault(SOLVER_WRONG, f"the solver {wrong}{doubt}", answer)
    if probe.question == "verify":
        _judge_coalition(examiner, case, probe, answer, reply)


def _judge_plan(examiner: Examiner, case: Case, probe: Probe, reply: Reply) -> None:
    """Any plan in the core will do, unless the probe asks for the best."""
    printed = reply.plan()
    if printed is None:
        raise Fault(
            SOLVER_FAILED,
            "the solver exits with 0, but prints no plan. On standard output and on lines of its own, it "
            'must print JSON such as [["a", "b"]] or {"matching": [["a", "b"]]}.',
            "no plan",
        )
    prints = f"the solver prints {shown(printed)}, which is"
    if reason := why_no_plan(case.game, printed):
        raise Fault(SOLVER_WRONG, f"{prints} no plan of the game: {reason}.", _PARTICULARS.sub("", reason))
    plan, core = case.game.number_matching(printed), Stability(*_core_of(probe)).name
    truth = _truth(examiner, case, replace(probe, objective=None), plan)
    if truth.answer == "blocked":
        raise Fault(SOLVER_WRONG, f"{prints} not in {core}.{truth.evidence}", "blocked plan")
    if probe.best and (own := case.game.transplants(plan)) < (best := _truth(examiner, case, probe, [])).most:
        message = f"{prints} in {core}, but has {counted(own, 'transplant')} and not {best.most}."
        raise Fault(SOLVER_WRONG, message + best.evidence, "not the best")


def _core_of(probe: Probe) -> Relaxed:
    return Relaxed(probe.core, int(probe.slack or 0))


def _judge_coalition(examiner: Examiner, case: Case, probe: Probe, answer: str, reply: Reply) -> None:
    blocking = reply.blocking()
    if blocking is None or (answer == "in-core" and not blocking["coalition"]):
        examiner.tally[_COALITIONS, "none printed"] += answer == "blocked"
        return
    coalition, offer = blocking["coalition"], blocking.get("matching")
    now = case.game.by_name(case.game.utilities(case.plan))
    members = [name if isinstance(name, str) else shown(name) for name in coalition]
    reason = why_not_blocking(case.game, now, members, offer, core := _core_of(probe))
    checked = "with their plans" if offer is not None else "without a plan"
    if reason is None and offer is None:
        own = among(case, members)
        if answer == "blocked" and not own.is_small:
            examiner.tally[_COALITIONS, "not checked: no plan, and too large for brute force"] += 1
            return
        if answer == "in-core" or not own.brute.can_block([now[name] for name in own.game.names], core):
            reason = "that coalition does not block with any plan of its own"
    if reason:
        claim = shown(coalition) + ("" if offer is None else f" with the plan {shown(offer)}")
        message = f"the solver rightly answers {answer}, and prints the coalition {claim}. But {reason}."
        raise Fault(SOLVER_WRONG, message, f"{answer} {_PARTICULARS.sub('', reason)}")
    examiner.tally[_COALITIONS, f"checked, {checked}"] += 1


def _truth(examiner: Examiner, case: Case, probe: Probe, plan: list[Exchange]) -> _Truth:
    """The answer of brute force or, on a large case, a certified one."""
    game = case.game
    if not case.is_small:
        try:  # by an examiner of its own, since the summary is about the solver
            result = Examiner(examiner.time_limit).ask(probe, Case(game, game.name_matching(plan), case.seed))
        except Fault as fault:
            raise Fault(
                fault.kind, f"certcore cannot judge the solver, since its own {fault.message}"
            ) from None
        if result.blocking:
            return _blocked(result.blocking.coalition, result.blocking.matching)
        return (
            _found(game, game.number_matching(result.matching or []))
            if result.answer == "found"
            else _Truth(result.answer)
        )
    if probe.question == "solve":
        core = case.brute.core(_core_of(probe))
        return _found(game, max(core, key=game.transplants)) if core else _Truth("empty")
    if offer := case.brute.blocking_plan(plan, _core_of(probe)):
        members = sorted({game.names[game.owner[v]] for exchange in offer for v in exchange})
        return _blocked(members, game.name_matching(offer))
    return _Truth("in-core")


def _blocked(coalition: Sequence[str], offer: Sequence[NamedExchange]) -> _Truth:
    return _Truth("blocked", f" The coalition {shown(coalition)} blocks with {shown(offer)}.")


def _found(game: Game, best: list[Exchange]) -> _Truth:
    return _Truth(
        "found", f" The core holds the plan {shown(game.name_matching(best))}.", game.transplants(best)
    )


def _last_words(reply: Reply, trace: Trace | None, fault: Fault) -> list[str]:
    """The end of standard error, and of standard output where that shows the fault."""
    streams = {"error": reply.errors}
    if fault.variety == "no plan" or (trace and trace.text.strip() not in reply.errors):
        streams["output"] = reply.output
    words = []
    for name, text in streams.items():
        lines = text.strip("\n").split("\n") if text.strip() else []
        end = lines[-_SHOWN_LINES:]
        if trace and trace.text.strip() in text:  # most languages name the error first
            before = text[: text.rindex(trace.text.strip())].lstrip("\n").count("\n")
            start = lines[before : max(0, len(lines) - _SHOWN_LINES)]
            end = [*start[:4], *["..."] * (len(start) > 4), *end]
        words += [f"Its standard {name} ends:"] if lines else []
        words += [
            f"  {line.expandtabs(4)[:_SHOWN_WIDTH]}{'...' * (len(line) > _SHOWN_WIDTH)}" for line in end
        ]
    return words
