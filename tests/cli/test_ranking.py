"""--objective at the terminal: the table of levels, donors, and the commands to run next."""

import itertools
import json
import shlex
from pathlib import Path

import pytest

import certcore
from certcore import Game
from certcore.api import run_solve
from certcore.cli.answer_layout import print_answer
from certcore.explain.alone_figures import Alone
from certcore.explain.next_steps import Invocation, next_steps
from tests.conftest import ROOT
from tests.solvers.test_time_limits import Countdown

POOL = ROOT / "examples" / "donors.json"
HEADER = "exchange,donor_pair,donor,recipient\n"


def levels_in(out):
    """The heading and the rows of the table, each as its cells."""
    table = next(block for block in out.split("\n\n") if block.startswith(" Level"))
    lines = (line for line in table.splitlines() if line.startswith(" "))
    return [[cell.strip() for cell in line.split("   ") if cell.strip()] for line in lines]


def suggested(out):
    return [shlex.split(line)[1:] for line in out.splitlines() if line.startswith("  certcore ")]


def test_the_table_has_the_figures_of_json(cli):
    run = cli("solve", POOL, "--objective", "uk")
    heading, *rows = levels_in(run.out)
    ranking = json.loads(cli("solve", POOL, "--objective", "uk", "--json").out)["ranking"]
    assert heading == ["Level", "Criterion", "This plan", "Best of all"]
    assert [list(map(float, row[2:])) for row in rows] == [[n["value"], n["unconstrained"]] for n in ranking]
    assert "Price of stability: 1 effective two-way exchange, at level 1" in run.out
    assert "may do better at a later one" in run.out
    assert "  A2 (donor dA2b) → C2 → B1 (donor dB1a) → A2\n" in run.out
    assert "  compatible pair C3 → C3\n" in run.out


@pytest.mark.parametrize("objective", ["transplants", "domestic", "recipient:cPRA"])
def test_one_criterion_needs_no_table(objective, cli):
    run = cli("solve", POOL, "--objective", objective)
    assert run.status == 0 and "Criterion" not in run.out


@pytest.mark.parametrize("command", [["solve", "none.json"], ["verify", "none.json", "none.csv"]])
@pytest.mark.parametrize(
    ("objective", "complaint"),
    [("uk,bak-arcs", "'back-arcs'?"), ("uk,transplants", "twice"), ("near", "--near"), ("", "unknown")],
)
def test_a_bad_objective_is_refused_before_any_file_is_read(command, objective, complaint, cli):
    run = cli(*command, "--objective", objective)
    assert run.status == 2 and complaint in run.err and "none.json" not in run.err


def test_the_commands_after_a_no_keep_the_objective_and_can_be_pasted(cli, tmp_path):
    Path("plan.json").write_text('[["B2", "C3"], ["A2", "C2", "B1"]]')
    objective = "effective-two-way, recipient:cPRA"
    run = cli("verify", POOL, "plan.json", "--objective", objective)
    assert run.status == 1 and levels_in(run.out)[0][2:] == ["Given plan", "Best of all"]
    assert run.out.splitlines()[1] == "Its exchanges:"
    repair, measure = suggested(run.out)
    assert all(words[words.index("--objective") + 1] == objective for words in (repair, measure))
    assert cli(*measure).status == 1
    repaired = cli(*repair)
    assert repaired.status == 0
    assert [row[-1] for row in levels_in(repaired.out)][:3] == ["Given plan", "2", "300"]


@pytest.mark.parametrize(("donor", "weight"), [("dB1a", "185"), ("dB1b", "160")])
def test_verify_weighs_the_donor_that_is_named(donor, weight, cli):
    Path("plan.csv").write_text(f"{HEADER}1,A2,dA2b,C2\n1,C2,dC2,B1\n1,B1,{donor},A2\n")
    run = cli("verify", POOL, "plan.csv", "--objective", "max-weight")
    assert levels_in(run.out)[1] == ["1", "highest weight", weight, "365"]
    assert f"first falls short at level 1: it has weight {weight}, against 365" in run.out


