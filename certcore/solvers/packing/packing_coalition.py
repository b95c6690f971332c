"""One coalition's cycles and chains: what it can give its members, and the proof of what it cannot."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from certcore.model.game import Exchange
from certcore.solvers.balancing import balance
from certcore.solvers.clearing import Bottleneck, Capacity, Cut, Demands, Part, Shortfall, Unattainable
from certcore.solvers.packing.branch_and_price import BranchAndPrice, Tree
from certcore.solvers.packing.lp.arc_arrays import Array
from certcore.solvers.packing.lp.exact_prices import Prices
from certcore.solvers.packing.lp.master import TOLERANCE
from certcore.solvers.packing.lp_cache import LpCache
from certcore.solvers.plan_tables import Plan, exchanges_of, plan_of


class PackingCoalition:
    """A `Coalition`. It tries the plan that it holds, then substitutions, and only then the LP."""

    def __init__(self, cache: LpCache, members: Sequence[int], start: Plan | None) -> None:
        self._cache, self._game, self.members = cache, cache.game, members
        self.total = math.floor(sum(map(cache.shares.__getitem__, members)) + 1e-3)
        # (weights, limit, each member's vertex prices): any plan has Σ weights · utilities ≤ limit.
        self._limits: list[tuple[Array, float, Array]] = []
        self._contributions: dict[int, float] | None = None
        self._plan: Plan = []
        self._utilities: list[int] = []
        inside, kept = {*members}, [] if start is None else exchanges_of(self._game, start)
        self._hold([each for each in kept if inside.issuperset(map(self._game.owner.__getitem__, each))])
        # Of the plans that it has held, one with the most transplants.
        self.largest_plan, self._largest_utilities = self._plan, self._utilities
        self._ambitious = False  # whether its dives aim for more transplants than the goal

    def _hold(self, exchanges: list[Exchange]) -> None:
        self._plan, self._utilities = plan_of(self._game, exchanges), self._game.utilities(exchanges)

    def _keep(self, exchanges: list[Exchange]) -> None:
        self._hold(exchanges)
        if sum(self._utilities) > sum(self._largest_utilities):
            self.largest_plan, self._largest_utilities = self._plan, self._utilities

    def plan(self) -> Plan:
        return self._plan

    def utility(self, member: int) -> int:
        return self._utilities[member]

    def _cached_solver(self) -> BranchAndPrice:
        return self._cache.solver(self.members)

    def _solver(self, low: Sequence[int]) -> BranchAndPrice:
        """This coalition's solver, with `low` set as the lower bounds on utilities."""
        solver = self._cached_solver()
        master = solver.master
        if not len(master.solution):
            master.add_plan(self._plan)
        solver.require(low)
        return solver

    def _may_reach(self, solver: BranchAndPrice, low: Sequence[int], goal: int) -> bool:
        """Solve the LP, whose lower bounds must be `low`, and say whether it may reach `goal` transplants.

        The duals update the contributions, and may lower `total` or add to `_limits`.
        """
        reaches, master = solver.may_reach(goal), solver.master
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
        self._note_contributions(dict(zip(self.members, np.round(owned - paid, 6).tolist())))
        return reaches

    def _note_contributions(self, latest: dict[int, float]) -> None:
        self._contributions = latest

    def capacities(self, skipped: int) -> list[Capacity]:
        return [
            Capacity(*(dict(zip(self.members, by_member.tolist())) for by_member in (weights, owned)))
            for weights, _, owned in self._limits[skipped:]
        ]

    def _relieve(self, gainer: int, payers: Sequence[int]) -> list[int] | None:
        """Move a transplant to `gainer` from one of `payers` by substitutions, and return None.

        On failure, return the other players that a transplant might be moved from.
        """
        found = self._cache.substitutions.transfer(self._plan, gainer, set(payers))
        if isinstance(found, list):
            return found
        self._plan, payer = found
        self._utilities = list(self._utilities)
        self._utilities[gainer] += 1
        self._utilities[payer] -= 1
        return None

    def _substitute(self, low: Sequence[int], goal: int) -> bool:
        """Try by substitutions to hold a plan that meets `low` with `goal` transplants; True on success.

        It starts from `largest_plan` if that has more transplants than the plan held.
        """
        if sum(self._utilities) < sum(self._largest_utilities):
            self._plan, self._utilities = self.largest_plan, self._largest_utilities
        if sum(self._utilities) < goal:
            return False
        for i in self.members:
            while self._utilities[i] < low[i]:
                self._cache.clock.tick()
                if self._relieve(i, [j for j in self.members if self._utilities[j] > low[j]]) is not None:
                    return False
        return True

    def find(self, low: Sequence[int], goal: int) -> Tree | None:
        """Hold a plan that meets the lower bounds `low` with `goal` transplants or more, and return None.

        If there is no such plan, return the tree that proves so.
        """
        return None if self._substitute(low, goal) else self._search(low, goal)

    def _search(self, low: Sequence[int], goal: int) -> Tree | None:
        solver = self._solver(low)
        self._may_reach(solver, low, goal)
        found = solver.search(goal, ambitious=self._ambitious)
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
        solver = self._solver(low)
        found = solver.dive(goal, ambitious=self._ambitious) if self._may_reach(solver, low, goal) else None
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
        """By member, the dual prices of its vertices, less its lower bound times that bound's dual price.

        The duals are those of the latest `_may_reach`. Before any, the LP is solved with no bounds.
        """
        if self._contributions is None:
            none = [0] * len(self._game.names)
            self._may_reach(self._solver(none), none, 0)
        return self._contributions or {}

    def leeway(self) -> float:
        return sum(self.contributions().values()) - self.total

    def vital(self, demands: Demands) -> set[int]:
        return set()
