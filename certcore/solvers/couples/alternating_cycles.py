"""Finding alternating cycles, or an order of removing players that proves there are none.

A player edge that is a bridge lies on no cycle, so its player can be removed. By Kotzig's theorem a graph
with no alternating cycle always has such a bridge. Peeling bridges therefore either removes everyone or stops
at a graph that has an alternating cycle.
"""

from collections.abc import Iterable, Iterator

from certcore.solvers.couples.couple_graph import CoupleGraph, Walk, follow, players_on, slots_of


def peel(graph: CoupleGraph, players: Iterable[int]) -> tuple[list[int], list[int]]:
    """Repeatedly remove those of `players` whose player edge is a bridge in the graph on the remaining ones.

    Returns the removed players in order, and the rest: empty exactly when there is no alternating cycle.
    """
    order: list[int] = []
    left = list(players)
    while bridges := _bridges(graph, left):
        order += sorted(bridges)
        left = [player for player in left if player not in bridges]
    return order, left


def cycle_through(graph: CoupleGraph, player: int, among: Iterable[int]) -> Walk | None:
    """An alternating cycle through `player` that uses only the players `among`, or None if there is none."""
    mate = graph.rematch([player], slots_of(among)).mate
    return follow(mate, 2 * player) or None


def disjoint_cycles(graph: CoupleGraph, players: Iterable[int]) -> Iterator[Walk]:
    """Yield disjoint alternating cycles among `players`, until the unused players have no such cycle."""
    left = peel(graph, players)[1]
    while left:
        cycle = cycle_through(graph, left[0], left)
        if cycle is None:
            left = peel(graph, left[1:])[1]
        else:
            yield cycle
            used = set(players_on(cycle))
            left = [player for player in left if player not in used]


def _bridges(graph: CoupleGraph, players: list[int]) -> set[int]:
    """The players whose player edge is a bridge of the graph on `players`, by depth-first low points."""
    graph.clock.tick()
    neighbours = graph.all_edges
    depth = dict.fromkeys(slots_of(players), 0)
    low: dict[int, int] = {}
    bridges = set()
    for root in depth:
        if depth[root]:
            continue
        depth[root] = low[root] = 1
        stack = [(root, root, iter(neighbours[root]))]
        while stack:
            v, parent, around = stack[-1]
            for w in around:
                if w == parent or w not in depth:
                    continue
                if not depth[w]:
                    depth[w] = low[w] = depth[v] + 1
                    stack.append((w, v, iter(neighbours[w])))
                    break
                if depth[w] < low[v]:
                    low[v] = depth[w]
            else:
                stack.pop()
                if low[v] < low[parent]:
                    low[parent] = low[v]
                elif parent == v ^ 1 and low[v] == depth[v] and parent not in graph.game_edges[v]:
                    bridges.add(v >> 1)
    return bridges
