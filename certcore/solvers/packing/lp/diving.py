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
    arcs, touched = master.arcs, list[int]()
    aim, share = goal if step is None else _floor(master.value, step), 1.0

    def fix(places: list[int], fixed: bool) -> None:
        master.bound_columns(master.columns[places], float(fixed), INFINITY)
        master.absent[arcs.heads[master.exchanges[places]]] = fixed
        master.absent[arcs.tails[master.exchanges[places, 0]]] = fixed
        master.absent[-1] = False
        touched.extend(places)

    try:
        while True:
            if (plan := master.whole_solution()) is not None:
                return plan
            whole, parts = _disjoint(master, noise)
            fix(whole, True)
            while parts:
                batch = parts[: max(1, int(share * len(parts)))]
                fix(batch, True)
                if master.optimise(aim, aim):
                    share = min(1.0, 1.5 * share)
                    break
                fix(batch, False)
                if len(batch) > 1:
                    share = len(batch) / len(parts) / 3
                    continue
                with_it = master.value
                master.bound_columns(master.columns[batch], 0.0, 0.0)
                if not master.optimise(aim, aim):
                    if step is None:
                        return None
                    if with_it > master.value:
                        fix(batch, True)
                    if not master.optimise(goal):
                        return None
                    aim = _floor(master.value, step)
                break
            else:
                return None
    finally:
        master.bound_columns(master.columns[sorted(set(touched))], 0.0, INFINITY)
        master.absent[:] = False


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
