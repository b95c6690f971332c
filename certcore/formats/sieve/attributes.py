"""The attributes of arcs, nodes and people, which JSON, YAML and XML give by name."""

from collections.abc import Collection, Container, Iterable, Mapping
from typing import Any

from certcore.formats.account import Account, option
from certcore.formats.reading_options import ALL_OTHERS
from certcore.formats.sieve.sifting import Sieve
from certcore.formats.tables.headings import UNUSED, folded, with_roles
from certcore.support.errors import quote

Record = Mapping[str, Any]


class AttributeSieve(Sieve[Record]):
    """Records of one kind, such as the edges of a graph. Its `headings` are their keys."""

    def __init__(self, account: Account, place: str, noun: str, records: Collection[Record]) -> None:
        keys = with_roles(list({key: None for record in records for key in record}), place, account.options)
        super().__init__(
            account, place, noun, keys, lambda: records, lambda own, c: as_text(own.get(keys[c]))
        )

    def spellings(self, *words: str) -> list[str]:
        """The keys that are one of the words, in any letter case or by --columns. The first word leads."""
        return [key for word in words for key in self.headings if folded(key) == word]

    def columns(self, keys: Container[str]) -> set[int]:
        return {column for column, key in enumerate(self.headings) if key in keys}

    def judge_others(self, used: Container[str], lacks_scores: bool = False) -> None:
        self.judge(self.columns(used), lacks_scores)


def judge_extras(
    account: Account, place: str, extras: Record, known: Container[str], ids: Container[str]
) -> None:
    """What a file says besides its records. A list, or anything said of an id, could be an exclusion."""

    def lists(value: object) -> bool:
        if isinstance(value, dict):
            return any(key in ids or lists(inner) for key, inner in value.items())
        return isinstance(value, list) and bool(value)

    aside = {name for role, name in account.options.roles if folded(role) == UNUSED}
    for key in (key for key in extras if key not in known):
        if key in aside or ALL_OTHERS in aside:
            account.found.add(("--columns", key))
        elif lists(extras[key]):
            ways = {option("--columns", f"{UNUSED}={key}"): "it changes nothing"}
            account.doubt(place, f"{quote(key)} is not read, and could say what counts.", ways)
        else:
            account.note(f"{place}: did not use {quote(key)}.")


def value_of(record: Record, keys: Iterable[str]) -> Any:
    """The value under the first of the keys that has one."""
    return next((record[key] for key in keys if record.get(key) is not None), None)


def as_text(value: object) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
