"""The value of a plan under each criterion, worked out afresh from the manual's definitions.

Of the model's criteria it takes only names and data, and the factor that turns a value into a score: a whole
number, of which more is better.
"""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import add
from typing import Any, NamedTuple

from certcore.model.game import Exchange, Game
from certcore.model.game_graph import Arc
from certcore.model.people import AGE, BLOOD_GROUP, Donor
from certcore.model.ranking.criteria import Criterion
from certcore.model.ranking.measure import Measure
from certcore.support.clock import Clock
from certcore.support.errors import InternalError
from certcore.support.exact_numbers import Weight

SHORT = 3  # the most vertices in an exchange whose shape matters

Scores = tuple[int, ...]  # by level


class Transplant(NamedTuple):
    giver: int
    donor: Donor
    recipient: int
    onward: Donor  # who gives for the recipient


class Definition(NamedTuple):
    """An exchange's value is the sum of the parts that are given."""

    per_transplant: int = 0
    per_exchange: int = 0
    of_transplant: Callable[[Game, Criterion, Transplant], Any] | None = None
    reads_onward: bool = False
    of_short: Callable[[Game, Exchange], int] | None = None  # from 0 to `most_short`
    most_short: int = 0


def _back_arcs(game: Game, exchange: Exchange) -> int:
    if len(exchange) != 3:
        return 0
    if game.is_chain(exchange):
        a, b, c = exchange
        return 1 + (c in game.gives_to[a]) + (b in game.gives_to[c])
    return sum(a in game.gives_to[b] for a, b in game.arcs_of(exchange))


def _is_effective(game: Game, exchange: Exchange) -> bool:
    return len(exchange) == 2 or _back_arcs(game, exchange) > 0


def _score(game: Game, criterion: Criterion, t: Transplant) -> Weight:
    return t.donor.scores[t.recipient]


@lru_cache(maxsize=1024)
def _for_ages(age: Any, other: Any) -> Fraction:
    gap = abs(age - other)
    return (3 if gap <= 20 else 0) + Fraction(70 - gap) ** 2 / 100_000


def _uk_score(game: Game, criterion: Criterion, t: Transplant) -> Weight:
    return t.donor.scores[t.recipient] + _for_ages(t.donor.properties[AGE], t.onward.properties[AGE])


def _is_domestic(game: Game, criterion: Criterion, t: Transplant) -> bool:
    return game.owner[t.giver] == game.owner[t.recipient]


def _is_within_a_group(game: Game, criterion: Criterion, t: Transplant) -> bool:
    return t.donor.properties[BLOOD_GROUP] == game.recipients[t.recipient][BLOOD_GROUP]


def _of_recipient(game: Game, criterion: Criterion, t: Transplant) -> Weight | str:
    return game.recipients[t.recipient][criterion.name.partition(":")[2]]


def _is_kept(game: Game, criterion: Criterion, t: Transplant) -> bool:
    given, arc = criterion.near or {}, (t.giver, t.recipient)
    return arc in given and given[arc] in (None, t.donor.id)


_COUNTING = Definition(per_transplant=1)
DEFINITIONS = {
    "transplants": _COUNTING,
    "max-weight": Definition(of_transplant=_score),
    "min-weight": Definition(of_transplant=_score),
    "exchanges": Definition(per_exchange=1),
    "back-arcs": Definition(of_short=_back_arcs, most_short=3),
    "effective-two-way": Definition(of_short=_is_effective, most_short=1),
    "fewest-three-way": Definition(of_short=lambda _, exchange: len(exchange) == 3, most_short=1),
    "uk-score": Definition(of_transplant=_uk_score, reads_onward=True),
    "domestic": Definition(of_transplant=_is_domestic),
    "same-blood-group": Definition(of_transplant=_is_within_a_group),
    "recipient": Definition(of_transplant=_of_recipient),
    "near": Definition(of_transplant=_is_kept),
}


