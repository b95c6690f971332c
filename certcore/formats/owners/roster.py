"""The file of owners, as far as it can be read without the pool. Some pools cannot be read without it."""

import re
from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

from certcore.formats.owners.owner_names import doubt_owners
from certcore.formats.sieve.properties import PropertyColumns
from certcore.formats.sieve.table_rows import TableSieve
from certcore.formats.tables.cells import Ids, cell_text, id_key, is_blank, plain_id
from certcore.formats.tables.header import Body, by_position, known_header, unknown_header
from certcore.formats.tables.headings import OWNER_WORDS, columns_of, folded, kind_of, marks_altruists
from certcore.formats.tables.sheet_choice import table_for
from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source, reading
from certcore.support.errors import InputError, near_miss, quote, some


class Listing(NamedTuple):
    """A table of owners."""

    body: Body
    rows: list[Row]
    left_out: list[Row]
    pair_columns: list[int]  # a pair and its recipient may have different ids
    owner_column: int
    donor_columns: list[int]
    marks: list[int]  # the columns that say who is an altruist
    about: PropertyColumns[Row]

    def pair_column(self, ids: Ids) -> int:
        """The one that holds most of these ids."""
        found = {c: sum(own in ids for own in {row.cell(c) for row in self.rows}) for c in self.pair_columns}
        best, *rivals = (column for column in found if found[column] == max(found.values()))
        if found[best] and any(row.cell(best) != row.cell(c) for c in rivals for row in self.rows):
            headings = some([self.body.headings[column] for column in (best, *rivals)])
            raise self.body.table.error(None, f"{headings} could each hold the pool's ids. Keep one of them.")
        return best


class Roster:
    def __init__(self, source: Source | None = None) -> None:
        self.source = source
        self.is_keg = source is not None and re.match(r"\s*{", source.text) is not None  # a _players file

    @cached_property
    def listing(self) -> Listing | None:
        if self.source is None or self.is_keg:
            return None
        with reading(self.source.name, self.source.account):
            return _listing(table_for("owners", self.source, _pair_columns))

    @cached_property
    def _ids(self) -> set[str]:
        if not (own := self.listing):
            return set()
        columns = own.pair_columns + own.donor_columns
        return {id_key(cell_text(row.cell(c))) for row in own.rows + own.left_out for c in columns}

    def mentions(self, vertex: str) -> bool:
        return id_key(vertex) in self._ids

    def donors(self, recipients: Collection[str] = ()) -> tuple[dict[str, str | None], dict[str, InputError]]:
        """Each donor's recipient: '' for an altruist, and None where the row does not count. And the fault
        of those with two, which is none if the column turns out to hold no ids.
        """
        paired, twice = dict[str, str | None](), dict[str, InputError]()
        if (own := self.listing) and own.donor_columns:
            column, table = own.pair_column(Ids(recipients)), own.body.table
            for place, row in enumerate(own.rows + own.left_out):
                with table.naming(row):
                    pair = plain_id(row.cell(column)) if place < len(own.rows) else None
                    for donor in filter(None, (plain_id(row.cell(c)) for c in own.donor_columns)):
                        if paired.setdefault(donor, pair) != pair and pair is not None:
                            fault = f"the donor {quote(donor)} has another recipient above. Keep one."
                            twice.setdefault(donor, table.error(row, fault))
        return paired, twice


def no_owners(body: Body) -> Exception:
    roles = {"pair owner": "the first column has the pairs, and the second their owners"}
    return unknown_header(body, "no column is known to be the owner. Head them pair,country.", roles)


def _pair_columns(table: Table, row: Row, _: list[Row]) -> list[int]:
    if len(row.filled) < 2 or not (columns_of(row.cells, "owner") or table.account.options.owner_property):
        return []
    ranked = (("pair", "recipient"), ("paired",), ("id",), ("donor",))
    return next(filter(None, (columns_of(row.cells, *kinds) for kinds in ranked)), [])


def _listing(table: Table) -> Listing:
    if known := known_header(table, _pair_columns):
        body, pairs = known
        owner = _owner_column(body)
    else:
        body = by_position(table)
        if len(body.columns) != 2 or table.account.options.owner_property:
            raise no_owners(body)
        pairs, owner = [body.columns[0]], body.columns[1]
    body.has_comments = False  # an id may look like one, and a comment is no pair of the pool
    sieve = TableSieve(body)
    rows, left_out = sieve.listed()
    for row in (row for row in rows if not row.is_comment):
        with table.naming(row):
            sieve.require_width(row)
    others = {c: heading for c, heading in enumerate(body.headings[:100]) if c not in (*pairs, owner)}
    marks = [c for c, heading in others.items() if marks_altruists(heading, (row.cell(c) for row in rows))]
    donors = [c for c, own in others.items() if kind_of(re.sub(r"\d", "", folded(own))) == "donor"]
    listed = [cell for row in rows for column in donors if not is_blank(cell := row.cell(column))]
    are_ids = len(set(listed)) == len(listed) and all(re.search(r"\d", cell) for cell in listed)
    about = PropertyColumns(sieve, {*pairs, owner, *marks, *donors * are_ids})
    sieve.judge(about.claimed)
    sieve.tell_roles({"the pair": pairs[0], "its owner": owner})
    return Listing(body, rows, left_out, pairs, owner, donors, marks, about)


def _owner_column(body: Body) -> int:
    headings, table = body.headings, body.table
    if (wanted := table.account.options.owner_property) is not None:
        named = [c for c, own in enumerate(headings) if wanted == own or folded(wanted) == folded(own)]
        if len(named) != 1:
            advice = ("" if named else near_miss(wanted, headings)) or " Correct the header or the option."
            fault = f"--owner-property needs one column headed {quote(wanted)}, but there are {len(named)}."
            raise table.error(None, fault + advice)
        return named[0]
    named = columns_of(headings, "owner")
    first, *others = [column for column in named if folded(headings[column]) in OWNER_WORDS] or named
    if others:
        doubt_owners(table.account, table.name, [headings[column] for column in (first, *others)])
    return first
