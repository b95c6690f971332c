"""With NO-gadgets for forbidden edges, the weak core is non-empty exactly when a core matching avoids them.

The NO-gadget for the edge uv has a copy of an empty core and the players S = {s_1, ..., s_4} and
T = {t_1, t_2}, all with the upper index {u,v}:

    u - s_1 - t_1      s_3 - s_2 - a_1 (in the copy)      t_2 - s_4 - v

The copy is unstable unless a_1 has s_2. That leaves s_3 uncovered, so S and T block unless T has s_1 and
s_4. So no core matching reaches u or v through the gadget, but a coalition still can, by taking S along.
"""

from collections.abc import Sequence
from typing import Any

from certcore.model.game import Game, NamedExchange
from certcore.reductions.gadgets import PORTS, Gadget
from certcore.reductions.problems.forbidden_edges import ForbiddenEdges
from certcore.reductions.reduction import Construction, require_room


def build(instance: ForbiddenEdges, gadget: Gadget) -> Construction:
    """The game with a NO-gadget in place of each forbidden edge."""
    original = instance.game
    require_room(len(original.vertices) + len(instance.forbidden) * (len(gadget.game.vertices) + 6))
    banned = set(map(frozenset, instance.forbidden))
    players: dict[str, Sequence[str]] = dict(original.players)
    edges: list[Sequence[Any]] = [edge for edge in original.edges if frozenset(edge[:2]) not in banned]
    settled: list[NamedExchange] = []
    taken = {*original.names, *original.vertices}
    for u, v in instance.forbidden:
        tag = f"^{{{u},{v}}}"
        while taken.intersection(_names(gadget, tag)):  # the original may use any name, ours included
            tag += "'"
        taken.update(_names(gadget, tag))
        added = _players(gadget, tag)
        (s1, s2, s3, s4), (t1, t2) = added["S" + tag], added["T" + tag]
        held = [(s1, t1), (s2, PORTS[0] + tag), (s4, t2)]
        players |= added
        edges += [(u, s1), (s2, s3), (s4, v), *held, *gadget.edges(tag)]
        settled += held + gadget.rest(PORTS[0], tag)
    return Construction(
        Game(players, edges),
        max_size=max([gadget.max_size, *map(len, original.members)]),
        gadget=gadget,
        forward=lambda matching: [*matching, *settled],
        backward=lambda matching: [
            (a, b) for a, b in matching if a in original.index and b in original.index
        ],
    )


def _players(gadget: Gadget, tag: str) -> dict[str, list[str]]:
    return {
        "S" + tag: [f"s_{i}{tag}" for i in (1, 2, 3, 4)],
        "T" + tag: [f"t_{i}{tag}" for i in (1, 2)],
        **gadget.players(tag),
    }


def _names(gadget: Gadget, tag: str) -> list[str]:
    return [word for name, owned in _players(gadget, tag).items() for word in (name, *owned)]
