"""A column of numbers, written with decimal points or decimal commas."""

import re
from collections.abc import Callable, Iterable

from certcore.formats.pool import score_of
from certcore.formats.tables.cells import GROUPED_OR_DECIMAL, cell_text
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import Weight

_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_OTHER = {".": ",", ",": "."}


class WeightColumn:
    """Reads a column or a matrix. The decimal mark of 1,234 is the one that its other cells show."""

    def __init__(self, cells: Callable[[], Iterable[str]], delimiter: str) -> None:
        self._cells, self._delimiter = cells, delimiter
        self._mark: str | None = None

    def number(self, cell: str) -> Weight:
        if not (text := cell_text(cell).replace("−", "-")):  # that may as well mean that there is no arc
            raise InputError("it has no score or weight. Fill one in, or remove the row")
        if GROUPED_OR_DECIMAL.fullmatch(text):
            mark = self._mark = self._mark or self._find_mark(text)
        else:
            mark = _shown_mark(text) or "."
        if grouped := _GROUPED.fullmatch(text):
            text = text if grouped[1] == mark else text.replace(grouped[1], "")
        return score_of(text.replace(mark, ".") if text.count(mark) == 1 else text)

    def _find_mark(self, doubtful: str) -> str:
        marks = {_shown_mark(cell_text(cell)) for cell in set(self._cells())} - {None}
        if len(marks) == 1:
            return marks.pop() or "."
        if "." in doubtful and not marks and self._delimiter in (",", ""):
            # Commas between cells leave only the point, and a workbook's numbers have no other mark.
            return "."
        fault = f"{quote(doubtful)} could be {re.sub('[.,]', '', doubtful)} or have three decimals"
        raise InputError(f"{fault}; write it without a thousands separator, or with a fourth decimal")


def _shown_mark(text: str) -> str | None:
    """The decimal mark, if this number leaves no doubt about it."""
    if GROUPED_OR_DECIMAL.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return grouped[2] or _OTHER.get(grouped[1])
    return "," if "," in text else "." if "." in text else None
