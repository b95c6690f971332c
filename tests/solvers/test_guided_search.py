"""The search that a linear programme guides, against brute force and against the search that has no guide.

CERTCORE_GAMES sets the number of games of each kind, for a longer run.
"""

import itertools
import os
from collections import Counter
from fractions import Fraction
from random import Random

import networkx
import pytest

import certcore
from benchmarks.cases import scored, unequal
from certcore import Game
from certcore.api import run_solve
from certcore.encodings.counting import smt_counts
from certcore.encodings.counting.hints import Hints
from certcore.fuzzing.brute_force import BruteForce, Relaxed, merit
from certcore.generators.arc_games import random_arc_game
from certcore.model.ranking.criteria import criterion_named
from certcore.model.ranking.measure import Measure
from certcore.model.stability import Stability
from certcore.second_opinion.questions import questions_of
from certcore.solvers.clearing import CorePlan
from certcore.solvers.packing.branch_and_price import BranchAndPrice
from certcore.solvers.packing.lp.arc_arrays import ArcArrays
from certcore.solvers.packing.lp.exchange_scores import ExchangeScores
from certcore.solvers.packing.lp.refinement import refined_duals
from certcore.solvers.packing.packing_clearing import PackingClearing
from certcore.solvers.plan_tables import plan_of
from certcore.solvers.planning import branch_and_bound
from certcore.solvers.planning.guided import both_sides
from certcore.solvers.planning.guided.coalition_table import CoalitionTable
from certcore.solvers.planning.guided.guide import Guide
from certcore.solvers.scoring import Aim, Scoring
from certcore.support.clock import Clock
from tests.encodings_.cases import SETTINGS
from tests.solvers.test_time_limits import Countdown

GAMES = int(os.environ.get("CERTCORE_GAMES", 0))
WEIGHED = ("min-weight", "max-weight", "min-weight", "max-weight", "transplants-then-weight")


@pytest.fixture(autouse=True)
def guided_at_once(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "_effort_before_the_guide", lambda _: 0)
    monkeypatch.setattr(both_sides, "_TURN", 1)
    monkeypatch.setattr(both_sides, "_STEPS_BEFORE_JUDGING", 3)


