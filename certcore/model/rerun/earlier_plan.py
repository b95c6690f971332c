"""A plan in ids that was made before something failed, and so need not be a plan of the game."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from certcore.model.game import Game, NamedExchange
from certcore.model.ids import entries
from certcore.model.people import Donor, donors_named_in
from certcore.support.errors import InputError, quote


class Withdrawn(NamedTuple):
    """A pair or an altruist of an earlier plan, who is no longer in the game."""

    id: str
    player: str | None  # None for an altruist of the programme
    altruist: bool


def as_given(
    game: Game, plan: Iterable[Sequence[Any]] | None, to_keep: bool = False
) -> list[NamedExchange] | None:
    """In standard form. Raises InputError unless it was a plan of the game before anything failed."""
    if plan is None:
        return None
    before, plan = game.before_failures or game, entries(plan, "a matching")
    given = before.name_matching(before.number_matching(plan), before.named_donors(plan))
    for a, donor, b in transplants_in(game, intact(game, given)) if to_keep and before is not game else ():
        able = [
            {d.id for d in own.donors_of(own.index[a]) if own.index[b] in d.scores} for own in (before, game)
        ]
        if donor is None and (
            failed := able[0] - able[1]
        ):  # another would take the place of one who was cleared
            raise InputError(
                f"The plan to keep does not say which donor of {quote(a)} gives to {quote(b)}, and "
                f"{quote(min(failed))} no longer can. Name the donors in the plan."
            )
    return given


def withdrawn_from(game: Game, plan: Sequence[NamedExchange]) -> list[Withdrawn] | None:
    """None if there is nobody."""
    before, ids = (
        game.before_failures or game,
        {v for exchange in plan for v in exchange if v not in game.index},
    )
    owners = [*before.names, None]
    numbers = sorted(before.index[v] for v in ids)
    return [
        Withdrawn(before.vertices[v], owners[before.owner[v]], v >= before.pair_count) for v in numbers
    ] or None


def require_intact(game: Game, plan: Sequence[Sequence[Any]]) -> None:
    """For a plan that is to be judged as it is."""
    given = as_given(game, plan) or [] if game.before_failures else []
    if broken := sorted(set(given).difference(intact(game, given))):
        raise InputError(
            f"Something has failed in the exchange {quote(list(broken[0]))} of the plan. Leave out --failed "
            "to verify it as it was, or mend it with solve --keep."
        )


def donors_left(game: Game, plan: Sequence[NamedExchange]) -> dict[int, Donor]:
    """By vertex, those that it names and who are still in the game."""
    named = (
        each for exchange in plan for each in zip(map(game.index.get, exchange), donors_named_in(exchange))
    )
    return {v: own for v, name in named if v is not None for own in game.donors_of(v) if own.id == name}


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
