"""The rows of a table that count."""

from collections.abc import Iterator
from itertools import filterfalse, islice

from certcore.formats.account import DETAIL
from certcore.formats.sieve.sifting import Sieve
from certcore.formats.tables.header import Body
from certcore.formats.tables.headings import columns_of
from certcore.formats.tables.table import Row
from certcore.support.errors import InputError, quote
from certcore.support.limits import MAX_ROWS

HIDDEN = {"--hidden-rows drop": "those do not count", "--hidden-rows keep": "they count"}


class TableSieve(Sieve[Row]):
    """A reader must refuse or use any cell beyond `width`, which is by default that of the header."""

    def __init__(self, body: Body, width: int = 0) -> None:
        self._body = body.start()
        self.table = table = body.table
        self.delimiter = table.delimiter
        self.altruist_columns = columns_of(body.headings, "altruist")
        self.width = width or len(body.headings) or max(body.columns, default=-1) + 1
        self.dropped = _hidden_and_dropped(body)  # the numbers of rows
        headings = body.headings + [""] * (self.width - len(body.headings))
        super().__init__(table, "row", headings, self._shown, Row.cell)

    def _shown(self) -> Iterator[Row]:
        rows = self._body.rows()
        return (row for row in rows if row.number not in self.dropped) if self.dropped else rows

    def has(self, row: Row) -> bool:
        """Whether the row counts."""
        return row.number not in self.dropped and self.counts(row)

    def listed(self) -> tuple[list[Row], list[Row]]:
        """Of a table with about a row for each pair: those that count, and the others."""
        rows = list(islice(self._body.rows(), MAX_ROWS + 1))
        if len(rows) > MAX_ROWS:
            raise self.table.error(None, f"over the limit of {MAX_ROWS:,} rows. Use a smaller table.")
        return list(filter(self.has, rows)), list(filterfalse(self.has, rows))

    def require_width(self, row: Row) -> None:
        if len(row.cells) > self.width and row.filled[-1] >= self.width:
            raise InputError("it has a cell with no heading. Add one, or quote what holds a separator.")

    def tell_roles(self, roles: dict[str, int | None]) -> None:
        parts = [f"{quote(self.names[c])} as {role}" for role, c in roles.items() if c is not None]
        self.table.note(f"read {', '.join(parts)}.", DETAIL)


def _hidden_and_dropped(body: Body) -> set[int]:
    table, choice = body.table, body.table.account.options.hidden_rows
    hidden = {number: wholly for number, wholly in table.hidden_rows.items() if number >= body.first}
    if not hidden or choice == "keep":
        return set()
    if partly := [number for number, wholly in hidden.items() if not wholly]:
        fault = f"row {partly[0]} is struck out only in part. Strike out all of its cells, or none."
        table.doubt(fault, {"--hidden-rows keep": "every row counts"})
    elif choice is None:
        table.doubt(f"row {min(hidden)} is hidden or struck out ({len(hidden):,} in all).", HIDDEN)
    return set(hidden) if choice else set()
