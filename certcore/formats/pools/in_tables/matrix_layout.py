"""Telling a compatibility matrix from other tables, and finding its labels."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from certcore.formats.tables.headings import end_columns, numbering
from certcore.formats.tables.table import Row, Table
from certcore.formats.tables.typed_names import cell_text, id_key, is_number, shape, tidy, yes_or_no

SUMS = ("total", "sum")

_MOST_TITLES = 10
_LIKE_A_LIST = 3  # with so few columns, a table of edges could be meant


@dataclass
class MatrixLayout:
    header: Row | None  # with each label above its column
    first_row: int
    label_column: int | None
    columns: list[int]


def find_matrix(table: Table, top: list[Row], told: bool) -> MatrixLayout | None:
    """`told` says that --format names a matrix, so that only its labels are in doubt."""
    rows = [row for row in top if not row.is_comment]
    widest = max((len(row.filled) for row in rows), default=0)
    for lenient in (False, True)[: 1 + told]:
        for place, row in enumerate(rows[:_MOST_TITLES]):
            below = [other for other in rows[place + 1 :] if other.cells != row.cells]
            if below and (layout := _with_both_labels(row, below, lenient)):
                return layout
            for layout, body in _with_fewer_labels(row, rows[place + 1 :]):
                if _is_square(table, layout) and (lenient or _looks_like_one(layout, body)):
                    return layout
            if not _is_title(row, widest, table.delimiter):
                break
    return None


def _is_title(row: Row, widest: int, delimiter: str) -> bool:
    """Under any other row, what follows is not the start of the table."""
    cells = [row.cells[column] for column in row.filled]
    words = [cell for cell in cells if len(cell) > 1 and not is_entry(cell) and not re.search(r"\d$", cell)]
    if len(cells) > 1 and (2 * len(words) < len(cells) or (end_columns(row.cells) and len(cells) < 5)):
        return False
    return len(cells) < widest or delimiter == " "


def is_entry(cell: str) -> bool:
    return is_number(cell_text(cell)) or yes_or_no(cell) is not None


def is_zero(cell: str) -> bool:
    return (
        yes_or_no(cell) is False
        or re.fullmatch(r"[-+]?0*[.,]?0+([eE][-+]?\d+)?", cell_text(cell)) is not None
    )


def label_key(label: str) -> str:
    """The same for a label and for what R makes of it in a header, such as X17 or P.1."""
    return re.sub(r"\W", ".", re.sub(r"^X(?=\d)", "", id_key(cell_text(label))))


def _with_both_labels(header: Row, body: list[Row], lenient: bool) -> MatrixLayout | None:
    left = min(row.filled[0] for row in body)
    if header.filled[0] == left and all(len(row.cells) == len(header.cells) + 1 for row in body):
        header = Row(header.number, ["", *header.cells])  # as R's write.table leaves out the corner
    columns = [c for c in header.filled if c > left and cell_text(header.cells[c]).casefold() not in SUMS]
    labels, corner = [row.cell(left) for row in body], header.cell(left)
    if len(columns) < 2 or (
        tidy(corner) and shape(corner) in map(shape, labels) and re.search(r"\d", corner)
    ):
        return None
    known = set(map(label_key, labels))
    shared = [column for column in columns if label_key(header.cells[column]) in known]
    matching = len(shared) >= max(2, min(len(body), len(columns)) / 2)
    usual = Counter(shape(header.cells[column]) for column in (shared if matching else columns))
    if matching and not any("0" in kind for kind in usual):
        # Only a glance at the top has been taken, and names show no series.
        columns = [c for c in columns if c in shared or len(body) > 40]
    elif matching:
        columns = [column for column in columns if shape(header.cells[column]) in usual]
    elif "0" in usual.most_common(1)[0][0]:
        columns = [column for column in columns if "0" in shape(header.cells[column])]
    elif not lenient:
        return None
    layout, headings = (
        MatrixLayout(header, header.number + 1, left, columns),
        [header.cells[c] for c in columns],
    )
    if len(columns) < 2:
        return None
    if matching and (numbering(headings) is None or len(columns) > _LIKE_A_LIST):
        return layout
    cells = [row.cell(column) for row in body for column in columns]
    if not all(map(is_entry, cells)) or len(known) < len(labels):
        return None
    if lenient:
        return layout if tidy(corner) == "" or not is_number(tidy(corner)) else None
    if numbering(headings) is not None and (len(columns) <= _LIKE_A_LIST or not matching):
        return layout if len(body) <= len(columns) + 1 and _looks_like_one(layout, body, least=2) else None
    return layout if not end_columns(header.cells) and 2 * sum(map(is_zero, cells)) >= len(body) else None


def _with_fewer_labels(row: Row, below: list[Row]) -> Iterator[tuple[MatrixLayout, list[Row]]]:
    """With labels only above, only at the left, or nowhere."""
    if not row.filled:
        return
    columns = list(range(row.filled[0], row.filled[-1] + 1))
    labels = [tidy(row.cell(column)) for column in columns]
    distinct = len(set(labels)) == len(labels) and all(labels)
    if distinct and (len(columns) > _LIKE_A_LIST or not end_columns(row.cells) or numbering(labels)):
        yield MatrixLayout(row, row.number + 1, None, columns), below
    yield MatrixLayout(None, row.number, None, columns), [row, *below]
    if len({tidy(other.cell(columns[0])) for other in [row, *below]}) == 1 + len(below):
        yield MatrixLayout(None, row.number, columns[0], columns[1:]), [row, *below]


def _is_square(table: Table, layout: MatrixLayout) -> bool:
    rows = (row for row in table.rows() if row.number >= layout.first_row and not row.is_comment)
    first = list(islice(rows, 1))
    size = len(layout.columns)
    if size < 2 or not first or not all(is_entry(first[0].cell(column)) for column in layout.columns):
        return False
    return 1 + sum(1 for _ in islice(rows, size)) == size


def _looks_like_one(layout: MatrixLayout, body: list[Row], least: int = _LIKE_A_LIST) -> bool:
    """No pair gives to itself. Failing that, it is a matrix if it holds only 0 and 1."""
    cells = {row.cell(column) for row in body for column in layout.columns}
    if layout.header and not is_number(tidy(layout.header.cells[layout.columns[0]])):
        least = 2
    if len(layout.columns) < least or not all(map(is_entry, cells)):
        return False
    diagonal = all(is_zero(row.cell(column)) for row, column in zip(body, layout.columns))
    return diagonal or (len(layout.columns) > 2 and all(yes_or_no(cell) is not None for cell in cells))
