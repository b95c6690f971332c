import hashlib
import itertools
import json
import shlex
import sys
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import certcore
from certcore.fuzzing import fuzzer as fuzzer
from certcore.fuzzing.brute_force import BruteForce, merit
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.cases.drawn_cases import draw_case, peopled, varied
from certcore.fuzzing.cases.scope import Scope
from certcore.fuzzing.cases.smaller_cases import plain, smaller_cases
from certcore.fuzzing.examine import TESTS, Finding, Settings, probes_for, shrunk
from certcore.fuzzing.findings import load_finding, save_finding
from certcore.fuzzing.judging import why_false
from certcore.fuzzing.probes import PLAIN_OBJECTIVES, Fault, Probe
from certcore.model.certificate import Blocking, Level
from certcore.model.people import WithDonors, donors_named_in
from certcore.model.upgrade import earlier_game
from certcore.support.system.command_lines import split_command
from certcore.support.system.workers import Workers

# Right about single players, and blind to larger coalitions.
SHORT_SIGHTED = """
import hashlib
import json, sys
game, matching = (json.load(open(path)) for path in sys.argv[1:3])
covered = {v for pair in matching for v in pair}

def most(edges):
    return max((2 + most([f for f in edges[i:] if not e & f]) for i, e in enumerate(edges)), default=0)

for owned in map(set, game["players"].values()):
    if most([set(e[:2]) for e in game["edges"] if set(e[:2]) <= owned]) > len(owned & covered):
        sys.exit(1)
"""

ALWAYS_YES = shlex.join([sys.executable, "-S", "-c", "pass"])


def solver(source):
    Path("my solver.py").write_text(source)
    return shlex.join([sys.executable, "-S", "my solver.py"])


def saved(folder="fuzz-failures"):
    [case] = Path(folder).iterdir()
    game = certcore.load(case / "game.json")
    matching = game.number_matching(json.loads((case / "matching.json").read_text()))
    return game, matching, json.loads((case / "failure.json").read_text())


@pytest.mark.parametrize(("exchanges", "seed", "cases"), [("two-way", 0, 200), ("cycles", 7, 45)])
def test_a_short_run_reaches_every_kind_of_case_and_finds_nothing(cli, exchanges, seed, cases):
    run = cli("fuzz", "--seed", seed, "--cases", cases, "--exchanges", exchanges, "--jobs", 0)
    assert run.status == 0 and f"Nothing found in {cases} cases" in run.out
    assert "Never reached" not in run.out
    assert not list(Path().iterdir())


def test_a_run_says_what_it_did_not_reach(cli):
    missed = " ".join(cli("fuzz", "--cases", 1, "--jobs", 0).out.partition("Never reached")[2].split())
    for name in "empty weak core (small two-way cases)", "proof with a branch on an arc", "tournaments":
        assert name in missed


def test_processes_do_not_change_the_report():
    alone, shared = (fuzzer.fuzz(3, 45, Settings(scope=Scope("two-way")), Workers(jobs)) for jobs in (0, 2))
    assert alone == shared and alone.cases == 45


@pytest.mark.parametrize(
    ("family", "questions"),
    [
        ("singles", {"search": 10, "couples": 7, "sat": 4, "smt": 10, "cycles": 10}),
        ("three couples", {"cycles": 10, "sat": 4, "smt": 10}),
    ],
)
def test_a_thorough_run_asks_every_engine_every_question(family, questions):
    case = next(case for name, case in (draw_case(0, n, Scope()) for n in range(200)) if name == family)
    asked = [probe for probe in probes_for(case, Settings(thorough=True)) if probe.test == "answer"]
    basic = {p for p in asked if p.as_in_paper and p.objective in (None, *PLAIN_OBJECTIVES)}
    basic = {replace(p, slack=None) for p in basic if p.ranked_by is None}
    assert Counter(probe.engine for probe in basic) == questions
    others = Counter(probe.engine for probe in asked if not probe.as_in_paper)
    assert others.keys() == {engine.replace("couples", "auto") for engine in questions}
    assert others["smt"] == others["cycles"] > 10


def test_every_combination_of_settings_is_drawn():
    case = draw_case(0, 0, Scope("two-way"))[1]
    probes = (p for seed in range(3000) for p in probes_for(replace(case, seed=str(seed)), Settings()))
    drawn = {(p.objective is None, p.core, p.slack or 0, p.max_coalition) for p in probes}
    assert drawn == set(
        itertools.product((True, False), ("weak", "strong", "tu"), (0, 1, 2, "least"), (None, 1, 2, 3, 4))
    )


def test_another_solver_is_asked_only_about_the_cores_of_the_paper():
    probes = probes_for(draw_case(0, 0, Scope("two-way"))[1], Settings(against="true", thorough=True))
    assert [str(probe) for probe in probes] == [
        f"verify --core {c} --engine search" for c in ("weak", "strong")
    ]


