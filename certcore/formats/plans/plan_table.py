"""A matching as a table, with a row for each exchange."""

import re
from itertools import combinations

from certcore.formats.tables.choose_table import understand
from certcore.formats.tables.headings import end_columns, folded, kind_of
from certcore.formats.tables.spare_columns import MATCHING_FILTERS, check_spare_columns
from certcore.formats.tables.table import TOP_ROWS, Row, Table
from certcore.formats.tables.typed_names import Ids, shape, tidy
from certcore.formats.text.source import Source
from certcore.model.game import Game, NamedExchange
from certcore.support.errors import InputError, near_miss, quote

_NAME_THEM = "Head the two columns of ids 'pair_1' and 'pair_2'."


def read(source: Source, game: Game, own_header: list[str]) -> list[NamedExchange]:
    ids = Ids(game.vertices)
    return understand(source, lambda table: _pairs(table, game, ids, own_header))


def _pairs(table: Table, game: Game, ids: Ids, own_header: list[str]) -> list[NamedExchange]:
    header, rows, columns = _layout(table, game, ids, own_header)
    kinds = [kind_of(header.cell(column)) for column in columns] if header else []
    # With a row for each transplant or each pair, an exchange is listed from both of its ends.
    both_ways = not {"donor", "paired", "from", "partner"}.isdisjoint(kinds)
    if header:
        check_spare_columns(table, header, lambda: rows, columns, MATCHING_FILTERS)
    pairs, row_of = dict[NamedExchange, None](), dict[str, int]()
    for row in rows:
        if "partner" in kinds and row.cell(columns[0]) in ids and not tidy(row.cell(columns[1])):
            continue
        try:
            a, b = (_vertex(row.cell(column), ids) for column in columns)
            game.number_matching([(a, b)])
        except InputError as error:
            raise table.error(row, str(error).removeprefix("exchange 1 of the matching, ")) from None
        if both_ways and (b, a) in pairs:
            continue
        for vertex in (a, b):
            if row_of.setdefault(vertex, row.number) != row.number:
                raise table.error(
                    row,
                    f"the vertex {quote(vertex)} is used twice, first in row {row_of[vertex]}. Keep one row.",
                )
        pairs[a, b] = None
    return list(pairs)


def _vertex(cell: str, ids: Ids) -> str:
    vertex = ids.find(cell)
    if vertex is not None:
        return vertex
    if not tidy(cell):
        raise InputError("an exchange needs two ids. Fill in the row, or remove it.")
    advice = near_miss(cell, ids.known) or f" Correct it. If the row is a header: {_NAME_THEM}"
    raise InputError(f"the vertex {quote(cell)} is unknown.{advice}")


def _layout(
    table: Table, game: Game, ids: Ids, own_header: list[str]
) -> tuple[Row | None, list[Row], list[int]]:
    """The header, the rows of exchanges and their two columns. No possible exchange is passed over."""
    rows = table.all_rows()
    shapes = set(map(shape, ids.known))
    for place, row in enumerate(rows[:TOP_ROWS]):
        columns = end_columns(row.cells)
        # Where ids are v3 and v4, a row of v1 and v2 may as well be a mistake.
        named = columns and not any(row.cells[c] in ids or shape(row.cells[c]) in shapes for c in columns)
        if named or row.cells == own_header:
            return row, [below for below in rows[place + 1 :] if below.cells != row.cells], columns
        if sum(cell in ids for cell in row.cells) > 1:
            break
    start = 0
    while start < len(rows) and _is_title(rows[start], ids):
        start += 1
    if start == len(rows):
        raise InputError(
            f"{table.name}: no row holds two ids of the game. Give a row for each exchange or, for a "
            "matching with none, a file that holds []."
        )
    if start and len(rows[start - 1].filled) > 1:
        table.warn(f"took row {rows[start - 1].number}, {quote(rows[start - 1].cells)}, for the header.")
    return None, rows[start:], _id_columns(table, rows[start:], game, ids)


def _is_title(row: Row, ids: Ids) -> bool:
    """Whether the row is plainly words, and not an exchange with mistyped ids."""
    cells = [row.cells[column] for column in row.filled]
    if any(cell in ids for cell in cells):
        return False
    if row.is_comment:
        return True
    if len(cells) == 1:
        return re.split(r"[,;|\t]|\s*[-–]+>?\s*", cells[0])[0] not in ids  # else an exchange in one cell
    if any(near_miss(cell, ids.known) for cell in cells[:10]):
        return False
    stems = {folded(cell).rstrip("0123456789") for cell in cells}
    worded = all(len(stem) > 2 for stem in stems) and not stems & {
        folded(v).rstrip("0123456789") for v in ids.known
    }
    return worded and all(re.search(r"\d", vertex) for vertex in ids.known)


def _id_columns(table: Table, rows: list[Row], game: Game, ids: Ids) -> list[int]:
    filled = sorted({column for row in rows for column in row.filled[:100]})
    holding = [column for column in filled if any(row.cell(column) in ids for row in rows)][:12]
    if len(holding) < 2:
        return sorted([*holding, *(c for c in [*filled, filled[-1] + 1] if c not in holding)][:2])
    if len(holding) == 2:
        return holding

    # A weight or a row number can look like an id, but seldom makes an edge in every row.
    def edges(columns: tuple[int, int]) -> int:
        ends = ([game.index.get(_quietly(ids, row.cell(column)), -1) for column in columns] for row in rows)
        return sum((min(pair), max(pair)) in game.weights for pair in ends)

    fitting = [columns for columns in combinations(holding, 2) if edges(columns) == len(rows)]
    if fitting and fitting[0] == (filled[0], filled[1]) and len(fitting) == 1:
        return list(fitting[0])
    if len(fitting) == 1 and len(rows) > 2:
        table.warn(f"took the ids from columns {fitting[0][0] + 1} and {fitting[0][1] + 1}.")
        return list(fitting[0])
    if not fitting:
        return list(max(combinations(holding, 2), key=edges))
    raise InputError(f"{table.name}: more than two columns could hold the ids. {_NAME_THEM}")


def _quietly(ids: Ids, cell: str) -> str:
    try:
        return ids.find(cell) or ""
    except InputError:
        return ""
