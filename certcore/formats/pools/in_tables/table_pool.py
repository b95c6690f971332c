"""The pool in a table: telling a list of edges or arcs from a matrix, and finding the columns of a list."""

import re

from certcore.formats.account import option
from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool
from certcore.formats.pools.in_tables import edge_table, matrix, matrix_layout
from certcore.formats.pools.pool_building import FOREIGN
from certcore.formats.tables.cells import count_rows, is_blank, shape, tidy
from certcore.formats.tables.header import Body, by_position, known_header, unknown_header
from certcore.formats.tables.headings import columns_of, end_columns, kind_of, leading_kinds, placed_columns
from certcore.formats.tables.sheet_choice import table_for
from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source

_ROLES = {"donor recipient": "the first gives to the second", "pair_1 pair_2": "each can give to the other"}
_HEAD_IT = "Head the columns donor,recipient,score for arcs, or pair_1,pair_2,weight for edges."


def read(source: Source, roster: Roster) -> Pool:
    format = source.account.options.format
    is_list, is_matrix = format in ("edges", "arcs"), format in matrix.FORMATS

    def fits(table: Table, row: Row, below: list[Row]) -> matrix_layout.Layout | list[int] | None:
        layout = None if is_list else matrix_layout.with_header(table, row, below, is_matrix)
        return layout or (None if is_matrix else end_columns(row.cells))

    table = table_for("pool", source, fits)
    body, found = known_header(table, fits) or (by_position(table), None)
    found = found or (None if is_list else matrix_layout.with_no_header(body, is_matrix))
    if isinstance(found, matrix_layout.Layout):
        return matrix.read(source, found, roster)
    if is_matrix:
        raise table.error(None, "not a matrix. Label its rows and its columns with ids, or make it square.")
    return edge_table.read(source, _headed(body, found) if found else _positional(body, roster), roster)


def _headed(body: Body, ends: list[int]) -> edge_table.Layout:
    table, headings, kind = body.table, body.headings, kind_of(body.headings[ends[0]])
    further = [column for column in placed_columns(headings, ends) if column not in ends]
    ours = {"owner_1", "owner_2"} <= {*headings} or {"exchange", "donor_owner"} <= {*headings}
    if ours or any(not is_blank(row.cell(column)) for column in further for row in body.rows()):
        raise table.error(body.header, "this is a plan, and no pool. Give the pool itself.")
    if {"O"} <= {tidy(row.cell(c)).upper() for row in body.top() for c in ends} <= {"O", "A", "B", "AB"}:
        raise table.error(body.header, "this describes pairs and has no arcs. Give who can give to whom.")
    if (weights := columns_of(headings, "weight"))[1:]:
        ways = {option("--columns", f"score={tidy(headings[c])}"): "it is that one" for c in weights}
        raise table.doubt("several columns could be the score.", ways)
    donors = [c for c, own in enumerate(leading_kinds(headings)) if own == "donor" and kind == "paired"]
    flags = columns_of(headings, "altruist") * (kind in ("donor", "from", "source", "paired"))
    return edge_table.Layout(body, ends, *(next(iter(own), None) for own in (weights, donors, flags)))


def _positional(body: Body, roster: Roster) -> edge_table.Layout:
    """Two ids and perhaps a weight. The first row must be plainly one like the others."""
    table, columns, top = body.table, list(body.columns), body.top()
    sectioned = any(row.is_comment and row.number > body.first for row in table.top())
    widths = {len(row.filled) for row in top[1:] or top}
    if len(widths) != 1 or 1 in widths or (sectioned and not table.account.options.format):
        raise table.error(None, FOREIGN)
    first, *others = ([tidy(row.cell(column)) for column in columns] for row in top)
    ids = {cell for cells in others for cell in cells[:2]}
    shapes = set(map(shape, ids)) or {shape(own) for own in first if re.search(r"\d", own)}
    if columns[3:] or not any(shape(own) in shapes or roster.mentions(own) for own in first[:2]):
        raise unknown_header(body, f"no known header, so this is {FOREIGN}", _ROLES)
    counts = [int(cell) for cell in first if re.fullmatch("[0-9]{1,9}", cell)]
    if others and counts == [0, 1, 2][: len(first)] and "0" not in ids and not roster.mentions("0"):
        if roster.listing is None:
            raise table.error(top[0], f"it could number the columns, as pandas does. {_HEAD_IT}")
        body.first = top[0].number + 1
    elif counts[1:] and counts[0] >= len(ids) > 0 and counts[1] + 1 == sum(1 for _ in body.rows()):
        raise table.error(top[0], f"it could count the pairs and the rows. If so, remove it. {_HEAD_IT}")
    elif counts[2:] and others and count_rows([row.cell(columns[0]) for row in top]):
        raise table.error(top[0], f"the first column could number the rows. {_HEAD_IT}")
    return edge_table.Layout(body, columns[:2], *columns[2:])
