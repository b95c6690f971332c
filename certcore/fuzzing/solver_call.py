"""One call of someone else's solver: the files that it is given, its process, and what it prints."""

import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.probes import Probe
from certcore.model.game import NamedExchange
from certcore.model.people import donors_named_in
from certcore.support.clock import Clock
from certcore.support.errors import InputError, quote
from certcore.support.file_writing import write_whole
from certcore.support.system.command_lines import split_command
from certcore.support.system.ctrl_c import GLANCE_SECONDS
from certcore.support.system.host import on_windows
from certcore.support.system.workers import always_undone

_KEPT_BYTES = 1 << 22  # of each stream
_COLOURS = re.compile(r"\x1b\[[\d;]*m")
_JSON_START = re.compile(r'^[ \t\ufeff]*(?=\{\s*"|\[\s*[][])', re.MULTILINE)
_LINE_END = re.compile(r"[ \t]*$", re.MULTILINE)
_LOG_KEYS = {"level", "levelname", "severity", "msg", "event"}


@dataclass(frozen=True)
class Reply:
    """How a call ended, and the end of what it wrote."""

    status: int | None  # None at the time limit; below 0 for a signal
    output: str
    errors: str

    def plan(self) -> list[Any] | None:
        """The last list of exchanges that it printed, alone or under "matching". Logs are a last resort."""
        documents = sorted(self._documents(), key=_is_log_record, reverse=True)
        lists = (each.get("matching") if isinstance(each, dict) else each for each in reversed(documents))
        return next((each for each in lists if isinstance(each, list)), None)

    def blocking(self) -> dict[str, Any] | None:
        """The last object that it printed with a list under "coalition", alone or under "blocking"."""
        for document in reversed(list(self._documents())):
            if isinstance(document, dict) and not _is_log_record(document):
                inner = document.get("blocking")
                for found in inner, document:
                    if isinstance(found, dict) and isinstance(found.get("coalition"), list):
                        return found
        return None

    def _documents(self) -> Iterator[Any]:
        """The JSON that stands on lines of its own. Within a line it is part of a log."""
        place = 0
        while start := _JSON_START.search(self.output, place):
            document, length = _json_at(self.output, start.end())
            place = start.end() + length
            if document is not None and _LINE_END.match(self.output, place):
                yield document


def _is_log_record(document: object) -> bool:
    return isinstance(document, dict) and not _LOG_KEYS.isdisjoint(document)


def _json_at(text: str, start: int, most: int = 1 << 10) -> tuple[Any, int]:
    """The JSON that starts there, or None if it is broken, and how much text it takes up."""
    # An error costs time for all the text that the parser was given, and a log may hold many.
    end = text.find("\n", start + most)
    piece = text[start:] if end < 0 else text[start:end]
    try:
        return json.JSONDecoder().raw_decode(piece)
    except json.JSONDecodeError as error:
        if error.pos == len(piece) and end >= 0:
            return _json_at(text, start, 4 * len(piece))
        # What lies inside it is no answer, but the line on which it breaks may open one.
        return None, max(1, piece.rfind("\n", 0, error.pos))
    except (ValueError, RecursionError):
        return None, len(piece)


def command_words(command: str) -> list[str]:
    """The program and its arguments. Quotes group words; nothing else of a shell applies."""
    try:
        words = split_command(command)
    except ValueError as error:
        raise InputError(f"--against {quote(command)}: {error}. Mend the quoting.") from None
    if not words or (program := shutil.which(words[0])) is None:
        raise InputError(
            f"--against {quote(command)}: there is no such program, or it is not executable. "
            "Give its path, as in './solver' or 'python solver.py', and quote a path that has a space."
        )
    return [program, *words[1:]]  # Windows would not find a .bat file by its bare name


def write_case(case: Case, probe: Probe | None, folder: Path) -> None:
    """Write game.json and, unless the probe asks a solver for a plan, matching.json."""
    case.game.save(folder / "game.json")
    if probe is None or probe.has_matching:
        write_plan(case.matching, folder / "matching.json")


def write_plan(plan: list[NamedExchange], path: Path) -> None:
    donors = list(map(donors_named_in, plan))
    document = {"matching": plan, "donors": donors} if any(map(any, donors)) else plan
    write_whole(path, json.dumps(document) + "\n")


def arguments_for(probe: Probe, folder: Path) -> list[str]:
    """What follows the solver's command, for a case in that folder."""
    files = ["game.json", "matching.json"] if probe.has_matching else ["game.json"]
    return [*(str(folder / name) for name in files), *probe.options]


def call_solver(command: str, case: Case, probe: Probe, seconds: float) -> Reply:
    """Put the probe's question about the case to the solver."""
    words = command_words(command)

    def start(stack: ExitStack) -> tuple["subprocess.Popen[bytes]", list[_Tail]]:
        scratch = tempfile.TemporaryDirectory(prefix="certcore-", ignore_cleanup_errors=True)
        folder = Path(stack.enter_context(scratch))
        write_case(case, probe, folder)
        arguments = words + arguments_for(probe, folder)
        tails = output, errors = [stack.enter_context(closing(_Tail())) for _ in range(2)]
        try:
            solver = subprocess.Popen(
                arguments, stdin=DEVNULL, stdout=output.inlet, stderr=errors.inlet, start_new_session=True
            )
        except OSError as error:
            raise InputError(
                f"--against: {quote(words[0])} cannot be started ({error.strerror}). "
                "If it is a script, put its interpreter first."
            ) from None
        stack.callback(_stop, solver)
        return solver, tails

    status = None
    with always_undone(start) as (solver, tails):
        clock = Clock(seconds)
        while status is None and (left := clock.remaining()):
            with suppress(subprocess.TimeoutExpired):
                status = solver.wait(min(left, GLANCE_SECONDS))
    return Reply(status, *(tail.text() for tail in tails))


class _Tail(threading.Thread):
    """A pipe of which only the end is kept, so that a solver may write any amount."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self._outlet, self.inlet = os.pipe()
        # A process that has left the solver's group may hold the pipe open, so we mark the end ourselves.
        self._end_mark, self._kept = os.urandom(16), bytearray()
        self.start()

    def run(self) -> None:
        while True:
            del self._kept[:-_KEPT_BYTES]
            searched = max(0, len(self._kept) - len(self._end_mark))
            self._kept += os.read(self._outlet, 1 << 16)
            if (end := self._kept.find(self._end_mark, searched)) >= 0:
                del self._kept[end:]
                return

    def close(self) -> None:
        if os.name == "posix":
            os.set_blocking(self.inlet, True)  # the solver shares this setting, and may have changed it
        os.write(self.inlet, self._end_mark)
        self.join()
        os.close(self.inlet)
        os.close(self._outlet)

    def text(self) -> str:
        return _COLOURS.sub("", re.sub("\r\n?", "\n", self._kept.decode(errors="replace")))


def _stop(solver: "subprocess.Popen[bytes]") -> None:
    """End the solver and whatever it started."""
    if not on_windows():
        with suppress(OSError):
            os.killpg(solver.pid, signal.SIGKILL)
    elif solver.poll() is None:  # Windows has no groups, and finds children only through their parent
        import psutil

        children = []
        with suppress(psutil.Error):
            children = psutil.Process(solver.pid).children(recursive=True)
        for child in children:
            with suppress(psutil.Error):
                child.kill()
    solver.kill()
    solver.wait()
