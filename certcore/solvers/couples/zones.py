"""Zones: which alternating paths run through a player B of K, one that is on no alternating cycle.

Remove B's player edge bb′. The other player edges are then a largest matching, and in the Gallai–Edmonds
decomposition a path from b or b′ moves from an odd component to a separator vertex, and along its player
edge into another odd component. In that directed graph, a zone is everything that one undominated component
dominates. By Menger's theorem, disjoint paths from b and b′ reach two players exactly when these lie in
different zones. So one search answers, for all A and C, whether there is an A–B–C path.
"""

from dataclasses import dataclass

from certcore.solvers.couples.couple_graph import CoupleGraph
from certcore.solvers.matching.edmonds import Decomposition


@dataclass
class Zones:
    """The zones of a player B of K: an A–B–C path exists exactly when A and C lie in two different zones.

    Zones 0 and 1 hold B's two slots. Each later zone is entered through one separator slot, its entrance.
    """

    separators: list[list[int]]  # by zone: its separator slots, with any entrance first
    zone: dict[int, int]  # player -> its zone, for the other players that alternating paths from B reach
    tip: dict[int, int]  # such a player -> a slot at which a path from B can end, after the player edge


def zones_of(graph: CoupleGraph, player: int, found: Decomposition) -> Zones:
    """The zones of `player`, who must be in K. `found` is the result of `graph.rematch([player])`."""
    components, separator = found.components, set(found.separator)
    home = {v: number for number, component in enumerate(components) for v in component}
    order = [home[2 * player], home[2 * player + 1]]
    sources: list[list[int]] = [[] for _ in components]
    for number in order:
        for v in components[number]:
            for x in graph.game_edges[v]:
                if x in separator:
                    target = home[x ^ 1]
                    if not sources[target]:
                        order.append(target)
                    sources[target].append(number)
    head = _heads(order, sources)
    numbering = {number: zone for zone, number in enumerate(c for c in order if head[c] == c)}
    separators: list[list[int]] = [[] for _ in numbering]
    entrance = {home[x ^ 1]: x for x in found.separator}
    for number in order[2:]:
        separators[numbering[head[number]]].append(entrance[number])
    tip = {v >> 1: v for v in home}
    del tip[player]
    return Zones(separators, {p: numbering[head[home[v]]] for p, v in tip.items()}, tip)


def _heads(order: list[int], sources: list[list[int]]) -> list[int]:
    """Each node's *head*, its topmost dominator (itself if it has no other), in a digraph with two roots.

    `order` is breadth first from the roots `order[:2]`. `sources` lists each node's predecessors, first the
    one that found it. A node takes its first source's head, but is a head itself if its sources disagree.
    """
    heads = set(order[:2])
    while True:
        head = [-1] * len(order)
        for node in order:
            if node not in heads:
                mine = head[sources[node][0]]
                for source in sources[node]:
                    if mine != head[source] >= 0:
                        heads.add(node)
            head[node] = node if node in heads else mine
        late = {
            node
            for node in order
            if len(sources[node]) > 1
            and node not in heads
            and any(head[source] != head[node] for source in sources[node])
        }
        if not late:
            return head
        heads |= late
