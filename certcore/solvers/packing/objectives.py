"""The searches' questions about an objective, answered for cycles and chains."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from certcore.solvers.clearing import Dual, Tradeoff, Unattainable, Weighed
from certcore.solvers.packing.branch_and_price import Packer, Tree
from certcore.solvers.packing.lp.exact_prices import Prices
from certcore.solvers.packing.packing_clearing import PackingClearing
from certcore.solvers.packing.packing_coalition import PackingCoalition
from certcore.solvers.plan_tables import Plan, plan_of
from certcore.support.exact_numbers import Weight, common_denominator


def _dual(packer: Packer, prices: Prices) -> Dual:
    return Dual(partial(packer.ceiling, prices), lambda: {"rule": "prices", **prices.for_plans()})


def _reason(packer: Packer, tree: Tree, low: Sequence[int]) -> Weighed | Unattainable:
    return Weighed(None, _dual(packer, tree.leaves[0])) if len(tree.nodes) == 1 else tree.unattainable(low)


class Transplants:
    """A `Weighing` whose score is the number of transplants."""

    def __init__(self, clearing: PackingClearing, everyone: PackingCoalition) -> None:
        self._clearing, self._everyone, self._packer = clearing, everyone, clearing.cache.whole_packer
        tree = everyone.proof_of_most
        if tree is not None and len(tree.nodes) == 1:
            prices = tree.leaves[0]
        else:
            self._packer.require([0] * len(everyone.members))
            self._packer.may_reach(0)
            prices = self._packer.bound()
        self.unconstrained = Weighed(everyone.first_plan, _dual(self._packer, prices))

    def score(self, plan: Plan) -> int:
        return sum(recipient >= 0 for recipient in plan)

    def heavier(self, at_least: Sequence[int], score: int) -> Weighed | Unattainable:
        everyone = self._everyone
        if tree := everyone.find(at_least, score + 1):
            return _reason(self._packer, tree, at_least)
        everyone.balance(at_least, self._clearing.cache.shares)
        return Weighed(everyone.plan(), None)

    def polish(self, plan: Plan) -> Plan:
        return plan

    def value(self, score: int, plan: Plan) -> Weight:
        return score


class TotalWeight:
    """A `Weighing` and a `WeightProgramme`. The score is the weight made whole, among large enough plans."""

    def __init__(
        self, clearing: PackingClearing, objective: str, least_transplants: int, start: Plan
    ) -> None:
        self._clearing, self._least = clearing, least_transplants
        self._game = game = clearing.game
        weights = [scores[b] for scores in game.gives_to for b in sorted(scores)]
        self._factor = common_denominator(weights) * (-1 if objective == "min-weight" else 1)
        scores = np.array([int(weight * self._factor) for weight in weights], dtype=object)
        if np.abs(scores).max(initial=0) < 2**48:
            scores = scores.astype(np.int64)
        self._packer = Packer(clearing.cache.arcs, range(len(game.names)), clearing.clock, scores)
        self._start, self.unit = start, self._packer.unit
        self._bounds: tuple[Sequence[int], Sequence[int]] = (), ()
        self.starting_from(start)

    def starting_from(self, plan: Plan) -> "TotalWeight":
        """This programme, with the plan's exchanges among its columns."""
        self._packer.master.add_plan(plan)
        return self

    @cached_property
    def unconstrained(self) -> Weighed:
        packer, start = self._packer, self._start
        packer.require([0] * len(self._game.names), self._least)
        packer.may_reach(self.score(start))
        dual, found = _dual(packer, packer.bound()), packer.dive(self.score(start))
        return Weighed(start if found is None else plan_of(self._game, found), dual)

    def score(self, plan: Plan) -> int:
        return int(sum(self._game.gives_to[a][b] for a, b in enumerate(plan) if b >= 0) * self._factor)

    def heavier(self, at_least: Sequence[int], score: int) -> Weighed | Unattainable:
        at_least = [*at_least, *[0] * len(self._packer.master.totals)]
        self._packer.require(at_least, self._least)
        found = self._packer.search(score + 1)
        if isinstance(found, Tree):
            return _reason(self._packer, found, at_least)
        return Weighed(plan_of(self._game, found or []), None)

    def polish(self, plan: Plan) -> Plan:
        utilities, goal = self._game.utilities(self._clearing.exchanges(plan)), self.score(plan) + 1
        self._packer.require(utilities, self._least)
        found = self._packer.search(goal, branchings=0)
        if isinstance(found, list) and self._game.utilities(found) == utilities:
            return plan_of(self._game, found)
        return plan

    def value(self, score: int, plan: Plan) -> Weight:
        weight = Fraction(score, self._factor)
        return weight.numerator if weight.denominator == 1 else weight

    def add_total(self, players: Sequence[int]) -> None:
        self._packer.add_total(players)

    def relax(self, low: Sequence[int], high: Sequence[int], score: int) -> list[float] | Tradeoff:
        self._bounds = list(low), list(high)
        self._packer.require(low, self._least, high)
        prices = self._packer.leaf(score + 1)
        return self._packer.master.utilities() if prices is None else self._tradeoff(prices)

    def tradeoff(self) -> Tradeoff:
        return self._tradeoff(self._packer.bound())

    def search(self, score: int, welcome: int) -> Plan | Tradeoff | Unattainable:
        found = self._packer.search(score + 1, welcome=welcome + 1)
        if not isinstance(found, Tree):
            return plan_of(self._game, found or [])
        return self._tradeoff(found.leaves[0]) if len(found.nodes) == 1 else found.unattainable(*self._bounds)

    def _tradeoff(self, prices: Prices) -> Tradeoff:
        weights = {x: weight for x, weight in enumerate(prices.weights) if weight}
        limit = prices.total - prices.per_transplant * self._least
        return Tradeoff(prices.per_score, weights, limit, {"rule": "prices", **prices.for_plans()})
