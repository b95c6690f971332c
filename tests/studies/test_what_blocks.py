"""Studies of the TU core, with a slack, and with a limit on coalitions."""

import csv
import json
import shutil
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

import certcore
from certcore import api
from certcore.fuzzing.brute_force import BruteForce, Relaxed
from certcore.generators.small_games import arbitrary_largest_matching
from tests.conftest import ROOT
from tests.studies.folders import rows

POOLS = "triangles.json", "empty-core-small.json", "empty-core-couples.json"
PLAN = f'pools = {list(POOLS)}\ncores = ["tu", "weak", "strong"]\n'
TRIANGLES = 'pools = ["triangles.json"]\ncores = ["strong"]\n'
RESULTS = (
    "pool,split,seed,core,answer,players,pairs,transplants,most_transplants,weight,arbitrary_matching,"
    "seconds,certificate,reason"
)
SUMMARY = (
    "players,core,runs,found,empty,unknown,failed,arbitrary_blocked,arbitrary_decided,median_seconds,"
    "longest_seconds,total_seconds"
)


@pytest.fixture
def study(cli):
    """In each of two triangles a single player is left out, so the strong core needs a slack of 2."""
    edges = ["ab", "bc", "ac", "de", "ef", "df"]
    certcore.Game({name: [name] for name in "abcdef"}, map(tuple, edges)).save(POOLS[0])
    for name in POOLS[1:]:
        shutil.copy(ROOT / "examples" / name, name)

    def run(plan):
        Path("plan.toml").write_text(plan)
        return cli("study", "plan.toml", "-o", "out", "--jobs", 0)

    return run


