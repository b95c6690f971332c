"""Games with an empty weak core, prepared for use inside a larger game."""

from dataclasses import dataclass

from certcore.model.game import Game, NamedExchange
from certcore.reductions.empty_cores import paper_empty_core, small_empty_core

PORTS = ("a_1", "b_1", "c_1")  # the vertices that may have a neighbour outside


@dataclass(frozen=True)
class Gadget:
    """A game with the two properties that the hardness proofs use.

    1. Its weak core is empty.
    2. Once a port is matched outside, no coalition of the gadget blocks `rest(port)`, which covers no port.

    In a copy, every player and vertex has the copy's tag as an upper index.
    """

    game: Game
    common: tuple[NamedExchange, ...]  # in the matching whichever port is matched outside
    extra: tuple[tuple[NamedExchange, ...], ...]  # the other pairs, for each port

    @property
    def max_size(self) -> int:
        """The size of the largest player."""
        return max(map(len, self.game.members))

    def rest(self, port: str, tag: str = "") -> list[NamedExchange]:
        """The matching that settles a copy when this port is matched outside."""
        return [(a + tag, b + tag) for a, b in self.common + self.extra[PORTS.index(port)]]

    def players(self, tag: str) -> dict[str, list[str]]:
        """The players of a copy."""
        return {name + tag: [v + tag for v in owned] for name, owned in self.game.players.items()}

    def edges(self, tag: str) -> list[NamedExchange]:
        """The edges of a copy."""
        return [(a + tag, b + tag) for a, b, _ in self.game.edges]


def _pairs(text: str) -> tuple[NamedExchange, ...]:
    return tuple((a, b) for a, b in map(str.split, text.split(",")))


GADGETS = {
    "paper": Gadget(
        paper_empty_core(),
        common=_pairs("a_2 a_3, a_4 a_5, b_2 b_3, b_4 b_5, c_2 c_3, c_4 c_5"),
        extra=(_pairs("b_6 c_6, b_7 c_7"), _pairs("a_6 c_6, a_7 c_7"), _pairs("a_6 b_6, a_7 b_7")),
    ),
    "small": Gadget(
        small_empty_core(),
        common=_pairs("b_2 b_3, c_2 c_3, a_2 a_3, a_4 b_4"),
        extra=(_pairs("b_5 c_4"), _pairs("a_5 c_4"), _pairs("a_5 b_5")),
    ),
}
