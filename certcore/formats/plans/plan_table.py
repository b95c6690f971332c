"""A plan as a table, with a row for each exchange or for each transplant."""

from certcore.formats.plans import transplant_rows
from certcore.formats.plans.listed_plan import Names, Step
from certcore.formats.plans.plan_layout import HEAD_THEM, Layout, find_layout, vertex_in
from certcore.formats.tables.choose_table import understand
from certcore.formats.tables.headings import DONOR_HEADINGS, EXCHANGE_HEADER
from certcore.formats.tables.spare_columns import MATCHING_FILTERS, check_spare_columns
from certcore.formats.tables.table import Row, Table
from certcore.formats.tables.typed_names import is_blank, yes_or_no
from certcore.formats.text.source import Source
from certcore.model.game import NamedExchange
from certcore.support.errors import InputError


def read(source: Source, names: Names) -> list[NamedExchange]:
    return understand(source, lambda table: _plan(table, names))


def _plan(table: Table, names: Names) -> list[NamedExchange]:
    layout = find_layout(table, names)
    if layout.header:
        check_spare_columns(table, layout.header, lambda: layout.rows, layout.columns, MATCHING_FILTERS)
    if layout.lists_transplants:
        return transplant_rows.read(table, layout, names)
    altruists, exchanges = layout.columns_of("altruist"), []
    # Under other people's headings, donor_1 may as well be the one who gives to pair_1.
    ours = layout.header and layout.header.cells == EXCHANGE_HEADER + DONOR_HEADINGS
    for row in layout.rows:
        donors = row.cells[len(EXCHANGE_HEADER) :] if ours else []
        try:
            exchanges.append(_steps(row, layout, names, altruists, donors))
        except InputError as error:
            raise table.error(row, error) from None
    try:
        return names.checked(exchanges, f"{table.name}, ")
    except InputError as error:
        if len(layout.columns) > 2 and not (layout.header and layout.header.cell(layout.columns[-1])):
            raise InputError(f"{error} If a column holds no pairs: {HEAD_THEM}") from None
        raise


def _steps(row: Row, layout: Layout, names: Names, altruists: list[int], donors: list[str]) -> list[Step]:
    place, cells = f"row {row.number}", [row.cell(column) for column in layout.columns]
    steps = [
        names.altruist_step(cell, place)
        for cell in map(row.cell, altruists)
        if names.altruist(cell) is not None or yes_or_no(cell) is not False
    ]
    while len(steps) + len(cells) > 2 and cells[-1] not in names.vertices and is_blank(cells[-1]):
        cells.pop()
    donor_of = dict(enumerate(donors))
    return steps + [
        Step(vertex_in(cell, names.vertices), place, donor_of.get(i, "")) for i, cell in enumerate(cells)
    ]
