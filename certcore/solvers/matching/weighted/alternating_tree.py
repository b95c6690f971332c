"""One step of the primal–dual blossom algorithm: grow an alternating tree until its root can be matched.

As time passes, even points get cheaper and odd points dearer at rate 1, and the prices of outermost blossoms
move the other way at rate 2. During a search each price is stored as it would have been at time 0, so that
letting time pass costs nothing, and a heap says what happens next. Scores are doubled and the tree's edges
are tight, so all its points have prices of one parity and every time is whole.

A bare hub stands for as many twins as it has capacity. If it is odd, all its guests are even. If it is even,
one guest is its parent and the others become odd leaves.
"""

from heapq import heappop, heappush
from math import inf

from certcore.solvers.matching.lower_bounds import Barrier
from certcore.solvers.matching.weighted.blossoms import Link, Nest, Placing
from certcore.solvers.plan_tables import UNCOVERED

_ODD, _OUTSIDE, _EVEN = -1, 0, 1
_GROW, _SHRINK, _EXPAND = 0, 1, 2


class Tree:
    """The search for a weighted augmenting path. It changes `nest` and the dual `prices` in place.

    `around` lists each point's neighbours, each with twice the edge's score. Between searches no point is
    labelled, and `prices` holds the true prices rather than those at time 0.
    """

    def __init__(self, nest: Nest, around: list[list[tuple[int, int]]], prices: list[int]) -> None:
        self._nest, self._around, self._prices = nest, around, prices
        self._label = [_OUTSIDE] * len(prices)
        self._link: list[Link] = [(0, 0)] * len(prices)  # odd node -> the edge from its parent
        self._due: list[float] = [inf] * len(prices)  # outside point -> when its edge to the tree is tight
        self._source = [0] * len(prices)  # outside point -> the even end of that edge
        self._events: list[tuple[int, int, int, int]] = []  # time, kind, two points
        self._unscanned: list[int] = []
        self._labelled: list[int] = []
        self._reached: list[int] = []
        self._now = 0
        self._deadline: float = inf  # the earliest known time at which the root can be matched
        self._ending = (0, 0)  # how: an edge into a node with room, or (a hub at price 0, UNCOVERED)

    def match(self, root: int) -> Barrier | None:
        """Augment once from the node `root` and return None, or a barrier if there is no augmenting path.

        The path ends at a node with room, or at a hub whose price has fallen to 0 and so need not be full.
        """
        nest, events = self._nest, self._events
        base = nest.base[root]
        nest.room[root] -= 1
        nest.mate[root] = UNCOVERED
        self._relabel(root, _EVEN)
        self._scan()
        while events and events[0][0] < self._deadline:
            self._now, kind, u, v = heappop(events)
            if kind == _GROW:
                if not self._label[v] and self._due[v] == self._now:
                    self._grow(self._source[v], v)
            elif kind == _EXPAND:
                self._expand(u)
            elif nest.node_of[u] != nest.node_of[v] and self._close_cycle(u, v):
                self._clear()
                return None
            if self._unscanned:
                self._scan()
        barrier = None
        if self._deadline == inf:
            nest.room[nest.node_of[base]] += 1
            barrier = self._barrier()
        else:
            self._now = int(self._deadline)
            self._finish(*self._ending)
        self._clear()
        return barrier

    def _relabel(self, node: int, new: int) -> None:
        label, prices, points = self._label, self._prices, self._nest.points[node]
        shift = (new - label[node]) * self._now
        for point in points:
            label[point] = new
            prices[point] += shift
        self._labelled += points
        if new == _EVEN:
            self._unscanned += points
        if blossom := self._nest.blossom[node]:
            blossom.price -= 2 * shift
            if new == _ODD:
                heappush(self._events, (blossom.price // 2, _EXPAND, node, node))

    def _scan(self) -> None:
        """Queue an event for each edge of a newly even point that becomes tight before `_deadline`.

        A way to end the search, at a node with room or a hub at price 0, lowers `_deadline` instead.
        """
        label, prices, due, events = self._label, self._prices, self._due, self._events
        node_of, room = self._nest.node_of, self._nest.room
        deadline, now = self._deadline, self._now
        for u in self._unscanned:
            price, node = prices[u], node_of[u]
            if u >= self._nest.first_hub and price < deadline:
                deadline, self._ending = price, (u, UNCOVERED)
            if deadline == now:
                break
            for v, score in self._around[u]:
                if not label[v]:
                    time = price + prices[v] - score
                    if time < deadline and time < due[v]:
                        if room[node_of[v]]:
                            deadline, self._ending = time, (u, v)
                            if time == now:
                                break
                        else:
                            due[v], self._source[v] = time, u
                            self._reached.append(v)
                            heappush(events, (time, _GROW, 0, v))
                elif label[v] == _EVEN and node_of[v] != node:
                    time = (price + prices[v] - score) // 2
                    if time < deadline:
                        heappush(events, (time, _SHRINK, u, v))
        self._deadline = deadline
        self._unscanned.clear()

    def _grow(self, u: int, v: int) -> None:
        nest = self._nest
        node = nest.node_of[v]
        self._link[node] = (u, v)
        self._relabel(node, _ODD)
        for partner in nest.guests(node) if nest.is_bare_hub(node) else (nest.node_of[nest.mate[node]],):
            if not self._label[partner]:
                if nest.is_bare_hub(partner):
                    nest.mate[partner] = nest.base[node]
                self._relabel(partner, _EVEN)

    def _paths(self, u: int, v: int) -> tuple[list[int], list[int]]:
        """The tree paths, as nodes, from the even points `u` and `v` to their lowest common ancestor."""
        node_of, mate = self._nest.node_of, self._nest.mate
        paths = ([node_of[u]], [node_of[v]])
        seen = {node_of[u], node_of[v]}
        while True:
            for path, other in (paths, paths[::-1]):
                last = path[-1]
                above = mate[last] if self._label[last] == _EVEN else self._link[last][0]
                if above >= 0:
                    path.append(node_of[above])
                    if path[-1] in seen:
                        del other[other.index(path[-1]) + 1 :]
                        return paths
                    seen.add(path[-1])

    def _close_cycle(self, u: int, v: int) -> bool:
        """Shrink the cycle that the tight edge uv closes between even nodes, and return False.

        If a hub on the cycle has room, augment to that hub instead and return True.
        """
        nest = self._nest
        left, right = self._paths(u, v)
        for path, near, far in ((left, u, v), (right, v, u)):
            for node in path:
                if nest.room[node]:  # an even hub, which the way round the cycle reaches as odd
                    nest.room[node] -= 1
                    self._flip(near, far, node)
                    self._flip(far, near)
                    return True
        down = [self._edge_up(node)[::-1] for node in left[-2::-1]]
        self._shrink(left[::-1] + right[:-1], [*down, (u, v), *map(self._edge_up, right[:-1])])
        return False

    def _edge_up(self, node: int) -> Link:
        if self._label[node] == _ODD:
            return self._link[node][::-1]
        return self._nest.base[node], self._nest.mate[node]

    def _shrink(self, cycle: list[int], links: list[Link]) -> None:
        nest, stem = self._nest, cycle[0]
        petals: list[Placing] = []
        if self._label[stem] == _ODD:  # a hub: the cycle runs through two twins, and they meet at its parent
            above, hub = self._link[stem]
            stem = nest.node_of[above]
            petals.append((stem, above, hub))
        for hub in filter(nest.is_bare_hub, cycle):
            taken = {*cycle, nest.node_of[nest.mate[stem]]} if nest.mate[stem] >= 0 else set(cycle)
            petals += [(guest, nest.base[guest], hub) for guest in nest.guests(hub) if guest not in taken]
        for child in cycle + [node for node, _, _ in petals]:
            if self._label[child] != _EVEN:
                self._relabel(child, _EVEN)
            if inner := nest.blossom[child]:
                inner.price += 2 * self._now
        nest.merge(cycle, links, petals, stem).price = -2 * self._now

    def _expand(self, node: int) -> None:
        """Split the node if it is still an odd blossom whose price has just reached 0."""
        nest, label = self._nest, self._label
        blossom = nest.blossom[node]
        if not blossom or label[node] != _ODD or nest.node_of[node] != node or blossom.price != 2 * self._now:
            return
        entry, points = self._link[node], list(nest.points[node])
        self._relabel(node, _OUTSIDE)
        links: dict[int, list[int]] = {}
        spent = [blossom]  # children without a price go too, since each would be split in its turn
        for blossom in spent:
            nest.split(blossom)
            spent += [
                inner for child in blossom.children() if (inner := nest.blossom[child]) and not inner.price
            ]
            for a, b in blossom.links + [(v, hub) for _, v, hub in blossom.petals]:
                links.setdefault(a, []).append(b)
                links.setdefault(b, []).append(a)
        self._grow(*entry)
        self._regrow(links)
        for v in points:
            if not label[v]:
                self._reschedule(v)

    def _regrow(self, links: dict[int, list[int]]) -> None:
        """Grow the tree along `links`, the edges of an expanded blossom, to rejoin the subtree below it."""
        label, node_of = self._label, self._nest.node_of
        for u in self._unscanned:  # the list grows during the loop
            for v in links.get(u, ()):
                if not label[v]:
                    self._grow(u, v)
                elif label[v] == _EVEN and node_of[u] != node_of[v]:
                    self._close_cycle(u, v)  # the blossom was full, so no hub on this cycle has room

    def _reschedule(self, v: int) -> None:
        label, prices = self._label, self._prices
        offers = [(prices[u] - score, u) for u, score in self._around[v] if label[u] == _EVEN]
        self._due[v] = inf
        if offers:
            offer, self._source[v] = min(offers)
            self._due[v] = time = offer + prices[v]
            heappush(self._events, (time, _GROW, 0, v))

    def _finish(self, u: int, v: int) -> None:
        nest = self._nest
        self._flip(u, v)
        if v < 0:
            nest.room[nest.node_of[u]] += 1
        else:
            node = nest.node_of[v]
            nest.base[node], nest.mate[node] = v, u
            nest.room[node] -= 1

    def _flip(self, u: int, v: int, stop: int | None = None) -> None:
        """Match the even point `u` to `v`, and flip the tree path from `u` to the root or the node `stop`."""
        node_of, base, mate = self._nest.node_of, self._nest.base, self._nest.mate
        while (node := node_of[u]) != stop:
            above = mate[node]
            base[node], mate[node] = u, v
            if above < 0:
                return
            parent = node_of[above]
            u, v = self._link[parent]
            base[parent], mate[parent] = v, u

    def _barrier(self) -> Barrier:
        """The barrier of a tree that no change of prices can grow.

        Such a tree has no odd blossom and no even hub. Its odd vertices are the separator, its odd hubs the
        groups, and its even nodes the components.
        """
        nest, label = self._nest, self._label
        nodes = sorted({nest.node_of[point] for point in self._labelled})
        odd = [node for node in nodes if label[node] == _ODD]
        return Barrier(
            [v for v in odd if v < nest.first_hub],
            [hub - nest.first_hub for hub in odd if hub >= nest.first_hub],
            [list(nest.points[node]) for node in nodes if label[node] == _EVEN],
        )

    def _clear(self) -> None:
        label, prices, due, now = self._label, self._prices, self._due, self._now
        node_of, blossoms = self._nest.node_of, self._nest.blossom
        for point in self._labelled:
            shift = label[point] * now
            prices[point] -= shift
            label[point], due[point] = _OUTSIDE, inf
            if (blossom := blossoms[point]) and node_of[point] == point:
                blossom.price += 2 * shift
        for point in self._reached:
            due[point] = inf
        self._labelled.clear()
        self._reached.clear()
        self._events.clear()
        self._now, self._deadline = 0, inf
