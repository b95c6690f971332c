"""Someone else's solver: `CMD GAME MATCHING --core CORE` exits with 0 for in the core and 1 for blocked."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from subprocess import DEVNULL
from typing import BinaryIO

from certcore.fuzzing.cases import Case
from certcore.fuzzing.probes import TIME_OUT, Examiner, Fault, Probe
from certcore.support.errors import InputError, quote
from certcore.support.file_writing import write_whole
from certcore.support.workers import always_undone

SOLVER_WRONG, SOLVER_FAILED = "solver wrong", "solver failed"

_ANSWERS = {0: "in-core", 1: "blocked"}
_TAIL_BYTES = 300


def command_words(command: str) -> list[str]:
    """The program and its arguments. Quotes group words; nothing else of a shell applies."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--against {quote(command)}: {error}. Mend the quoting.") from None
    if not words or shutil.which(words[0]) is None:
        raise InputError(
            f"--against {quote(command)}: there is no such program, or it is not executable. "
            "Give its path, as in './solver' or 'python solver.py'."
        )
    return words


def write_case(case: Case, folder: Path) -> list[str]:
    """Write game.json and matching.json, and return their paths."""
    game, matching = folder / "game.json", folder / "matching.json"
    case.game.save(game)
    write_whole(matching, json.dumps(case.matching) + "\n")
    return [str(game), str(matching)]


def question_solver(examiner: Examiner, case: Case, probe: Probe, command: str) -> None:
    """Raise Fault unless the solver agrees with brute force or, on a large case, with a certified answer."""
    if case.is_small:
        truth = "in-core" if case.brute.in_core(case.plan, probe.core) else "blocked"
    else:
        truth = examiner.ask(probe, case.game, case.matching).answer
    status, last_words = _call(command_words(command), case, probe.core, examiner.time_limit)
    examiner.tally["Questions", "the solver under test"] += 1
    who = f"With --core {probe.core}, the solver"
    remark = f" It last wrote {last_words!r}." if last_words else ""
    if status is None:
        raise Fault(TIME_OUT, f"{who} gives no answer within {examiner.time_limit:g} s.{remark}")
    if status not in _ANSWERS:
        raise Fault(SOLVER_FAILED, f"{who} exits with status {status}, not 0 or 1.{remark}")
    if _ANSWERS[status] != truth:
        raise Fault(SOLVER_WRONG, f"{who} answers {_ANSWERS[status]}; the truth is {truth}.{remark}")


def _call(words: list[str], case: Case, core: str, seconds: float) -> tuple[int | None, str]:
    """The exit status, or None at the time limit, and the last line of standard error."""

    def start(stack: ExitStack) -> tuple["subprocess.Popen[bytes]", BinaryIO]:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="certcore-")))
        errors = stack.enter_context((folder / "errors.txt").open("w+b"))
        arguments = [*words, *write_case(case, folder), "--core", core]
        try:
            solver = subprocess.Popen(
                arguments, stdin=DEVNULL, stdout=DEVNULL, stderr=errors, start_new_session=True
            )
        except OSError as error:
            raise InputError(
                f"--against: {quote(words[0])} cannot be started ({error.strerror}). "
                "If it is a script, put its interpreter first."
            ) from None
        stack.callback(_stop, solver)
        return solver, errors

    with always_undone(start) as (solver, errors):
        status = None
        with suppress(subprocess.TimeoutExpired):
            status = solver.wait(min(seconds, 1e9))
        errors.seek(max(0, errors.seek(0, os.SEEK_END) - _TAIL_BYTES))
        return status, errors.read(_TAIL_BYTES).decode(errors="replace").strip().rpartition("\n")[2]


def _stop(solver: "subprocess.Popen[bytes]") -> None:
    """End the solver and whatever it started."""
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(solver.pid, signal.SIGKILL)
    solver.kill()
    solver.wait()
