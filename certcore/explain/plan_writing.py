"""A plan as the table that `--table` writes."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from certcore.model.game import Exchange, Game
from certcore.model.ids import in_order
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
    plan = game.number_matching(pairs)
    write_table(path, list(_exchange_rows(game, plan) if game.two_way else _transplant_rows(game, plan)))


def _exchange_rows(game: Game, plan: list[Exchange]) -> Iterator[Sequence[object]]:
    ids, names, owner = game.vertices, game.names, game.owner
    named = any(vertex in game.index for vertex in game.donors)
    yield EXCHANGE_HEADER + DONOR_HEADINGS * named
    for a, b in plan:
        donors = [_giving_donor(game, a, b), _giving_donor(game, b, a)] if named else []
        yield [ids[a], ids[b], names[owner[a]], names[owner[b]], game.weights[a, b], *donors]


def _transplant_rows(game: Game, plan: list[Exchange]) -> Iterator[Sequence[object]]:
    ids, owners = game.vertices, [*game.names, None]  # the programme's altruists have no owner
    yield TRANSPLANT_HEADER
    for number, exchange in enumerate(plan, 1):
        kind = "chain" if game.is_chain(exchange) else "cycle"
        for a, b in game.arcs_of(exchange):
            people = ids[a], _giving_donor(game, a, b), ids[b], owners[game.owner[a]], owners[game.owner[b]]
            yield [number, kind, *people, game.gives_to[a][b]]


def _giving_donor(game: Game, a: int, b: int) -> str | None:
    """The donor whose score the arc has, if the pool named one."""
    giver, recipient = game.vertices[a], game.vertices[b]
    donors = game.donors.get(giver, {})
    able = in_order(donor for donor, scores in donors.items() if recipient in scores)
    unnamed = giver if a >= game.pair_count else None
    return (min if game.by_cheapest else max)(
        able, key=lambda donor: donors[donor][recipient], default=unnamed
    )
