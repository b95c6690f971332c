"""The `cycles` engine: any cycles and chains. See docs/engines.md."""

from functools import partial

from certcore.solvers import driver
from certcore.solvers.packing.packing_clearing import PackingClearing

verify = partial(driver.verify, PackingClearing)
solve = partial(driver.solve, PackingClearing)
best_of_all = partial(driver.best_of_all, PackingClearing)
solver = partial(driver.Solver, PackingClearing)
