"""The benchmarks that race a peer still run, and agree with it. Nothing is timed here."""

import subprocess
import sys

import pytest

import certcore
from benchmarks.cases import POOLS
from benchmarks.outside_pools import why_missing
from benchmarks.reductions import ask_sat_engine
from tests.conftest import ROOT, needs_posix, unavailable


@needs_posix
@pytest.mark.parametrize(
    "command",
    [
        "compare --pools uk120 --players 4 --repeats 1",
        "slack verify --pools uk120 --players 4",
        "slack least --pools uk120 --players 4 --seeds 1",
        "cycles verify --pools drawn-40-1-2:3:2 --players 4",
        "cycles solve --pools drawn-40-1-2:3:2 --players 4 --seeds 1",
        "hard_cases long-chains --pools drawn-40-1-2:3:5 --players 4 --seeds 1",
    ],
)
def test_a_benchmark_runs(command):
    if "uk120" in command and (reason := why_missing(POOLS["uk120"])):
        unavailable(reason)
    words = [sys.executable, "-X", "utf8", "-m", *f"benchmarks.{command}".split()]
    done = subprocess.run(words, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0 and "| --- |" in done.stdout and "unknown" not in done.stdout, done.stderr


def test_the_sat_engine_is_asked_about_a_blocked_plan_too():
    record = certcore.check_reduction("x3c-weak", ROOT / "examples" / "x3c.json", cross_check=False)
    assert record.certificates["verify"].answer == "blocked"
    assert ask_sat_engine(record, 60) and ask_sat_engine(record, 0) is None
