"""What the commands offer after `blocked`, `empty` and `unknown`, and during a long run."""

import json
import shutil
import signal
import subprocess
import threading

import pytest

import certcore
from certcore.api import run_solve
from certcore.cli import long_runs, screen
from certcore.second_opinion import cross_check
from certcore.solvers.planning import branch_and_bound, least_slack
from certcore.support.clock import Clock
from certcore.support.system.command_lines import split_command
from tests.conftest import ROOT

EMPTY = ROOT / "examples" / "empty-core-small.json"
TUTORIAL = ROOT / "examples" / "tutorial"
LIMITS = ["--max-cycle", 3, "--max-chain", 2]
PROGRAMME = [TUTORIAL / "compatibilities.csv", "--owners", TUTORIAL / "owners.csv", *LIMITS]


def suggested(text):
    return [split_command(line)[1:] for line in text.splitlines() if line.startswith("  certcore ")]


def test_the_commands_after_blocked_can_be_pasted(cli):
    shutil.copytree(TUTORIAL, "my $files")
    files = ["my $files/compatibilities.csv", "my $files/plan.csv", "--owners", "my $files/owners.csv"]
    repair, measure = suggested(cli("verify", *files, *LIMITS).out)
    repaired = cli(*repair)
    assert repaired.status == 0 and not suggested(repaired.out)
    assert "Against the given plan: 7 transplants kept, 3 dropped and 2 added." in repaired.out
    assert "Losses: Croatia -2." in repaired.out and "Dropped: " in repaired.out
    measured = json.loads(cli(*measure, "--json").out)
    assert (measured["answer"], measured["slack"]) == ("blocked", 2)


def test_the_command_after_empty_keeps_the_question(cli):
    run = cli("solve", EMPTY, "--core", "tu", "--max-coalition", 2, "--objective", "max-weight", "--json")
    assert run.status == 1 and json.loads(run.out)["answer"] == "empty"
    [command] = suggested(run.err)
    found = json.loads(cli(*command, "--json").out)
    assert (found["core"], found["max_coalition"], found["objective"]["name"]) == ("tu", 2, "max-weight")
    assert found["slack"] == found["slack_lower_bound"] > 0


@pytest.mark.parametrize("question", [["solve"], ["solve", "--slack", "least"], ["verify", "plan.json"]])
def test_the_commands_after_unknown_get_an_answer(cli, question):
    game = ROOT / "examples" / "pool.json"
    cli("solve", game, "-o", "plan.json")
    run = cli(question[0], game, *question[1:], "--time-limit", 0)
    assert run.status == 3 and suggested(run.out)
    assert [cli(*command).status for command in suggested(run.out)] == [0] * len(suggested(run.out))


def test_more_time_is_for_the_same_engine(cli):
    most_stable, longer = suggested(cli("solve", EMPTY, "--engine", "sat", "--time-limit", 0).out)
    assert "--engine" not in most_stable and "sat" in longer


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize("name", ["no\xa0break.json", "it's\ta\\tab.json", "-dash.json", 'a "b" !c.json'])
def test_a_shell_reads_an_odd_name_back(cli, name):
    shutil.copy(EMPTY, name)
    command = cli("solve", "--", name).out.splitlines()[-1]
    word = subprocess.run(
        ["bash", "-c", f'certcore() {{ printf %s "$2"; }}; {command}'], capture_output=True
    ).stdout
    assert word.decode().removeprefix("./") == name


def test_json_carries_the_settings_that_were_given_and_the_changes(cli):
    assert not {"slack", "max_coalition", "changes"} & json.loads(cli("solve", EMPTY, "--json").out).keys()
    assert json.loads(cli("solve", EMPTY, "--slack", 0, "--json").out)["slack"] == 0
    near = json.loads(cli("solve", *PROGRAMME, "--near", TUTORIAL / "plan.csv", "--json").out)
    assert near["objective"] == {"name": "near", "value": 7, "optimal": True}
    assert [len(near["changes"][key]) for key in ("kept", "dropped", "added")] == [7, 3, 2]
    assert near["changes"]["gains"]["Croatia"] == -2 and near["source"]["files"][-1]["name"] == "plan.csv"


@pytest.mark.parametrize(
    "options, remedy",
    [
        (["--slack", "-1"], "a whole number from 0"),
        (["--slack", "1.5"], "or least"),
        (["--slack", "9" * 5000], "a whole number from 0"),
        (["--max-coalition", "0"], "a whole number from 1"),
        (["--near", TUTORIAL / "plan.csv", "--objective", "near"], "give it as --near"),
        (["--near", "missing.csv"], "missing.csv"),
        (["--near", TUTORIAL / "plan.csv", "--table", TUTORIAL / "plan.csv"], "Choose another name"),
    ],
)
def test_a_bad_setting_gets_one_error(cli, options, remedy):
    run = cli("solve", *PROGRAMME, *options)
    assert (run.status, run.out, run.err.count("Error:")) == (2, "", 1) and remedy in run.err


