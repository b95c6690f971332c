"""A table that names the owner of each pair, and of some altruists."""

from typing import NamedTuple

from certcore.formats import wrong_kinds
from certcore.formats.owners.owners_layout import Layout, find_layout
from certcore.formats.owners.roster import DONORS_WERE_USED, donor_columns
from certcore.formats.pool import Pool, in_order, some
from certcore.formats.sieve.spare_values import OWNERS
from certcore.formats.tables.choose_table import OF_OWNERS, understand
from certcore.formats.tables.headings import columns_of, kind_of
from certcore.formats.tables.missing_values import is_error
from certcore.formats.tables.table import Row, Table
from certcore.formats.tables.typed_names import (
    Ids,
    cell_text,
    group_by_owner,
    is_blank,
    name_key,
    no_owners,
    plain_id,
    shape,
    tidy,
    yes_or_no,
)
from certcore.formats.text.source import Source
from certcore.support import json_reading
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.plurals import counted


class _Owners(NamedTuple):
    of_vertices: dict[str, str]
    of_strangers: dict[str, str]  # pairs that only the table has
    left_out: list[str]  # vertices none of whose rows --where keeps


def read(source: Source, pool: Pool) -> dict[str, list[str]]:
    """What each player owns. A vertex whose rows do not count leaves the pool."""
    wrong_kinds.refuse_text(source)
    if source.looks_like_json:
        wrong_kinds.refuse_json(source, json_reading.loads(source.text, source.name))
    ids, account = Ids([*pool.pairs, *pool.altruists]), source.account
    owner, strangers, left_out = understand(source, lambda table: _owners(table, pool, ids), OF_OWNERS)
    if left_out:
        pool.remove(left_out)
        account.warn(
            f"Left out {some(left_out)} of {pool.source} ({len(left_out):,} in all), as --where keeps no row "
            f"for them in {source.name}."
        )
    if pool.format in ("edges", "arcs"):  # such a table cannot list a pair that has no arc
        shapes = set(map(shape, pool.pairs))
        numbered = any("0" in kind for kind in shapes)  # then a row such as Total is no pair
        added = [pair for pair in strangers if shape(pair) in shapes or not numbered]
        owner |= {pair: strangers.pop(pair) for pair in added}
        if added:
            account.note(f"{source.name} adds {counted(len(added), 'pair')} with no exchange: {some(added)}.")
    if strangers:
        rows = counted(len(strangers), "row")
        account.note(f"Left out {rows} of {source.name} for unknown pairs: {some(list(strangers))}.")
    unowned = pool.altruists.keys() - pool.ownable_altruists
    return group_by_owner({v: name for v, name in owner.items() if v not in unowned}, source.name, account)


class _Vertices:
    """Finds the vertex that a row names. An altruist's id in the pool's file may be a pair's as well."""

    def __init__(self, pool: Pool, ids: Ids, layout: Layout) -> None:
        self.altruist = {own: vertex for vertex, own in pool.altruists.items()} | {
            v: v for v in pool.altruists
        }
        self._ids, self._altruist_ids, self._layout = ids, Ids(self.altruist), layout
        headings = layout.header.cells if layout.header else []
        self.donor_columns = columns_of(headings, "donor", "altruist")
        self._flags = columns_of(headings, "altruist")

    def named_in(self, row: Row) -> str | None:
        cell = row.cell(self._layout.id_column)
        vertex, cells = self._ids.find(cell), []
        if self.altruist and vertex is None and is_blank(cell):
            cells = [row.cell(column) for column in self.donor_columns]
        elif self.altruist and self.marks_altruist(row):
            cells = [cell]
        return next(
            (self.altruist[own] for own in map(self._altruist_ids.find, cells) if own is not None), vertex
        )

    def marks_altruist(self, row: Row) -> bool:
        return any(yes_or_no(row.cell(column)) for column in self._flags) or any(
            kind_of(cell) == "altruist"
            for column, cell in enumerate(row.cells[:100])
            if column not in (self._layout.id_column, self._layout.owner_column)
        )


