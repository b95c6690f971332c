"""The weighted lower-bound lemma: the heaviest matching that covers enough vertices of each group.

Each group has a hub, joined to its vertices by edges of score 0, that can take as many of them as may go
uncovered. Every vertex must be matched, to a neighbour or to its hub. That is a b-matching problem, solved
here by the primal–dual blossom algorithm in whole numbers. These hold between searches:

- the prices are a feasible dual (see checker/rules/duals.py), whatever the bounds;
- matched edges and the edges that make up blossoms are tight;
- every blossom is matched inside as fully as its odd capacity allows.

So the matching is optimal once every vertex is matched and every hub with a price is full. New bounds disturb
this only around the hubs that they change, and a few searches mend it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from certcore.model.game import Edge
from certcore.solvers.matching.lower_bounds import Barrier
from certcore.solvers.matching.weighted.alternating_tree import Tree
from certcore.solvers.matching.weighted.blossoms import Nest
from certcore.solvers.matching.weighted.dual_solution import DualSolution
from certcore.support.clock import Clock


@dataclass
class Heaviest:
    """A heaviest matching under some lower bounds, and a dual whose ceiling at those bounds is its score."""

    mate: list[int]  # partner of each vertex, or UNCOVERED
    score: int
    dual: DualSolution


class HeaviestMatcher:
    """Finds heaviest matchings of one graph under changing lower bounds, each warm-started from the last.

    The keys of `scores` are the edges, with the lower end first. `group_of` gives each vertex's group.
    """

    def __init__(
        self, vertex_count: int, scores: Mapping[Edge, int], group_of: Sequence[int], group_count: int
    ) -> None:
        self._scores = scores
        groups: list[list[int]] = [[] for _ in range(group_count)]
        for v, group in enumerate(group_of):
            groups[group].append(v)
        self._sizes = [len(group) for group in groups]
        self._capacity = [0] * group_count
        around = [[(vertex_count + group, 0)] for group in group_of]
        self._prices = prices = [0] * (vertex_count + group_count)
        for a, b in sorted(scores):
            score = scores[a, b]
            around[a].append((b, 2 * score))
            around[b].append((a, 2 * score))
            if score > prices[a]:
                prices[a] = score
            if score > prices[b]:
                prices[b] = score
        self._order = sorted(range(vertex_count), key=lambda v: len(around[v]))
        self._order += range(vertex_count, len(prices))
        around += [[(v, 0) for v in group] for group in groups]
        self._nest = Nest(vertex_count, groups)
        self._tree = Tree(self._nest, around, prices)

    def solve(self, at_least: Sequence[int], clock: Clock | None = None) -> Heaviest | Barrier:
        """The heaviest matching that covers at least at_least[g] vertices of each group g; else a barrier.

        Earlier results stay valid, and the matcher can be used again after a barrier or OutOfTime.
        """
        for group, size in enumerate(self._sizes):
            if at_least[group] > size:
                return Barrier([], [group], [])
        for group, size in enumerate(self._sizes):
            if size - at_least[group] != self._capacity[group]:
                self._resize(group, size - at_least[group])
        barrier = self._fill(clock or Clock())
        if barrier is not None:
            return barrier
        mate = self._nest.partners()
        score = sum(self._scores[v, partner] for v, partner in enumerate(mate) if v < partner)
        return Heaviest(mate, score, DualSolution(self._sizes, list(self._prices), *self._nest.priced_sets()))

    def _resize(self, group: int, capacity: int) -> None:
        nest = self._nest
        hub = nest.first_hub + group
        while blossom := nest.blossom[nest.node_of[hub]]:
            if blossom.price:  # move the price onto the points: inner edges stay tight, outer ones go slack
                for point in nest.points[blossom.heir]:
                    self._prices[point] += blossom.price // 2
                nest.unmatch(blossom.heir)
            nest.split(blossom)
        nest.room[hub] += capacity - self._capacity[group]
        self._capacity[group] = capacity
        if nest.room[hub] < 0:
            for guest in nest.guests(hub)[: -nest.room[hub]]:
                nest.unmatch(guest)

    def _fill(self, clock: Clock) -> Barrier | None:
        """Match every vertex and fill every hub that has a price. Return None, or a barrier on failure."""
        nest = self._nest
        room, node_of, base = nest.room, nest.node_of, nest.base
        for point in self._order:
            while room[node := node_of[point]] and base[node] == point:
                if point >= nest.first_hub and not self._prices[point]:
                    break
                clock.tick()
                barrier = self._tree.match(node)
                if barrier is not None:
                    return barrier
        return None
