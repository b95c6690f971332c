"""The searches' questions about a coalition, answered for cycles and chains."""

from collections.abc import Sequence, Set
from functools import cached_property

import numpy as np

from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.solvers.clearing import CorePlan, Improved, Part, Weighing
from certcore.solvers.levels import heaviest
from certcore.solvers.packing.long_chains import first_plan
from certcore.solvers.packing.lp.exchange_scores import ExchangeScores
from certcore.solvers.packing.lp.master import Master
from certcore.solvers.packing.lp_cache import LpCache
from certcore.solvers.packing.membership_lp import MembershipRelaxation
from certcore.solvers.packing.objectives import LevelLp, Transplants
from certcore.solvers.packing.packing_coalition import PackingCoalition
from certcore.solvers.plan_tables import Plan, exchanges_of, plan_of
from certcore.solvers.scoring import Aim
from certcore.support.clock import Clock

_FIRST_BRANCHINGS = 20  # in the search for the most transplants, before a lesser plan will do for a start


class PackingClearing:
    """A `Clearing`."""

    method, cheap_tests = "packing", False

    def __init__(self, game: Game, clock: Clock) -> None:
        self.game, self.clock = game, clock
        self.cache = LpCache(game, clock)
        self._whole: PackingCoalition | None = None
        self._weighings: dict[int, Transplants | LevelLp] = {}  # the latest of each level

    def coalition(self, members: Sequence[int], start: Plan | None = None) -> PackingCoalition:
        return PackingCoalition(self.cache, members, start)

    def everyone(self) -> PackingCoalition:
        start = None if self._whole else plan_of(self.game, first_plan(self.cache.arcs, self.clock))
        everyone = PackingCoalition(self.cache, range(len(self.game.names)), start, self.cache.whole_packer)
        if self._whole is None:
            everyone.maximise(_FIRST_BRANCHINGS)
            self._whole, self.cache.shares = everyone, list(everyone.contributions().values())
        else:
            everyone.copy(self._whole)
        return everyone

    def weighing(self, aim: Aim, start: Plan, stability: Stability | None) -> Weighing:
        known = self._weighings.get(aim.level)
        # The totals in an LP are numbered by the search that added them.
        if known is None or known.aim != aim or (isinstance(known, LevelLp) and known.has_totals):
            known = self._weighings[aim.level] = (
                Transplants(self.cache, aim, self._whole or self.everyone())
                if aim.only_counts
                else LevelLp(self.cache, aim, start)
            )
        return known

    def best_of_all(self, aim: Aim, start: CorePlan) -> Improved:
        return heaviest(self.weighing(aim, start.plan, None), start, len(self.game.names), self.method)

    def relaxation(self, part: Part, start: Plan) -> MembershipRelaxation:
        arcs = self.cache.among(part.players)
        master = Master(arcs, part.players, ExchangeScores(arcs, []), self.clock)
        master.add_plan(start)
        self.cache.seed(master)
        return MembershipRelaxation(part, master)

    @cached_property
    def _partners(self) -> list[set[int]]:
        players, owner = len(self.game.names) + 1, np.array(self.game.owner, dtype=np.intp)
        partners: list[set[int]] = [set() for _ in range(players)]
        links = owner[self.cache.arcs.tails[:-1]] * players + owner[self.cache.arcs.heads[:-1]]
        for link in (np.unique(links) if players > 1000 else np.flatnonzero(np.bincount(links))).tolist():
            partners[link // players].add(link % players)
            partners[link % players].add(link // players)
        return partners

    def partners(self, player: int, among: Set[int]) -> set[int]:
        return self._partners[player] & among

    def exchanges(self, plan: Plan) -> list[Exchange]:
        return exchanges_of(self.game, plan)

    def written(self, exchanges: list[Exchange]) -> list[list[int]]:
        return [list(exchange) for exchange in exchanges]
