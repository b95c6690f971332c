"""A ranking's scores of exchanges and plans, each exchange with the donors that the ranking likes best."""

from collections.abc import Iterable, Mapping, Sequence
from operator import add, mul
from typing import NamedTuple

from certcore.model.criteria import TRANSPLANTS
from certcore.model.game import Exchange, Game
from certcore.model.measure import Measure, shape_of, shapes_with
from certcore.model.people import Donor
from certcore.support.clock import Clock


class ArcPart(NamedTuple):
    """What each transplant adds at one level, with the donors that suit that level and transplant alone."""

    most: list[Mapping[int, int]]  # by giver and recipient; empty if the level has no such part
    unit: int  # no score of an exchange is further from 0 than this for each of its transplants


class Scoring:
    def __init__(self, game: Game, measures: Sequence[Measure], clock: Clock) -> None:
        self.game, self.measures, self._clock = game, measures, clock
        self.with_a_choice = {v for v, donors in game.donors.items() if donors[1:]}
        self._by_arc = [n for n, m in enumerate(measures) if m.criterion.reads_arcs]
        self._parts: dict[int, ArcPart] = {}
        self._chosen: dict[Exchange, dict[int, int]] = {}

    def part(self, level: int) -> ArcPart:
        if level not in self._parts:
            game, measure, most, far = self.game, self.measures[level], list[Mapping[int, int]](), 0
            for a in self._clock.pacing(range(len(game.vertices)) if level in self._by_arc else ()):
                rows = [self._most_by(measure, a, place) for place in range(len(game.donors_of(a)))]
                most.append(
                    {b: max(row[b] for row in rows if b in row) for b in game.gives_to[a]}
                    if rows[1:]
                    else rows[0]
                )
                far = max([far, *(max(map(abs, row.values())) for row in rows if row)])
            shapes = (shape for n in range(1, 5) for kind in (False, True) for shape in shapes_with(kind, n))
            # The best donors may have another handover than `most` has, at worst of the other sign.
            far += (
                abs(measure.per_transplant)
                + max(abs(measure.shape(s)) for s in shapes)
                + 2 * measure.widest_handover
            )
            self._parts[level] = ArcPart(most, max(1, far))
        return self._parts[level]

    def _most_by(self, measure: Measure, a: int, place: int) -> Mapping[int, int]:
        donors_of, handover = self.game.donors_of, measure.handover
        donor = donors_of(a)[place]
        own = measure.transplants[a][place] if measure.transplants else dict.fromkeys(donor.scores, 0)
        if measure.criterion.of_age_gap is None:
            return own
        return {
            b: score + max([handover(donor, other) for other in donors_of(b)]) for b, score in own.items()
        }

    def may_lose(self, level: int) -> bool:
        """Whether the best donors of an exchange can score less there than its arcs' `most`."""
        rivalled = level in self._by_arc[1:] or self.measures[level].criterion.of_age_gap is not None
        return rivalled and bool(self.with_a_choice)

    def loss(self, exchange: Exchange, level: int) -> int:
        """By how much they do."""
        if not self.may_lose(level) or self.with_a_choice.isdisjoint(exchange):
            return 0
        if exchange not in self._chosen:
            self._chosen[exchange] = dict(zip(self._by_arc, self._choose(exchange)[0]))
        most = self.part(level).most
        return sum(most[a][b] for a, b in self.game.arcs_of(exchange)) - self._chosen[exchange][level]

    def _choose(
        self, exchange: Exchange, named: Mapping[int, Donor] = {}, preferred: Mapping[int, Donor] = {}
    ) -> tuple[Sequence[int], list[int]]:
        """The scores of the best donors, and the place of each among those of its vertex.

        Only neighbours affect each other, so each donor is kept with the best choice before them. Ties go to
        those who are `preferred`, then to the higher score of transplants, and then to the first id.
        """
        game, measures = self.game, [self.measures[level] for level in self._by_arc]
        arcs, donors = game.arcs_of(exchange), list(map(game.donors_of, exchange))
        able = [
            [
                p
                for p, d in enumerate(own)
                if named.get(v, d).id == d.id and (n == len(arcs) or arcs[n][1] in d.scores)
            ]
            for n, (v, own) in enumerate(zip(exchange, donors))
        ]

        def extended(
            so_far: tuple[tuple[int, ...], list[int]], n: int, onward: int
        ) -> tuple[tuple[int, ...], list[int]]:
            (a, b), (total, places) = arcs[n], so_far
            donor, following = donors[n][places[-1]], donors[(n + 1) % len(donors)][onward]
            scores = [
                (m.transplants[a][places[-1]][b] if m.transplants else 0) + m.handover(donor, following)
                for m in measures
            ]
            return tuple(
                map(add, total, (*scores, preferred.get(b) is following, donor.scores[b], -onward))
            ), [*places, onward]

        found = []
        for first in able[0]:
            reached = [((0,) * (len(measures) + 3), [first])]
            for n, choices in enumerate([*able[1:], [first]][: len(arcs)]):
                reached = [max(extended(so_far, n, onward) for so_far in reached) for onward in choices]
            found += reached
        return max(found)

    def donors(
        self, plan: Iterable[Exchange], named: Mapping[int, Donor] = {}, preferred: Mapping[int, Donor] = {}
    ) -> dict[int, Donor]:
        """By vertex, who gives: the one who is named, or else the ranking's best."""
        chosen = {}
        for exchange in plan:
            places = (
                [0] * len(exchange)
                if self.with_a_choice.isdisjoint(exchange)
                else self._choose(exchange, named, preferred)[1]
            )
            chosen.update({v: self.game.donors_of(v)[place] for v, place in zip(exchange, places)})
        return chosen

    def of_plan(self, plan: Sequence[Exchange], level: int) -> int:
        game, measure, most = self.game, self.measures[level], self.part(level).most
        score = measure.per_transplant * game.transplants(plan)
        if measure.criterion.of_shape:
            score += sum(measure.shape(shape_of(game, exchange)) for exchange in plan)
        if most:
            score += sum(most[a][b] for exchange in plan for a, b in game.arcs_of(exchange))
        return score - sum(self.loss(exchange, level) for exchange in plan if self.may_lose(level))


class Aim(NamedTuple):
    """The highest score at one level, among the plans that reach the floors of all earlier ones."""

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
        """Whether it is just the most transplants."""
        return not self.floors and self.measure.criterion is TRANSPLANTS

    def folding(self, earlier: Iterable[int]) -> tuple[list[int], int]:
        """A multiplier for each level, so that one sum puts these earlier levels before the present one.

        Also what their floors add to that sum.
        """
        per_level, outweighing = [0] * (self.level + 1), 1
        for level in sorted([*earlier, self.level], reverse=True):
            per_level[level] = outweighing
            outweighing *= 2 * self.scoring.game.pair_count * self.scoring.part(level).unit + 1
        return per_level, sum(map(mul, per_level, self.floors))
