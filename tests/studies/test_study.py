import json
import shutil
from pathlib import Path

import pytest

import certcore
from certcore import api
from certcore.fuzzing.brute_force import BruteForce
from certcore.studies.study_plan import read_plan
from tests.conftest import ROOT
from tests.studies.folders import outcome, rows

EXAMPLES = ROOT / "examples"
PLAN = 'pools = ["pools/*.json"]\nsplits = [2, 3]\ncores = ["weak", "strong"]\n'


@pytest.fixture
def study(cli, tmp_path):
    """Runs a plan that lies, with two pools, in another folder than the current one."""
    pools = tmp_path / "plans" / "pools"
    pools.mkdir(parents=True)
    shutil.copy(EXAMPLES / "pool.json", pools / "a.json")
    shutil.copy(EXAMPLES / "empty-core-small.json", pools / "b.json")

    def run(plan=PLAN, output="out"):
        Path("plans/plan.toml").write_text(plan, encoding="utf-8")
        return cli("study", "plans/plan.toml", "-o", output, "--jobs", 0)

    return run


def test_the_example_plan(cli):
    run = cli("study", EXAMPLES / "study.toml", "-o", "out", "--jobs", 2)
    assert run.status == 0 and "32 new" in run.out
    for row in rows("out"):
        certificate = json.loads(Path("out", row["certificate"]).read_text())
        assert (certificate["answer"], certificate["core"]) == (row["answer"], row["core"])
        assert len(certificate["game"]["players"]) == int(row["players"])
        if row["answer"] == "found":
            assert int(row["transplants"]) == 2 * len(certificate["matching"]) == int(row["most_transplants"])
        if row["pool"] == "empty-core-small.json":
            brute = BruteForce(certcore.Game.from_document(certificate["game"]))
            assert (row["answer"] == "found") == bool(brute.core(row["core"]))
    checked = cli("check", "out")
    assert checked.status == 0 and "32 valid" in checked.out


def test_the_experiment_has_three_to_fifteen_countries_and_both_cores():
    plan = read_plan(EXAMPLES / "collette.toml")
    assert all(splits == list(range(3, 16)) for _, splits in plan.pools) and plan.cores == ["weak", "strong"]


def test_the_summary_counts_the_rows(study):
    study('pools = ["pools/b.json", "pools/missing.json"]\nsplits = ["own", 1]\nseeds = [0, 1]')
    lines = [line.split(",")[:9] for line in Path("out/summary.csv").read_text("utf-8-sig").splitlines()]
    assert [",".join(line) for line in lines] == [
        "players,core,runs,found,empty,unknown,failed,arbitrary_blocked,arbitrary_decided",
        "1,weak,4,2,0,0,2,0,2",
        "3,weak,2,0,2,0,0,2,2",
        ",weak,2,0,0,0,2,0,0",
    ]


def without_source(path):
    """A generated pool comes from no file, and a study shows no figures that would need `alone`."""
    document = json.loads(Path(path).read_text())
    del document["source"], document["proof"]["alone"]
    return document


def test_a_run_is_what_the_commands_give(cli, study):
    study('pools = [{ generate = "saidman", pairs = 40, degree = 3 }]\nsplits = [4]\nseeds = [7]')
    cli("generate", "saidman", "--pairs", 40, "--degree", 3, "--players", 1, "--seed", 7, "-o", "pool.json")
    cli("solve", "pool.json", "--split", 4, "--seed", 7, "-o", "run.json")
    assert [json.loads(certificate) for _, certificate in outcome("out")] == [without_source("run.json")]


def test_pools_with_their_own_owners(study, data):
    uk = (data / "uk/uk120-v3.json").parent.as_posix()
    run = study(
        f'pools = [{{ path = "{uk}/uk120.xml", owners = "{uk}/uk120-owners.csv" }},\n'
        f'         {{ path = "{uk}/uk120-v3.json", owner_property = "country" }}, "{uk}/uk300.json"]\n'
        'splits = [2]\nobjective = "max-weight"'
    )
    xml, v3, split = rows("out")
    assert run.status == 0 and (xml["split"], v3["split"], split["players"]) == ("own", "own", "2")
    best = certcore.solve(certcore.load(f"{uk}/uk120-v3.json"), objective="max-weight").objective.value
    assert xml["weight"] == v3["weight"] == str(best)


def test_only_what_is_missing_or_damaged_is_done_again(study):
    assert "8 new" in study().out
    before, first = outcome("out"), Path("out/results.csv").read_bytes()
    assert "0 new, 8 already done" in study().out
    assert Path("out/results.csv").read_bytes() == first
    gone, cut, *_ = sorted(Path("out/certificates").iterdir())
    gone.unlink()
    cut.write_bytes(cut.read_bytes()[:100])
    max(Path("out/runs").iterdir()).write_text("[]")
    assert "3 new, 5 already done" in study().out
    assert outcome("out") == before


