"""One study at a time runs in a folder, and none replaces the runs of another."""

import json
import shutil
from pathlib import Path

import pytest

from certcore import api
from certcore.studies.study_folder import StudyFolder
from tests.conftest import ROOT
from tests.studies.folders import rows
from tests.support.processes import started

PLAN = 'pools = [{ generate = "saidman", pairs = 12, scores = true }]\nsplits = [3]\n'


@pytest.fixture
def study(cli):
    def run(plan):
        Path("plan.toml").write_text(plan)
        return cli("study", "plan.toml", "-o", "out", "--jobs", 0)

    return run


def kept():
    return {path: path.read_bytes() for path in Path("out").glob("*/*")}


def test_a_second_study_is_refused_and_changes_nothing(study):
    study(PLAN)
    first = StudyFolder("out")
    (draft := Path("out/runs/.under-way.00000000.part")).touch()
    with started("certcore", "study", "plan.toml", "-o", "out", "--jobs", 0) as second:
        assert second.wait(60) == 2
    assert "another study is running in this folder" in study(PLAN).err
    assert draft.exists() and not Path("out/results.csv").exists()
    first.close()
    assert "1 already done" in study(PLAN).out


@pytest.mark.parametrize(
    "other",
    [
        PLAN + 'objective = "max-weight"',
        PLAN + "max_cycle = 3",
        PLAN.replace("pairs = 12", 'pairs = 14, name = "saidman-12-scores"'),
    ],
)
def test_a_run_with_other_settings_gets_other_files(other, study):
    study(PLAN)
    first, table = kept(), rows("out")
    assert "1 new" in study(other).out
    assert kept().items() > first.items() and rows("out")[0]["certificate"] != table[0]["certificate"]
    assert "0 new" in study(PLAN).out and rows("out") == table


def test_so_it_does_in_an_older_folder(study):
    shutil.copytree(ROOT / "tests" / "saved" / "study-1", "out")
    saved, plan = kept(), 'pools = [{ path = "out/game.json", name = "game.json" }]\n'
    assert "1 new" in study(plan + 'objective = "max-weight"').out
    assert "0 new" in study(plan).out and kept().items() > saved.items()


def test_a_shorter_time_limit_keeps_a_proved_run(study):
    study(PLAN)
    proved = kept()
    assert "0 new" in study(PLAN + "time_limit = 0").out
    assert kept() == proved and rows("out")[0]["answer"] == "found"


def test_a_second_try_that_proves_less_does_not_count(study, monkeypatch):
    def with_no_time(function):
        return lambda *arguments, **keywords: function(*arguments, **keywords | {"time_limit": 0})

    monkeypatch.setattr(api, "verify", with_no_time(api.verify))
    study(PLAN + "time_limit = 100")
    [first] = rows("out")
    assert (first["answer"], first["arbitrary_matching"]) == ("found", "unknown")
    monkeypatch.setattr(api, "solve", with_no_time(api.solve))
    assert "1 new" in study(PLAN + "time_limit = 200").out and rows("out") == [first]
    assert json.loads(Path("out", first["certificate"]).read_text())["answer"] == "found"


def test_a_proof_that_has_lost_its_record_is_kept(study, cli):
    study(PLAN)
    shutil.rmtree("out/runs")
    assert "not in the tables: 1" in study(PLAN + "time_limit = 0").err
    assert "1 valid, 0 invalid, 0 unreadable, 1 not proved" in cli("check", "out").out
