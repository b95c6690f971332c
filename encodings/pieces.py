"""The pieces that plans are made of. Each formula has a variable for each piece.

A cycle is one piece. A chain is a piece for each of its transplants, since paths are far too many to list.
A set of pieces is a plan exactly when

    no vertex is taken twice, and
    at each relay at most one piece leaves, and none unless one arrives.

Where players have different limits on chains, each limit has its own layer of steps and relays, among the
players who allow that much.

If a ranking reads the shapes of short chains, then each of those is one piece too. Steps then make only the
longer ones, so at their first relays a piece must leave if one arrives.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import ge
from typing import NamedTuple

from certcore.encodings.blocking_definition import require
from certcore.encodings.owner_limits import is_within_limits, layers, most_pairs
from certcore.encodings.values import NO_RANKING, SHORT, Ranking, Scores, plus
from certcore.model.game import Exchange, Game
from certcore.support.clock import Clock
from certcore.support.errors import OverLimit

# For games with cycles or chains, whose formulas can be vastly larger than their files.
MOST_PIECES = 100_000
MOST_VERTICES = 20_000


class Piece(NamedTuple):
    """A whole exchange, at position 0; or a step: the arc of a chain's transplant at a later position."""

    position: int
    vertices: tuple[int, ...]
    donors: tuple[int, int] = (0, 0)  # of a step, as in `Ranking.ways`
    layer: int = 0  # of a step: the limit of its layer, if there are several

    @property
    def takes(self) -> tuple[int, ...]:
        """The vertices that no other piece can then take. A chain's first step takes its altruist."""
        return self.vertices if self.position <= 1 else self.vertices[1:]


class Relay(NamedTuple):
    """The steps that reach one pair at one position, and those that go on from there by the same donor."""

    arriving: list[Piece]
    leaving: list[Piece]
    may_end: bool


