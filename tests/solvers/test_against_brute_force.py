from collections import Counter
from random import Random

import pytest

import certcore
from certcore.fuzzing.brute_force import BruteForce, merit
from certcore.fuzzing.probes import PLAIN_OBJECTIVES
from certcore.generators.small_games import (
    arbitrary_largest_matching,
    random_game,
    random_matching,
    small_game,
)
from certcore.model.stability import PAPER_CORES, Stability
from certcore.solvers.blocking import branch_and_cut
from certcore.solvers.matching.two_way_clearing import TwoWayClearing
from certcore.solvers.plan_tables import edges_of
from certcore.solvers.planning.local_search import LocalSearch
from certcore.solvers.planning.offer_generation import OfferGenerator
from certcore.support.clock import Clock


def verify_agrees(game, brute, matching, core):
    result = certcore.verify(game, game.name_matching(matching), core, engine="search")
    assert result.certified
    assert result.answer == ("in-core" if brute.in_core(matching, core) else "blocked")
    return result


@pytest.mark.parametrize("batch", range(4))
def test_verify_and_solve(batch):
    answers = Counter()
    for seed in range(600 * batch, 600 * (batch + 1)):
        rng = Random(seed)
        game = small_game(rng)
        brute = BruteForce(game)
        for core in PAPER_CORES:
            answers[core, verify_agrees(game, brute, random_matching(game, rng), core).answer] += 1
            result = certcore.solve(game, core, engine="search")
            answers[core, result.answer] += 1
            assert result.certified
            best = brute.best(core, "transplants")
            assert result.answer == ("empty" if best is None else "found"), seed
            if best is not None:
                assert brute.in_core(game.number_matching(result.matching), core)
                assert (2 * len(result.matching),) == best
    assert len(answers) == 8


@pytest.mark.parametrize("objective", PLAIN_OBJECTIVES[1:])
def test_the_best_weight(objective):
    costly = 0
    for seed in range(1000):
        game = small_game(Random(seed))
        brute = BruteForce(game)
        for core in PAPER_CORES:
            result = certcore.solve(game, core, objective=objective, engine="search")
            assert result.certified
            best = brute.best(core, objective)
            assert result.answer == ("empty" if best is None else "found"), seed
            if best is not None:
                matching = game.number_matching(result.matching)
                assert brute.in_core(matching, core)
                assert merit(game, matching, objective) == best, seed
                costly += best != max(merit(game, other, objective) for other in brute.matchings)
    assert costly > 20


def test_verify_by_the_linear_relaxation(monkeypatch):
    monkeypatch.setattr(branch_and_cut, "_PLAYERS_FOR_RELAXATION", 1)
    monkeypatch.setattr(branch_and_cut, "_PATIENCE", -1)
    priced = 0
    for seed in range(400):
        rng = Random(seed)
        game = small_game(rng) if seed % 2 else random_game(rng, 16, 7, 18)
        brute = BruteForce(game)
        for core in PAPER_CORES:
            result = verify_agrees(game, brute, arbitrary_largest_matching(game, rng), core)
            priced += "prices" in str(result.proof)
    assert priced > 100


def test_no_one_member_can_be_dropped_from_a_blocking_coalition():
    sizes = Counter()
    for seed in range(500):
        rng = Random(seed)
        game = random_game(rng, 14, 6, 16)
        matching = arbitrary_largest_matching(game, rng)
        for core in PAPER_CORES:
            blocking = certcore.verify(game, game.name_matching(matching), core, engine="search").blocking
            if blocking:
                coalition = frozenset(map(game.names.index, blocking.coalition))
                blockers = BruteForce(game).blocking_coalitions(matching, core)
                assert coalition in blockers
                assert not any(coalition - {i} in blockers for i in coalition)
                sizes[len(coalition)] += 1
    assert max(sizes) >= 3


@pytest.mark.parametrize("core", PAPER_CORES)
def test_the_local_search_returns_only_core_matchings_and_usually_finds_one(core):
    solvable = found = 0
    for seed in range(300):
        game = small_game(Random(seed))
        targets = [Random(seed + i).uniform(0, 3) for i in range(len(game.names))]  # so that it has to move
        clearing, stability = TwoWayClearing(game, Clock()), Stability(core)
        search = LocalSearch(clearing, stability, OfferGenerator(clearing, stability, targets), targets)
        reached = next(filter(None, (search.step(0) for _ in range(60))), None)
        brute = BruteForce(game)
        solvable += bool(brute.core(core))
        if reached:
            found += 1
            assert brute.in_core(edges_of(reached.plan), core)
    assert found > 0.95 * solvable