def test_a_changed_pool_or_plan_is_noticed(study):
    study()
    shutil.copy(EXAMPLES / "empty-core-paper.json", "plans/pools/b.json")
    assert "4 new, 4 already done" in study().out
    assert {row["pairs"] for row in rows("out")} == {"100", "21"}
    run = study(PLAN.replace("[2, 3]", "[3, 4]"))
    assert "4 new, 4 already done" in run.out and "not in the tables: 8" in run.err
    assert {row["players"] for row in rows("out")} == {"3", "4"}
    assert "8 new" in study(PLAN + 'objective = "min-weight"').out


def test_changed_owners_are_noticed(study):
    plan = 'pools = [{ path = "pools/b.json", owners = "owners.csv" }]'
    vertices = certcore.load("plans/pools/b.json").vertices
    for players in (2, 3):
        Path("plans/owners.csv").write_text("".join(f"{v},P{i % players}\n" for i, v in enumerate(vertices)))
        assert "1 new" in study(plan).out
        assert rows("out")[0]["players"] == str(players)


def test_time_outs_are_tried_again_only_under_another_limit(study):
    assert study(PLAN + "time_limit = 0").status == 0
    assert {row["answer"] for row in rows("out")} == {"unknown"}
    assert "0 new" in study(PLAN + "time_limit = 0").out
    assert "8 new" in study(PLAN + "time_limit = 60").out
    assert "0 new" in study(PLAN).out
    assert "unknown" not in {row["answer"] for row in rows("out")}


def test_a_bad_pool_is_a_row_with_its_reason(study):
    Path("plans/pools/=c.json").write_text('{"players": ')
    run = study('pools = ["pools/a.json", { path = "pools/=c.json", name = "=c" }]')
    good, bad = rows("out")
    assert run.status == 0 and "1 failed" in run.out and "=c.json" in run.err
    assert (good["answer"], bad["answer"], bad["certificate"]) == ("found", "error", "")
    assert "not valid JSON" in bad["reason"] and not bad["pool"].startswith("=")
    assert study('pools = ["pools/=c.json"]').status == 2


def test_a_crashed_run_is_a_row_and_is_tried_again(study, monkeypatch):
    solve = api.solve
    with monkeypatch.context() as patch:
        patch.setattr(api, "solve", lambda g, *a, **k: 1 / 0 if len(g.names) == 2 else solve(g, *a, **k))
        assert study().status == 4
    crashed = [row for row in rows("out") if row["answer"] == "crash"]
    assert len(crashed) == 4 and all("ZeroDivisionError" in row["reason"] for row in crashed)
    assert "4 new, 4 already done, 0 failed" in study().out


def test_similar_pool_names_do_not_share_files(study):
    run = study(
        'pools = [{ path = "pools/a.json", name = "../é" }, { path = "pools/b.json", name = "../ü" }]'
    )
    assert run.status == 0 and [row["answer"] for row in rows("out")] == ["found", "empty"]
    assert len(list(Path("out/certificates").iterdir())) == 2


def test_a_folder_that_is_not_ours_is_left_alone(study):
    Path("out").mkdir()
    Path("out/results.csv").write_text("mine")
    assert "not a study's folder" in study().err
    Path("out/study.json").write_text('{"format": "certcore-study/2"}')
    assert "upgrade certcore" in study().err
    assert Path("out/results.csv").read_text() == "mine"
    assert "cannot hold a study" in study(output="out/results.csv").err


GENERATED = 'pools = [{ generate = "saidman", pairs = 9, altruists = 2, scores = true }]\nsplits = [3]\n'


def test_every_column_is_true_with_cycles_and_chains(cli, study):
    # A blocks the only largest plan.
    arcs = [("a0", "a1"), ("a1", "a0"), ("a1", "b0"), ("b0", "b1"), ("b1", "a1"), ("n", "b2")]
    certcore.Game.from_arcs({"A": ["a0", "a1"], "B": ["b0", "b1", "b2"]}, arcs, ["n"]).save("plans/home.json")
    shutil.copy(EXAMPLES / "empty-core-couples.json", "plans")
    columns = "answer", "pairs", "transplants", "most_transplants", "weight", "arbitrary_matching"
    for keys, home in [
        ("", "found 5 2 3  blocked"),
        ("max_chain = 1", "found 5 3 4  blocked"),
        ('max_chain = 1\nobjective = "max-weight"', "found 5 3 4 3 blocked"),
    ]:
        assert "2 new" in study(f'pools = ["home.json", "empty-core-couples.json"]\n{keys}').out
        assert [" ".join(map(row.get, columns)) for row in rows("out")] == [home, "empty 6  3  blocked"]
    assert cli("check", "out").status == 0


