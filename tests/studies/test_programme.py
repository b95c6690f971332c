"""A study plan that names a programme's file."""

import csv
import shutil
from pathlib import Path

import pytest

import certcore
from tests.conftest import ROOT
from tests.studies.folders import rows

# North alone can make a cycle of three, and a cycle of two with South. Its altruist reaches South.
POOL = "donor,paired_recipient,recipient\nD1,1,2\nD2,2,3\nD3,3,1\nD4,4,5\nD5,5,4\nD6,6,1\nN,,6\n"
OWNERS = "pair,country\n1,North\n2,North\n3,North\n4,North\n5,South\n6,South\nN,North\n"
OWN = 'owners = "owners.csv"\nmax_cycle = 3\n'
GENERATED = '{ generate = "saidman", pairs = 12, altruists = 2 }'


@pytest.fixture
def study(cli):
    """The programme's file lies in another folder than the plan, with the owners beside it."""
    Path("plans/board").mkdir(parents=True)
    Path("plans/pool.csv").write_text(POOL)
    Path("plans/board/owners.csv").write_text(OWNERS)

    def run(programme, plan="", pools='"pool.csv"'):
        Path("plans/board/rules.toml").write_text(programme)
        Path("plans/plan.toml").write_text(f'pools = [{pools}]\nprogramme = "board/rules.toml"\n{plan}')
        return cli("study", "plans/plan.toml", "-o", "out", "--jobs", 0)

    return run


def certificates():
    return [certcore.check(Path("out", row["certificate"])).certificate for row in rows("out")]


def test_changed_rules_are_other_runs(study):
    routes, limit = 'no_transplants_between = [["North", "South"]]\n', "[players.North]\nmax_cycle = 2\n"
    for rules, transplants, words in (
        ("", 5, "3 pairs"),
        (routes, 3, "between North"),
        (limit, 2, "for North"),
    ):
        run = study(OWN + rules)
        assert "1 new" in run.out and rows("out")[0]["transplants"] == str(transplants)
        (line,) = csv.DictReader(Path("out/summary.csv").read_text().splitlines())
        assert words in line["allowed"] and words in " ".join(run.out.split())
    assert "0 new" in study(OWN + "# The same rules.\n" + routes).out and rows("out")[0]["transplants"] == "3"


def test_its_options_are_defaults_and_the_others_are_passed_over(study):
    options = 'core = "tu"\nslack = 1\nobjective = "exchanges"\nmax_chain = 1\nmax_coalition = 2\n'
    options += 'engine = "sat"\nnear = "none.csv"\nkeep = "none.csv"\nfailed = "none.csv"\njson = true\n'
    assert study(OWN + options).status == 0
    (found,) = certificates()
    assert (found.core, found.slack, found.max_coalition, found.criteria) == ("tu", 1, 2, ("exchanges",))
    assert (found.game.names, found.game.rules.common) == (["North", "South"], (3, 1))
    study(
        OWN + options, 'cores = ["weak"]\nslack = 0\nobjective = "transplants"\nmax_cycle = 2\nsplits = [3]'
    )
    (found,) = certificates()
    assert (found.core, found.slack, found.criteria) == ("weak", 0, ("transplants",))
    assert (len(found.game.names), found.game.rules.common) == (3, (2, 1))


@pytest.mark.parametrize("shared", ["true", "false"])
def test_a_split_has_the_game_that_the_command_line_reads(shared, study):
    programme = f"split = 3\nseed = 4\nshared_altruists = {shared}\nmax_chain = 1\n"
    for rules in ("", 'no_transplants_between = [["P01", "P03"]]\n[players.P02]\nmax_cycle = 3\n'):
        assert "1 new" in study(programme + rules).out
        assert certificates()[0].game == certcore.load("plans/pool.csv", programme="plans/board/rules.toml")


def test_rules_bind_generated_pools_and_the_arbitrary_matching(study):
    rules = "max_chain = 2\nshared_altruists = true\n[players.P01]\nmax_cycle = 3\nmax_chain = 0\n"
    assert study(rules, "splits = [2, 3]\nseeds = [0, 1, 2]", GENERATED).status == 0
    for row, found in zip(rows("out"), certificates(), strict=True):
        game = found.game
        assert game.limits[:2] == [(3, 0), (2, 2)] and game.owner[game.pair_count :] == [len(game.names)] * 2
        assert int(row["most_transplants"]) == certcore.solve(game, slack=99).objective.value


@pytest.mark.parametrize("pools", ['"pool.csv"', GENERATED])
@pytest.mark.parametrize("name", ["North", "P03"])
def test_a_rule_for_a_player_whom_a_split_lacks_is_refused_at_once(name, pools, study):
    run = study(f"[players.{name}]\nmax_cycle = 3\n", "splits = [3, 2]", pools)
    assert run.status == 2 and f"names '{name}', but a split among 2" in run.err and not Path("out").exists()


@pytest.mark.parametrize(
    ("programme", "fault"),
    [
        ("max_cycel = 3", "Did you mean 'max_cycle'"),
        ("time_limit = -1", "time_limit holds -1"),
        ("core = ", "not valid TOML"),
        (OWN + "[players.Nort]\nmax_cycle = 2", "Did you mean 'North'"),
    ],
)
def test_a_fault_names_the_file(programme, fault, study):
    run = study(programme)
    assert run.status == 2 and "rules.toml: " in run.err and fault in run.err


def test_the_runs_of_a_released_folder_stand_only_under_their_own_rules(cli):
    shutil.copytree(ROOT / "tests" / "saved" / "study-1", "old")
    plan = Path("old/plan.toml")
    plan.write_text('programme = "rules.toml"\n' + plan.read_text())
    Path("old/rules.toml").write_text('engine = "search"')
    assert "0 new" in cli("study", plan, "-o", "old", "--jobs", 0).out
    names = certcore.load("old/game.json").names[:2]
    Path("old/rules.toml").write_text(f"no_transplants_between = [{names}]")
    assert ", 0 already done, 0 failed" in cli("study", plan, "-o", "old", "--jobs", 0).out
