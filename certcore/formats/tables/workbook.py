"""The sheets of an .xlsx workbook as tables of text."""

import io
import re
import warnings
import zipfile
from functools import partial
from typing import Any

import openpyxl

from certcore.formats.pool import some
from certcore.formats.tables.column_roles import places_of
from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source, too_large
from certcore.support.errors import InputError, quote
from certcore.support.limits import MAX_FILE_BYTES, MAX_VALUES
from certcore.support.plurals import counted

_EXCEL_ROWS = 1_048_576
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
        Table(f"{name}, sheet {quote(title)}" if several else name, partial(iter, rows), source.account)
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
            found.append((sheet.title, rows))
    _warn_of_surprises(source, data)
    return found, len(found) > 1 or len(chosen) < len(book.worksheets)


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
        for sign, surprise in _SURPRISES:
            if any(re.search(sign, archive.read(part)) for part in parts):
                source.account.warn(f"{source.name} has {surprise}.")


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # the digits that Excel keeps, so that its 0.1 + 0.2 is 0.3
    return "" if value is None else str(value)
