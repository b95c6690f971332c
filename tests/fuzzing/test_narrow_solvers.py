"""Another solver that does one thing: one core, a slack, small players or small games."""

import io
import itertools
import sys
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

import pytest

import certcore
from certcore.fuzzing import outside_solver
from certcore.fuzzing.cases.drawn_cases import draw_case
from certcore.fuzzing.cases.scope import Scope
from certcore.fuzzing.examine import Settings, repeat
from certcore.fuzzing.probes import Probe
from certcore.fuzzing.solver_call import Reply, arguments_for, write_case
from tests.conftest import ROOT
from tests.fuzzing.test_fuzz import solver
from tests.fuzzing.test_outside_solvers import LIMITS, SOLVE, count, large_case, right, saved, says

EXAMPLE = (ROOT / "examples" / "couples_solver.py").read_text(encoding="utf-8")
COUPLES = "--core", "weak", "--max-player-size", 2
SKIP = Reply(77, "", "not for me\n")


@pytest.fixture
def script(tmp_path, monkeypatch):
    """A solver's source as a solver that runs in this process, which saves 500 imports of networkx."""

    def run(source, case, probe):
        write_case(case, probe, tmp_path)
        monkeypatch.setattr(sys, "argv", ["solver", *arguments_for(probe, tmp_path)])
        with redirect_stdout(io.StringIO()) as output, pytest.raises(SystemExit) as ending:
            exec(source, {})
        return Reply(ending.value.code, output.getvalue(), "")

    return lambda source: lambda case, probe: run(source, case, probe)


def test_the_example_passes_500_cases(fuzz, script):
    run = fuzz(script(EXAMPLE), "--cases", 500, *COUPLES)
    assert run.status == 0 and "Nothing found in 500 cases of seed 0." in run.out and "Skipped" not in run.out
    assert count(run, "in-core") > 100 < count(run, "blocked") == count(run, "checked, with their plans")
    assert (
        count(run, "a certified answer") and "weak core, on two-way games, with at most 2 vertices" in run.out
    )


@pytest.mark.parametrize(
    ("sound", "faulty"),
    [
        ("heavy * len(forced & {a, b}) + 1", "heavy * len(forced & {a, b})"),
        ("len(covered & {*own}) == 1]", "len(covered & {*own}) <= 1]"),
        ("if a in owner and b in owner:", "if a in owner and b in owner and owner[a] != owner[b]:"),
        ("networkx.Graph(), len(owner)", "networkx.Graph(), 1"),
    ],
)
def test_a_fault_planted_in_the_example_is_caught(fuzz, script, sound, faulty):
    assert EXAMPLE.count(sound) == 1
    run = fuzz(script(EXAMPLE.replace(sound, faulty)), "--cases", 500, *COUPLES)
    game, failure = saved()
    assert run.status == 1 and failure["kind"] == "solver wrong"
    assert len(game.vertices) <= 8 and max(map(len, game.players.values())) <= 2


def test_skipped_calls_and_cases_are_counted(fuzz, script):
    run = fuzz(script(EXAMPLE), "--cases", 40)
    whole = count(run, "whole cases")
    assert run.status == 0 and f"40 cases of seed 0, of which the solver skipped {whole}." in run.out
    assert count(run, "calls with --core strong") == 40 > count(run, "calls with --core weak") == whole > 0
    assert count(run, "in-core") + count(run, "blocked") == 40 - whole
    assert "Not tested: --core strong" in run.out and "Not tested: --core weak" not in run.out


def test_a_skipped_case_has_reached_nothing(fuzz):
    run = fuzz(lambda case, probe: SKIP if case.game.edges else right(case, probe), "--cases", 30)
    assert count(run, "odd cycles") == count(run, "tied weights") == 0 < count(run, "in-core")


@pytest.mark.parametrize("options", [(), LIMITS])
@pytest.mark.parametrize("slack", [0, 1, 2, 3])
def test_the_strong_core_does_not_pass_for_the_tu_core(fuzz, slack, options):
    def as_strong(case, probe):
        return right(case, replace(probe, core="strong"))

    run = fuzz(as_strong, "--core", "tu", "--slack", slack, *options)
    assert run.status == 1 and "the truth is blocked" in run.out
    assert count(run, "blocked only if a member loses") == 1


def test_a_solver_that_skips_everything_has_not_passed(cli):
    run = cli("fuzz", "--against", solver("raise SystemExit(77)"), "--cases", 2, "--jobs", 0)
    assert run.status == 3 and "Nothing was tested" in run.out and "Nothing found" not in run.out


