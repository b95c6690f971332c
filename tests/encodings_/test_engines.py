"""The sat and smt engines against brute force and the other engines."""

import os
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certcore
from certcore import reduce
from certcore.encodings import smt_oracle
from certcore.encodings.backends import smt_solver
from certcore.encodings.blocking_definition import Deviation
from certcore.encodings.loop import Loop
from certcore.encodings.sat_engine import SatOracle
from certcore.encodings.smt_oracle import SmtOracle
from certcore.fuzzing.brute_force import BruteForce, merit
from certcore.generators.small_games import random_game, random_matching
from certcore.model.game import Game
from certcore.reductions.empty_cores import paper_empty_core, small_empty_core
from certcore.second_opinion import asking
from certcore.second_opinion.questions import questions_of
from certcore.support.clock import OutOfTime
from certcore.support.errors import InputError, InternalError
from tests.conftest import ROOT
from tests.encodings_.cases import ENGINES, PATH, WEIGHT_OBJECTIVES, called_best, drawn

# Setting up Z3 costs more than all the other engines together, so outside CI it sees a sample.
EVERY_GAME = os.environ.get("CI") == "true"


def agreed_answers(game, matching, core, engines):
    brute = BruteForce(game)
    verdict, most = "in-core" if brute.in_core(matching, core) else "blocked", brute.best(core, "transplants")
    for engine in engines:
        verified = certcore.verify(game, game.name_matching(matching), core, engine=engine)
        assert verified.answer == verdict, engine
        assert verified.certified == (verdict == "blocked" or engine not in ENGINES)
        solved = certcore.solve(game, core, engine=engine)
        assert solved.answer == ("empty" if most is None else "found"), engine
        if most is not None:
            assert (game.transplants(game.number_matching(solved.matching)),) == most, engine
            assert brute.in_core(game.number_matching(solved.matching), core), engine
    return [(core, verdict), (core, solved.answer)]


def confirmed_best(game, matching, core, objective):
    answer = called_best(game, core, matching, objective)
    said = asking.replies(asking.ENCODINGS["smt"], list(questions_of(answer)), None)
    return all(reply.status == "confirmed" for reply in said)


@pytest.mark.parametrize("seed", range(4))
def test_all_engines_agree_with_brute_force(seed):
    seen = Counter()
    for number, (game, matching, core) in enumerate(drawn(seed, 500)):
        smt = ["smt"] * (EVERY_GAME or number % 8 == 0)
        couples = ["couples"] * all(len(owned) <= 2 for owned in game.members)
        seen.update(agreed_answers(game, matching, core, ["search", *couples, "sat", *smt]) + couples)
    assert len(seen) >= 8
    assert seen["couples"] > 20


@settings(max_examples=15)
@given(st.integers(0, 2**32), st.integers(1, 4), st.sampled_from(["weak", "strong"]))
def test_dense_games_and_large_players(seed, players, core):
    rng = Random(seed)
    game = random_game(rng, 9, players, 28)
    assert agreed_answers(game, random_matching(game, rng), core, ENGINES)


@pytest.mark.parametrize("core", ["weak", "strong"])
@pytest.mark.parametrize("players", [{}, {"A": []}, {"A": ["a"], "B": []}])
def test_games_with_nothing_in_them(players, core):
    assert agreed_answers(Game(players), [], core, ENGINES) == [(core, "in-core"), (core, "found")]


@pytest.mark.parametrize("objective", WEIGHT_OBJECTIVES)
def test_smt_finds_and_recognises_the_best_weight(objective):
    rejected = 0
    for game, other, core in drawn(20, 35):
        brute = BruteForce(game)
        best, result = (
            brute.best(core, objective),
            certcore.solve(game, core, objective=objective, engine="smt"),
        )
        found = None if result.matching is None else game.number_matching(result.matching)
        assert not result.cut_short
        assert (None if found is None else merit(game, found, objective)) == best
        for matching in (other, *brute.core(core)[:1]):
            is_best = brute.in_core(matching, core) and merit(game, matching, objective) == best
            assert confirmed_best(game, matching, core, objective) == is_best
            rejected += brute.in_core(matching, core) and not is_best
        assert found is None or brute.in_core(found, core)
    assert rejected > 2


def test_decimal_weights_are_exact():
    game = Game({name: [name] for name in "abcd"}, [("a", "b", 0.1), ("b", "c", 0.3), ("c", "d", 0.2)])
    for objective in ("min-weight", "max-weight"):
        assert certcore.solve(game, objective=objective, engine="smt").objective.value == Fraction(3, 10)
        assert confirmed_best(game, [(1, 2)], "weak", objective)
        assert confirmed_best(game, [(0, 1), (2, 3)], "weak", objective)


