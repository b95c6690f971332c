"""A dual solution of the weighted lower-bound problem: a ceiling on the score under any bounds.

checker/rules/duals.py gives the inequalities and the layout of the evidence.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from certcore.model.certificate import Proof


@dataclass
class Dual:
    """Prices of vertices, groups and nested sets. Set 0 holds everything and has price 0."""

    group_sizes: Sequence[int]
    prices: list[int]  # of the vertices, then of the groups
    homes: list[int]  # in the same order: the smallest set that holds each
    set_prices: list[int]
    parents: list[int]  # each is lower than its child's number

    def ceiling(self, at_least: Sequence[int]) -> int:
        """No matching that meets these bounds scores more. It never rises as a bound rises."""
        total, group_terms, set_terms = self._terms
        covered = dict.fromkeys(self._holding_groups, 0)
        for group, price, home in group_terms:
            total -= price * at_least[group]
            covered[home] += at_least[group]
        for number, price, parent, size in set_terms:
            total += price * ((size - covered[number]) // 2)
            covered[parent] += covered[number]
        return total // 2

    @cached_property
    def _holding_groups(self) -> set[int]:
        found = {0}
        for number in self.homes[len(self.homes) - len(self.group_sizes) :]:
            while number not in found:
                found.add(number)
                number = self.parents[number]
        return found

    @cached_property
    def _terms(self) -> tuple[int, list[tuple[int, int, int]], list[tuple[int, int, int, int]]]:
        """The part of the ceiling that no bound affects, and the groups and sets that make up the rest."""
        first = len(self.prices) - len(self.group_sizes)
        sizes = [0] * len(self.parents)
        for home in self.homes[:first]:
            sizes[home] += 1
        fixed, group_terms, set_terms = sum(self.prices[:first]), [], []
        for group, (price, home) in enumerate(zip(self.prices[first:], self.homes[first:])):
            sizes[home] += self.group_sizes[group]
            fixed += price * self.group_sizes[group]
            if price or home:
                group_terms.append((group, price, home))
        for number in range(len(sizes) - 1, 0, -1):
            price, parent = self.set_prices[number], self.parents[number]
            sizes[parent] += sizes[number]
            if number in self._holding_groups:
                set_terms.append((number, price, parent, sizes[number]))
            else:
                fixed += price * (sizes[number] // 2)
        return fixed, group_terms, set_terms

    def to_evidence(self) -> Proof:
        """The dual as JSON data."""
        return {
            "prices": list(self.prices),
            "homes": list(self.homes),
            "sets": [[parent, price] for parent, price in zip(self.parents[1:], self.set_prices[1:])],
        }
