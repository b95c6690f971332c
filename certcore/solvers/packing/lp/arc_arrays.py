"""A game's arcs, or those among some of its vertices, as arrays."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from certcore.model.game import Exchange, Game

Array = np.ndarray[Any, Any]

_MOST_FOR_A_MATRIX = 4_000  # vertices


class ArcArrays:
    """The arcs among `vertices`, which are renumbered from 0 in the game's order.

    Arcs are numbered by tail and then by head. An exchange is a row of `width` arc numbers in the order of
    giving, padded with `blank`. That is one extra arc, a loop at the dummy vertex `size`.
    """

    def __init__(self, game: Game, vertices: Array, tails: Array, heads: Array) -> None:
        self.game, self.vertices = game, vertices  # vertex number here -> its number in the game
        self.size, self.blank = len(vertices), len(tails)
        self.tails, self.heads = np.append(tails, self.size), np.append(heads, self.size)
        self.starts = np.searchsorted(tails, np.arange(self.size + 1))  # vertex -> its first arc
        self.pairs = int(np.searchsorted(vertices, game.pair_count))
        self.pair_arcs = int(self.starts[self.pairs])  # the later arcs leave altruists
        self.width = max(game.max_cycle, game.max_chain)

    @classmethod
    def of(cls, game: Game) -> "ArcArrays":
        vertices = np.arange(len(game.vertices))
        tails = np.repeat(vertices, [len(scores) for scores in game.gives_to])
        heads = np.array([b for scores in game.gives_to for b in sorted(scores)], dtype=np.intp)
        return cls(game, vertices, tails, heads)

    def among(self, vertices: Sequence[int]) -> "ArcArrays":
        """The arrays for the arcs among `vertices`. `self` must hold the whole game."""
        kept = np.sort(np.array(vertices, dtype=np.intp))
        number = np.full(self.size, -1)
        number[kept] = np.arange(len(kept))
        rows, arcs = self.arcs_from(kept)
        heads = number[self.heads[arcs]]
        return ArcArrays(self.game, kept, rows[heads >= 0], heads[heads >= 0])

    def arcs_from(self, vertices: Array) -> tuple[Array, Array]:
        """All arcs that leave `vertices`, as two arrays: the tail's index in `vertices`, and the arc."""
        first = self.starts[vertices]
        degrees = self.starts[vertices + 1] - first
        places = np.repeat(np.arange(len(vertices)), degrees)
        return places, np.arange(len(places)) + np.repeat(first - np.cumsum(degrees) + degrees, degrees)

    def find(self, tails: Array, heads: Array) -> Array:
        """The number of the arc from each tail to the matching head, or `blank` where there is none."""
        keys = tails * (self.size + 1) + heads
        if self.size <= _MOST_FOR_A_MATRIX:
            return np.asarray(self._matrix[keys])
        places = np.minimum(np.searchsorted(self._keys, keys), self.blank)
        return np.where(self._keys[places] == keys, places, self.blank)

    @cached_property
    def _keys(self) -> Array:
        return np.asarray(self.tails * (self.size + 1) + self.heads)

    @cached_property
    def _matrix(self) -> Array:
        matrix = np.full((self.size + 1) ** 2, self.blank, dtype=np.int32)
        matrix[self._keys] = np.arange(self.blank + 1)
        return matrix

    @cached_property
    def limits(self) -> Array:
        """At [is_chain, arc], the most pairs that the owners of the arc's ends both allow in an exchange."""
        by_owner = np.array(self.game.limits, dtype=np.int8).T
        owners = np.append(np.array(self.game.owner, dtype=np.intp)[self.vertices], len(self.game.names))
        return np.asarray(np.minimum(by_owner[:, owners[self.tails]], by_owner[:, owners[self.heads]]))

    def is_chain(self, rows: Array) -> Array:
        return np.asarray(rows[:, 0] >= self.pair_arcs)

    def shapes_of(self, rows: Array) -> Array:
        """For each row of arcs, its shape's flat index into a table by [is_chain, pairs, back-arcs].

        The table's dimensions are 2, `width` + 1 and 4.
        """
        is_chain, pairs = self.is_chain(rows), (rows != self.blank).sum(axis=1)
        a, b, c = self.tails[rows[:, 0]], self.heads[rows[:, 0]], self.heads[rows[:, 1]]
        ba, cb, ac = (self.find(*ends) != self.blank for ends in ((b, a), (c, b), (a, c)))
        back_arcs = np.where(pairs + is_chain == 3, (ba | is_chain).astype(np.intp) + cb + ac, 0)
        return np.asarray((is_chain * (self.width + 1) + pairs) * 4 + back_arcs)

    def exchanges_in(self, rows: Array) -> list[Exchange]:
        """Rows of arcs as exchanges in the game's vertex numbers, each cycle from its least vertex."""
        exchanges = []
        for tails, heads in zip(*(ends.tolist() for ends in self.ends_of(rows))):
            vertices = [
                v for v in (heads if tails[0] < self.game.pair_count else [tails[0], *heads]) if v >= 0
            ]
            start = 0 if self.game.is_chain(vertices) else vertices.index(min(vertices))
            exchanges.append((*vertices[start:], *vertices[:start]))
        return exchanges

    def ends_of(self, rows: Array) -> tuple[Array, Array]:
        """The tails and the heads of the arcs in `rows`, in the game's vertex numbers; −1 for `blank`."""
        in_game = np.append(self.vertices, -1)
        return in_game[self.tails[rows]], in_game[self.heads[rows]]

    def rows_of(self, tails: Array, heads: Array) -> Array:
        """Rows of arcs from what `ends_of` returns. Exchanges that leave `vertices` are dropped."""
        number = np.full(len(self.game.vertices) + 1, -1)
        number[self.vertices], number[-1] = np.arange(self.size), self.size
        tails, heads = number[tails], number[heads]
        inside = (tails[:, 0] >= 0) & (heads >= 0).all(axis=1)
        return self.find(tails[inside], heads[inside])
