"""CSV and TSV as a table, whatever the delimiter and line ends."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from certcore.formats.tables.cells import count_rows, shape, tidy
from certcore.formats.tables.headings import is_heading
from certcore.formats.tables.table import TOP_ROWS, Row, Table
from certcore.formats.text.source import OR_FETCH, Source
from certcore.support.errors import InputError, quote
from certcore.support.limits import MAX_ROW_LENGTH

_DELIMITERS = "\t;|, "  # of two that fit, the first is less likely to be part of a cell
_LINE = re.compile(rf"(?!\Z)[^\r\n]{{0,{MAX_ROW_LENGTH + 1}}}(?:\r\n?|\n)?")


def text_table(source: Source) -> Table:
    """The file's text, split at the delimiter that it declares or that fits best."""
    source = source.as_lines()
    declared = re.match(r'(?i)"?sep=(.)"?[,;\t]*[\r\n]', source.text)  # Excel's own hint
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(source)
    labelled = _has_r_labels(source, delimiter)

    def rows() -> Iterator[Row]:
        found = _rows(source, delimiter)
        if declared:
            next(found)
        if labelled:
            number, cells = next(found)
            yield Row(number, ["", *cells])
        yield from found

    return Table(source.name, source.account, rows, delimiter)


def _has_r_labels(source: Source, delimiter: str) -> bool:
    """R's write.table starts each row with a label, and gives that column no heading. So its header is a
    cell short, as is that of a table whose last column has none.
    """
    header, *rows = list(islice(_rows(source, delimiter), TOP_ROWS)) or [Row(0, [])]
    labels = [row.cells[0] for row in rows]
    if not rows or len(header.filled) < max(2, len(header.cells)) or len(set(labels)) < len(labels):
        return False
    if any(len(row.cells) != len(header.cells) + 1 for row in rows) or not any(row.cells[-1] for row in rows):
        return False
    lines = [line for line in source.text[:20_000].splitlines()[:10] if line.strip()]
    if all(line.startswith('"') for line in lines) and lines[0].count('"') >= 2 * len(header.cells):
        bare = any(line.count('"') < 2 * len(header.cells) + 2 for line in lines[1:])
        return bare or delimiter in " \t"  # R quotes its labels, and no numbers
    # With no quotation marks, it takes a sign that the first cell is no id.
    unlike = all(map(str.isdigit, labels)) and 2 * sum(shape(row.cells[1]) != "0" for row in rows) > len(rows)
    repeated = count_rows(labels) and any(row.cells[0] == row.cells[1] for row in rows)
    return (unlike or repeated) and any(map(is_heading, header.cells))


def _delimiter(source: Source) -> str:
    """The sign that yields a header or, failing that, splits most rows."""
    splits = {}
    for delimiter in _DELIMITERS:
        rows: list[Row] = []
        with suppress(InputError):  # the rows before a fault still count
            rows.extend(islice(_rows(source, delimiter), TOP_ROWS))
        if delimiter != " " and any(sum(map(is_heading, row.cells[:100])) >= 2 for row in rows[:10]):
            return delimiter
        splits[delimiter] = sum(len(row.cells) > 1 for row in rows)
    spaced = splits.pop(" ")
    most = max(splits.values())
    if spaced > 2 * most + 1 or (spaced and not most):
        return " "
    return next(delimiter for delimiter, count in splits.items() if count >= 0.75 * most)


def _rows(source: Source, delimiter: str) -> Iterator[Row]:
    # Strict, since a quote that is never closed would swallow the rows after it.
    reader = csv.reader(_lines(source, delimiter), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            if cells and (cells[0].isalnum() or tidy("".join(cells))):
                yield Row(number, cells)
            number = reader.line_num + 1
    except csv.Error as error:
        fault = f"row {number}: cannot be split at {quote(delimiter)} ({error})."
        raise InputError(f"{source.name}, {fault} Mend its quotation marks {OR_FETCH}") from None


def _lines(source: Source, delimiter: str) -> Iterator[str]:
    after_quote = re.compile(rf'(?:(?<=[^"{delimiter}]")|(?<=^"")) +(?=[{delimiter}\r\n]|$)')
    for found in _LINE.finditer(source.text):
        if len(line := found[0]) > MAX_ROW_LENGTH:
            fault = f"over the limit of {MAX_ROW_LENGTH:,} characters in a row."
            raise source.error(f"{fault} Shorten it.", found.start())
        if delimiter == " ":
            yield line.strip().replace("\t", " ")
        else:
            yield after_quote.sub("", line) if '" ' in line else line