def summary():
    with open("out/summary.csv", encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def cells(row, columns):
    return [row[column] for column in columns.split()]


@pytest.mark.parametrize(
    ("slack", "limit"), [(None, None), (1, None), (None, 1), ("least", None), ("least", 2)]
)
def test_every_row_agrees_with_brute_force(cli, study, slack, limit):
    given = {"slack": slack, "max_coalition": limit}
    keys = "".join(f"{key} = {value!r}\n" for key, value in given.items() if value)
    assert study(PLAN + keys).status == 0 and len(rows("out")) == 9
    brutes = {name: BruteForce(certcore.load(name)) for name in POOLS}
    for row in rows("out"):
        brute, core = brutes[row["pool"]], row["core"]
        arbitrary = arbitrary_largest_matching(brute.game, Random("matching 0"))
        needed = brute.most_gain(arbitrary, Relaxed(core, 0, limit))
        at = brute.least_slack(core, limit) if slack == "least" else slack or 0
        best = brute.best(Relaxed(core, at, limit), "transplants")
        assert cells(row, "answer transplants") == (["found", str(*best)] if best else ["empty", ""])
        assert (row["arbitrary_matching"] == "blocked") == (needed > (0 if slack == "least" else at))
        if slack == "least":
            assert cells(row, "slack slack_lower_bound arbitrary_slack") == [str(at), str(at), str(needed)]
        if keys:
            assert ("relaxed" in row["stability"]) == bool(at or limit)
            assert row["max_coalition"] == str(limit or "")
    assert list(dict.fromkeys(line["core"] for line in summary())) == ["weak", "strong", "tu"]
    assert "9 valid" in cli("check", "out").out


@pytest.mark.parametrize(
    ("keys", "results", "lines"),
    [
        ("", "", ""),
        ("max_coalition = 2", *[",slack,max_coalition,stability"] * 2),
        (
            'slack = "least"',
            ",slack,max_coalition,stability,slack_lower_bound,arbitrary_slack",
            ",slack,max_coalition,stability,plans,mean_slack,greatest_slack,proved_least",
        ),
    ],
)
def test_a_plan_gets_only_the_columns_that_it_asks_for(study, keys, results, lines):
    run = study(TRIANGLES.replace("[", '["missing.json", ', 1) + keys)
    [record] = Path("out/runs").iterdir()
    ranking = ",ranking,levels_proved,value_transplants,unconstrained_transplants"
    assert ",".join(rows("out")[0]) == RESULTS + results + ranking
    assert ",".join(json.loads(record.read_text())["row"]) == RESULTS + results + ",levels"
    assert ",".join(summary()[0]) == SUMMARY + lines + ",allowed"
    assert ("relaxed" in run.out) == bool(keys)


def test_a_relaxed_core_is_named_wherever_it_is_counted(study):
    name = "the relaxed strong core (slack 1, coalitions of at most 3 players)"
    assert name in " ".join(study(TRIANGLES + "slack = 1\nmax_coalition = 3").out.split())
    for [line] in rows("out"), summary():
        assert cells(line, "slack max_coalition stability") == ["1", "3", name]


def test_runs_with_other_settings_are_kept_apart(study):
    answers = {"": "empty", "slack = 1": "empty", "slack = 2": "found", 'slack = "least"': "found"}
    answers |= {"max_coalition = 1": "found", "slack = 1\nmax_coalition = 2": "found"}
    for counts in "1 new, 0 already done", "0 new, 1 already done":
        for keys, answer in answers.items():
            assert counts in study(TRIANGLES + keys).out and rows("out")[0]["answer"] == answer


def test_the_summary_gives_the_least_slack(study):
    certcore.Game({name: [name] for name in "abcdef"}, [("a", "b")]).save("edge.json")
    run = study(TRIANGLES.replace("[", '["edge.json", ', 1) + 'slack = "least"')
    [line] = summary()
    assert cells(line, "slack plans mean_slack greatest_slack proved_least") == [
        "least",
        "2",
        "1.0",
        "2",
        "2",
    ]
    assert "6 relaxed strong 2 1.00 2 2 of 2" in " ".join(run.out.split())
    assert [row["stability"] for row in rows("out")] == ["the strong core", line["stability"]]
    assert line["stability"] == "the relaxed strong core (slack 2)"


def test_a_run_left_open_keeps_its_plan_and_is_not_counted_as_proved(cli, study, monkeypatch):
    plan = TRIANGLES + 'slack = "least"\n'
    with monkeypatch.context() as patch:
        patch.setattr("certcore.solvers.planning.least_slack.LeastSlack._steps", lambda _: iter(()))
        assert "0 of 1" in study(plan + "time_limit = 50").out.partition("proved least")[2]
    [row], [line] = rows("out"), summary()
    assert (
        cells(row, "answer transplants slack_lower_bound") == ["unknown", "4", "0"] and int(row["slack"]) >= 2
    )
    assert len(json.loads(Path("out", row["certificate"]).read_text())["matching"]) == 2
    assert cells(line, "found unknown plans greatest_slack proved_least") == [
        "0",
        "1",
        "1",
        row["slack"],
        "0",
    ]
    assert cli("check", "out").status == 3
    assert "1 new" in study(plan).out and summary()[0]["proved_least"] == "1"


def test_a_run_with_no_plan_has_no_slack(study):
    assert study(TRIANGLES + 'slack = "least"\ntime_limit = 0').status == 0
    assert cells(rows("out")[0], "answer slack stability") == ["unknown", "", ""]
    assert cells(summary()[0], "plans mean_slack greatest_slack proved_least") == ["0", "", "", "0"]


def test_an_arbitrary_slack_left_open_is_blank_and_tried_again(study, monkeypatch):
    plan, verify = TRIANGLES + 'slack = "least"\n', api.verify
    with monkeypatch.context() as patch:
        patch.setattr(api, "verify", lambda *a, **k: replace(verify(*a, **k), slack=3, certified=False))
        study(plan + "time_limit = 50")
    assert cells(rows("out")[0], "answer arbitrary_matching arbitrary_slack") == ["found", "blocked", ""]
    assert "1 new" in study(plan).out and rows("out")[0]["arbitrary_slack"] == "2"


def test_a_saved_folder_with_settings_is_resumed(cli):
    shutil.copytree(ROOT / "tests" / "saved" / "study-1-least", "saved")
    assert "0 new, 1 already done" in cli("study", "saved/plan.toml", "-o", "saved", "--jobs", 0).out
    assert cells(rows("saved")[0], "core answer slack max_coalition") == ["tu", "found", "1", "2"]
    assert cli("check", "saved").status == 0
