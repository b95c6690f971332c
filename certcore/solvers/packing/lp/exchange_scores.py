"""A sum of a ranking's levels, each times its multiplier, for exchanges that are rows of arcs."""

from collections.abc import Sequence

import numpy as np

from certcore.model.measure import shapes_with
from certcore.solvers.packing.lp.arc_arrays import ArcArrays, Array
from certcore.solvers.scoring import Scoring


class ExchangeScores:
    """An exchange scores its arcs' `by_arc` and its shape's `by_shape`, less what its donors lose."""

    def __init__(self, arcs: ArcArrays, per_level: Sequence[int], scoring: Scoring | None = None) -> None:
        """With no `scoring`, the one level is the transplants. With it, the arcs are a whole game's."""
        self._arcs, self.per_level, self._scoring = arcs, per_level, scoring
        self.by_shape: Array | None = None
        self._losing: list[tuple[int, int]] = []
        if scoring is None:
            self.unit, self.by_arc = 1, np.append(np.full(arcs.blank, sum(per_level), dtype=np.int64), 0)
            return
        levels = [(n, times, scoring.measures[n]) for n, times in enumerate(per_level) if times]
        self.unit = sum(times * scoring.part(n).unit for n, times, _ in levels)
        kind = np.int64 if self.unit < 2**48 else object
        self.by_arc = np.full(
            arcs.blank + 1, sum(times * m.per_transplant for _, times, m in levels), dtype=kind
        )
        self.by_arc[-1] = 0
        for n, times, _ in levels:
            if most := scoring.part(n).most:
                self.by_arc[:-1] += times * np.array(
                    [row[b] for row in most for b in sorted(row)], dtype=kind
                )
        if any(measure.criterion.of_shape for *_, measure in levels):
            self.by_shape = np.zeros((2, arcs.width + 1, 4), dtype=kind)  # as a `Shape` has its fields
            for is_chain, pairs in np.ndindex(2, arcs.width + 1):
                shapes = shapes_with(bool(is_chain), pairs)
                row = [sum(times * m.shape(shape) for _, times, m in levels) for shape in shapes]
                self.by_shape[is_chain, pairs] = [row[0]] * (4 - len(row)) + row if row[1:] else row * 4
        self._losing = [(n, times) for n, times, _ in levels if scoring.may_lose(n)]
        self._has_a_choice = np.isin(np.arange(arcs.size + 1), list(scoring.with_a_choice))

    @property
    def may_lose(self) -> bool:
        return bool(self._losing)

    def losses(self, rows: Array) -> Array:
        arcs, lost = self._arcs, np.zeros(len(rows), dtype=self.by_arc.dtype)
        if self._losing and self._scoring:
            places = np.flatnonzero(
                (self._has_a_choice[arcs.tails[rows]] | self._has_a_choice[arcs.heads[rows]]).any(axis=1)
            )
            loss, exchanges = self._scoring.loss, arcs.exchanges_in(rows[places])
            lost[places] = [
                sum(times * loss(exchange, n) for n, times in self._losing) for exchange in exchanges
            ]
        return lost

    def of(self, rows: Array) -> Array:
        scores = self.by_arc[rows].sum(axis=1)
        if self.by_shape is not None:
            scores += self.by_shape.ravel()[self._arcs.shapes_of(rows)]
        return np.asarray(scores - self.losses(rows) if self._losing else scores)
