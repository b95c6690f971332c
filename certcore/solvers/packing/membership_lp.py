"""The linear relaxation of "some coalition of this part blocks", for cycles and chains.

Memberships may be fractional. The objective is the members' total gain, which in a blocking coalition exceeds
the slack. Coalitions that gain much are also the easiest to find a plan for.
"""

import math
from collections.abc import Sequence

import numpy as np

from certcore.solvers.clearing import Cut, Part
from certcore.solvers.highs_lp import INFINITY
from certcore.solvers.packing.lp.exact_prices import Prices, prices_of, repair, rightly_signed, scaled
from certcore.solvers.packing.lp.master import TOLERANCE, Master
from certcore.solvers.packing.lp.odd_sets import add_broken_sets

_MARGIN = 1e-3
_ROUNDS_OF_CUTS = 6
_WORTH_CUTTING = 1  # odd-set cuts seldom help if the gain exceeds the goal by this much


class MembershipRelaxation:
    """A `Relaxation` in which each player's membership, a column, scales its need and vertex capacities."""

    latest_prices: tuple[Prices, int]  # those of the latest cut, and the multiplier of its gain

    def __init__(self, part: Part, master: Master, looser: "MembershipRelaxation | None" = None) -> None:
        """`looser` is a weaker relaxation, which `solve` tries first until it once fails to give a cut."""
        demands = self._demands = part.demands
        self._part, self._master, self._looser = part, master, looser
        self._rows = range(master.arcs.size, master.after_players)
        for v in range(master.arcs.size):
            master.bound_row(v, most=0.0)
        columns = []
        for row, i in master.clock.pacing(zip(self._rows, part.players)):
            master.bound_row(row, 0.0)
            owned = np.flatnonzero(master.player_row == row).tolist()
            entries = [-1.0] * len(owned) + [-float(demands.needs[i])]
            columns.append(master.add_column(float(demands.assured(i)), 1.0, [*owned, row], entries))
            if demands.spare[i] > 0:
                master.add_column(1.0, INFINITY, [row], [-1.0])
        self._columns = np.array(columns, dtype=np.int32)
        self._size_row = -1  # no such row yet; the dual at −1 is always 0
        if not demands.stability.allows(len(columns)):
            self._size_row = master.add_row(
                self._columns, np.ones(len(columns)), demands.stability.max_coalition or 0
            )

    def solve(self, low: Sequence[int], high: Sequence[int]) -> dict[int, float] | Cut:
        if self._looser and isinstance(cut := self._looser.solve(low, high), Cut):
            return cut
        master, players, self._looser = self._master, self._part.players, None
        floors, ceilings = (np.array([side[i] for i in players], dtype=float) for side in (low, high))
        master.lp.bound_columns(len(players), self._columns, floors, ceilings)
        master.leave_out(ceilings[master.player_row - self._rows.start] == 0)
        goal = self._demands.least_gain
        for _ in range(_ROUNDS_OF_CUTS):
            if not master.optimise(goal - _MARGIN):
                return self._cut([i for i in players if high[i]])
            memberships = master.solution[self._columns]
            whole = np.minimum(memberships, 1 - memberships).max() < TOLERANCE
            if not (whole and self._demands.by_total and master.value < goal + _WORTH_CUTTING):
                break
            if not self._add_cuts(dict(zip(self._rows, memberships.tolist()))):
                break
        return dict(zip(players, memberships.tolist()))

    def _add_cuts(self, memberships: dict[int, float]) -> bool:
        """Add violated odd-set cuts, and say whether there were any. `memberships` is keyed by player's row.

        A player with n pairs in a set adds ⌊n / 2⌋ times its membership to the right-hand side. The players
        with odd n add half their number, rounded down, whether members or not.
        """
        master = self._master
        rows = add_broken_sets(master, memberships)
        for row in rows:
            shares = np.bincount(master.player_row[master.sets[row][:-1]] - self._rows.start)
            for place in np.flatnonzero(shares > 1):
                master.lp.set_entry(row, self._columns[place], -float(shares[place] // 2))
            master.bound_row(row, most=float((shares % 2).sum() // 2))
        return bool(rows)

    def _cut(self, members: list[int]) -> Cut:
        """The cut from the duals of an LP that missed its goal. `members` are the players allowed to join."""
        master = self._master
        sizes = 2 * master.arcs.size + sum(int(inside.sum()) for inside in master.sets.values()) + 1
        gap = self._demands.least_gain - master.value
        scale = 60 * math.ceil(sizes / (20 * gap))  # rounding adds at most `sizes` to the bound
        whole = rightly_signed(master, scaled(master.duals, scale))
        repair(master, whole, 0)
        prices = prices_of(master, whole)
        self.latest_prices = prices, scale
        return prices.cut(self._part, members, scale, whole[self._size_row])
