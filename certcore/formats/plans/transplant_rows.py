"""A table with a row for each transplant, put together into cycles and chains."""

import re
from typing import NamedTuple

from certcore.formats.plans.listed_plan import Names, Step
from certcore.formats.sieve.table_rows import TableSieve
from certcore.formats.tables.cells import Ids, cell_text, is_blank, number_key
from certcore.formats.tables.headings import columns_of, folded, kind_of
from certcore.formats.tables.table import Row
from certcore.model.game import NamedExchange
from certcore.model.ids import respelt
from certcore.support.errors import InputError, quote, some

_WAITING_LIST = re.compile(r"(deceased(donor)?)?wait(ing)?list|(dd)?wl")


class _Transplant(NamedTuple):
    row: Row
    giver: Step
    recipient: str | None  # None for the waiting list


class _Givers:
    """Reads who gives in a row: by the id of the pair or, if `by_donor`, by the donor's own."""

    def __init__(self, sieve: TableSieve, column: int, rows: list[Row], names: Names) -> None:
        self._names, self._column, heading = names, column, sieve.headings[column]
        self._donors = [other for other in columns_of(sieve.headings, "donor") if other != column][:1]
        self._altruists = self._donors + sieve.altruist_columns
        game, self._vertices = names.game, dict[str, list[str]]()  # by donor
        for vertex in names.vertices.known:
            unnamed = [vertex] * bool(vertex in names.altruists or game.gives_to[game.index[vertex]])
            for donor in names.donors.get(vertex) or [names.altruists.get(v, v) for v in unnamed]:
                self._vertices.setdefault(donor, []).append(vertex)
        self._vertices = {altruist: [altruist] for altruist in names.altruists} | self._vertices
        self._ids = Ids(self._vertices)
        donors, pairs = (sum(row.cell(column) in ids for row in rows) for ids in (self._ids, names.vertices))
        of_donors = kind_of(heading) in ("donor", "from", "source")
        self.by_donor = of_donors and donors >= pairs and not names.donors.keys() <= names.altruists.keys()
        if self.by_donor and pairs == len(rows) and folded(heading) != "donorid":  # the two series overlap
            for row in rows:
                with sieve.table.naming(row):
                    if self.step(row).vertex != names.vertex(row.cell(column)):
                        fault = f"{quote(heading)} could hold the ids of pairs or of donors."
                        raise InputError(f"{fault} Head it 'donor_pair' or 'donor_id'.")
            self.by_donor = False

    def step(self, row: Row) -> Step:
        cell, place = row.cell(self._column), f"row {row.number}"
        if self.by_donor:
            if (donor := self._ids.find(cell)) is None:
                advice = respelt(cell, self._ids.known) or " Correct it, or give only the ids of pairs."
                raise InputError(f"the donor {quote(cell)} is unknown.{advice}")
            if (vertices := self._vertices[donor])[1:]:
                raise InputError(f"{some(vertices)} each have a donor {quote(donor)}. Add 'donor_pair'.")
            return Step(vertices[0], place, donor)
        unpaired = cell not in self._names.vertices and is_blank(cell)
        cells = map(row.cell, self._altruists if unpaired else self._donors)
        donor = next((own for own in cells if own in self._ids or not is_blank(own)), "")
        if unpaired and donor:
            return self._names.altruist_step(donor, place)
        return Step(self._names.vertex(cell), place, donor)


def read(
    sieve: TableSieve, columns: list[int], rows: list[Row], left_out: list[Row], names: Names
) -> list[NamedExchange]:
    """`columns` are those of who gives and of who receives."""
    table, givers = sieve.table, _Givers(sieve, columns[0], rows, names)
    partners = kind_of(sieve.headings[columns[1]]) == "partner"  # there is a row for each pair
    gives, receives = dict[str, _Transplant](), dict[str, _Transplant]()
    for row in rows:
        with table.naming(row):
            sieve.require_width(row)
            new = _Transplant(row, givers.step(row), _recipient(row.cell(columns[1]), names))
        if partners and new.recipient is None:
            continue
        for end, seen in ((new.giver.vertex, gives), (new.recipient, receives)):
            if end is not None and (old := seen.setdefault(end, new)) is not new:
                advice = names.namesake_advice(end) if seen is gives and not new.giver.donor else ""
                twice = f"the vertex {quote(end)} is used twice, first in row {old.row.number}"
                raise table.error(row, f"{twice}. Keep one row.{advice}")

    def ends(row: Row) -> list[str]:
        return [number_key(cell_text(row.cell(column))) for column in columns]

    dropped = {tuple(ends(row)[::-1]): row.number for row in left_out}
    one_way = not givers.by_donor and (names.two_way or partners)  # a row may stand for its exchange
    exchanges, unreversed = [], []
    for start in [*(vertex for vertex in gives if vertex not in receives), *gives]:  # paths, then cycles
        path = list[_Transplant]()
        vertex: str | None = start
        while vertex in gives:
            path.append(gives.pop(vertex))
            vertex = path[-1].recipient
        steps = [transplant.giver for transplant in path]
        if path and start not in receives:
            row, steps = path[0].row, steps if vertex is None else [*steps, Step(vertex, steps[-1].place)]
            if start not in names.altruists and not steps[0].as_altruist:
                if not (one_way and len(path) == 1 and vertex is not None):
                    fault = f"the pair {quote(start)} gives but gets no kidney. Add the row that closes its"
                    raise table.error(row, f"{fault} cycle, or the altruist's.{names.namesake_advice(start)}")
                if back := dropped.get(tuple(ends(row))):
                    raise table.error(row, f"it counts, and its other half in row {back} does not. Mend one.")
                unreversed.append(row)
        if len(steps) > 1 or (path and start in receives):  # or else an altruist gives to the waiting list
            exchanges.append((path[0].row.number, steps))
    if 0 < len(unreversed) < sum(len(steps) > 1 for _, steps in exchanges) and not partners:
        raise table.error(unreversed[0], "unlike the others, it has no row for the way back. Add that.")
    return names.checked([steps for _, steps in sorted(exchanges)], f"{table.name}, ")


def is_waiting_list(cell: str, names: Names, or_blank: bool = True) -> bool:
    """Whether a recipient's cell says that no pair gets the kidney."""
    says_so = _WAITING_LIST.fullmatch(folded(cell)) is not None or (or_blank and is_blank(cell))
    return says_so and cell not in names.vertices


def _recipient(cell: str, names: Names) -> str | None:
    if is_waiting_list(cell, names):
        return None
    if (vertex := names.vertex(cell)) in names.altruists:
        raise InputError(f"{quote(vertex)} is an altruist, who needs no kidney. Remove the row.")
    return vertex
