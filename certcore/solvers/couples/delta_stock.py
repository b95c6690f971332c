"""A store of δ-paths, for when a search for each would take too long or make the proof too large.

A clique of k players has k(k − 1)/2 pairs, and showing that players are in L can take as many δ-paths. A
δ-path serves every pair on its cycle. A short cycle serves few pairs, so most short ones are spliced from two
earlier δ-paths, with no search. A long cycle serves many new pairs if it differs from the earlier cycles in
many places, so each search for a long one takes the edges in a new order.
"""

import itertools
from collections import defaultdict
from functools import cached_property
from random import Random
from typing import NamedTuple

from certcore.solvers.couples.alternating_paths import Delta, PathFinder
from certcore.solvers.couples.couple_graph import CoupleGraph, Walk
from certcore.solvers.couples.strong_core_bounds import as_set


class Stocked(NamedTuple):
    """A δ-path, with bit sets of the players on its cycle and on its stem."""

    delta: Delta
    cycle: int
    stem: int


class DeltaStock:
    """The δ-paths found so far, each with a stem that ends in a player of K."""

    def __init__(self, graph: CoupleGraph) -> None:
        self._graph, self.finder = graph, PathFinder(graph)
        self.around: dict[int, list[Stocked]] = defaultdict(list)  # player -> δ-paths with it on the cycle
        self._count = 0

    def copy(self) -> "DeltaStock":
        """A stock that can grow without changing this one."""
        other = DeltaStock(self._graph)
        other.around.update((player, list(stocked)) for player, stocked in self.around.items())
        other._count = self._count
        return other

    def is_long(self, players: int) -> bool:
        """Whether `players`, the count on a cycle or path, exceeds the square root of the game's players."""
        return players**2 > len(self._graph.players)

    def varied_finder(self, seed: int) -> PathFinder:
        """A finder that takes the edges in an order drawn from `seed`, and so tends to find other paths."""
        return PathFinder(self._graph.reordered(Random(seed)))

    def add(self, a: int, b: int, end: int, ends: int) -> Stocked:
        """Stock and return a δ-path with players `a` and `b` on its cycle and one of `ends` on its stem.

        `ends` is a bit set. It must hold `end`, a player for which an (A,B;`end`)-δ-path exists.
        """
        self._graph.clock.tick()
        latest = [self.around[player][-1] for player in (a, b) if self.around[player]]
        finder, delta = self.finder, None
        if any(self.is_long(stocked.cycle.bit_count()) for stocked in latest):
            finder = self.varied_finder(self._count)
        elif len(latest) == 2:
            delta = self._spliced(a, b, ends) or self._spliced(b, a, ends)
        delta = delta or finder.delta(a, b, end)
        cycle, stem = delta.players()
        stocked = Stocked(delta, as_set(cycle), as_set(stem))
        for player in cycle:
            self.around[player].append(stocked)
        self._count += 1
        return stocked

    @cached_property
    def _adjacent(self) -> list[set[int]]:
        return list(map(set, self._graph.game_edges))

    def _spliced(self, a: int, b: int, ends: int) -> Delta | None:
        """Splice the latest δ-paths around `a` and `b`, by one game edge, into one with both on its cycle.

        It keeps the stem of `a`'s. Returns None if that stem has no player of the bit set `ends`, if the
        connectors differ, or if no edge gives a simple cycle that avoids the stem.
        """
        mine, yours = self.around[a][-1], self.around[b][-1]
        connector = mine.delta.connector
        if not mine.stem & ends or yours.delta.connector != connector:
            return None
        stem = mine.delta.path[mine.delta.path.index(connector) :]
        for head, tail in itertools.product(_arcs(mine.delta, a), _arcs(yours.delta, b)):
            if tail[-1] in self._adjacent[head[-1]]:
                ring = head + tail[::-1]
                if len(set(ring)) == len(ring) and not any(mine.stem >> (v >> 1) & 1 for v in tail):
                    return Delta(ring[1:] + stem, connector)
        return None


def _arcs(delta: Delta, player: int) -> list[Walk]:
    """The stretches of `delta`'s cycle that go either way from the connector, up to `player` or beyond.

    Each lists slots, without the connector, and starts and ends with a player edge.
    """
    ring = [delta.path[0] ^ 1, *delta.path[: delta.path.index(delta.connector)]]
    arcs = []
    for way in (ring, ring[::-1]):
        first = [v >> 1 for v in way].index(player) + 2
        arcs += [way[:stop] for stop in range(first, len(way) + 1, 2)]
    return arcs
