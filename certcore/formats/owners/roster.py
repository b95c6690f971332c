"""A first look at the table of owners, for a pool that cannot be read without it."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from certcore.formats.owners import keg_players
from certcore.formats.sieve.table_rows import TableSieve, rows_below
from certcore.formats.tables.choose_table import understand
from certcore.formats.tables.headings import columns_of, folded
from certcore.formats.tables.table import Row, Table
from certcore.formats.tables.typed_names import cell_text, id_key, plain_id
from certcore.formats.text.source import Source
from certcore.support.errors import InputError, quote

DONORS_WERE_USED = ("--owners", "donor")  # for the account


class Roster:
    """Faults in the table are left for its own reader to name."""

    def __init__(self, owners: Source | None) -> None:
        self.name = owners.name if owners else ""
        self.is_keg = owners is not None and keg_players.recognises(owners)
        self._owners = owners and replace(owners, account=owners.account.draft())

    @cached_property
    def _cells(self) -> set[str]:
        cells: set[str] = set()

        def collect(table: Table) -> None:
            cells.update(id_key(cell_text(cell)) for row in table.all_rows() for cell in row.cells)

        if self._owners:
            with suppress(InputError):
                understand(self._owners, collect, lambda rows: False)
        return cells

    def mentions(self, vertex: str) -> bool:
        return id_key(vertex) in self._cells

    def leaves_out(self, vertex: str) -> bool:
        return bool(self._cells) and not self.mentions(vertex)

    @cached_property
    def paired(self) -> dict[str, str | None]:
        """By donor, their own recipient: '' for an altruist, and None if --where leaves the donor out."""
        try:
            found = understand(self._owners, _donor_rows, lambda rows: False) if self._owners else None
        except InputError:
            return {}
        if found is None:
            return {}
        table, rows, counting, donor_column, pair_column = found
        paired: dict[str, str | None] = {}
        for row in sorted(rows, key=lambda row: row.number not in counting):
            try:
                donor, pair = plain_id(row.cell(donor_column)), plain_id(row.cell(pair_column))
            except InputError as error:
                raise table.error(row, error) from None
            if donor and row.number not in counting:
                paired.setdefault(donor, None)
            elif donor and paired.setdefault(donor, pair) != pair:
                self.twice.setdefault(
                    donor,
                    table.error(row, f"the donor {quote(donor)} has another recipient above. Keep one."),
                )
        return paired

    @cached_property
    def twice(self) -> dict[str, InputError]:
        """Donors of `paired` with two recipients. That is a fault only if the column holds ids."""
        return {}


def _donor_rows(table: Table) -> tuple[Table, list[Row], set[int], int, int]:
    """The rows, the numbers of those that count, and the columns of donors and of their recipients."""
    wanted = folded(table.account.options.owner_property or "")
    for header in table.top():
        donors = columns_of(header.cells, "donor")
        pairs = columns_of(header.cells, "pair", "paired") or columns_of(header.cells, "recipient")
        others = [header.cells[column] for column in header.filled if column not in donors + pairs]
        of_owners = (
            columns_of(others, "owner") or wanted in map(folded, others) or not columns_of(others, "weight")
        )
        if len(donors) == 1 and pairs and others and of_owners:
            table.headings = ("donor", "pair")
            rows = list(rows_below(table, header, header.number + 1)())
            sieve = TableSieve(table, header, lambda: rows, len(header.cells))  # noqa: B023
            return table, rows, {row.number for row in sieve.rows()}, donors[0], pairs[0]
    raise InputError("no donors")
