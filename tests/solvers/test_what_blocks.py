"""Every core, slack and limit on coalitions, and `least` and `near`, against brute force.

CERTCORE_GAMES sets the number of games of each kind, for a longer run.
"""

import itertools
import os
from collections import Counter
from random import Random

import pytest

import certcore
from certcore.fuzzing.brute_force import BruteForce, Relaxed, kept, merit
from certcore.fuzzing.probes import PLAIN_OBJECTIVES
from certcore.generators.arc_games import small_arc_game
from certcore.generators.games_of_totals import side_by_side
from certcore.generators.small_games import random_matching, small_game
from certcore.model.stability import CORES
from certcore.solvers.planning.exact_search import PlanSearch
from certcore.solvers.planning.least_slack import LeastSlack
from certcore.support.clock import OutOfTime

GAMES = int(os.environ.get("CERTCORE_GAMES", 0))
LIMITS = (None, 1, 2, 3)
KINDS = {  # the engine, the games, and how many of them a quick run takes
    "two-way": ("auto", small_game, 100),
    "two-way in parts": ("search", side_by_side, 60),
    "two-way by packing": ("cycles", small_game, 10),
    "cycles and chains": ("auto", small_arc_game, 25),
    "cycles in parts": ("auto", lambda rng: side_by_side(rng, cycles=True), 12),
}


def cases(kind):
    engine, make, quick = KINDS[kind]
    for seed in range(GAMES or quick):
        rng = Random(f"{kind} {seed}")
        game = make(rng)
        yield game, BruteForce(game), engine, rng


def gain_of(result):
    game = result.game
    offered = game.by_name(game.utilities(game.number_matching(result.blocking.matching)))
    return sum(offered[name] - result.utilities[name] for name in result.blocking.coalition)


@pytest.mark.parametrize("kind", KINDS)
def test_every_setting_agrees_with_brute_force(kind):
    answers = Counter()
    for game, brute, engine, rng in cases(kind):
        for core, slack, limit in itertools.product(CORES, range(3), LIMITS):
            relaxed, asked = (
                Relaxed(core, slack, limit),
                {"slack": slack, "max_coalition": limit, "engine": engine},
            )
            plan, objective = random_matching(game, rng), rng.choice(PLAIN_OBJECTIVES)
            verified = certcore.verify(game, game.name_matching(plan), core, **asked)
            assert verified.certified and (verified.answer == "in-core") == brute.in_core(plan, relaxed)
            solved = certcore.solve(game, core, objective=objective, **asked)
            assert solved.certified and (solved.answer == "found") == bool(brute.core(relaxed))
            if solved.answer == "found":
                found = game.number_matching(solved.matching)
                assert brute.in_core(found, relaxed)
                assert merit(game, found, objective) == brute.best(relaxed, objective)
            answers.update([verified.answer, solved.answer])
    assert answers.keys() >= {"in-core", "blocked", "found"}


@pytest.mark.parametrize("kind", KINDS)
def test_the_least_slack_is_that_of_brute_force(kind):
    gains = set()
    for game, brute, engine, rng in cases(kind):
        for core, limit in itertools.product(CORES, LIMITS):
            asked = {"slack": "least", "max_coalition": limit, "engine": engine}
            plan, objective = random_matching(game, rng), rng.choice(PLAIN_OBJECTIVES)
            most = brute.most_gain(plan, Relaxed(core, 0, limit))
            verified = certcore.verify(game, game.name_matching(plan), core, **asked)
            assert verified.certified and verified.slack == verified.slack_lower_bound == most
            assert gain_of(verified) == most if most else verified.answer == "in-core"
            least = brute.least_slack(core, limit)
            solved = certcore.solve(game, core, objective=objective, **asked)
            assert solved.certified and solved.slack == solved.slack_lower_bound == least
            found, relaxed = game.number_matching(solved.matching), Relaxed(core, least, limit)
            assert brute.in_core(found, relaxed)
            assert merit(game, found, objective) == brute.best(relaxed, objective)
            gains.add(most)
    assert gains >= {0, 1, 2}


