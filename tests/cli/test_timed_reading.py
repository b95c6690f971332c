"""The time limit while files are read. A reader is held up, so that no test depends on speed."""

import json
import os
import shlex
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from certcore.cli import timed_reading
from certcore.formats.owners import dividing, owners_table, roster
from certcore.formats.plans import plan_file
from certcore.formats.text import source
from tests.conftest import ROOT

GAME = ["arcs.csv", "--owners", "owners.csv"]
POOL = ROOT / "examples" / "pool.json"
needs_pipes = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes")


@pytest.fixture
def hold_up(cli, monkeypatch):
    """Makes a function of the readers stand still, and time run out just then."""
    Path("arcs.csv").write_text("donor,recipient\ndA,b\ndB,a\n")
    Path("owners.csv").write_text("pair,donor,owner\na,dA,North\nb,dB,South\n")
    Path("plan.csv").write_text("pair_1,pair_2\na,b\n")
    reached, released = threading.Event(), threading.Event()

    class Allowed(timed_reading.Clock):
        def remaining(self):
            return 0 if reached.is_set() else 1

    def stand_still(*_):
        reached.set()
        assert threading.current_thread() is not threading.main_thread()
        released.wait()
        raise SystemExit

    monkeypatch.setattr(timed_reading, "Clock", Allowed)
    yield lambda module, name: monkeypatch.setattr(module, name, stand_still)
    released.set()
    for thread in threading.enumerate():
        if thread.name == timed_reading._THREAD:
            thread.join()


@pytest.mark.parametrize("command", [["verify", *GAME, "plan.csv"], ["solve", *GAME, "--near", "plan.csv"]])
@pytest.mark.parametrize(
    ("module", "function", "file"),
    [
        (source, "read_bytes", "arcs.csv"),
        (roster, "table_for", "owners.csv"),
        (owners_table, "read", "owners.csv"),
        (dividing, "game_of", "arcs.csv"),
        (plan_file, "_plan_in", "plan.csv"),
    ],
)
def test_the_answer_names_the_file_and_the_remedy(cli, hold_up, command, module, function, file):
    hold_up(module, function)
    run = cli(*command, "--core", "strong", "--time-limit", 9)
    verdict, _, purpose, again = run.out.splitlines()
    assert (run.status, run.err) == (3, "")
    assert verdict == f"Unknown: the time limit ran out while reading {file}."
    assert purpose == "To give it more time:"
    assert sorted(shlex.split(again)[1:]) == sorted([*command, "--core", "strong", "--time-limit", "90"])


def test_nothing_is_written_and_the_json_keeps_its_keys(cli, hold_up):
    asked = ["solve", *GAME, "--slack", 1, "--json", "--time-limit", 0]
    usual = json.loads(cli(*asked).out)
    Path("old.json").write_text("earlier")
    before = sorted(os.listdir())
    hold_up(dividing, "game_of")
    run = cli(*asked, "-o", "old.json", "--table", "new.csv", "--report", "new.html", "--cross-check")
    del usual["source"]
    assert run.status == 3 and json.loads(run.out) == usual | {"unread": "arcs.csv"}
    assert sorted(os.listdir()) == before and Path("old.json").read_text() == "earlier"
    assert "old.json was not written. The file of that name is not from this run.\n" in run.err
    assert "new.csv was not written.\n" in run.err and "new.html was not written.\n" in run.err
    assert "ran out while reading" in run.err and "--time-limit 60" in run.err


@pytest.mark.parametrize("option", ["--core", "--objective", "--engine", "--slack"])
def test_a_bad_option_is_still_an_error(cli, hold_up, option):
    hold_up(source, "read_bytes")
    run = cli("solve", *GAME, option, "odd", "--time-limit", 0)
    assert (run.status, run.out) == (2, "") and "'odd'" in run.err


def test_a_small_file_is_read_under_any_limit(cli):
    assert cli("solve", POOL, "--time-limit", 0, "-o", "run.json").status == 3
    assert json.loads(Path("run.json").read_text())["answer"] == "unknown"
    assert cli("solve", POOL, "--time-limit", 1e300).status == 0
    Path("bad.json").write_text("{")
    assert cli("solve", "bad.json", "--time-limit", 0) == cli("solve", "bad.json")
    assert not timed_reading.still_reading()


@needs_pipes
@pytest.mark.parametrize(("limit", "status"), [("0", 3), ("1000", 130)], ids=["time", "Ctrl-C"])
def test_the_process_ends_though_its_input_never_does(tmp_path, limit, status):
    os.mkfifo(pipe := tmp_path / "pool.json")
    script = "from certcore.cli import app, timed_reading; timed_reading.LEAST_SECONDS = 0; app.main()"
    command = [sys.executable, "-c", script, "solve", pipe, "--json", "--time-limit", limit]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
        try:
            if status == 3:
                assert json.loads(process.communicate(timeout=60)[0])["unread"] == str(pipe)
            else:
                with open(pipe, "w"):  # returns once the reader has opened it
                    process.send_signal(signal.SIGINT)
                    assert process.communicate(timeout=60)[0] == b""
        finally:
            process.kill()
    assert process.returncode == status
