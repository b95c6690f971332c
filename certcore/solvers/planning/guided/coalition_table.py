"""A quick guess at the coalition that blocks a proposal by most, from a table of all coalitions.

The table holds an estimate, from above, of each coalition's transplants. Testing one coalition sharpens the
estimates of all within it. No proof rests on the table: what it misses, the exact search finds.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from operator import le
from typing import NamedTuple

import numpy as np

from certcore.model.game import Exchange
from certcore.model.stability import Stability
from certcore.solvers.clearing import Clearing, Coalition, Condition, Demands
from certcore.solvers.plan_tables import Plan
from certcore.solvers.planning.coalition_cache import room_for_coalitions
from certcore.solvers.planning.flexible_offers import subset_sums
from certcore.solvers.planning.guided.known_facts import NOISE, Capacities, merit

# In a sparse pool the estimates are loose, and most tests find nothing. So the number of coalitions that may
# be tested starts small, and grows with each new one that blocks.
_FIRST_TESTS, _TESTS_PER_OBJECTOR = 8, 25
_MOST_LEEWAY = 3  # a cap on `Coalition.leeway`, which in a sparse pool is large and seldom reached


class Objection(NamedTuple):
    """A plan, `exchanges`, with which `members` block while their total utility is below `enough`."""

    members: tuple[int, ...]
    exchanges: list[Exchange]
    enough: int


def _place_of(members: Iterable[int]) -> int:
    return sum(1 << i for i in members)


class CoalitionTable:
    """For every coalition, an estimate of the total utility at which it stops blocking.

    A *place* is an index into the table: the bit set of the members. A *point* holds fractional utilities, by
    player.
    """

    def __init__(self, clearing: Clearing, stability: Stability, start: Plan) -> None:
        self._clearing, self._stability, self._start = clearing, stability, start
        self._players = range(len(clearing.game.names))
        sizes = subset_sums([1] * len(self._players))
        # By place: members do not block if their total is at most this far below their most transplants.
        self._excused = np.maximum(
            min(stability.slack, clearing.game.pair_count), (stability.member_gain or 0) * sizes - 1
        )
        self._merit = merit(np.maximum(sizes, 1.0))
        allowed = (sizes > 0) & (sizes <= min(stability.max_coalition or len(sizes), len(sizes)))
        self._enough = np.where(allowed, clearing.game.pair_count, -math.inf)
        self._tested: dict[int, Coalition] = {}
        self._failed: dict[int, list[list[int]]] = {}  # by place, the goals and needs that were not met
        self._is_tested = np.zeros(len(sizes), dtype=bool)
        self._objectors: set[tuple[int, ...]] = set()
        self._allowance = _FIRST_TESTS
        self._room = room_for_coalitions(clearing.game)
        self._capacities = Capacities(len(self._players))
        self._taken_in = Counter[int]()  # by place, the capacities already copied from its coalition
        self._test(len(sizes) - 1)

    def demands(self, point: Sequence[float]) -> Demands:
        return Demands(self._clearing.game, self._stability, [math.floor(x + NOISE) for x in point])

    def deepest(self, point: Sequence[float], thorough: bool = False) -> Objection | None:
        """An objection to the utilities `point`. None if none is found, which does not prove stability.

        Coalitions are tried by the shortage of their total times their `merit`, greatest first. With
        `thorough`, a coalition that fails the quick test gets the exact one.
        """
        demands, have = self.demands(point), subset_sums(point).astype(float)
        for i in self._players:
            if demands.spare[i] < 0:
                have.reshape(-1, 2, 1 << i)[:, 1] = math.inf
        while True:
            self._clearing.clock.tick()
            short = np.where(self._enough - have > NOISE, self._enough - have, 0)
            if len(self._tested) >= min(self._allowance, self._room):
                short *= self._is_tested
            place = int((short * self._merit).argmax())
            if not short[place]:
                return None
            if not self._is_tested[place] and not self._is_tested[widest := int(short.argmax())]:
                place = widest  # the test of a large coalition sharpens more estimates
            if (unable := self._unable(place, demands)) is not None:
                have[unable] = math.inf
            elif not self._is_tested[place]:
                self._test(place)
            elif objection := self._objection(place, point, demands, thorough):
                return objection
            elif self._unable(place, demands) is None:
                have[place] = math.inf

    def missed(self, coalition: Coalition) -> None:
        """Enter a blocking coalition that only the exact search found, and double the allowance of tests."""
        self._allowance = 2 * max(self._allowance, len(self._tested))
        if not self._is_tested[place := _place_of(coalition.members)]:
            self._test(place)

    def held_short(
        self, point: Sequence[float], caps: Iterable[tuple[Sequence[int], int]]
    ) -> Objection | None:
        """An objection to `point` from a tested coalition whose cap is below the total at which it stops
        blocking, or None. Each of `caps` is some players and an upper bound on their total.
        """
        demands = self.demands(point)
        for members, cap in caps:
            place = _place_of(members)
            is_short = place in self._tested and cap < self._enough[place]
            if is_short and (objection := self._objection(place, point, demands)):
                return objection
        return None

    def _test(self, place: int) -> None:
        """Form the coalition at `place`, and tighten the estimates of all its subsets by its contributions.

        The warm start is the plan of its smallest tested superset.
        """
        around = min((other for other in self._tested if not place & ~other), key=int.bit_count, default=None)
        start = self._start if around is None else self._tested[around].largest_plan
        members = tuple(i for i in self._players if place >> i & 1)
        coalition = self._tested[place] = self._clearing.coalition(members, start)
        self._is_tested[place] = True
        brought = list(coalition.contributions().values())
        leeway = min(_MOST_LEEWAY, coalition.total + coalition.leeway() - sum(brought))
        stride = 1 + self._clearing.game.two_way
        most = (subset_sums(brought) + leeway + 1e-3) // stride * stride
        within = subset_sums([1 << i for i in members])
        most[-1] = coalition.total
        self._enough[within] = np.minimum(self._enough[within], most - self._excused[within])

    def _unable(self, place: int, demands: Demands) -> np.ndarray | None:
        """The places of all coalitions whose needs violate a known capacity that the one at `place` violates.

        None if the coalition at `place` violates none.
        """
        needs, members = demands.needs, [i for i in self._players if place >> i & 1]
        numbers, weights, limits = self._capacities.of(members)
        broken = numbers[limits - weights @ [needs[i] for i in members] < -1e-3]
        if not len(broken):
            return None
        capacity = self._capacities.all[broken[-1]]
        left = subset_sums(
            [capacity.brought[i] - weight * needs[i] for i, weight in capacity.weights.items()]
        )
        return subset_sums([1 << i for i in capacity.weights])[left < -0.5e-3]

    def way_out(self, members: Sequence[int], point: Sequence[float]) -> tuple[Condition, float]:
        """Of the known conditions under which `members` do not block, the one nearest to `point`.

        Also returns how much each member must gain for the condition to hold: at most 0 if it holds already.
        """
        _, weights, limits = self._capacities.of(members)
        lightest = np.where(weights > NOISE, weights, math.inf).min(axis=1)
        weights, limits = weights / lightest[:, None], limits / lightest
        least = np.floor(limits + 1e-3) + 1 - weights.sum(axis=1) * (self._stability.member_gain or 0)
        weights = np.vstack([np.ones(len(members)), weights])
        least = np.r_[self._enough[_place_of(members)], least]
        short = (least - weights @ [point[i] for i in members]) / weights.sum(axis=1)
        nearest = short.argmin()
        return Condition(dict(zip(members, weights[nearest].tolist())), least[nearest]), short[nearest]

    def _meets(self, place: int, demands: Demands) -> bool:
        coalition, failed = self._tested[place], self._failed.setdefault(place, [])
        needs = [demands.goal(coalition.members), *map(demands.needs.__getitem__, coalition.members)]
        if not any(all(map(le, less, needs)) for less in failed):
            if coalition.meet(demands):
                return True
            failed.append(needs)
        for capacity in coalition.capacities(self._taken_in[place]):
            self._capacities.add(capacity)
            self._taken_in[place] += 1
        return False

    def _objection(
        self, place: int, point: Sequence[float], demands: Demands, thorough: bool = False
    ) -> Objection | None:
        """The objection of the tested coalition at `place` to `point`, or None if it is not found to block.

        An offer blocks most if it shares its surplus evenly, which substitutions may not achieve. So where
        tests are not cheap, all needs are first raised by an equal share.
        """
        coalition, share = self._tested[place], math.inf
        while not self._clearing.cheap_tests and self._stability.member_gain is not None:
            share = min(share - 1, math.floor(self.way_out(coalition.members, demands.utilities)[1] - NOISE))
            if share < 1:
                break
            if self._meets(place, self.demands([x + share for x in demands.utilities])):
                return self.objection(coalition, point)
        if self._meets(place, demands) or (thorough and coalition.shortfall(demands) is None):
            return self.objection(coalition, point)
        return None

    def objection(self, coalition: Coalition, point: Sequence[float]) -> Objection | None:
        """Make an objection from `coalition`, which must hold a plan that blocks `point` rounded down.

        The plan is first balanced towards `point`. None if the members' unrounded total is too high to block.
        """
        coalition.balance(self.demands(point).needs, point)
        game, exchanges = self._clearing.game, self._clearing.exchanges(coalition.plan())
        members = tuple(sorted({game.owner[v] for exchange in exchanges for v in exchange}))
        enough = game.transplants(exchanges) - int(self._excused[_place_of(members)])
        self._allowance += _TESTS_PER_OBJECTOR * (members not in self._objectors)
        self._objectors.add(members)
        short = enough - sum(point[i] for i in members)
        return Objection(members, exchanges, enough) if short > NOISE else None