def test_games_of_totals_are_drawn_among_all():
    families = {draw_case(0, number, Scope())[0] for number in range(200)}
    assert families >= {
        f"{name}{arcs}" for name in ("side by side", "one must lose") for arcs in ("", " with arcs")
    }


def test_the_two_way_cases_of_a_seed_stay_as_released():
    cases = (draw_case(0, number, Scope("two-way")) for number in range(100))
    drawn = repr([(family, earlier_game(case.game.to_document()), case.matching) for family, case in cases])
    assert hashlib.sha256(drawn.encode()).hexdigest().startswith("942f9532daab58d0")


def test_another_solver_gets_cycles_only_on_request(cli):
    two_way_only = solver("import sys; sys.exit(7 * ('arcs' in open(sys.argv[1]).read()))")
    seed = next(seed for seed in range(20) if not draw_case(seed, 0, Scope())[1].game.two_way)
    run = ["fuzz", "--seed", seed, "--cases", 1, "--against", two_way_only, "--jobs", 0]
    assert "status 7" not in cli(*run, "-o", "elsewhere").out
    assert "status 7" in cli(*run, "--exchanges", "all").out
    game = saved()[0]
    assert not game.two_way and not game.vertices and game.max_cycle + game.max_chain == 3


def test_a_finding_of_the_first_release_is_replayed(cli, monkeypatch):
    probe = {"test": "forgery", "engine": "search", "core": "weak", "objective": None}
    failure = {"format": "certcore-failure/1", "kind": "forgery accepted", "seed": "0/0", "probe": probe}
    game = {"format": "certcore-game/1", "players": {"P1": ["v1", "v2"]}, "edges": [["v1", "v2"]]}
    for name, content in ("failure", failure), ("game", game), ("matching", [["v1", "v2"]]):
        Path(f"{name}.json").write_text(json.dumps(content))
    assert cli("fuzz", "--replay", ".").status == 0
    monkeypatch.setattr("certcore.checker.claims.check_certificate", lambda *_, **__: [])
    assert cli("fuzz", "--replay", ".").status == 4


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ({"core": "tu", "objective": "near", "slack": "least", "max_coalition": 2}, 0),
        ({"objective": "exchanges,min-weight"}, 0),
        ({"objective": "near", "ranked_by": "domestic"}, 0),
        ({"objective": "best"}, 2),
        ({"objective": ["exchanges"]}, 2),
        ({"objective": "exchanges", "ranked_by": "domestic"}, 2),
        ({"test": "against", "ranked_by": "domestic"}, 2),
        ({"slack": -1}, 2),
        ({"slack": [1]}, 2),
        ({"max_coalition": 0}, 2),
        ({"test": "against", "slack": "least"}, 2),
        ({"test": "against", "best": True}, 2),
        ({"test": "against", "objective": "max-weight"}, 2),
    ],
)
def test_a_finding_is_replayed_with_its_settings_if_they_make_sense(cli, settings, status):
    probe = {"test": "forgery", "engine": "search", "core": "weak", "objective": None} | settings
    failure = {"format": "certcore-failure/2", "seed": "0/0", "probe": probe}
    game = {"players": {"P1": ["v1", "v2"]}, "edges": [["v1", "v2"]]}
    for name, content in ("failure", failure), ("game", game), ("matching", []):
        Path(f"{name}.json").write_text(json.dumps(content))
    run = cli("fuzz", "--replay", ".")
    assert run.status == status and ("not a failure" in run.err) == bool(status)


def test_every_figure_of_a_blocked_plan_is_judged():
    game = certcore.Game({name: [name] for name in "abcd"}, [("a", "b"), ("c", "d")])
    true, brute = certcore.verify(game, [], slack="least"), BruteForce(game)
    assert why_false(true, brute) is None and why_false(replace(true, slack=5), brute) is None
    for change, objection in [
        ({"slack": 3, "slack_lower_bound": 3}, "the least slack is 4"),
        ({"max_coalition": 3}, "the least slack is 2"),
        ({"blocking": Blocking(["a", "b"], [("a", "b")])}, "gains 2"),
        ({"blocking": Blocking(["a", "b"], true.blocking.matching)}, "does not block"),
        ({"blocking": Blocking(["a", "c"], [("a", "c")])}, "no plan"),
    ]:
        assert objection in why_false(replace(true, **change), brute)


def test_a_false_price_of_stability_is_a_wrong_answer():
    arcs = [("a0", "a1"), ("a1", "a0"), ("a1", "b0"), ("b0", "b1"), ("b1", "a1")]
    game = certcore.Game.from_arcs({"A": ["a0", "a1"], "B": ["b0", "b1"]}, arcs)
    true, brute = certcore.solve(game), BruteForce(game)
    assert why_false(true, brute) is None
    for plan, objection in (
        ([[0, 1]], "not the best"),
        ([[0, 1], [1, 2, 3]], "no plan"),
        ([[0, 9]], "no plan"),
    ):
        assert objection in why_false(replace(true, proof={"unconstrained": {"matching": plan}}), brute)


