"""A plan as the table that `--table` writes."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from certcore.model.game import Exchange, Game
from certcore.model.ids import entries
from certcore.model.people import Donor
from certcore.support.file_reading import FilePath
from certcore.support.table_writing import write_table

EXCHANGE_HEADER = ["pair_1", "pair_2", "owner_1", "owner_2", "weight"]
DONOR_HEADINGS = ["donor_1", "donor_2"]
TRANSPLANT_HEADER = ["exchange", "kind", "donor_pair", "donor", "recipient"]
TRANSPLANT_HEADER += ["donor_owner", "recipient_owner", "score"]


def write_matching_table(path: FilePath, game: Game, pairs: Iterable[Sequence[Any]]) -> None:
    """Write .csv, .tsv or .xlsx, with a row for each exchange of a two-way game and for each transplant of
    any other. `load_matching` reads it back.
    """
    pairs = entries(pairs, "a matching")
    plan = game.number_matching(pairs)
    donors = game.giving_donors(plan, game.named_donors(pairs))
    write_table(path, list((_exchange_rows if game.two_way else _transplant_rows)(game, plan, donors)))


def _exchange_rows(game: Game, plan: list[Exchange], donors: dict[int, Donor]) -> Iterator[Sequence[object]]:
    ids, names, owner = game.vertices, game.names, game.owner
    named = any(_id_of(game, v, own[0]) for v, own in game.donors.items())
    yield EXCHANGE_HEADER + DONOR_HEADINGS * named
    for a, b in plan:
        weight = donors[a].scores[b] + donors[b].scores[a]
        own = [_id_of(game, a, donors[a]), _id_of(game, b, donors[b])] * named
        yield [ids[a], ids[b], names[owner[a]], names[owner[b]], weight, *own]


def _transplant_rows(
    game: Game, plan: list[Exchange], donors: dict[int, Donor]
) -> Iterator[Sequence[object]]:
    ids, owners = game.vertices, [*game.names, None]  # the programme's altruists have no owner
    yield TRANSPLANT_HEADER
    for number, exchange in enumerate(plan, 1):
        kind = "chain" if game.is_chain(exchange) else "cycle"
        for a, b in game.arcs_of(exchange):
            people = ids[a], _id_of(game, a, donors[a]), ids[b], owners[game.owner[a]], owners[game.owner[b]]
            yield [number, kind, *people, donors[a].scores[b]]


def _id_of(game: Game, vertex: int, donor: Donor) -> str | None:
    """None for a pair's only donor, if they have no id of their own."""
    is_own = donor.id != game.vertices[vertex] or vertex >= game.pair_count or game.donors_of(vertex)[1:]
    return donor.id if is_own else None
