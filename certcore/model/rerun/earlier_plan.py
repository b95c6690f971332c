"""A plan in ids that was made before something failed, and so need not be a plan of the game."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from certcore.model.game import Game, NamedExchange
from certcore.model.people import donors_named_in
from certcore.support.errors import InputError


class Withdrawn(NamedTuple):
    """A pair or an altruist of an earlier plan, who is no longer in the game."""

    id: str
    player: str | None  # None for an altruist of the programme
    altruist: bool


def intact(game: Game, plan: Sequence[NamedExchange]) -> list[NamedExchange]:
    """Its exchanges in which nothing has failed: those that the game has, with the donors that they name."""
    found = []
    for exchange in (own for own in plan if all(v in game.index for v in own)):  # an error for an id is slow
        with suppress(InputError):
            game.number_exchange(exchange)
            game.named_donors([exchange], strict=True)
            found.append(exchange)
    return found


def transplants_in(
    game: Game, plan: Sequence[NamedExchange], withdrawn: Sequence[Withdrawn] = ()
) -> Iterator[tuple[str, str | None, str]]:
    """Each as the pair or altruist who gives, the donor if one is named, and the recipient."""
    altruists = {*game.altruists, *(each.id for each in withdrawn if each.altruist)}
    for exchange in plan:
        recipients = (*exchange[1:], *(first for first in exchange[:1] if first not in altruists))
        yield from zip(exchange, donors_named_in(exchange), recipients)
