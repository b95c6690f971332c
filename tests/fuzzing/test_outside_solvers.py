"""Planted faults in another solver. Most solvers here run in this process, in place of a command."""

import json
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

import certcore
from certcore.fuzzing import outside_solver
from certcore.fuzzing.brute_force import BruteForce
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.cases.drawn_cases import draw_case
from certcore.fuzzing.cases.scope import Scope
from certcore.fuzzing.examine import Settings, repeat
from certcore.fuzzing.probes import Probe
from certcore.fuzzing.solver_call import Reply, call_solver
from certcore.generators.game_edits import with_limits, with_owner
from certcore.support.system.command_lines import split_command
from tests.conftest import needs_posix
from tests.fuzzing.test_fuzz import solver

SOLVE, LIMITS = ("--question", "solve"), ("--max-cycle", 3, "--max-chain", 2)


def says(document, status=0):
    return Reply(status, f"[INFO] starting\n{json.dumps(document, indent=1)}\ndone in [0.1] s\n", "a log\n")


def right(case, probe):
    """As `certcore verify --json` and `certcore solve --json`."""
    if probe.question == "verify":
        result = certcore.verify(case.game, case.matching, probe.core, slack=probe.slack)
    else:
        result = certcore.solve(case.game, probe.core, slack=probe.slack)
    return says(result.summary(), int(result.answer in ("blocked", "empty")))


@pytest.fixture
def finding(monkeypatch):
    def judge(case, reply, core="weak", objective=None):
        monkeypatch.setattr(outside_solver, "call_solver", lambda *_: reply)
        probe = Probe("against", "search" if case.game.two_way else "cycles", core, objective)
        return repeat(case, probe, Settings(against="true"))

    return judge


def saved():
    [folder] = Path("fuzz-failures").iterdir()
    return certcore.load(folder / "game.json"), json.loads((folder / "failure.json").read_text())


def count(run, name):
    [row] = [line.split() for line in run.out.splitlines() if f"  {name}  " in line]
    return int(row[-1])


def large_case(exchanges, answer):
    cases = (draw_case(0, number, Scope(exchanges))[1] for number in range(500))
    return next(c for c in cases if not c.is_small and certcore.verify(c.game, c.matching).answer == answer)


@pytest.mark.parametrize("options", [(), LIMITS])
def test_the_summary_counts_what_a_right_solver_was_asked(fuzz, options):
    run = fuzz(right, "--cases", 12, *options)
    assert run.status == 0 and count(run, "in-core") + count(run, "blocked") == 24
    assert count(run, "checked, with their plans") == count(run, "blocked") > 0
    assert ("--max-cycle 3 and --max-chain 2" if options else "on two-way games.") in run.out
    run = fuzz(right, "--cases", 12, *SOLVE, *options)
    assert run.status == 0 and count(run, "found") + count(run, "empty") == 24
    assert "matching in" not in run.out and "come back" not in run.out and "Checker" not in run.out


def test_the_smallest_plan_in_the_core_will_do(fuzz):
    short_of_best = []

    def modest(case, probe):
        if not case.is_small or not (core := case.brute.core(probe.core)):
            return right(case, probe)
        plan = min(core, key=case.game.transplants)
        short_of_best.append((case.game.transplants(plan),) < case.brute.best(probe.core, "transplants"))
        return says(case.game.name_matching(plan))

    assert fuzz(modest, "--cases", 25, *SOLVE).status == 0 and any(short_of_best)


def largest(case, probe):
    if not case.is_small:
        return right(case, probe)
    return says(case.game.name_matching(max(case.brute.matchings, key=case.game.transplants)))


def every_edge(case, probe):
    return says({"matching": [edge[:2] for edge in case.game.edges]})


def gives_up(case, probe):
    return Reply(1, "", "") if len(case.game.edges) > 2 else right(case, probe)


def with_game(change):
    return lambda case, probe: right(replace(case, game=change(case.game)), probe)


