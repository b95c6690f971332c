"""Games of the players A, B and C whose weak core is empty. The two-way ones are disjoint odd cliques."""

import itertools

from certcore.model.game import Game


def paper_empty_core() -> Game:
    """The paper's example, due to Zsuzsanna Jankó: 21 vertices, seven for each player."""
    return _cliques(
        "a_1 c_2 c_3 b_4 b_5", "b_1 a_2 a_3 c_4 c_5", "c_1 b_2 b_3 a_4 a_5", "a_6 b_6 c_6", "a_7 b_7 c_7"
    )


def small_empty_core() -> Game:
    """A smaller example: 14 vertices, at most five for each player."""
    return _cliques("a_1 b_2 b_3 c_2 c_3", "b_1 a_2 a_3", "c_1 a_4 b_4", "a_5 b_5 c_4")


def couples_empty_core() -> Game:
    """Three couples with three-way cycles. With two-way exchanges, couples never have an empty weak core."""
    cycles = [cycle.split() for cycle in ("a0 b1 a1", "b0 b1 c0", "a1 c1 c0")]
    players = {name: [f"{name.lower()}{v}" for v in range(2)] for name in "ABC"}
    return Game.from_arcs(players, [arc for cycle in cycles for arc in itertools.pairwise(cycle + cycle[:1])])


def _cliques(*listed: str) -> Game:
    cliques = [clique.split() for clique in listed]
    vertices = sorted(itertools.chain(*cliques))
    players = {name: [v for v in vertices if v[0] == name.lower()] for name in "ABC"}
    return Game(players, [edge for clique in cliques for edge in itertools.combinations(clique, 2)])
