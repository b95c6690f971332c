"""Running tests in forked processes, within limits on processor time and memory."""

import gc
import importlib
import os
import pickle
import resource
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import pytest

from tests.mutation.live_code import LiveCode, forget_modules, mutate_on_import
from tests.mutation.mutants import Mutant, Source

MEMORY = 2 << 30  # the bytes of data that a process may hold
# A test may take so many seconds of processor time, and so many times what it took unmutated.
SPARE_SECONDS, SLOWDOWN = 1.0, 10
UNMUTATED_SECONDS = 600
IDLE_SECONDS = 2.0  # by the clock; a test that is idle for two such spells in a row waits for ever


class Broken(Exception):
    """The run can say nothing about the mutants."""


class Outcome(NamedTuple):
    result: str  # "killed", "timed out" or "survived"
    test: str = ""  # the one that failed


@dataclass
class Survey:
    """What the unmutated tests do."""

    seconds: dict[str, float]
    covering: dict[tuple[str, int], list[str]]  # the tests that run each statement, by file and line
    modules: list[str]  # loaded by the end


def with_tests(root: Path, arguments: Sequence[str], use: Callable[[dict[str, pytest.Item]], Any]) -> Any:
    """Collect the tests, and call `use` where pytest would run them."""
    returned, errors = [], []

    class Plugin:
        def pytest_collectreport(self, report):
            if report.failed:
                errors.append(report.longreprtext)

        def pytest_runtestloop(self, session):
            if not errors and session.items:
                try:
                    returned.append(use({item.nodeid: item for item in session.items}))
                except Exception as error:  # pytest would swallow it
                    returned.append(error)
            return True

        @pytest.hookimpl(tryfirst=True)
        def pytest_runtest_makereport(self, call):
            if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
                raise _Failed  # at once, since a report takes longer than most tests

    os.chdir(root)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    options = ["-s", "--assert=plain", "--import-mode=importlib", "-o", "addopts=", f"--rootdir={root}"]
    for plugin in ("terminal", "cacheprovider", "faulthandler", "logging"):
        options += ["-p", f"no:{plugin}"]
    pytest.main([*options, *arguments], [Plugin()])
    if not returned:
        raise Uncollected("\n".join(["the tests could not be collected", *errors]))
    if isinstance(returned[0], Exception):
        raise returned[0]
    return returned[0]


class Uncollected(Broken):
    """A module of tests fails on import."""


class _Failed(BaseException):
    pass


class Trials:
    """Each trial is a fork of this process, in which the tests are collected but never run."""

    def __init__(self, root: Path, items: dict[str, pytest.Item], sources: Sequence[Source]) -> None:
        self._root, self._items, self._code = root, items, LiveCode(sources)
        self._folders: dict[int, Path] = {}  # by process
        self._seconds: dict[str, float] = {}

    def survey(self) -> Survey:
        """Run every test unmutated."""
        self._fork(self._survey)
        _, found = self.wait()
        if not isinstance(found, Survey):
            raise Broken(f"{found.test} fails without any mutant")
        self._seconds = found.seconds
        for name in found.modules:  # or each trial would load them again
            if name not in sys.modules and name.partition(".")[0] in {*sys.modules, *found.modules}:
                importlib.import_module(name)
        gc.freeze()  # a collection would copy every page
        return found

    def start(self, mutant: Mutant | None, tests: Sequence[str], import_again: bool) -> int:
        """Start to run the tests in order until one fails. Returns the id of the process."""

        def trial() -> Outcome:
            if mutant is not None:
                (mutate_on_import if import_again else self._code.mutate)(mutant)
            return self._import_again(tests) if import_again else self._run(self._items, tests)

        return self._fork(trial)

    def wait(self) -> tuple[int, Any]:
        """The next process to end, and what it found."""
        process, status = os.wait()
        folder = self._folders.pop(process)
        try:
            found = pickle.loads((folder / "found").read_bytes()) if status == 0 else None
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        if found is None or isinstance(found, str):
            raise Broken(found or f"a trial ended with the status {os.waitstatus_to_exitcode(status)}")
        return process, found

    def stop(self) -> None:
        """End the trials that are still running."""
        for process, folder in self._folders.items():
            os.kill(process, signal.SIGKILL)
            os.waitpid(process, 0)
            shutil.rmtree(folder, ignore_errors=True)
        self._folders.clear()

    def _fork(self, work: Callable[[], object]) -> int:
        self._folder = Path(tempfile.mkdtemp(prefix="mutant-"))
        if process := os.fork():
            self._folders[process] = self._folder
            return process
        try:
            os.environ["PYTEST_DEBUG_TEMPROOT"] = str(self._folder)
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # or Ctrl-C would count as a failed test
            self._finish(work())
        except BaseException:
            self._finish(traceback.format_exc())
        finally:
            os._exit(1)

    def _finish(self, found: object) -> NoReturn:
        (self._folder / "found").write_bytes(pickle.dumps(found))
        os._exit(0)

    def _limit(self, test: str, seconds: float) -> None:
        used = [time.process_time()]

        def stop_if_idle(*_: object) -> None:
            used.append(time.process_time())
            if len(used) > 2 and used[-1] - used[-3] < 0.01:
                self._finish(Outcome("timed out", test))

        signal.signal(signal.SIGPROF, lambda *_: self._finish(Outcome("timed out", test)))
        signal.setitimer(signal.ITIMER_PROF, seconds)
        signal.signal(signal.SIGALRM, stop_if_idle)
        signal.setitimer(signal.ITIMER_REAL, IDLE_SECONDS, IDLE_SECONDS)

    def _passes(self, item: pytest.Item, following: pytest.Item | None, seconds: float) -> bool:
        self._limit(item.nodeid, seconds)
        try:
            item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
        except _Failed:
            return False
        return True

    def _run(self, items: dict[str, pytest.Item], tests: Sequence[str]) -> NoReturn:
        for test, following in zip(tests, [*tests[1:], None]):
            seconds = SPARE_SECONDS + SLOWDOWN * self._seconds[test]
            if not self._passes(items[test], items.get(following), seconds):
                self._finish(Outcome("killed", test))
        self._finish(Outcome("survived"))

    def _import_again(self, tests: Sequence[str]) -> Outcome:
        forget_modules(self._root)
        self._limit("", 60 * SPARE_SECONDS)
        files = dict.fromkeys(test.partition("::")[0] for test in tests)
        try:
            return with_tests(self._root, [*files], lambda items: self._run(items, tests))
        except Uncollected:
            return Outcome("killed")

    def _survey(self) -> Survey | Outcome:
        lines_run, found = self._code.record_lines(), Survey({}, {}, [])
        items = list(self._items.values())
        for item, following in zip(items, [*items[1:], None]):
            start = time.process_time()
            if not self._passes(item, following, UNMUTATED_SECONDS):
                return Outcome("killed", item.nodeid)
            found.seconds[item.nodeid] = time.process_time() - start
            for name, lines in lines_run.items():
                for line in (line for line, was_run in enumerate(lines) if was_run):
                    found.covering.setdefault((name, line), []).append(item.nodeid)
                lines[:] = bytes(len(lines))
        found.modules = [name for name, module in sys.modules.items() if _is_importable(name, module)]
        return found


def _is_importable(name: str, module: object) -> bool:
    return getattr(getattr(module, "__spec__", None), "name", None) == name
