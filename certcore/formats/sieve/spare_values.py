"""What the unused columns or attributes hold, told as loudly as the chance that it changes the answer."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from certcore.formats.account import Account
from certcore.formats.sieve.conditions import value_key
from certcore.formats.sieve.verdict_words import denies, has_verdict, heads_a_stage, heads_verdicts
from certcore.formats.tables.headings import OWNER_WORDS, UNUSED, folded
from certcore.formats.tables.typed_names import cell_text, is_number
from certcore.support.errors import InputError, quote
from certcore.support.system.command_lines import as_word

Key = TypeVar("Key", bound=Hashable)

FEW = 12  # distinct values
_MOST_WARNINGS, _BATCH = 20, 2000


class Subject(NamedTuple):
    """What each row or record is."""

    noun: str
    of_people: bool = False
    warns: bool = True  # of a column with few values. Every list of patients has some, such as blood groups


ROWS, ARCS, EDGES, EXCHANGES = map(Subject, ("row", "arc", "edge", "exchange"))
NODES = Subject("node", of_people=True)
OWNERS, DONORS, RECIPIENTS = (Subject(noun, True, False) for noun in ("row", "donor", "recipient"))


@dataclass
class Spare:
    """An unused column or attribute."""

    heading: str
    label: str  # in messages
    quiet: bool = False  # it is known to be harmless
    counts: Counter[str] = field(default_factory=Counter)  # of the first values, as they are first spelt
    many: bool = False  # there are more values than those
    verdict: str | None = None  # a value which says that its row does not count
    filled: int = 0  # how many rows have a value
    total: int = 0
    _spelling: dict[str, str] = field(default_factory=dict)

    def add(self, cells: dict[str, int], of_people: bool) -> None:
        if self.verdict is None and has_verdict("\n".join(cells), of_people):
            self.verdict = next((cell_text(cell) for cell in cells if has_verdict(cell, of_people)), None)
        self.filled += sum(count for cell, count in cells.items() if cell and not cell.isspace())
        for cell, count in cells.items():
            if self.many:
                return
            self.counts[self._spelling.setdefault(value_key(cell), cell_text(cell))] += count
            self.many = len(self.counts) > FEW

    @property
    def are_measures(self) -> bool:
        values = [value for value in self.counts if value]
        return all(map(is_number, values)) and (self.many or not all(value_key(v).isdigit() for v in values))

    @property
    def divides_rows(self) -> bool:
        """Whether it has a few values or marks a few rows, unlike a column of names or of measures."""
        if self.many:
            return 2 * self.filled < self.total and not self.are_measures
        if len(self.counts) < 2:
            return False
        if len(self.counts) < self.counts.total():
            return True
        measures = all(map(is_number, self.counts)) and not set(map(value_key, self.counts)) <= {"0", "1"}
        return len(self.counts) <= 3 and not measures

    def values(self) -> str:
        if self.many:
            shown = [self.verdict] if self.verdict else [value for value in self.counts if value][:3]
            empty = f", and empty ({self.total - self.filled:,})" if self.filled < self.total else ""
            return f"{', '.join(map(quote, shown))} and others{empty}"
        return ", ".join(
            f"{quote(value) if value else 'empty'} ({n:,})" for value, n in self.counts.most_common()
        )


def account_for(
    account: Account,
    place: str,
    subject: Subject,
    spares: Mapping[Key, Spare],
    records: Iterable[Iterable[tuple[Key, str]]],
) -> None:
    """Refuse, warn of or note each of the spares. A record is its keys and values."""
    if not spares:
        return
    _tally(spares, records, subject.of_people)
    noted, warnings = [], 0
    for spare in spares.values():
        if not any(spare.counts) and not spare.heading.strip():
            continue
        harmless = spare.quiet or folded(spare.heading) in (UNUSED, *OWNER_WORDS * subject.of_people)
        warns = subject.warns or heads_a_stage(spare.heading)
        if not harmless and _sets_rows_apart(spare, subject.of_people):
            raise InputError(f"{place}: {_refusal(spare, subject.noun, account)}")
        if not harmless and warns and spare.divides_rows and warnings < _MOST_WARNINGS:
            warnings += 1
            account.warn(
                f"{place}: every {subject.noun} counts, whatever {spare.label} says: {spare.values()}."
                + (
                    " If only some should, name their value with --where."
                    if warnings == 1 and not account.options.conditions
                    else ""
                )
            )
        else:
            value = next(iter(spare.counts), "") if len(spare.counts) == 1 < spare.counts.total() else ""
            noted.append(spare.label + (f" (always {quote(value)})" if value else ""))
    account.note_unused(place, noted)


def _tally(
    spares: Mapping[Key, Spare], records: Iterable[Iterable[tuple[Key, str]]], of_people: bool
) -> None:
    total, rest = 0, iter(records)
    while batch := list(islice(rest, _BATCH)):
        total += len(batch)
        cells: dict[Key, dict[str, int]] = {}
        for (key, cell), count in Counter(chain.from_iterable(batch)).items():
            if key in spares:
                cells.setdefault(key, {})[cell] = count
        for key, counts in cells.items():
            spares[key].add(counts, of_people)
    for spare in spares.values():
        spare.total = total
        if not spare.many and (absent := total - spare.counts.total()):
            spare.add({"": absent}, of_people)


def _sets_rows_apart(spare: Spare, of_people: bool) -> bool:
    if spare.verdict is not None:
        return True
    if not heads_verdicts(spare.heading, of_people, spare.are_measures):
        return False
    return len(spare.counts) > 1 or any(denies(spare.heading, value, of_people) for value in spare.counts)


def _refusal(spare: Spare, noun: str, account: Account) -> str:
    """The value to keep is the user's to name: an example that we chose might be pasted unread."""
    name = re.sub(r"\s+", " ", spare.heading.strip()[:80]) or spare.label
    remedy = f"Pass --where {as_word(f'{name}=VALUE')} for each value that counts"
    if spare.heading.strip():
        remedy += f" or, if all do, --columns {as_word(f'{UNUSED}={name}')}"
    found = f"{spare.label} may say that some {noun}s do not count: {spare.values()}."
    return f"{found} {account.advice('--where', remedy + '.')}"
