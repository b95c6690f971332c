"""Clauses that count their open literals all at once.

Each clause is one bit position in a few long integers. A Python loop over watched clauses costs a step per
clause; here a falsified literal costs a dozen integer operations however many clauses hold it.
"""

from dataclasses import dataclass
from functools import reduce
from operator import and_


@dataclass(slots=True, eq=False)
class Clause:
    """At least one literal holds."""

    literals: list[int]
    fact: int


class ClauseTable:
    """Bit c of `_digits[k]` is the k-th binary digit of (open literals of clause c) − 2, wrapping below 0."""

    def __init__(self, literal_count: int, longest: int) -> None:
        self.clauses: list[Clause] = []
        self.holding = [0] * literal_count  # literal -> the clauses that hold it
        self._digits = [0] * max(2, longest.bit_length())

    def widen(self, literal_count: int, longest: int) -> None:
        """Make room for more literals, and for longer clauses."""
        self.holding += [0] * (literal_count - len(self.holding))
        while len(self._digits) < longest.bit_length():
            self._digits.append(reduce(and_, self._digits[1:]))  # the counts that have wrapped

    def add(self, clause: Clause, not_false: int) -> None:
        bit = 1 << len(self.clauses)
        self.clauses.append(clause)
        for literal in clause.literals:
            self.holding[literal] |= bit
        for k in range(len(self._digits)):
            if (not_false - 2) >> k & 1:
                self._digits[k] |= bit

    def falsify(self, clauses: int) -> int:
        """Count one literal fewer in each of the clauses, and return those that are down to their last."""
        digits = self._digits
        for k, digit in enumerate(digits):
            digit = digits[k] = digit ^ clauses
            clauses &= digit
            if not clauses:
                break
        return clauses

    def restore(self, clauses: int) -> None:
        """Undo `falsify`."""
        digits = self._digits
        for k, digit in enumerate(digits):
            digits[k] = digit ^ clauses
            clauses &= digit
            if not clauses:
                break
