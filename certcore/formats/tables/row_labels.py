"""The labels that R and pandas put before each row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from certcore.formats.tables.table import TOP_ROWS, Row, Table

_HEADING = re.compile(r"(?i)|unnamed: ?0(\.1)?|\.\.\.1|x|index|row[ ._]?names?")
ADVICE = (
    "If each row starts with a label, as R's write.table puts it, save the table with row.names = FALSE, or "
    "give that column a heading."
)


def heads_labels(heading: str) -> bool:
    """Whether a first column with this heading may be one of labels."""
    return _HEADING.fullmatch(heading.strip()) is not None


def count_rows(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2 and so on, or the same from 1."""
    texts = [cell.strip() for cell in cells]
    return any(texts == [str(n) for n in range(first, first + len(texts))] for first in (0, 1))


def are_labelled(header: Row, rows: Sequence[Row]) -> bool:
    """Whether the first column only counts the rows, under no heading of the user's."""
    return heads_labels(header.cell(0)) and count_rows([row.cell(0) for row in rows[:TOP_ROWS]])


def with_heading_for_labels(table: Table, text: str) -> tuple[Table, bool] | None:
    """R's write.table gives its labels no heading, so the header is a cell short. If that may be so here,
    the table with its header in place, and whether R's quotation marks make it certain.
    """
    header, *rows = table.top() or [Row(0, [])]
    labels = [row.cells[0] for row in rows]
    if not rows or len(header.filled) < max(2, len(header.cells)) or len(set(labels)) < len(labels):
        return None
    if any(len(row.cells) != len(header.cells) + 1 for row in rows) or not any(row.cells[-1] for row in rows):
        return None
    lines = [line for line in text[:20_000].splitlines()[:10] if line.strip()]
    quoted = all(line.startswith('"') for line in lines) and lines[0].count('"') >= 2 * len(header.cells)
    if not quoted and not all(re.fullmatch("[1-9][0-9]*", label) for label in labels):
        return None

    def shifted() -> Iterator[Row]:
        for row in table.rows():
            yield Row(row.number, ["", *row.cells]) if row.cells == header.cells else row

    bare = any(line.count('"') < 2 * len(header.cells) + 2 for line in lines[1:])
    return replace(table, rows=shifted), quoted and (table.delimiter in " \t" or bare or count_rows(labels))
