"""Diving: from a fractional solution to a plan, by fixing exchanges and solving again."""

import math
from random import Random

import numpy as np

from certcore.solvers.highs_lp import INFINITY
from certcore.solvers.packing.lp.arc_arrays import Array
from certcore.solvers.packing.lp.master import TOLERANCE, Master


def dive(master: Master, goal: float, step: float | None, noise: Random) -> Array | None:
    """From the solved master, dive to a plan worth `goal`: its rows of arcs, or None if the dive fails.

    Exchanges are fixed in batches, which shrink when the LP falls below the target. With `step`, of which
    plans' values are multiples, the target is the best multiple still in reach; with None it is `goal`. Both
    are in the LP's units.
    """
    arcs, fixed, barred = master.arcs, list[int](), list[int]()
    aim, share = goal if step is None else _floor(master.value, step), 1.0

    def reaches(places: list[int], least: float, enough: float) -> bool:
        """Whether the LP reaches `least` when the exchanges indexed by `places` are fixed too."""
        rows, taken = master.exchanges[fixed + places], np.zeros(arcs.size + 1, dtype=bool)
        taken[arcs.heads[rows]] = taken[arcs.tails[rows[:, 0]]] = True
        master.leave_out(taken[:-1], fixed + places, barred)
        return master.optimise(least, enough, diving=True)

    try:
        while True:
            if (plan := master.whole_solution()) is not None:
                return plan
            fixed, parts, walks = _disjoint(master, noise)
            barred += walks
            if not (parts or walks):
                return None
            while len(batch := parts[: max(1, int(share * len(parts)))]) > 1 and not reaches(batch, aim, aim):
                share = len(batch) / len(parts) / 3
            if len(batch) > 1 or reaches(batch, aim, aim):
                share = min(1.0, 1.5 * share)
                continue
            with_it = master.value
            barred += batch
            if batch and reaches([], aim, aim):
                continue
            lesser_loss = [barred.pop()] if with_it > master.value else []
            if step is None or not reaches(lesser_loss, goal, INFINITY):
                return None
            aim = _floor(master.value, step)
    finally:
        master.leave_out(np.zeros(arcs.size, dtype=bool))


def _floor(value: float, step: float) -> float:
    return math.floor(value / step + TOLERANCE) * step if step > TOLERANCE else value


def _disjoint(master: Master, noise: Random) -> tuple[list[int], list[int], list[int]]:
    """Sort the last solution's exchanges into three lists of indices into `master.exchanges`.

    They are: those at value 1; a greedy disjoint choice of fractional ones, roughly by falling value; and
    fractional walks that revisit a pair.
    """
    arcs, usage, taken = master.arcs, master.usage(), set[int]()
    support = np.flatnonzero(usage > TOLERANCE)
    rows = master.exchanges[support]
    listed = zip(
        support.tolist(), usage[support].tolist(), arcs.tails[rows].tolist(), arcs.heads[rows].tolist()
    )
    whole, parts, walks = [], [], []
    for place, used, tails, heads in sorted(
        listed, key=lambda each: -each[1] - 0.2 * noise.random() * (each[1] < 0.8)
    ):
        vertices = {tails[0], *heads} - {arcs.size}
        if used > 1 - TOLERANCE:
            whole.append(place)
        elif len(set(heads) - {arcs.size}) < sum(v < arcs.size for v in heads):
            walks.append(place)
        elif taken.isdisjoint(vertices):
            parts.append(place)
            taken |= vertices
    return whole, parts, walks
