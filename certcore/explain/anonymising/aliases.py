"""A new id for each person of a certificate, and its game and plans in those ids."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from certcore.model.game import Game, NamedExchange
from certcore.model.people import BLOOD_GROUP, SCORES, Properties, WithDonors, donors_named_in
from certcore.model.rerun.earlier_plan import Withdrawn

Person = tuple[str, str | None]  # a vertex, and one of its donors or None for the vertex itself
Shuffle = Callable[[list[Person]], None]


class Aliases:
    """All that it returns is in an order that depends only on the new ids.

    A vertex's only donor takes its id. Whether they had one of their own would tell of the old ids, and so
    would their scores in a two-way game, where the first of an edge's ends may carry all its weight.
    """

    def __init__(
        self, game: Game, earlier: Iterable[NamedExchange], withdrawn: Sequence[Withdrawn], shuffle: Shuffle
    ) -> None:
        """`earlier` has the exchanges of the plans that a re-run was given."""
        self._old, self._withdrawn, ids = game, withdrawn, game.vertices
        self._altruists = {*game.altruists, *(each.id for each in withdrawn if each.altruist)}
        everyone = [*ids, *(each.id for each in withdrawn)]
        donors = {(ids[v], donor.id) for v, own in game.donors.items() if own[1:] for donor in own}
        donors |= {
            (vertex, name)
            for exchange in earlier
            for vertex, name in zip(exchange, donors_named_in(exchange))
            if name is not None and vertex in game.index
            if all(donor.id != name for donor in game.donors_of(game.index[vertex]))  # who has withdrawn
        }
        self._new = _drawn("p", [(v, None) for v in everyone if v not in self._altruists], shuffle)
        self._new |= _drawn("a", [(v, None) for v in everyone if v in self._altruists], shuffle)
        self._new |= _drawn("d", list(donors), shuffle)
        self.game = self._game()

    def of(self, vertex: str) -> str:
        return self._new[vertex, None]

    def _game(self) -> Game:
        pool, ids = self._old.opened, list(map(self.of, self._old.vertices))
        donors: dict[str, Any] = {}
        for v, own in pool.donors.items():
            donors[ids[v]] = {
                self._new.get((pool.vertices[v], name), ids[v]): _readable(properties)
                | {SCORES: {ids[b]: score for b, score in scores.items()}}
                for name, scores, properties in own
            }
        return Game.from_arcs(
            {name: sorted(map(self.of, pool.players[name])) for name in pool.names},
            sorted((ids[a], ids[b], s) for a, own in enumerate(pool.gives_to) for b, s in own.items()),
            sorted(ids[pool.pair_count :]),
            **vars(self._old.rules),
            donors=donors,
            recipients={ids[v]: _readable(own) for v, own in pool.recipients.items()},
        )

    def withdrawn(self) -> list[Withdrawn]:
        return sorted(each._replace(id=self.of(each.id)) for each in self._withdrawn)

    def plan(self, plan: Iterable[NamedExchange]) -> list[NamedExchange]:
        """It need not be a plan of the game."""
        return sorted(map(self._exchange, plan), key=lambda exchange: self._place(exchange[0]))

    def _exchange(self, exchange: NamedExchange) -> NamedExchange:
        ids = list(map(self.of, exchange))
        named = zip(exchange, donors_named_in(exchange))
        donors = [None if name is None else self._new.get((vertex, name)) for vertex, name in named]
        start = 0 if exchange[0] in self._altruists else ids.index(min(ids, key=self._place))
        return WithDonors.of(ids[start:] + ids[:start], donors[start:] + donors[:start])

    def _place(self, vertex: str) -> tuple[int, str]:
        """As the game numbers them, and then those who have withdrawn."""
        return self.game.index.get(vertex, len(self.game.vertices)), vertex


def _drawn(letter: str, people: list[Person], shuffle: Shuffle) -> dict[Person, str]:
    """With a prefix, so that nobody takes one for another patient's real id."""
    shuffle(people)
    width = len(str(len(people)))
    return {person: f"anon-{letter}{number:0{width}}" for number, person in enumerate(people, 1)}


def _readable(properties: Properties) -> dict[str, Any]:
    """Nothing checks those of someone with no arc, so they may hold any text."""
    return {
        key: value
        for key, value in properties.items()
        if not isinstance(value, str) or (key == BLOOD_GROUP and value in ("O", "A", "B", "AB"))
    }
