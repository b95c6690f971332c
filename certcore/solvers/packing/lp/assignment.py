"""The master LP with no limits on the length of cycles and chains, which is an assignment problem.

It has a column for each arc, so it needs no pricing. Its duals are feasible for the LP over exchanges too,
and with long chains they are often optimal there.
"""

from collections.abc import Sequence

import numpy as np

from certcore.solvers.highs_lp import INFINITY
from certcore.solvers.packing.lp.arc_arrays import ArcArrays, Array
from certcore.solvers.packing.lp.exchange_scores import ExchangeScores
from certcore.solvers.packing.lp.master import Master
from certcore.solvers.packing.lp.pricing import Gains
from certcore.support.clock import Clock

LONG_CHAIN = 8  # pairs


def has_long_chains(arcs: ArcArrays) -> bool:
    return arcs.game.max_chain >= LONG_CHAIN and arcs.pair_arcs < arcs.blank


class Assignment(Master):
    """A master LP over arcs, with an extra row for each pair: it gives no more often than it receives."""

    def __init__(
        self, arcs: ArcArrays, players: Sequence[int], objective: ExchangeScores, clock: Clock
    ) -> None:
        super().__init__(arcs, players, objective, clock)
        count, tails, heads, first = arcs.blank, arcs.tails[:-1], arcs.heads[:-1], self.lp.column_count()
        # By vertex, the row that limits its giving. For an altruist, that is its vertex row.
        self.giving_rows = np.r_[len(self.bounds) + np.arange(arcs.pairs), arcs.pairs : arcs.size]
        self.bounds = np.vstack([self.bounds, np.full((arcs.pairs, 2), (-INFINITY, 0.0))])
        self.lp.add_rows(arcs.pairs, np.full(arcs.pairs, -INFINITY), np.zeros(arcs.pairs), 0, [], [], [])
        rows = np.column_stack(
            [heads, self.player_row[heads], self.giving_rows[tails], self.giving_rows[heads]]
        )
        entries = np.column_stack([np.ones((count, 2)), np.outer(tails != heads, [1.0, -1.0])])
        kept = entries != 0
        starts = np.r_[0, np.cumsum(kept.sum(axis=1))].astype(np.int32)
        ranges = np.zeros(count), np.full(count, INFINITY)
        matrix = starts[-1], starts[:-1], rows[kept].astype(np.int32), entries[kept]
        self.lp.add_columns(count, -self.in_units(objective.by_arc[:-1]), *ranges, *matrix)
        self.arc_columns = slice(first, first + count)

    def add_gainers(self, gains: Gains, diving: bool = False) -> Array:
        """Add nothing, since every arc has a column already."""
        return self.exchanges[:0]
