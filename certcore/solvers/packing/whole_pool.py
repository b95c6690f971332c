"""All players with the programme's altruists: the first plan, its prices and the most transplants."""

import math
from collections.abc import Sequence
from typing import cast

from certcore.solvers.packing.branch_and_price import BranchAndPrice, Tree
from certcore.solvers.packing.long_chains import first_plan
from certcore.solvers.packing.lp.assignment import Assignment, has_long_chains
from certcore.solvers.packing.lp.exact_prices import Prices
from certcore.solvers.packing.lp.master import TOLERANCE
from certcore.solvers.packing.lp_cache import LpCache
from certcore.solvers.packing.packing_coalition import PackingCoalition
from certcore.solvers.plan_tables import exchanges_of

_FAIR_DIVES = 3


class WholePool(PackingCoalition):
    """The coalition of everyone. Its contributions stay those of its first LP, which has no lower bounds."""

    def __init__(self, cache: LpCache, like: "WholePool | None" = None) -> None:
        """Copy the first plan, prices and contributions of `like` or, with None, solve the LP for them."""
        super().__init__(cache, range(len(cache.game.names)), None)
        self._ambitious = True
        self.proof_of_most: Tree | None = None  # that no plan has more transplants than `largest_plan`
        if like is None:
            self.prices = self._begin()
            cache.shares = list(self.contributions().values())
        else:
            self._keep(exchanges_of(self._game, like.largest_plan))
            self.total, self._contributions, self.prices = like.total, like._contributions, like.prices

    def _cached_solver(self) -> BranchAndPrice:
        return self._cache.whole_solver

    def _note_contributions(self, latest: dict[int, float]) -> None:
        self._contributions = self._contributions or latest

    def _search(self, low: Sequence[int], goal: int) -> Tree | None:
        if self.proof_of_most and goal > sum(self._largest_utilities):
            return self.proof_of_most
        return super()._search(low, goal)

    def _begin(self) -> Prices:
        """Find the contributions and a first plan. Returns the prices that bound the transplants."""
        none = [0] * len(self._game.names)
        solver = pricing = self._solver(none)
        if has_long_chains(self._cache.arcs):
            unlimited = BranchAndPrice(self._cache.arcs, self.members, self._cache.clock, kind=Assignment)
            assignment = cast(Assignment, unlimited.master)
            assignment.run()
            self._keep(first_plan(assignment))
            solver.master.add_plan(self._plan)
            if solver.master.optimise(assignment.value, enough=assignment.value):
                pricing = unlimited
        self._may_reach(pricing, none, 0)
        prices = pricing.bound()
        if sum(self._utilities) < self.total:
            self._keep(solver.dive(sum(self._utilities)) or [])
        self._plan, self._utilities = self.largest_plan, self._largest_utilities
        return prices

    def dive_near_contributions(self) -> None:
        """Dive for a plan as large as `largest_plan` in which no player is far below its contribution.

        If one is found, it is held and becomes `largest_plan`.
        """
        low = [max(0, math.floor(brought + TOLERANCE) - 1) for brought in self.contributions().values()]
        solver, goal = self._solver(low), sum(self._largest_utilities)
        if not solver.master.optimise(goal, goal):  # then as near as the LP has come
            solver.require(
                [min(x, math.floor(y + TOLERANCE)) for x, y in zip(low, solver.master.utilities())]
            )
        for _ in range(_FAIR_DIVES):
            if solver.master.optimise(goal, goal) and (found := solver.dive(goal, ambitious=False)):
                self._hold(found)
                self.largest_plan, self._largest_utilities = self._plan, self._utilities
                return

    def maximise(self, branchings: float = math.inf) -> None:
        """Hold a plan with the most transplants, and set `proof_of_most`.

        If a search for a larger plan needs more than `branchings`, hold the largest so far, with no proof.
        """
        solver, prices = self._solver(none := [0] * len(self._game.names)), self.prices
        while self.proof_of_most is None:
            goal = sum(self._largest_utilities) + 1
            found = Tree([prices]) if solver.ceiling(prices, none) < goal else solver.search(goal, branchings)
            if found is None:
                break
            if isinstance(found, Tree):
                self.proof_of_most, self.total = found, sum(self._largest_utilities)
            else:
                self._keep(found)
        self._plan, self._utilities = self.largest_plan, self._largest_utilities
