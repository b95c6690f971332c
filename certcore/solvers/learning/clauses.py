"""Clauses whose counts of non-false literals are updated all at once, in place of watched literals.

Each clause is one bit position in a few long integers. A Python loop over watched clauses costs a step per
clause; here a falsified literal costs a dozen integer operations however many clauses hold it.
"""

from dataclasses import dataclass
from functools import reduce
from operator import and_


@dataclass(slots=True, eq=False)
class Clause:
    """A disjunction of literals. `fact` is the index of the `ProofLog` step that justifies it."""

    literals: list[int]
    fact: int


class ClauseTable:
    """Counts each clause's non-false literals. A set of clauses is a bit set of indices into `clauses`.

    Bit c of `_digits[k]` is the k-th binary digit of (clause c's count − 2), in two's complement.
    """

    def __init__(self, literal_count: int, longest: int) -> None:
        self.clauses: list[Clause] = []
        self.holding = [0] * literal_count  # literal -> the bit set of the clauses that hold it
        self._digits = [0] * max(2, longest.bit_length())

    def widen(self, literal_count: int, longest: int) -> None:
        """Make room for `literal_count` literals in all, and for clauses of up to `longest` literals."""
        self.holding += [0] * (literal_count - len(self.holding))
        while len(self._digits) < longest.bit_length():
            self._digits.append(reduce(and_, self._digits[1:]))  # sign-extend the negative counts

    def add(self, clause: Clause, not_false: int) -> None:
        bit = 1 << len(self.clauses)
        self.clauses.append(clause)
        for literal in clause.literals:
            self.holding[literal] |= bit
        for k in range(len(self._digits)):
            if (not_false - 2) >> k & 1:
                self._digits[k] |= bit

    def falsify(self, clauses: int) -> int:
        """Lower by 1 the count of each clause in the bit set, and return the bit set of those now at 1."""
        digits = self._digits
        for k, digit in enumerate(digits):
            digit = digits[k] = digit ^ clauses
            clauses &= digit
            if not clauses:
                break
        return clauses

    def restore(self, clauses: int) -> None:
        """Undo `falsify`: raise by 1 the count of each clause in the bit set."""
        digits = self._digits
        for k, digit in enumerate(digits):
            digits[k] = digit ^ clauses
            clauses &= digit
            if not clauses:
                break
