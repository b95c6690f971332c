"""Exact cover by 3-sets. A witness lists the numbers of the chosen sets, counting from 1."""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from certcore.model.ids import entries
from certcore.reductions.problems.instance import Instance, backtrack, fields, whole_number, without_each
from certcore.support import json_writing
from certcore.support.clock import Clock
from certcore.support.errors import InputError, quote

_State = tuple[frozenset[int], list[int], list[int]]  # elements left, sets that still fit, sets chosen


@dataclass(frozen=True)
class ExactCover(Instance):
    """Do some of the sets hold each element exactly once? The size is elements / 3 + sets."""

    elements: int
    sets: tuple[tuple[int, ...], ...]  # each in increasing order

    @property
    def numbers(self) -> range:
        """The numbers of the sets."""
        return range(1, len(self.sets) + 1)

    @classmethod
    def from_data(cls, data: Any) -> Self:
        count, sets = fields(data, "elements", "sets", example='{"elements": 3, "sets": [[1, 2, 3]]}')
        count = whole_number(count, '"elements", the number of elements,')
        if count <= 0 or count % 3:
            raise InputError(f'"elements" is {count}; make it a positive multiple of 3.')
        return cls(count, tuple(_triple(s, j, count) for j, s in enumerate(entries(sets, '"sets"'), 1)))

    def to_text(self) -> str:
        return json_writing.dumps({"elements": self.elements, "sets": self.sets})

    def solve(self, clock: Clock) -> list[int] | None:
        def branches(state: _State) -> Iterator[_State] | None:
            left, fitting, chosen = state
            if not left:
                return None
            holders: dict[int, list[int]] = {element: [] for element in sorted(left)}
            for j in fitting:
                for element in self.sets[j - 1]:
                    holders[element].append(j)
            return (take(j, left, fitting, chosen) for j in min(holders.values(), key=len))

        def take(j: int, left: frozenset[int], fitting: list[int], chosen: list[int]) -> _State:
            left = left.difference(self.sets[j - 1])
            return left, [i for i in fitting if left.issuperset(self.sets[i - 1])], [*chosen, j]

        start: _State = (frozenset(range(1, self.elements + 1)), list(self.numbers), [])
        solved = backtrack(start, branches, clock)
        return None if solved is None else sorted(solved[2])

    def accepts(self, witness: list[int]) -> bool:
        if not all(j in self.numbers for j in witness):
            return False
        return sorted(e for j in witness for e in self.sets[j - 1]) == list(range(1, self.elements + 1))

    def smaller(self) -> Iterator[Self]:
        for sets in without_each(self.sets):
            yield type(self)(self.elements, sets)
        unused = sorted(set(range(1, self.elements + 1)).difference(*self.sets))
        for gone in [*self.sets, unused[:3]]:
            if len(gone) == 3 < self.elements:
                kept = [s for s in self.sets if set(s).isdisjoint(gone)]
                renumbered = (tuple(e - sum(g < e for g in gone) for e in s) for s in kept)
                yield type(self)(self.elements - 3, tuple(renumbered))

    @classmethod
    def every(cls, size: int) -> Iterator[Self]:
        for n in range(1, size + 1):
            triples = list(itertools.combinations(range(1, 3 * n + 1), 3))
            for count in range(size - n + 1):
                for sets in itertools.combinations_with_replacement(triples, count):
                    yield cls(3 * n, sets)

    @classmethod
    def draw(cls, size: int, chance: random.Random) -> Self:
        n = max(size // 5, min((size + 2) // 3, 4))  # with fewer elements, nearly all would have a cover
        elements = chance.sample(range(1, 3 * n + 1), 3 * n)
        # Random sets seldom cover, so half the instances have a cover planted.
        sets = [elements[i : i + 3] for i in range(0, 3 * n, 3)][: size - n] if chance.random() < 0.5 else []
        sets += [chance.sample(elements, 3) for _ in range(size - n - len(sets))]
        chance.shuffle(sets)
        return cls(3 * n, tuple(tuple(sorted(s)) for s in sets))


def _triple(listed: object, number: int, count: int) -> tuple[int, ...]:
    members = [whole_number(e, f"a member of set {number}") for e in entries(listed, f"set {number}")]
    place = f"set {number}, {quote(members)}"
    if len(members) != 3 or len(set(members)) != 3:
        raise InputError(f"{place}: write exactly three different elements.")
    for element in members:
        if not 1 <= element <= count:
            raise InputError(f"{place}: there is no element {element}; number them from 1 to {count}.")
    return tuple(sorted(members))
