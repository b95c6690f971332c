"""certcore inside someone else's program. HiGHS keeps state for each thread, so each host is a new one."""

import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from random import Random

import highspy
import pytest

import certcore
from certcore.generators.saidman import saidman_pool
from certcore.generators.small_games import random_game
from certcore.solvers.blocking import branch_and_cut
from certcore.solvers.highs_lp import Lp
from certcore.solvers.planning import branch_and_bound
from tests.conftest import ROOT, needs_posix

CYCLES = saidman_pool(Random(0), 40, 3, max_cycle=3)
TWO_WAY = saidman_pool(Random(0), 30, 6, scores=True)
PATH = certcore.Game({"Norway": ["n1"], "Sweden": ["s1", "s2"]}, [("n1", "s1"), ("s1", "s2")])
USES = {
    "solve": lambda: certcore.solve(CYCLES),
    "verify": lambda: certcore.verify(CYCLES, []),
    "display": lambda: certcore.solve(CYCLES).draw(),
    "relaxation": lambda: certcore.solve(random_game(Random(1), 40, 12, 70), "strong"),
    "guide": lambda: certcore.solve(TWO_WAY, objective="min-weight"),
}


def own_model(threads):
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", threads)
    model.addVar(0, 1)
    return model.run()


@pytest.mark.parametrize("host_first", [False, True])
@pytest.mark.parametrize("use", USES)
def test_a_host_keeps_its_own_number_of_threads(use, host_first, monkeypatch):
    monkeypatch.setattr(branch_and_cut, "_PLAYERS_FOR_RELAXATION", 1)
    monkeypatch.setattr(branch_and_cut, "_PATIENCE", -1)
    monkeypatch.setattr(branch_and_bound, "_effort_before_the_guide", lambda _: 0)
    endings, run = [], Lp._run
    monkeypatch.setattr(Lp, "_run", lambda *given: endings.append(run(*given)) or endings[-1])

    def host():
        statuses = [own_model(4)] if host_first else []
        USES[use]()
        return {*statuses, own_model(4)}

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(host).result() == {highspy.HighsStatus.kOk}
    assert endings and None not in endings


def test_a_host_may_call_from_inside_its_own_model():
    script = """
import random, highspy, certcore
game = certcore.load("examples/tutorial/compatibilities.csv", split=3, max_cycle=3)
model, rng, answers = highspy.Highs(), random.Random(1), set()
model.setOptionValue("output_flag", False)
model.setOptionValue("threads", 1)
chosen = [model.addBinary() for _ in range(20)]
for _ in range(3):
    model.addConstr(sum(rng.randint(1, 99) * x for x in chosen) <= 400)
model.cbMipImprovingSolution.subscribe(lambda _: answers.add(certcore.solve(game).answer))
model.maximize(sum(rng.randint(1, 99) * x for x in chosen))
print(model.getModelStatus().name, *answers)
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "kOptimal found\n", "")


def test_ctrl_c_reaches_the_host_and_leaves_no_thread(monkeypatch):
    def interrupted(_, clock, *__):
        signal.raise_signal(signal.SIGINT)
        while True:
            clock.tick()

    monkeypatch.setattr(Lp, "optimum", interrupted)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        certcore.solve(CYCLES)
    assert set(threading.enumerate()) <= before


@needs_posix
def test_a_host_hears_its_own_alarm(monkeypatch):
    def alarm(*_):
        raise TimeoutError("the host's own")

    def slow(_, clock, *__):
        time.sleep(0.05)  # until the host waits
        signal.pthread_kill(threading.main_thread().ident, signal.SIGALRM)
        for _ in range(500):
            clock.tick()
            time.sleep(0.01)
        raise AssertionError("The alarm was swallowed.")

    monkeypatch.setattr(Lp, "optimum", slow)
    earlier = signal.signal(signal.SIGALRM, alarm)
    try:
        with pytest.raises(TimeoutError, match="host's own"):
            certcore.solve(CYCLES)
    finally:
        signal.signal(signal.SIGALRM, earlier)