@pytest.mark.parametrize("objective", WEIGHT_OBJECTIVES)
def test_out_of_time_keeps_the_core_matching_in_hand(objective, monkeypatch):
    def late(*_):
        raise OutOfTime

    monkeypatch.setattr(Loop, "rival", late)
    for game, _, _ in drawn(21, 15):
        brute, result = BruteForce(game), certcore.solve(game, objective=objective, engine="smt")
        if result.answer == "found":
            assert brute.in_core(game.number_matching(result.matching), "weak")
            assert not result.objective.optimal
            sign = -1 if objective == "min-weight" else 1
            assert sign * result.ranking[0].bound >= brute.best("weak", objective)[0]


@pytest.mark.parametrize("objective", [*WEIGHT_OBJECTIVES, "exchanges", "transplants,domestic"])
def test_sat_refuses_all_but_the_transplants(objective):
    with pytest.raises(InputError, match="auto or smt"):
        certcore.solve(PATH, objective=objective, engine="sat")


def test_restarting_z3_changes_no_answer(monkeypatch):
    restarts, restart = [], smt_solver.Z3._restart
    monkeypatch.setattr(smt_solver, "_FIRST_EFFORT", 40)
    monkeypatch.setattr(smt_oracle, "needs_sums", lambda _: True)
    monkeypatch.setattr(smt_solver.Z3, "_restart", lambda self: restarts.append(restart(self)))
    for game, matching, core in drawn(22, 10):
        agreed_answers(game, matching, core, ["smt"])
    assert len(restarts) > 20


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("example", [paper_empty_core, small_empty_core])
def test_the_named_cores_are_empty(example, engine):
    assert certcore.solve(example(), engine=engine).answer == "empty"


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("kind", "instance", "core", "answer"),
    [
        ("3sat", [[1], [-1]], "weak", "empty"),
        ("3sat", [[1, 2, 3], [-1, -2, 3]], "weak", "found"),
        ("x3c-strong", {"elements": 6, "sets": [[1, 2, 3], [2, 4, 5], [4, 5, 6]]}, "strong", "empty"),
        ("x3c-strong", {"elements": 6, "sets": [[1, 2, 3], [2, 4, 5], [3, 5, 6]]}, "strong", "found"),
    ],
)
def test_reductions_are_solved(kind, instance, core, answer, engine):
    assert certcore.solve(reduce(kind, instance).game, core, engine=engine).answer == answer


@pytest.mark.parametrize(("engine", "oracle"), [("sat", SatOracle), ("smt", SmtOracle)])
@pytest.mark.parametrize(
    ("method", "model", "complaint"),
    [
        ("block", Deviation([0, 1], [(0, 2)]), "not an exchange"),
        ("block", Deviation([0, 1], [(0, 1), (1, 2)]), "vertex twice"),
        ("block", Deviation([1], [(1, 2)]), "outside its coalition"),
        ("block", Deviation([], []), "does not block"),
        ("propose", [(0, 2)], "not an exchange"),
        ("cover_more", [(1, 2)], "does not cover more"),
    ],
)
def test_a_false_model_is_never_believed(engine, oracle, method, model, complaint, monkeypatch):
    monkeypatch.setattr(oracle, method, lambda *_: model)
    with pytest.raises(InternalError, match=complaint):
        certcore.solve(PATH, engine=engine)


def test_a_lost_exclusion_is_an_error_and_not_an_endless_loop(monkeypatch):
    monkeypatch.setattr(SatOracle, "exclude", lambda *_: None)
    with pytest.raises(InternalError, match="excluded before"):
        certcore.solve(small_empty_core(), engine="sat")


def test_results_depend_on_neither_the_hash_seed_nor_earlier_runs():
    script = (
        "import sys, certcore; from tests.encodings_.cases import drawn\n"
        "cases = list(drawn(23, 12))[:: int(sys.argv[1])]\n"
        "both = lambda g, **how: (certcore.solve(g, **how), certcore.verify(g, [], **how))\n"
        "print(sorted(str(both(g, core=c, engine=e)) for g, _, c in cases for e in ('sat', 'smt')))"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script, step], cwd=ROOT, env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed, step in (("1", "1"), ("2", "-1"))
    )
    assert first == second
    assert b"found" in first
