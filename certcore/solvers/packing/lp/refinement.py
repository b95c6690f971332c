"""Iterative refinement of the duals, for scores that floats cannot tell apart.

Each objective coefficient is replaced by its exact reduced cost under the duals so far, magnified, and the LP
is solved again. A row with a large dual is tight at the optimum, so it is held tight meanwhile.
"""

import numpy as np

from certcore.solvers.highs_lp import INFINITY
from certcore.solvers.packing.lp.arc_arrays import Array
from certcore.solvers.packing.lp.exact_prices import rightly_signed, scaled
from certcore.solvers.packing.lp.master import Master

SCALE = 2**30  # of the duals that are returned

_BITS_GAINED = 14  # in a round
_LARGE, _HOPELESS = 100, 10**6  # limits on a dual and on a reduced cost, once magnified
_RETRIES = 5


def refined_duals(master: Master) -> Array:
    """The master's duals as integers, for scores times `SCALE`, to more digits than a float holds.

    The master must be at an optimum with no row violated. Its `solution` is refined too, and its `value`
    and `duals` stay as they were.
    """
    bounds, before = master.bounds.tolist(), (master.value, master.duals)
    step, retries = master.objective.unit * SCALE, _RETRIES
    duals = rightly_signed(master, scaled(master.duals, step))
    master.bound_columns(master.misses, 0.0, 0.0)
    try:
        while step > SCALE:
            finer = max(step >> _BITS_GAINED, SCALE)
            found = _solve_the_rest(master, np.where(np.abs(duals) > _LARGE * finer, duals, 0), finer)
            for row, pair in enumerate(bounds):
                master.bound_row(row, *pair)
            duals = rightly_signed(master, found)
            # Go round again if a row that was held tight has a dual of the wrong sign.
            if retries and np.abs(duals - found).max() > finer // 2**16:
                retries -= 1
            else:
                step = finer
        return duals
    finally:
        for row, pair in enumerate(bounds):
            master.bound_row(row, *pair)
        master.bound_columns(master.misses, 0.0, INFINITY)
        master.set_coefficients(master.columns, master.in_units(master.objective.of(master.exchanges)))
        master.value, master.duals = before


def _solve_the_rest(master: Master, known: Array, step: int) -> Array:
    """The integer duals `known`, corrected by solving the LP over their reduced costs divided by `step`."""
    for row in np.flatnonzero(known):
        tight = master.bounds[row, int(known[row] > 0)]
        master.bound_row(int(row), tight, tight)
    left, new = master.gains(known, SCALE), master.exchanges
    while True:
        if len(new):
            coefficients = master.exactly(left, new, left.by_arc[new].sum(axis=1))
            coefficients = np.minimum(np.maximum(coefficients, -_HOPELESS * step), _HOPELESS * step)
            master.set_coefficients(master.columns[-len(new) :], (coefficients / step).astype(float))
        master.run()
        duals = known + scaled(master.duals, step)
        gains = master.gains(duals, SCALE)
        gains.by_arc[:-1] -= step >> 22
        new = master.add_gainers(gains)
        if not len(new):
            return np.asarray(duals)