def press_ctrl_c_in(monkeypatch, owner, name, times=1):
    original = getattr(owner, name)

    def pressing(*arguments, **keywords):
        for _ in range(times):
            signal.raise_signal(signal.SIGINT)
        return original(*arguments, **keywords)

    monkeypatch.setattr(owner, name, pressing)


def test_ctrl_c_keeps_the_best_plan(cli, monkeypatch):
    press_ctrl_c_in(monkeypatch, branch_and_bound.Heavier, "propose")
    run = cli("solve", *PROGRAMME, "-o", "best.json", "--table", "best.csv", "--cross-check")
    assert run.status == 130 and "time ran out" in run.out and "Stopped by Ctrl-C" in run.err
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert cli("check", "best.json").status == 3
    assert cli("verify", PROGRAMME[0], "best.csv", *PROGRAMME[1:]).status == 0


def test_ctrl_c_in_the_cross_check_keeps_the_answer(cli, monkeypatch):
    press_ctrl_c_in(monkeypatch, cross_check, "second_opinions")
    run = cli("solve", *PROGRAMME, "-o", "best.json", "--cross-check")
    assert run.status == 130 and "Certified" in run.out and "no cross-check" in run.err
    assert cli("check", "best.json").status == 0


def test_ctrl_c_keeps_the_most_stable_plan(cli, monkeypatch):
    press_ctrl_c_in(monkeypatch, least_slack.LeastSlack, "lower")
    run = cli("solve", EMPTY, "--slack", "least", "--json", "-o", "best.json")
    found = json.loads(run.out)
    assert run.status == 130 and found["slack"] > found["slack_lower_bound"]
    assert cli("verify", EMPTY, "best.json", "--slack", found["slack"]).status == 0


@pytest.mark.parametrize("name, times", [("__init__", 1), ("lower", 2)])
def test_ctrl_c_before_any_plan_or_twice_ends_the_run(cli, monkeypatch, tmp_path, name, times):
    press_ctrl_c_in(monkeypatch, least_slack.LeastSlack, name, times)
    assert cli("solve", EMPTY, "--slack", "least", "-o", "best.json") == (130, "", "")
    assert not (tmp_path / "best.json").exists()


def test_a_slack_that_is_not_proved_least_exits_3(cli, monkeypatch):
    monkeypatch.setattr(least_slack.LeastSlack, "_steps", lambda self: iter(()))
    run = cli("solve", EMPTY, "--slack", "least", "--objective", "transplants", "-o", "best.json")
    command, longer = suggested(run.out)
    assert longer[0] == "solve" and longer[-4:] == ["--slack", "least", "--time-limit", "600"]
    assert cli(*command, "-o", "stable.json").status == cli("check", "stable.json").status == 0
    assert run.status == 3 and "but not that its slack is the least" in run.out and "Certified" not in run.out


@pytest.mark.parametrize("seconds, said", [(None, 1), (1000, 0)])
def test_a_long_run_with_no_limit_says_once_that_there_is_one(monkeypatch, capsys, seconds, said):
    monkeypatch.setattr(long_runs, "LONG_RUN_SECONDS", 0)

    def work():
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer) and thread.function is screen.note:
                thread.join()
        return certcore.solve(certcore.load(EMPTY))

    long_runs.attended(work, Clock(seconds), "Solving")
    assert capsys.readouterr().err.count("--time-limit") == said


class Watched(Clock):
    def __init__(self):
        super().__init__()
        self.shown = []

    def tick(self):
        if self.best and self.best not in self.shown:
            self.shown.append(self.best)


def test_progress_shows_the_best_value_and_a_true_bound():
    game = certcore.load(
        TUTORIAL / "compatibilities.csv", owners=TUTORIAL / "owners.csv", max_cycle=3, max_chain=2
    )
    best = run_solve(game, "weak", "max-weight", "auto", clock := Watched()).objective.value
    first, *shown = clock.shown
    assert first == "a stable plan"
    figures = [[int(part.split()[1]) for part in line.split(", ")] for line in shown]
    assert figures and all(value <= best <= bound for value, bound in figures)
    least = run_solve(
        certcore.load(EMPTY), "strong", "transplants", "auto", clock := Watched(), "least"
    ).slack
    figures = [[int(part.split()[1]) for part in line.split(", ")] for line in clock.shown]
    assert figures and all(bound <= least <= slack for slack, bound in figures)
