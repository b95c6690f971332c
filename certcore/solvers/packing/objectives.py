"""The searches' questions about one level of a ranking, answered for cycles and chains."""

from collections.abc import Sequence
from functools import cached_property

from certcore.model.certificate import Proof
from certcore.solvers.clearing import Condition, Dual, MakesLp, Tradeoff, Unattainable, Weighed
from certcore.solvers.packing.branch_and_price import COARSE, BranchAndPrice, Tree
from certcore.solvers.packing.lp.exact_prices import Prices
from certcore.solvers.packing.lp.exchange_scores import ExchangeScores
from certcore.solvers.packing.lp_cache import LpCache
from certcore.solvers.packing.whole_pool import WholePool
from certcore.solvers.plan_tables import Plan, exchanges_of, plan_of
from certcore.solvers.scoring import Aim


def _dual(solver: BranchAndPrice, prices: Prices, offset: int = 0) -> Dual:
    return Dual(lambda low: solver.ceiling(prices, low) - offset, prices.step)


def _reason(
    solver: BranchAndPrice, tree: Tree, low: Sequence[int], offset: int = 0
) -> Weighed | Unattainable:
    return tree.unattainable(low) if tree.nodes[1:] else Weighed(None, _dual(solver, tree.leaves[0], offset))


class Transplants:
    """A `Weighing` for the most transplants alone, which can often be moved between players with no LP."""

    make_lp: MakesLp | None = None

    def __init__(self, cache: LpCache, aim: Aim, everyone: WholePool) -> None:
        self._cache, self.aim, self._everyone, self._solver = cache, aim, everyone, cache.whole_solver
        tree = everyone.proof_of_most
        prices = tree.leaves[0] if tree is not None and len(tree.nodes) == 1 else everyone.prices
        self.unconstrained = Weighed(everyone.largest_plan, _dual(self._solver, prices))
        self.entries: Proof = {}

    def score(self, plan: Plan) -> int:
        return sum(recipient >= 0 for recipient in plan)

    def heavier(self, at_least: Sequence[int], score: int) -> Weighed | Unattainable:
        everyone = self._everyone
        if tree := everyone.find(at_least, score + 1):
            return _reason(self._solver, tree, at_least)
        everyone.balance(at_least, self._cache.shares)
        return Weighed(everyone.plan(), None)

    def polish(self, plan: Plan) -> Plan:
        return plan


class LevelLp:
    """A `Weighing` and a `ScoreLp` for any level.

    An earlier level's floor is a row of the LP. If that level's scores are too large for floats to resolve,
    it is instead folded into the objective with a large multiplier, since the objective is optimised exactly.
    """

    def __init__(self, cache: LpCache, aim: Aim, start: Plan) -> None:
        self._game, self.aim, scoring, self._start = cache.game, aim, aim.scoring, start
        fine = [level for level in range(aim.level) if scoring.unit(level) > COARSE]
        self._per_level, self._offset = aim.folding(fine)
        self._cache, self._objective = cache, ExchangeScores(cache.arcs, self._per_level, scoring)
        self._solver, self.unit = self._new_solver(), self._objective.unit
        self._bounds: tuple[Sequence[int], Sequence[int]] = (), ()
        self.entries: Proof = {}
        self.make_lp: MakesLp | None = self.starting_from
        self.starting_from(start)

    def _new_solver(self) -> BranchAndPrice:
        cache = self._cache
        solver = BranchAndPrice(cache.arcs, range(len(self._game.names)), cache.clock, self._objective)
        for level, floor in enumerate(self.aim.floors):
            if not self._per_level[level]:
                solver.master.add_floor(
                    ExchangeScores(cache.arcs, [0] * level + [1], self.aim.scoring), floor
                )
        cache.seed(solver.master)
        return solver

    def starting_from(self, plan: Plan) -> "LevelLp":
        """Add the plan's exchanges as columns, and return this same LP."""
        self._solver.master.add_plan(plan)
        return self

    @cached_property
    def unconstrained(self) -> Weighed:
        solver, goal = self._solver, self.score(self._start) + self._offset
        solver.require(none := [0] * len(self._game.names))
        solver.may_reach(goal)
        dual = _dual(solver, solver.bound(), self._offset)
        beaten = dual.ceiling(none) + self._offset > goal
        found = solver.dive(goal) if beaten else None
        return Weighed(self._start if found is None else plan_of(self._game, found), dual)

    def score(self, plan: Plan) -> int:
        of_plan, exchanges = self.aim.scoring.of_plan, exchanges_of(self._game, plan)
        return sum(x * of_plan(exchanges, n) for n, x in enumerate(self._per_level) if x) - self._offset

    def heavier(self, at_least: Sequence[int], score: int) -> Weighed | Unattainable:
        at_least = [*at_least, *[0] * len(self._solver.master.totals)]
        self._solver.require(at_least)
        found = self._solver.search(self._beyond(score))
        if isinstance(found, Tree):
            return _reason(self._solver, found, at_least, self._offset)
        return Weighed(plan_of(self._game, found or []), None)

    def _beyond(self, score: int) -> int:
        return score + self._offset + 1

    def polish(self, plan: Plan) -> Plan:
        self._solver.require(self._game.utilities(exchanges_of(self._game, plan)))
        found = self._solver.search(self._beyond(self.score(plan)), branchings=0)
        return plan_of(self._game, found) if isinstance(found, list) else plan

    @property
    def has_totals(self) -> bool:
        return bool(self._solver.master.totals)

    def add_total(self, players: Sequence[int]) -> None:
        self._solver.add_total(players)

    def relax(self, low: Sequence[int], high: Sequence[int], score: int) -> list[float] | Tradeoff:
        self._bounds = list(low), list(high)
        self._solver.require(low, high)
        prices = self._solver.leaf(self._beyond(score))
        return self._solver.master.utilities() if prices is None else self._tradeoff(prices)

    def tradeoff(self) -> Tradeoff:
        return self._tradeoff(self._solver.bound())

    def search(self, score: int, welcome: int) -> Plan | Tradeoff | Unattainable:
        found = self._solver.search(self._beyond(score), welcome=self._beyond(welcome))
        if not isinstance(found, Tree):
            return plan_of(self._game, found or [])
        return self._tradeoff(found.leaves[0]) if len(found.nodes) == 1 else found.unattainable(*self._bounds)

    @cached_property
    def _steered(self) -> BranchAndPrice:
        """A separate solver for `steer`, since duals that rest on a `Condition` prove nothing."""
        return self._new_solver()

    def steer(self, conditions: Sequence[Condition], score: int) -> list[float] | None:
        self._steered.master.set_conditions(conditions)
        return self._steered.master.utilities() if self._steered.may_reach(self._beyond(score)) else None

    def steered_plan(self, score: int) -> Plan | None:
        solver, goal = self._steered, self._beyond(score)
        found = solver.dive(goal) if solver.may_reach(goal) else None
        return None if found is None else plan_of(self._game, found)

    def _tradeoff(self, prices: Prices) -> Tradeoff:
        weights = {x: weight for x, weight in enumerate(prices.weights) if weight}
        limit = prices.total - prices.per_score * self._offset
        return Tradeoff(prices.per_score, weights, limit, prices.step())
