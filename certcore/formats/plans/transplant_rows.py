"""A table with a row for each transplant, put together into cycles and chains."""

import re
from collections.abc import Callable
from typing import NamedTuple

from certcore.formats.plans.listed_plan import Names, Step
from certcore.formats.plans.plan_layout import Layout, vertex_in
from certcore.formats.pool import some
from certcore.formats.sieve.conditions import value_key
from certcore.formats.tables.headings import folded
from certcore.formats.tables.table import Row, Table
from certcore.formats.tables.typed_names import Ids, is_blank
from certcore.model.game import NamedExchange
from certcore.model.ids import respelt
from certcore.support.errors import InputError, quote

_WAITING_LIST = re.compile(r"(deceased(donor)?)?wait(ing)?list|(dd)?wl")


class _Transplant(NamedTuple):
    row: Row
    giver: Step
    recipient: str | None  # None for the waiting list


class _Givers:
    """Two ways to read who gives in a row: by the id of the pair, or by the donor's own."""

    def __init__(self, layout: Layout, names: Names) -> None:
        self._names, self._column = names, layout.columns[0]
        self._donors = [column for column in layout.columns_of("donor") if column != self._column][:1]
        self._altruists = self._donors + layout.columns_of("altruist")
        self._vertex = {donor: vertex for vertex, own in names.game.donors.items() for donor in own}
        self._vertex |= {altruist: altruist for altruist in names.altruists if altruist not in self._vertex}
        self.donor_ids = Ids(self._vertex)

    def by_pair(self, row: Row) -> Step:
        cell, place = row.cell(self._column), f"row {row.number}"
        unpaired = cell not in self._names.vertices and is_blank(cell)
        cells = map(row.cell, self._altruists if unpaired else self._donors)
        donor = next((own for own in cells if own in self.donor_ids or not is_blank(own)), "")
        if unpaired and donor:
            return self._names.altruist_step(donor, place)
        return Step(vertex_in(cell, self._names.vertices), place, donor)

    def by_donor(self, row: Row) -> Step:
        cell = row.cell(self._column)
        if (donor := self.donor_ids.find(cell)) is None:
            advice = respelt(cell, self._vertex) or " Correct it, or give the ids of pairs in every row."
            raise InputError(f"the donor {quote(cell)} is unknown.{advice}")
        return Step(self._vertex[donor], f"row {row.number}", donor)

    def agree(self, rows: list[Row]) -> bool:
        try:
            return all(self.by_pair(row).vertex == self.by_donor(row).vertex for row in rows)
        except InputError:
            return False


def read(table: Table, layout: Layout, names: Names) -> list[NamedExchange]:
    """A column `donor` may hold the ids of pairs or the donors' own, and the two series may overlap."""
    givers, column = _Givers(layout, names), layout.columns[0]
    # With a row for each pair, or in a two-way game, a row alone may stand for its exchange.
    ways = {"pairs": (names.vertices, givers.by_pair, names.game.two_way or "partner" in layout.kinds)}
    if names.has_donors and layout.kinds[0] in ("donor", "from", "source"):
        ways = {"donors": (givers.donor_ids, givers.by_donor, False)} | ways
    known = {way: sum(row.cell(column) in ids for row in layout.rows) for way, (ids, *_) in ways.items()}
    plans, refusals = {}, []
    for way, (_, step, one_way) in ways.items():
        if known[way] == max(known.values()):
            try:
                plans[way] = _plan(table, layout, names, step, one_way)
            except InputError as error:
                refusals.append(error)
    if not plans:
        raise refusals[0]
    remedy = "head the column 'donor_pair' if it holds pairs, or add such a column beside the donors."
    if len({tuple(names.game.number_matching(plan)) for plan in plans.values()}) > 1:
        raise InputError(
            f"{table.name}: column {column + 1} could hold the ids of pairs or of donors; {remedy}"
        )
    way, plan = next(iter(plans.items()))
    if refusals and not givers.agree(layout.rows):
        table.warn(
            f"took column {column + 1} for ids of {way}, as only those make a plan. To be sure, {remedy}"
        )
    return plan


