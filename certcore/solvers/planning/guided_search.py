"""The best plan in the core, with a linear programme as the guide.

The programme proposes the heaviest fractional plan within the present ranges. If a flexible offer blocks that,
the search assumes the offer's ranges, so that its members' total must rise. The ways out of those ranges come
later, and most cost so much weight that one programme rules each out.
"""

import math
import os
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.parts import find_blocker
from certcore.solvers.clearing import Demands, Tradeoff, Unattainable, WeightProgramme
from certcore.solvers.learning.propagation import Linear
from certcore.solvers.planning.deepest_blocker import Blockers, Objection
from certcore.solvers.planning.exact_search import PlanSearch
from certcore.solvers.planning.flexible_offers import flexible_offer
from certcore.solvers.planning.offer_generation import CorePlan
from certcore.support.exact_numbers import Weight

DEBUG = os.environ.get("DEBUG")

FRESH = os.environ.get("FRESH")
PROBE = int(os.environ.get("PROBE", 999))
_NOISE = 1e-4
_LIVE_TRADEOFFS = 40


class _Region(NamedTuple):
    """Utilities that a known offer blocks."""

    members: tuple[int, ...]
    at_least: dict[int, int]
    at_most: dict[int, int]
    enough: int
    total: int | None  # the variable of the members' total, unless the ranges keep that below `enough`

    def depth(self, point: Sequence[float]) -> float:
        """How far the members' total is short, or 0 if a utility is a whole transplant out of its range."""
        short = self.enough - sum(map(point.__getitem__, self.members)) if self.total is not None else 0.5
        if short < _NOISE or any(point[i] > x + 1 - _NOISE for i, x in self.at_most.items()):
            return 0
        return 0 if any(point[i] < x - 1 + _NOISE for i, x in self.at_least.items()) else short


