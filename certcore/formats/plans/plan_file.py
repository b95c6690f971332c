"""Matchings: reading them from JSON or a table, and writing them as a table."""

from collections.abc import Iterable, Sequence
from typing import Any

from certcore.formats.tables.table_writing import write_table
from certcore.formats.tables.typed_names import Ids
from certcore.formats.text.source import Source, open_source
from certcore.model.game import Game, NamedExchange, require_game
from certcore.model.ids import as_id
from certcore.support import json_reading
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.file_reading import FilePath, within_memory

HEADER = ["pair_1", "pair_2", "owner_1", "owner_2", "weight"]
_GIVE_A_LIST = 'Give a list of pairs, such as [["n1", "s1"]].'


def load_matching(path: FilePath, game: Game, *, encoding: str | None = None) -> list[NamedExchange]:
    """The pairs of ids in a file. Raises InputError unless they are a matching of the game."""
    require_game(game)
    with within_memory(path):
        source = open_source(path, encoding)
        if source.looks_like_json or source.suffix == ".json":
            return _from_json(source, game)
        from certcore.formats.plans import plan_table

        return plan_table.read(source, game, HEADER)


def write_matching_table(path: FilePath, game: Game, pairs: Iterable[Sequence[Any]]) -> None:
    """Write a row for each exchange, as .csv, .tsv or .xlsx. `load_matching` reads it back."""
    ids, names, owner = game.vertices, game.names, game.owner
    rows: list[Sequence[object]] = [HEADER]
    for a, b in game.number_matching(pairs):
        rows.append([ids[a], ids[b], names[owner[a]], names[owner[b]], game.weights[a, b]])
    write_table(path, rows)


def _from_json(source: Source, game: Game) -> list[NamedExchange]:
    pairs = json_reading.loads(source.text, source.name)
    if isinstance(pairs, dict):
        if "matching" not in pairs:
            alike = [key for key in list(pairs)[:100] if near_miss(key, ["matching"])]
            if alike:
                advice = f"Rename {quote(alike[0])}."
            elif any(isinstance(value, list | dict) for value in pairs.values()):
                advice = "Give the game first and the matching second."
            else:
                advice = _GIVE_A_LIST
            raise source.error(f'this object has no "matching". {advice}')
        pairs = pairs["matching"]
    if not isinstance(pairs, list):
        found = "null, as after the answer `empty` or `unknown`" if pairs is None else quote(pairs)
        raise source.error(f"the matching is {found}. {_GIVE_A_LIST}")
    ids = Ids(game.vertices)

    def meant(vertex: object) -> object:
        """A string is the id itself, but a number may have been written as 7.0."""
        return (
            vertex if isinstance(vertex, str | bool | list | dict | None) else ids.find(str(vertex)) or vertex
        )

    try:
        pairs = [list(map(meant, pair)) if isinstance(pair, list) else pair for pair in pairs]
        game.number_matching(pairs)
    except InputError as error:
        raise source.error(str(error)) from None
    return [(as_id(a), as_id(b)) for a, b in pairs]
