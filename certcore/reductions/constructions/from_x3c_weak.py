"""An exact cover exists exactly when the given matching is outside the weak core.

Element i has a player A_i with a vertex a_i, and connectors b that tie it to A_{i-1} and A_{i+1}. Set j has
a player C_j, whose three vertices are joined to its elements, and a player D_j, which holds two of them.
The matching covers everything but the a_i and the c_j^3. To gain, A_i needs both its neighbours and a set,
and C_j needs all three of its elements. The graph is bipartite, and no player has over three vertices.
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
    require_room(3 * instance.elements - 2 + 5 * len(instance.sets))
    elements, links = chain("A", "a", "b", instance.elements)
    sets, held = set_players(instance, partners=2)
    matching = held + links
    return Construction(
        Game(elements | sets, matching + membership_edges(instance, instance.numbers)),
        matching,
        max_size=3,
        bipartite=True,
        forward=lambda cover: coalition_of(instance, cover, list(elements), links),
        backward=lambda blocking: cover_of(instance, blocking),
    )
