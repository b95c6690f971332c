"""The owner of each pair, and of some altruists, from a table."""

import re
from collections.abc import Iterator

from certcore.formats.owners.owner_names import group_by_owner, names_nobody
from certcore.formats.owners.roster import Listing, no_owners
from certcore.formats.pool import Pool
from certcore.formats.tables.cells import Ids, cell_text, is_blank, is_error, name_key, plain_id, shape
from certcore.formats.tables.headings import SUMS, is_marked
from certcore.formats.tables.table import Row
from certcore.model.ids import in_order
from certcore.support.errors import InputError, near_miss, quote, some
from certcore.support.plurals import counted


class _Vertices:
    """Finds the vertex that a row names. An altruist's id in the pool's file may be a pair's as well."""

    def __init__(self, pool: Pool, listing: Listing) -> None:
        self.altruist = {own: v for v, own in pool.altruists.items()} | {v: v for v in pool.altruists}
        self.ids, self._altruist_ids = Ids([*pool.pairs, *pool.altruists]), Ids(self.altruist)
        self._listing, self.column = listing, listing.pair_column(self.ids)

    def named_in(self, row: Row) -> str | None:
        cell, listing = row.cell(self.column), self._listing
        with listing.body.table.naming(row):
            vertex, cells = self.ids.find(cell), [cell] * self.is_marked(row)
            if vertex is None and is_blank(cell):
                cells = [row.cell(column) for column in listing.donor_columns + listing.marks]
            found = (self._altruist_ids.find(cell) for cell in cells)
            return next((self.altruist[own] for own in found if own is not None), vertex)

    def is_marked(self, row: Row) -> bool:
        headings = self._listing.body.headings
        return any(is_marked(headings[c], row.cell(c)) is not False for c in self._listing.marks)


def read(listing: Listing, pool: Pool) -> dict[str, list[str]]:
    """What each player owns. A pair or a donor none of whose rows count leaves the pool."""
    table, vertices, shapes = listing.body.table, _Vertices(pool, listing), set(map(shape, pool.pairs))
    if listing.body.header is None:
        first = next(row.cell(vertices.column) for row in listing.body.top() if not row.is_comment)
        if first not in vertices.ids and shape(first) not in shapes:
            raise no_owners(listing.body)
    owner, strangers = _owners(listing, pool, vertices)
    if listing.left_out:
        _remove_left_out(listing, pool, vertices)
    listing.about.read(pool, _people(listing, pool, vertices))
    if missing := in_order(set(pool.pairs) - owner.keys()):
        fault = f"there is no owner for {counted(len(missing), 'pair')} of {pool.source} ({some(missing)})."
        alike = [pair for pair in list(strangers)[:2000] if near_miss(pair, missing[:1])] or list(strangers)
        advice = (f" Or correct row {strangers[a].number}, whose {quote(a)} is unknown." for a in alike)
        raise table.error(None, f"{fault} Add a row for each.{next(advice, '')}")
    if pool.format in ("edges", "arcs"):  # such a table cannot list a pair that has no arc
        numbered = any("0" in kind for kind in shapes)
        added = [pair for pair in strangers if shape(pair) in shapes or not numbered]
        owner |= {pair: cell_text(strangers.pop(pair).cell(listing.owner_column)) for pair in added}
        if added:
            table.note(f"it adds {counted(len(added), 'pair')} with no exchange: {some(added)}.")
    if strangers:
        table.note(f"left out {counted(len(strangers), 'row')} for unknown pairs: {some(list(strangers))}.")
    for altruist in pool.altruists.keys() - pool.ownable_altruists:
        owner.pop(altruist, None)
    return group_by_owner(owner, table.name, pool.account)


def _owners(listing: Listing, pool: Pool, vertices: _Vertices) -> tuple[dict[str, str], dict[str, Row]]:
    """The owners of the pool's vertices, and the rows of the pairs that only the table has."""
    owner, strangers = dict[str, str](), dict[str, Row]()
    for row in listing.rows:
        vertex, name = vertices.named_in(row), cell_text(row.cell(listing.owner_column))
        with listing.body.table.naming(row):
            if vertex is None:
                stranger = "" if row.is_comment else plain_id(row.cell(vertices.column))
                owned = not names_nobody(name) and not vertices.is_marked(row)
                if owned and stranger.casefold() not in ("", *SUMS):
                    strangers[stranger] = row
                continue
            who = f"the {'altruist' if vertex in pool.altruists else 'pair'} {quote(vertex)}"
            if names_nobody(name):
                if vertex in pool.altruists and not is_error(name):
                    continue
                namibia = " If it is Namibia, write NAM." * (name == "NA")
                raise InputError(f"{who} has no owner ({quote(name)}). Fill one in.{namibia}")
            if vertex not in pool.altruists and vertices.is_marked(row):
                raise InputError(f"{who} of {pool.source} is marked as an altruist here. Mark it there too.")
            differs = name_key(owner.get(vertex, name)) != name_key(name)
            # With a row for each donor, a pair may well have several.
            doubtful = vertex in owner and (differs or (pool.ownable_altruists and not listing.donor_columns))
            if doubtful and (namesake := vertices.altruist.get(vertex, vertex)) != vertex:
                fault = f"{quote(vertex)} has a second row, and is the id of both a pair and an altruist."
                raise InputError(f"{fault} Write the altruist as {quote(namesake)}, or keep one row.")
            if differs:
                raise InputError(f"{who} has two owners, {quote(owner[vertex])} and {quote(name)}. Keep one.")
        owner.setdefault(vertex, name)
    return owner, strangers


def _people(listing: Listing, pool: Pool, vertices: _Vertices) -> Iterator[tuple[str | None, str, Row]]:
    """Each row with its vertex and its donor. Under donor_1 and donor_2 it is about neither alone."""
    columns = [c for c in listing.donor_columns if not re.search(r"\d", listing.body.headings[c])]
    ids = Ids(donor for own in pool.donors.values() for donor in own)
    for row in listing.rows:
        cells = [cell for column in columns if not is_blank(cell := row.cell(column))]
        yield vertices.named_in(row), min(cells, key=lambda cell: cell not in ids, default=""), row


def _remove_left_out(listing: Listing, pool: Pool, vertices: _Vertices) -> None:
    counting = {vertices.named_in(row) for row in listing.rows}
    staying = Ids(cell_text(row.cell(c)) for row in listing.rows for c in listing.donor_columns)
    gone, donors = set[str | None](), set[str | None]()
    for row in listing.left_out:
        vertex = vertices.named_in(row)
        cells = [row.cell(c) for c in listing.donor_columns if row.cell(c) not in staying]
        if vertex is None or vertex not in counting:
            gone.add(vertex)
            continue
        known = pool.donors.get(vertex, {vertex: None})  # the pair's own id may stand for any of its donors
        found = list(filter(None, map(Ids(known).find, cells))) * (vertex in pool.donors)
        if cells and (pool.scores is None or (vertex in known and not found)):
            fault = f"this donor does not count, but {pool.source} does not say which arcs are theirs."
            raise listing.body.table.error(row, f"{fault} Remove those arcs, and this row.")
        donors.update(found)
    pool.remove(list(filter(None, gone)), donors=list(filter(None, donors)))
