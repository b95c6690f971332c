"""A criterion in one game. Its values are scaled to whole numbers, of which more is better: its scores."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import cast

from certcore.model.game import Exchange, Game
from certcore.model.people import AGE, BLOOD_GROUP, Donor, Properties
from certcore.model.ranking.criteria import Criterion, Shape
from certcore.support.errors import InputError, near_miss, quote, some
from certcore.support.exact_numbers import Weight, common_denominator
from certcore.support.plurals import counted

_BLOOD_GROUPS = ("O", "A", "B", "AB")


def shape_of(game: Game, exchange: Sequence[int]) -> Shape:
    """Only an exchange of three vertices has back-arcs. A chain's last donation closes it with one."""
    is_chain, back_arcs = game.is_chain(exchange), 0
    if len(exchange) == 3:
        (a, b, c), gives_to = exchange, game.gives_to
        back_arcs = (is_chain or a in gives_to[b]) + (b in gives_to[c]) + (c in gives_to[a])
    return Shape(is_chain, len(exchange) - is_chain, back_arcs)


class Measure:
    """Raises InputError if the game lacks a property that the criterion reads."""

    def __init__(self, criterion: Criterion, game: Game) -> None:
        self.criterion, self.game = criterion, game
        if criterion.donor_needs or criterion.recipient_needs:
            _require_properties(criterion, game)
        values = criterion.of_transplants or (lambda _, __, donor: dict.fromkeys(donor.scores, 0))
        vertices = range(len(game.vertices) if criterion.reads_arcs else 0)
        self._values = [[values(game, v, donor) for donor in game.donors_of(v)] for v in vertices]
        parts = set[Weight]().union(*(by_pair.values() for own in self._values for by_pair in own))
        ages = [[_age(donor) for donor in game.donors_of(v)] for v in vertices if criterion.of_age_gap]
        self._age_unit = common_denominator(age for own in ages for age in own)
        self._ages = [[int(age * self._age_unit) for age in own] for own in ages]
        self._by_gap: dict[int, int] = {}
        whole = math.lcm(common_denominator(parts), criterion.gap_denominator(self._age_unit))
        self.factor = criterion.sense * whole
        self.per_transplant = self.factor * criterion.per_transplant

    @cached_property
    def transplants(self) -> list[list[Mapping[int, int]]]:
        """By vertex and then as `donors_of` lists its donors: what a transplant to each recipient adds.

        It is empty unless the criterion reads arcs.
        """
        if (f := self.factor) == 1:
            return cast(list[list[Mapping[int, int]]], self._values)
        return [
            [{b: x.numerator * (f // x.denominator) for b, x in by_pair.items()} for by_pair in own]
            for own in self._values
        ]

    def transplant(self, a: int, donor: int, b: int, onward: int) -> int:
        """What it adds beyond `per_transplant`, given each donor's place among those of their vertex."""
        if (of_gap := self.criterion.of_age_gap) is None:
            return self.transplants[a][donor][b] if self.transplants else 0
        if (gap := abs(self._ages[a][donor] - self._ages[b][onward])) not in self._by_gap:
            self._by_gap[gap] = int(of_gap(Fraction(gap, self._age_unit)) * self.factor)
        return self.transplants[a][donor][b] + self._by_gap[gap]

    @cached_property
    def shapes(self) -> dict[Shape, int]:
        """What each shape adds, of all that the game's limits allow."""
        game, of_shape = self.game, self.criterion.of_shape or (lambda _: 0)
        return {
            (shape := Shape(is_chain, pairs, back_arcs)): self.factor * of_shape(shape)
            for is_chain, limit in ((False, game.max_cycle), (True, game.max_chain))
            for pairs in range(1, limit + 1)
            for back_arcs in (range(is_chain, 4) if pairs + is_chain == 3 else [0])
        }

    def beyond_arcs(self, plan: Sequence[Exchange]) -> int:
        """The part of a plan's score that depends on no arc and no donor."""
        shapes = (self.shapes[shape_of(self.game, exchange)] for exchange in plan if self.criterion.of_shape)
        return sum(shapes) + self.per_transplant * self.game.transplants(plan)

    def of_plan(self, plan: Sequence[Exchange], donors: Mapping[int, Donor]) -> Weight:
        """Its value, given who gives for each of its vertices that has several donors."""
        game, score = self.game, self.beyond_arcs(plan)

        places = {v: [own.id for own in game.donors_of(v)].index(donor.id) for v, donor in donors.items()}
        for a, b in (arc for exchange in plan for arc in game.arcs_of(exchange)) if self._values else ():
            score += self.transplant(a, places.get(a, 0), b, places.get(b, 0))
        return self.value(score)

    def value(self, score: int) -> Weight:
        value = Fraction(score, self.factor)
        return value.numerator if value.denominator == 1 else value

    def score(self, value: Weight) -> int:
        """The highest that is no better than the value."""
        return math.floor(value * self.factor)


def _age(donor: Donor) -> Weight:
    """0 for one who has none, and so has no arc."""
    return 0 if isinstance(age := donor.properties.get(AGE, 0), str) else age


def _require_properties(criterion: Criterion, game: Game) -> None:
    """Of everyone with an arc."""
    receiving = set().union(*game.gives_to)
    donors = [d for v, own in enumerate(game.gives_to) if own or v in receiving for d in game.donors_of(v)]
    recipients = [(game.vertices[v], game.recipients.get(v, {})) for v in sorted(receiving)]
    for key in criterion.donor_needs:
        _require(criterion, key, "donor", [(donor.id, donor.properties) for donor in donors])
    for key in criterion.recipient_needs:
        _require(criterion, key, "recipient", recipients)


def _require(criterion: Criterion, key: str, noun: str, people: list[tuple[str, Properties]]) -> None:
    is_group = key == BLOOD_GROUP and bool(criterion.donor_needs)

    def fits(value: object) -> bool:
        return value in _BLOOD_GROUPS if is_group else isinstance(value, int | Fraction)

    if lacking := [name for name, own in people if not fits(own.get(key))]:
        form = "O, A, B or AB" if is_group else "a number"
        known = sorted({other for _, own in people for other in own})
        advice = "" if key in known else near_miss(key, known)
        raise InputError(
            f"{criterion.name} needs each {noun}'s {quote(key)}, as {form}, and "
            f"there is none for {counted(len(lacking), noun)} ({some(lacking)})."
            + (advice or " Add it to the pool or the owners, or name its column with --columns.")
        )
