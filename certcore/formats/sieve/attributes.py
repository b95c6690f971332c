"""The attributes of arcs, nodes and people, which JSON, YAML and XML give by name."""

import re
from collections.abc import Collection, Container, Iterable, Mapping
from typing import Any

from certcore.formats.account import option
from certcore.formats.reading_options import ALL_OTHERS
from certcore.formats.sieve.sifting import Sieve
from certcore.formats.tables.headings import UNUSED, folded, with_roles
from certcore.formats.text.source import Source
from certcore.model.ids import as_id
from certcore.support.errors import quote

Record = Mapping[str, Any]


class AttributeSieve(Sieve[Record]):
    """Records of one kind, such as the edges of a graph. Its `headings` are their keys."""

    def __init__(self, source: Source, noun: str, records: Collection[Record]) -> None:
        keys = list({key: None for record in records for key in record})
        keys = with_roles(keys, source.name, source.account.options)
        super().__init__(source, noun, keys, lambda: records, lambda own, c: as_text(own.get(keys[c])))

    def spellings(self, *words: str) -> list[str]:
        """The keys that are one of the words, in any letter case or by --columns. The first word leads."""
        return [key for word in words for key in self.headings if folded(key) == word]

    def columns(self, keys: Container[str]) -> set[int]:
        return {column for column, key in enumerate(self.headings) if key in keys}

    def judge_others(self, used: Container[str], lacks_scores: bool = False) -> None:
        self.judge(self.columns(used), lacks_scores)


def judge_extras(source: Source, extras: Record, known: Container[str], ids: Container[str]) -> None:
    """What a file says besides its records. A list, or anything said of an id, could be an exclusion."""

    def lists(value: object) -> bool:
        if isinstance(value, dict):
            return any(key in ids or lists(inner) for key, inner in value.items())
        return isinstance(value, list) and bool(value)

    aside = {name for role, name in source.account.options.roles if folded(role) == UNUSED}
    for key in (key for key in extras if key not in known):
        if key in aside or ALL_OTHERS in aside:
            source.account.found.add(("--columns", key))
        elif lists(extras[key]):
            ways = {option("--columns", f"{UNUSED}={key}"): "it changes nothing"}
            source.doubt(f"{quote(key)} is not read, and could say what counts.", ways)
        else:
            source.note(f"did not use {quote(key)}.")


def value_of(record: Record, keys: Iterable[str]) -> Any:
    """The value under the first of the keys that has one."""
    return next((record[key] for key in keys if record.get(key) is not None), None)


def id_in(value: object) -> str:
    """A number that some tool wrote as 7.0 is 7."""
    return str(value) if type(value) in (str, int) else re.sub(r"\.0+$", "", as_id(value))


def as_text(value: object) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
