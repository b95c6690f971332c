"""A plan as the table that `--table` writes."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from certcore.formats.plans.listed_plan import Names
from certcore.formats.plans.plan_table import CHAIN, CYCLE, UNUSED_ALTRUIST
from certcore.model.game import Exchange, Game
from certcore.model.ids import entries, in_order
from certcore.model.people import Donor
from certcore.support.file_reading import FilePath
from certcore.support.table_writing import write_table

EXCHANGE_HEADER = ["pair_1", "pair_2", "owner_1", "owner_2", "weight"]
DONOR_HEADINGS = ["donor_1", "donor_2"]
TRANSPLANT_HEADER = ["exchange", "kind", "donor_pair", "donor", "recipient"]
TRANSPLANT_HEADER += ["donor_owner", "recipient_owner", "score"]


def write_matching_table(path: FilePath, game: Game, pairs: Iterable[Sequence[Any]]) -> None:
    """Write .csv, .tsv or .xlsx, with a row for each exchange of a two-way game and for each transplant of
    any other, and one for each donation to the waiting list. `load_matching` reads it back.
    """
    pairs = entries(pairs, "a matching")
    plan = game.number_matching(pairs)
    donors = game.giving_donors(plan, game.named_donors(pairs))
    write_table(path, list((_exchange_rows if game.two_way else _transplant_rows)(game, plan, donors)))


def _exchange_rows(game: Game, plan: list[Exchange], donors: dict[int, Donor]) -> Iterator[Sequence[object]]:
    ids, names, owner = game.vertices, game.names, game.owner
    named = any(_id_of(game, v, game.donors_of(v)[0]) for v in range(len(ids)))
    yield EXCHANGE_HEADER + DONOR_HEADINGS * named
    for a, b in plan:
        weight = donors[a].scores[b] + donors[b].scores[a]
        own = [_id_of(game, a, donors[a]), _id_of(game, b, donors[b])] * named
        yield [ids[a], ids[b], names[owner[a]], names[owner[b]], weight, *own]
    waiting_list = _waiting_list(game)
    for altruist, donor, player in _unused_altruists(game, plan):
        yield [altruist, waiting_list, player, None, None, *[donor, None] * named]


def _transplant_rows(
    game: Game, plan: list[Exchange], donors: dict[int, Donor]
) -> Iterator[Sequence[object]]:
    ids, owners = game.vertices, [*game.names, None]  # the programme's altruists have no owner
    waiting_list = _waiting_list(game)
    yield TRANSPLANT_HEADER
    for number, exchange in enumerate(plan, 1):
        kind = CHAIN if game.is_chain(exchange) else CYCLE
        for a, b in game.arcs_of(exchange):
            people = ids[a], _id_of(game, a, donors[a]), ids[b], owners[game.owner[a]], owners[game.owner[b]]
            yield [number, kind, *people, donors[a].scores[b]]
        if kind == CHAIN:
            last = exchange[-1]
            giver = ids[last], _id_of(game, last, donors[last])
            yield [number, kind, *giver, waiting_list, owners[game.owner[last]], None, None]
    for number, (altruist, donor, player) in enumerate(_unused_altruists(game, plan), len(plan) + 1):
        yield [number, UNUSED_ALTRUIST, altruist, donor, waiting_list, player, None, None]


def _unused_altruists(game: Game, plan: list[Exchange]) -> Iterator[tuple[str, str, str | None]]:
    """Each with the donor's own id and its player. Those that a two-way game has left out have no player."""
    used, owners = {exchange[0] for exchange in plan}, [*game.names, None]
    for altruist in in_order([*game.altruists, *game.absent_altruists]):
        if (v := game.index.get(altruist)) is None:
            yield altruist, game.absent_altruists[altruist], None
        elif v not in used:
            yield altruist, game.donors_of(v)[0].id, owners[game.owner[v]]


def _waiting_list(game: Game) -> str:
    """Spelt so that it is no pair's id."""
    words, ids = "waiting list", Names(game.before_failures or game).vertices
    while words in ids:
        words += "."
    return words


def _id_of(game: Game, vertex: int, donor: Donor) -> str | None:
    """None for a pair's only donor, if they have no id of their own."""
    before, pair = game.before_failures or game, game.vertices[vertex]  # another donor may have withdrawn
    is_own = donor.id != pair or vertex >= game.pair_count or before.donors_of(before.index[pair])[1:]
    return donor.id if is_own else None
