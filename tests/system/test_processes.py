"""Workers, other people's solvers and Ctrl-C, where Windows differs."""

import ctypes
import os
import subprocess
import sys
import threading
from concurrent.futures import process
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock, call

import psutil
import pytest

from certcore.fuzzing import outside_solver, solver_call
from certcore.fuzzing.crash_traces import last_trace
from certcore.support.system import workers
from certcore.support.system.workers import Workers, run_tasks
from tests.conftest import ROOT
from tests.support import tasks
from tests.support.processes import is_alive, wait_until

imitated = pytest.mark.skipif(sys.platform == "win32", reason="it records calls to an imitation")


@pytest.mark.parametrize("jobs", [None, 100])
def test_no_more_than_61_workers_are_asked_for(jobs, windows, monkeypatch):
    monkeypatch.setattr(
        process, "sys", SimpleNamespace(**vars(sys) | {"platform": "win32"})
    )  # Python's guard
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 128)
    notes = []
    assert list(run_tasks(abs, [-1], Workers(jobs, notify=notes.append))) == [(-1, 1)]
    assert notes == ["Windows allows 61 worker processes, so no more are started."] * bool(jobs)


def test_a_worker_starts_afresh_on_every_system(monkeypatch):
    """Windows can only spawn. A fork would inherit this change, and hide what relies on that."""
    monkeypatch.setattr(tasks, "IS_INHERITED", True)
    assert list(run_tasks(tasks.is_inherited, [0], Workers(1))) == [(0, False)]


@imitated
def test_a_worker_starts_deaf_to_ctrl_c(windows):
    """SetConsoleCtrlHandler(NULL, TRUE) makes a process ignore Ctrl-C, and its children inherit that."""
    list(run_tasks(abs, [-1], Workers(1)))
    assert ctypes.windll.kernel32.SetConsoleCtrlHandler.mock_calls == [call(None, True), call(None, False)]


def test_no_wait_for_workers_is_long(monkeypatch):
    """On Windows, Ctrl-C is heard only after a wait."""
    monkeypatch.setattr(workers, "wait", waits := Mock(wraps=workers.wait))
    list(run_tasks(abs, [-1], Workers(1)))
    assert max(each.args[1] for each in waits.mock_calls) <= 0.1


def test_a_worker_tidies_up_when_the_pipe_to_its_parent_breaks(monkeypatch):
    """Polling a closed pipe returns elsewhere, and raises on Windows."""
    tidied, ended = Mock(), threading.Event()
    (stack := ExitStack()).callback(tidied)
    monkeypatch.setattr(workers, "_cleanups", [stack])
    monkeypatch.setattr(workers, "_cleanup_lock", threading.Lock())
    monkeypatch.setattr(workers, "os", SimpleNamespace(_exit=lambda _: ended.set()))
    for name in "signal", "claim_thread", "ignore_ctrl_c", "hold_ctrl_c":
        monkeypatch.setattr(workers, name, Mock())
    workers._start_worker(Mock(poll=Mock(side_effect=BrokenPipeError)))
    assert ended.wait(60) and tidied.called


def test_a_solver_that_hangs_is_ended_with_what_it_started(cli, windows, monkeypatch):
    Path("child.py").write_text(
        "import os, time; print(os.getpid(), file=open('pid', 'w'), flush=True); time.sleep(99)"
    )
    Path("solver.py").write_text("import subprocess, sys; subprocess.run([sys.executable, 'child.py'])")
    pid = Path("pid")
    until_it_has_a_child = Mock(remaining=lambda: 0 if pid.exists() and pid.read_text() else 1)
    monkeypatch.setattr(solver_call, "Clock", lambda _: until_it_has_a_child)
    assert cli("fuzz", "--against", f'"{sys.executable}" solver.py', "--jobs", 0).status == 3
    child = int(pid.read_text())
    assert wait_until(
        lambda: not any(is_alive(each) for each in psutil.process_iter() if each.pid == child), 20
    )


def test_a_solver_that_windows_ends_has_crashed(cli, monkeypatch):
    monkeypatch.setattr(outside_solver, "call_solver", lambda *_: solver_call.Reply(0xC0000005, "", ""))
    run = cli("fuzz", "--against", f'"{sys.executable}"', "--jobs", 0)
    assert run.status == 1 and "crashes: it is ended by Windows, with the code 0xC0000005" in run.out


def test_a_python_that_cannot_start_may_lie_in_program_files():
    assert last_trace(r"C:\Program Files\Python312\python.exe: No module named solver").is_last


def test_a_script_is_started_by_the_path_that_was_found_for_it(tmp_path, monkeypatch):
    """Windows starts `solver.bat` only by that name, though a search for `solver` finds it."""
    (script := tmp_path / ("solver.bat" if sys.platform == "win32" else "solver")).touch(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    program, option = solver_call.command_words("solver --fast")
    assert Path(program) == script and option == "--fast"


INTERRUPTED_IMPORT = """
import runpy, signal, sys

class Finder:
    def find_spec(self, name, *_):
        if name == {at!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                if {converts}:
                    raise ImportError("initialization failed")  # as compiled modules do
                raise

sys.meta_path.insert(0, Finder())
sys.argv[1:] = {arguments!r}
runpy.run_module({program!r}, run_name="__main__")
"""


@pytest.mark.parametrize(
    "program, at, converts",
    [
        ("certcore", "certcore.support", False),
        ("certcore", "certcore.model.game", False),
        ("certcore", "typer", True),
        ("certcore", "certcore.cli.commands.solve", False),
        ("certcore", "certcore.api", True),
        ("certcore.checker", "certcore.model.game", False),
        ("certcore.checker", "argparse", False),
    ],
)
def test_ctrl_c_during_start_up_prints_nothing(program, at, converts):
    arguments = ["solve", "examples/pool.json"] if program == "certcore" else ["examples/proofs"]
    script = INTERRUPTED_IMPORT.format(at=at, converts=converts, arguments=arguments, program=program)
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (130, "", "")
