"""The pieces that plans are made of. Each formula has a variable for each piece.

A cycle is one piece. A chain is a piece for each of its transplants, since paths are far too many to list.
A set of pieces is a plan exactly when

    no vertex is taken twice, and
    at each relay at most one piece leaves, and none unless one arrives.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from certcore.encodings.blocking_definition import require
from certcore.model.game import Exchange, Game
from certcore.support.clock import Clock
from certcore.support.errors import OverLimit
from certcore.support.exact_numbers import Weight

# For games with cycles or chains, whose formulas can be vastly larger than their files.
MOST_PIECES = 100_000
MOST_VERTICES = 20_000


class Piece(NamedTuple):
    """A cycle, at position 0; or a step: the arc that is a chain's transplant at a position from 1 on."""

    position: int
    vertices: tuple[int, ...]

    @property
    def recipients(self) -> tuple[int, ...]:
        return self.vertices[1:] if self.position else self.vertices

    @property
    def takes(self) -> tuple[int, ...]:
        """The vertices that no other piece can then take. A chain's first step takes its altruist."""
        return self.vertices if self.position == 1 else self.recipients

    def weight(self, game: Game) -> Weight:
        if self.position:
            return game.gives_to[self.vertices[0]][self.vertices[1]]
        return game.weight_of([self.vertices])


class Relay(NamedTuple):
    """The steps that reach one pair at one position, and those that go on from there."""

    arriving: list[Piece]
    leaving: list[Piece]


class Pieces:
    """What the programme can use or, `for_coalitions`, what is left without the altruists that nobody owns.

    Cycles through the same pairs differ only in weight, so one stands for all: the heaviest if `sign` is 1,
    the lightest if it is -1, and otherwise the first.
    """

    def __init__(self, game: Game, clock: Clock, for_coalitions: bool, sign: int = 0) -> None:
        self.game, self._clock = game, clock
        self.all: list[Piece] = []
        self.relays: list[Relay] = []
        if game.two_way:
            self.all = [Piece(0, edge) for edge in sorted(game.weights)]
        else:
            self._add_cycles(sign)
            altruists = range(game.pair_count, len(game.vertices))
            self._add_steps([a for a in altruists if not for_coalitions or game.owner[a] < len(game.names)])
        taking: dict[int, list[Piece]] = defaultdict(list)
        for piece in self.all:
            for v in piece.takes:
                taking[v].append(piece)
        self.taking = dict(sorted(taking.items()))  # only the vertices that some piece takes
        if not game.two_way:
            _require_room(len(self.taking), MOST_VERTICES, "pairs and altruists")

    def pairs_in_reach(self) -> int:
        """How many pairs some piece gives a kidney. No plan has more transplants."""
        return sum(v < self.game.pair_count for v in self.taking)

    def plan(self, used: Iterable[Piece]) -> list[Exchange]:
        """The cycles among the pieces of a model, and the chains that its steps join up to."""
        cycles: list[Exchange] = []
        chains: dict[tuple[int, int], Exchange] = {}  # by the number of pairs reached, and the last of them
        for position, vertices in sorted(used):
            if not position:
                cycles.append(vertices)
                continue
            donor, recipient = vertices
            require(position == 1 or (position - 1, donor) in chains, "has a step that continues no chain")
            require((position, recipient) not in chains, "uses a vertex twice")
            chains[position, recipient] = (*chains.pop((position - 1, donor), (donor,)), recipient)
        return sorted([*cycles, *chains.values()])

    def _add_cycles(self, sign: int) -> None:
        game = self.game
        donors: list[list[int]] = [[] for _ in range(game.pair_count)]
        for a in range(game.pair_count):
            self._clock.tick()
            for b in game.gives_to[a]:
                donors[b].append(a)
        for first in range(game.pair_count):
            kept: dict[frozenset[int], Exchange] = {}
            for cycle in self._cycles((first,), self._ways_back(first, donors)):
                rival = kept.setdefault(pairs := frozenset(cycle), cycle)
                if rival is cycle:
                    _require_room(len(self.all) + len(kept), MOST_PIECES, "cycles")
                elif sign and sign * game.weight_of([cycle]) > sign * game.weight_of([rival]):
                    kept[pairs] = cycle
            self.all += [Piece(0, cycle) for cycle in sorted(kept.values())]

    def _ways_back(self, first: int, donors: list[list[int]]) -> list[set[int]]:
        """At k, the pairs after `first` from which at most k arcs lead to it."""
        within, rim = [set[int]()], {first}
        for _ in range(self.game.max_cycle - 1):
            self._clock.tick()
            rim = {a for b in rim for a in donors[b] if a > first} - within[-1]
            within.append(within[-1] | rim)
        return within

    def _cycles(self, path: Exchange, within: list[set[int]]) -> Iterator[Exchange]:
        """The cycles that start with the path, whose first pair is their least."""
        if path[-1] in within[1]:
            yield path
        if len(path) < self.game.max_cycle:
            self._clock.tick()
            for b in sorted(within[-len(path)].intersection(self.game.gives_to[path[-1]]).difference(path)):
                yield from self._cycles((*path, b), within)

    def _add_steps(self, altruists: list[int]) -> None:
        arrived: dict[int, list[Piece]] = {a: [] for a in altruists}
        for position in range(1, min(self.game.max_chain, self.game.pair_count) + 1):
            reached: dict[int, list[Piece]] = defaultdict(list)
            for a, arriving in sorted(arrived.items()):
                self._clock.tick()
                leaving = [Piece(position, (a, b)) for b in sorted(self.game.gives_to[a])]
                self.all += leaving
                _require_room(len(self.all), MOST_PIECES, "cycles and steps of chains")
                for step in leaving:
                    reached[step.vertices[1]].append(step)
                if arriving and leaving:
                    self.relays.append(Relay(arriving, leaving))
            arrived = reached


def _require_room(count: int, most: int, what: str) -> None:
    if count > most:
        raise OverLimit(
            f"The game is too large for the SAT and SMT encodings: a formula would hold over {most:,} "
            f"{what}. Use a lower --max-cycle or --max-chain, or a smaller pool."
        )
