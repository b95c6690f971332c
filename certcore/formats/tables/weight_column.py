"""A column of numbers, written with decimal points or decimal commas."""

import re
from functools import lru_cache

from certcore.formats.pool import score_of
from certcore.formats.tables.table import Row, Rows, Table
from certcore.formats.tables.typed_names import GROUPED_OR_DECIMAL, cell_text
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import Weight, decimal_text

_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_OTHER = {".": ",", ",": "."}


class WeightColumn:
    """Reads a column or a matrix. The decimal mark of 1,234 is the one that its other cells show."""

    def __init__(self, table: Table, columns: list[int], rows: Rows, required: bool) -> None:
        self._required = required
        self._table, self._columns, self._rows = table, columns, rows
        self._mark: str | None = None
        self._warned: set[str] = set()
        self._in_cell = lru_cache(maxsize=1 << 16)(
            lambda cell: self.number(text) if (text := cell_text(cell)) else None
        )

    def read(self, row: Row) -> Weight:
        score = self._in_cell(row.cell(self._columns[0]))
        if score is None:
            if self._required:  # an empty score may as well mean that there is no arc
                raise InputError("it has no score. Fill one in, or remove the row")
            self._warn_once("empty", f"an empty weight, as in row {row.number}, was taken as 1.")
            return 1
        if score <= 0:
            noun, link = ("score", "transplant") if self._required else ("weight", "exchange")
            self._warn_once(
                "sign",
                f"a {noun} of {decimal_text(score)}, as in row {row.number}, counts as a possible {link}. "
                "If it means incompatible, remove such rows.",
            )
        return score

    def number(self, text: str) -> Weight:
        text = text.replace("−", "-")
        if GROUPED_OR_DECIMAL.fullmatch(text):
            self._mark = self._mark or self._find_mark(text)
            mark = self._mark
        else:
            mark = _shown_mark(text) or "."
        if grouped := _GROUPED.fullmatch(text):
            text = text if grouped[1] == mark else text.replace(grouped[1], "")
        return score_of(text.replace(mark, ".") if text.count(mark) == 1 else text)

    def _warn_once(self, doubt: str, message: str) -> None:
        if doubt not in self._warned:
            self._table.warn(message)
        self._warned.add(doubt)

    def _find_mark(self, doubtful: str) -> str:
        cells = {row.cell(column) for row in self._rows() for column in self._columns}
        marks = {_shown_mark(cell_text(cell)) for cell in cells} - {None}
        if len(marks) == 1:
            return marks.pop() or "."
        if "." in doubtful and not marks and self._table.delimiter != ";":
            # Commas between cells leave only the point, and a workbook's numbers have no other mark.
            if self._table.delimiter not in (",", ""):
                self._table.warn(f"took the point in {quote(doubtful)} for a decimal point.")
            return "."
        raise InputError(
            f"{quote(doubtful)} could be {re.sub('[.,]', '', doubtful)} or have three decimals; write it "
            "without a thousands separator, or with a fourth decimal"
        )


def _shown_mark(text: str) -> str | None:
    """The decimal mark, if this number leaves no doubt about it."""
    if GROUPED_OR_DECIMAL.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return grouped[2] or _OTHER.get(grouped[1])
    return "," if "," in text else "." if "." in text else None
