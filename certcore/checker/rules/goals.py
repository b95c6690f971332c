"""What a rival plan would score at each level, and what an exchange is worth under a step's multipliers.

Donors play no part in who blocks. So a rival may be taken to have the ranking's best donors in each exchange.
"""

from collections.abc import Sequence
from functools import cached_property
from operator import add, mul
from typing import NamedTuple

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, require
from certcore.model.criteria import Shape
from certcore.model.game import Edge
from certcore.model.measure import Measure, shape_of, shapes_with

_STEP = 10  # the work of scoring one transplant at one level


class Scores:
    """Of the exchanges of one game, at each level of a ranking."""

    def __init__(self, audit: Audit, measures: Sequence[Measure]) -> None:
        self.audit, self.measures = audit, measures
        self._most: dict[int, tuple[list[dict[int, int]], dict[int, int]]] = {}
        self._by_donors: dict[tuple[int, ...], tuple[int, ...]] = {}
        self._edges: dict[int, list[int]] = {}
        self.reads_arcs = [n for n, m in enumerate(measures) if m.criterion.reads_arcs]

    def _part(self, level: int, a: int, donor: int, b: int, onward: int) -> int:
        """Of one transplant. Donors go by their place among those of their vertex."""
        measure, donors_of = self.measures[level], self.audit.game.donors_of
        own = measure.transplants[a][donor][b] if measure.transplants else 0
        return own + measure.handover(donors_of(a)[donor], donors_of(b)[onward])

    def most(self, level: int) -> tuple[list[dict[int, int]], dict[int, int]]:
        """What a transplant can add at most, whatever the donors: by arc, and by recipient."""
        if level not in self._most:
            game, measure, into = self.audit.game, self.measures[level], dict[int, int]()
            by_arc: list[dict[int, int]] = [{} for _ in game.vertices]
            for a, row in enumerate(by_arc):
                for place, donor in enumerate(game.donors_of(a)):
                    own = (
                        measure.transplants[a][place]
                        if measure.transplants
                        else dict.fromkeys(donor.scores, 0)
                    )
                    for b, score in own.items():
                        if measure.criterion.of_age_gap:
                            self.audit.spend(_STEP * len(onward := game.donors_of(b)))
                            score += max([measure.handover(donor, other) for other in onward])
                        if b not in row or score > row[b]:
                            row[b] = score
                        if b not in into or score > into[b]:
                            into[b] = score
            self._most[level] = by_arc, into
        return self._most[level]

    def has_a_choice(self, walk: Sequence[int]) -> bool:
        donors = self.audit.game.donors
        return bool(donors) and any(len(donors.get(v, ())) > 1 for v in walk)

    def of(self, exchange: tuple[int, ...], level: int) -> int:
        game, measure = self.audit.game, self.measures[level]
        shape, arcs = shape_of(game, exchange), game.arcs_of(exchange)
        score = measure.shape(shape) + measure.per_transplant * shape.pairs
        if level not in self.reads_arcs:
            return score
        if self.has_a_choice(exchange):
            return score + self.by_donors(exchange)[level]
        return score + sum(self._part(level, a, 0, b, 0) for a, b in arcs)

    def of_edges(self, level: int) -> list[int]:
        """For a two-way game, in the order of its `weights`."""
        if level not in self._edges:
            game, measure = self.audit.game, self.measures[level]
            alike = measure.shape(Shape(False, 2, 0)) + 2 * measure.per_transplant
            most, _ = self.most(level)
            self._edges[level] = [
                self.of((a, b), level) if self.has_a_choice((a, b)) else alike + most[a][b] + most[b][a]
                for a, b in game.weights
            ]
        return self._edges[level]

    def by_donors(self, walk: tuple[int, ...]) -> tuple[int, ...]:
        """At each level, what its transplants add with the best donors. Only neighbours affect each other."""
        if walk not in self._by_donors:
            game, levels, found = self.audit.game, range(len(self.measures)), []
            arcs, is_chain = game.arcs_of(walk), game.is_chain(walk)
            for first in range(len(game.donors_of(walk[0]))):
                reached = {first: (0,) * len(levels)}  # by the donor who gives next
                for a, b in arcs:
                    able = [(d, total) for d, total in reached.items() if b in game.donors_of(a)[d].scores]
                    choices = range(len(game.donors_of(b)) if able else 0)
                    self.audit.spend(_STEP * (len(reached) + len(levels) * len(able) * len(choices)))
                    reached = {
                        e: max(
                            tuple(map(add, so_far, (self._part(n, a, d, b, e) for n in levels)))
                            for d, so_far in able
                        )
                        for e in choices
                    }
                found += [total for last, total in reached.items() if is_chain or last == first]
            self._by_donors[walk] = max(found)
        return self._by_donors[walk]


