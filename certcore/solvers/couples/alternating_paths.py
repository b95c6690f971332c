"""Constructing alternating paths and δ-paths that are known to exist. Each takes a few augmentations."""

from dataclasses import dataclass
from functools import lru_cache

from certcore.solvers.couples.couple_graph import CoupleGraph, Walk, follow, players_on
from certcore.solvers.couples.zones import Zones, zones_of
from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.plan_tables import UNCOVERED


@dataclass
class Delta:
    """A δ-path: an odd cycle with an alternating stem attached at the slot `connector`.

    `path` goes round the cycle and on along the stem. A game edge from the slot `path[0] ^ 1` to `connector`
    closes the cycle.
    """

    path: Walk
    connector: int

    def players(self) -> tuple[list[int], list[int]]:
        """The players whose player edges lie on the cycle, and those on the stem, in order."""
        along, turn = players_on(self.path), (self.path.index(self.connector) + 1) // 2
        return along[:turn], along[turn:]


class PathFinder:
    """Finds paths through players of K, those on no alternating cycle. The path asked for must exist."""

    def __init__(self, graph: CoupleGraph) -> None:
        self._graph = graph
        self.zones = lru_cache(maxsize=32)(self._zones)

    def _zones(self, player: int) -> Zones:
        return zones_of(self._graph, player, self._graph.rematch([player]))

    def joining(self, a: int, b: int) -> Walk:
        """An alternating path from the player `a`, who must be in K, to the player `b`."""
        left, right = self._arms(a, [b])
        return left or right

    def through(self, a: int, b: int, c: int) -> Walk:
        """An alternating path from the player `a` through `b`, who must be in K, to `c`."""
        left, right = self._arms(b, [a, c])
        return left[::-1] + right if left[-1] >> 1 == a else right[::-1] + left

    def delta(self, a: int, b: int, c: int) -> Delta:
        """A δ-path with the players `a` and `b`, both of K, on its cycle, and a stem that ends in `c`.

        By the unwinding lemma some such δ-path ends like any given A–B–C path, from B onwards. What is left
        to find is a path from B through A to a connector on that ending. One new vertex stands for all the
        possible connectors.
        """
        graph, path = self._graph, self.through(a, b, c)
        ending = path[[v >> 1 for v in path].index(b) + 1 :]
        taken = {*ending, ending[-1] ^ 1}
        connector_beside = {w: v for v in ending[1::2] for w in graph.game_edges[v]}
        neighbours, mate = graph.opened([a, b])
        stand_in = len(neighbours)
        for w in connector_beside:
            neighbours[w] = [*neighbours[w], stand_in]
        neighbours.append(list(connector_beside))
        mate = largest_matching(neighbours, [*mate, UNCOVERED], [*graph.without(taken), stand_in]).mate
        *around, last, _ = follow(mate, ending[0] ^ 1, {stand_in >> 1})
        return Delta(around[::-1] + ending, connector_beside[last])

    def _arms(self, middle: int, ends: list[int]) -> tuple[Walk, Walk]:
        """Disjoint alternating paths, one from each slot of the player `middle`, to the players `ends`.

        If `ends` has only one player, one of the two paths is empty.
        """
        tips = [self.zones(middle).tip[end] for end in ends]
        mate = self._graph.rematch([middle], self._graph.without(tips)).mate
        return follow(mate, 2 * middle), follow(mate, 2 * middle + 1)