class Yardstick:
    """One criterion in one game. Its methods give scores."""

    def __init__(self, measure: Measure) -> None:
        self.game, self.criterion, self.factor = measure.game, measure.criterion, measure.factor
        self.definition = DEFINITIONS[self.criterion.name.partition(":")[0]]
        self.only_counts = self.definition is _COUNTING  # so the utilities alone give its score
        self.per_transplant = self.factor * self.definition.per_transplant
        self.per_exchange = self.factor * self.definition.per_exchange
        self.most_short = max(0, self.factor * self.definition.most_short)
        self._most: dict[Arc, int] | None = None

    def value(self, score: int) -> Weight:
        value = Fraction(score, self.factor)
        return value.numerator if value.denominator == 1 else value

    def of_transplant(self, transplant: Transplant) -> int:
        if (value_of := self.definition.of_transplant) is None:
            return self.per_transplant
        value = value_of(self.game, self.criterion, transplant)
        score, rest = divmod(value.numerator * self.factor, value.denominator)
        if rest:
            raise InternalError(
                f"A score under {self.criterion.name} is not whole. Please report this input."
            )
        return self.per_transplant + int(score)

    def of_shape(self, exchange: Exchange) -> int:
        """What an exchange scores beyond its transplants."""
        value_of = self.definition.of_short if len(exchange) <= SHORT else None
        return self.per_exchange + (self.factor * value_of(self.game, exchange) if value_of else 0)

    def of_plan(self, plan: Sequence[Exchange], donors: Mapping[int, Donor]) -> int:
        """`donors` has who gives for each of its vertices."""
        arcs = (arc for exchange in plan for arc in self.game.arcs_of(exchange))
        transplants = (Transplant(a, donors[a], b, donors[b]) for a, b in arcs)
        return sum(map(self.of_transplant, transplants)) + sum(map(self.of_shape, plan))

    def most(self, clock: Clock) -> Mapping[Arc, int]:
        """What each transplant can score beyond `per_transplant`, whatever the donors; 0 if left out."""
        if self._most is None:
            most, game = dict[Arc, int](), self.game
            onward = [game.donors_of(v) for v in range(game.pair_count)]
            for a in range(len(game.vertices)) if self.definition.of_transplant else ():
                clock.tick()
                for donor in game.donors_of(a):
                    for b in donor.scores:
                        for other in onward[b]:
                            score = self.of_transplant(Transplant(a, donor, b, other)) - self.per_transplant
                            if most.setdefault((a, b), score) < score:
                                most[a, b] = score
            self._most = most
        return self._most


class Ranking:
    """The levels that a formula knows. It scores each exchange with the donors that it likes best."""

    def __init__(self, levels: Iterable[Yardstick] = ()) -> None:
        self.levels = tuple(levels)
        self.only_counts = all(level.only_counts for level in self.levels)
        self.reads_onward = any(level.definition.reads_onward for level in self.levels)
        self.reads_shapes = any(level.definition.of_short for level in self.levels)
        self._ways: dict[Arc, dict[tuple[int, int], Scores]] = {}

    def ways(self, a: int, b: int) -> Mapping[tuple[int, int], Scores]:
        """A transplant's scores, by the places of its donor and the onward one in `donors_of`.

        If no level reads the onward donor, there is just the way (0, 0), with the arc's best donor.
        """
        if (a, b) not in self._ways:
            game = self.levels[0].game
            ways = {
                (i, j): tuple(level.of_transplant(Transplant(a, donor, b, onward)) for level in self.levels)
                for (i, donor), (j, onward) in itertools.product(*map(enumerate, map(game.donors_of, (a, b))))
                if b in donor.scores
            }
            self._ways[a, b] = ways if self.reads_onward else {(0, 0): max(ways.values())}
        return self._ways[a, b]

    def of_exchange(self, exchange: Exchange) -> Scores:
        game = self.levels[0].game
        first_arc, *arcs = game.arcs_of(exchange)
        reached = self.ways(*first_arc)  # by who gives first, and who gives next
        for arc in arcs:
            before, reached = reached, {}
            for (first, last), (donor, onward) in itertools.product(before, ways := self.ways(*arc)):
                if donor == last:
                    scores = plus(before[first, last], ways[donor, onward])
                    reached[first, onward] = max(scores, reached.get((first, onward), scores))
        best = max(
            scores for (first, last), scores in reached.items() if game.is_chain(exchange) or first == last
        )
        return plus(best, [level.of_shape(exchange) for level in self.levels])

    def of_plan(self, plan: Sequence[Exchange]) -> Scores:
        if self.only_counts:
            return tuple(level.game.transplants(plan) for level in self.levels)
        return tuple(map(sum, zip([0] * len(self.levels), *map(self.of_exchange, plan))))


NO_RANKING = Ranking()


def plus(scores: Iterable[int], others: Iterable[int]) -> Scores:
    return tuple(map(add, scores, others))
