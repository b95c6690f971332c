"""Telling a compatibility matrix from other tables, and finding its labels."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from certcore.formats.tables.headings import SUMS, end_columns, kind_of, numbering
from certcore.formats.tables.table import Row, Table
from certcore.formats.tables.typed_names import cell_text, id_key, is_number, shape, tidy, yes_or_no

_MOST_TITLES = 10
_LIKE_A_LIST = 3  # with so few columns, a table of edges could be meant


@dataclass
class MatrixLayout:
    header: Row | None  # with each label above its column
    first_row: int
    label_column: int | None
    columns: list[int]
    corner: str = ""  # what stands above the labels of the rows


def find_matrix(table: Table, top: list[Row], told: bool) -> MatrixLayout | None:
    """`told` says that --format names a matrix, so that only its labels are in doubt."""
    rows = [row for row in top if row.filled and not row.is_comment]
    widest = max((len(row.filled) for row in rows), default=0)
    for lenient in (False, True)[: 1 + told]:
        for place, row in enumerate(rows[:_MOST_TITLES]):
            below = [other for other in rows[place + 1 :] if other.cells != row.cells]
            if below and (layout := _with_both_labels(table, row, below, lenient)):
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
    if len(set(cells)) == 1 and not is_entry(cells[0]):  # as pandas repeats the name of the values
        return True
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
    """The same for a label in any case, and for what R makes of it in a header, such as X17 or P.1."""
    return re.sub(r"\W", ".", re.sub(r"^X(?=\d)", "", id_key(cell_text(label)))).casefold()


def _with_both_labels(table: Table, header: Row, body: list[Row], lenient: bool) -> MatrixLayout | None:
    left = min(row.filled[0] for row in body)
    if header.filled[0] == left and all(len(row.cells) == len(header.cells) + 1 for row in body):
        header = Row(header.number, ["", *header.cells])  # as R's write.table leaves out the corner
    corner, first = header.cell(left), header.number + 1
    if body[0].filled == [left] and kind_of(body[0].cells[left]) and body[1:]:  # pandas names its index there
        corner, first, body = body[0].cells[left], body[0].number + 1, body[1:]
    labels = [row.cell(left) for row in body]
    if not _may_be_labels(header, left, labels):
        return None
    columns, matching = _labelled_columns(table, header, left, labels, lenient)
    if len(columns) < 2:
        return None
    layout = MatrixLayout(header, first, left, columns, corner)
    numbered = numbering([header.cells[column] for column in columns]) is not None
    if matching and not (numbered and len(columns) <= _LIKE_A_LIST):
        return layout
    cells = [row.cell(column) for row in body for column in columns]
    if not all(map(is_entry, cells)) or len(set(labels)) < len(labels):
        return None
    if lenient:
        return layout
    if numbered:
        return layout if len(body) <= len(columns) + 1 and _looks_like_one(layout, body, least=2) else None
    return layout if not end_columns(header.cells) and 2 * sum(map(is_zero, cells)) >= len(body) else None


def _may_be_labels(header: Row, left: int, labels: list[str]) -> bool:
    """A row of entries is no header, though its first cell be empty or NA."""
    corner, cells = tidy(header.cell(left)), [tidy(cell) for cell in header.cells[left + 1 :] if tidy(cell)]
    if is_number(corner) or (re.search(r"\d", corner) and shape(corner) in map(shape, labels)):
        return False
    if not all(map(is_entry, cells)):
        return True
    return len(set(cells)) == len(cells) and not (corner and is_zero(corner))


def _labelled_columns(
    table: Table, header: Row, left: int, labels: list[str], lenient: bool
) -> tuple[list[int], bool]:
    """The columns of recipients among any others, and whether they are labelled as the rows are."""
    columns = [c for c in header.filled if c > left and cell_text(header.cells[c]).casefold() not in SUMS]
    known = set(map(label_key, labels))
    shared = [column for column in columns if label_key(header.cells[column]) in known]
    matching = len(shared) >= max(2, min(len(labels), len(columns)) / 2)
    shapes = {column: shape(header.cells[column]) for column in columns}
    series = {shapes[column] for column in shared}
    if matching and any("0" in kind for kind in series):
        return [column for column in columns if shapes[column] in series], True
    if matching:  # names show no series, and of a long table only the top has been seen
        known = {label_key(row.cell(left)) for row in table.rows() if row.number > header.number}
        return [column for column in columns if label_key(header.cells[column]) in known], True
    numbered = [column for column in columns if "0" in shapes[column]]
    return numbered if 2 * len(numbered) > len(columns) else columns if lenient else [], False


def _with_fewer_labels(row: Row, below: list[Row]) -> Iterator[tuple[MatrixLayout, list[Row]]]:
    """With labels only above, only at the left, or nowhere."""
    rows = [row, *below]
    columns = list(range(min(one.filled[0] for one in rows), max(one.filled[-1] for one in rows) + 1))
    labels = [tidy(row.cell(column)) for column in columns]
    distinct = len(set(labels)) == len(labels) and all(labels)
    if distinct and (len(columns) > _LIKE_A_LIST or not end_columns(row.cells) or numbering(labels)):
        yield MatrixLayout(row, row.number + 1, None, columns), below
    yield MatrixLayout(None, row.number, None, columns), rows
    if len({tidy(one.cell(columns[0])) for one in rows}) == len(rows):
        yield MatrixLayout(None, row.number, columns[0], columns[1:]), rows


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
