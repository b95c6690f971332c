"""Choosing the arc to branch on."""

from collections.abc import Collection

import highspy
import numpy as np

from certcore.solvers.packing.lp.master import INFINITY, TOLERANCE, Master
from certcore.support.errors import InternalError
import os
_TRIALS = int(os.environ.get("TR", 8))
_PIVOTS_PER_TRIAL = int(os.environ.get("PIV", 30))


class Branching:
    """Tries some arcs both ways, and remembers how much each way cost."""

    def __init__(self, master: Master, trials: bool) -> None:
        self._master, self._trials = master, _TRIALS * trials
        self._costs: dict[int, tuple[float, float]] = {}  # by arc, for each unit of flow, to use it and not to

    def choose(self, fixed: Collection[int], room: float) -> int:
        master = self._master
        usage, arcs = master.usage(), master.arcs
        flow = np.bincount(master.exchanges[: len(usage)].ravel(), np.repeat(usage, arcs.width), arcs.blank + 1)[:-1]
        merit = np.minimum(flow, 1 - flow) + TOLERANCE * flow
        merit[list(fixed)] = -1
        if len(fixed) == len(merit):
            raise InternalError(
                "The linear programme stays open with every arc fixed. Please report this input."
            )
        fractional = np.flatnonzero(merit > 100 * TOLERANCE)
        if not self._trials or not len(fractional):
            return int(merit.argmax())  # if all are whole, rounding hides something: take any
        # Arcs that lie in the same exchanges of the solution would fare much alike.
        support = np.flatnonzero(usage > TOLERANCE)
        key = np.bincount(master.exchanges[support].ravel(), np.repeat(np.sqrt(support + 2.0), arcs.width), arcs.blank + 1)
        distinct = fractional[np.unique(key[fractional], return_index=True)[1]]
        flows = dict(zip(distinct.tolist(), flow[distinct].tolist()))

        def worth(arc: int) -> float:
            used, unused = self._costs[arc]
            return (min(room, used * (1 - flows[arc])) + 1e-3 * room) * (min(room, unused * flows[arc]) + 1e-3 * room)

        known = sorted((arc for arc in flows if arc in self._costs), key=worth, reverse=True)
        fresh = sorted((arc for arc in flows if arc not in self._costs), key=lambda arc: -merit[arc])
        count = self._trials * (1 if fixed else 4)
        tried = known[: count // 2]
        tried += fresh[: count - len(tried)]
        for arc in tried:
            used, unused = self._try(arc, room)
            self._costs[arc] = used / (1 - flows[arc]), unused / flows[arc]
        return max(tried, key=worth)

    def _try(self, arc: int, room: float) -> list[float]:
        """About what it costs to use the arc, and not to, by a few pivots among the present columns."""
        master, highs, costs = self._master, self._master.highs, []
        master.clock.tick()
        basis, row = highs.getBasis(), len(master.bounds)
        through = master.columns[(master.exchanges == arc).any(axis=1)]
        highs.setOptionValue("simplex_iteration_limit", _PIVOTS_PER_TRIAL)
        for least, most in ((1.0, INFINITY), (-INFINITY, 0.0)):
            highs.addRow(least, most, len(through), through, np.ones(len(through)))
            highs.run()
            ended = highs.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kIterationLimit)
            costs.append(max(0.0, master.value + highs.getObjectiveValue()) if ended else room)
            highs.deleteRows(1, [row])
            highs.setBasis(basis)
        return costs
