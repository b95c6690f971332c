"""CSV and TSV as a table, whatever the delimiter and line ends."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from certcore.formats.tables.headings import is_heading
from certcore.formats.tables.table import TOP_ROWS, Row, Table
from certcore.formats.tables.typed_names import tidy
from certcore.formats.text.source import Source
from certcore.support.errors import InputError, quote
from certcore.support.limits import MAX_ROW_LENGTH

_DELIMITERS = "\t;|, "  # of two that fit, the first is less likely to be part of a cell
_LINE = re.compile(rf"(?!\Z)[^\r\n]{{0,{MAX_ROW_LENGTH + 1}}}(?:\r\n?|\n)?")


def text_table(source: Source) -> Table:
    """The file's text, split at the delimiter that it declares or that fits best."""
    source.require_few_lines()
    declared = re.match(r'(?i)"?sep=(.)"?[,;\t]*[\r\n]', source.text)  # Excel's own hint
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(source)
    first = 2 if declared else 1
    source = _with_r_missing_values(source, delimiter)
    return Table(
        source.name,
        lambda: (r for r in _rows(source, delimiter) if r.number >= first),
        source.account,
        delimiter,
    )


def _with_r_missing_values(source: Source, delimiter: str) -> Source:
    """R quotes all text, the header too. So there a bare NA is a missing value, and never Namibia."""
    sign = re.escape(delimiter)
    if not re.match(rf'"[^"\r\n]*"({sign}"[^"\r\n]*")+[\r\n]', source.text) or "NA" not in source.text:
        return source
    bare = rf'"[^"]*"|(?<=[{sign}\r\n])NA(?![^{sign}\r\n])'
    return replace(
        source, text=re.sub(bare, lambda found: "<NA>" if found[0] == "NA" else found[0], source.text)
    )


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
        raise InputError(
            f"{source.name}, row {number}: cannot be split at {quote(delimiter)} ({error}). "
            "Mend its quotation marks or, if the file was cut short, fetch it again."
        ) from None


def _lines(source: Source, delimiter: str) -> Iterator[str]:
    after_quote = re.compile(rf'(?<=[^"{delimiter}]") +(?=[{delimiter}\r\n]|$)')
    for found in _LINE.finditer(source.text):
        if found.end() - found.start() > MAX_ROW_LENGTH:
            raise source.error(
                f"over the limit of {MAX_ROW_LENGTH:,} characters in a row. Shorten it.", found.start()
            )
        line = found[0]
        if delimiter == " ":
            yield line.strip().replace("\t", " ")
        else:
            yield after_quote.sub('"', line) if '" ' in line else line
