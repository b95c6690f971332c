"""Accounting for every row and column of a table."""

from collections.abc import Collection, Iterator
from itertools import islice

from certcore.formats.sieve.conditions import Conditions
from certcore.formats.sieve.spare_values import ROWS, Spare, Subject, account_for
from certcore.formats.tables.headings import kind_of
from certcore.formats.tables.row_labels import heads_labels
from certcore.formats.tables.table import TOP_ROWS, Row, Rows, Table
from certcore.formats.tables.typed_names import Ids, shape, tidy
from certcore.support.errors import quote
from certcore.support.plurals import counted


class TableSieve:
    """The rows under a header that count, and what the reader leaves of them."""

    def __init__(self, table: Table, header: Row | None, rows: Rows, width: int) -> None:
        self._table, self._all_rows = table, rows
        cells = header.cells if header else []
        self._headings = cells + [""] * (width - len(cells))
        names = [own if tidy(own) else f"column {c + 1}" for c, own in enumerate(self._headings)]
        self._conditions = Conditions(table.account, table.name, names, Row.cell)
        self._conditions.report(rows(), "row")

    def rows(self) -> Iterator[Row]:
        return (
            filter(self._conditions.hold, self._all_rows())
            if self._conditions.wanted
            else iter(self._all_rows())
        )

    def account_for_columns(
        self, used: Collection[int], subject: Subject = ROWS, hints: Collection[int] = ()
    ) -> None:
        """`hints` are columns that the reader understands, and that hide no verdict."""
        spares = {c: Spare(self._headings[c], self.label(c), c in hints) for c in self.unused(used)}
        if 0 in spares and heads_labels(self._headings[0]) and self._are_row_labels():
            self._table.note("took column 1 for the labels of the rows.")
            del spares[0]
        records = (enumerate(row.cells) for row in self.rows())
        account_for(self._table.account, self._table.name, subject, spares, records)

    def unused(self, used: Collection[int]) -> list[int]:
        settled = {*used, *self._conditions.wanted}
        return [column for column in range(len(self._headings)) if column not in settled]

    def heading(self, column: int) -> str:
        return self._headings[column] if column < len(self._headings) else ""

    def label(self, column: int) -> str:
        heading = self.heading(column)
        return quote(tidy(heading)) if tidy(heading) else f"column {column + 1}"

    def tell_roles(self, roles: dict[str, int | None]) -> None:
        parts = [f"{self.label(column)} as {role}" for role, column in roles.items() if column is not None]
        self._table.account.detail(f"{self._table.name}: read {', '.join(parts)}.")

    def _are_row_labels(self) -> bool:
        cells = [row.cell(0).strip() for row in islice(self.rows(), TOP_ROWS)]
        return bool(cells) and len(set(cells)) == len(cells) and all(map(str.isdigit, cells))


def rows_below(table: Table, header: Row | None, first: int, comments: bool = True) -> Rows:
    """The rows from the number `first` on. Titles, comments and copies of the header are told, not given."""
    heading = header.cells if header else None

    def rows() -> Iterator[Row]:
        copies, remarks, data_like = 0, 0, None
        first_remark = None
        for row in table.rows():
            if row.number < first:
                continue
            if row.cells == heading:  # two exports, one after the other
                copies += 1
            elif comments and row.is_comment:
                remarks, first_remark = remarks + 1, first_remark or row
                data_like = data_like or (row if len(row.filled) > 1 and table.delimiter != " " else None)
            else:
                yield row
        if copies:
            table.note(f"passed over {counted(copies, 'row')} with the header again.")
        if shown := data_like or first_remark:
            more = f", and {remarks - 1:,} more" if remarks > 1 else ""
            (table.warn if data_like else table.note)(f"took {_shown(shown)} for a comment{more}.")

    _tell_of_titles(table, header, first)
    return rows


def listed_rows(table: Table, header: Row | None, first: int, ids: Ids) -> list[Row]:
    """`rows_below` in a table about a known pool, whose ids might look like comments."""
    return list(rows_below(table, header, first, not any(Row(0, [v]).is_comment for v in ids.known))())


def _tell_of_titles(table: Table, header: Row | None, first: int) -> None:
    """Sorting a sheet can move rows above their header, and those are no title."""
    above, below = [], None
    for row in table.rows():
        if row.number >= first:
            below = row
            break
        if header is None or row.number != header.number:
            above.append(row)
    for row in above[:TOP_ROWS]:
        like_data = (
            below is not None and _shapes(row) == _shapes(below) and not any(map(kind_of, row.cells[:2]))
        )
        kind = "a comment" if row.is_comment else "a title"
        (table.warn if like_data and not row.is_comment else table.note)(f"took {_shown(row)} for {kind}.")
    if above[TOP_ROWS:]:
        table.warn(f"passed over all {len(above):,} rows above row {first}.")


def _shapes(row: Row) -> list[str]:
    return [shape(row.cells[column]) for column in row.filled[:2]]


def _shown(row: Row) -> str:
    return f"row {row.number}, {quote([row.cells[column] for column in row.filled])},"
