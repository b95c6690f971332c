"""The sheets of an .xlsx workbook as tables of text."""

import io
import re
import warnings
import zipfile
from functools import partial
from typing import Any

import openpyxl
from openpyxl.utils import column_index_from_string

from certcore.formats.pool import some
from certcore.formats.tables.column_roles import places_of
from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source, too_large
from certcore.support.errors import InputError, quote
from certcore.support.limits import MAX_FILE_BYTES, MAX_VALUES
from certcore.support.plurals import counted

_EXCEL_ROWS = 1_048_576
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"')
_MOST_MERGED = 200  # columns, since filling takes memory that the file has not paid for
_SURPRISES = (  # in the XML of a sheet, since openpyxl's quick reader does not tell of them
    (rb'<row [^<>]{0,300}hidden="(1|true)"', "hidden or filtered rows, which count like any other"),
    (
        rb'<c (?![^<>]{0,99}t="str")[^<>]{0,99}><f>[^<]*</f>(<v ?/>|<v></v>)?</c>',
        "formulas with no saved value, which read as empty. Open it in a spreadsheet and save it",
    ),
    (
        rb'<strike( val="(1|true)")? ?/>',
        "a style for text that is struck out. Such rows count like any other",
    ),
)


def sheets(source: Source) -> list[Table]:
    """The sheets that --sheet names or, failing that, the visible ones that hold something."""
    name = source.name
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other parts that we do not read
            found, several = _read(source, source.workbook or b"")
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own: damage surfaces as any kind
        raise InputError(
            f"{name}: not a readable .xlsx workbook ({quote(str(error))}). Save it again as .xlsx or as CSV."
        ) from None
    if not found:
        raise InputError(f"{name}: every visible or named sheet is empty. Check that it is the right one.")
    return [
        Table(
            f"{name}, sheet {quote(title)}" if several else name,
            partial(iter, rows),
            source.account,
            title=title,
        )
        for title, rows in found
    ]


def _read(source: Source, data: bytes) -> tuple[list[tuple[str, list[Row]]], bool]:
    """The titles and rows of the sheets, and whether it takes a title to tell them apart."""
    name = source.name
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            raise too_large(name)
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(f"{name}: a zip archive, but no .xlsx workbook. Unpack it, or save it as CSV.")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    chosen, found, cells = _chosen(source, book.worksheets), [], 0
    for sheet in chosen:
        sheet.reset_dimensions()  # some writers state them wrongly, which would cut rows off
        rows = []
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells += len(values) or 1
            if cells > MAX_VALUES or number > _EXCEL_ROWS:
                raise InputError(
                    f"{name}: over the limit of {_EXCEL_ROWS:,} rows and {MAX_VALUES:,} cells. Shorten it."
                )
            row = Row(number, list(map(_text, values)))
            if filled := row.filled:
                rows.append(Row(number, row.cells[: filled[-1] + 1]))
        if rows:
            found.append((sheet.title, _with_merged_cells_filled(rows, sheet, data)))
    _warn_of_surprises(source, data)
    return found, len(found) > 1 or len(chosen) < len(book.worksheets)


def _with_merged_cells_filled(rows: list[Row], sheet: Any, data: bytes) -> list[Row]:
    """A cell that is merged down several rows stands in each, but is stored only in the first."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        text = archive.read(sheet._worksheet_path)  # openpyxl's quick reader does not tell of them
    merged: dict[int, list[tuple[int, int]]] = {}  # by first row: the column and the last row
    for letters, first, last in _MERGED.findall(text):
        merged.setdefault(int(first), []).append((column_index_from_string(letters.decode()) - 1, int(last)))
    carried: dict[int, tuple[str, int]] = {}
    for row in rows if merged else ():
        carried = {column: own for column, own in carried.items() if own[1] >= row.number}
        for column, (value, _) in carried.items():
            row.cells.extend([""] * (column + 1 - len(row.cells)))
            row.cells[column] = value
        carried |= {
            c: (row.cell(c), last)
            for c, last in merged.get(row.number, ())
            if row.cell(c) and c < _MOST_MERGED
        }
    return rows


def _chosen(source: Source, sheets: list[Any]) -> list[Any]:
    account, titles = source.account, [sheet.title for sheet in sheets]
    account.met("--sheet", titles)
    places = {name: places_of(name, titles) for name in account.options.sheets}
    account.found.update(("--sheet", name) for name in places if places[name])
    named = [sheets[place] for place in sorted(set().union(*places.values()))]
    chosen = named or [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    if others := [sheet.title for sheet in sheets if sheet not in chosen]:
        kind = counted(len(others), "other sheet" if named else "hidden sheet")
        account.note(f"{source.name}: did not read {kind}: {some(others)}.")
    return chosen


def _warn_of_surprises(source: Source, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.namelist() if re.match("xl/(worksheets/sheet|styles.xml)", part)]
        found = {sign for text in map(archive.read, parts) for sign, _ in _SURPRISES if re.search(sign, text)}
    for sign, surprise in _SURPRISES:
        if sign in found:
            source.account.warn(f"{source.name} has {surprise}.")


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # the digits that Excel keeps, so that its 0.1 + 0.2 is 0.3
    return "" if value is None else str(value)