class GuidedSearch:
    def __init__(self, search: PlanSearch, programme: WeightProgramme, best: CorePlan) -> None:
        self._search, self._programme, self._learner = search, programme, search.learner
        self._game, self._stability = search.clearing.game, search.stability
        self._players = len(self._game.names)
        self._regions: list[_Region] = []
        self._blockers = Blockers(search.clearing, search.stability)
        self._closed: dict[tuple[int, ...], int] = {}
        self._live: deque[Linear] = deque()
        self._even: int | None = None
        self.record(best)
        self._learner.backtrack(0)
        self._transplants = self._total(tuple(range(self._players)))
        self._outermost = list(self._learner.low), list(self._learner.high)
        self._general: Tradeoff | None = None
        self.stats = [0] * 6

    def record(self, better: CorePlan) -> None:
        self.best, self.score = better, self._programme.score(better.plan)
        if DEBUG:
            print("best", self.score, getattr(self, "stats", None), len(self._regions), flush=True)

    def _total(self, players: tuple[int, ...]) -> int:
        """The variable for what these players get together."""
        totals = self._search.totals
        if len(players) == 1 and self._players > 1:
            return players[0]
        if players not in totals:
            totals.append(players)
            self._learner.add_variables([sum(len(self._game.members[i]) for i in players)])
            self._programme.add_total(players)
        return self._players + totals.index(players)

    def step(self) -> CorePlan | None:
        """Deal with one proposal, once the learner has settled."""
        learner, programme = self._learner, self._programme
        self._search.clearing.clock.tick()
        self.stats[0] += 1
        point = programme.relax(learner.low, learner.high, self.score)
        if isinstance(point, Tradeoff):
            self._rule_out(point)
            return None
        if not learner.decisions:
            self._outermost = list(learner.low), list(learner.high)
            self._general = programme.tradeoff()
        if self._avoid_offers(point) or self._make_whole(sum(point)):
            return None
        self.stats[1] += 1
        plan = programme.search(self.score)
        if not isinstance(plan, list):
            self.stats[2] += 1
            self._rule_out(plan)
            return None
        utilities = self._search.utilities(plan)
        if self._avoid_offers(utilities):
            return None
        self.stats[3] += 1
        demands = Demands(self._game, self._stability, utilities)
        found = find_blocker(Tester(self._search.clearing, demands, plan))
        if isinstance(found, dict):
            return CorePlan(plan, found)
        self._blockers._known[tuple(found.members)] = found
        self._blockers.descend(found, utilities)
        avoided = self._avoid_offers(utilities)
        assert avoided
        return None

    def _rule_out(self, reason: Tradeoff | Unattainable) -> None:
        if isinstance(reason, Unattainable):
            self._search.rule_out(reason)
            return
        self._add_tradeoff(reason, self.score)

    def _add_tradeoff(self, tradeoff: Tradeoff, score: int) -> None:
        weights, limit, record = tradeoff.beating(score)
        self._live.append(Linear(weights, [], limit, self._learner.log.fact(record.copy)))
        self._learner.add_linear(self._live[-1])
        if len(self._live) > _LIVE_TRADEOFFS:
            self._learner.drop_linear(self._live.popleft())

    def _avoid_offers(self, point: Sequence[float]) -> bool:
        """Branch on the known offer that blocks the point most, or else on a new one of a known blocker."""
        region = max(self._regions, key=lambda region: region.depth(point), default=None)
        if region is not None and region.depth(point):
            self._enter(region, point)
            return True
        blockers, learner = self._blockers, self._learner
        objection = None
        for k, members in enumerate(self._search.totals, self._players):
            if members in blockers._known and learner.high[k] < blockers.enough(
                members, blockers._known[members].total
            ):
                if objection := blockers.objection(blockers._known[members], point, blockers.demands(point)):
                    break
        objection = objection or blockers.known(point)
        if objection is None or FRESH:
            blockers.descend(blockers.coalition(tuple(range(self._players)), self.best.plan), point)
            objection = objection or blockers.known(point)
        if objection is None:
            return False
        total = self._total(objection.members)
        if learner.high[total] >= objection.enough:
            learner.decide(learner.at_least(total, objection.enough))
            return True
        now = sum(point[i] for i in objection.members)
        if now > learner.high[total] + _NOISE:  # a total that is newer than the programme's solution
            return True
        if learner.high[total] > now + 1 and not self._probe(learner.at_least(total, learner.high[total])):
            return True
        enough = learner.high[total] + 1
        self._enter(self._new_region(objection, blockers.demands(point), enough), point)
        return True

    def _probe(self, literal: int) -> bool:
        """Learn what the programme says under one more bound. False if that led to a conflict."""
        learner = self._learner
        self.stats[4] += 1
        low, high, (x, value) = list(learner.low), list(learner.high), learner.bound(literal)
        (high if literal & 1 else low)[x] = value
        found = self._programme.relax(low, high, self.score)
        self._add_tradeoff(found if isinstance(found, Tradeoff) else self._programme.tradeoff(), self.score)
        conflicts = learner.conflicts
        return learner.settle() and learner.conflicts == conflicts

    def _new_region(self, objection: Objection, demands: Demands, enough: int) -> _Region:
        clearing, learner = self._search.clearing, self._learner
        limits = [(learner.low, learner.high), self._outermost]
        offer = flexible_offer(
            self._game, self._stability, objection.exchanges, demands.utilities, enough, limits
        )
        members = tuple(offer.low)
        at_least = {i: x for i, x in offer.low.items() if x}
        at_most = {i: x for i, x in offer.high.items() if x < learner.ceilings[i]}
        total = self._total(members) if sum(offer.high.values()) >= offer.enough else None
        region = _Region(members, at_least, at_most, offer.enough, total)
        if total is not None:
            at_most = at_most | {total: offer.enough - 1}
        record = {
            "rule": "flexible",
            "at_least": [number for bound in at_least.items() for number in bound],
            "at_most": [number for bound in at_most.items() for number in bound],
            "matching": clearing.written(offer.exchanges),
            "stand_ins": offer.stand_ins,
        }
        if DEBUG == "2":
            print(
                len(learner.decisions),
                len(members),
                offer.enough - sum(demands.utilities[i] for i in members),
                len(offer.stand_ins),
                [
                    (i, offer.low[i] - demands.utilities[i], offer.high[i] - demands.utilities[i])
                    for i in members
                ],
            )
        learner.add_clause(learner.outside(at_least, at_most), learner.log.fact(record.copy))
        self._regions.append(region)
        return region

    def _enter(self, region: _Region, point: Sequence[float]) -> None:
        """Assume the region's ranges, until the offer forces a way out. The nearest ways are left to last."""
        learner = self._learner
        state = learner.conflicts, len(learner.decisions)
        if not learner.settle() or state != (learner.conflicts, len(learner.decisions)):
            return
        exits = learner.outside(region.at_least, region.at_most)
        exits.sort(key=lambda literal: -abs(learner.bound(literal)[1] - point[learner.bound(literal)[0]]))
        ways = exits if region.total is None else [*exits, learner.at_least(region.total, region.enough)]
        for literal in exits if len(learner.decisions) < PROBE else ():
            if (
                not learner.truth[literal]
                and not any(learner.truth[way] > 0 for way in ways)
                and not self._probe(literal)
            ):
                return
        for literal in exits:
            if any(learner.truth[way] > 0 for way in ways):
                return
            if not learner.truth[literal]:
                learner.decide(literal ^ 1)
                if not learner.settle() or learner.conflicts != state[0]:
                    return

    def _make_whole(self, transplants: float) -> bool:
        """Branch on the number of transplants, if no plan can have that many. Arcs would be slow to."""
        learner, variable, stride = self._learner, self._transplants, 1 + self._game.two_way
        below = stride * math.floor((transplants + _NOISE) / stride)
        if transplants < below + _NOISE:
            return False
        if learner.low[variable] <= below < learner.high[variable]:
            learner.decide(learner.at_least(variable, below + 1))
            return True
        if stride == 1 or learner.low[variable] != below + 1:
            return False
        if self._even is None:
            self._even = learner.log.fact(lambda: {"rule": "even", "total": variable})
        odd = learner.outside({variable: below + 1}, {variable: below + 1})
        learner.add_case([literal ^ 1 for literal in odd], [self._even])
        return True

    def give_up(self) -> Weight | None:
        """End the proof at once. Returns the bound that it proves, unless that is the best plan's value."""
        learner = self._learner
        assert self._general is not None
        ceiling = max(self.score, self._general.ceiling(learner.low, learner.high))
        self._add_tradeoff(self._general, ceiling)
        return None if ceiling == self.score else self._programme.value(ceiling, self.best.plan)

    @property
    def has_bound(self) -> bool:
        return self._general is not None
