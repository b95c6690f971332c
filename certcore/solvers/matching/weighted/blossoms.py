"""Nested blossoms, and a matching between the outermost ones.

A *point* is a vertex or the hub of a group; hubs are numbered after the vertices. A *node* is an outermost
blossom or a point in none, and goes by the number of one of its points. A hub that is a node by itself is
*bare*, and can have many partners, its *guests*. Every other node has at most one, at its base. The matching
inside a blossom follows from its base, so it is worked out only when needed.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from certcore.solvers.plan_tables import UNCOVERED

Link = tuple[int, int]  # two adjacent points
Placing = tuple[int, int, int]  # a node, its base, and the point that the base is matched to


@dataclass(slots=True, eq=False)
class Blossom:
    """An odd cycle of nodes, with *petals*: the nodes off the cycle that are matched to its bare hubs."""

    cycle: list[int]
    links: list[Link]  # links[i] leads from cycle[i] to the next
    petals: list[Placing]
    heir: int  # the largest child, whose number the blossom takes over
    heir_blossom: "Blossom | None"  # the heir's own blossom, or None if the heir is a single point
    heir_size: int  # in points
    price: int = 0

    def children(self) -> list[int]:
        """The nodes that were merged into this blossom: its cycle, then its petals."""
        return self.cycle + [node for node, _, _ in self.petals]

    def placings(self, outlet: int) -> Iterator[Placing]:
        """Yield the base and partner of each other child, given that the child `outlet` holds the base."""
        cycle, links = self.cycle, self.links
        freed = None
        for petal in self.petals:
            if petal[0] == outlet:
                freed = petal[2]
            else:
                yield petal
        # A hub that loses a petal takes both its neighbours on the cycle instead.
        first = cycle.index(outlet) + 1 if freed is None else cycle.index(freed)
        for place in range(first - len(cycle), first - (freed is None), 2):
            a, b = links[place]
            yield cycle[place], a, b
            yield cycle[(place + 1) % len(cycle)], b, a


class Nest:
    """All the nested blossoms, and the matching between nodes. `groups` lists each hub's vertices.

    Entries of `base`, `mate` and `room` are valid only at the number of a node. `mate` holds points.
    """

    def __init__(self, vertex_count: int, groups: list[list[int]]) -> None:
        count = vertex_count + len(groups)
        self.first_hub, self._groups = vertex_count, groups
        self.node_of = list(range(count))
        self.points = [[point] for point in range(count)]
        self.blossom: list[Blossom | None] = [None] * count
        self.base = list(range(count))
        self.mate = [UNCOVERED] * count  # for a bare hub, only the guest through which a tree reached it
        self.room = [1] * vertex_count + [0] * len(groups)  # how many more partners the node can take
        self._merged_into: dict[int, Blossom] = {}  # for each child but the heir

    def is_bare_hub(self, node: int) -> bool:
        """Whether the node is a hub in no blossom."""
        return node >= self.first_hub and self.blossom[node] is None

    def guests(self, hub: int) -> list[int]:
        """The nodes matched to a bare hub."""
        node_of, mate, base = self.node_of, self.mate, self.base
        group = self._groups[hub - self.first_hub]
        return [node for v in group if mate[node := node_of[v]] == hub and base[node] == v]

    def merge(self, cycle: list[int], links: list[Link], petals: list[Placing], stem: int) -> Blossom:
        """Shrink `cycle` and `petals` into a new blossom, with the base and partner of its child `stem`."""
        points, node_of = self.points, self.node_of
        children = cycle + [node for node, _, _ in petals]
        heir = max(children, key=lambda child: len(points[child]))
        blossom = Blossom(cycle, links, petals, heir, self.blossom[heir], len(points[heir]))
        for child in children:
            if child != heir:
                self._merged_into[child] = blossom
                points[heir] += points[child]
                for point in points[child]:
                    node_of[point] = heir
        self.blossom[heir] = blossom
        self.base[heir], self.mate[heir] = self.base[stem], self.mate[stem]
        return blossom

    def split(self, blossom: Blossom) -> None:
        """Turn the children of an outermost blossom back into nodes."""
        heir, node_of = blossom.heir, self.node_of
        del self.points[heir][blossom.heir_size :]
        self.blossom[heir] = blossom.heir_blossom
        for child in blossom.children():
            if child != heir:
                del self._merged_into[child]
                for point in self.points[child]:
                    node_of[point] = child
        base, mate, room = self.base[heir], self.mate[heir], self.room[heir]
        outlet = node_of[base]
        for child, inside, outside in blossom.placings(outlet):
            self.base[child], self.mate[child], self.room[child] = inside, outside, 0
        self.base[outlet], self.mate[outlet], self.room[outlet] = base, mate, room

    def unmatch(self, node: int) -> None:
        """Remove the matched edge at `node`, if there is one. `node` must not be a bare hub."""
        if self.mate[node] >= 0:
            for end in (node, self.node_of[self.mate[node]]):
                self.mate[end] = UNCOVERED
                self.room[end] += 1

    def _outermost(self) -> list[tuple[int, Blossom]]:
        return [
            (node, found) for node, found in enumerate(self.blossom) if found and self.node_of[node] == node
        ]

    def _inner(self, blossom: Blossom, child: int) -> Blossom | None:
        return blossom.heir_blossom if child == blossom.heir else self.blossom[child]

    def partners(self) -> list[int]:
        """The partner of each vertex, inside blossoms too, or UNCOVERED for a vertex matched to its hub."""
        mate = list(self.mate)
        waiting = [(blossom, self.base[node], mate[node]) for node, blossom in self._outermost()]
        for blossom, base, partner in waiting:
            outlet = base
            while outlet != blossom.heir and self._merged_into[outlet] is not blossom:
                outlet = self._merged_into[outlet].heir
            for child, inside, outside in (*blossom.placings(outlet), (outlet, base, partner)):
                if inner := self._inner(blossom, child):
                    waiting.append((inner, inside, outside))
                else:
                    mate[child] = outside
        first_hub = self.first_hub
        return [partner if partner < first_hub else UNCOVERED for partner in mate[:first_hub]]

    def priced_sets(self) -> tuple[list[int], list[int], list[int]]:
        """The blossoms with a price, as the `homes`, `set_prices` and `parents` of a `DualSolution`."""
        homes, prices, parents = [0] * len(self.node_of), [0], [0]
        waiting = [(blossom, 0) for _, blossom in self._outermost()]
        for blossom, home in waiting:
            if blossom.price:
                prices.append(blossom.price)
                parents.append(home)
                home = len(prices) - 1
            for child in blossom.children():
                if inner := self._inner(blossom, child):
                    waiting.append((inner, home))
                else:
                    homes[child] = home
        return homes, prices, parents