@pytest.mark.parametrize(
    ("planted", "options", "message", "most_vertices"),
    [
        (largest, (), "core. The coalition", 5),
        (every_edge, (), "is used twice.", 3),
        (gives_up, (), "answers empty; the truth is found. The core holds the plan", 6),
        (lambda *_: Reply(0, "Plan: a-b\n", ""), (), "prints no plan", 0),
        (with_game(lambda game: with_limits(game, 4, 2)), LIMITS, "cycle of 4 pairs, and the limit is 3.", 4),
        (with_game(lambda game: with_limits(game, 3, 3)), LIMITS, "chain of 3 pairs, and the limit is 2.", 4),
        (with_game(lambda game: with_limits(game, 3, 0)), LIMITS, "core. The coalition", 2),
    ],
)
def test_a_wrong_plan_is_caught_shrunk_and_replayed(fuzz, planted, options, message, most_vertices):
    run = fuzz(planted, *SOLVE, *options)
    game, failure = saved()
    assert run.status == 1 and message in failure["message"] and failure["format"] == "certcore-failure/4"
    assert len(game.vertices) <= most_vertices
    assert (game.max_cycle, game.max_chain) == ((3, 2) if options else (2, 0))
    replay = "--replay", failure["replay"].split()[3]
    assert failure["message"] in fuzz(planted, *replay).out
    assert fuzz(right, *replay, *SOLVE, *options).status == 0
    for other in ("--question", "verify"), ("--max-cycle", 5):
        run = fuzz(right, *replay, *other)
        assert run.status == 2 and "Leave" in run.err


def test_a_solver_that_lends_out_the_altruists_of_the_programme_is_caught(fuzz):
    def annexed(game):
        for altruist in game.altruists:
            if game.owner[game.index[altruist]] == len(game.names):
                game = with_owner(game, altruist, game.names[0])
        return game

    assert fuzz(with_game(annexed), "--seed", 11, *LIMITS).status == 1
    game, failure = saved()
    assert "an altruist of the programme." in failure["message"] and len(game.vertices) <= 3


@pytest.mark.parametrize("exchanges", ["two-way", "cycles"])
def test_a_large_case_is_judged_by_a_certified_answer(finding, exchanges):
    case = large_case(exchanges, "blocked")
    found = certcore.solve(case.game).matching
    assert finding(case, says(found), objective="transplants") is None
    assert "not in the weak core" in finding(case, says(case.matching), objective="transplants").message
    assert "the truth is found" in finding(case, Reply(1, "", ""), objective="transplants").message
    assert finding(case, right(case, Probe("against", "", "weak", None))) is None


MUTUAL = [("a1", "a2"), ("a1", "b1"), ("a2", "c1"), ("c1", "c2")]
# A has nothing, B has one pair served and C two. The programme owns x.
TRIO = Case(
    certcore.Game.from_arcs(
        {"A": ["a1", "a2"], "B": ["b1", "b2"], "C": ["c1", "c2"]},
        [*MUTUAL, *(arc[::-1] for arc in MUTUAL), ("x", "a1"), ("x", "b2")],
        ["x"],
        3,
        1,
    ),
    [("x", "b2"), ("c1", "c2")],
    "0/0",
)


@pytest.mark.parametrize(
    ("core", "coalition", "plan", "complaint"),
    [
        ("weak", ["A"], [["a1", "a2"]], None),
        ("weak", ["A"], None, None),
        ("strong", ["A", "B"], [["a1", "b1"]], None),
        ("strong", ["A", "C"], None, None),
        ("weak", ["A", "B"], [["a1", "b1"]], "'B' gets 1 and has 1 now, and every member must gain."),
        ("strong", ["A", "C"], [["a2", "c1"]], "'C' gets 1 and has 2 now, and no member may lose."),
        ("strong", ["C"], [["c1", "c2"]], "gain 0 in total"),
        ("weak", ["A"], [["a1", "b1"]], "'b1' of 'B', who is no member."),
        ("weak", ["A"], [["x", "a1"]], "'x', an altruist of the programme."),
        ("weak", ["A"], [["a1", "c2"]], "'a1' cannot give to 'c2'."),
        ("weak", ["A"], [["a1", "z"]], "the vertex 'z' is unknown."),
        ("weak", ["A"], "a1-a2", "must be a list"),
        ("weak", ["A", "C"], None, "does not block with any plan"),
        ("strong", ["B"], None, "does not block with any plan"),
        ("weak", [], [], "no members"),
        ("weak", ["A", "D"], None, "no player 'D'"),
        ("weak", ["A", ["B"]], None, "no player '[\"B\"]'"),
    ],
)
def test_a_printed_coalition_is_held_to_the_definition(finding, core, coalition, plan, complaint):
    bare = {"coalition": coalition} | ({} if plan is None else {"matching": plan})
    for printed in bare, {"answer": "blocked", "matching": TRIO.matching, "blocking": bare}:
        found = finding(TRIO, says(printed, 1), core)
        assert found is None if complaint is None else complaint in found.message


