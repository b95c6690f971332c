"""A blocking path or cycle in words."""

from certcore.model.certificate import Blocking, Certificate
from certcore.model.game import Game

# The conditions of the paper's two lemmas, one for each core.
_CONDITIONS = {
    ("weak", "a"): "no alternating cycle has only players that get at most 1",
    ("weak", "b"): "no alternating path joins two players that get 0 through players that get 1",
    ("strong", "a"): "every player on an alternating cycle gets 2",
    ("strong", "b"): "no alternating path joins a player that gets 0 to one that gets at most 1",
    ("strong", "c"): "no alternating path holds three players that get at most 1",
}


def of_couples(game: Game) -> bool:
    """Whether the paper's lemmas apply: two-way exchanges, and at most two pairs for each player."""
    return game.two_way and all(len(owned) <= 2 for owned in game.members)


def describe_blocking(certificate: Certificate) -> list[str]:
    """Lines that give the blocking path or cycle in order, and the condition that it breaks.

    There are none unless the game is one of couples and the coalition's matching is one such path or cycle.
    """
    game, blocking = certificate.game, certificate.blocking
    if blocking is None or certificate.utilities is None or not of_couples(game):
        return []
    if not certificate.stability.as_in_paper:
        return []
    walk = _in_order(game, blocking)
    if len(walk) != 2 * len(blocking.matching) or not walk:
        return []
    names = [game.names[game.owner[v]] for v in walk]
    closed = names[0] == names[-1]
    least = min(certificate.utilities[names[0]], certificate.utilities[names[-1]])
    letter = "a" if closed else "c" if least else "b"
    ids = [game.vertices[v] for v in walk]
    return [
        f"The alternating {'cycle' if closed else 'path'}, exchange by exchange:",
        *(f"  {ids[i]} ({names[i]}) - {ids[i + 1]} ({names[i + 1]})" for i in range(0, len(walk), 2)),
        f"It breaks condition ({letter}) for the {certificate.core} core: "
        f"{_CONDITIONS[certificate.core, letter]}.",
    ]


def _in_order(game: Game, blocking: Blocking) -> list[int]:
    """The ends of the matching's edges along one path, or along one cycle if there is no path."""
    mate = {game.index[v]: game.index[w] for a, b in blocking.matching for v, w in ((a, b), (b, a))}
    twin = {v: w for v in mate for w in game.members[game.owner[v]] if w != v and w in mate}
    walk: list[int] = []
    v = min(
        mate, key=lambda v: (v in twin, game.names[game.owner[v]] not in blocking.coalition[:1]), default=None
    )
    while v is not None and v not in walk[:1]:
        walk += (v, mate[v])
        v = twin.get(mate[v])
    return walk
