"""A table on standard output. On a narrow terminal it wraps its cells between words, or comes in parts."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from certcore.support.errors import printable
from certcore.support.system.standard_streams import as_written, cells, rows_of, width_of

_GAP = 3  # between two columns
_NO_EDGE = 1_000_000


class _Column(NamedTuple):
    texts: list[str]  # the heading first
    numeric: bool
    least: int  # the width of its longest word
    most: int


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]], keys: int = 1) -> None:
    """Columns with numbers are aligned to the right. The first `keys` columns together name a row."""
    room = width_of(sys.stdout) or _NO_EDGE
    line, cross, bar = "── " if (sys.stdout.encoding or "utf").lower().startswith("utf") else "-+|"
    for number, part in enumerate(_parts(list(map(_column, zip(headings, *rows))), keys, room)):
        widths = _widths(part, room)
        heading, *body = (list(map(_wrapped, row, widths)) for row in zip(*(each.texts for each in part)))
        heading = [[""] * (max(map(len, heading)) - len(cell)) + cell for cell in heading]
        top, *rest = (_laid_out(row, part, widths, bar) for row in [heading, *body])
        rule = cross.join(line * (width + _GAP - 1) for width in widths)
        print("\n" * bool(number) + "\n".join([top, rule, *rest]))


def _wrapped(text: str, width: int) -> list[str]:
    return [text] if cells(text) <= width else rows_of(text.split(), width, "", "")


def _laid_out(row: list[list[str]], columns: list[_Column], widths: list[int], bar: str) -> str:
    """Done here, since Rich takes seconds for a table of 10,000 players."""

    def padded(text: str, column: _Column, width: int) -> str:
        blank = " " * (width - cells(text))
        return f" {blank}{text} " if column.numeric else f" {text}{blank} "

    return "\n".join(bar.join(map(padded, line, columns, widths)) for line in zip_longest(*row, fillvalue=""))


def _column(values: Sequence[object]) -> _Column:
    texts = [as_written(printable(str(value)), sys.stdout) for value in values]
    longest_word = max((cells(word) for text in texts for word in text.split()), default=1)
    numeric = not all(isinstance(value, str) for value in values)
    return _Column(texts, numeric, longest_word, max(longest_word, *map(cells, texts)))


def _total(widths: list[int]) -> int:
    return sum(widths) + _GAP * len(widths) - 1


def _parts(columns: list[_Column], keys: int, room: int) -> Iterator[list[_Column]]:
    """Each starts with the columns that name the rows."""
    part = columns[: keys + 1]
    for column in columns[keys + 1 :]:
        if _total([each.least for each in [*part, column]]) > room:
            yield part
            part = columns[:keys]
        part.append(column)
    yield part


def _widths(columns: list[_Column], room: int) -> list[int]:
    """The widest columns give way first."""
    limit = min(room, max(column.most for column in columns))
    while True:
        widths = [max(column.least, min(column.most, limit)) for column in columns]
        if _total(widths) <= room or not limit:
            return widths
        limit -= 1