def test_a_run_with_cycles_and_chains_is_what_the_commands_give(cli, study):
    study(GENERATED + "max_cycle = 3\nmax_chain = 2\nseeds = [7]")
    options = "--pairs 9 --altruists 2 --scores --max-cycle 3 --max-chain 2 --players 1 --seed 7"
    cli("generate", "saidman", *options.split(), "-o", "pool.json")
    cli("solve", "pool.json", "--split", 3, "--seed", 7, "-o", "run.json")
    assert [json.loads(certificate) for _, certificate in outcome("out")] == [without_source("run.json")]


def test_a_changed_limit_is_noticed(study):
    for keys, done in [
        ("", 0),
        ("max_cycle = 2\nmax_chain = 0", 1),
        ("max_cycle = 3", 0),
        ("max_cycle = 3", 1),
        ("max_cycle = 3\nmax_chain = 1", 0),
        ("max_cycle = 4\nmax_chain = 1", 0),
    ]:
        assert f"{1 - done} new, {done} already done" in study(GENERATED + keys).out, keys


def test_a_largest_plan_that_is_not_proved_in_time_is_left_blank(study):
    study(GENERATED + "max_cycle = 3\ntime_limit = 0")
    [row] = rows("out")
    assert (row["answer"], row["most_transplants"], row["arbitrary_matching"]) == ("unknown", "", "unknown")
    assert "1 new" in study(GENERATED + "max_cycle = 3").out


def test_a_two_way_file_is_refused_a_longer_limit(study):
    run = study(PLAN + "max_cycle = 3")
    assert run.status == 2 and "two-way" in run.err


def test_a_folder_of_format_1_is_resumed(cli):
    shutil.copytree(ROOT / "tests" / "saved" / "study-1", "saved")
    assert "0 new, 1 already done" in cli("study", "saved/plan.toml", "-o", "saved", "--jobs", 0).out
    [row] = rows("saved")
    assert (row["answer"], row["value_transplants"], row["levels_proved"]) == (
        "found",
        row["transplants"],
        "1",
    )


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("", "pools is missing"),
        ("pools = [", "not valid TOML"),
        ('pools = "pools/a.json"', "write a list"),
        ('pools = ["nothing/*.json"]', "no file matches"),
        (PLAN + "seed = [1]", "Did you mean 'seeds'"),
        (PLAN + "seeds = [true]", "seeds holds True"),
        (PLAN + "seeds = []", "write a list"),
        (PLAN + "time_limit = nan", "a number of seconds"),
        (PLAN + 'objective = "best"', "Choose from transplants"),
        (PLAN + "objective = []", "give names of criteria"),
        (PLAN + "objective = [1]", "objective holds [1]"),
        (PLAN + 'objective = ["uk", "transplants"]', "twice"),
        ('pools = [{ path = "x", compatible_pairs = true }]', '"keep" or "drop"'),
        (PLAN + "max_cycle = 7", "from 2 to 6"),
        (PLAN + "max_chain = [2]", "from 0 to 20"),
        ('pools = ["x"]\nsplits = [0]', "numbers of players"),
        ('pools = ["x"]\ncores = [["weak"]]', '"weak", "strong" or "tu"'),
        (PLAN + "slack = -1", 'slack holds -1: write one whole number from 0 to 1,000,000,000, or "least"'),
        (PLAN + "slack = [0, 1]", "slack holds [0, 1]: write one whole number"),
        (PLAN + "slack = true", "slack holds True"),
        (PLAN + 'slack = "most"', "slack holds 'most'"),
        (PLAN + "slack = 1_000_000_001", "slack holds"),
        (PLAN + "max_coalition = 0", "max_coalition holds 0: write one whole number of players from 1"),
        (PLAN + "max_coalition = 2.0", "max_coalition holds 2.0"),
        ('pools = [{ generate = "saidman" }]', "entry 1 of pools: pairs is missing"),
        ('pools = [{ generate = "saidman", pairs = 9 }]', "no owners of its own"),
        ('pools = [{ path = "x", owner = "y" }]', "Did you mean 'owners'"),
        ('pools = ["x", { path = "x", owners = "y" }]', "give one a `name`"),
    ],
)
def test_a_bad_plan_gets_one_message(study, plan, message):
    run = study(plan)
    assert run.status == 2 and message in run.err and "plan.toml" in run.err
    assert not Path("out").exists()
