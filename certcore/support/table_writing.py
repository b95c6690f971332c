"""Writing tables that a spreadsheet opens as data: no text is ever taken for a formula."""

import csv
import io
import os
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from certcore.support.errors import InputError, printable
from certcore.support.exact_numbers import decimal_text
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import WORKBOOK_DATE, write_whole

Rows = Iterable[Sequence[object]]

# Text that has the apostrophe already gets another, so that reading can always take one off.
_FORMULA = re.compile(r"'*(\s*[-=+@＝＋－＠]|[\t\r])")
_UNSTORABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def storable(text: str) -> str:
    """The text with escapes for the characters that UTF-8 or a workbook cannot hold."""
    return _UNSTORABLE.sub(lambda found: printable(found[0]), text)


def unguarded(cell: str) -> str:
    """A cell without the apostrophe that `csv_text` puts before a formula's sign."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_text(rows: Rows, delimiter: str = ",") -> str:
    """CSV in which text that starts like a formula follows an apostrophe. Numbers stay numbers."""
    lines = []
    for row in rows:
        cells = [_cell_text(value) for value in row]
        # A spreadsheet may split on another sign than ours, and must find no formula after that one either.
        risky = any(re.search(r"[,;\t]|^\s|\s$", cell) for cell in cells)
        line = io.StringIO()
        csv.writer(
            line,
            delimiter=delimiter,
            quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL,
            lineterminator="\n",
        ).writerow(cells)
        lines.append(line.getvalue())
    return "".join(lines)


def _cell_text(value: object) -> str:
    if isinstance(value, str):
        return _guarded(storable(value))
    return "" if value is None else decimal_text(value) if isinstance(value, Fraction) else str(value)


def _guarded(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def table_suffix(path: FilePath) -> str:
    """The suffix that says how to write a table, or InputError. Ask before a long run, not after."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in (".csv", ".tsv", ".xlsx"):
        raise InputError(
            f"{path}: cannot tell what kind of table to write. End its name in .csv, .tsv or .xlsx."
        )
    return suffix


def write_table(path: FilePath, rows: Rows) -> None:
    """Write CSV, TSV or a workbook, as the suffix says."""
    suffix = table_suffix(path)
    if suffix == ".xlsx":
        try:
            content = _workbook(rows)
        except ValueError as error:  # too many rows, or too long a cell
            raise InputError(f"{path}: the workbook cannot be made ({error}). Write .csv instead.") from None
        write_whole(path, content)
    else:
        text = csv_text(rows, "\t" if suffix == ".tsv" else ",")
        write_whole(path, text if text.isascii() else "\ufeff" + text)  # Excel needs the mark to see UTF-8


def _workbook(rows: Rows) -> bytes:
    import zipfile

    import openpyxl
    from openpyxl.worksheet._writer import WorksheetWriter
    from openpyxl.writer.excel import ExcelWriter

    def write_in_memory(sheet: Any) -> None:  # openpyxl's temporary file could fail, or be left behind
        (xml := WorksheetWriter(sheet, io.BytesIO())).write()
        made.writestr(sheet.path[1:], xml.read())
        writer.manifest.append(sheet)

    book = openpyxl.Workbook()
    for row_number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = book.active.cell(row_number, column)
            if isinstance(value, str):
                # A workbook marks text as such, so only what reading would shorten needs the apostrophe.
                cell.value = text = _guarded(storable(value)) if value.startswith("'") else storable(value)
                if cell.value != text:  # openpyxl cuts it short in silence
                    raise ValueError(f"a cell of row {row_number:,} is too long")
                cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", bool(_FORMULA.match(value))
            elif isinstance(value, int | Fraction):
                fits = -(10**15) < value < 10**15 and Fraction(f"{float(value):.15g}") == value
                cell.value = float(value) if fits else decimal_text(value)
    # With fixed dates, the same table is the same bytes.
    book.properties.created = book.properties.modified = WORKBOOK_DATE
    dated, undated = io.BytesIO(), io.BytesIO()
    writer = ExcelWriter(book, made := zipfile.ZipFile(dated, "w"))
    writer.write_worksheet = write_in_memory
    writer.save()
    with zipfile.ZipFile(dated) as parts, zipfile.ZipFile(undated, "w") as archive:
        for name in parts.namelist():
            archive.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
