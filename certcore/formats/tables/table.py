"""A table as rows of text, whether it came from CSV, TSV or a workbook."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from certcore.formats.account import Part
from certcore.formats.tables.cells import tidy
from certcore.support.errors import InputError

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
class Table(Part):
    """Its name is that of the file, and of the sheet if there are several."""

    rows: Rows  # those that are not blank
    delimiter: str = ""  # none in a workbook
    title: str = ""  # of a sheet
    # Rows that are hidden or struck out, and whether that is true of all their cells.
    hidden_rows: dict[int, bool] = field(default_factory=dict)
    hidden_columns: set[int] = field(default_factory=set)
    fault: InputError | None = None  # of a sheet, which matters only if that one is read

    def error(self, row: Row | None, message: object) -> InputError:
        """A header that the file does not have is row 0."""
        place = f", row {row.number}" if row and row.number else ""
        return InputError(f"{self.name}{place}: {message}")

    @contextmanager
    def naming(self, row: Row | None) -> Iterator[None]:
        """Put the file and the row before any fault."""
        try:
            yield
        except InputError as error:
            raise self.error(row, error) from None

    def top(self) -> list[Row]:
        return list(islice(self.rows(), TOP_ROWS))
