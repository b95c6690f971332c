"""A table on standard output. On a narrow terminal it wraps its cells between words, or comes in parts."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from certcore.support.errors import printable
from certcore.support.system.standard_streams import as_written, width_of

_GAP = 3  # between two columns
_NO_EDGE = 1_000_000


class _Column(NamedTuple):
    texts: list[str]  # the heading first
    numeric: bool
    least: int  # the width of its longest word
    most: int


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]], keys: int = 1) -> None:
    """Columns with numbers are aligned to the right. The first `keys` columns together name a row."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    room = width_of(sys.stdout) or _NO_EDGE
    for number, part in enumerate(_parts(list(map(_column, zip(headings, *rows))), keys, room)):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False)
        for column, width in zip(part, _widths(part, room)):
            table.add_column(
                Text(column.texts[0]), justify="right" if column.numeric else "left", width=width
            )
        for row in zip(*(column.texts[1:] for column in part)):
            table.add_row(*map(Text, row))
        if number:
            print()
        Console(width=_NO_EDGE, height=_NO_EDGE).print(table)


def _column(values: Sequence[object]) -> _Column:
    from rich.cells import cell_len

    texts = [as_written(printable(str(value)), sys.stdout) for value in values]
    longest_word = max((cell_len(word) for text in texts for word in text.split()), default=1)
    numeric = not all(isinstance(value, str) for value in values)
    return _Column(texts, numeric, longest_word, max(longest_word, *map(cell_len, texts)))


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
