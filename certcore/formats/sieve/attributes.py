"""Accounting for the attributes of arcs, nodes and people, which JSON, YAML and XML give by name."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from certcore.formats.account import Account
from certcore.formats.sieve.conditions import Conditions
from certcore.formats.sieve.spare_values import Spare, Subject, account_for
from certcore.formats.tables.column_roles import with_roles
from certcore.formats.tables.headings import folded
from certcore.support.errors import quote

Record = Mapping[str, Any]


class AttributeSieve:
    """Records of one kind, such as the edges of a graph."""

    def __init__(self, account: Account, place: str, subject: Subject, records: Collection[Record]) -> None:
        self._account, self._place, self._subject, self._records = account, place, subject, records
        keys = list(dict.fromkeys(key for record in records for key in record))
        self.keys = with_roles(keys, place, account)
        self._conditions = Conditions[Record](
            account, place, keys, lambda own, key: as_text(own.get(keys[key]))
        )
        self._conditions.report(records, subject.noun)
        self.counts: Callable[[Record], bool] = self._conditions.hold

    def spellings(self, *words: str) -> list[str]:
        """The keys that are one of the words, in any letter case or by --columns. The first word leads."""
        return [key for word in words for key in self.keys if folded(key) == word]

    def account_for_others(self, used: Collection[str]) -> None:
        settled = {self.keys[place] for place in self._conditions.wanted}
        spares = {
            str(key): Spare(key, quote(key)) for key in self.keys if key not in used and key not in settled
        }
        records = (
            [(key, as_text(value)) for key, value in record.items() if key in spares]
            for record in filter(self.counts, self._records)
        )
        account_for(self._account, f"{self._place}, {self._subject.noun}s", self._subject, spares, records)


def value_of(record: Record, keys: Iterable[str]) -> Any:
    """The value under the first of the keys that has one."""
    return next((record[key] for key in keys if record.get(key) is not None), None)


def as_text(value: object) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
