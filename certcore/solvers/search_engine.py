"""The `search` engine: two-way exchanges, with players of any size. See docs/engines.md."""

from functools import partial

from certcore.solvers import driver
from certcore.solvers.matching.two_way_clearing import TwoWayClearing

verify = partial(driver.verify, TwoWayClearing)
solve = partial(driver.solve, TwoWayClearing)
best_of_all = partial(driver.best_of_all, TwoWayClearing)
solver = partial(driver.Solver, TwoWayClearing)
