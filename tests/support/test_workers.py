import os
import signal
import subprocess
import sys

import psutil
import pytest

from certcore.support.system.workers import Crash, Workers, run_tasks
from tests.conftest import ROOT, needs_posix
from tests.support.processes import descendants, is_alive, started, wait_until
from tests.support.tasks import square_or_fail


def test_a_task_that_kills_its_worker_costs_no_other_task():
    results = list(run_tasks(square_or_fail, range(10), Workers(jobs=2)))
    assert sorted(task for task, _ in results) == list(range(10))
    by_task = dict(results)
    assert "died" in by_task.pop(3).reason
    assert by_task.pop(5) == Crash("ZeroDivisionError: division by zero")
    assert by_task == {task: task * task for task in by_task}


@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
@needs_posix
def test_busy_workers_and_their_solvers_end_with_the_parent(tmp_path, ending):
    pid_file, scratch = tmp_path / "pid", tmp_path / "scratch"
    scratch.mkdir()
    stuck = f"sh -c 'sleep 600 & echo $! > {pid_file}; wait'"
    with started("certcore", "fuzz", "--against", stuck, "--jobs", 1, TMPDIR=str(scratch)) as fuzzer:
        sleeper = psutil.Process(int(wait_until(lambda: pid_file.exists() and pid_file.read_text())))
        family = descendants(fuzzer)
        assert sleeper in family
        (os.killpg if ending == "SIGINT" else os.kill)(fuzzer.pid, signal.Signals[ending])
        wait_until(lambda: not any(map(is_alive, family)), 15)
        output = fuzzer.communicate()[0]
    assert not list(scratch.iterdir())
    if ending == "SIGINT":
        assert fuzzer.returncode == 130 and "Traceback" not in output


@needs_posix
def test_ctrl_c_does_not_break_into_a_worker_that_is_loading(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os, signal\n"
        "from certcore.support.system.workers import Workers, run_tasks\n"
        "if __name__ == '__main__':\n"
        "    print(list(run_tasks(abs, [-1], Workers(1))))\n"
        "else:\n"
        "    os.kill(os.getpid(), signal.SIGINT)\n"
    )
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert (run.stdout, run.stderr) == ("[(-1, 1)]\n", "")
