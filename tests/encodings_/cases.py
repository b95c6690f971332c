"""Games that several of these test modules use."""

import itertools
from random import Random

from certcore.encodings import sat_engine, smt_engine
from certcore.generators.small_games import random_matching, small_game
from certcore.model.game import Game

ENGINES = {"sat": sat_engine, "smt": smt_engine}

# A blocks every matching but its own edge.
PATH = Game({"A": ["a1", "a2"], "B": ["b"]}, [("a1", "a2", 1), ("a2", "b", 5)])


def drawn(seed, count):
    """Small games, each with a matching and a core."""
    rng = Random(seed)
    for _ in range(count):
        game = small_game(rng)
        yield game, random_matching(game, rng), rng.choice(("weak", "strong"))


def odd_clique(size):
    """One player on a clique, with a largest matching. That no larger one exists is very hard for clauses."""
    game = Game({"A": range(size)}, itertools.combinations(range(size), 2))
    return game, [(v, v + 1) for v in range(0, size - 1, 2)]


def linked_cliques(count, size=9):
    """Odd cliques on one hub, with a largest matching. That it is largest is very hard for arithmetic too."""
    cliques = [range(1 + size * k, 1 + size * (k + 1)) for k in range(count)]
    edges = [pair for clique in cliques for pair in itertools.combinations([0, *clique], 2)]
    pairs = [(0, size), *(pair for clique in cliques for pair in zip(clique[::2], clique[1::2]))]
    return Game({"A": range(1 + size * count)}, edges), pairs
