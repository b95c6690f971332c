"""Columns that are not read, but that may say that a row is not what it seems."""

from collections.abc import Callable, Iterable
from itertools import islice

from certcore.formats.pool import some
from certcore.formats.tables.headings import folded, placed_columns
from certcore.formats.tables.table import TOP_ROWS, Row, Table
from certcore.formats.tables.typed_names import tidy
from certcore.support.errors import quote

_ROUNDS = {"round", "arrival", "departure"}
POOL_FILTERS = _ROUNDS | {"compatible", "iscompatible", "compatibility", "crossmatch", "xm", "feasible"}
MATCHING_FILTERS = _ROUNDS | {"selected", "isselected", "chosen", "matched", "inmatching"}

_ANSWERS = {"yes", "no", "y", "n", "true", "false", "positive", "negative", "pos", "neg"}


def check_spare_columns(
    table: Table, header: Row, rows: Callable[[], Iterable[Row]], used: list[int], filters: set[str]
) -> None:
    """Refuse a third pair, and a column with one of the headings `filters` that sets some rows apart."""
    top, placed = list(islice(rows(), TOP_ROWS)), placed_columns(header.cells, used)
    for column in (column for column in header.filled[:100] if column not in used):
        heading = header.cells[column]
        if column in placed:
            if longer := next((row for row in rows() if _value(row, column)), None):
                raise table.error(
                    longer,
                    f"{quote(heading)} names a third pair, but each row here links two. Remove the row.",
                )
        elif folded(heading) in filters:
            if values := _two_values(rows(), column):
                raise table.error(
                    header,
                    f"{quote(heading)} sets some rows apart ({some(values)}), but every row would count. "
                    "Keep only the rows that should or, if all should, remove the column.",
                )
        elif {_value(row, column) for row in top} <= _ANSWERS and (values := _two_values(rows(), column)):
            table.warn(f"every row counts, whatever {quote(heading)} says ({some(values)}).")


def _value(row: Row, column: int) -> str:
    return tidy(row.cell(column)).casefold()


def _two_values(rows: Iterable[Row], column: int) -> list[str]:
    """The first two values that differ, or none."""
    values = (_value(row, column) for row in rows)
    first = next(values, "")
    return next(([first, value] for value in values if value != first), [])