def _plan(
    table: Table, layout: Layout, names: Names, step: Callable[[Row], Step], one_way: bool
) -> list[NamedExchange]:
    gives = _by_giver(table, layout, names, step)
    receiving = {transplant.recipient for transplant in gives.values()}
    dropped = {tuple(_ends(row, layout)): row.number for row in layout.left_out}
    exchanges, unreversed, idle = [], [], []
    for start in [*(vertex for vertex in gives if vertex not in receiving), *gives]:  # paths, then cycles
        if not (path := _follow(gives, start)):
            continue
        steps, first, last = [transplant.giver for transplant in path], path[0], path[-1]
        if start not in receiving and last.recipient is not None:
            steps.append(Step(last.recipient, last.giver.place))
        if start not in receiving and start not in names.altruists and not first.giver.as_altruist:
            if not (one_way and len(path) == 1 and last.recipient is not None):
                raise table.error(first.row, _open_path(start, steps[-1].vertex, names))
            if back := dropped.get(tuple(_ends(first.row, layout)[::-1])):
                raise table.error(
                    first.row,
                    f"--where keeps this half of an exchange, and not row {back}. Keep both or neither.",
                )
            unreversed.append(first.row)
        if len(steps) > 1 or start in receiving:  # or else an altruist gives straight to the waiting list
            exchanges.append((first.row.number, steps))
        else:
            idle.append(start)
    plan = names.checked([steps for _, steps in sorted(exchanges)], f"{table.name}, ")
    if idle:
        table.note(f"took {some(idle)} for altruists who give to no pair.")
    if 0 < len(unreversed) < len(plan) and "partner" not in layout.kinds:
        table.warn(f"took row {unreversed[0].number} for a two-way exchange, though no row has its reverse.")
    return plan


def _ends(row: Row, layout: Layout) -> list[str]:
    return [value_key(row.cell(column)) for column in layout.columns]


def _by_giver(
    table: Table, layout: Layout, names: Names, step: Callable[[Row], Step]
) -> dict[str, _Transplant]:
    """The transplants, if nobody gives or receives twice."""
    gives: dict[str, _Transplant] = {}
    receives: dict[str, _Transplant] = {}
    by_pair = "partner" in layout.kinds
    for row in layout.rows:
        try:
            new = _Transplant(row, step(row), _recipient(row.cell(layout.columns[1]), names))
        except InputError as error:
            raise table.error(row, error) from None
        if new.recipient is None and by_pair:
            continue
        for vertex, seen in ((new.giver.vertex, gives), (new.recipient, receives)):
            if vertex is not None and (old := seen.setdefault(vertex, new)) is not new:
                advice = names.namesake_advice(vertex) if seen is gives and not new.giver.donor else ""
                twice = f"the vertex {quote(vertex)} is used twice, first in row {old.row.number}"
                raise table.error(row, f"{twice}. Keep one row.{advice}")
    return gives


def _recipient(cell: str, names: Names) -> str | None:
    if cell not in names.vertices and (is_blank(cell) or _WAITING_LIST.fullmatch(folded(cell))):
        return None
    if (vertex := vertex_in(cell, names.vertices)) in names.altruists:
        raise InputError(f"{quote(vertex)} is an altruist, who needs no kidney. Remove the row.")
    return vertex


def _follow(gives: dict[str, _Transplant], vertex: str | None) -> list[_Transplant]:
    """Take out the transplants from this vertex on."""
    path = []
    while vertex in gives:
        path.append(gives.pop(vertex))
        vertex = path[-1].recipient
    return path


def _open_path(start: str, end: str, names: Names) -> str:
    if start == end:
        return f"the pair {quote(start)} gives to no pair and gets no kidney. Fill in the row, or remove it."
    return (
        f"the pair {quote(start)} gives but gets no kidney, so the transplants from it to {quote(end)} are "
        "no cycle and no chain. Add the row that closes the cycle, or that of the altruist."
        + names.namesake_advice(start)
    )
