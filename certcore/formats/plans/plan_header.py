"""Where the table of a plan starts. No exchange is taken for a header, and no sentence for an empty plan."""

import re

from certcore.formats.tables.headings import (
    DONOR_HEADINGS,
    EXCHANGE_HEADER,
    TRANSPLANT_HEADER,
    end_columns,
    folded,
    numbering,
)
from certcore.formats.tables.table import TOP_ROWS, Row, Table
from certcore.formats.tables.typed_names import Ids, shape, tidy
from certcore.support.errors import InputError, near_miss, quote

HEAD_THEM = "Head the columns of ids 'pair_1', 'pair_2' and so on."

OWN_HEADERS = (EXCHANGE_HEADER, EXCHANGE_HEADER + DONOR_HEADINGS, TRANSPLANT_HEADER)


def named_header(table: Table, rows: list[Row], ids: Ids, shapes: set[str]) -> Row | None:
    for place, row in enumerate(rows[:TOP_ROWS]):
        columns = end_columns(row.cells)
        # Where ids are v3 and v4, a row of v1 and v2 may as well be a mistake.
        named = columns and not any(row.cells[c] in ids or shape(row.cells[c]) in shapes for c in columns)
        if row.cells in OWN_HEADERS or (
            named and not table.is_prose(row, columns, rows[place + 1 : TOP_ROWS + 1])
        ):
            table.headings = tuple(folded(row.cells[column]) for column in columns)
            return row
        if sum(cell in ids for cell in row.cells) > 1:
            break
    return None


def unnamed_header(table: Table, rows: list[Row], ids: Ids, shapes: set[str]) -> tuple[Row | None, int]:
    """A header whose words we do not know, if there is one, and the number of the first row of ids."""
    start = 0
    while start < len(rows) and _is_title(rows[start], ids, shapes):
        start += 1
    if start == len(rows):
        raise InputError(
            f"{table.name}: no row holds two ids of the game. Give a row for each exchange or, for a "
            "matching with none, a file that holds []."
        )
    first, above = rows[start], rows[start - 1] if start else None
    cells = [first.cells[column] for column in first.filled]
    if numbering(cells) is not None and rows[start + 1 :]:
        if first.filled[0] > rows[start + 1].filled[0] or not shapes & set(map(shape, cells)):
            table.note(
                f"took row {first.number}, {quote(first.cells)}, for a header that numbers the columns."
            )
            return first, first.number + 1
        remedy = f"If it is a header, as pandas writes one: {HEAD_THEM}"
        if tidy(cells[0]) == "0" and cells[0] not in ids:
            raise table.error(first, f"the vertex '0' is unknown. Correct the row. {remedy}")
        if tidy(cells[0]) == "0":
            table.note(f"took row {first.number}, {quote(first.cells)}, for an exchange. {remedy}")
    if above and len(above.filled) > 1 and not above.is_comment:
        table.warn(f"took row {above.number}, {quote(above.cells)}, for the header.")
        return above, first.number
    return None, first.number


def _is_title(row: Row, ids: Ids, shapes: set[str]) -> bool:
    """Whether the row is plainly words, and not an exchange with mistyped ids."""
    cells = [row.cells[column] for column in row.filled]
    if any(cell in ids for cell in cells):
        return False
    if row.is_comment:
        return True
    if len(cells) == 1:
        return re.split(r"[,;|\t]|\s*[-–]+>?\s*", cells[0])[0] not in ids  # else an exchange in one cell
    if (
        len(cells) > 3
        and 2 * sum(map(str.isalpha, cells)) > len(cells)
        and shapes.isdisjoint(map(shape, cells[:2]))
    ):
        return all("0" in kind for kind in shapes)  # a sentence
    if any(near_miss(cell, ids.known) for cell in cells[:10]):
        return False
    stems = {folded(cell).rstrip("0123456789") for cell in cells}
    worded = all(len(stem) > 2 for stem in stems) and not stems & {
        folded(v).rstrip("0123456789") for v in ids.known
    }
    return worded and all("0" in kind for kind in shapes)
