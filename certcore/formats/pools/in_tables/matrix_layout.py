"""Telling a compatibility matrix from other tables, and finding its labels."""

import re
from itertools import islice
from typing import NamedTuple

from certcore.formats.tables.cells import cell_text, id_key, is_number, shape, tidy, whole_number, yes_or_no
from certcore.formats.tables.header import Body
from certcore.formats.tables.headings import SUMS, end_columns, kind_of, numbering
from certcore.formats.tables.table import Row, Table

_LIKE_A_LIST = 3  # with so few columns, a table of edges could be meant


class Layout(NamedTuple):
    body: Body  # whose header, if it has one, has each label above its column
    label_column: int | None
    columns: list[int]
    corner: str = ""  # what stands above the labels of the rows


def with_header(table: Table, row: Row, below: list[Row], told: bool) -> Layout | None:
    """The matrix that this row heads. If --format has `told` of one, only its labels are in doubt."""
    cells = [tidy(row.cells[column]) for column in row.filled]
    if not below or len(cells) < 2 or len(set(cells[1:])) < len(cells) - 1 or cells == cells[:1] * 2:
        return None
    left = min(other.filled[0] for other in below)
    if layout := _with_both_labels(table, row, below, left, told):
        return layout
    is_list = len(cells) <= _LIKE_A_LIST and end_columns(row.cells) and not numbering(cells)
    if is_list or cells[0] in cells[1:] or row.filled[0] > left:
        return None
    return _if_square(Layout(Body(table, row, row.number + 1), None, row.filled), below, told)


def with_no_header(body: Body, told: bool) -> Layout | None:
    """A square of entries, perhaps with a label before each row."""
    top, (first, *others) = body.top(), body.columns or [0]
    labelled = len({tidy(row.cell(first)) for row in top}) == len(top)
    layout = _if_square(Layout(body, None, [first, *others]), top, told)
    return layout or (_if_square(Layout(body, first, others), top, told) if labelled else None)


def is_zero(cell: str) -> bool:
    return yes_or_no(cell) is False or bool(re.fullmatch(r"[-+]?0*[.,]?0+([eE][-+]?\d+)?", cell_text(cell)))


def label_key(label: str) -> str:
    """The same for a label in any case, and for what R makes of it in a header, such as X17 or P.1."""
    return re.sub(r"\W", ".", re.sub(r"^X(?=\d)", "", id_key(cell_text(label)))).casefold()


def _is_entry(cell: str) -> bool:
    return is_number(cell_text(cell)) or yes_or_no(cell) is not None


def _with_both_labels(table: Table, header: Row, rows: list[Row], left: int, told: bool) -> Layout | None:
    if header.filled[0] == left and all(len(row.cells) == len(header.cells) + 1 for row in rows):
        header = Row(header.number, ["", *header.cells])  # as R's write.table leaves out the corner
    corner, body = tidy(header.cell(left)), Body(table, header, header.number + 1)
    if rows[0].filled == [left] and kind_of(rows[0].cells[left]) and rows[1:]:  # pandas names its index there
        corner, body.first, rows = rows[0].cells[left], rows[0].number + 1, rows[1:]
    labels = [row.cell(left) for row in rows]
    if (corner and _is_entry(corner)) or (re.search(r"\d", corner) and shape(corner) in map(shape, labels)):
        return None
    columns, matching = _labelled_columns(body, left, labels, told)
    layout, numbered = Layout(body, left, columns, corner), numbering([header.cells[c] for c in columns])
    if len(columns) < 2 or (matching and (numbered is None or len(columns) > _LIKE_A_LIST)):
        return layout if columns[1:] else None
    cells = [row.cell(column) for row in rows for column in columns]
    if not all(map(_is_entry, set(cells))) or len(set(labels)) < len(labels):
        return None
    if numbered is not None:
        return layout if told or (len(rows) <= len(columns) + 1 and _looks_like_one(columns, rows)) else None
    sparse = 2 * sum(map(is_zero, cells)) >= len(rows)
    return layout if told or (sparse and not end_columns(header.cells)) else None


def _labelled_columns(body: Body, left: int, labels: list[str], told: bool) -> tuple[list[int], bool]:
    """The columns of recipients among any others, and whether they are labelled as the rows are."""
    headings = {c: cell_text(own) for c, own in enumerate(body.headings) if c > left and tidy(own)}
    headings = {column: whole_number(own) or own for column, own in headings.items()}
    shapes = {column: shape(own) for column, own in headings.items() if own.casefold() not in SUMS}
    known = set(map(label_key, labels))
    shared = [shapes[column] for column in shapes if label_key(headings[column]) in known]
    if len(shared) < max(2, min(len(labels), len(shapes)) / 2):
        numbered = [column for column in shapes if "0" in shapes[column]]
        return numbered if 2 * len(numbered) > len(shapes) else [*shapes] * told, False
    if any("0" in kind for kind in shared):
        return [column for column in shapes if shapes[column] in shared], True
    known = {label_key(row.cell(left)) for row in body.rows()}  # names show no series, so it takes them all
    return [column for column in shapes if label_key(headings[column]) in known], True


def _if_square(layout: Layout, top: list[Row], told: bool) -> Layout | None:
    columns, headings = layout.columns, layout.body.headings
    if len(columns) < 2 or not top or not all(_is_entry(top[0].cell(column)) for column in columns):
        return None
    telling = len(columns) >= _LIKE_A_LIST or (headings and not is_number(tidy(headings[columns[0]])))
    square = sum(1 for _ in islice(layout.body.rows(), len(columns) + 1)) == len(columns)
    return layout if square and (told or (telling and _looks_like_one(columns, top))) else None


def _looks_like_one(columns: list[int], rows: list[Row]) -> bool:
    """No pair gives to itself. Failing that, it is a matrix if it holds only 0 and 1."""
    cells = {row.cell(column) for row in rows for column in columns}
    diagonal = all(is_zero(row.cell(column)) for row, column in zip(rows, columns))
    flags = len(columns) > 2 and all(yes_or_no(cell) is not None for cell in cells)
    return flags or (diagonal and all(map(_is_entry, cells)))
