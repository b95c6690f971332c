"""The relaxation of a part, solved by the simplex method in HiGHS, which restarts quickly after a branch."""

from collections.abc import Sequence

import numpy as np

from certcore.solvers.clearing import Cut
from certcore.solvers.highs_lp import INFINITY, Lp
from certcore.solvers.matching.relaxed_part import SHORTFALL_COST, RelaxedPart
from certcore.support.clock import Clock

_ROW_PIVOTS_PER_TICK = 1_500_000
_FIRST_EDGES_PER_VERTEX = 4


class SimplexRelaxation:
    """A `Relaxation` solved by the simplex method, with column generation for the edges.

    Columns: memberships, surpluses, shortfalls, edges. Rows: players, vertices, any limit on coalitions.
    """

    def __init__(self, relaxed: RelaxedPart, clock: Clock) -> None:
        self._relaxed, self._clock = relaxed, clock
        self._players, self._demands = relaxed.part.players, relaxed.part.demands
        self._present = np.zeros(len(relaxed.edges), dtype=bool)
        self._lp = Lp()
        self._rows = rows = len(self._players) + len(relaxed.owner)
        self._lp.add_rows(rows, np.full(rows, -INFINITY), np.zeros(rows), 0, [], [], [])
        self._add_players()
        # A dense pool has far more edges than a solution needs, so most are added only by pricing.
        edges, wanted = len(relaxed.edges), _FIRST_EDGES_PER_VERTEX * len(relaxed.owner) // 2
        self._add_edges(np.arange(0, edges, max(1, edges // max(1, wanted))))

    def _add_players(self) -> None:
        demands, lp, count = self._demands, self._lp, len(self._players)
        for row, i in enumerate(self._players):
            owned = count + np.flatnonzero(self._relaxed.owner == row)
            values = [float(demands.needs[i])] + [-1.0] * len(owned)
            lp.add_column(-float(demands.assured(i)), 0.0, 1.0, len(values), [row, *owned], values)
        for row, i in enumerate(self._players):
            lp.add_column(-1.0, 0.0, INFINITY if demands.beyond(i) else 0.0, 1, [row], [1.0])
        for row in range(count):
            lp.add_column(SHORTFALL_COST, 0.0, INFINITY, 1, [row], [-1.0])
        if self._relaxed.limited:
            most = demands.stability.max_coalition
            lp.add_row(-INFINITY, most, count, range(count), [1.0] * count)

    def _add_edges(self, chosen: np.ndarray) -> None:
        self._present[chosen] = True
        ends, count = self._relaxed.edges[chosen], len(chosen)
        players = self._relaxed.owner[ends]
        internal = players[:, 0] == players[:, 1]
        rows = np.hstack([len(self._players) + ends, players]).astype(np.int32)
        values = np.tile([1.0, 1.0, -1.0, -1.0], (count, 1))
        values[internal, 2:] = -2.0, 0.0
        kept = values != 0
        starts = np.concatenate([[0], np.cumsum(4 - internal)[:-1]]).astype(np.int32)
        zeros, unbounded = np.zeros(count), np.full(count, INFINITY)
        entries = int(kept.sum()), starts, rows[kept], values[kept]
        self._lp.add_columns(count, zeros, zeros, unbounded, *entries)

    def solve(self, low: Sequence[int], high: Sequence[int]) -> dict[int, float] | Cut:
        relaxed, lp, count = self._relaxed, self._lp, len(self._players)
        floors, ceilings = relaxed.of_players(low), relaxed.of_players(high)
        lp.bound_columns(count, np.arange(count, dtype=np.int32), floors, ceilings)
        while True:
            if (optimum := lp.optimum(self._clock, _ROW_PIVOTS_PER_TICK)) is None:
                return dict(zip(self._players, ceilings))  # any memberships will do, as they only guide
            gap = self._demands.least_gain + optimum.value
            if gap < 1e-4:
                return dict(zip(self._players, optimum.columns))
            duals = np.maximum(-np.array(optimum.duals), 0)
            weights, prices = duals[:count], duals[count : self._rows]
            margins = prices - weights[relaxed.owner]
            margins[ceilings[relaxed.owner] == 0] = np.inf  # never price in an excluded player's edges
            cost = margins[relaxed.edges].sum(axis=1)
            cheap = np.flatnonzero((cost < -1e-7) & ~self._present)
            if not len(cheap):
                return relaxed.cut(weights, prices, duals[-1] if relaxed.limited else 0, gap, high)
            self._add_edges(self._spread(cheap[np.argsort(cost[cheap], kind="stable")]))

    def _spread(self, candidates: np.ndarray) -> np.ndarray:
        """Keep the best edge at each vertex from `candidates`, indices into the part's edges, best first."""
        return candidates[np.unique(np.unique(self._relaxed.edges[candidates], return_index=True)[1] // 2)]
