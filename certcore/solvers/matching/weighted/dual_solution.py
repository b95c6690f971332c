"""A dual solution of the weighted lower-bound problem: a ceiling on the score under any bounds.

checker/rules/duals.py gives the inequalities and the layout of the evidence.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from certcore.model.certificate import Proof


@dataclass
class DualSolution:
    """Dual prices of vertices, groups and nested sets of both (blossoms). Set 0 holds all and has price 0."""

    group_sizes: Sequence[int]
    prices: list[int]  # of the vertices, then of the groups
    homes: list[int]  # in the same order: the smallest set that holds each
    set_prices: list[int]
    parents: list[int]  # by set: the next larger set, which has a lower number

    def ceiling(self, at_least: Sequence[int]) -> int:
        """An upper bound on the score of a matching that covers at_least[g] or more vertices of each group g.

        It never rises when an entry of `at_least` rises.
        """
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
        """The terms of twice the ceiling: a constant, and those that depend on the lower bounds.

        These are (group, price, home) for groups, and (set, price, parent, size) for sets, children first.
        """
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
