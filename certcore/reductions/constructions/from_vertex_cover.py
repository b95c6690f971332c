"""A vertex cover of size at most k exists exactly when the weak core has a matching of weight at most k.

Every vertex is a player, so a matching is in the weak core exactly when it touches every edge. New vertices
v_1, ..., v_k are joined to all old ones by edges of weight 1, and an old edge weighs k + 1. A cover never
needs more vertices than the graph has, so no more new ones than that are made.
"""

from certcore.model.game import Game, NamedExchange
from certcore.reductions.problems.vertex_cover import VertexCover
from certcore.reductions.reduction import Construction, require_room


def build(instance: VertexCover) -> Construction:
    """The game, with k as its budget."""
    old, k = instance.vertices, instance.k
    count = min(k, len(old))
    require_room(len(old) + count, len(instance.edges) + count * len(old))
    known = set(old)
    new = [f"v_{i}" for i in range(1, count + 1)]
    while known.intersection(new):  # the graph may use any name, ours included
        new = [name + "'" for name in new]
    edges = [(a, b, k + 1) for a, b in instance.edges] + [(a, b, 1) for a in new for b in old]

    def forward(cover: list[str]) -> list[NamedExchange]:
        # A spare new vertex would block with any uncovered old one, so a small cover is filled up.
        return list(zip(new, dict.fromkeys([*cover, *old])))

    def backward(matching: list[NamedExchange]) -> list[str]:
        covered = {vertex for pair in matching for vertex in pair}
        return [vertex for vertex in old if vertex in covered]

    game = Game({vertex: [vertex] for vertex in old + new}, edges)
    return Construction(game, budget=k, max_size=1, forward=forward, backward=backward)
