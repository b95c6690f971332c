"""Branch and price: find a plan within bounds that reaches a goal, or a tree of prices that refutes one."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count, zip_longest
from operator import le
from random import Random
from typing import NamedTuple

import numpy as np

from certcore.model.certificate import Proof
from certcore.model.game import Exchange
from certcore.solvers.clearing import Unattainable, written_bounds
from certcore.solvers.highs_lp import INFINITY
from certcore.solvers.packing.lp import refinement
from certcore.solvers.packing.lp.arc_arrays import ArcArrays, Array
from certcore.solvers.packing.lp.branching import Branching
from certcore.solvers.packing.lp.diving import dive
from certcore.solvers.packing.lp.exact_prices import (
    Prices,
    priced_bounds,
    prices_of,
    repair,
    rightly_signed,
    scaled,
)
from certcore.solvers.packing.lp.exchange_scores import ExchangeScores
from certcore.solvers.packing.lp.master import OVER, TOLERANCE, Master
from certcore.solvers.packing.lp.odd_sets import add_broken_sets
from certcore.support.clock import Clock

COARSE = 1000  # floats resolve scores up to this size
_MARGIN, _FINE_MARGIN = 1e-4, 1e-2  # by which the LP's float value must miss a goal to be believed


class _Tactics(NamedTuple):
    """What is tried at a node before it branches, in order."""

    at_the_root: tuple[str, ...]
    below: tuple[str, ...]
    nodes_per_dive: int  # below the root
    retries: int  # of the search for cuts, at the root
    trials: int  # candidate arcs for strong branching


# Transplants usually reach the LP's bound, so a dive ends the search. Scores leave a gap to close.
_FOR_TRANSPLANTS = _Tactics(("dive", *["cut"] * 6, "dive", *["cut"] * 3, "dive", "dive"), ("cut",), 8, 0, 0)
_FOR_SCORES = _Tactics((*["cut"] * 25, "dive"), ("cut", "cut"), 16, 8, 8)


class Tree(NamedTuple):
    """A branch-and-bound tree that proves that no plan reaches a goal, in depth-first order.

    A node is a leaf's `Prices`, or an arc [tail, head] followed by the subtrees with it used and with it
    unused.
    """

    nodes: list[list[int] | Prices]

    @property
    def leaves(self) -> list[Prices]:
        return [node for node in self.nodes if isinstance(node, Prices)]

    def record(
        self, at_least: dict[int, int], at_most: dict[int, int], write: Callable[[Prices], Proof]
    ) -> Proof:
        """The `branch` step that refutes the bounds `at_least` and `at_most`. `write` formats each leaf."""
        return {
            "rule": "branch",
            **written_bounds(at_least, at_most),
            "tree": [write(node) if isinstance(node, Prices) else node for node in self.nodes],
        }

    def unattainable(
        self, low: Sequence[int], high: Sequence[int] = (), any_size: bool = False
    ) -> Unattainable:
        """This tree as a refutation of `low` and `high`, the bounds under which the whole pool was searched.

        Bounds that no leaf uses are left out. `any_size` is as in `Prices.for_plans`.
        """
        weights = list(zip_longest(*(leaf.weights for leaf in self.leaves), fillvalue=0))
        at_least = {x: low[x] for x, each in enumerate(weights) if low[x] and (any_size or max(each) > 0)}
        at_most = {x: high[x] for x, each in enumerate(weights) if min(each) < 0}
        record = self.record(at_least, at_most, lambda leaf: leaf.for_plans(any_size))
        return Unattainable(at_least, at_most, record)


class _Unfinished(NamedTuple):
    """The state of a search that stopped at a plan. Its pruned nodes stay pruned for a higher goal."""

    bounds: tuple[object, ...]
    goal: int
    nodes: list[list[int] | Prices]
    fixed: dict[int, bool]  # the arcs on the way to the present node, and whether each is used


class BranchAndPrice:
    """Searches the plans on `arcs`, within the bounds that `require` last set.

    A plan's value, which goals refer to, is its score under `objective` or, with None, its number of
    transplants.
    """

    def __init__(
        self,
        arcs: ArcArrays,
        players: Sequence[int],
        clock: Clock,
        objective: ExchangeScores | None = None,
        kind: type[Master] = Master,
    ) -> None:
        self._arcs, self._counting = arcs, objective is None
        self.master = kind(arcs, players, objective or ExchangeScores(arcs, [1]), clock)
        self.unit = self.master.objective.unit
        self._margin = _MARGIN if self.unit <= COARSE else _FINE_MARGIN
        self._noise = Random(0)
        self._tactics = _FOR_TRANSPLANTS if objective is None else _FOR_SCORES
        self._branching = Branching(self.master, self._tactics.trials)
        self._unfinished: _Unfinished | None = None
        self._low = [0] * len(arcs.game.names)
        self._high: Sequence[int] = ()
        self._totals: list[Sequence[int]] = []
        self._capped: set[int] = set()  # the players and totals that have had an upper bound

    def add_total(self, players: Sequence[int]) -> None:
        """Add a total for `players`. The bounds given to `require` then have one more entry."""
        self._totals.append(players)
        self.master.add_total(players)

    def require(self, low: Sequence[int], high: Sequence[int] = ()) -> None:
        """Set the bounds on utilities, by player and then by total. An empty `high` sets no upper bounds."""
        master, members = self.master, self._arcs.game.members
        self._low, self._high = list(low), list(high)
        sizes = self._with_totals(list(map(len, members)))
        rows = [*enumerate(master.players, self._arcs.size), *zip(master.totals, count(len(members)))]
        for row, x in rows:
            capped = high and high[x] < sizes[x]
            if capped and x not in self._capped:
                self._capped.add(x)
                master.let_miss(row, OVER)
            master.bound_row(row, float(low[x] or -INFINITY), float(high[x]) if capped else INFINITY)

    def _with_totals(self, utilities: list[int]) -> list[int]:
        return utilities + [sum(map(utilities.__getitem__, players)) for players in self._totals]

    def may_reach(self, goal: int) -> bool:
        """Solve the LP, and say whether its value reaches `goal`, less a margin for rounding errors."""
        limit = self._arcs.size * self.unit + 1  # no plan's value is further from 0
        return self.master.optimise(max(-limit, min(goal, limit)) / self.unit - self._margin)

    def bound(self, goal: int | None = None) -> Prices:
        """Exact prices from the duals of the last solve. `ceiling` gives the bound that they prove.

        They are scaled with the aim of keeping that bound within the LP's value, and below `goal`, which the
        LP must have missed.
        """
        master, unit = self.master, self.unit
        above = math.floor(Fraction(master.value + self._margin) * unit) + 1
        goal = above if goal is None else min(goal, above)
        sizes = 1 + int(np.abs(master.bounds[np.isfinite(master.bounds)]).sum())
        sizes += self._arcs.size * sum(floor.unit for floor in master.floors.values())
        enough = 60 * math.ceil(Fraction(sizes) / (20 * (goal - Fraction(master.value) * unit)))
        for scale in (1, 6, enough):  # rounding costs up to 1 a row, but a small scale often suffices
            whole = rightly_signed(master, scaled(master.duals, scale * unit))
            if scale == enough or priced_bounds(master, whole) < scale * goal:
                repair(master, whole, scale)  # this can raise the bound, if a floor has negative entries
                if priced_bounds(master, whole) < scale * goal:
                    break
        return prices_of(master, whole, scale)

    def ceiling(self, prices: Prices, low: Sequence[int]) -> int:
        """The most that `prices` allow a plan to be worth, given `low`, the floors and `require`'s `high`."""
        return prices.left(low, self._high) // prices.per_score

    def leaf(self, goal: int) -> Prices | None:
        """Solve the present node's LP, and return prices that prove that no plan there reaches `goal`.

        None if no such prices are found; the master then holds the LP's solution.
        """
        if not self.may_reach(goal):
            prices = self.bound(goal)
        elif self.unit > COARSE and Fraction(self.master.value - self._margin) * self.unit < goal:
            repair(self.master, whole := refinement.refined_duals(self.master), refinement.SCALE)
            prices = prices_of(self.master, whole, refinement.SCALE)
        else:
            return None
        return prices if self.ceiling(prices, self._low) < goal else None

    def _plan(self, rows: Array | None, goal: int) -> list[Exchange] | None:
        """`rows` of arcs as exchanges, if they meet `goal`, the floors and the bounds in exact arithmetic.

        None if they do not, or if `rows` is None.
        """
        master, game = self.master, self._arcs.game
        asked = [
            (master.objective, goal),
            *((floor, master.bounds[row, 0]) for row, floor in master.floors.items()),
        ]
        if rows is None or any(sum(scores.of(rows).tolist()) < least for scores, least in asked):
            return None
        exchanges = self._arcs.exchanges_in(rows)
        values = self._with_totals(game.utilities(exchanges))
        bounded = [*self.master.players, *range(len(game.names), len(values))]
        met = all(values[x] >= self._low[x] for x in bounded) and all(map(le, values, self._high))
        return sorted(exchanges) if met else None

    def dive(self, goal: int, ambitious: bool = True) -> list[Exchange] | None:
        """A plan that reaches `goal`, or None if the dive finds none. The LP must be solved and reach `goal`.

        An `ambitious` dive takes longer, and aims for the highest value that stays in reach.
        """
        floor = max(goal, -self._arcs.size * self.unit) / self.unit - TOLERANCE
        return self._plan(dive(self.master, floor, 1 / self.unit if ambitious else None, self._noise), goal)

    def search(
        self, goal: int, branchings: float = math.inf, ambitious: bool = True, welcome: int | None = None
    ) -> list[Exchange] | Tree | None:
        """A plan that reaches `goal`, or a tree that proves that none does; None once `branchings` run out.

        Dives aim for `welcome` if it is given, so a plan may reach only that value. If the last search
        returned a plan, under the same bounds and no higher goal, this one resumes it.
        """
        tactics, earlier, self._unfinished = self._tactics, self._unfinished, None
        state = _Unfinished((self._low, self._high), goal, [], {})
        if earlier and earlier.bounds == state.bounds and earlier.goal <= goal:
            state = earlier._replace(goal=goal)
        else:
            earlier = None
        nodes, fixed = state.nodes, state.fixed
        try:
            for arc, used in fixed.items():
                self.master.fix_arc(arc, used)
            while True:
                tries, retries = tactics.at_the_root, tactics.retries
                if nodes:
                    tries, retries = tactics.below + ("dive",) * (len(nodes) % tactics.nodes_per_dive == 0), 0
                elif earlier and not self._counting:  # the resumed search has dived at the root already
                    tries = tries[:-1]
                found = self._settle(goal, goal if welcome is None else welcome, tries, retries, ambitious)
                if isinstance(found, list):
                    self._unfinished = state
                    return found
                if found is None:
                    branchings -= 1
                    if branchings < 0:
                        return None
                    arc, used = self._branching.choose(fixed, self.master.value - goal / self.unit), True
                    nodes.append(
                        [int(self._arcs.vertices[ends[arc]]) for ends in (self._arcs.tails, self._arcs.heads)]
                    )
                else:
                    nodes.append(found)
                    while fixed and not fixed[next(reversed(fixed))]:
                        self.master.fix_arc(fixed.popitem()[0], None)
                    if not fixed:
                        return Tree(nodes)
                    arc, used = next(reversed(fixed)), False
                fixed[arc] = used
                self.master.fix_arc(arc, used)
        finally:
            for arc in fixed:
                self.master.fix_arc(arc, None)

    def _settle(
        self, goal: int, welcome: int, tries: Sequence[str], retries: int, ambitious: bool
    ) -> list[Exchange] | Prices | None:
        """Run `tries` at the present node. Returns a plan, prices that prune the node, or None to branch.

        After None, the master holds the node's solution.
        """
        solved = cuts_dry = False
        for attempt in (*tries, None):
            if not solved:
                if leaf := self.leaf(goal):
                    return leaf
                if (plan := self._plan(self.master.whole_solution(), goal)) is not None:
                    return plan
            solved = True
            if attempt == "dive":
                if (plan := self.dive(welcome, ambitious)) is not None:
                    return plan
                solved = cuts_dry = False
            elif attempt == "cut" and not cuts_dry:
                solved = cuts_dry = not add_broken_sets(self.master, retries=retries)
        return None
