"""Time limits and Ctrl-C, on cases that no solver finishes. The waits here only tell a stop from a hang."""

import json
import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import certcore
from certcore.encodings.backends.interruption import stopping_at_ticks
from certcore.model.stability import Stability
from certcore.support.clock import Clock, OutOfTime
from certcore.support.system.own_thread import interruptible
from tests.conftest import ROOT, needs_posix
from tests.encodings_.cases import ENGINES, PATH, linked_cliques, odd_clique, refutation


def hard_answer(engine):
    return certcore.verify(*linked_cliques(4, 15), engine=engine, time_limit=0.4).answer


def solver_threads():
    return [thread for thread in threading.enumerate() if thread.name == "certcore-solver"]


@pytest.mark.parametrize("engine", ENGINES)
def test_the_time_limit_stops_the_solver_itself(engine):
    assert hard_answer(engine) == "unknown"
    assert not solver_threads()
    assert certcore.solve(odd_clique(61)[0], engine=engine, time_limit=0.2).answer == "unknown"
    assert certcore.solve(PATH, engine=engine).answer == "found"


@pytest.mark.parametrize("engine", ENGINES)
def test_no_time_means_no_answer(engine):
    assert certcore.solve(PATH, engine=engine, time_limit=0).answer == "unknown"


def test_the_time_limit_stops_a_proof():
    game, pairs = odd_clique(41)
    with pytest.raises(OutOfTime):
        refutation(game, game.number_matching(pairs), Stability("weak"), Clock(0.3))
    assert not solver_threads()


def test_limits_work_in_threads():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(hard_answer, [*ENGINES] * 2)) == ["unknown"] * 4


def test_limits_work_in_a_daemonic_worker():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map_async(hard_answer, ENGINES).get(60) == ["unknown"] * 2


def test_an_interrupt_that_is_missed_is_repeated():
    heard = threading.Semaphore(0)
    with pytest.raises(OutOfTime):
        interruptible(lambda: [heard.acquire() for _ in range(3)], heard.release, Clock(0.1))
    assert not solver_threads()


def test_a_solvers_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        interruptible(lambda: 1 // 0, lambda: None, Clock())


@pytest.mark.parametrize("ticks", [0, 1])
def test_ctrl_c_inside_a_finaliser_is_not_lost(ticks):
    class Binding:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    def work(clock):
        Binding()
        for _ in range(ticks):
            clock.tick()
            pytest.fail("the tick let the work go on")

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            stopping_at_ticks(work, Clock())
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


# Says when a solver has been at work for a while, so that the signal lands in native code.
ANNOUNCING = """
import sys, threading, time
from certcore.cli.app import main
def announce():
    while not any(thread.name == "certcore-solver" for thread in threading.enumerate()):
        time.sleep(0.01)
    time.sleep(0.2)
    print("solving", file=sys.stderr, flush=True)
threading.Thread(target=announce, daemon=True).start()
main()
"""


@pytest.mark.parametrize(
    "arguments",
    [
        "verify game.json matching.json --engine sat",
        "verify game.json matching.json --engine smt",
        "check unproved.json --cross-check --cross-check-time 600",
        "encode game.json matching.json --to dimacs -o f.cnf --proof f.drat",
    ],
)
@needs_posix
def test_ctrl_c_exits_130(arguments, tmp_path, monkeypatch):
    game, pairs = linked_cliques(4, 15)
    game.save(tmp_path / "game.json")
    (tmp_path / "matching.json").write_text(json.dumps(pairs))
    replace(certcore.verify(game, pairs), proof=None).save(tmp_path / "unproved.json")  # so, with no hints
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    command = [sys.executable, "-c", ANNOUNCING, *arguments.split()]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "solving\n" in process.stderr  # reads up to that line, past any notes
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == 130
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()
    assert not (tmp_path / "f.drat").exists()
