"""The columns or attributes that describe people. A value that is in any doubt is left out."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from itertools import repeat
from typing import Any, Generic

from certcore.formats.account import option
from certcore.formats.pool import DONOR, PRIVATE, RECIPIENT, SIDES, Person, Pool
from certcore.formats.sieve.harmless import ABO
from certcore.formats.sieve.sifting import Record, Sieve
from certcore.formats.tables.cells import Ids, cell_text, is_blank, is_error, tidy
from certcore.formats.tables.headings import AGE_WORDS, BLOOD_WORDS, Relabelled, folded, kind_of, places_of
from certcore.formats.tables.weight_column import WeightColumn
from certcore.model.people import AGE, BLOOD_GROUP, CPRA, SCORES
from certcore.support.errors import InputError, quote, some
from certcore.support.exact_numbers import Weight
from certcore.support.limits import MAX_COLUMNS

_ROLES = {"donor_age": (DONOR, AGE), "donor_blood_group": (DONOR, BLOOD_GROUP)}
_ROLES |= {"recipient_blood_group": (RECIPIENT, BLOOD_GROUP), "cpra": (RECIPIENT, CPRA)}
_BARE = {AGE: AGE_WORDS, BLOOD_GROUP: BLOOD_WORDS}
_MOST = {AGE: 125, CPRA: 100}  # anything above is a code, such as 999 for unknown


class PropertyColumns(Generic[Record]):
    """Those of a sieve whose records describe these `sides`. `used` are the columns with other roles."""

    def __init__(self, sieve: Sieve[Record], used: Iterable[Any], sides: Sequence[str] = SIDES) -> None:
        self._sieve, self._used, account = sieve, set(used), sieve.account
        self._named: set[int] = set()  # by an option, and so in use whatever they hold
        self._cells: dict[tuple[int, str, str], set[tuple[Any, str]]] = {}  # each with whom it is about
        wanted = [*account.options.property_names, *account.needed]
        account.met("--properties", (n for c, n in enumerate(sieve.names) if sides and c not in self._used))
        places = {name: places_of(name, sieve.headings) for name in wanted}
        for column, heading in enumerate(sieve.headings[:MAX_COLUMNS] if sides else ()):
            names = [name for name in places if column in places[name] and name != SCORES]
            for side, key in self._held_by(column, names, sides):
                self._cells[column, side, key] = set()
                if side != PRIVATE and (names or isinstance(heading, Relabelled)):
                    self._named.add(column)
                    account.found.update(("--properties", name) for name in names)

    def _held_by(self, column: int, names: list[str], sides: Sequence[str]) -> list[tuple[str, str]]:
        """Whose property the column is, and under which keys. `names` are what the options call it."""
        sieve, account = self._sieve, self._sieve.account
        word, name = folded(heading := sieve.headings[column]), sieve.names[column]
        side = DONOR if "donor" in word and DONOR in sides else sides[-1]
        bare = next((key for key, words in _BARE.items() if re.fullmatch(words, word)), None)
        if bare and sides[1:]:
            if asked := set(names).intersection(account.options.property_names):
                roles = {role: whose for role, (whose, key) in _ROLES.items() if key == bare}
                ways = {option("--columns", f"{r}={name}"): f"it is the {s}'s" for r, s in roles.items()}
                fault = f"{quote(name)} could be the donor's or the recipient's. Say which in its heading."
                sieve.file.doubt(fault, ways)
                account.found.update(("--properties", own) for own in asked)
            return []
        if role := _ROLES.get(kind_of(f"{side} {word}" if bare else heading) or ""):
            # The criterion recipient:NAME may spell cPRA in its own way.
            return [role, *((side, own) for own in names if role[1] == CPRA)] * (role[0] in sides)
        if isinstance(heading, Relabelled):
            return []
        is_free = (bare or column not in self._used) and column not in sieve.unused and "donor" not in word
        private = [(PRIVATE, tidy(heading))] if word and is_free and side == RECIPIENT else []
        return [(side, own) for own in names] or private

    @property
    def claimed(self) -> set[int | None]:
        """The columns that a reader need not judge."""
        return self._used | {column for column, side, _ in self._cells if side != PRIVATE}

    def __bool__(self) -> bool:
        return bool(self._cells)

    def read(self, pool: Pool, people: Iterable[tuple[str | None, str, Record]]) -> None:
        """`take` and `enter` at once, for records that come with their vertex and their donor's id."""
        listed = list(people) if self else []
        self.take([record for *_, record in listed], lambda _: [person[:2] for person in listed])
        self.enter(pool, lambda person, _: person)

    def take(self, records: Sequence[Record], people: Callable[[str], Iterable[Hashable]]) -> None:
        """`people` says for a side whom each record is about, in any form that `enter` can find again."""
        for (column, side, key), seen in list(self._cells.items()):
            cells, before = list(map(self._sieve.cell, records, repeat(column))), len(seen)
            seen.update(zip(people(side), cells))
            is_new = side == PRIVATE and len(seen) > before
            if is_new and (None in self._values(cells[:9], key).values() or len(dict(seen)) < len(seen)):
                del self._cells[column, side, key]  # it holds words, or describes arcs

    def enter(self, pool: Pool, find: Callable[[Any, str], tuple[str | None, str]]) -> None:
        """Put what was taken into the pool, and judge the claimed columns that could not be read. `find`
        gives a person's vertex, and the donor's id or ''.
        """
        readable = set(self._named)
        for (column, side, key), seen in self._cells.items():
            values = self._values({cell for _, cell in seen}, key, column in self._named)
            if not values or (side == PRIVATE and None in values.values()):
                continue
            readable.update([column] * (side != PRIVATE and None not in values.values()))
            known = pool.facts.setdefault((side, key), {})
            for who, cell in seen:
                if cell in values and (person := _person(pool, side, *find(who, side))):
                    known[person] = values[cell] if known.get(person, values[cell]) == values[cell] else None
            if side != PRIVATE and (lost := sorted({d or v for (v, d), x in known.items() if x is None})):
                fault = "which is unreadable, or differs between rows"
                self._sieve.file.note(f"left out the {key} of {some(lost)}, {fault}.")
        self._sieve.judge(set(range(len(self._sieve.headings))) - (self.claimed - readable - self._used))

    def _values(self, cells: Iterable[str], key: str, named: bool = False) -> dict[str, Weight | str | None]:
        """What each cell that is not blank says, or None if it cannot be read."""
        texts = {cell: cell_text(cell) for cell in cells if not is_blank(cell)}
        if key == BLOOD_GROUP:
            groups = {cell: ABO.fullmatch(text.casefold()) for cell, text in texts.items()}
            return {c: g and re.sub("[12]", "", g[1].replace("0", "o")).upper() for c, g in groups.items()}
        if all(text.endswith("%") or text == "0" for text in texts.values()):
            texts = {cell: text.rstrip("% ") for cell, text in texts.items()}
        values, numbers = dict[str, Weight | str | None](), WeightColumn(texts.values, self._sieve.delimiter)
        for cell, text in texts.items():
            values[cell] = text if named and key not in _MOST and not is_error(text) else None
            with suppress(InputError):
                number = numbers.number(text)
                values[cell] = number if key not in _MOST or 0 <= number <= _MOST[key] else None
        return values


def _person(pool: Pool, side: str, vertex: str | None, donor: str) -> Person | None:
    """With no id, a donor must be the only one of the pair."""
    if vertex is None or side != DONOR:
        return None if vertex is None else (vertex, None)
    own = list(pool.donors.get(vertex) or [vertex])
    if own == [vertex] or (not donor and len(own) == 1):
        return vertex, own[0]
    found = donor if donor in own else Ids(own).find(donor)
    return None if found is None else (vertex, found)