def test_a_coalition_without_a_plan_is_accepted_exactly_if_it_blocks(finding):
    verdicts = set()
    for case in (draw_case(2, number, Scope())[1] for number in range(40)):
        for core in ("weak", "strong") if case.is_small and len(case.game.names) <= 4 else ():
            blockers, names = BruteForce(case.game).blocking_coalitions(case.plan, core), case.game.names
            for mask in range(1, 2 ** len(names)):
                members = frozenset(i for i in range(len(names)) if mask >> i & 1)
                reply = says({"coalition": [names[i] for i in members]}, int(bool(blockers)))
                verdicts.add((finding(case, reply, core) is None, members in blockers))
    assert verdicts == {(True, True), (False, False)}


def test_a_coalition_that_is_too_large_to_check_is_counted_as_such(fuzz):
    def names_everyone(case, probe):
        reply = right(case, probe)
        return says({"coalition": case.game.names}, 1) if reply.status and not case.is_small else reply

    last = int(large_case("two-way", "blocked").seed.split("/")[1])
    run = fuzz(names_everyone, "--cases", last + 1)
    assert run.status == 0 and count(run, "not checked: no plan, and too large for brute force") > 0


@pytest.mark.parametrize(
    "output",
    [
        "",
        "blocked by A and B\n[1, 2]\n[]\n{oops\n",
        'trying {"coalition": ["Z"]}\n{"coalition": ["Z"]} fails\n',
        '{"level": "debug", "coalition": ["Z"]}\n{"coalition": 3}\n{"blocking": true}\n{"blocking": null}',
        "[" * 5000,
        '{"n": ' + "9" * 5000 + "}",
    ],
    ids=range(6),
)
def test_chatter_is_welcome(finding, output):
    assert finding(TRIO, Reply(1, output, "")) is None


@pytest.mark.parametrize(
    ("output", "plan"),
    [
        ("[]", []),
        ('\ufeff[["a", "b"]]', [["a", "b"]]),
        ('[]\nbetter:\n [\n  ["a", "b"]\n ] \n[1, 2]\n{"seconds": 1}\n[done]', [["a", "b"]]),
        ('{"broken\n{"matching": [["a", "b"]], "near": []}', [["a", "b"]]),
        ('{"others":\n[]\n,\n"matching": [["a", "b"]', None),
        ('{"matching": null}', None),
        ('[]\n{"level": "info", "matching": [["a", "b"]]}', []),
        ('{"msg": "done", "matching": []}', []),
        ("{'a': 1}\n[[INFO]]\n" * 99 + json.dumps([["a", "b"]] * 999, indent=1), [["a", "b"]] * 999),
    ],
    ids=range(9),
)
def test_the_last_plan_on_lines_of_its_own_is_the_answer(output, plan):
    assert Reply(0, output, "").plan() == plan


@pytest.mark.parametrize(("cycle", "chain"), [(3, 0), (2, 1), (6, 20)])
def test_every_game_has_the_limits_that_were_asked_for(cycle, chain):
    games = [draw_case(0, number, Scope("cycles", (cycle, chain)))[1].game for number in range(30)]
    assert {(game.max_cycle, game.max_chain) for game in games} == {(cycle, chain)}
    owned = {game.owner[game.index[a]] < len(game.names) for game in games for a in game.altruists}
    assert owned == ({True, False} if chain else set())


