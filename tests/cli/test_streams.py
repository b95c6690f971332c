"""Exit statuses when a standard stream is closed or full."""

import json
import os
import subprocess
import sys
from importlib import metadata

import pytest

from tests.conftest import ROOT, needs_posix

POOL, EMPTY = "examples/pool.json", "examples/empty-core-small.json"


def certcore(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.run([sys.executable, "-m", "certcore", *arguments], cwd=ROOT, text=True, **streams)


@pytest.fixture
def unread():
    """A pipe whose reader has left."""
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.mark.parametrize(
    "arguments, status",
    [
        (["solve", POOL], 0),
        (["solve", POOL, "--json"], 0),
        (["solve", EMPTY], 1),
        (["solve", POOL, "--time-limit", "0"], 3),
        (["--help"], 0),
    ],
)
def test_a_reader_that_leaves_does_not_change_the_answer(arguments, status, unread):
    run = certcore(*arguments, stdout=unread)
    assert (run.returncode, run.stderr) == (status, "")


def test_an_error_that_nobody_reads_keeps_its_status(unread):
    assert certcore("solve", "missing.json", stderr=unread).returncode == 2


@needs_posix
def test_closed_streams_are_passed_over(tmp_path):
    assert certcore("solve", POOL, preexec_fn=lambda: os.close(1)).returncode == 0
    run = certcore("solve", POOL, "--json", "-o", tmp_path / "run.json", preexec_fn=lambda: os.close(2))
    assert json.loads(run.stdout)["answer"] == "found"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_not_our_fault():
    with open("/dev/full", "w") as full:
        run = certcore("solve", POOL, stdout=full)
    assert run.returncode == 2 and run.stderr.count("\n") == 1 and "make room" in run.stderr


def test_the_version_needs_no_installation(cli, monkeypatch):
    def missing(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", missing)
    assert cli("--version").status == 0


@pytest.mark.skipif(not os.path.exists("/dev/stdout"), reason="there is no /dev/stdout")
def test_a_game_on_standard_output_stands_alone_and_is_appended(tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with open(log, "a") as appending:
        assert certcore("convert", EMPTY, "-o", "/dev/stdout", stdout=appending).returncode == 0
    earlier, game = log.read_text().split("\n", 1)
    assert earlier == "earlier" and json.loads(game)["format"] == "certcore-game/3"
