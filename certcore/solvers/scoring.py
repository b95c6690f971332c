"""A ranking's scores of exchanges and plans, each exchange with the donors that the ranking likes best."""

from collections.abc import Iterable, Mapping, Sequence
from operator import add, mul
from typing import NamedTuple

from certcore.model.game import Exchange, Game
from certcore.model.people import Donor
from certcore.model.ranking.criteria import TRANSPLANTS
from certcore.model.ranking.measure import Measure
from certcore.support.clock import Clock

Named = Mapping[int, Donor]  # by vertex
NOBODY: Named = {}
Choice = tuple[tuple[int, ...], list[int]]  # (scores by arc level, then tie-breaks; indices into `donors_of`)


class Scoring:
    def __init__(self, game: Game, measures: Sequence[Measure], clock: Clock) -> None:
        self.game, self.measures, self._clock = game, measures, clock
        self.with_a_choice = {v for v, donors in game.donors.items() if donors[1:]}
        self._by_arc = [n for n, m in enumerate(measures) if m.criterion.reads_arcs]
        self._parts: dict[int, tuple[list[Mapping[int, int]], int]] = {}
        self._chosen: dict[Exchange, dict[int, int]] = {}

    def most(self, level: int) -> list[Mapping[int, int]]:
        """`most(level)[a][b]` is the highest score that the arc from vertex a to b adds, over all donors.

        The list is empty if the level's criterion reads no arcs.
        """
        return self._part(level)[0]

    def unit(self, level: int) -> int:
        """A bound, at least 1, on the absolute score per transplant of any exchange at `level`."""
        return self._part(level)[1]

    def _part(self, level: int) -> tuple[list[Mapping[int, int]], int]:
        if level not in self._parts:
            measure, most, far = self.measures[level], list[Mapping[int, int]](), 0
            places = [range(len(rows)) for rows in measure.transplants]
            for a, rows in self._clock.pacing(enumerate(measure.transplants)):
                best, scores = rows[0], list(rows[0].values())
                if rows[1:] or measure.criterion.of_age_gap:
                    ways = ((d, b, e) for d in places[a] for b in rows[d] for e in places[b])
                    found = sorted([(measure.transplant(a, d, b, e), b) for d, b, e in ways])
                    best, scores = {b: score for score, b in found}, [score for score, _ in found]
                most.append(best)
                far = max(far, max(scores), -min(scores)) if scores else far
            far += abs(measure.per_transplant) + max(map(abs, measure.shapes.values()))
            self._parts[level] = most, max(1, far)
        return self._parts[level]

    def may_lose(self, level: int) -> bool:
        """Whether an exchange, with the ranking's best donors, can score less at `level` than its arcs'
        `most`. An earlier level or an age gap can force a donor who is not the best for the arc.
        """
        rivalled = level in self._by_arc[1:] or self.measures[level].criterion.of_age_gap is not None
        return rivalled and bool(self.with_a_choice)

    def loss(self, exchange: Exchange, level: int) -> int:
        """The sum of `most` over the arcs of `exchange`, less their score with the ranking's best donors."""
        if not self.may_lose(level) or self.with_a_choice.isdisjoint(exchange):
            return 0
        if exchange not in self._chosen:
            self._chosen[exchange] = dict(zip(self._by_arc, self._choose(exchange, NOBODY, NOBODY)[0]))
        most = self.most(level)
        return sum(most[a][b] for a, b in self.game.arcs_of(exchange)) - self._chosen[exchange][level]

    def _choose(self, exchange: Exchange, named: Named, preferred: Named) -> Choice:
        """The ranking's best donors for `exchange`, with the `named` ones fixed, by dynamic programming.

        Ties go to those who are `preferred`, then to the higher score of transplants, then to the first id.
        """
        donors_of, arcs, found = self.game.donors_of, self.game.arcs_of(exchange), list[Choice]()

        def able(v: int) -> list[int]:
            return [place for place, own in enumerate(donors_of(v)) if named.get(v, own).id == own.id]

        def extended(so_far: Choice, a: int, b: int, onward: int) -> Choice:
            total, places = so_far
            scores = [self.measures[level].transplant(a, places[-1], b, onward) for level in self._by_arc]
            ties = preferred.get(b) is donors_of(b)[onward], donors_of(a)[places[-1]].scores[b], -onward
            return tuple(map(add, total, (*scores, *ties))), [*places, onward]

        for first in able(exchange[0]):
            reached = [((0,) * (len(self._by_arc) + 3), [first])]
            for n, (a, b) in enumerate(arcs, 1):
                reached = [own for own in reached if b in donors_of(a)[own[1][-1]].scores]
                onward = ([first] if n == len(exchange) else able(b)) if reached else []
                reached = [max(extended(so_far, a, b, place) for so_far in reached) for place in onward]
            found += reached
        return max(found)

    def donors(self, plan: Sequence[Exchange], named: Named = NOBODY, preferred: Named = NOBODY) -> Named:
        """The donor for each vertex of `plan`: the `named` one, or else the best, `preferred` in a tie."""
        places = {v: 0 for exchange in plan for v in exchange}
        for exchange in (own for own in plan if not self.with_a_choice.isdisjoint(own)):
            places.update(zip(exchange, self._choose(exchange, named, preferred)[1]))
        return {v: self.game.donors_of(v)[place] for v, place in places.items()}

    def of_plan(self, plan: Sequence[Exchange], level: int) -> int:
        score, most = self.measures[level].beyond_arcs(plan), self.most(level)
        score += sum(most[a][b] for exchange in plan for a, b in self.game.arcs_of(exchange)) if most else 0
        return score - (sum(self.loss(exchange, level) for exchange in plan) if self.may_lose(level) else 0)


class Aim(NamedTuple):
    """An objective: the highest score at level `len(floors)`, with at least `floors[k]` at each level k."""

    scoring: Scoring
    floors: tuple[int, ...]

    @property
    def level(self) -> int:
        return len(self.floors)

    @property
    def measure(self) -> Measure:
        return self.scoring.measures[self.level]

    @property
    def only_counts(self) -> bool:
        """Whether the aim is just the most transplants, with no floors."""
        return not self.floors and self.measure.criterion is TRANSPLANTS

    def folding(self, earlier: Iterable[int]) -> tuple[list[int], int]:
        """Fold the levels `earlier` and this one into a single lexicographic objective.

        Returns a multiplier for each level (1 for this one, 0 for those left out), and Σ multiplier × floor.
        """
        per_level, outweighing = [0] * (self.level + 1), 1
        for level in sorted([*earlier, self.level], reverse=True):
            per_level[level] = outweighing
            outweighing *= 2 * self.scoring.game.pair_count * self.scoring.unit(level) + 1
        return per_level, sum(map(mul, per_level, self.floors))
