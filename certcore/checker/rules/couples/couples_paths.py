"""Alternating paths and cycles in a game of couples: those that exist, and what rules out the rest."""

from collections.abc import Sequence

from certcore.checker.audit import Audit
from certcore.checker.fields import integer, items, numbers, require
from certcore.model.game import Game

_KEEPING = 8  # the work charged for each vertex in a zone, so that the limit on work bounds memory too


def read_walk(audit: Audit, ends: object, closed: bool) -> list[int]:
    """The players of an alternating cycle or path, in order. It is written as the ends of its game edges."""
    require(audit.matching(ends), "it has no edge")
    owners = [audit.game.owner[v] for v in items(ends)]
    require(owners[1:-1:2] == owners[2::2], "two edges in a row are not joined by a player")
    require((owners[0] == owners[-1]) == closed, f"it is not a {'cycle' if closed else 'path'}")
    return owners[::2] if closed else [*owners[::2], owners[-1]]


def read_delta(audit: Audit, record: object) -> tuple[list[int], list[int]]:
    """The players on the cycle and on the stem of a δ-path.

    It is written as a path and a connector. The first player's free vertex has an edge to the connector,
    which is the vertex by which the path enters a later player.
    """
    connector, ends = items(record, 2)
    players = read_walk(audit, ends, closed=False)
    require(integer(connector) in ends[1::2], "the path does not enter a player at the connector")
    free = [v for v in audit.game.members[players[0]] if v != ends[0]]
    closing = ((min(v, connector), max(v, connector)) for v in free)
    require(any(edge in audit.game.weights for edge in closing), "no edge closes the cycle")
    turn = ends[1::2].index(connector) + 1
    return players[:turn], players[turn:]


def check_bridges(game: Game, order: list[int], others: Sequence[int] = ()) -> None:
    """Each player edge in `order` is a bridge of the graph on its player, those after it and the `others`.

    So none of them is on an alternating cycle among these players.
    """
    leader: dict[int, int] = {}

    def part(v: int) -> int:
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        return v

    for place, p in enumerate([*others, *reversed(order)]):
        for v in game.members[p]:
            leader[v] = v
            for w in game.neighbours[v]:
                if w in leader:
                    leader[part(w)] = v
        if len(game.members[p]) == 2:
            a, b = map(part, game.members[p])
            require(a != b or place < len(others), f"the player edge of player {p} is not a bridge")
            leader[a] = b


def read_zones(audit: Audit, player: int, record: object) -> dict[int, int]:
    """Confirm that the player B is in K, and return the zone of each player that a path from B may reach.

    An A–B–C path has A and C in different zones. The record lists each zone's part of a separator. Zones 0
    and 1 start at the vertices of B; a later zone starts at its first separator vertex, its entrance.
    """
    game = audit.game
    parts = [items(part) for part in items(record)]
    require(len(parts) >= 2 and all(parts[2:]), "a zone is missing or has no entrance")
    separator = numbers([x for part in parts for x in part], len(game.vertices))
    cut = {x: zone for zone, part in enumerate(parts) for x in part}
    entrances = {part[0] for part in parts[2:]}
    # A base is the one vertex by which an alternating path from B can come into its odd component.
    bases = {v: zone for zone, v in enumerate(game.members[player])}
    bases.update((v, cut[x]) for x in separator for v in game.members[game.owner[x]] if v != x)
    require(bases.keys().isdisjoint(cut), "the separator holds a vertex of the player, or a whole couple")
    zones = {game.owner[x]: zone for x, zone in cut.items()}
    home = {base: base for base in bases}
    for base, zone in bases.items():
        component = [base]
        for v in component:
            audit.spend(_KEEPING + len(game.neighbours[v]))
            for w in game.neighbours[v]:
                if w in cut:
                    require(cut[w] == zone or w in entrances, "an edge enters a zone beside its entrance")
                elif w in home:
                    require(home[w] == base, "an edge joins two odd components")
                else:
                    zones[game.owner[w]] = zone
                    for u in game.members[game.owner[w]]:
                        home[u] = base
                        component.append(u)
    return zones
