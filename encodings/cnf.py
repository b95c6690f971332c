"""Clauses that count. All variables come from one counter, and each clause goes to a sink as it is made.

PySAT's own cardinality encoders build a whole constraint in one call that no time limit can stop, and for one
bound only. The counter here serves every bound, so a solver keeps what it learns when the bound moves.
"""

import itertools
from collections.abc import Callable, Sequence

from certcore.support.clock import Clock

Clause = list[int]

_MOST_PAIRWISE = 6
_MOST_DIRECT = 1024


class Cnf:
    """Hands out variables and writes clauses."""

    def __init__(self, add: Callable[[Clause], object], clock: Clock) -> None:
        self.add = add
        self.clock = clock
        self.variables = 0

    def variable(self) -> int:
        """A variable that no clause has used yet."""
        self.variables += 1
        return self.variables

    def at_most_one(self, literals: Sequence[int]) -> None:
        """No two of the literals are true."""
        rest = list(literals)
        while len(rest) > _MOST_PAIRWISE:
            some = self.variable()  # stands for the last three from here on
            self._pairwise([*rest[-3:], -some])
            rest[-3:] = [some]
        self._pairwise(rest)

    def _pairwise(self, literals: Sequence[int]) -> None:
        self.clock.tick()
        for a, b in itertools.combinations(literals, 2):
            self.add([-a, -b])

    def count(self, literals: Sequence[int]) -> list[int]:
        """As many literals again: the k-th, from 1, is true exactly when at least k of the given ones are."""
        return self.total([[literal] for literal in literals])

    def free_count(self, first: int, most: int) -> list[int]:
        """A count in the same form, which the solver chooses. It starts with the literal `first`."""
        self.clock.tick()
        count = [first, *(self.variable() for _ in range(most - 1))]
        for fewer, more in itertools.pairwise(count):
            self.add([-more, fewer])
        return count

    def total(self, counts: list[list[int]], most: int | None = None) -> list[int]:
        """The sum of several such counts, in the same form, counted no further than `most`."""
        if most == 1:
            some = self.variable()
            self.any_exactly_when(some, [count[0] for count in counts if count])
            return [some]
        while len(counts) > 1:
            pairs = itertools.zip_longest(counts[::2], counts[1::2], fillvalue=list[int]())
            counts = [self._merge(a, b)[:most] for a, b in pairs]
        return counts[0][:most] if counts else []

    def any_exactly_when(self, some: int, literals: Sequence[int]) -> None:
        """`some` is true exactly when one of the literals is, or more."""
        self.add([-some, *literals])
        for literal in literals:
            self.add([-literal, some])

    def _merge(self, a: list[int], b: list[int]) -> list[int]:
        if not a or not b:
            return a + b
        if len(a) * len(b) <= _MOST_DIRECT:
            return self._totalize(a, b)
        # Batcher's merge, since the direct sum is quadratic. Each level halves both counts.
        even, odd = self._merge(a[::2], b[::2]), self._merge(a[1::2], b[1::2])
        merged = even[:1]
        for place in range(len(odd) + 1):
            merged += self._merge(even[place + 1 : place + 2], odd[place : place + 1])
        return merged

    def _totalize(self, a: list[int], b: list[int]) -> list[int]:
        self.clock.tick()
        total = [self.variable() for _ in a + b]
        for i, j in itertools.product(range(len(a) + 1), range(len(b) + 1)):
            if i + j > 0:  # at least i and at least j make at least i + j
                self.add([*(-x for x in a[i - 1 : i] + b[j - 1 : j]), total[i + j - 1]])
            if i + j < len(total):  # at most i and at most j make at most i + j
                self.add([*a[i : i + 1], *b[j : j + 1], -total[i + j]])
        return total
