"""What the coalitions of one game share: its arcs, and the linear programmes that were built last."""

from collections import deque
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from certcore.model.game import Game
from certcore.solvers.packing.branch_and_price import Packer
from certcore.solvers.packing.lp.arc_arrays import ArcArrays
from certcore.solvers.packing.lp.master import TOLERANCE, Master
from certcore.solvers.packing.substitution import Substitutions
from certcore.support.clock import Clock

_LIVE_PACKERS = 40


class LpCache:
    def __init__(self, game: Game, clock: Clock) -> None:
        self.game, self.clock = game, clock
        self.arcs = ArcArrays.of(game)
        self.substitutions = Substitutions(self.arcs, clock)
        # By player. No coalition has more transplants than the sum of its members' shares.
        self.shares: Sequence[float] = [len(pairs) for pairs in game.members]
        self._packers: dict[tuple[int, ...], Packer] = {}
        self._masters: deque[Master] = deque(maxlen=2)

    @cached_property
    def whole_packer(self) -> Packer:
        """For the transplants of the whole pool."""
        return self._seeded(Packer(self.arcs, range(len(self.game.names)), self.clock))

    def packer(self, members: Sequence[int]) -> Packer:
        """For the transplants of a coalition."""
        key = tuple(members)
        packer = self._packers.pop(key, None) or self._seeded(
            Packer(self.among(members), members, self.clock)
        )
        self._packers[key] = packer
        if len(self._packers) > _LIVE_PACKERS:
            del self._packers[next(iter(self._packers))]
        return packer

    def among(self, members: Sequence[int]) -> ArcArrays:
        """The arcs that these players have on their own."""
        vertices = [v for i in members for v in self.game.holdings[i]]
        return self.arcs if len(vertices) == self.arcs.size else self.arcs.among(vertices)

    def _seeded(self, packer: Packer) -> Packer:
        self.seed(packer.master)
        return packer

    def seed(self, master: Master) -> None:
        """Start a programme with the columns that served the latest ones."""
        for other in self._masters:
            used = other.exchanges[np.flatnonzero(other.usage() > TOLERANCE)]
            master.add_exchanges(master.arcs.rows_of(*other.arcs.ends_of(used)))
        self._masters.append(master)
