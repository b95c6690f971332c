"""Against a real Dask scheduler and workers, which each test starts on 127.0.0.1."""

import importlib.util
import json
import socket
import sys
from contextlib import ExitStack, chdir

import pytest

from certcore.support.system import workers
from tests.conftest import unavailable
from tests.studies.folders import LONG_RUNS, assert_no_damaged_file, finished, outcome, rows
from tests.support.processes import started, wait_until

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
QUIET = {"DASK_LOGGING__DISTRIBUTED": "error"}  # nobody reads their pipes


@pytest.fixture
def stack():
    if importlib.util.find_spec("distributed") is None:
        unavailable("Dask is not installed")
    with ExitStack() as stack:
        yield stack


def start_scheduler(stack, folder):
    card = folder / "scheduler.json"
    options = (*LOCAL, "--port", 0, "--scheduler-file", card)
    process = stack.enter_context(started("dask", "scheduler", *options, **QUIET))
    wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
    return process, json.loads(card.read_text())["address"]


def start_worker(stack, address, home):
    home.mkdir()
    options = (*LOCAL, "--nthreads", 1, "--no-nanny", "--local-directory", home)
    with chdir(home):
        return stack.enter_context(started("dask", "worker", address, *options, **QUIET))


def test_a_study_survives_the_loss_of_a_worker_and_of_its_client(cli, stack, long_study, tmp_path):
    import distributed

    plan, expected = long_study
    _, address = start_scheduler(stack, tmp_path)
    workers = [start_worker(stack, address, tmp_path / name) for name in ("one", "two")]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=90)
        client.run(_forbid_files_under, str(plan.parent), str(tmp_path / "out"))
    arguments = ("study", plan, "-o", "out", "--scheduler", address)
    with started("certcore", *arguments) as study:
        wait_until(lambda: finished("out") >= 3)
        study.kill()
    before = finished("out")
    assert_no_damaged_file("out")
    with started("certcore", *arguments) as study:
        wait_until(lambda: finished("out") >= before + 3)
        workers[0].kill()
        assert finished("out") < LONG_RUNS
        output = study.communicate(timeout=90)[0]
    assert study.returncode == 0 and f"{before} already done, 0 failed" in output
    assert len(rows("out")) == LONG_RUNS and outcome("out") == expected

    assert (
        cli("fuzz", "--cases", 30, "--scheduler", address)[:2] == cli("fuzz", "--cases", 30, "--jobs", 0)[:2]
    )


def _forbid_files_under(*folders):
    """Makes a worker behave as if it were on another machine."""

    def refuse(event, arguments):
        if event == "open" and str(arguments[0]).startswith((*folders, "out/")):
            raise FileNotFoundError(arguments[0])

    sys.addaudithook(refuse)


def test_a_lost_scheduler_is_reported(stack, long_study, tmp_path):
    scheduler, address = start_scheduler(stack, tmp_path)
    arguments = ("study", long_study[0], "-o", tmp_path / "out", "--scheduler", address)
    with started("certcore", *arguments, DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT="1s") as study:
        assert "no worker yet" in study.stdout.readline()
        scheduler.kill()
        output = study.communicate(timeout=90)[0]
    assert study.returncode == 2 and "Lost the Dask scheduler" in output and "Traceback" not in output


def test_an_address_with_no_scheduler(cli, stack, long_study, monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.3)
    reserved = stack.enter_context(socket.socket())
    reserved.bind(("127.0.0.1", 0))
    address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
    run = cli("study", long_study[0], "-o", "out", "--scheduler", address)
    assert run.status == 2 and "No Dask scheduler answers" in run.err


def test_without_dask(cli, long_study, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    run = cli("study", long_study[0], "-o", "out", "--scheduler", "")
    assert run.status == 2 and "`cluster` extra" in run.err
