"""What the coalitions of one game share: its arcs, and the LPs that were built last."""

from collections import deque
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from certcore.model.game import Game
from certcore.solvers.packing.branch_and_price import BranchAndPrice
from certcore.solvers.packing.lp.arc_arrays import ArcArrays
from certcore.solvers.packing.lp.master import TOLERANCE, Master
from certcore.solvers.packing.substitution import Substitutions
from certcore.support.clock import Clock

_LIVE_SOLVERS = 40


class LpCache:
    def __init__(self, game: Game, clock: Clock) -> None:
        self.game, self.clock = game, clock
        self.arcs = ArcArrays.of(game)
        self.substitutions = Substitutions(self.arcs, clock)
        # By player. No coalition has more transplants than the sum of its members' shares.
        self.shares: Sequence[float] = [len(pairs) for pairs in game.members]
        self._solvers: dict[tuple[int, ...], BranchAndPrice] = {}
        self._masters: deque[Master] = deque(maxlen=2)

    @cached_property
    def whole_solver(self) -> BranchAndPrice:
        """The solver that maximises the transplants of the whole pool."""
        return self._seeded(BranchAndPrice(self.arcs, range(len(self.game.names)), self.clock))

    def solver(self, members: Sequence[int]) -> BranchAndPrice:
        """The solver that maximises the transplants of `members` on their own. Recent ones are reused."""
        key = tuple(members)
        solver = self._solvers.pop(key, None) or self._seeded(
            BranchAndPrice(self.among(members), members, self.clock)
        )
        self._solvers[key] = solver
        if len(self._solvers) > _LIVE_SOLVERS:
            del self._solvers[next(iter(self._solvers))]
        return solver

    def among(self, members: Sequence[int]) -> ArcArrays:
        """The arcs that these players have on their own."""
        vertices = [v for i in members for v in self.game.holdings[i]]
        return self.arcs if len(vertices) == self.arcs.size else self.arcs.among(vertices)

    def _seeded(self, solver: BranchAndPrice) -> BranchAndPrice:
        self.seed(solver.master)
        return solver

    def seed(self, master: Master) -> None:
        """Add to `master` the exchanges in the solutions of the last two LPs that were seeded."""
        for other in self._masters:
            used = other.exchanges[np.flatnonzero(other.usage() > TOLERANCE)]
            master.add_exchanges(master.arcs.rows_of(*other.arcs.ends_of(used)))
        self._masters.append(master)
