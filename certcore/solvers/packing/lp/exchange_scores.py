"""A sum of a ranking's levels, each times its multiplier, for exchanges that are rows of arcs."""

from collections.abc import Sequence

import numpy as np

from certcore.solvers.packing.lp.arc_arrays import ArcArrays, Array
from certcore.solvers.scoring import Scoring


class ExchangeScores:
    """An exchange's score is its arcs' `by_arc` plus its shape's `by_shape`, less its `losses`.

    `unit` bounds the absolute score per transplant.
    """

    def __init__(self, arcs: ArcArrays, per_level: Sequence[int], scoring: Scoring | None = None) -> None:
        """`per_level` has each level's multiplier. With no `scoring`, the levels count transplants.

        With a `scoring`, `arcs` must be those of the whole game.
        """
        self._arcs, self.per_level, self._scoring = arcs, per_level, scoring
        self.by_shape: Array | None = None
        self.losing: list[tuple[int, int]] = []
        if scoring is None:
            self.unit, self.by_arc = 1, np.append(np.full(arcs.blank, sum(per_level), dtype=np.int64), 0)
            return
        levels = [(n, times, scoring.measures[n]) for n, times in enumerate(per_level) if times]
        self.unit = sum(times * scoring.unit(n) for n, times, _ in levels)
        kind = np.int64 if self.unit < 2**48 else object
        each = sum(t * m.per_transplant for _, t, m in levels)
        self.by_arc = np.array([each] * arcs.blank + [0], dtype=kind)
        by_shape = np.zeros((2, arcs.width + 1, 4), dtype=kind)  # indexed by the fields of a `Shape`
        for n, times, measure in levels:
            if most := [row[b] for row in scoring.most(n) for b in sorted(row)]:
                self.by_arc[:-1] += times * np.array(most, dtype=kind)
            for (is_chain, pairs, back_arcs), score in measure.shapes.items():
                # An entry for an impossible shape copies a neighbour's score, so that it raises no maximum.
                places = slice(
                    back_arcs * (back_arcs > is_chain), back_arcs + 1 if pairs + is_chain == 3 else 4
                )
                by_shape[int(is_chain), pairs, places] += times * score
        self.by_shape = by_shape if by_shape.any() else None
        self.losing = [(n, times) for n, times, _ in levels if scoring.may_lose(n)]
        self._has_a_choice = np.isin(np.arange(arcs.size + 1), list(scoring.with_a_choice))

    def losses(self, rows: Array) -> Array:
        """For each row of arcs, how far `by_arc` overstates its score by picking donors arc by arc."""
        arcs, lost = self._arcs, np.zeros(len(rows), dtype=self.by_arc.dtype)
        if self.losing and self._scoring:
            places = np.flatnonzero(
                self._has_a_choice[np.c_[arcs.tails[rows[:, 0]], arcs.heads[rows]]].any(axis=1)
            )
            loss, exchanges = self._scoring.loss, arcs.exchanges_in(rows[places])
            lost[places] = [sum(times * loss(own, n) for n, times in self.losing) for own in exchanges]
        return lost

    def of(self, rows: Array) -> Array:
        scores = self.by_arc[rows].sum(axis=1)
        if self.by_shape is not None:
            scores += self.by_shape.ravel()[self._arcs.shapes_of(rows)]
        return np.asarray(scores - self.losses(rows))
