"""A table as rows of text, whether it came from CSV, TSV or a workbook."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from certcore.formats.account import Account
from certcore.formats.tables.headings import kind_of
from certcore.formats.tables.typed_names import tidy
from certcore.support.errors import InputError
from certcore.support.limits import MAX_ROWS

TOP_ROWS = 50  # a header is looked for among these


class Row(NamedTuple):
    number: int  # as a spreadsheet or an editor shows it
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        """An id may start with # too, as in #7, but no space follows there."""
        return self.cells[0] == "#" or self.cells[0].startswith("# ")

    @property
    def filled(self) -> list[int]:
        """The columns that hold something."""
        return [column for column, cell in enumerate(self.cells) if tidy(cell)]


Rows = Callable[[], Iterable[Row]]  # each call starts at the top


@dataclass
class Table:
    name: str  # of the file, and of the sheet if there are several
    rows: Rows  # those that are not blank
    account: Account
    delimiter: str = ""  # none in a workbook
    title: str = ""  # of a sheet
    headings: tuple[str, ...] = ()  # those that a reader has recognised

    def error(self, row: Row | None, message: object) -> InputError:
        """A header that the file does not have is row 0."""
        place = f", row {row.number}" if row and row.number else ""
        return InputError(f"{self.name}{place}: {message}")

    def warn(self, message: str) -> None:
        self.account.warn(f"{self.name}: {message}")

    def note(self, message: str) -> None:
        self.account.note(f"{self.name}: {message}")

    def is_prose(self, row: Row, ends: list[int], below: list[Row]) -> bool:
        """Whether headings such as 'from' and 'to' are only words in a sentence."""
        if below:
            return self.delimiter == " " and all(len(other.cells) <= max(ends) for other in below)
        others = [row.cells[column] for column in row.filled if not kind_of(row.cells[column])]
        return any(
            self.delimiter == " " or len(cell.split()) > 3
            for cell in others
            if not re.fullmatch(r"\w+_\d+", cell)
        )

    def top(self) -> list[Row]:
        return list(islice(self.rows(), TOP_ROWS))

    def all_rows(self) -> list[Row]:
        """The rows of a table that has about one for each pair."""
        rows = list(islice(self.rows(), MAX_ROWS + 1))
        if len(rows) > MAX_ROWS:
            raise InputError(f"{self.name}: over the limit of {MAX_ROWS:,} rows. Use a smaller table.")
        return rows