class Pieces:
    """What the programme can use or, `for_coalitions`, what is left without the altruists that nobody owns.

    Cycles through the same pairs differ only in their scores, so one stands for all that it matches or beats
    at every level of the ranking.
    """

    def __init__(self, game: Game, clock: Clock, for_coalitions: bool, ranking: Ranking = NO_RANKING) -> None:
        self.game, self._clock, self.ranking = game, clock, ranking
        self.all: list[Piece] = []
        self.relays: list[Relay] = []
        if game.two_way:
            self.all = [Piece(0, edge) for edge in sorted(game.weights)]
        else:
            self._add_cycles()
            altruists = range(game.pair_count, len(game.vertices))
            self._add_chains([a for a in altruists if not for_coalitions or game.owner[a] < len(game.names)])
        scored = clock.pacing(() if ranking.only_counts else self.all)
        self.scores = {piece: self._scores(piece) for piece in scored}
        taking: dict[int, list[Piece]] = defaultdict(list)
        for piece in self.all:
            for v in piece.takes:
                taking[v].append(piece)
        self.taking = dict(sorted(taking.items()))  # only the vertices that some piece takes
        if not game.two_way:
            _require_room(len(self.taking), MOST_VERTICES, "pairs and altruists")

    def _scores(self, piece: Piece) -> Scores:
        if not piece.position:
            return self.ranking.of_exchange(piece.vertices)
        scores = self.ranking.ways(*piece.vertices)[piece.donors]
        return plus(scores, (level.per_exchange * (piece.position == 1) for level in self.ranking.levels))

    def bound(self, level: int) -> int:
        """No plan scores more there than to give each pair an equal share of its best piece."""
        pairs = self.game.pair_count
        if self.ranking.levels[level].only_counts:
            return sum(v < pairs for v in self.taking)
        parts, best = math.lcm(*range(1, self.game.max_cycle + 1)), [0] * pairs
        for piece, scores in self.scores.items():
            for v in (recipients := [v for v in piece.takes if v < pairs]):
                best[v] = max(best[v], scores[level] * parts // len(recipients))
        return sum(best) // parts

    def plan(self, used: Iterable[Piece]) -> list[Exchange]:
        """The whole exchanges among the pieces of a model, and the chains that its steps join up to."""
        whole: list[Exchange] = []
        chains: dict[tuple[int, int], Exchange] = {}  # by the number of pairs reached, and the last of them
        for position, vertices, *_ in sorted(used):
            if not position:
                whole.append(vertices)
                continue
            donor, recipient = vertices
            require(position == 1 or (position - 1, donor) in chains, "has a step that continues no chain")
            require((position, recipient) not in chains, "uses a vertex twice")
            chains[position, recipient] = (*chains.pop((position - 1, donor), (donor,)), recipient)
        return sorted([*whole, *chains.values()])

    def _add_cycles(self) -> None:
        game = self.game
        donors: list[list[int]] = [[] for _ in range(game.pair_count)]
        for a in range(game.pair_count):
            self._clock.tick()
            for b in game.gives_to[a]:
                donors[b].append(a)
        most = [most_pairs(game, v, is_chain=False) for v in range(game.pair_count)]
        for first in range(game.pair_count):
            kept: dict[frozenset[int], dict[Scores, Exchange]] = {}
            for cycle in self._cycles((first,), self._ways_back(first, donors, most[first]), most):
                self._keep(cycle, kept.setdefault(frozenset(cycle), {}))
                _require_room(len(self.all) + len(kept), MOST_PIECES, "cycles")
            self.all += sorted(Piece(0, cycle) for rivals in kept.values() for cycle in rivals.values())
        _require_room(len(self.all), MOST_PIECES, "cycles")

    def _keep(self, cycle: Exchange, rivals: dict[Scores, Exchange]) -> None:
        """Among those through the same pairs, unless one is as good at every level."""
        scores = () if self.ranking.only_counts else self.ranking.of_exchange(cycle)
        if not any(all(map(ge, other, scores)) for other in rivals):
            for other in [other for other in rivals if all(map(ge, scores, other))]:
                del rivals[other]
            rivals[scores] = cycle

    def _ways_back(self, first: int, donors: list[list[int]], longest: int) -> list[set[int]]:
        """At k, the pairs after `first` from which at most k arcs lead to it."""
        within, rim = [set[int]()], {first}
        for _ in range(longest - 1):
            self._clock.tick()
            rim = {a for b in rim for a in donors[b] if a > first} - within[-1]
            within.append(within[-1] | rim)
        return within

    def _cycles(self, path: Exchange, within: list[set[int]], most: list[int]) -> Iterator[Exchange]:
        """The cycles that start with the path, whose first pair is their least. `most` has the limits."""
        if path[0] in self.game.gives_to[path[-1]]:
            yield path
        if (room := min(most[v] for v in path) - len(path)) > 0:
            self._clock.tick()
            for b in sorted(within[room].intersection(self.game.gives_to[path[-1]]).difference(path)):
                if len(path) < most[b]:
                    yield from self._cycles((*path, b), within, most)

    def _add_chains(self, altruists: list[int]) -> None:
        whole = SHORT - 1 if self.ranking.reads_shapes else 0
        chains: list[Exchange] = [(a,) for a in altruists]
        for _ in range(whole):
            shorter, chains = chains, []
            for chain in self._clock.pacing(shorter):
                longer = ((*chain, b) for b in self._recipients(chain[-1]))
                chains += (allowed := [each for each in longer if is_within_limits(self.game, each)])
                self._add([Piece(0, each) for each in allowed])
        stepped = {limit: inside for limit, inside in layers(self.game, True).items() if limit > whole}
        for longest, inside in stepped.items():
            self._add_steps(altruists, inside, longest, whole, longest if len(stepped) > 1 else 0)

    def _add_steps(
        self, altruists: list[int], inside: set[int], longest: int, whole: int, layer: int
    ) -> None:
        """For the chains of one layer that reach more than `whole` pairs."""
        starts = ((a, d) for a in altruists if a in inside for d in range(len(self.game.donors_of(a))))
        arrived: dict[tuple[int, int], list[Piece]] = {start: [] for start in starts}  # with who gives next
        for position in range(1, longest + 1):
            reached: dict[tuple[int, int], list[Piece]] = defaultdict(list)
            for (a, donor), arriving in sorted(arrived.items()):
                self._clock.tick()
                leaving = [
                    Piece(position, (a, b), way, layer)
                    for b in self._recipients(a)
                    if b in inside
                    for way in (self.ranking.ways(a, b) if self.ranking.reads_onward else [(0, 0)])
                    if way[0] == donor
                ]
                self._add(leaving)
                for step in leaving:
                    reached[step.vertices[1], step.donors[1]].append(step)
                may_end = position - 1 > whole
                if arriving and (leaving or not may_end):
                    self.relays.append(Relay(arriving, leaving, may_end))
            arrived = reached

    def _recipients(self, giver: int) -> list[int]:
        """In a chain, which has no use for a compatible pair's own arc."""
        return sorted(self.game.gives_to[giver].keys() - {giver})

    def _add(self, pieces: list[Piece]) -> None:
        self.all += pieces
        _require_room(len(self.all), MOST_PIECES, "cycles and steps of chains")


def _require_room(count: int, most: int, what: str) -> None:
    if count > most:
        raise OverLimit(
            f"The game is too large for the SAT and SMT encodings: a formula would hold over {most:,} "
            f"{what}. Use a lower --max-cycle or --max-chain, or a smaller pool."
        )
