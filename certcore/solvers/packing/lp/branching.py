"""Choosing the arc to branch on: the one whose two cases both lower the LP's value most."""

from collections.abc import Collection

import numpy as np

from certcore.solvers.highs_lp import INFINITY
from certcore.solvers.packing.lp.arc_arrays import Array
from certcore.solvers.packing.lp.master import TOLERANCE, Master
from certcore.support.errors import InternalError

_PIVOTS_PER_TRIAL = 30
_MORE_AT_THE_ROOT = 4  # the factor on the number of trials


class Branching:
    """Strong branching on `trials` arcs a node, with pseudocosts. With 0, takes the most fractional arc."""

    def __init__(self, master: Master, trials: int) -> None:
        self._master, self._trials = master, trials
        self._costs: dict[int, tuple[float, float]] = {}  # by arc, its pseudocosts up and down

    def choose(self, fixed: Collection[int], room: float) -> int:
        """The arc to branch on, given the master's last solution. It is none of the `fixed` arcs.

        `room` is how far the LP's value must fall for a node to be pruned.
        """
        usage = self._master.usage()
        flow = self._by_arc(np.arange(len(usage)), usage)
        merit = np.minimum(flow, 1 - flow) + TOLERANCE * flow
        merit[list(fixed)] = -1
        if len(fixed) == len(merit):
            raise InternalError("The LP stays open with every arc fixed. Please report this input.")
        fractional = np.flatnonzero(merit > 100 * TOLERANCE)
        if not self._trials or not len(fractional):
            return int(merit.argmax())  # if no flow is fractional, any free arc will do
        # Arcs that lie in the same exchanges of the solution would fare alike, so one stands for them all.
        support = np.flatnonzero(usage > TOLERANCE)
        fingerprints = self._by_arc(support, np.sqrt(support + 2.0))[fractional]
        distinct = fractional[np.unique(fingerprints, return_index=True)[1]]
        flows: dict[int, float] = dict(zip(distinct.tolist(), flow[distinct].tolist()))

        def pseudocost_score(arc: int) -> float:
            used, unused = self._costs[arc]
            falls = (min(room, fall) + room / 1000 for fall in (used * (1 - flows[arc]), unused * flows[arc]))
            return next(falls) * next(falls)

        known = sorted((arc for arc in flows if arc in self._costs), key=pseudocost_score, reverse=True)
        fresh = sorted((arc for arc in flows if arc not in self._costs), key=lambda arc: -merit[arc])
        count = self._trials * (1 if fixed else _MORE_AT_THE_ROOT)
        tried = (known[: count // 2] + fresh)[:count]
        for arc in tried:
            used, unused = self._try(arc, room)
            self._costs[arc] = used / (1 - flows[arc]), unused / flows[arc]
        return max(tried, key=pseudocost_score)

    def _by_arc(self, places: Array, amounts: Array) -> Array:
        """For each arc, the sum of `amounts` over the exchanges that use it, of those indexed by `places`."""
        arcs, exchanges = self._master.arcs, self._master.exchanges[places]
        return np.bincount(exchanges.ravel(), np.repeat(amounts, arcs.width), arcs.blank + 1)[:-1]

    def _try(self, arc: int, room: float) -> list[float]:
        """Estimate the fall in the LP's value with the arc required, and then with it forbidden.

        Each takes a few pivots and no pricing. Where that gives no value, as when infeasible, the fall is
        `room`.
        """
        master, lp, costs = self._master, self._master.lp, []
        master.clock.tick()
        basis, row = lp.basis(), len(master.bounds)
        through = master.columns[(master.exchanges == arc).any(axis=1)]
        for least, most in ((1.0, INFINITY), (-INFINITY, 0.0)):
            lp.add_row(least, most, len(through), through, np.ones(len(through)))
            value = lp.estimate(_PIVOTS_PER_TRIAL)
            costs.append(room if value is None else max(0.0, master.value + value))
            lp.delete_rows(1, [row])
            lp.set_basis(basis)
        return costs
