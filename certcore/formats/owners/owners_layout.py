"""Where the ids and the owners stand in a table of owners."""

from typing import NamedTuple

from certcore.formats.pool import some
from certcore.formats.sieve.table_rows import TableSieve, listed_rows
from certcore.formats.tables.headings import OWNER_WORDS, columns_of, end_columns, folded, kind_of, numbering
from certcore.formats.tables.row_labels import are_labelled
from certcore.formats.tables.table import TOP_ROWS, Row, Table
from certcore.formats.tables.typed_names import Ids, cell_text, tidy
from certcore.support.errors import InputError, near_miss, quote


class Layout(NamedTuple):
    header: Row | None
    all_rows: list[Row]  # below it, whether or not they count
    sieve: TableSieve
    id_column: int
    owner_column: int


def find_layout(table: Table, ids: Ids) -> Layout:
    header, first, id_column = _header_and_ids(table, ids)
    rows = listed_rows(table, header, first, ids)
    if not rows:
        raise table.error(None, "it holds only comments. Give a row for each pair: its id, then its owner.")
    sieve = TableSieve(table, header, lambda: rows, max(len(row.cells) for row in rows))
    labels = [0] if header and id_column and are_labelled(header, rows) else []
    column = _owner_column(table, header, list(sieve.rows()), id_column, labels)
    _require_owners(table, header, [row for row in rows if row.cell(id_column) in ids], column, ids)
    return Layout(header, rows, sieve, id_column, column)


def _require_owners(table: Table, header: Row | None, rows: list[Row], column: int, ids: Ids) -> None:
    """Almost any table with the pool's ids has some other column."""
    names = [cell_text(row.cell(column)) for row in rows]
    alone = len(set(names)) == len(names) > 1
    if header and alone and len(rows[0].cells) > len(header.cells) and all(name in ids for name in names):
        raise table.error(header, "each pair would be its own owner, as the header is a cell short.")
    if table.account.options.owner_property or (header and kind_of(header.cell(column)) == "owner"):
        return
    if header and column in end_columns(header.cells):
        raise table.error(header, "this lists arcs or exchanges, and no owners. Give a row for each pair.")
    doubt = f"took column {column + 1} ({some(list(dict.fromkeys(names)))}) for the owners"
    if alone and len(names) > 2:
        table.warn(f"{doubt}, which makes each pair a player of its own.")
    elif not {"O", "AB"}.isdisjoint(names) and {"A", "B", "O", "AB"} >= set(names):
        table.warn(f"{doubt}, though they look like blood groups.")


def _header_and_ids(table: Table, ids: Ids) -> tuple[Row | None, int, int]:
    """The header if there is one, the number of the first row below it, and the column of the ids."""
    rows = table.all_rows()
    for place, row in enumerate(rows[:TOP_ROWS]):
        kinds = ("pair", "paired", "recipient", "id")
        named = next(filter(None, (columns_of(row.cells, kind) for kind in kinds)), [])
        if named and len(row.filled) > 1 and not any(row.cells[column] in ids for column in named):
            below = rows[place + 1 :]
            if owners := columns_of(row.cells, "owner"):
                table.headings = tuple(folded(row.cells[column]) for column in named + owners)
            if owners or (below and below[0].cell(named[0]) in ids):
                return (
                    row,
                    row.number + 1,
                    _id_column(table, below, ids, columns_of(row.cells, *kinds), named),
                )
    wide = [row for row in rows if len(row.filled) > 1]
    if len(wide) > 1 and _only_numbers_columns(*wide[:2]):
        return wide[0], wide[0].number + 1, _id_column(table, wide[1:], ids, wide[0].filled, [])
    columns = sorted({column for row in wide for column in row.filled[:100]})
    if len(columns) > 2 and columns[0] == 0 and are_labelled(wide[0], wide[1:]):
        columns.remove(0)
    column = _id_column(table, wide, ids, columns, [])
    first = next(row for row in wide if row.cell(column) in ids)
    above = [row for row in wide if row.number < first.number and tidy(row.cell(column))]
    # A row with a digit for an id is about an unknown pair, and no header.
    if above and (end_columns(above[-1].cells) or not any(map(str.isdigit, above[-1].cell(column)))):
        return above[-1], above[-1].number + 1, column
    return None, (above[0] if above else first).number, column


def _only_numbers_columns(row: Row, below: Row) -> bool:
    """Whether the row is a header such as 0, 1. It might also say that the pair 0 is player 1's."""
    stem = numbering([row.cells[column] for column in row.filled])
    if stem is None:
        return False
    return stem != "" or row.filled != below.filled or not tidy(below.cells[below.filled[-1]]).isdigit()


def _id_column(table: Table, rows: list[Row], ids: Ids, columns: list[int], named: list[int]) -> int:
    """The column that holds the most ids of the pool. One that the header names needs only to hold some."""
    found = {c: sum(cell in ids for cell in {row.cell(c) for row in rows}) for c in columns}
    columns = [column for column in named if found[column]] or columns
    most = max((found[column] for column in columns), default=0)
    if not most:
        raise InputError(
            f"{table.name}: no row has a pair of the pool ({some(list(ids.known))}) and an owner. "
            "Give a table with a row for each pair: its id, then its country or hospital."
        )
    best, *rivals = (column for column in columns if found[column] == most)
    if rivals and any(len(row.filled) > 2 and row.cell(best) != row.cell(rivals[0]) for row in rows):
        raise InputError(
            f"{table.name}: columns {best + 1} and {rivals[0] + 1} could both hold the ids. "
            "Give one of them, and no other, the heading 'pair'."
        )
    return best


def _owner_column(
    table: Table, header: Row | None, rows: list[Row], id_column: int, labels: list[int]
) -> int:
    headings, wanted = header.cells if header else [], table.account.options.owner_property
    if wanted is not None:
        named = [
            column
            for column, heading in enumerate(headings)
            if wanted == heading or folded(wanted) == folded(heading)
        ]
        if len(named) != 1:
            advice = "" if named else near_miss(wanted, headings)
            raise InputError(
                f"{table.name}: --owner-property needs one column headed {quote(wanted)}, but there are "
                f"{len(named)}.{advice or ' Correct the header or the option.'}"
            )
        return named[0]
    named = columns_of(headings, "owner")
    others = named or sorted({column for row in rows for column in row.filled} - {id_column, *labels})
    if len(others) == 1:
        return others[0]
    preferred = [column for column in named if folded(headings[column]) in OWNER_WORDS]
    if len(preferred) == 1:
        column = preferred[0]
    elif not named and others and id_column < others[0] and _like_owners(rows, others[0]):
        column = others[0]
    else:
        choices = some([headings[c] if c < len(headings) else f"column {c + 1}" for c in others])
        raise InputError(
            f"{table.name}: cannot tell which column holds the owners ({choices or 'there is only one'}). "
            "Give the columns headings, and name one with --owner-property."
        )
    table.warn(
        f"took the owners from column {column + 1} ({quote((header or rows[0]).cell(column))}). "
        "To use another, name its heading with --owner-property."
    )
    return column


def _like_owners(rows: list[Row], column: int) -> bool:
    """Words that recur, unlike ages or patients' names."""
    cells = [row.cell(column) for row in rows]
    return len(set(cells)) < len(cells) and all(any(map(str.isalpha, cell)) for cell in cells)