def _owners(table: Table, pool: Pool, ids: Ids) -> _Owners:
    layout = find_layout(table, ids)
    vertices, column, rows = _Vertices(pool, ids, layout), layout.owner_column, list(layout.sieve.rows())
    used = [layout.id_column, column]
    if pool.altruists or DONORS_WERE_USED in table.account.found:
        used += vertices.donor_columns + donor_columns(layout.header.cells if layout.header else [])
    layout.sieve.account_for_columns(used, OWNERS)
    layout.sieve.tell_roles({"the pair": layout.id_column, "its owner": column})
    owner, strangers = _rows(table, rows, pool, layout, vertices)
    left_out = []
    if len(rows) < len(layout.all_rows):
        listed = {_vertex(table, row, vertices) for row in layout.all_rows}
        counting = {_vertex(table, row, vertices) for row in rows}
        left_out = in_order(filter(None, listed - counting))
    if missing := in_order(set(pool.pairs) - {*owner, *left_out}):
        raise InputError(
            f"{table.name}: there is no owner for {counted(len(missing), 'pair')} of {pool.source} "
            f"({some(missing)}). Add a row for each.{_mistyped(strangers, missing[0])}"
        )
    if table.delimiter in (",", " ") and not (layout.header and tidy(layout.header.cell(column + 1))):
        _check_for_split_names(
            table,
            [row for row in rows if row.cell(layout.id_column) in ids],
            column,
            layout.header is not None,
        )
    return _Owners(owner, {pair: name for pair, (name, _) in strangers.items()}, left_out)


def _vertex(table: Table, row: Row, vertices: _Vertices) -> str | None:
    try:
        return vertices.named_in(row)
    except InputError as error:
        raise table.error(row, error) from None


def _rows(
    table: Table, rows: list[Row], pool: Pool, layout: Layout, vertices: _Vertices
) -> tuple[dict[str, str], dict[str, tuple[str, Row]]]:
    """The owners of the pool's vertices, and of the pairs that only the table has."""
    owner: dict[str, str] = {}
    strangers: dict[str, tuple[str, Row]] = {}
    nobody, idle, marked = no_owners({cell_text(row.cell(layout.owner_column)) for row in rows}), [], []
    for row in rows:
        vertex, name = _vertex(table, row, vertices), cell_text(row.cell(layout.owner_column))
        if vertex is None:
            try:
                stranger = plain_id(row.cell(layout.id_column))
            except InputError as error:
                raise table.error(row, error) from None
            if stranger and name not in nobody:
                strangers[stranger] = name, row
            else:
                idle.append(row)
            continue
        who = f"the {'altruist' if vertex in pool.altruists else 'pair'} {quote(vertex)}"
        if name in nobody:
            if vertex in pool.altruists and not (is_error(name) and vertex in pool.ownable_altruists):
                continue
            raise table.error(row, f"{who} has no owner ({quote(name)}). {_fill_in(name)}")
        if vertex not in pool.altruists and vertices.marks_altruist(row):
            marked.append(vertex)
        differs = name_key(owner.get(vertex, name)) != name_key(name)
        # With a row for each donor, a pair may well have several.
        doubtful = vertex in owner and (differs or (pool.ownable_altruists and not vertices.donor_columns))
        if doubtful and (namesake := vertices.altruist.get(vertex, vertex)) != vertex:
            raise table.error(
                row,
                f"{quote(vertex)} has a second row, and is the id of both a pair and an altruist. "
                f"Write the altruist as {quote(namesake)}, or keep one row.",
            )
        if differs:
            raise table.error(
                row, f"{who} has two owners, {quote(owner[vertex])} and {quote(name)}. Keep one."
            )
        owner.setdefault(vertex, name)
    if idle:
        first = f"row {idle[0].number}, {quote(idle[0].cells)}"
        table.note(f"passed over {counted(len(idle), 'row')} with no pair or no owner, first {first}.")
    if marked:
        table.warn(
            f"marks {some(marked)} as altruists, but {pool.source} has them as pairs, and so they count."
        )
    return owner, strangers


def _fill_in(name: str) -> str:
    if name in ("NA", "<NA>"):
        return "Fill one in. If it is Namibia, write that out."
    return "Fill one in."


def _mistyped(strangers: dict[str, tuple[str, Row]], missing: str) -> str:
    if not strangers:
        return ""
    likely = next(
        (pair for pair in list(strangers)[:2000] if near_miss(pair, [missing])), next(iter(strangers))
    )
    return f" Or correct row {strangers[likely][1].number}, whose {quote(likely)} is unknown."


def _check_for_split_names(table: Table, rows: list[Row], column: int, headed: bool) -> None:
    """A cell with no heading after a name may be a remark, or the rest of Korea, North."""
    follows: dict[str, dict[str, Row]] = {}
    for row in rows:
        follows.setdefault(row.cell(column), {}).setdefault(tidy(row.cell(column + 1)), row)
    if not any("" in rests for rests in follows.values()) and not (headed and table.delimiter == " "):
        return  # a column of its own
    for name, rests in follows.items():
        if rest := next(filter(None, rests), None):
            doubt = f"{quote(rest)} follows the owner {quote(name)}"
            remedy = "If they are one name, put it in quotation marks; if not, give the column a heading."
            if len(rests) > 1 and "" not in rests:
                raise table.error(rests[rest], f"{doubt}. {remedy}")
            table.warn(f"in row {rests[rest].number}, {doubt} and was left out. {remedy}")
