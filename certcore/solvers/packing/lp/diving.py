"""Diving: from a fractional solution to a plan, by fixing exchanges and solving again."""

import math
from random import Random

import numpy as np

from certcore.solvers.linear_programme import INFINITY
from certcore.solvers.packing.lp.arc_arrays import Array
from certcore.solvers.packing.lp.master import TOLERANCE, Master


def dive(master: Master, goal: float, step: float | None, noise: Random) -> Array | None:
    """The exchanges of a plan that reaches the goal, or None.

    Many exchanges are fixed at once while the aim stays in reach, and fewer when it does not. With `step`, of
    which plans' values are multiples, the aim is the best that is left. Without it, the goal will do.
    """
    arcs, fixed, barred = master.arcs, list[int](), list[int]()
    aim, share = goal if step is None else _floor(master.value, step), 1.0

    def reaches(places: list[int], least: float, enough: float) -> bool:
        """With these exchanges fixed too."""
        rows, taken = master.exchanges[fixed + places], np.zeros(arcs.size + 1, dtype=bool)
        taken[arcs.heads[rows]] = taken[arcs.tails[rows[:, 0]]] = True
        master.leave_out(taken[:-1], fixed + places, barred)
        return master.optimise(least, enough)

    try:
        while True:
            if (plan := master.whole_solution()) is not None:
                return plan
            fixed, parts = _disjoint(master, noise)
            while parts:
                batch = parts[: max(1, int(share * len(parts)))]
                if reaches(batch, aim, aim):
                    share = min(1.0, 1.5 * share)
                    break
                if len(batch) > 1:
                    share = len(batch) / len(parts) / 3
                    continue
                with_it = master.value
                barred += batch
                if not reaches([], aim, aim):
                    if step is None:
                        return None
                    if not reaches([barred.pop()] if with_it > master.value else [], goal, INFINITY):
                        return None
                    aim = _floor(master.value, step)
                break
            else:
                return None
    finally:
        master.leave_out(np.zeros(arcs.size, dtype=bool))


def _floor(value: float, step: float) -> float:
    return math.floor(value / step + TOLERANCE) * step if step > TOLERANCE else value


def _disjoint(master: Master, noise: Random) -> tuple[list[int], list[int]]:
    """The exchanges that are used whole, and some others that fit together, the most used first."""
    arcs, usage, taken = master.arcs, master.usage(), set[int]()
    support = np.flatnonzero(usage > TOLERANCE)
    rows = master.exchanges[support]
    listed = zip(
        support.tolist(), usage[support].tolist(), arcs.tails[rows].tolist(), arcs.heads[rows].tolist()
    )
    whole, parts = [], []
    for place, used, tails, heads in sorted(
        listed, key=lambda each: -each[1] - 0.2 * noise.random() * (each[1] < 0.8)
    ):
        vertices = {tails[0], *heads} - {arcs.size}
        if used > 1 - TOLERANCE:
            whole.append(place)
        elif taken.isdisjoint(vertices) and len(set(heads) - {arcs.size}) == sum(
            v < arcs.size for v in heads
        ):
            parts.append(place)
            taken |= vertices
    return whole, parts
