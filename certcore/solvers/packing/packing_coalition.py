"""One coalition's cycles and chains: what it can give its members, and the proof of what it cannot."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import cast

import numpy as np

from certcore.model.game import Exchange
from certcore.solvers.balancing import balance
from certcore.solvers.clearing import Bottleneck, Capacity, Cut, Demands, Part, Shortfall, Unattainable
from certcore.solvers.packing.branch_and_price import Packer, Tree
from certcore.solvers.packing.long_chains import first_plan
from certcore.solvers.packing.lp.arc_arrays import Array
from certcore.solvers.packing.lp.assignment import Assignment, has_long_chains
from certcore.solvers.packing.lp.exact_prices import Prices
from certcore.solvers.packing.lp.master import TOLERANCE
from certcore.solvers.packing.lp_cache import LpCache
from certcore.solvers.plan_tables import Plan, exchanges_of, plan_of

_FAIR_DIVES = 3


class PackingCoalition:
    """A `Coalition`. It tries the plan that it holds, then substitutions, and only then the LP.

    With the `packer` of the whole pool, it has the programme's altruists too.
    """

    def __init__(
        self, cache: LpCache, members: Sequence[int], start: Plan | None, packer: Packer | None = None
    ) -> None:
        self._cache, self._game, self.members = cache, cache.game, members
        self._own_packer = packer
        self.total = math.floor(sum(map(cache.shares.__getitem__, members)) + 1e-3)
        # Weights on the members' needs, the most in sum, and the prices of each member's vertices.
        self._limits: list[tuple[Array, float, Array]] = []
        self._contributions: dict[int, float] | None = None
        self._plan: Plan = []
        self._utilities: list[int] = []
        inside = {*members} if packer is None else {*members, len(self._game.names)}
        kept = [] if start is None else exchanges_of(self._game, start)
        self._hold([each for each in kept if inside.issuperset(map(self._game.owner.__getitem__, each))])
        # Of the plans that it has held, one with the most transplants.
        self.first_plan, self._first_utilities = self._plan, self._utilities
        self.proof_of_most: Tree | None = None  # that no plan has more than the first
        self.prices: Prices | None = None  # of its first programme, which gave the contributions
        self._ambitious = packer is not None  # whether its dives try for more than was asked

    def _hold(self, exchanges: list[Exchange]) -> None:
        self._plan, self._utilities = plan_of(self._game, exchanges), self._game.utilities(exchanges)

    def _keep(self, exchanges: list[Exchange]) -> None:
        self._hold(exchanges)
        if sum(self._utilities) > sum(self._first_utilities):
            self.first_plan, self._first_utilities = self._plan, self._utilities

    def copy(self, other: "PackingCoalition") -> None:
        """Take over what another with the same members has found."""
        self._keep(exchanges_of(self._game, other.first_plan))
        self.total, self._contributions = other.total, other._contributions

    def plan(self) -> Plan:
        return self._plan

    def utility(self, member: int) -> int:
        return self._utilities[member]

    def _packer(self, low: Sequence[int]) -> Packer:
        """Set to these bounds."""
        packer = self._own_packer or self._cache.packer(self.members)
        master = packer.master
        if not len(master.solution):
            master.add_plan(self._plan)
        packer.require(low)
        return packer

    def _may_reach(self, packer: Packer, low: Sequence[int], goal: int) -> bool:
        """Solve the linear programme, and remember what its duals say of other bounds."""
        reaches, master = packer.may_reach(goal), packer.master
        weights = -master.duals[master.arcs.size : master.after_players]
        paid = weights * [low[i] for i in self.members]
        prices = master.duals[: master.arcs.size] + sum(
            master.duals[row] / 2 * inside[:-1] for row, inside in master.sets.items() if master.duals[row]
        )
        owned = np.bincount(master.player_row + 1, prices, master.after_players + 1)[master.arcs.size + 1 :]
        if paid.max(initial=0) < TOLERANCE:
            self.total = min(self.total, math.floor(master.value + 1e-3))
        elif not reaches:
            self._limits.append((1 + weights, master.value + paid.sum(), owned))
        if self._contributions is None or self._own_packer is None:
            self._contributions = dict(zip(self.members, np.round(owned - paid, 6).tolist()))
        return reaches

    def capacities(self, skipped: int) -> list[Capacity]:
        return [
            Capacity(*(dict(zip(self.members, by_member.tolist())) for by_member in (weights, owned)))
            for weights, _, owned in self._limits[skipped:]
        ]

    def begin(self) -> None:
        """Find the whole pool's prices and contributions, and a first plan."""
        none = [0] * len(self._game.names)
        packer = pricing = self._packer(none)
        if has_long_chains(self._cache.arcs):
            unlimited = Packer(self._cache.arcs, self.members, self._cache.clock, kind=Assignment)
            assignment = cast(Assignment, unlimited.master)
            assignment.run()
            self._keep(first_plan(assignment))
            packer.master.add_plan(self._plan)
            if packer.master.optimise(assignment.value, enough=assignment.value):
                pricing = unlimited
        self._may_reach(pricing, none, 0)
        self.prices = pricing.bound()
        if sum(self._utilities) < self.total:
            self._keep(packer.dive(sum(self._utilities)) or [])
        self._plan, self._utilities = self.first_plan, self._first_utilities

    def dive_near_contributions(self) -> None:
        """Look for a first plan that is as large, and in which nobody is far short."""
        low = [max(0, math.floor(brought + TOLERANCE) - 1) for brought in self.contributions().values()]
        packer, goal = self._packer(low), sum(self._first_utilities)
        if not packer.master.optimise(goal, goal):  # then as near as the programme has come
            packer.require(
                [min(x, math.floor(y + TOLERANCE)) for x, y in zip(low, packer.master.utilities())]
            )
        for _ in range(_FAIR_DIVES):
            if packer.master.optimise(goal, goal) and (found := packer.dive(goal, ambitious=False)):
                self._hold(found)
                self.first_plan, self._first_utilities = self._plan, self._utilities
                return

    def maximise(self, branchings: float = math.inf) -> None:
        """After `begin`: hold a plan with the most transplants, unless a step takes more branchings."""
        packer, prices = self._packer(none := [0] * len(self._game.names)), self.prices
        assert prices is not None
        while self.proof_of_most is None:
            goal = sum(self._first_utilities) + 1
            found = Tree([prices]) if packer.ceiling(prices, none) < goal else packer.search(goal, branchings)
            if found is None:
                break
            if isinstance(found, Tree):
                self.proof_of_most, self.total = found, sum(self._first_utilities)
            else:
                self._keep(found)
        self._plan, self._utilities = self.first_plan, self._first_utilities

    def _relieve(self, gainer: int, payers: Sequence[int]) -> list[int] | None:
        found = self._cache.substitutions.transfer(self._plan, gainer, set(payers))
        if isinstance(found, list):
            return found
        self._plan, payer = found
        self._utilities = list(self._utilities)
        self._utilities[gainer] += 1
        self._utilities[payer] -= 1
        return None

    def _substitute(self, low: Sequence[int], goal: int) -> bool:
        """Try to meet the bounds by substitutions, from the plan with the most transplants."""
        if sum(self._utilities) < sum(self._first_utilities):
            self._plan, self._utilities = self.first_plan, self._first_utilities
        if sum(self._utilities) < goal:
            return False
        for i in self.members:
            while self._utilities[i] < low[i]:
                self._cache.clock.tick()
                if self._relieve(i, [j for j in self.members if self._utilities[j] > low[j]]) is not None:
                    return False
        return True

    def find(self, low: Sequence[int], goal: int) -> Tree | None:
        """Hold a plan that meets the bounds with `goal` transplants or more, or prove that none does."""
        if self._substitute(low, goal):
            return None
        if self.proof_of_most and goal > sum(self._first_utilities):
            return self.proof_of_most
        packer = self._packer(low)
        self._may_reach(packer, low, goal)
        found = packer.search(goal, ambitious=self._ambitious)
        if isinstance(found, list):
            self._keep(found)
            return None
        return found

    def meet(self, demands: Demands) -> bool:
        needs, goal = demands.needs, demands.goal(self.members)
        if goal > self.total or min(map(demands.spare.__getitem__, self.members)) < 0:
            return False
        wanted = [needs[i] for i in self.members]
        if any(weights @ wanted + goal - sum(wanted) > limit + 1e-3 for weights, limit, _ in self._limits):
            return False
        held = self._utilities
        if sum(held) >= goal and all(held[i] >= needs[i] for i in self.members):
            return True
        return self._substitute(needs, goal) or self._dive(needs, goal)

    def _dive(self, low: Sequence[int], goal: int) -> bool:
        packer = self._packer(low)
        found = packer.dive(goal, ambitious=self._ambitious) if self._may_reach(packer, low, goal) else None
        if found is not None:
            self._keep(found)
        return found is not None

    def shortfall(self, demands: Demands) -> Shortfall | None:
        tree = self.find(demands.needs, demands.goal(self.members))
        return None if tree is None else Shortfall([], partial(self._cuts, tree))

    def _cuts(self, tree: Tree, part: Part) -> Iterator[Cut]:
        by_total = part.demands.above_needs(self.members) > 0

        def cut(leaf: Prices) -> Cut:
            return leaf.cut(part, self.members, leaf.per_score * by_total)

        if len(tree.nodes) == 1:
            yield cut(tree.leaves[0])
            return
        terms = dict.fromkeys(part.players, -1) | dict.fromkeys(self.members, 1)
        record = tree.record(
            {**dict.fromkeys(self.members, 1), len(self._game.names) + part.number: 1},
            {i: 0 for i in part.players if terms[i] < 0},
            lambda leaf: {key: value for key, value in cut(leaf).record.items() if key != "rule"},
        )
        yield Cut(terms, [], 1, record, len(self.members))

    def transfer(self, gainer: int, payer: int | None) -> list[int] | None:
        return self._relieve(gainer, () if payer is None else (payer,))

    def attain(self, low: Sequence[int], gainer: int) -> Bottleneck | Unattainable | None:
        held = self._plan, self._utilities
        tree = self.find(low, sum(low))
        if tree is None:
            self.balance(low, list(self.contributions().values()))
            return None
        self._plan, self._utilities = held
        if len(tree.nodes) > 1:
            return tree.unattainable(low, any_size=True)
        record = tree.leaves[0].step(any_size=True)
        return Bottleneck(dict(enumerate(record["weights"])), tree.leaves[0].total, record)

    def balance(self, low: Sequence[int], targets: Sequence[float]) -> None:
        def relieve(gainer: int, payers: list[int]) -> list[int] | None:
            return None if self._relieve(gainer, payers) is None else [gainer]

        if not self._ambitious and sum(self._utilities) < self.total:
            self._ambitious = True
            self._dive(low, sum(self._utilities) + 1)
        balance(self, low, targets, relieve, self._cache.clock)

    def contributions(self) -> dict[int, float]:
        """The prices of its vertices, less what its lower bound cost in the latest linear programme."""
        if self._contributions is None:
            none = [0] * len(self._game.names)
            self._may_reach(self._packer(none), none, 0)
        return self._contributions or {}

    def leeway(self) -> float:
        return sum(self.contributions().values()) - self.total

    def vital(self, demands: Demands) -> set[int]:
        return set()