class Goal(NamedTuple):
    """A rival scores at least its floor, at each of the first so many levels."""

    scores: Scores
    floors: Sequence[int] = ()

    def worth(self, record: object) -> "Worth":
        per_level = [integer(x, 0) for x in items(field(record, "per_level"))]
        require(
            len(per_level) <= len(self.floors), "it has a multiplier for a level that is not claimed here"
        )
        return Worth(self.scores, per_level, sum(map(mul, per_level, self.floors)))


class Worth:
    """The sum of each level's score times its multiplier. A rival is worth at least `floor`."""

    def __init__(self, scores: Scores, per_level: Sequence[int] = (), floor: int = 0) -> None:
        self._scores, self.per_level, self.floor = scores, per_level, floor
        used = [(n, times, m) for n, (times, m) in enumerate(zip(per_level, scores.measures)) if times]
        self._game = scores.audit.game
        self.per_transplant = sum(times * measure.per_transplant for _, times, measure in used)
        self._of_shapes = [(times, measure) for _, times, measure in used if measure.criterion.of_shape]
        self._by_arc = [(n, times, *scores.most(n)) for n, times, _ in used if n in scores.reads_arcs]
        self.terms = 1 + len(used)

    def of_arc(self, a: int, b: int) -> int:
        """No less than that transplant adds, beyond `per_transplant`."""
        worth = 0
        for _, times, by_arc, _ in self._by_arc:
            worth += times * by_arc[a][b]
        return worth

    def into(self, pair: int) -> int:
        """No less than `of_arc` of any arc into the pair."""
        return sum(times * most.get(pair, 0) for _, times, _, most in self._by_arc)

    @cached_property
    def _by_shape(self) -> dict[object, int]:
        lengths = [(False, n + 1) for n in range(self._game.max_cycle)]
        lengths += [(True, n + 1) for n in range(self._game.max_chain)]
        shapes = (shape for kind in lengths for shape in shapes_with(*kind))
        return {shape: sum(times * m.shape(shape) for times, m in self._of_shapes) for shape in shapes}

    def most_rest(self, is_chain: bool, pairs: int) -> int:
        """No less than the `rest` of any such exchange."""
        return max(map(self._by_shape.__getitem__, shapes_with(is_chain, pairs))) if self._of_shapes else 0

    def rest(self, walk: Sequence[int]) -> int:
        """Its worth, less `per_transplant` and `of_arc` for each transplant."""
        game = self._game
        rest = self._by_shape[shape_of(game, walk)] if self._of_shapes else 0
        if self._by_arc and self._scores.has_a_choice(walk):
            exact = self._scores.by_donors(tuple(walk))
            rest += sum(times * exact[level] for level, times, _, _ in self._by_arc)
            rest -= sum(self.of_arc(a, b) for a, b in game.arcs_of(walk))
        return rest

    def of_edges(self) -> dict[Edge, int]:
        """For a two-way game."""
        edges, worth = self._game.weights, [0] * len(self._game.weights)
        for level, times in enumerate(self.per_level):
            if times:
                self._scores.audit.spend((1 + times.bit_length() // 256) ** 2 * len(edges))
                worth = [total + times * score for total, score in zip(worth, self._scores.of_edges(level))]
        return dict(zip(edges, worth))
