"""Long chains: the first plan, and dives."""

from collections import Counter
from random import Random

import networkx
import pytest

import certcore
from certcore import Game
from certcore.generators.arc_games import random_arc_game
from certcore.generators.random_rules import with_rules
from certcore.generators.saidman import saidman_pool
from certcore.solvers.packing import long_chains
from certcore.solvers.packing.branch_and_price import BranchAndPrice
from certcore.solvers.packing.lp import assignment
from certcore.solvers.packing.lp.arc_arrays import ArcArrays
from certcore.support.clock import Clock
from tests.solvers.packing.test_small_pools import agrees, drawn


def assignment_of(game):
    best = BranchAndPrice(
        ArcArrays.of(game), range(len(game.names)), Clock(), kind=assignment.Assignment
    ).master
    best.run()
    return best


def first_plan(game):
    plan = long_chains.first_plan(assignment_of(game))
    assert game.number_matching([[game.vertices[v] for v in each] for each in plan]) == sorted(plan)
    return plan


def most_with_no_limits(game):
    """Everybody gives and receives once, if only to itself. Anybody may end a chain at an altruist."""
    graph, altruists = networkx.Graph(), range(game.pair_count, len(game.vertices))
    for a, recipients in enumerate(game.gives_to):
        graph.add_weighted_edges_from((a, ~b, 1) for b in (a, *altruists))
        graph.add_weighted_edges_from((a, ~b, 2) for b in recipients)
    matching = networkx.max_weight_matching(graph, maxcardinality=True)
    return sum(graph.edges[edge]["weight"] - 1 for edge in matching)


@pytest.mark.parametrize("seed", range(5))
def test_chains_with_room_match_as_many_as_with_no_limits(seed):
    game = random_arc_game(Random(seed), 80, 4, 4, 3, 12, 8)
    assert game.transplants(first_plan(game)) == most_with_no_limits(game)


def test_what_cannot_be_rewired_is_cut_short_or_left_out():
    path, ring = [f"p{n}" for n in range(11)], [f"r{n}" for n in range(4)]
    arcs = [*zip(["a", *path], path), *zip(ring, ring[1:] + ring[:1]), ("c", "c")]
    game = Game.from_arcs({"A": [*path, *ring, "c", "alone"]}, arcs, ["a", "unused"], 3, 10)
    assert sorted(map(list, game.name_matching(first_plan(game)))) == [["a", *path[:10]], ["c"]]


def test_it_keeps_to_the_players_own_rules():
    planned = 0
    for seed in range(40):
        game = with_rules(random_arc_game(rng := Random(seed), 20, 4, 3, 3, 10, 6), rng)
        planned += bool(first_plan(game))
    assert planned > 10


@pytest.mark.parametrize("altruists", [2, 0])
def test_crowded_chains_get_none(altruists):
    assert first_plan(random_arc_game(Random(0), 80, 4, 4, 3, 10, altruists)) == []


def test_it_comes_nearer_to_the_shares_than_the_assignment_was():
    before = after = 0
    for seed in range(2):
        game = saidman_pool(Random(seed), 200, 10, degree=0.5, max_cycle=3, max_chain=20, altruists=12)
        best = assignment_of(game)
        shares = [round(best.duals[list(own)].sum()) for own in game.holdings]
        served = Counter(game.owner[b] for b in best.arcs.heads[:-1][best.solution[best.arc_columns] > 0.5])
        before += sum(max(0, share - served[i]) for i, share in enumerate(shares))
        after += sum(max(0, share - x) for share, x in zip(shares, game.utilities(first_plan(game))))
    assert after < 0.8 * before


@pytest.mark.parametrize("seed", range(8))
def test_the_assignment_has_the_value_of_a_matching_of_donors_to_recipients(seed):
    game = random_arc_game(Random(seed), 30, 3, 2, 3, 10, seed % 3)
    assert assignment_of(game).value == pytest.approx(most_with_no_limits(game))


def test_answers_that_start_from_it_agree_with_brute_force(monkeypatch):
    """The assignment then also gives the contributions where it is tight, and the first cuts."""
    monkeypatch.setattr(assignment, "LONG_CHAIN", 1)
    monkeypatch.setattr(long_chains, "_CROWDING", 100)
    planned = 0
    for seed in range(150):
        game = drawn(rng := Random(seed))
        planned += bool(first_plan(game))
        agrees(game, rng, Counter(), ["transplants"])
    assert planned > 20


@pytest.mark.parametrize("chain", [10, 20])
def test_a_programme_with_long_chains(data, chain):
    game = certcore.load(data / "programmes/six-300.json.xz", max_cycle=3, max_chain=chain)
    assert game.transplants(game.number_matching(certcore.solve(game).matching)) == 200  # as with no limits


@pytest.mark.parametrize("max_chain", [4, 12])
def test_a_dive_gets_past_walks_that_come_back_to_a_pair(max_chain):
    returning = 0
    for seed in range(20):
        game = random_arc_game(Random(seed), 30, 1, 2.5, 2, max_chain, 2)
        solver = BranchAndPrice(ArcArrays.of(game), [0], Clock())
        assert solver.may_reach(1)
        used = solver.master.arcs.exchanges_in(solver.master.exchanges[solver.master.usage() > 1e-6])
        returning += any(len(set(walk)) < len(walk) for walk in used)
        assert all(game.as_exchange(each) == each for each in solver.dive(1))
    assert returning
