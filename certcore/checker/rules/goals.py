"""What a rival plan would score at each level, and what an exchange is worth under a step's multipliers.

Donors play no part in who blocks. So a rival may be taken to have the ranking's best donors in each exchange.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from operator import mul
from typing import NamedTuple

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, require
from certcore.model.game import Edge
from certcore.model.ranking.criteria import Shape
from certcore.model.ranking.measure import Measure, shape_of

_STEP = 10  # the work of scoring one transplant at one level


class Scores:
    """Of the exchanges of one game, at each level of a ranking."""

    def __init__(self, audit: Audit, measures: Sequence[Measure]) -> None:
        self.audit, self.measures = audit, measures
        self._most: dict[int, list[Mapping[int, int]]] = {}
        self._into: dict[int, list[int]] = {}
        self._by_donors: dict[tuple[int, ...], list[int]] = {}
        self._edges: dict[int, list[int]] = {}

    def most(self, level: int) -> list[Mapping[int, int]]:
        """By giver and recipient, what a transplant can add at most, whatever the donors."""
        if level not in self._most:
            measure = self.measures[level]
            self._most[level] = by_arc = [by_donor[0] for by_donor in measure.transplants]
            for a, by_donor in enumerate(measure.transplants):
                if by_donor[1:] or measure.criterion.of_age_gap:
                    row = by_arc[a] = dict[int, int]()
                    for donor, b in ((donor, b) for donor, own in enumerate(by_donor) for b in own):
                        for onward in range(
                            len(measure.transplants[b]) if measure.criterion.of_age_gap else 1
                        ):
                            if onward:
                                self.audit.spend(100 + measure.factor.bit_length())
                            score = measure.transplant(a, donor, b, onward)
                            row[b] = max(score, row.get(b, score))
        return self._most[level]

    def into(self, level: int) -> list[int]:
        """By recipient, no less than the `most` of any arc into it."""
        if level not in self._into:
            self._into[level] = into = [0] * self.audit.game.pair_count
            for b, score in (arc for row in self.most(level) for arc in row.items()):
                if score > into[b]:
                    into[b] = score
        return self._into[level]

    def has_a_choice(self, walk: Sequence[int]) -> bool:
        donors = self.audit.game.donors
        return bool(donors) and any(len(donors.get(v, ())) > 1 for v in walk)

    def of(self, plan: Sequence[tuple[int, ...]], level: int) -> int:
        score, most = self.measures[level].beyond_arcs(plan), self.most(level)
        for exchange in plan if most else ():
            own = sum(most[a][b] for a, b in self.audit.game.arcs_of(exchange))
            score += self.by_donors(exchange)[level] if self.has_a_choice(exchange) else own
        return score

    def of_edges(self, level: int) -> list[int]:
        """For a two-way game, in the order of its `weights`."""
        if level not in self._edges:
            edges, most = list(self.audit.game.weights), self.most(level)
            alike = self.measures[level].beyond_arcs(edges[:1])
            scores = [alike + most[a][b] + most[b][a] for a, b in edges] if most else [alike] * len(edges)
            if self.audit.game.donors:
                scores = [self.of([e], level) if self.has_a_choice(e) else x for e, x in zip(edges, scores)]
            self._edges[level] = scores
        return self._edges[level]

    def by_donors(self, walk: tuple[int, ...]) -> list[int]:
        """At each level, what its transplants add with the best donors. Only neighbours affect each other."""
        if walk not in self._by_donors:
            game, measures, found = self.audit.game, self.measures, []
            arcs, is_chain = game.arcs_of(walk), game.is_chain(walk)
            for first in range(len(game.donors_of(walk[0]))):
                reached = {first: [0] * len(measures)}  # by the donor who gives next
                for a, b in arcs:
                    able = [(d, total) for d, total in reached.items() if b in game.donors_of(a)[d].scores]
                    choices = range(len(game.donors_of(b)) if able else 0)
                    self.audit.spend(_STEP * (len(reached) + len(measures) * len(able) * len(choices)))
                    reached = {
                        e: max(
                            [x + m.transplant(a, d, b, e) for x, m in zip(total, measures)]
                            for d, total in able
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

    def objective(self, record: object) -> "Objective":
        per_level = [integer(x, 0) for x in items(field(record, "per_level"))]
        require(len(per_level) <= len(self.floors), "it has a multiplier for a level that is not claimed")
        return Objective(self.scores, per_level, sum(map(mul, per_level, self.floors)))


class Objective:
    """The sum of each level's score times its multiplier. A rival is worth at least `floor`."""

    def __init__(self, scores: Scores, per_level: Sequence[int] = (), floor: int = 0) -> None:
        self._scores, self.per_level, self.floor = scores, per_level, floor
        used = [(n, times, m) for n, (times, m) in enumerate(zip(per_level, scores.measures)) if times]
        self._game = scores.audit.game
        self.per_transplant = sum(times * measure.per_transplant for _, times, measure in used)
        self._by_shape = Counter[Shape]()
        for _, times, measure in (own for own in used if own[2].criterion.of_shape):
            self._by_shape.update({shape: times * score for shape, score in measure.shapes.items()})
        self.by_arc = [(n, times, scores.most(n)) for n, times, m in used if m.criterion.reads_arcs]
        self.terms = 1 + len(used)

    def of_arc(self, a: int, b: int) -> int:
        """No less than that transplant adds, beyond `per_transplant`."""
        total = 0
        for _, times, by_arc in self.by_arc:
            total += times * by_arc[a][b]
        return total

    def into(self, pair: int) -> int:
        """No less than `of_arc` of any arc into the pair."""
        return sum(times * self._scores.into(level)[pair] for level, times, _ in self.by_arc)

    def most_rest(self, is_chain: bool, pairs: int) -> int:
        """No less than the `rest` of any such exchange."""
        return max((x for shape, x in self._by_shape.items() if shape[:2] == (is_chain, pairs)), default=0)

    def rest(self, walk: Sequence[int]) -> int:
        """Its worth, less `per_transplant` and `of_arc` for each transplant."""
        game = self._game
        rest = self._by_shape[shape_of(game, walk)] if self._by_shape else 0
        if self.by_arc and self._scores.has_a_choice(walk):
            exact = self._scores.by_donors(tuple(walk))
            rest += sum(times * exact[level] for level, times, _ in self.by_arc)
            rest -= sum(self.of_arc(a, b) for a, b in game.arcs_of(walk))
        return rest

    def of_edges(self) -> dict[Edge, int]:
        """For a two-way game."""
        edges, sums = self._game.weights, [0] * len(self._game.weights)
        for level, times in enumerate(self.per_level):
            if times:
                self._scores.audit.spend((1 + times.bit_length() // 256) ** 2 * len(edges))
                sums = [total + times * score for total, score in zip(sums, self._scores.of_edges(level))]
        return dict(zip(edges, sums))
