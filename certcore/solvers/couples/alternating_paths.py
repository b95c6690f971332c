"""Finding the alternating paths and δ-paths that the zones promise. Each takes a few augmentations."""

from dataclasses import dataclass
from functools import lru_cache

from certcore.solvers.couples.couple_graph import CoupleGraph, Walk, follow, players_on
from certcore.solvers.couples.zones import Zones, zones_of
from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.plan_tables import UNCOVERED


@dataclass
class Delta:
    """A δ-path: an alternating path whose free first slot has an edge to a later slot, the connector."""

    path: Walk
    connector: int

    def players(self) -> tuple[list[int], list[int]]:
        """The players whose player edges lie on the cycle, and those on the stem, in order."""
        along, turn = players_on(self.path), (self.path.index(self.connector) + 1) // 2
        return along[:turn], along[turn:]


class PathFinder:
    """Paths through players of K. The caller makes sure that the path asked for exists."""

    def __init__(self, graph: CoupleGraph) -> None:
        self._graph = graph
        self.zones = lru_cache(maxsize=32)(self._zones)

    def _zones(self, player: int) -> Zones:
        return zones_of(self._graph, player, self._graph.rematch([player]))

    def joining(self, a: int, b: int) -> Walk:
        """An A–B path, for A in K."""
        left, right = self._arms(a, [b])
        return left or right

    def through(self, a: int, b: int, c: int) -> Walk:
        """An A–B–C path, for B in K."""
        left, right = self._arms(b, [a, c])
        return left[::-1] + right if left[-1] >> 1 == a else right[::-1] + left

    def delta(self, a: int, b: int, c: int) -> Delta:
        """An (A,B;C)-δ-path, for A and B in K.

        By the unwinding lemma one of them ends like any given A–B–C path, from B onwards. What is left to
        find is a path from B through A to a connector on that ending. One new vertex stands for them all.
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
        """Disjoint paths from the two slots of `middle` to the given players. One may be empty."""
        tips = [self.zones(middle).tip[end] for end in ends]
        mate = self._graph.rematch([middle], self._graph.without(tips)).mate
        return follow(mate, 2 * middle), follow(mate, 2 * middle + 1)
