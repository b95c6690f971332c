"""A pool as read from a file: its pairs and altruists, and the arcs or edges between them."""

from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, Self

from certcore.formats.account import Account
from certcore.model.game import Game
from certcore.model.ids import in_order
from certcore.support.exact_numbers import Weight, exact_number

Link = tuple[str, str, Weight]

ALTRUIST_PREFIX = "altruist-"


class Scores(dict[str, Weight]):
    """Recipient -> score of the transplant. Of several to one recipient this has the best."""

    cheapest: dict[str, Weight] | None = None  # and this the lowest, where that is another

    def add(self, more: Iterable[tuple[str, Weight]]) -> None:
        for recipient, score in more:
            old = self.setdefault(recipient, score)
            if old != score:
                self.cheapest = self.cheapest or {}
                self.cheapest[recipient] = min(score, self.cheapest.get(recipient, old))
                self[recipient] = max(score, old)

    @classmethod
    def of(cls, arcs: Sequence[tuple[str, Weight]]) -> Self:
        scores = cls(arcs)
        if len(scores) < len(arcs):
            scores.add(arcs)
        return scores

    def arcs(self) -> list[tuple[str, Weight]]:
        """What `add` needs to know of them."""
        return [*self.items(), *(self.cheapest or {}).items()]

    def to(self, recipients: Container[str]) -> "Scores":
        return self.of([arc for arc in self.arcs() if arc[0] in recipients])


@dataclass(repr=False)
class Pool:
    """Pairs, altruists and who can give to whom. `divide` gives it players."""

    source: str  # the file's name
    account: Account = field(compare=False)
    format: str
    pairs: list[str]
    # By pair or altruist, loops and dummy arcs included. None if the file has only two-way exchanges.
    scores: dict[str, Scores] | None = None
    listed_edges: list[Link] = field(default_factory=list)  # of such a file
    altruists: dict[str, str] = field(default_factory=dict)  # vertex id -> the file's own id
    donors: Mapping[str, Mapping[str, Mapping[str, Weight]]] = field(default_factory=dict)  # as in Game
    listed_savings: Mapping[tuple[str, str], Weight] = field(default_factory=dict)  # of a game, as in Game
    players: Mapping[str, Sequence[str]] | None = None  # if the file lists them
    properties: dict[str, dict[str, Any]] = field(default_factory=dict)  # by pair or altruist
    property_keys: list[str] = field(default_factory=list)  # with the roles of --columns
    game: Game | None = None  # of a game file, so that it is built only once
    max_cycle: int = 2
    max_chain: int = 0

    @classmethod
    def of_game(cls, game: Game, source: str, account: Account) -> "Pool":
        ids = game.vertices
        pool = cls(source, account, "game", in_order(ids[: game.pair_count]), players=game.players, game=game)
        pool.max_cycle, pool.max_chain, pool.donors = game.max_cycle, game.max_chain, game.donors
        pool.listed_savings = game.savings
        if game.two_way:
            pool.listed_edges = game.edges
            return pool
        pool.scores = {
            ids[a]: Scores((ids[b], s) for b, s in own.items()) for a, own in enumerate(game.gives_to)
        }
        for altruist in in_order(game.altruists):
            own = altruist.removeprefix(ALTRUIST_PREFIX)
            was_prefixed = game.index.get(own, game.pair_count) < game.pair_count
            pool.altruists[altruist] = own if was_prefixed else altruist
        pool.donors = {a: {own: pool.scores[a]} for a, own in pool.altruists.items()} | dict(game.donors)
        return pool

    @property
    def two_way(self) -> bool:
        return self.max_cycle == 2 and not self.max_chain

    @property
    def ownable_altruists(self) -> list[str]:
        """Those that the game will hold and that a player may own."""
        return [] if self.two_way or self.account.options.shared_altruists else list(self.altruists)

    @cached_property
    def edges(self) -> list[Link]:
        """The possible two-way exchanges."""
        if self.scores is None:
            return self.listed_edges
        edges, later = [], {pair: self.scores[pair] for pair in self.pairs}
        for pair in self.pairs:
            scores = later.pop(pair)
            mutual = [other for other in filter(later.__contains__, scores) if pair in later[other]]
            edges += [(pair, other, scores[other] + later[other][pair]) for other in in_order(mutual)]
        return edges

    def _recipients(self) -> Iterator[tuple[str, Scores, set[str]]]:
        pairs = set(self.pairs)
        for giver in (*self.pairs, *self.altruists) if self.scores else ():
            scores = (self.scores or {})[giver]
            yield giver, scores, pairs.intersection(scores) - {giver}

    def arcs(self) -> Iterator[Link]:
        """The possible transplants, in an order that depends on no file."""
        return ((a, b, scores[b]) for a, scores, reached in self._recipients() for b in in_order(reached))

    def savings(self) -> Mapping[tuple[str, str], Weight]:
        """As in Game. A two-way game needs only those of mutual arcs."""
        scores = self.scores or {}
        return self.listed_savings or {
            (a, b): scores[a][b] - cheapest
            for a in scores
            for b, cheapest in (scores[a].cheapest or {}).items()
            if a != b and b in scores and (a in scores[b] or not self.two_way)
        }

    def remove(self, vertices: Collection[str], donors: Collection[str] = ()) -> None:
        """Take out pairs, altruists and donors of pairs, with their arcs. As in kep_solver, a recipient
        whose donors are named and all gone is never matched.
        """
        gone, leaving = set(vertices), set(donors)
        self.pairs = [pair for pair in self.pairs if pair not in gone]
        self.altruists = {vertex: own for vertex, own in self.altruists.items() if vertex not in gone}
        self.donors = {vertex: own for vertex, own in self.donors.items() if vertex not in gone}
        self.listed_edges = [edge for edge in self.listed_edges if gone.isdisjoint(edge[:2])]
        if self.scores is not None:
            for pair in [pair for pair in self.pairs if not leaving.isdisjoint(self.donors.get(pair, ()))]:
                self.donors[pair] = own = {d: s for d, s in self.donors[pair].items() if d not in leaving}
                self.scores[pair] = Scores.of([arc for scores in own.values() for arc in scores.items()])
            left = {pair for pair in self.pairs if self.donors.get(pair) != {}}
            self.scores = {vertex: own.to(left) for vertex, own in self.scores.items() if vertex not in gone}
        self.game = None
        vars(self).pop("edges", None)

    def arc_count(self) -> int:
        """An edge that the file lists stands for two arcs."""
        return sum(len(reached) for *_, reached in self._recipients()) + 2 * len(self.listed_edges)


_cached_number = lru_cache(maxsize=1 << 16, typed=True)(exact_number)


def score_of(value: object) -> Weight:
    """`exact_number`, quick for the few scores that a pool repeats."""
    return _cached_number(value) if type(value) in (str, int, Decimal) else exact_number(value)