def hubs(rng, pairs, cycles):
    """A few pairs suit many, so that others can stand in for each other. Heavy plans are seldom large."""
    names, popular = "ABCDE"[: rng.randint(2, 5)], range(pairs // 3)
    players = {name: [] for name in names}
    for v in [*range(pairs), *["x"] * cycles]:
        players[rng.choice(names)].append(v)
    unit = rng.choice([1, 1, 1, Fraction(1, 4), 10**7 + 1])

    def links(ends):
        chosen = [(a, b) for a, b in ends if rng.random() < (5 if {a, b} & {*popular} else 1) / (pairs + 2)]
        return [(a, b, unit * rng.randint(-2, 9) + rng.randint(0, 1)) for a, b in chosen]

    if not cycles:
        return Game(players, links(itertools.combinations(range(pairs), 2)))
    ends = [*itertools.permutations(range(pairs), 2), *itertools.product("xy", range(pairs))]
    return Game.from_arcs(players, links(ends), ["x", "y"], 3, rng.randint(0, 2))


def questions(count, pairs, cycles):
    for seed in range(GAMES or count):
        rng = Random(f"{pairs} {cycles} {seed}")
        setting = rng.choice([Relaxed("weak", 0, None), rng.choice(SETTINGS)])
        yield hubs(rng, pairs, cycles), setting, rng.choice(WEIGHED)


def solve(game, setting, objective, clock=None):
    engine = "search" if game.two_way else "cycles"
    return run_solve(game, setting.core, objective, engine, clock or Clock(), *setting[1:], receipt=False)


def last_part(result):
    """Of the weight, if the core cost any."""
    return (result.answer == "found" and result.proof["levels"][-1]) or {}


def rules_of(result):
    steps = last_part(result).get("steps", [])
    return {"stand-ins" if step.get("stand_ins") else step["rule"] for step in steps}


@pytest.mark.parametrize("blind", [False, True], ids=["with the table", "by the exact search alone"])
@pytest.mark.parametrize("cycles, pairs, count", [(False, 11, 50), (True, 8, 20)])
def test_the_best_plan_is_that_of_brute_force(monkeypatch, cycles, pairs, count, blind):
    if blind:
        monkeypatch.setattr(CoalitionTable, "deepest", lambda *_: None)
    used = Counter()
    for game, setting, objective in questions(count, pairs, cycles):
        brute, result = BruteForce(game), solve(game, setting, objective)
        assert result.certified and (result.answer == "found") == bool(brute.core(setting))
        if result.answer == "found":
            plan = game.number_matching(result.matching)
            assert brute.in_core(plan, setting) and merit(game, plan, objective) == brute.best(
                setting, objective
            )
        used.update(rules_of(result))
    assert used["stand-ins"] and used["flexible"] and used["prices"], used


def test_a_ranking_of_counts_is_covered_by_plain_offers(monkeypatch):
    monkeypatch.setattr(both_sides, "_LONGER", 1)
    ranking, weak, covered = "fewest-three-way,effective-two-way,max-weight", Relaxed("weak", 0, None), 0
    for game, setting, _ in questions(30, 8, True):
        brute, setting = BruteForce(game), setting if setting.core == "weak" else weak
        result = solve(game, setting, ranking)
        assert result.certified and (result.answer == "found") == bool(brute.core(setting))
        if result.answer == "found":
            assert merit(game, game.number_matching(result.matching), ranking) == brute.best(setting, ranking)
            parts = [part for part in result.proof["levels"] if part and "totals" in part]
            covered += any(step["rule"] == "offer" for part in parts for step in part["steps"])
    assert covered > 3


@pytest.mark.parametrize("cycles, pairs, count", [(False, 24, 20), (True, 14, 6)])
def test_larger_games_have_the_same_value_with_no_guide(monkeypatch, cycles, pairs, count):
    asked = list(questions(count, pairs, cycles))
    guided = [solve(*question) for question in asked]
    assert [result.to_document() for result in guided[:5]] == [solve(*q).to_document() for q in asked[:5]]
    monkeypatch.setattr(branch_and_bound, "_MOST_PLAYERS_FOR_THE_GUIDE", 0)
    for question, result in zip(asked, guided):
        plain = solve(*question)
        assert result.certified and plain.certified and not rules_of(plain) & {"flexible", "stand-ins"}
        assert (result.answer, result.objective) == (plain.answer, plain.objective)
    assert any(rules_of(result) & {"flexible", "stand-ins"} for result in guided)


def test_each_interruption_leaves_a_true_bound_and_a_later_one_no_worse():
    game = unequal(scored(Game({"A": range(60)}, networkx.gnm_random_graph(60, 70, seed=0).edges)), 4)
    weak, bounds = Relaxed("weak", 0, None), []
    least = solve(game, weak, "min-weight").objective.value
    for ticks in (int(1.3**k) for k in itertools.count(8)):
        result = solve(game, weak, "min-weight", Countdown(ticks))
        if result.certified:
            break
        if result.objective and result.objective.bound is not None:
            assert result.objective.bound <= least <= result.objective.value
            bounds.append(result.objective.bound)
    assert bounds == sorted(bounds) and len(set(bounds)) >= 3


@pytest.mark.parametrize("objective", ["min-weight", "max-weight"])
def test_scores_too_large_for_a_float(objective):
    guided = 0
    for game, setting, _ in questions(8, 11, False):
        (a, b, _), *others = game.edges
        game = Game(game.players, [(a, b, 1e-308), *others])
        result = solve(game, setting, objective)
        if result.answer == "found":
            plan = game.number_matching(result.matching)
            assert result.certified and merit(game, plan, objective) == BruteForce(game).best(
                setting, objective
            )
            guided += "totals" in last_part(result)
    assert guided


def test_the_counting_formula_follows_stand_ins_and_totals():
    with_choices = 0
    for game, setting, objective in questions(12, 8, True):
        for question in questions_of(solve(game, setting, objective)) if not game.two_way else ():
            if question.claim == "weight":
                hints = Hints(question.sought, question.part, Clock())
                assert smt_counts.refutes(hints, Clock())
                *earlier, last = question.sought.floors
                reached = question.sought._replace(floors=(*earlier, last - 1))
                assert not smt_counts.refutes(Hints(reached, question.part, Clock()), Clock())
                with_choices += bool(hints.choices)
    assert with_choices


def test_the_weight_of_a_real_pool_is_proved_with_cycles(data):
    pool = certcore.load(data / "uk/uk300.json", split=1, max_cycle=3)
    result = certcore.solve(unequal(scored(pool), 4), objective="max-weight")
    free = result.game.weight_of(result.proof["unconstrained"]["matching"])
    assert result.certified and (result.objective.value, free) == (5433, 5493)


def test_plain_offers_go_by_the_level_at_hand():
    game = random_arc_game(Random(0), 8, 3, 2, 3, 0, 0)
    clearing, plan = PackingClearing(game, Clock()), plan_of(game, [])
    scoring = Scoring(
        game, [Measure(criterion_named(name), game) for name in ("exchanges", "max-weight")], Clock()
    )
    guide, used = Guide(clearing, Stability("weak"), plan), []
    for floors in (), (0,):
        guide.begin(clearing.weighing(Aim(scoring, floors), plan, None), CorePlan(plan, {}))
        used.append(guide.plain_offers)
    assert used == [True, False]


def test_refining_the_prices_leaves_the_duals_for_a_tradeoff():
    game = Game({"A": [*"abc"]}, [("a", "b", 10**15 + 1), ("b", "c", 10**15), ("a", "c", 10**15)])
    scoring, arcs = Scoring(game, [Measure(criterion_named("max-weight"), game)], Clock()), ArcArrays.of(game)
    solver = BranchAndPrice(arcs, [0], Clock(), ExchangeScores(arcs, [1], scoring))
    assert solver.may_reach(10**15)
    before = solver.master.duals.tolist()
    assert sum(refined_duals(solver.master)[:3]) > 0 and solver.master.duals.tolist() == before
