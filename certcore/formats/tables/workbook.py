"""The sheets of an .xlsx workbook as tables of text."""

import io
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from functools import partial
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.functions import fromstring

from certcore.formats.tables.headings import places_of
from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source, too_large
from certcore.support.errors import InputError, quote
from certcore.support.limits import MAX_FILE_BYTES, MAX_VALUES

_YES = ("1", "true")


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """The parser behind openpyxl's sheets. Those show either a formula or its result, and never both."""

    stale = False  # the workbook asks to be recalculated
    uncalculated = ""  # the first cell whose formula has no result

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        has_no_result = cell["value"] is None and cell["data_type"] != "str"
        if (self.stale or has_no_result) and element.find(FORMULA_TAG) is not None:
            self.uncalculated = self.uncalculated or f"row {cell['row']}, column {cell['column']}"
        return cell


def sheets(source: Source) -> list[Table]:
    """The sheets that --sheet names or, failing that, the visible ones that hold something."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other parts that we do not read
            tables = [table for table in _read(source) if table.top() or table.fault]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own: damage surfaces as any kind
        fault = f"not a readable .xlsx workbook ({type(error).__name__})."
        raise source.error(f"{fault} Save it again as .xlsx or as CSV.") from None
    if not tables:
        raise source.error("every visible or named sheet is empty. Check that it is the right file.")
    return tables


def _read(source: Source) -> list[Table]:
    data, account = io.BytesIO(source.workbook or b""), source.account
    if sum(part.file_size for part in zipfile.ZipFile(data).infolist()) > MAX_FILE_BYTES:
        raise too_large(source.name)
    reader = ExcelReader(data, read_only=True, keep_links=False, rich_text=True)
    reader.read()
    # From the file itself, since openpyxl takes every workbook to ask for it.
    about = fromstring(reader.archive.read(reader.parser.workbook_part_name))
    stale = any(part.get("fullCalcOnLoad") in _YES for part in about)
    book = reader.wb
    titles = [sheet.title for sheet in book.worksheets]
    account.met("--sheet", titles)
    places = {name: places_of(name, titles) for name in account.options.sheets}
    account.found.update(("--sheet", name) for name in places if places[name])
    named = [book.worksheets[place] for place in sorted(set().union(*places.values()))]
    struck = {n for n, style in enumerate(book._cell_styles) if book._fonts[style.fontId].strike}
    tables, cells = [], 0
    for sheet in named or [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]:
        name = f"{source.name}, sheet {quote(sheet.title)}" if titles[1:] else source.name
        rows: list[Row] = []
        table = Table(name, account, partial(iter, rows), title=sheet.title)
        parser = _Parser(sheet._get_source(), reader.shared_strings, True, book.epoch, book._date_formats)
        parser.stale, parser.rich_text = stale, True
        for number, parsed in parser.parse():
            filled = [cell for cell in parsed if cell["value"] is not None]
            row = Row(number, [""] * max((cell["column"] for cell in filled), default=0))
            cells = _within_limit(source, cells + max(1, len(parsed), len(row.cells)))
            for cell in filled:
                row.cells[cell["column"] - 1] = _text(cell["value"])
            if row.filled:
                rows.append(row)
                shown = parser.row_dimensions.get(str(number), {})
                marks = {mark for cell in filled for mark in _strikes(cell, struck)}
                if shown.get("hidden") in _YES or float(shown.get("ht", 1)) < 1:
                    table.hidden_rows[number] = True
                elif True in marks:
                    table.hidden_rows[number] = False not in marks
        for span in parser.merged_cells.mergeCell if parser.merged_cells else ():
            first = bisect_left(rows, span.min_row, key=lambda row: row.number)
            last = bisect_right(rows, span.max_row, key=lambda row: row.number)
            cells = _within_limit(source, cells + (last - first) * span.max_col)
            _fill(rows[first:last], span)
        for own in (own for own in parser.column_dimensions.values() if own.get("hidden") in _YES):
            table.hidden_columns.update(range(int(own["min"]) - 1, min(int(own["max"]), 1 << 14)))
        if parser.uncalculated:
            fault = f"{name}, {parser.uncalculated}: its formula has not been calculated."
            remedy = "Open the workbook in a spreadsheet, recalculate it and save it."
            table.fault = InputError(f"{fault} {remedy}")
        tables.append(table)
    return tables


def _within_limit(source: Source, cells: int) -> int:
    if cells > MAX_VALUES:
        raise source.error(f"over the limit of {MAX_VALUES:,} cells. Shorten it.")
    return cells


def _fill(rows: list[Row], span: Any) -> None:
    """A merged cell stands in each of its places, but is stored only in the first."""
    if rows and rows[0].number == span.min_row and (value := rows[0].cell(span.min_col - 1)):
        for row in rows:
            row.cells.extend([""] * (span.max_col - len(row.cells)))
            row.cells[span.min_col - 1 : span.max_col] = [value] * (span.max_col - span.min_col + 1)


def _strikes(cell: dict[str, Any], struck_styles: set[int]) -> list[bool]:
    """For each run of its text, whether that is struck out."""
    runs = cell["value"] if isinstance(cell["value"], list) else [""]
    wholly = cell["style_id"] in struck_styles
    return [wholly if isinstance(run, str) else bool(run.font.strike) for run in runs]


def _text(value: Any) -> str:
    # 15 digits are what Excel keeps, so that its 0.1 + 0.2 is 0.3.
    return f"{value:.15g}" if isinstance(value, float) else str(value)
