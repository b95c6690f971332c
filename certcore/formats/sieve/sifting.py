"""The rows or records that count under --where, and the doubt about any column that could say otherwise."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import Generic, TypeVar

from certcore.formats.account import Doubt, Part, option
from certcore.formats.reading_options import ALL_OTHERS, Condition
from certcore.formats.sieve.harmless import Tally
from certcore.formats.tables.cells import cell_text, name_key, number_key, tidy
from certcore.formats.tables.headings import UNUSED, could_name_owners, folded, kind_of, places_of
from certcore.support.errors import InputError, quote
from certcore.support.limits import MAX_COLUMNS
from certcore.support.plurals import counted

Record = TypeVar("Record")
Records = Callable[[], Iterable[Record]]  # each call starts at the first
Cell = Callable[[Record, int], str]  # a record's text in a column

_BATCH, _MOST_SHOWN = 20_000, 6
_TYPABLE = re.compile(r"[^=]{0,79}[^=!<>~*]")  # in an option
_NO_SCORE = re.compile(r"pra|ages?$|distance|km$|mismatch|days|months|years|time")  # whose 0 is a measure

_key = lru_cache(maxsize=1 << 12)(lambda cell: number_key(cell_text(cell)))


class Sieve(Generic[Record]):
    """For the rows of a table, or records of one kind."""

    delimiter = ""  # between the cells, which says something of their decimal marks

    def __init__(
        self, file: Part, noun: str, headings: Sequence[str], records: Records[Record], cell: Cell[Record]
    ) -> None:
        self.file, self._noun, self._records, self.cell = file, noun, records, cell
        self.account = account = file.account
        self.headings, self.names = headings, _names_for_options(headings)
        self.unused: set[int] = set()  # by --columns
        self._set_aside: set[int] = set()
        self._conditions: dict[int, dict[tuple[bool, str], Condition]] = {}
        for kind in ("--where", "--columns"):
            account.met(kind, self.names)
        for role, name in account.options.roles:
            columns = places_of(name, self.names)
            account.found.update(("--columns", name) for _ in columns)
            if folded(role) == UNUSED:
                self.unused.update(range(len(headings)) if name == ALL_OTHERS else columns)
        for condition in account.options.conditions:
            for column in places_of(condition.column, self.names):
                account.found.add(("--where", condition.column))
                self._conditions.setdefault(column, {})[condition.negated, _key(condition.value)] = condition
        self._wanted = {c: {k for negated, k in own if not negated} for c, own in self._conditions.items()}
        if self._conditions:
            self._apply_conditions()

    def counts(self, record: Record, unless: Collection[int] = ()) -> bool:
        """It needs one of the values after =, and none after !=, in each column but those of `unless`."""
        for column, conditions in self._conditions.items():
            key, wanted = _key(self.cell(record, column)), self._wanted[column]
            if ((True, key) in conditions or (wanted and key not in wanted)) and column not in unless:
                return False
        return True

    def kept(self) -> Iterator[Record]:
        return filter(self.counts, self._records()) if self._conditions else iter(self._records())

    def _apply_conditions(self) -> None:
        """A mistyped value would keep or drop rows unseen, so each must be met unless it cannot matter."""
        account, kept, met = self.account, Counter[bool](), set[tuple[int, tuple[bool, str]]]()
        for record in self._records():
            kept[self.counts(record)] += 1
            for column, conditions in self._conditions.items():
                key = _key(self.cell(record, column))
                met.update((column, found) for found in ((False, key), (True, key)) if found in conditions)
        for column, conditions in self._conditions.items():
            unmet = [own for key, own in conditions.items() if (column, key) not in met]
            account.found.update(("--where", str(own)) for own in conditions.values() if own not in unmet)
            if len(unmet) < len(conditions):
                self._set_aside.add(column)
            records = self._records() if unmet or not kept[True] else ()
            values = self._tallies([column], records)[column].values()
            name = quote(self.names[column])
            if kept and not kept[True]:
                fault = f"--where leaves no {self._noun}. Name a value that counts under {name}."
                ways = {option("--where", f"{self.names[column]}={v}"): "those count too" for v in values}
                raise self.file.doubt(fault, {} if len(ways) > 1 else ways, _listed(values))
            for own in unmet if len(values) > 1 else ():
                fault = f"no {self._noun} has {quote(own.value)} under {name}. Correct --where."
                account.unmet[str(own)] = Doubt(f"{self.file.name}: {fault}", {}, _listed(values))
        self.file.note(f"--where keeps {kept[True]:,} of {counted(kept.total(), self._noun)}.")

    def _tallies(self, columns: Collection[int], records: Iterable[Record]) -> dict[int, Tally]:
        if len(columns) > MAX_COLUMNS:
            fault = f"over the limit of {MAX_COLUMNS:,} unused columns."
            raise InputError(f"{self.file.name}: {fault} Remove some.")
        tallies, rest, cell = {column: Tally() for column in columns}, iter(records), self.cell
        while tallies and (batch := list(islice(rest, _BATCH))):
            for column, tally in tallies.items():
                tally.add([cell(record, column) for record in batch])
        return tallies

    def judge(
        self, used: Container[object], lacks_scores: bool = False, suspects: Mapping[int, str] = {}
    ) -> None:
        """Doubt each other column that is not plainly harmless, and the `suspects`, which could have a role.

        With `lacks_scores`, one may hold those.
        """
        aside = self.unused | self._set_aside
        others = [c for c in range(len(self.headings)) if c not in used and c not in aside]
        unused = []
        for column, tally in self._tallies(others, self.kept()).items():
            heading, name = self.headings[column], self.names[column]
            as_scores = lacks_scores and tally.could_deny and not _NO_SCORE.search(folded(heading))
            as_scores |= lacks_scores and "(" in heading and kind_of(heading.split("(")[0]) == "weight"
            role = "score" if as_scores else suspects.get(column)
            if could_name_owners(heading) or (role is None and tally.is_harmless(heading, column)):
                unused += [quote(name)] * bool(tidy(heading))
                continue
            values, noun = tally.values(), self._noun
            ways = {option("--columns", f"{role}={name}"): f"it holds the {role}"} if role else {}
            for value, count in values.items() if 1 < len(values) <= _MOST_SHOWN else [("", values[""])]:
                if count and len(value) <= 80:
                    which = f"with {quote(value)}" if value else "where it is empty"
                    ways[option("--where", f"{name}={value}")] = f"only the {noun}s {which} count"
            ways[option("--columns", f"{UNUSED}={name}")] = f"every {noun} counts"
            self.file.doubt(f"{quote(name)} could say which {noun}s count.", ways, _listed(values))
        if unused:
            self.file.note(f"did not use {', '.join(unused[:100])}.")


def _listed(values: Counter[str]) -> str:
    shown = [f"{quote(own) if own else 'nothing'} ({n:,})" for own, n in values.most_common(_MOST_SHOWN)]
    return f"It has {', '.join(shown)}{' and more' * (len(values) > _MOST_SHOWN)}."


def _names_for_options(headings: Sequence[str]) -> list[str]:
    """Each heading, or its column's number where it is empty, repeated or could not be typed."""
    uses = Counter(map(name_key, headings))
    usable = {own for own in map(tidy, headings) if uses[name_key(own)] == 1 and _TYPABLE.fullmatch(own)}
    return [name if name in usable else f"column {n}" for n, name in enumerate(map(tidy, headings), 1)]
