"""A table as rows of text, whether it came from CSV, TSV or a workbook."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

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


@dataclass
class Table:
    name: str  # of the file, and of the sheet if there are several
    rows: Callable[[], Iterator[Row]]  # those that are not blank; each call starts at the top
    delimiter: str = ""  # none in a workbook
    warnings: list[str] = field(default_factory=list)  # logged once the whole table has been understood

    def error(self, row: Row, message: object) -> InputError:
        return InputError(f"{self.name}, row {row.number}: {message}")

    def warn(self, message: str) -> None:
        self.warnings.append(f"{self.name}: {message}")

    def all_rows(self) -> list[Row]:
        """The rows of a table that has about one for each pair."""
        rows = list(islice(self.rows(), MAX_ROWS + 1))
        if len(rows) > MAX_ROWS:
            raise InputError(f"{self.name}: over the limit of {MAX_ROWS:,} rows. Use a smaller table.")
        return rows
