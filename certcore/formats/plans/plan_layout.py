"""Where the ids stand in the table of a plan. No possible exchange is passed over, and none is cut short."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from certcore.formats.plans.listed_plan import Names
from certcore.formats.plans.plan_header import HEAD_THEM, OWN_HEADERS, named_header, unnamed_header
from certcore.formats.pool import score_of
from certcore.formats.sieve.table_rows import TableSieve, listed_rows
from certcore.formats.tables.headings import (
    DONOR_HEADINGS,
    EXCHANGE_HEADER,
    columns_of,
    end_columns,
    folded,
    kind_of,
    placed_columns,
)
from certcore.formats.tables.row_labels import are_labelled, count_rows
from certcore.formats.tables.table import Row, Table
from certcore.formats.tables.typed_names import Ids, cell_text, is_blank, require_no_error, shape, tidy
from certcore.model.ids import respelt
from certcore.support.errors import InputError, quote

_MOST_COLUMNS = 100


@dataclass
class Layout:
    header: Row | None
    rows: list[Row]
    columns: list[int]  # of the ids, in the order of giving
    left_out: Sequence[Row] = ()  # by --where

    @property
    def kinds(self) -> list[str | None]:
        return [kind_of(self.header.cell(column)) for column in self.columns] if self.header else []

    @property
    def lists_transplants(self) -> bool:
        """Whether a row is one transplant or one pair, and not a whole exchange."""
        return not {"donor", "paired", "from", "source", "partner"}.isdisjoint(self.kinds)

    def columns_of(self, *kinds: str) -> list[int]:
        return columns_of(self.header.cells, *kinds) if self.header else []


def vertex_in(cell: str, ids: Ids) -> str:
    vertex = ids.find(cell)
    if vertex is not None:
        return vertex
    require_no_error(cell_text(cell))
    if is_blank(cell):
        raise InputError("an exchange needs two ids or more, with no gap. Fill in the row, or remove it.")
    advice = respelt(cell, ids.known) or f" Correct it. If it is meant as no id: {HEAD_THEM}"
    raise InputError(f"the vertex {quote(cell)} is unknown.{advice}")


def find_layout(table: Table, names: Names) -> Layout:
    """The rows that count, and their columns of ids. All else in the table is accounted for."""
    rows, ids = table.all_rows(), names.vertices
    shapes = set(map(shape, names.game.vertices[: names.game.pair_count]))
    named = named_header(table, rows, ids, shapes)
    header, first = (named, named.number + 1) if named else unnamed_header(table, rows, ids, shapes)
    rows = listed_rows(table, header, first, ids)
    if not rows and (
        remark := next((row for row in table.rows() if row.number >= first and row.is_comment), None)
    ):
        raise table.error(
            remark, "only comments follow. For a matching with no exchange, give a file that holds []."
        )
    sieve = TableSieve(table, header, lambda: rows, max((len(row.cells) for row in rows), default=0))
    layout = Layout(named, list(sieve.rows()), end_columns(named.cells) if named else [])
    kept = {row.number for row in layout.rows}
    layout.left_out = [row for row in rows if row.number not in kept]
    if named is None:
        if header and are_labelled(header, rows):
            layout.rows = [Row(row.number, ["", *row.cells[1:]]) for row in layout.rows]
        layout.columns = _first_columns(table, layout.rows, names, shapes)
    elif not layout.lists_transplants:
        layout.columns = placed_columns(named.cells, layout.columns)
    if not layout.lists_transplants:
        layout.columns = _continued(layout, names, shapes)
        _warn_of_unread_ids(table, layout, names, shapes)
    _account_for_columns(layout, sieve, names)
    if not layout.rows and named and named.number > table.top()[0].number:
        table.warn("no row follows the header, so the plan is empty, whatever stands above it.")
    return layout


def _account_for_columns(layout: Layout, sieve: TableSieve, names: Names) -> None:
    headings = layout.header.cells if layout.header else []
    used = layout.columns + layout.columns_of("altruist", *["donor"] * layout.lists_transplants)
    for own in OWN_HEADERS:  # their other columns follow from the game
        used += range(len(own) if headings[: len(own)] == own else 0)
    hints = [
        column
        for column in sieve.unused(used)[:_MOST_COLUMNS]
        if re.fullmatch(r"(exchange|cycle|chain)(id|no|nr|number)?", folded(sieve.heading(column)))
        or (not layout.lists_transplants and _holds_weights(layout.rows, layout.columns, column, names))
    ]
    sieve.account_for_columns(used, hints=hints)


def _first_columns(table: Table, rows: list[Row], names: Names, shapes: set[str]) -> list[int]:
    """The two columns with which the exchanges start, in a table with no header."""
    game, ids, filled = names.game, names.vertices, _filled(rows)
    holding = [column for column in filled if any(row.cell(column) in ids for row in rows)][:12]
    if len(holding) < 2:
        others = [*filled, filled[-1] + 1] if filled else [0, 1]
        return sorted([*holding, *(c for c in others if c not in holding)][:2])
    if len(holding) == 2 or not game.two_way:
        return holding[:2]
    whole = _continued(Layout(None, rows, holding[:2]), names, shapes)
    counts = len(rows) > 2 and count_rows([row.cell(holding[0]) for row in rows])
    if len(whole) > 2 and _all_different_ids(rows, whole, ids) and not counts:
        return holding[:2]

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
    raise InputError(f"{table.name}: more than two columns could hold the ids. {HEAD_THEM}")


def _continued(layout: Layout, names: Names, shapes: set[str]) -> list[int]:
    """The columns of ids, and those after them that have no heading and make the exchanges longer."""
    rows, columns, ids = layout.rows, list(layout.columns), names.vertices
    last = max(columns)
    even = (
        len({sum(cell in ids or shape(cell) == "0" for cell in row.cells[:_MOST_COLUMNS]) for row in rows})
        == 1
    )
    for column in _filled(rows):
        if column <= last or (layout.header and tidy(layout.header.cell(column))):
            continue
        if not _looks_like_ids(rows, column, ids, shapes):
            continue
        some_ids = any(row.cell(column) in ids for row in rows)
        all_ids = _all_different_ids(rows, [*columns, column], ids)
        weights = _holds_weights(rows, columns, column, names)
        if names.game.two_way:
            # Such tables often have further numbers, which in rows of one length seldom all pass for pairs.
            goes_on = all_ids and not (weights and len(rows) > 1) if even else some_ids
        else:
            goes_on = all_ids or not weights
        if goes_on:
            columns.append(column)
    return columns


def _warn_of_unread_ids(table: Table, layout: Layout, names: Names, shapes: set[str]) -> None:
    rows, header, ids = layout.rows, layout.header, names.vertices
    for column in _filled(rows):
        heading = tidy(header.cell(column)) if header else ""
        if column <= max(layout.columns) or kind_of(heading) or heading in DONOR_HEADINGS + EXCHANGE_HEADER:
            continue
        if _looks_like_ids(rows, column, ids, shapes) and (
            _all_different_ids(rows, [*layout.columns, column], ids)
            or not (heading or _holds_weights(rows, layout.columns, column, names))
        ):
            name = quote(heading) if heading else f"column {column + 1}"
            table.warn(f"left out {name}. If it holds further pairs: {HEAD_THEM}")


def _filled(rows: list[Row]) -> list[int]:
    return sorted({column for row in rows for column in row.filled[:_MOST_COLUMNS]})[:_MOST_COLUMNS]


def _looks_like_ids(rows: list[Row], column: int, ids: Ids, shapes: set[str]) -> bool:
    """Whether some cell is an id, or could be a mistyped one."""
    cells = {row.cell(column) for row in rows}
    return any(cell in ids or (shape(cell) in shapes and not re.search(r"\d\.\d", cell)) for cell in cells)


def _all_different_ids(rows: list[Row], columns: list[int], ids: Ids) -> bool:
    cells = [row.cell(column) for row in rows for column in columns]
    found = [_quietly(ids, cell) for cell in cells if cell in ids or not is_blank(cell)]
    return all(found) and len(set(found)) == len(found)


def _holds_weights(rows: list[Row], columns: list[int], column: int, names: Names) -> bool:
    """Whether each cell is the weight of the exchange before it."""
    game = names.game
    try:
        for row in (row for row in rows if tidy(row.cell(column))):
            exchange = game.number_exchange(
                list(filter(None, (names.vertices.find(row.cell(c)) for c in columns)))
            )
            if game.weight_of([exchange]) != score_of(cell_text(row.cell(column)).replace(",", ".")):
                return False
    except InputError:
        return False
    return True


def _quietly(ids: Ids, cell: str) -> str:
    try:
        return ids.find(cell) or ""
    except InputError:
        return ""
