"""A first look at the table of owners, for a pool that cannot be read without it."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from certcore.formats.owners import keg_players
from certcore.formats.sieve.table_rows import TableSieve, rows_below
from certcore.formats.tables.choose_table import OF_OWNERS, Meaning, understand
from certcore.formats.tables.headings import columns_of, folded, kind_of
from certcore.formats.tables.table import Row, Table
from certcore.formats.tables.typed_names import Ids, cell_text, id_key, plain_id
from certcore.formats.text.source import Source, reading
from certcore.support.errors import InputError, quote

DONORS_WERE_USED = ("--owners", "donor")  # for the account


class Donors(NamedTuple):
    paired: dict[str, str | None]  # donor -> recipient: '' for an altruist, None if --where drops the row
    twice: dict[str, InputError]  # those with two recipients, which is a fault only if the column holds ids


class Roster:
    """Faults in the table are left for its own reader to name."""

    def __init__(self, owners: Source | None) -> None:
        self.name = owners.name if owners else ""
        self.is_keg = owners is not None and keg_players.recognises(owners)
        self._owners = owners and replace(owners, account=owners.account.draft())

    def _look(self, interpret: Callable[[Table], Meaning]) -> Meaning | None:
        if self._owners:
            with reading(self.name, self._owners.account), suppress(InputError):
                return understand(self._owners, interpret, OF_OWNERS)
        return None

    @cached_property
    def _cells(self) -> set[str]:
        cells: set[str] = set()

        def collect(table: Table) -> None:
            cells.update(id_key(cell_text(cell)) for row in table.all_rows() for cell in row.cells)

        self._look(collect)
        return cells

    def mentions(self, vertex: str) -> bool:
        return id_key(vertex) in self._cells

    def leaves_out(self, vertex: str) -> bool:
        return bool(self._cells) and not self.mentions(vertex)

    @cached_property
    def _donor_table(self) -> "_DonorTable | None":
        return self._look(_donor_table)

    def donors(self, recipients: Collection[str] = ()) -> Donors:
        """What the table says of donors. Of a pair's id and its recipient's, the pool's `recipients` pick."""
        found = Donors({}, {})
        if self._donor_table is None:
            return found
        table, rows, counting, donor_columns, pair_columns = self._donor_table
        known = Ids(recipients)
        pair_column = max(pair_columns, key=lambda column: sum(row.cell(column) in known for row in rows))
        for row, column in product(sorted(rows, key=lambda row: row.number not in counting), donor_columns):
            try:
                donor, pair = plain_id(row.cell(column)), plain_id(row.cell(pair_column))
            except InputError as error:
                raise table.error(row, error) from None
            if donor and row.number not in counting:
                found.paired.setdefault(donor, None)
            elif donor and found.paired.setdefault(donor, pair) != pair:
                fault = f"the donor {quote(donor)} has another recipient above. Keep one."
                found.twice.setdefault(donor, table.error(row, fault))
        return found


class _DonorTable(NamedTuple):
    table: Table
    rows: list[Row]
    counting: set[int]  # the numbers of the rows that --where keeps
    donor_columns: list[int]
    pair_columns: list[int]


def donor_columns(headings: list[str]) -> list[int]:
    """A recipient may have a column for each of several donors."""
    return [
        c
        for c, own in enumerate(headings)
        if kind_of(own) == "donor" or re.fullmatch(r"donor(id)?\d(id)?", folded(own))
    ]


def _donor_table(table: Table) -> _DonorTable:
    header = next((row for row in table.top() if donor_columns(row.cells) and len(row.filled) > 2), None)
    headings = header.cells if header else []
    donors = donor_columns(headings)
    pairs = columns_of(headings, "pair", "paired") + columns_of(headings, "recipient")
    others = [own for column, own in enumerate(headings) if own.strip() and column not in donors + pairs]
    named = columns_of(others, "owner") or folded(table.account.options.owner_property or "?") in map(
        folded, others
    )
    if not (header and pairs and others and (named or not columns_of(others, "weight"))):
        raise table.error(None, "it names no donors.")
    table.headings = ("donor", "pair")
    rows = list(rows_below(table, header, header.number + 1)())
    sieve = TableSieve(table, header, lambda: rows, len(headings))
    return _DonorTable(table, rows, {row.number for row in sieve.rows()}, donors, pairs)
