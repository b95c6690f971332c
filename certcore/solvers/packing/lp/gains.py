"""What each exchange gains under some duals of the LP: its worth, less the prices of what it uses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from certcore.solvers.packing.lp.arc_arrays import Array


@dataclass
class Gains:
    """Floats, or integers of any size. The first two are enough to find every exchange that may gain."""

    by_arc: Array
    by_shape: Array | None
    of_sets: Sequence[Callable[[Array], Array]]  # each gives what it takes off the gains of cycles
    of_donors: Sequence[Callable[[Array], Array]]  # the same for any exchange, but far slower

    @property
    def is_by_arc(self) -> bool:
        """Whether a chain gains the sum of its arcs."""
        return self.by_shape is None and not self.of_donors

    def most_by_shape(self, is_chain: bool) -> Array | list[int]:
        """By the number of pairs."""
        return [0] * 32 if self.by_shape is None else np.asarray(self.by_shape[int(is_chain)].max(axis=1))
