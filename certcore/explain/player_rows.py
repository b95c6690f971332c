"""What each player has, gets and is offered, for the terminal and the report."""

from dataclasses import dataclass

from certcore.explain.alone_figures import Alone
from certcore.model.certificate import Certificate


@dataclass(frozen=True)
class PlayerRow:
    name: str
    pairs: int
    alone: int | None  # hard to find with cycles, so time may run out
    gets: int | None
    offered: int | None  # by the blocking coalition, to its members

    @property
    def gain(self) -> int | None:
        return None if self.gets is None or self.alone is None else self.gets - self.alone


def player_rows(certificate: Certificate, alone: Alone) -> list[PlayerRow]:
    """The figures of each player, in the game's order."""
    game, blocking = certificate.game, certificate.blocking
    offered = offered_by_coalition(certificate) if blocking else {}
    return [
        PlayerRow(
            name, pairs, alone.figures.get(name), (certificate.utilities or {}).get(name), offered.get(name)
        )
        for name, pairs in game.by_name(list(map(len, game.members))).items()
    ]


def offered_by_coalition(certificate: Certificate) -> dict[str, int]:
    """The utility that the blocking coalition gives each of its members."""
    game, blocking = certificate.game, certificate.blocking
    assert blocking is not None
    utilities = game.by_name(game.utilities(game.number_matching(blocking.matching)))
    return {name: utilities[name] for name in blocking.coalition}