def test_a_change_of_donor_is_not_a_kept_transplant(cli):
    Path("plan.csv").write_text(f"{HEADER}1,A2,dA2b,C2\n1,C2,dC2,B1\n1,B1,dB1b,A2\n")
    Path("plan.json").write_text('[["A2", "C2", "B1"]]')
    asked = "solve", POOL, "--objective", "max-weight", "--near"
    out = cli(*asked, "plan.csv").out
    assert "2 transplants kept, 1 dropped and 5 added. In 1 transplant only the donor changes" in out
    assert "Dropped: B1 (donor dB1b) → A2\n" in out and "Added: B1 (donor dB1a) → A2," in out
    changes = json.loads(cli(*asked, "plan.csv", "--json").out)["changes"]
    assert changes["dropped"] == [["B1", "A2"]] and ["B1", "A2"] in changes["added"]
    assert changes["donor_changed"] == [{"pair": "B1", "recipient": "A2", "before": "dB1b", "now": "dB1a"}]
    unnamed = json.loads(cli(*asked, "plan.json", "--json").out)["changes"]
    assert (len(unnamed["kept"]), unnamed["dropped"], unnamed["donor_changed"]) == (3, [], [])
    assert "B1 (donor dB1b) → A2" in cli("solve", POOL, "--near", "plan.csv").out.split("Kept:")[1]


def test_a_run_that_is_cut_short_says_which_levels_are_proved_and_what_to_do(capsys):
    game, seen = certcore.load(POOL), set()
    runs = (run_solve(game, "weak", "uk", "auto", Countdown(n + int(1.2**n))) for n in itertools.count())
    for result in itertools.takewhile(lambda run: not run.certified, runs):
        if result.answer != "found" or (proved := sum(level.optimal for level in result.ranking)) in seen:
            continue
        seen.add(proved)
        print_answer(result, Alone())
        out = capsys.readouterr().out
        assert (
            "The plan is proved stable" in out and f"Level {proved + 1}, " in out and "Certified" not in out
        )
        assert [row[-1] for row in levels_in(out)] == ["Proved", *["yes"] * proved, *["no"] * (5 - proved)]
        assert [step.command for step in next_steps(result, Invocation.recalled(result))] == [
            "certcore solve donors.json --core weak --objective uk --time-limit 600",
            "certcore solve donors.json --core tu --slack least --objective uk --time-limit 600",
        ]
    assert 0 in seen and len(seen) > 1


def test_a_donors_id_and_a_propertys_name_stay_text(cli):
    odd = "[red]\x1b[2J"
    donors = {"a": {odd: {"scores": {"b": 2}}, "other": {"scores": {"b": 1}}}}
    recipients = {"a": {odd: 1}, "b": {odd: 2}}
    Game({"A": ["a"], "B": ["b"]}, [("a", "b", 3)], donors=donors, recipients=recipients).save("game.json")
    run = cli("solve", "game.json", "--objective", f"recipient:{odd},max-weight")
    assert run.status == 0 and "\x1b" not in run.out + run.err
    assert (
        r"a (donor [red]\x1b[2J) – b" in run.out and levels_in(run.out)[1][1] == r"highest total [red]\x1b[2J"
    )


def test_check_reads_the_column_of_codes_that_the_ranking_names(cli):
    Path("p.csv").write_text("donor,recipient\n1,2\n2,1\n2,3\n3,2\n")
    Path("o.csv").write_text("pair,country,priority\n1,A,1\n2,B,2\n3,A,5\n")
    pool = ["p.csv", "--owners", "o.csv"]
    assert cli("solve", *pool, "--objective", "recipient:priority", "-o", "c.json").status == 0
    assert cli("check", "c.json", "--game", *pool).status == 0
    Path("o.csv").write_text("pair,country,priority\n1,A,6\n2,B,2\n3,A,5\n")
    assert "another game" in cli("check", "c.json", "--game", *pool).out