@pytest.mark.parametrize("kind", KINDS)
def test_the_nearest_plan_is_that_of_brute_force(kind):
    repaired = 0
    for game, brute, engine, rng in cases(kind):
        for core, slack in itertools.product(CORES, (None, 1, 2, "least")):
            given, limit = random_matching(game, rng), rng.choice(LIMITS)
            near = game.name_matching(given)
            result = certcore.solve(game, core, slack=slack, max_coalition=limit, near=near, engine=engine)
            relaxed = Relaxed(core, brute.least_slack(core, limit) if slack == "least" else slack or 0, limit)
            assert result.certified and (result.answer == "found") == bool(brute.core(relaxed))
            if result.answer == "found":
                found = game.number_matching(result.matching)
                assert brute.in_core(found, relaxed)
                assert result.summary()["objective"] == {
                    "name": "near",
                    "value": kept(game, found, given),
                    "optimal": True,
                }
                assert (game.transplants(found), result.objective.value) == brute.nearest(relaxed, given)
                repaired += result.objective.value < game.transplants(given)
    assert repaired


@pytest.mark.parametrize("engine", ["search", "cycles"])
@pytest.mark.parametrize("core", CORES)
def test_separate_parts_block_together(engine, core):
    game = certcore.Game({name: [name] for name in "abcdef"}, [("a", "b"), ("c", "d"), ("e", "f")])
    for slack, limit in itertools.product(range(7), (None, 2, 3, 4, 5)):
        result = certcore.verify(game, [], core, slack=slack, max_coalition=limit, engine=engine)
        edges_needed = slack // 2 + 1
        assert result.certified and (result.answer == "blocked") == (2 * edges_needed <= (limit or 6))
        assert result.blocking is None or len(result.blocking.matching) == edges_needed


def test_auto_gives_couples_to_an_engine_that_can_answer():
    game = certcore.Game({"A": ["a"], "B": ["b"], "C": ["c"]}, [("a", "b"), ("b", "c")])
    assert certcore.solve(game, "strong", slack=0).engine == "couples"
    for settings in ({"core": "tu"}, {"slack": 1}, {"slack": "least"}, {"max_coalition": 2}):
        assert (
            certcore.solve(game, **settings).engine
            == certcore.verify(game, [], **settings).engine
            == "search"
        )
        with pytest.raises(certcore.InputError, match="Use --engine search"):
            certcore.solve(game, engine="couples", **settings)


@pytest.mark.parametrize("make", [small_game, small_arc_game])
def test_the_greatest_settings_are_no_burden(make):
    game = make(Random(3))
    for core in CORES:
        assert certcore.verify(game, [], core, slack=10**9, max_coalition=10**9).answer == "in-core"
        assert certcore.solve(game, core, objective="min-weight", slack=10**9, max_coalition=10**9).certified


@pytest.mark.parametrize("core", CORES)
def test_the_least_slack_is_0_where_only_the_programme_can_give(core):
    game = certcore.Game.from_arcs({"P": ["a", "b"]}, [("x", "a"), ("y", "b")], ["x", "y"], 2, 1)
    result = certcore.solve(game, core, slack="least")
    assert result.certified and (result.slack, result.utilities) == (0, {"P": 2})


@pytest.mark.parametrize("engine", ["search", "cycles"])
@pytest.mark.parametrize("slack", [1, "least"])
def test_a_given_plan_that_will_do_is_the_first_plan(monkeypatch, engine, slack):
    def no_time(*_, **__):
        raise OutOfTime

    monkeypatch.setattr(PlanSearch, "step", no_time)
    game = certcore.Game({name: [name] for name in "abc"}, [("a", "b"), ("b", "c")])
    for given in ([("a", "b")], [("b", "c")]):
        assert certcore.solve(game, "strong", slack=slack, near=given, engine=engine).matching == given


def test_a_plan_that_the_objective_chose_is_measured_again(monkeypatch):
    monkeypatch.setattr(LeastSlack, "_steps", lambda self: iter(()))
    lowered = 0
    for game, brute, _, _ in cases("two-way"):
        first = certcore.solve(game, "tu", slack="least", engine="search")
        best = certcore.solve(game, "tu", slack="least", objective="max-weight", engine="search")
        if sorted(best.matching) != sorted(first.matching):
            assert best.slack == brute.most_gain(game.number_matching(best.matching), "tu")
            lowered += best.slack < first.slack
    assert lowered
