"""An exact cover exists exactly when the matching is outside the strong core, and when that core is empty.

As in x3c_weak, but D_j holds all of C_j, and each a_i but the last is held by a friend x_i. The friends'
players X_i form a chain of their own, with connectors y. The last element a_{3n} belongs to A_{3n-1} and is
the one vertex that the matching leaves uncovered. No other matching can be in the strong core. The graph is
bipartite, and no player has over three vertices.
"""

from certcore.model.game import Game
from certcore.reductions.constructions.x3c_parts import (
    chain,
    coalition_of,
    cover_of,
    membership_edges,
    set_players,
)
from certcore.reductions.problems.x3c import ExactCover
from certcore.reductions.reduction import Construction, require_room


def build(instance: ExactCover) -> Construction:
    """The game and its matching."""
    length = instance.elements - 1
    require_room(6 * length - 3 + 6 * len(instance.sets))
    elements, links = chain("A", "a", "b", length)
    elements[f"A_{length}"].append(f"a_{instance.elements}")
    friends, friend_links = chain("X", "x", "y", length)
    sets, held = set_players(instance, partners=3)
    matching = held + [(f"x_{i}", f"a_{i}") for i in range(1, length + 1)] + links + friend_links
    return Construction(
        Game(elements | friends | sets, matching + membership_edges(instance, instance.numbers)),
        matching,
        max_size=3,
        bipartite=True,
        forward=lambda cover: coalition_of(instance, cover, list(elements), links),
        backward=lambda blocking: cover_of(instance, blocking),
    )