def with_two_donors():
    """Of a's donors, the older has the better score, and the younger the better UK score."""
    a = {
        "old": {"age": 70, "scores": {"b": 2}},
        "young": {"age": 30, "scores": {"b": 1}},
        "idle": {"age": 30},
    }
    donors = {"a": a, "b": {"b": {"age": 50 - Fraction(1, 2)}}}
    return certcore.Game.from_arcs({"A": ["a"], "B": ["b"]}, [("a", "b", 2), ("b", "a", 1)], donors=donors)


def test_brute_force_has_the_values_that_the_definitions_give():
    arcs = [("a", "b"), ("b", "c"), ("c", "a"), ("b", "a"), ("n", "a"), ("n", "b"), ("c", "c")]
    game = certcore.Game.from_arcs({"A": ["a", "b"], "C": ["c"]}, arcs, ["n"], 3, 3)
    ranking = "transplants,exchanges,back-arcs,effective-two-way,fewest-three-way,domestic"
    for exchange, expected in {
        "c": (1, 1, 0, 0, 0, 1),
        "ab": (2, 1, 0, 1, 0, 2),
        "abc": (3, 1, 1, 1, -1, 1),
        "na": (1, 1, 0, 1, 0, 0),
        "nab": (2, 1, 3, 1, -1, 1),
        "nbc": (2, 1, 1, 1, -1, 0),
        "nabc": (3, 1, 0, 0, 0, 1),
    }.items():
        assert merit(game, game.number_matching([list(exchange)]), ranking) == expected
    score = 2 + 2 * (3 + Fraction("50.5") ** 2 / 100_000)
    assert merit(with_two_donors(), [(0, 1)], "uk") == (1, 2, 0, 0, score)


def test_every_figure_of_a_ranking_is_judged():
    game = with_two_donors()
    true, brute = certcore.solve(game, objective="transplants,min-weight"), BruteForce(game)
    size, weight = true.ranking

    def claim(donor, level):
        return replace(true, matching=[WithDonors.of("ab", [donor, "b"])], ranking=[size, level])

    assert why_false(true, brute) is None and true.donors == [("young", "b")]
    assert why_false(claim("old", Level("min-weight", 3, False, 2, 2)), brute) is None
    for donor, level, objection in [
        ("old", weight, "value is 3 for min-weight"),
        ("old", replace(weight, value=3), "better matching for min-weight"),
        ("old", Level("min-weight", 3, False, Fraction(5, 2)), "beyond the bound, with 2"),
        ("young", replace(weight, unconstrained=1), "unconstrained value is 2"),
        ("idle", weight, "cannot give"),
        ("b", weight, "no donor"),
    ]:
        assert objection in why_false(claim(donor, level), brute)
    assert "lacks a property" in why_false(claim("young", Level("same-blood-group", 0)), brute)


def test_smaller_cases_keep_a_valid_matching():
    def content(case):
        return case, case.game.rules, list(map(donors_named_in, [*case.matching, *(case.keep or ())]))

    for number in range(25):
        case = varied(draw_case(1, number, Scope())[1])
        for smaller in itertools.islice(smaller_cases(case), 0, None, 1 if case.is_small else 20):
            assert content(smaller) != content(case) and len(smaller.plan) <= len(case.plan)
            for plan in smaller.matching, smaller.keep or []:
                smaller.game.number_matching(plan)
                smaller.game.named_donors(plan, strict=True)
            assert smaller.asked_game.vertices == smaller.game_left.vertices


def test_shrinking_drops_the_people_that_a_fault_does_not_need(monkeypatch):
    def fails(examiner, case, probe):
        if any(own[1:] for own in case.game.donors.values()):
            raise Fault("wrong answer", "")

    monkeypatch.setitem(TESTS, "answer", fails)
    cases = (peopled(draw_case(0, number, Scope("cycles"))[1]) for number in range(100))
    case = next(
        c for c in cases if c.game.compatible_pairs and any(own[2:] for own in c.game.donors.values())
    )
    probe = Probe("answer", "cycles", "weak", "transplants")
    game = shrunk(Finding(case, probe, "wrong answer", ""), Settings()).case.game
    [donors] = game.donors.values()
    assert [donor.properties for donor in donors] == [{}, {}] and not game.recipients and not game.arcs


def test_a_finding_is_saved_with_its_people_and_its_ranking(tmp_path):
    case = Case(with_two_donors(), [WithDonors.of("ab", ["young", None])], "0/0")
    probe = Probe("answer", "cycles", "weak", "near", ranked_by="uk")
    again, asked = load_finding(save_finding(Finding(case, probe, "", ""), tmp_path, Settings()))
    assert (again, asked) == (case, probe) and again.matching[0].donors == ("young", None)


