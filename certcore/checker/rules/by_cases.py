"""Proofs by cases over integer variables.

Each variable has a range. A fact is a statement about the variables, and applying it shrinks their ranges
without losing a solution. A proof derives facts and applies them until some range is empty. The rules that
tie facts to the game are in stable.py and empty_and_best.py.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, numbers, require, step
from certcore.model.game_graph import Arc
from certcore.support.errors import quote


@dataclass
class Box:
    """The range of each variable."""

    low: list[int]
    high: list[int]
    empty: bool = False

    def at_least(self, variable: int, value: int) -> None:
        self.low[variable] = max(self.low[variable], value)
        self.empty |= value > self.high[variable]

    def at_most(self, variable: int, value: int) -> None:
        self.high[variable] = min(self.high[variable], value)
        self.empty |= value < self.low[variable]


class Fact(Protocol):
    @property
    def size(self) -> int:
        """The work of applying it once."""

    def narrow(self, box: Box) -> None:
        """Remove from the box only points that contradict the fact."""


@dataclass
class Excluded:
    """These bounds, each a variable and a value, do not all hold."""

    at_least: list[tuple[int, int]]
    at_most: list[tuple[int, int]]

    @property
    def size(self) -> int:
        return len(self.at_least) + len(self.at_most)

    def narrow(self, box: Box) -> None:
        open_low = [(x, value) for x, value in self.at_least if box.low[x] < value]
        open_high = [(x, value) for x, value in self.at_most if box.high[x] > value]
        if len(open_low) + len(open_high) > 1:
            return
        for x, value in open_low:
            box.at_most(x, value - 1)
        for x, value in open_high:
            box.at_least(x, value + 1)
        box.empty |= not open_low and not open_high


@dataclass
class Inequality:
    """Σ coefficient · variable + (the number of the lists in `parities` whose sum is odd) ≤ limit."""

    terms: Mapping[int, int]
    parities: list[list[int]]
    limit: int

    @property
    def size(self) -> int:
        return len(self.terms) + sum(map(len, self.parities)) + 2 * len(self.parities)

    def narrow(self, box: Box) -> None:
        low, high = box.low, box.high
        room = self.limit - sum(c * (low[x] if c > 0 else high[x]) for x, c in self.terms.items())
        for variables in self.parities:
            if all(low[x] == high[x] for x in variables):
                room -= sum(low[x] for x in variables) % 2
        if room < 0:
            box.empty = True
            return
        for x, c in self.terms.items():
            if c > 0 and c * (high[x] - low[x]) > room:
                box.at_most(x, low[x] + room // c)
            elif c < 0 and -c * (high[x] - low[x]) > room:
                box.at_least(x, high[x] - room // -c)


Rule = Callable[[object], Fact]


class ArcRules(Protocol):
    """What the rule `branch` needs to know of the game."""

    def arc(self, value: object) -> Arc:
        """The arc that a proof names."""

    def prices(self, record: object, fixed: Mapping[Arc, bool]) -> Fact:
        """A fact about the counter-examples that use these arcs, or do not, as `fixed` says."""


def refute(
    audit: Audit,
    evidence: object,
    box: Box,
    given: list[Fact],
    rules: Mapping[str, Rule],
    arcs: ArcRules | None = None,
) -> None:
    """Confirm that no point of the box satisfies the given facts and those that the rules derive.

    With `arcs`, the rules `prices` and `branch` are allowed as well.
    """
    facts = list(given)
    for number, record in enumerate(items(field(evidence, "steps")), 1):
        with step(f"step {number}"):
            rule = field(record, "rule")
            if rule == "apply":
                _apply(audit, record, facts, box)
            elif rule == "case":
                facts.append(_case(audit, record, facts, box))
            elif arcs is not None and rule == "branch":
                facts.append(_branch(audit, record, arcs, box))
            elif arcs is not None and rule == "prices":
                facts.append(arcs.prices(record, {}))
            else:
                require(isinstance(rule, str) and rule in rules, f"there is no rule {quote(rule)} here")
                facts.append(rules[rule](record))
    require(box.empty, "the steps end before every case is closed")


def _apply(audit: Audit, record: object, facts: list[Fact], box: Box) -> None:
    for cited in items(field(record, "facts")):
        require(integer(cited, 0) < len(facts), "it cites a fact that has not been derived")
        if not box.empty:  # only an empty box can hold long numbers, which are slow to multiply
            audit.spend(5 * facts[cited].size + 20)
            facts[cited].narrow(box)


def _case(audit: Audit, record: object, facts: list[Fact], box: Box) -> Excluded:
    """Assume some bounds, reach an empty box, and conclude that they do not all hold."""
    excluded = assumed_in(record, box)
    inner = within(audit, box, excluded)
    _apply(audit, record, facts, inner)
    require(inner.empty, "the cited facts do not rule this case out")
    return excluded


def _branch(audit: Audit, record: object, arcs: ArcRules, box: Box) -> Excluded:
    """As `_case`, but split by which arcs are used. The tree is listed depth first, "used" before "not"."""
    excluded, finished = assumed_in(record, box), False
    assumed = within(audit, box, excluded)  # once, as the bounds may be far longer than a leaf
    fixed: dict[Arc, bool] = {}  # on the way to the present node, in order
    for number, node in enumerate(items(field(record, "tree")), 1):
        with step(f"node {number}"):
            require(not finished, "the tree has ended before it")
            if isinstance(node, list):
                arc = arcs.arc(node)
                require(arc not in fixed, "this arc is fixed already")
                fixed[arc] = True
                continue
            inner, fact = _copy(audit, assumed), arcs.prices(node, fixed)
            if not inner.empty:
                fact.narrow(inner)
            require(inner.empty, "the prices do not rule this case out")
            while fixed and not fixed[next(reversed(fixed))]:
                fixed.popitem()
            if fixed:
                fixed[next(reversed(fixed))] = False
            finished = not fixed
    require(finished, "the tree ends before every case is closed")
    return excluded


def assumed_in(record: object, box: Box) -> Excluded:
    """The bounds that a step lists."""
    return Excluded(_bounds(record, "at_least", len(box.low)), _bounds(record, "at_most", len(box.low)))


def _copy(audit: Audit, box: Box) -> Box:
    audit.spend(len(box.low) // 4)
    return Box(list(box.low), list(box.high), box.empty)


def within(audit: Audit, box: Box, excluded: Excluded) -> Box:
    """A copy of the box, with the bounds imposed."""
    inner = _copy(audit, box)
    for x, value in excluded.at_least:
        inner.at_least(x, value)
    for x, value in excluded.at_most:
        inner.at_most(x, value)
    return inner


def _bounds(record: object, key: str, count: int) -> list[tuple[int, int]]:
    flat = items(field(record, key))
    require(len(flat) % 2 == 0, f'"{key}" must list a variable and a value in turn')
    return list(zip(numbers(flat[::2], count), map(integer, flat[1::2])))
