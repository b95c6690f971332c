"""The paper's definitions, by listing every alternating path. Nothing here uses a matching algorithm."""

import functools
import itertools
import random

from certcore.fuzzing.brute_force import BruteForce
from certcore.generators.couple_games import any_couples
from certcore.model.game import Game


def lettered(edges, players=""):
    """The game with edges such as "a-b' b-c", where the player A owns a and a'."""
    pairs = [edge.split("-") for edge in edges.split()]
    letters = {v[0] for pair in pairs for v in pair} | set(players.lower())
    return Game({x.upper(): [x, x + "'"] for x in sorted(letters)}, pairs)


class Enumerated:
    """A path is a tuple of vertices that starts and ends with a player edge. Padding is negative."""

    def __init__(self, game):
        self.game, self.players = game, range(len(game.names))
        self.twin, self.owner = {}, {}
        for p, owned in enumerate(game.members):
            a, b = [*owned, -2 * p - 1, -2 * p - 2][:2]
            self.twin.update({a: b, b: a})
            self.owner.update({a: p, b: p})
        self.paths = list(self.twin.items())
        for path in self.paths:
            self.paths += [(*path, w, self.twin[w]) for w in self.around(path[-1]) if w not in path]
        self.cycles = [path for path in self.paths if path[0] in self.around(path[-1])]
        # The first vertex has an edge to the connector, the first vertex of a later player.
        self.deltas = [
            (path, turn)
            for path in self.paths
            for turn in range(2, len(path), 2)
            if path[turn] in self.around(path[0])
        ]
        orders = {self.along(path) for path in self.paths}
        self.through = {(on[0], b, on[-1]) for on in orders for b in on[1:-1]}
        self.delta_triples = {
            (a, b, self.owner[path[-1]])
            for path, turn in self.deltas
            for a, b in itertools.permutations(self.along(path[:turn]), 2)
        }
        self.K = K = set(self.players) - {self.owner[v] for cycle in self.cycles for v in cycle}
        self.K0 = K - {on[0] for on in orders if len(on) > 1 and on[-1] in K}
        self.L = L = K - {
            b for a, b, c in self.through if {a, c} <= K and not {(a, b, c), (c, b, a)} & self.delta_triples
        }
        self.pairs = {(a, b) for a, b, c in self.delta_triples if {a, b} <= L and c in K}
        self.L_star = L - {
            a
            for (a, b), (x, c) in itertools.permutations(self.pairs, 2)
            if a == x and (b, c) not in self.pairs
        }

    def around(self, v):
        return self.game.neighbours[v] if v >= 0 else []

    def along(self, path):
        return tuple(self.owner[v] for v in path[::2])

    @functools.cached_property
    def brute(self):
        return BruteForce(self.game)

    @functools.cached_property
    def strong_core(self):
        return self.brute.core("strong")

    def holds(self, players, at_least):
        """Does every strong core matching meet this bound?"""
        return all(sum(self.game.utilities(m)[p] for p in players) >= at_least for m in self.strong_core)


@functools.cache
def small_case(seed):
    return Enumerated(any_couples(random.Random(seed), 6 if seed % 8 else 7))


def nudged(rng, game):
    """The game with one edge more or less."""
    edges = sorted(game.edges)
    if edges and rng.random() < 0.5:
        edges.pop(rng.randrange(len(edges)))
    elif len(game.vertices) > 1:
        edges.append(rng.sample(game.vertices, 2))
    return Game(game.players, [edge[:2] for edge in edges])