def test_a_skipped_replay_has_not_passed(fuzz):
    assert fuzz(lambda *_: Reply(0, "", "")).status == 1
    run = fuzz(lambda *_: SKIP, "--replay", saved()[1]["replay"].split()[3])
    assert (run.status, run.out) == (3, "The solver skips the saved case.\n")


@pytest.mark.parametrize(
    "scope", [Scope(kind, limits) for kind, limits in [("all", None), ("cycles", (3, 2))]]
)
@pytest.mark.parametrize(("size", "vertices"), [(1, None), (2, 25), (None, 1), (3, 7)])
def test_every_case_has_the_sizes_asked_for(scope, size, vertices):
    narrow = replace(scope, max_player_size=size, max_vertices=vertices)
    cases = [draw_case(0, number, narrow)[1] for number in range(60)]
    assert size in (None, max(len(own) for case in cases for own in case.game.players.values()))
    assert vertices in (None, max(len(case.game.vertices) for case in cases))
    assert all(len(case.plan) == len(case.matching) for case in cases)


@pytest.mark.parametrize("question", ["verify", "solve"])
@pytest.mark.parametrize(("core", "slack"), [("tu", None), ("strong", 1), ("weak", 2), ("tu", 0)])
def test_a_solver_is_told_the_core_and_any_slack(fuzz, question, core, slack):
    told = set()

    def noting(case, probe):
        told.add(tuple(itertools.dropwhile(lambda word: word != "--core", arguments_for(probe, Path()))))
        return right(case, probe)

    options = "--core", core, *(() if slack is None else ("--slack", str(slack)))
    best = ["--best"] * (question == "solve")
    assert fuzz(noting, "--cases", 30, "--question", question, *best, *options).status == 0
    assert told == {options}


def less_slack(case, probe):
    return right(case, replace(probe, slack=probe.slack - 1))


def more_slack(case, probe):
    return right(case, replace(probe, slack=probe.slack + 1))


def smallest(case, probe):
    core = case.is_small and case.brute.core(probe.core)
    return says(case.game.name_matching(min(core, key=case.game.transplants))) if core else right(case, probe)


@pytest.mark.parametrize(
    ("planted", "options", "message"),
    [
        (less_slack, ("--slack", 2), "--slack 2, the solver"),
        (
            more_slack,
            ("--slack", 1, "--core", "strong"),
            "--slack 1, the solver answers in-core; the truth is",
        ),
        (more_slack, ("--slack", 1, *SOLVE), "which is not in the relaxed"),
        (
            smallest,
            (*SOLVE, "--best", "--core", "weak"),
            "is in the weak core, but has 2 transplants and not 4.",
        ),
        (smallest, (*SOLVE, "--best", *LIMITS, "--max-vertices", 8), "The core holds the plan"),
    ],
)
def test_an_answer_to_another_question_is_caught_and_replayed(fuzz, planted, options, message):
    assert fuzz(planted, *options).status == 1
    failure = saved()[1]
    assert message in failure["message"]
    replay = "--replay", failure["replay"].split()[3]
    assert failure["message"] in fuzz(planted, *replay).out
    assert fuzz(right, *replay, *options).status == 0
    refused = fuzz(right, *replay, "--slack", 7)
    assert refused.status == 2 and "Leave --slack out" in refused.err


def test_a_plan_short_of_the_best_is_caught_on_a_large_game(monkeypatch):
    case, probe = large_case("two-way", "blocked"), Probe("against", "search", "weak", "transplants", 1000)
    monkeypatch.setattr(
        outside_solver, "call_solver", lambda *_: says(certcore.solve(case.game).matching[1:])
    )
    assert repeat(case, probe, Settings(against="true")) is None
    assert repeat(case, replace(probe, best=True), Settings(against="true")).variety == "not the best"


@pytest.mark.parametrize(
    "option",
    [("--core", "weak"), ("--slack", 0), ("--max-player-size", 2), ("--max-vertices", 9), ("--best",)],
)
def test_these_options_need_a_solver(cli, option):
    run = cli("fuzz", *option)
    assert run.status == 2 and f"{option[0]} is for another solver" in run.err


@pytest.mark.parametrize(
    "options", [("--best",), ("--core", "TU!"), ("--slack", -1), ("--slack", "least"), ("--max-vertices", 0)]
)
def test_a_bad_option_is_refused(fuzz, options):
    run = fuzz(right, *options)
    assert run.status == 2 and options[0] in run.err
