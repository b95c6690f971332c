"""Edmonds' algorithm for a largest matching, with the Gallai–Edmonds decomposition.

One alternating tree grows from each uncovered vertex. A tree that finds no augmenting path can never be
part of one later, so it keeps its labels and is skipped from then on. At the end the even vertices of those
trees are the set D, their blossoms are its components, and the odd vertices are the set A.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from certcore.model.certificate import Proof
from certcore.model.game import Edge
from certcore.solvers.plan_tables import UNCOVERED
from certcore.support.clock import Clock

Neighbours = Sequence[Sequence[int]]

# Vertices left out of the graph are labelled odd as well, since a search passes over both kinds.
_ODD, _UNSEEN, _EVEN = 0, 1, 2


@dataclass
class Decomposition:
    """A largest matching, with the Gallai–Edmonds decomposition that proves it largest."""

    mate: list[int]  # partner of each vertex, or UNCOVERED
    separator: list[int]  # A: the neighbours of D outside it
    components: list[list[int]]  # of D, the vertices that some largest matching misses; each is odd

    def to_evidence(self) -> Proof:
        """The proof that no matching is larger, as JSON data: the separator of a Tutte–Berge barrier."""
        return {"separator": sorted(self.separator)}


def largest_matching(
    neighbours: Neighbours,
    start: Sequence[int] | None = None,
    vertices: Sequence[int] | None = None,
    clock: Clock | None = None,
) -> Decomposition:
    """A largest matching of the subgraph on `vertices` (default: all), with its Gallai–Edmonds decomposition.

    `start` is a matching to augment, as each vertex's partner. Only its edges within `vertices` are used, and
    every vertex that they cover stays covered.
    """
    count = len(neighbours)
    if vertices is None:
        vertices = range(count)
    label = [_ODD] * count
    for v in vertices:
        label[v] = _UNSEEN
    mate = [UNCOVERED] * count
    if start is None:
        roots = list(vertices)
    else:
        roots = []
        for v in vertices:
            partner = start[v]
            if partner >= 0 and label[partner]:
                mate[v] = partner
            else:
                roots.append(v)
    # Vertices with few neighbours go first: they have the least choice, and their trees are small.
    roots.sort(key=lambda v: len(neighbours[v]))
    forest = _Forest(neighbours, mate, label)
    components = forest.components
    for root in roots:
        if mate[root] >= 0:
            continue
        for w in neighbours[root]:
            if label[w]:
                forest.search(root)
                if clock is not None:
                    clock.tick()
                break
        else:  # in a kidney pool most trees end at their root
            components.append([root])
    return Decomposition(mate, forest.separator, components)


class _Forest:
    """The alternating trees of Edmonds' algorithm. Searches change `mate` and `label` in place.

    Invariant: from an even vertex v, the walk v, mate[v], link[mate[v]], ... reaches the root.
    """

    def __init__(self, neighbours: Neighbours, mate: list[int], label: list[int]) -> None:
        self.neighbours, self.mate, self.label = neighbours, mate, label
        self.link = [UNCOVERED] * len(mate)
        self.merged: dict[int, int] = {}  # union-find towards a blossom's base, within the current tree
        self.separator: list[int] = []
        self.components: list[list[int]] = []

    def search(self, root: int) -> None:
        """Augment from the uncovered `root`; with no augmenting path, add its tree to the decomposition."""
        neighbours, mate, label, link = self.neighbours, self.mate, self.label, self.link
        label[root] = _EVEN
        even = [root]
        odd: list[int] = []
        bridges: list[Edge] = []
        scanned = 0
        while scanned < len(even):
            v = even[scanned]
            scanned += 1
            for w in neighbours[v]:
                if not label[w]:
                    continue
                if label[w] == _EVEN:
                    bridges.append((v, w))
                    continue
                link[w] = v
                partner = mate[w]
                if partner < 0:
                    self._augment(w, even + odd)
                    return
                label[w], label[partner] = _ODD, _EVEN
                odd.append(w)
                even.append(partner)
            if bridges and scanned == len(even):  # shrink late: most augmenting paths need no blossom
                self._shrink_all(bridges, even)
        self._retire(even, odd)

    def _augment(self, end: int, tree: list[int]) -> None:
        mate, link, label = self.mate, self.link, self.label
        while end >= 0:
            v = link[end]
            following = mate[v]
            mate[v], mate[end] = end, v
            end = following
        for v in tree:
            label[v] = _UNSEEN
        self.merged.clear()

    def _retire(self, even: list[int], odd: list[int]) -> None:
        if self.merged:
            blossoms: dict[int, list[int]] = {}
            for v in even:
                blossoms.setdefault(self._base(v), []).append(v)
            self.components += blossoms.values()
            self.separator += [v for v in odd if not self.label[v]]
            self.merged.clear()
        else:
            self.components += [[v] for v in even]
            self.separator += odd

    def _base(self, v: int) -> int:
        merged = self.merged
        base = v
        while base in merged:
            base = merged[base]
        while v != base:
            merged[v], v = base, merged[v]
        return base

    def _shrink_all(self, bridges: list[Edge], even: list[int]) -> None:
        merged = self.merged
        for v, w in bridges:
            if merged.get(v, v) != merged.get(w, w) and self._base(v) != self._base(w):
                self._shrink(v, w, even)
        bridges.clear()

    def _shrink(self, v: int, w: int, even: list[int]) -> None:
        """Shrink the odd cycle that the edge vw closes into a blossom. Its odd vertices join `even`."""
        mate, label, link = self.mate, self.label, self.link
        base = self._meeting_point(self._base(v), self._base(w))
        absorbed = []
        for near, far in ((v, w), (w, v)):
            while (inner := self._base(near)) != base:
                link[near] = far
                far = mate[near]
                absorbed.append(inner)
                if label[far] == _ODD:
                    label[far] = _EVEN
                    even.append(far)
                    absorbed.append(far)
                near = link[far]
        for inner in absorbed:
            self.merged[inner] = base

    def _meeting_point(self, a: int, b: int) -> int:
        seen = set()
        while a not in seen:
            if a >= 0:
                seen.add(a)
                a = self._base(self.link[self.mate[a]]) if self.mate[a] >= 0 else UNCOVERED
            a, b = b, a
        return a
