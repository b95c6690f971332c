"""Both methods for the linear relaxation: forced on small games, and chosen by size on large ones."""

import itertools
from collections import Counter
from random import Random

import highspy
import pytest

import certcore
from certcore.fuzzing.brute_force import BruteForce, Relaxed
from certcore.generators.games_of_totals import side_by_side
from certcore.generators.saidman import saidman_pool
from certcore.generators.small_games import arbitrary_largest_matching, random_game, small_game
from certcore.model.stability import CORES, Stability
from certcore.solvers.blocking import branch_and_cut
from certcore.solvers.blocking.parts import independent_parts
from certcore.solvers.clearing import Cut, Demands
from certcore.solvers.matching import two_way_clearing
from certcore.solvers.matching.gradient_relaxation import GradientRelaxation
from certcore.solvers.matching.relaxed_part import RelaxedPart
from certcore.solvers.matching.simplex_relaxation import SimplexRelaxation
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InternalError

METHODS = [SimplexRelaxation, GradientRelaxation]


@pytest.fixture
def relax_at_once(monkeypatch):
    monkeypatch.setattr(branch_and_cut, "_PLAYERS_FOR_RELAXATION", 1)
    monkeypatch.setattr(branch_and_cut, "_PATIENCE", -1)


def questions(count):
    """Small games with a largest matching, in each core, with and without a slack and a limit."""
    for seed in range(count):
        rng = Random(seed)
        game = rng.choice([small_game, side_by_side, lambda rng: random_game(rng, 14, 6, 16)])(rng)
        brute, matching = BruteForce(game), arbitrary_largest_matching(game, rng)
        for core in CORES:
            yield game, brute, matching, (core, rng.choice([0, 0, 1, 2]), rng.choice([None, None, 2, 3]))


def parts_of(game, matching, settings):
    demands = Demands(game, Stability(*settings), game.utilities(matching))
    return independent_parts(two_way_clearing.TwoWayClearing(game, Clock()), demands)


def verified(count):
    """How many answers of each kind were given, and how many proofs had prices. All must be right."""
    seen = Counter()
    for game, brute, matching, (core, slack, limit) in questions(count):
        named = game.name_matching(matching)
        result = certcore.verify(game, named, core, slack=slack, max_coalition=limit, engine="search")
        assert result.certified
        assert (result.answer == "in-core") == brute.in_core(matching, Relaxed(core, slack, limit))
        seen.update(
            [result.answer, *(word for word in ("prices", "per_member") if word in str(result.proof))]
        )
    return seen


@pytest.mark.parametrize("most_for_simplex", [1_000, -1], ids=["simplex", "gradient"])
def test_verify_agrees_with_brute_force(relax_at_once, monkeypatch, most_for_simplex):
    monkeypatch.setattr(two_way_clearing, "_MOST_VERTICES_FOR_SIMPLEX", most_for_simplex)
    seen = verified(60)
    assert min(seen["in-core"], seen["blocked"], seen["prices"]) > 10 and seen["per_member"], seen


@pytest.mark.parametrize("method", METHODS)
def test_a_cut_rules_out_every_coalition_in_the_ranges_and_none_that_blocks(method):
    cuts = blockers_kept = 0
    for seed, (game, brute, matching, settings) in enumerate(questions(40)):
        rng, blockers = Random(seed), brute.blocking_coalitions(matching, Relaxed(*settings))
        for part in parts_of(game, matching, settings):
            low, high = [0] * len(game.names), [0] * len(game.names)
            for i in part.players:
                high[i] = int(rng.random() < 0.7)
            low[rng.choice(part.players)] = 1
            high = list(map(max, low, high))
            found = method(RelaxedPart(part), Clock()).solve(low, high)
            if not isinstance(found, Cut):
                assert all(low[i] - 1e-6 <= found[i] <= high[i] + 1e-6 for i in part.players)
                continue
            cuts += 1
            for choice in itertools.product(*(range(low[i], high[i] + 1) for i in part.players)):
                members = list(itertools.compress(part.players, choice))
                assert found.excess(members) > 0 or not part.demands.stability.allows(len(members))
            for members in filter(set(part.players).issuperset, blockers):
                assert found.excess(list(members)) <= 0
                blockers_kept += 1
    assert cuts > 30 and blockers_kept > 10


@pytest.mark.parametrize("method", METHODS)
def test_the_time_limit_stops_a_solve(method):
    game = saidman_pool(Random(0), 60, 6)
    part, players = parts_of(game, [], ("weak", 0, None))[0], len(game.names)
    with pytest.raises(OutOfTime):
        method(RelaxedPart(part), Clock(0)).solve([0] * players, [1] * players)


def test_the_search_goes_on_when_highs_finds_no_optimum(relax_at_once, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    seen = verified(30)
    assert seen["in-core"] and seen["blocked"] and not seen["prices"]


def test_a_call_that_highs_refuses_is_not_passed_over(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "addCols", lambda *_: highspy.HighsStatus.kError)
    part = parts_of(saidman_pool(Random(0), 60, 6), [], ("weak", 0, None))[0]
    with pytest.raises(InternalError, match="HiGHS refused"):
        SimplexRelaxation(RelaxedPart(part), Clock())


def test_a_national_pool_is_proved_by_prices_and_the_same_way_each_time():
    game = saidman_pool(Random(0), 10_000, 300, degree=3)
    first, second = certcore.solve(game), certcore.solve(game)
    assert first.answer == "found" and first.certified
    assert [step["rule"] for step in first.proof["stable"]["steps"]].count("prices") == 1
    assert (first.matching, first.proof) == (second.matching, second.proof)
