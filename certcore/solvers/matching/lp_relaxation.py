"""The linear relaxation of "some coalition of this part blocks", solved by HiGHS.

Members may join in part and edges may be used in part. The objective is the total gain, which in a
blocking coalition exceeds the slack. When the relaxation cannot do that, its dual is a set of prices, which
are rounded and repaired here so that the proof holds integers only.
"""

from collections.abc import Sequence

import highspy
import numpy as np

from certcore.solvers.clearing import Cut, Part
from certcore.support.clock import Clock

_SHORTFALL_COST = 100.0  # a member may go short at this price, so that the programme is always feasible
_ROW_PIVOTS_PER_TICK = 1_500_000  # HiGHS cannot be interrupted, so it runs in slices
_FIRST_EDGES_PER_VERTEX = 4


class EdgeRelaxation:
    """A `Relaxation`. Columns: memberships, gains, shortfalls, edges. Rows: players, vertices, size."""

    def __init__(self, part: Part, clock: Clock) -> None:
        demands, game = part.demands, part.demands.game
        self._demands, self._part, self._clock = demands, part, clock
        count = len(part.players)
        self._vertices = np.array(
            [v for i in part.players for v in game.members[i] if game.neighbours[v]], dtype=np.int32
        )
        self._owner = np.array(game.owner, dtype=np.int32)
        self._player_row = np.full(len(game.names), -1, dtype=np.int32)
        self._player_row[part.players] = np.arange(count)
        self._vertex_row = np.full(len(game.vertices), -1, dtype=np.int32)
        self._vertex_row[self._vertices] = count + np.arange(len(self._vertices))
        flat = (v for edge in sorted(game.weights) for v in edge)
        self._all_edges = np.fromiter(flat, dtype=np.int32).reshape(-1, 2)
        self._edges = self._all_edges[(self._vertex_row[self._all_edges] >= 0).all(axis=1)]
        self._present = np.zeros(len(self._edges), dtype=bool)
        self._highs = highspy.Highs()
        for option, value in (("output_flag", False), ("presolve", "off"), ("solver", "simplex")):
            self._highs.setOptionValue(option, value)
        rows = count + len(self._vertices)
        self._highs.addRows(rows, np.full(rows, -highspy.kHighsInf), np.zeros(rows), 0, [], [], [])
        self._size_row = -1
        self._add_players()
        # A dense pool has far more edges than a solution needs, so most join only when prices call for it.
        wanted = _FIRST_EDGES_PER_VERTEX * len(self._vertices) // 2
        self._add_edges(np.arange(0, len(self._edges), max(1, len(self._edges) // max(1, wanted))))

    def _add_players(self) -> None:
        demands, highs, players = self._demands, self._highs, self._part.players
        for row, i in enumerate(players):
            owned = self._vertex_row[demands.game.members[i]]
            owned = owned[owned >= 0]
            values = [float(demands.needs[i])] + [-1.0] * len(owned)
            highs.addCol(-float(demands.assured(i)), 0.0, 1.0, len(values), [row, *owned], values)
        for row, i in enumerate(players):
            highs.addCol(-1.0, 0.0, highspy.kHighsInf if demands.beyond(i) else 0.0, 1, [row], [1.0])
        for row in range(len(players)):
            highs.addCol(_SHORTFALL_COST, 0.0, highspy.kHighsInf, 1, [row], [-1.0])
        if not demands.stability.allows(count := len(players)):
            self._size_row = highs.getNumRow()
            highs.addRow(
                -highspy.kHighsInf, demands.stability.max_coalition, count, range(count), [1.0] * count
            )

    def _add_edges(self, chosen: np.ndarray) -> None:
        self._present[chosen] = True
        ends, count = self._edges[chosen], len(chosen)
        players = self._player_row[self._owner[ends]]
        internal = players[:, 0] == players[:, 1]
        rows = np.hstack([self._vertex_row[ends], players])
        values = np.tile([1.0, 1.0, -1.0, -1.0], (count, 1))
        values[internal, 2:] = -2.0, 0.0
        kept = values != 0
        starts = np.concatenate([[0], np.cumsum(4 - internal)[:-1]]).astype(np.int32)
        zeros, unbounded = np.zeros(count), np.full(count, highspy.kHighsInf)
        self._highs.addCols(count, zeros, zeros, unbounded, int(kept.sum()), starts, rows[kept], values[kept])

    def solve(self, low: Sequence[int], high: Sequence[int]) -> dict[int, float] | Cut:
        players, highs = self._part.players, self._highs
        count = len(players)
        floors, ceilings = (np.array([side[i] for i in players], dtype=float) for side in (low, high))
        highs.changeColsBounds(count, np.arange(count, dtype=np.int32), floors, ceilings)
        pivots = 100 + _ROW_PIVOTS_PER_TICK // (count + len(self._vertices))
        while True:
            self._clock.tick()
            highs.setOptionValue("simplex_iteration_limit", pivots)
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit:
                pivots += 1 + pivots // 50
                continue
            solution = highs.getSolution()
            memberships = dict(zip(players, solution.col_value))
            gap = self._demands.least_gain + highs.getObjectiveValue()
            if gap < 1e-4 or highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return memberships
            duals = np.maximum(-np.array([*solution.row_dual, 0.0]), 0)  # row −1 stands for all with no row
            margin = duals[self._vertex_row] - duals[self._player_row[self._owner]]
            margin[np.array(high)[self._owner] == 0] = np.inf  # their edges are of no use in these ranges
            cost = margin[self._edges].sum(axis=1)
            cheap = np.flatnonzero((cost < -1e-7) & ~self._present)
            if not len(cheap):
                return self._cut(duals, gap, high)
            self._add_edges(self._spread(cheap[np.argsort(cost[cheap], kind="stable")]))

    def _spread(self, candidates: np.ndarray) -> np.ndarray:
        """The best of the candidate edges at each vertex."""
        return candidates[np.unique(np.unique(self._edges[candidates], return_index=True)[1] // 2)]

    def _cut(self, duals: np.ndarray, gap: float, high: Sequence[int]) -> Cut:
        part, owner = self._part, self._owner
        scale = 60 * int(len(self._vertices) / (10 * gap) + 1)  # rounding loses at most 3 per vertex
        whole = np.rint(duals * scale).astype(np.int64)
        weights = whole[self._player_row]
        margin = whole[self._vertex_row] - weights[owner]
        absent = np.array(high)[owner] == 0
        a, b = self._all_edges.T
        payer = np.where(absent[a], a, b)
        np.maximum.at(margin, payer, -margin[a + b - payer])
        prices = (margin + weights[owner]).tolist()
        record = {
            "rule": "prices",
            "weights": weights.tolist(),
            "prices": prices,
            "gain": [part.number, scale],
        }
        return Cut.of_prices(part, record, int(whole[self._size_row]))
