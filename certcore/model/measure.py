"""A criterion in one game. Its values are scaled to whole numbers, of which more is better: its scores."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, cast

from certcore.model.criteria import Criterion, Shape
from certcore.model.game import Exchange, Game
from certcore.model.people import AGE, BLOOD_GROUP, Donor, Properties
from certcore.support.errors import InputError, near_miss, quote, some
from certcore.support.exact_numbers import Weight, common_denominator
from certcore.support.plurals import counted


def shape_of(game: Game, exchange: Sequence[int]) -> Shape:
    """Only an exchange of three vertices has back-arcs. A chain's last donation closes it with one."""
    is_chain, back_arcs = game.is_chain(exchange), 0
    if len(exchange) == 3:
        (a, b, c), gives_to = exchange, game.gives_to
        back_arcs = (is_chain or a in gives_to[b]) + (b in gives_to[c]) + (c in gives_to[a])
    return Shape(is_chain, len(exchange) - is_chain, back_arcs)


def shapes_with(is_chain: bool, pairs: int) -> list[Shape]:
    """All that an exchange of that kind and length can have."""
    return [Shape(is_chain, pairs, n) for n in (range(is_chain, 4) if pairs + is_chain == 3 else [0])]


class Measure:
    """Raises InputError if the game lacks a property that the criterion reads."""

    def __init__(self, criterion: Criterion, game: Game) -> None:
        self.criterion, self.game = criterion, game
        self._by_ages: dict[tuple[Any, Any], int] = {}
        self._by_gap: dict[Weight, int] = {}
        ages: list[Any] = []
        if criterion.donor_needs or criterion.recipient_needs:
            donors = _require_properties(criterion, game)
            ages = [donor.properties[AGE] for donor in donors] if criterion.of_age_gap else []
        self._values: list[list[Mapping[int, Weight]]] = []
        if values := criterion.of_transplants:
            self._values = [
                [values(game, v, d) for d in game.donors_of(v)] for v in range(len(game.vertices))
            ]
        parts = (value for own in self._values for by_pair in own for value in by_pair.values())
        whole = math.lcm(common_denominator(parts), criterion.gap_denominator(common_denominator(ages)))
        self.factor = criterion.sense * whole
        self.per_transplant = self.factor * criterion.per_transplant

    @cached_property
    def transplants(self) -> list[list[Mapping[int, int]]]:
        """By vertex and then as `donors_of` lists its donors: what a transplant to each recipient adds.

        It is empty if the criterion has no such part.
        """
        if (f := self.factor) == 1:
            return cast(list[list[Mapping[int, int]]], self._values)
        return [
            [{b: x.numerator * (f // x.denominator) for b, x in by_pair.items()} for by_pair in own]
            for own in self._values
        ]

    def handover(self, donor: Donor, onward: Donor) -> int:
        """What a transplant adds for its donor and the one who gives for its recipient."""
        if (of_gap := self.criterion.of_age_gap) is None:
            return 0
        ages: Any = donor.properties[AGE], onward.properties[AGE]
        if (score := self._by_ages.get(ages)) is None:
            if (gap := abs(ages[0] - ages[1])) not in self._by_gap:
                self._by_gap[gap] = int(of_gap(gap) * self.factor)
            score = self._by_ages[ages] = self._by_gap[gap]
        return score

    @property
    def widest_handover(self) -> int:
        """Of those that have been asked for, the furthest from 0."""
        return max(map(abs, self._by_gap.values()), default=0)

    def shape(self, shape: Shape) -> int:
        return 0 if self.criterion.of_shape is None else self.factor * self.criterion.of_shape(shape)

    def of_plan(self, plan: Iterable[Exchange], donors: Mapping[int, Donor]) -> Weight:
        """Its value, given who gives for each of its vertices that has several donors."""
        game, criterion, plan = self.game, self.criterion, list(plan)
        score = self.per_transplant * game.transplants(plan)
        score += sum(self.shape(shape_of(game, exchange)) for exchange in plan if criterion.of_shape)
        for exchange in plan if criterion.reads_arcs else ():
            for a, b in game.arcs_of(exchange):
                donor, onward = (donors.get(v) or game.donors_of(v)[0] for v in (a, b))
                place = [own.id for own in game.donors_of(a)].index(donor.id)
                score += int(self._values[a][place][b] * self.factor) if self._values else 0
                score += self.handover(donor, onward)
        return self.value(score)

    def value(self, score: int) -> Weight:
        value = Fraction(score, self.factor)
        return value.numerator if value.denominator == 1 else value

    def score(self, value: Weight) -> int:
        """The highest that is no better than the value."""
        return math.floor(value * self.factor)


def _require_properties(criterion: Criterion, game: Game) -> list[Donor]:
    """Of everyone with an arc. Returns their donors."""
    receiving = set().union(*game.gives_to)
    donors = [d for v, own in enumerate(game.gives_to) if own or v in receiving for d in game.donors_of(v)]
    recipients = [(game.vertices[v], game.recipients.get(v, {})) for v in sorted(receiving)]
    for key in criterion.donor_needs:
        _require(criterion, key, "donor", [(donor.id, donor.properties) for donor in donors])
    for key in criterion.recipient_needs:
        _require(criterion, key, "recipient", recipients)
    return donors


def _require(criterion: Criterion, key: str, noun: str, people: list[tuple[str, Properties]]) -> None:
    is_text = key == BLOOD_GROUP and bool(criterion.donor_needs)
    if lacking := [name for name, own in people if key not in own or isinstance(own[key], str) != is_text]:
        known = sorted({other for _, own in people for other in own})
        advice = "" if key in known else near_miss(key, known)
        raise InputError(
            f"{criterion.name} needs each {noun}'s {quote(key)}, as {'text' if is_text else 'a number'}, and "
            f"there is none for {counted(len(lacking), noun)} ({some(lacking)})."
            + (advice or " Add it to the pool or the owners, or choose another objective.")
        )