@pytest.mark.parametrize(
    ("options", "two_way"), [((), True), (("--max-cycle", 2), True), (("--exchanges", "cycles"), False)]
)
def test_shrinking_keeps_to_the_kind_of_game_that_was_promised(fuzz, options, two_way):
    seen = []
    assert fuzz(lambda case, _: seen.append(case.game.two_way) or Reply(0, "", ""), *options).status == 1
    assert set(seen) == {two_way}


def traceback(line):
    return Reply(1, "", f'Traceback (most recent call last):\n  File "s.py", line {line}\nKeyError: 0\n')


@pytest.mark.parametrize(
    ("first", "when_smaller"),
    [
        (traceback(1), traceback(2)),
        (traceback(1), Reply(1, "", "")),
        (Reply(1, "", ""), traceback(1)),
        (Reply(-11, "", ""), Reply(-6, "", "")),
        (Reply(7, "", ""), Reply(0, "", "")),
        (says([]), Reply(1, "", "")),
        (says([]), says([["y", "z"]])),
        (says([[]]), says([["y", "z"]])),
    ],
)
def test_shrinking_does_not_slide_to_another_fault(fuzz, first, when_smaller):
    assert len(draw_case(0, 0, Scope("two-way"))[1].game.vertices) > 4
    assert fuzz(lambda case, _: first if len(case.game.vertices) >= 4 else when_smaller, *SOLVE).status == 1
    assert len(saved()[0].vertices) == 4


def test_a_real_process_is_given_only_the_game_and_can_be_run_by_hand(cli):
    command = solver("import sys; print([] if sys.argv[2] == '--core' else 'misused')")
    run = cli("fuzz", "--against", command, *SOLVE, "--jobs", 0)
    game, failure = saved()
    assert run.status == 1 and len(game.edges) == 1 and "prints [], which is not in the" in run.out
    assert failure["solver"] in run.out and not list(Path().rglob("matching.json"))
    assert subprocess.run(failure["solver"], shell=True, capture_output=True).stdout.strip() == b"[]"
    assert failure["message"] in cli(*split_command(failure["replay"])[1:]).out


@needs_posix
def test_a_child_that_keeps_the_pipes_open_does_not_hold_up_the_call(cli):
    # The child leaves the solver's group, and ends when nobody reads its output any more.
    child = "import os, select; os.setsid(); os.close(w); p = select.poll(); p.register(1, 0); p.poll()"
    source = (
        f"import os\nr, w = os.pipe()\nif os.fork(): os.close(w); os.read(r, 1); print([])\nelse: {child}"
    )
    reply = call_solver(solver(source), TRIO, Probe("against", "cycles", "weak", "transplants"), 20)
    assert reply == Reply(0, "[]\n", "")


def test_a_plan_is_found_after_any_amount_of_logs(cli):
    wordy = solver(
        "import sys\nfor to in sys.stderr, sys.stdout: print('log\\r\\n' * 1_000_000, '[]', file=to)"
    )
    Path("game.json").write_text('{"players": {"A": ["a"]}, "edges": []}')
    probe = {"test": "against", "engine": "search", "core": "weak", "objective": "transplants"}
    Path("failure.json").write_text(
        json.dumps({"format": "certcore-failure/3", "seed": "0/0", "probe": probe})
    )
    assert cli("fuzz", "--replay", ".", "--against", wordy).out == "The saved case passes.\n"


def test_a_folder_that_cannot_take_a_failure_is_named_first_and_hides_nothing(fuzz):
    Path("file").touch()
    run = fuzz(lambda *_: Reply(0, "", ""), "-o", "file/failures")
    assert run.status == 1 and "FAILS" in run.out and "the same seed finds it again" in run.err
    assert run.err.startswith("Warning: a failure could not be saved in")
    assert not fuzz(right, "--cases", 1, "-o", "new/failures").err and not Path("new").exists()
