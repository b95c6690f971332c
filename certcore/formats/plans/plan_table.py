"""A plan as a table, with a row for each exchange or for each transplant."""

from certcore.formats.plans import transplant_rows
from certcore.formats.plans.listed_plan import Names, Step
from certcore.formats.plans.plan_header import HEAD_THEM
from certcore.formats.plans.plan_layout import Layout, find_layout, vertex_in
from certcore.formats.tables.choose_table import OF_PLAN, understand
from certcore.formats.tables.headings import DONOR_HEADINGS, EXCHANGE_HEADER
from certcore.formats.tables.table import Row, Table
from certcore.formats.tables.typed_names import is_blank, tidy, yes_or_no
from certcore.formats.text.source import Source
from certcore.model.game import NamedExchange
from certcore.support.errors import InputError


def read(source: Source, names: Names) -> list[NamedExchange]:
    def may_start_with_ids(rows: list[Row]) -> bool:
        """A plan has no id twice, but the label of a row may well be an id in some row."""
        labels = {tidy(row.cell(0)) for row in rows}
        again = any(tidy(cell) in labels for row in rows for cell in row.cells[1:3])
        return not again and all(label in names.vertices for label in labels)

    return understand(
        source, lambda table: _plan(table, names), OF_PLAN._replace(may_be_data=may_start_with_ids)
    )


def _plan(table: Table, names: Names) -> list[NamedExchange]:
    layout = find_layout(table, names)
    if layout.lists_transplants:
        return transplant_rows.read(table, layout, names)
    altruists, exchanges = layout.columns_of("altruist"), []
    # Under other people's headings, donor_1 may as well be the one who gives to pair_1.
    own = EXCHANGE_HEADER + DONOR_HEADINGS
    ours = layout.header and layout.header.cells[: len(own)] == own
    for row in layout.rows:
        donors = row.cells[len(EXCHANGE_HEADER) : len(own)] if ours else []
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
