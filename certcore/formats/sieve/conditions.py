"""--where: only the rows with certain values count."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Generic, TypeVar

from certcore.formats.account import Account
from certcore.formats.pool import some
from certcore.formats.tables.column_roles import places_of
from certcore.formats.tables.typed_names import cell_text, name_key, whole_number
from certcore.support.errors import InputError, quote
from certcore.support.plurals import counted

Record = TypeVar("Record")


@lru_cache(maxsize=1 << 12)
def value_key(cell: str) -> str:
    """The same for two spellings of one value."""
    text = cell_text(cell)
    return name_key(whole_number(text) or text)


class Conditions(Generic[Record]):
    """What --where asks of one table. A row needs, in each column that is named, one of its values."""

    def __init__(
        self, account: Account, place: str, headings: Sequence[str], cell: Callable[[Record, int], str]
    ) -> None:
        self._account, self._place, self._headings, self._cell = account, place, headings, cell
        self.wanted: dict[int, dict[str, str]] = {}  # column -> key of a value -> the condition as typed
        account.met("--where", headings)
        for name, value in account.options.conditions:
            columns = places_of(name, headings)
            if len(columns) > 1:
                raise InputError(
                    f"{place}: --where names {quote(name)}, which heads two columns. Rename one."
                )
            for column in columns:
                account.found.add(("--where", name))
                self.wanted.setdefault(column, {})[value_key(value)] = f"{name}={value}"

    def hold(self, record: Record) -> bool:
        return all(value_key(self._cell(record, column)) in keys for column, keys in self.wanted.items())

    def report(self, records: Iterable[Record], noun: str) -> None:
        """Say how many rows are left out. It is an error if that is all of them."""
        if not self.wanted:
            return
        kept, values = Counter[bool](), {column: dict[str, str]() for column in self.wanted}
        for record in records:
            kept[self.hold(record)] += 1
            for column, seen in values.items():
                key = value_key(cell := self._cell(record, column))
                if len(seen) < 6 or key in self.wanted[column]:
                    seen.setdefault(key, cell_text(cell))
        for column, keys in self.wanted.items():
            self._account.found.update(
                ("--where", keys[key]) for key in keys if key in values[column] or not kept
            )
        if kept and not kept[True]:
            has = "; ".join(
                f"{quote(self._headings[c])} has {some([*seen.values()])}" for c, seen in values.items()
            )
            raise InputError(
                f"{self._place}: --where leaves no {noun}, as {has}. Name a value that counts here."
            )
        others = [
            f"{quote(self._headings[column])} is {some(left)}"
            for column, seen in values.items()
            if (left := [cell for key, cell in seen.items() if key not in self.wanted[column]])
        ]
        self._account.note(
            f"{self._place}: --where keeps {kept[True]:,} of {counted(kept.total(), noun)}"
            + (f", and none in which {' or '.join(others)}." if others else ".")
        )
