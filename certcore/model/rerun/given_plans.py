"""Taking in the plan that a run is given, when something may have failed in it."""

from collections.abc import Iterable, Sequence
from typing import Any

from certcore.model.game import Game, NamedExchange
from certcore.model.ids import entries
from certcore.model.people import Donor, donors_named_in
from certcore.model.rerun.earlier_plan import Withdrawn, intact, transplants_in
from certcore.support.errors import InputError, quote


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
    before = game.before_failures or game
    ids = {v for exchange in plan for v in exchange if v not in game.index}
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
