"""The one table that a file holds for a purpose. A workbook may hold the pool, the owners and the plan."""

import re

from certcore.formats.account import option
from certcore.formats.tables import networkx_edge_list
from certcore.formats.tables.delimited import text_table
from certcore.formats.tables.header import Fits, known_header
from certcore.formats.tables.headings import columns_of, end_columns, folded
from certcore.formats.tables.table import Table
from certcore.formats.text.source import Source
from certcore.support.errors import some

_TITLES = {
    "pool": "pool|arcs|edges|matrix|compatibilit(y|ies)",
    "owners": "owners?|players|countries|hospitals",
    "plan": "plan|matching|solution",
    "failures": "failed|failures|withdrawn",
}


def table_for(purpose: str, source: Source, fits: Fits[object]) -> Table:
    """`fits` knows the header of such a table."""
    if source.workbook is None:
        return networkx_edge_list.edge_list_table(source) or text_table(source)
    from certcore.formats.tables import workbook

    sheets = workbook.sheets(source)
    meant = sheets if len(sheets) == 1 else _meant(purpose, sheets, fits)
    if meant[1:]:
        ways = {option("--sheet", sheet.title): "it is that sheet" for sheet in meant[:10]}
        fault = f"the sheets {some([sheet.title for sheet in meant])} could each be the {purpose}."
        named = all(any(name == sheet.title for name in source.account.options.sheets) for sheet in meant)
        raise source.doubt(fault + " Name only one of them." * named, {} if named else ways)
    if meant[0].fault:
        raise meant[0].fault
    if sheets[1:]:
        source.account.note(f"Read the {purpose} from {meant[0].name}.")
    return meant[0]


def _meant(purpose: str, sheets: list[Table], fits: Fits[object]) -> list[Table]:
    """Titles and known headings say what a sheet is for. One with no table in it is for nothing."""
    if any(re.fullmatch(_TITLES[purpose], folded(sheet.title)) for sheet in sheets):
        others = "|".join(titles for other, titles in _TITLES.items() if other != purpose)
        sheets = [sheet for sheet in sheets if not re.fullmatch(others, folded(sheet.title))]
    fitting = [sheet for sheet in sheets if known_header(sheet, fits)]
    if fitting and sheets[0].account.options.sheets:  # each that is named is for something
        return fitting
    return [sheet for sheet in sheets if sheet in fitting or _is_unknown_table(sheet)] or sheets


def _is_unknown_table(sheet: Table) -> bool:
    rows = [row.cells for row in sheet.top() if len({row.cells[column] for column in row.filled}) > 1]
    return bool(rows) and not any(end_columns(cells) or columns_of(cells, "owner") for cells in rows)
