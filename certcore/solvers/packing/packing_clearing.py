"""The searches' questions about a coalition, answered for cycles and chains."""

from collections.abc import Sequence, Set
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.solvers.clearing import CorePlan, Cut, Demands, Improved, Part, Weighing
from certcore.solvers.levels import heaviest
from certcore.solvers.packing.lp.assignment import Assignment, has_long_chains
from certcore.solvers.packing.lp.exact_prices import Prices
from certcore.solvers.packing.lp.exchange_scores import ExchangeScores
from certcore.solvers.packing.lp.master import Master
from certcore.solvers.packing.lp_cache import LpCache
from certcore.solvers.packing.membership_lp import MembershipRelaxation
from certcore.solvers.packing.objectives import LevelLp, Transplants
from certcore.solvers.packing.packing_coalition import PackingCoalition
from certcore.solvers.packing.whole_pool import WholePool
from certcore.solvers.plan_tables import Plan, exchanges_of
from certcore.solvers.scoring import Aim
from certcore.support.clock import Clock

_FIRST_BRANCHINGS = 20  # for each search for a larger first plan, before the largest so far will do
_SLOW_DIVES = 3_500  # dives count as slow above this many vertices × pairs in the longest exchange


class _Priced(NamedTuple):
    """Prices that are dual feasible for the exchanges among `players`. `gain` is for `Prices.cut`."""

    players: set[int]
    prices: Prices
    gain: int


class PackingClearing:
    """The `Clearing` for cycles and chains."""

    method, cheap_tests = "packing", False

    def __init__(self, game: Game, clock: Clock) -> None:
        self.game, self.clock = game, clock
        self.cache = LpCache(game, clock)
        self._whole: WholePool | None = None  # the first result of `everyone`, which later ones copy
        self._maximised = False
        self._priced: list[_Priced] = []
        self._weighings: dict[int, Transplants | LevelLp] = {}  # the latest of each level

    def coalition(self, members: Sequence[int], start: Plan | None = None) -> PackingCoalition:
        return PackingCoalition(self.cache, members, start)

    def everyone(self, hurried: bool = False) -> WholePool:
        is_first, arcs = self._whole is None, self.cache.arcs
        whole = self._whole = self._whole or WholePool(self.cache)
        if not (self._maximised or (hurried and arcs.size * arcs.width > _SLOW_DIVES)):
            whole.maximise(_FIRST_BRANCHINGS)
            self._maximised = True
        if not is_first:
            return WholePool(self.cache, like=whole)
        if hurried and has_long_chains(arcs) and not self._price_out_blockers(whole):
            whole.dive_near_contributions()
        return whole

    def _price_out_blockers(self, whole: WholePool) -> bool:
        """Balance the plan that `whole` holds, and say whether the assignment LP puts it in the weak core.

        If so, the prices are kept for `known_cuts`. If not, and chains are long, the plan is slow to verify.
        """
        players = list(whole.members)
        whole.balance([0] * len(players), self.cache.shares)
        demands = Demands(self.game, Stability("weak"), list(map(whole.utility, players)))
        able = [int(spare >= 0) for spare in demands.spare]
        if not (joining := [i for i in players if able[i]]):
            return True
        relaxation = self._unlimited(Part(0, joining, joining, demands))
        if is_cut := isinstance(relaxation.solve([0] * len(able), able), Cut):
            self._priced.append(_Priced(set(joining), *relaxation.latest_prices))
        return is_cut

    def _unlimited(self, part: Part) -> MembershipRelaxation:
        arcs = self.cache.among(part.players)
        return MembershipRelaxation(
            part, Assignment(arcs, part.players, ExchangeScores(arcs, []), self.clock)
        )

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

    def known_cuts(self, part: Part) -> list[Cut]:
        """The cuts from prices that `everyone` has found, so none before it is called.

        The whole pool's prices limit a coalition to its members' contributions, which often proves a plan
        near them stable.
        """
        known = [each for each in self._priced if each.players.issuperset(part.players)]
        if self._whole is not None:
            prices, everyone = self._whole.prices, set(self._whole.members)
            gains = [0, prices.per_score] if part.demands.by_total else [0]
            known = [_Priced(everyone, prices, gain) for gain in gains] + known
        vertices = [v for i in part.players for v in self.game.holdings[i]]
        return [
            replace(prices, prices={v: prices.prices[v] for v in vertices}).cut(part, part.players, gain)
            for _, prices, gain in known
        ]

    def relaxation(self, part: Part, start: Plan) -> MembershipRelaxation:
        arcs = self.cache.among(part.players)
        master = Master(arcs, part.players, ExchangeScores(arcs, []), self.clock)
        master.add_plan(start)
        self.cache.seed(master)
        return MembershipRelaxation(part, master, self._unlimited(part) if has_long_chains(arcs) else None)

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
