import itertools
import random
from collections import Counter

import pytest

from certcore import Game, InputError
from certcore.generators.couple_games import cycle_free_couples, odd_cycle_chain, sparse_couples
from certcore.solvers.couples.named_structure import structure
from tests.solvers.couples.definitions import Enumerated, lettered, small_case


def assert_sets_agree(truth):
    found, names = structure(truth.game), truth.game.names
    for key in ("K", "K0", "L", "L_star"):
        assert getattr(found, key) == sorted(names[p] for p in getattr(truth, key))
    assert found.pairs == sorted((names[a], names[b]) for a, b in truth.pairs if a < b)
    cliques = {
        tuple(names[b] for b in sorted(truth.L_star) if a == b or (a, b) in truth.pairs) for a in truth.L_star
    }
    assert found.cliques == sorted(map(list, cliques))
    return found


def padded(truth, ids):
    """Vertex ids as a path of the enumeration, which has its padding."""
    path = [truth.game.index[v] for v in ids]
    if truth.twin[path[0]] < 0:
        path.insert(0, truth.twin[path[0]])
    if truth.twin[path[-1]] < 0:
        path.append(truth.twin[path[-1]])
    return tuple(path)


def delta_end(truth, delta):
    assert delta.cycle[0] == delta.path[0]
    path, turn = padded(truth, delta.cycle[1:] + delta.path), len(delta.cycle) - 1
    assert (path, turn) in truth.deltas
    assert set(delta.pair) <= {truth.game.names[p] for p in truth.along(path[:turn])}
    return truth.owner[path[-1]]


def test_the_structure_equals_enumeration_and_its_bounds_are_the_strong_core():
    reached = Counter()
    for seed in range(2000):
        truth = small_case(seed)
        game, found = truth.game, assert_sets_agree(truth)
        bounds = [([game.names.index(n) for n in b.players], b.at_least) for b in found.lower_bounds]
        assert sorted(p for players, _ in bounds for p in players) == list(truth.players)
        meeting = [
            matching
            for matching in truth.brute.matchings
            for u in [game.utilities(matching)]
            if all(sum(u[p] for p in players) >= at_least for players, at_least in bounds)
        ]
        assert meeting == truth.strong_core
        assert [delta.pair for delta in found.delta_paths] == found.pairs
        assert all(delta_end(truth, delta) in truth.K for delta in found.delta_paths)
        clique = any(len(clique) >= 3 for clique in found.cliques)
        reached["L is not L*"] += found.L_star != found.L
        reached["large clique"] += clique
        reached["small player"] += any(len(owned) < 2 for owned in game.members)
        reached["large clique, with a core"] += clique and bool(meeting)
    assert reached.pop("large clique, with a core") >= 15 and min(reached.values()) >= 150


def test_every_path_query_equals_enumeration():
    answers = Counter()
    for seed in range(400):
        truth = small_case(seed)
        found = structure(truth.game)
        for triple in itertools.permutations(truth.K, 3):
            names = [truth.game.names[p] for p in triple]
            path, delta = found.alternating_path(*names), found.delta_path(*names)
            assert (path is not None) == (triple in truth.through)
            assert (delta is not None) == (triple in truth.delta_triples)
            if path:
                assert padded(truth, path) in truth.paths
                first, *middle, last = truth.along(padded(truth, path))
                assert (first, last) == triple[::2] and triple[1] in middle
            if delta:
                assert delta_end(truth, delta) == triple[2] and list(delta.pair) == names[:2]
            answers[bool(path), bool(delta)] += 1
    assert min(answers[False, False], answers[True, False], answers[True, True]) > 1000


@pytest.mark.parametrize("kind", [cycle_free_couples, odd_cycle_chain, sparse_couples])
def test_larger_games_equal_enumeration(kind):
    for seed in range(60):
        assert_sets_agree(Enumerated(kind(random.Random(seed), 14)))


@pytest.mark.parametrize("kind", [cycle_free_couples, odd_cycle_chain])
def test_generators_that_promise_no_cycle_keep_it(kind):
    for seed in range(20):
        assert len(structure(kind(random.Random(seed), 30)).K) == 30


def test_a_pair_needs_its_delta_path_to_end_in_k():
    found = structure(lettered("c-a a'-b b'-c c-c'"))
    assert (found.K, found.pairs) == (["A", "B"], [])
    assert [bound.at_least for bound in found.lower_bounds] == [1, 1, 2]


def test_bounds_count_real_vertices():
    found = structure(Game({"A": ["a"], "B": ["b"], "C": [], "D": ["d"]}, [("a", "b")]))
    assert [(b.players, b.at_least) for b in found.lower_bounds] == [
        (["A"], 1),
        (["B"], 1),
        (["C"], 0),
        (["D"], 0),
    ]


@pytest.mark.parametrize(
    ("players", "complaint"),
    [("ABZ", "'Z' is unknown"), ("ABC", "'C' is on an alternating cycle"), ("ABA", "'A' is named twice")],
)
def test_a_bad_query_names_the_player(players, complaint):
    found = structure(lettered("a-b c-c'"))
    for query in (found.alternating_path, found.delta_path):
        with pytest.raises(InputError, match=complaint):
            query(*players)