def test_another_solver_gets_no_people_rules_or_reruns(monkeypatch):
    def extras(case):
        game = case.game
        parts = game.donors, game.recipients, game.compatible_pairs, case.failed, case.keep is not None
        return *parts, game.rules.player_limits, game.rules.no_transplants_between

    cases = []
    monkeypatch.setattr(fuzzer, "examine", lambda case, *_: cases.append(case))
    fuzzer.fuzz(0, 30, Settings(scope=Scope("cycles")), Workers(0))
    assert all(map(any, zip(*map(extras, cases))))
    cases = list(map(plain, cases))
    fuzzer.fuzz(0, 30, Settings(scope=Scope("cycles"), against="solver"), Workers(0))
    assert len(cases) == 60 and not any(any(extras(case)) for case in cases)


@pytest.mark.parametrize("seed", range(2))
def test_a_wrong_solver_is_caught_and_shrunk(cli, seed):
    run = cli("fuzz", "--seed", seed, "--against", solver(SHORT_SIGHTED), "--jobs", 0)
    game, matching, failure = saved()
    assert run.status == 1 and failure["replay"] in run.out
    assert len(game.vertices) <= 8 and len(game.names) >= 2
    assert not BruteForce(game).in_core(matching, failure["probe"]["core"])
    replay = split_command(failure["replay"])[1:]
    assert cli(*replay).status == 1
    assert "--against" in cli(*replay[:3]).err


def test_a_right_solver_passes(cli):
    right = shlex.join([sys.executable, "-m", "certcore", "verify"])
    assert cli("fuzz", "--against", ALWAYS_YES, "--jobs", 0).status == 1
    assert cli("fuzz", "--replay", next(Path("fuzz-failures").iterdir()), "--against", right).status == 0
    run = cli("fuzz", "--cases", 2, "--against", right, "--jobs", 0)
    assert run.status == 0 and "the solver under test" in run.out


def test_a_solver_that_breaks_is_reported_with_its_last_words(cli):
    broken = solver("import sys; print('no \\x1b[2J luck', file=sys.stderr); sys.exit(7)")
    run = cli("fuzz", "--against", broken, "--jobs", 0)
    assert run.status == 1 and "status 7" in run.out and "luck" in run.out and "\x1b" not in run.out


def test_a_solver_that_hangs_is_stopped(cli):
    run = cli("fuzz", "--against", solver("import time; time.sleep(600)"), "--time-limit", 0.2, "--jobs", 0)
    assert run.status == 3 and saved()[2]["kind"] == "time-out"


def test_an_earlier_failure_is_not_overwritten(cli):
    assert [cli("fuzz", "--against", ALWAYS_YES, "--jobs", 0).status for _ in range(2)] == [1, 1]
    assert len(list(Path("fuzz-failures").iterdir())) == 2


def test_a_case_that_takes_its_batch_down_is_singled_out(cli, monkeypatch):
    monkeypatch.setattr(fuzzer, "examine", lambda case, *_: 1 / 0 if case.seed == "0/27" else None)
    run = cli("fuzz", "--jobs", 0)
    assert run.status == 4 and "Case 27 " in run.out
    assert saved()[0] == varied(draw_case(0, 27, Scope())[1]).game
    assert cli(*saved()[2]["replay"].split()[1:]).status == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--against", "./no-such-solver"], "no such program"),
        (["--against", '"open'], "quoting"),
        (["--against", "./text", "--jobs", 0], "cannot be started"),
        (["--exchanges", "chains"], "all, two-way, cycles"),
        (["--time-limit", 0], "above 0"),
        (["--question", "solve"], "name one with --against"),
        (["--max-chain", 0], "name one with --against"),
        (["--against", ALWAYS_YES, "--question", "slove"], "Did you mean 'solve'"),
        (["--against", ALWAYS_YES, "--max-cycle", 0], "from 2 to 6"),
        (["--against", ALWAYS_YES, "--max-chain", 21], "from 0 to 20"),
        (["--against", ALWAYS_YES, "--max-cycle", 3, "--exchanges", "two-way"], "either --exchanges or"),
        (["--jobs", -1], "number of processes"),
        (["--jobs", 1, "--scheduler", ""], "not both"),
        (["--replay", "nowhere"], "failure.json"),
        (["--replay", "."], "not a failure"),
        (["-o", "text"], "not a folder"),
    ],
)
def test_bad_usage(cli, arguments, message):
    Path("text").write_text("not a program")
    Path("text").chmod(0o755)
    Path("failure.json").write_text("[]")
    run = cli("fuzz", *arguments)
    assert run.status == 2 and message in run.err
