"""The paper's structural lemmas, and the two shortcuts that rest on them, by enumeration."""

import itertools

from tests.solvers.couples.definitions import Enumerated, lettered, small_case


def edges_on(path):
    """Each edge with its kind, since a game edge can run beside a player edge."""
    return {(frozenset(ends), place % 2) for place, ends in enumerate(itertools.pairwise(path))}


def unwinds(truth, crossing, path, place):
    """The lemma's conclusion, for the player edge of B at `place` in the path."""
    allowed, ending = edges_on(crossing) | edges_on(path), path[place:]
    for new in truth.paths:
        if new[0] in path[:2] and new[-len(ending) :] == ending and edges_on(new) <= allowed:
            at = crossing.index(new[0])
            arm = crossing[at + 1 :] if at % 2 else crossing[:at][::-1]
            meeting = next((v for v in arm if v in new), None)
            if meeting is None or meeting in ending[2::2]:
                return True
    return False


def test_unwinding():
    tried = 0
    for seed in range(150):
        truth = small_case(seed)
        for path, crossing in itertools.product(truth.paths[::3], truth.paths[::4]):
            if truth.owner[path[0]] in truth.K and path[0] in crossing:
                for place in range(2, len(path), 2):
                    assert unwinds(truth, crossing, path, place)
                    tried += 1
    assert tried > 10_000


def test_a_delta_path_exists_when_both_of_its_paths_do():
    for seed in range(2000):
        truth = small_case(seed)
        both = {(a, b, c) for a, b, c in truth.through if (b, a, c) in truth.through and a in truth.K}
        assert both == {triple for triple in truth.delta_triples if triple[0] in truth.K}


def test_same_path_and_k_star_inside_l_star():
    same_path = short = 0
    for seed in range(2000):
        truth = small_case(seed)
        for matching in truth.strong_core:
            u = truth.game.utilities(matching)
            assert all(p in truth.L_star for p in truth.players if u[p] < 2)
            short += min(u) < 2
            mate = dict(matching) | {b: a for a, b in matching}
            for a, b, c in truth.delta_triples:
                if u[a] == 1 and {a, b, c} <= truth.K:
                    v = next(v for v in truth.game.members[a] if v in mate)
                    while v in mate and truth.owner[v] != b:
                        v = truth.twin[mate[v]]
                    assert u[b] == 2 and truth.owner[v] == b
                    same_path += 1
    assert same_path > 200 and short > 1000


def test_the_corollary_on_pairs_fails_when_the_end_is_outside_k():
    truth = Enumerated(lettered("c-a a'-b b'-c c-c'"))
    assert (0, 1, 2) in truth.delta_triples
    assert [1, 1, 2] in [truth.game.utilities(matching) for matching in truth.strong_core]
