"""`info` and `structure` under a time limit."""

import json
from pathlib import Path

import pytest

from certcore.cli import inputs
from certcore.cli.commands import info
from certcore.cli.timed_reading import Unread
from tests.conftest import ROOT

EXAMPLES = ROOT / "examples"
COUPLES, FIGURES = EXAMPLES / "couples-found.json", ("maximum_matching", "most_transplants", "alone")


@pytest.mark.parametrize("name", ["pool.json", "programme.json"])
def test_info_shows_what_was_read_without_the_figures(name, cli):
    whole = json.loads(cli("info", EXAMPLES / name, "--json", "--time-limit", 600).out)
    run = cli("info", EXAMPLES / name, "--json", "--time-limit", 0)
    assert None not in whole.values()
    assert (run.status, json.loads(run.out)) == (3, whole | dict.fromkeys(FIGURES))
    run = cli("info", EXAMPLES / name, "--time-limit", 0)
    assert run.status == 3 and "100 pairs" in run.out and "Spain" in run.out
    assert run.out.count("Time ran out") == 2 and "Transplants alone" not in run.out


def test_structure_answers_unknown_and_keeps_the_old_files(cli):
    assert cli("structure", COUPLES, "-o", "run.json", "--time-limit", 600).status == 0
    proved = Path("run.json").read_bytes()
    run = cli("structure", COUPLES, "-o", "run.json", "--report", "run.html", "--time-limit", 0)
    assert run.status == 3 and run.out.startswith("Unknown") and "only two-way exchanges" in run.out
    assert "not from this run" in run.err and [path.read_bytes() for path in Path().iterdir()] == [proved]
    keys = json.loads(cli("structure", COUPLES, "--json").out)
    run = cli("structure", COUPLES, "--json", "--time-limit", 0)
    assert (run.status, json.loads(run.out)) == (3, dict.fromkeys(keys) | {"answer": "unknown"})


@pytest.mark.parametrize("command, module", [("info", info), ("structure", inputs)])
def test_reading_is_under_the_limit(command, module, cli, monkeypatch):
    def too_late(_, clock, in_hand):
        assert clock.remaining() <= 9
        raise Unread(in_hand())

    monkeypatch.setattr(module, "read_in_time", too_late)
    run = cli(command, COUPLES, "--time-limit", 9, "--json")
    assert run.status == 3 and json.loads(run.out)["unread"] == str(COUPLES)
    assert f"ran out while reading {COUPLES}" in run.err
