"""One pass: is there a plan in the core that beats a target? An LP is the guide.

The LP proposes the heaviest fractional plan within the present ranges. If a flexible offer blocks
that, the search assumes the offer's ranges, so that its members' total must rise. The ways out of those
ranges come later, and many cost so much weight that one LP rules each out.
"""

import math
from collections import deque
from collections.abc import Sequence

from certcore.model.certificate import Proof
from certcore.solvers.clearing import Tradeoff, Unattainable
from certcore.solvers.learning.conflict_analysis import Learner
from certcore.solvers.learning.propagation import Linear
from certcore.solvers.planning.guided.coalition_table import Objection
from certcore.solvers.planning.guided.guide import Guide
from certcore.solvers.planning.guided.known_facts import NOISE, Region

_LIVE_TRADEOFFS = 40


class GuidedSearch:
    """What it learns holds only for plans that beat its target, which may rise but never fall."""

    def __init__(self, guide: Guide, target: int) -> None:
        self._guide, self.target = guide, target
        self._learner = Learner(guide.ceilings, guide.clearing.clock)
        self._outermost = list(self._learner.low), list(self._learner.high)  # the ranges with nothing assumed
        self._live: deque[Linear] = deque()
        self._regions_known = self.steps = 0
        self._even: int | None = None

    def step(self) -> Proof | None:
        """Deal with one proposal. In the end, the proof that no plan in the core beats the target."""
        guide, learner = self._guide, self._learner
        guide.clearing.clock.tick()
        self.steps += 1
        self.target = max(self.target, guide.to_beat)
        self._catch_up()
        if not learner.settle():
            totals = list(map(list, guide.totals))
            return {"by": guide.clearing.method, "totals": totals, "steps": learner.proof()}
        point = self._relax(learner.low, learner.high)
        if point is None:
            return None
        if not learner.decisions:
            self._outermost = list(learner.low), list(learner.high)
        if self._is_in_range(point) and (self._avoid_offers(point) or self._make_whole(sum(point))):
            return None
        found = guide.lp.search(self.target, guide.to_beat)
        if isinstance(found, Unattainable):
            ways_out = learner.outside(found.at_least, found.at_most)
            learner.add_clause(ways_out, learner.log.fact(found.record.copy))
        elif isinstance(found, Tradeoff):
            guide.tradeoffs.add(found)
            self._use(found)
        elif not self._avoid_offers(guide.utilities(found), thorough=True):
            guide.propose(found)
        return None

    def _catch_up(self) -> None:
        """Take in the totals and regions that are new."""
        guide, learner = self._guide, self._learner
        if ceilings := guide.ceilings[len(learner.ceilings) :]:
            learner.add_variables(ceilings)
        for region in guide.regions.all[self._regions_known :]:
            learner.add_clause(self._ways_out(region), learner.log.fact(region.record.copy))
        self._regions_known = len(guide.regions.all)

    def _is_in_range(self, point: list[float]) -> bool:
        """It is not, if rounding has spoilt the proof that no plan is. Branching on it would lead nowhere."""
        values = point + [sum(map(point.__getitem__, players)) for players in self._guide.totals]
        ranges = zip(self._learner.low, values, self._learner.high)
        return all(low - NOISE < x < high + NOISE for low, x, high in ranges)

    def _ways_out(self, region: Region) -> list[int]:
        return self._learner.outside(region.at_least, region.at_most | region.by_total)

    def _relax(self, low: Sequence[int], high: Sequence[int], probing: bool = False) -> list[float] | None:
        """The LP's utilities within the bounds; or None, having learned that the target holds."""
        guide, known = self._guide, self._guide.tradeoffs.tightest(low, high)
        if known.ceiling(low, high) <= self.target:
            self._use(known)
            return None
        found = guide.lp.relax(low, high, self.target)
        if probing or isinstance(found, Tradeoff):
            tradeoff = found if isinstance(found, Tradeoff) else guide.lp.tradeoff()
            guide.tradeoffs.add(tradeoff)
            self._use(tradeoff)
        return None if isinstance(found, Tradeoff) else found

    def _use(self, tradeoff: Tradeoff) -> None:
        fact = self._learner.log.fact(tradeoff.record.copy)
        self._live.append(Linear(tradeoff.weights, [], tradeoff.limit_beyond(self.target), fact))
        self._learner.add_linear(self._live[-1])
        if len(self._live) > _LIVE_TRADEOFFS:
            self._learner.drop_linear(self._live.popleft())

    def _avoid_offers(self, point: Sequence[float], thorough: bool = False) -> bool:
        """Branch on the known offer that blocks the point most, or else on a new one. False if none does."""
        guide, learner = self._guide, self._learner
        if (region := guide.regions.deepest(point)) is None:
            caps = zip(guide.totals, learner.high[guide.players :])
            objection = guide.table.held_short(point, caps) or guide.table.deepest(point, thorough)
            if objection is None:
                return False
            region = guide.add_plain_region(objection) or self._region_if_needed(objection, point)
            self._catch_up()
        if region is not None:
            self._enter(region, point)
        return True

    def _region_if_needed(self, objection: Objection, point: Sequence[float]) -> Region | None:
        """A new offer's region around the point, or None if a bound on the members' total will do."""
        guide, learner = self._guide, self._learner
        total = guide.total(objection.members)
        self._catch_up()
        # An offer is needed only once this branch has failed. It is wider for a lower total.
        if (most := learner.high[total]) >= objection.enough:
            learner.decide(learner.at_least(total, objection.enough))
        elif most <= sum(point[i] for i in objection.members) + 1 or self._probe(
            learner.at_least(total, most)
        ):
            limits = [(learner.low, learner.high), self._outermost]
            return guide.add_region(objection, point, learner.high[total] + 1, limits)
        return None

    def _probe(self, literal: int) -> bool:
        """Learn what the LP says under one more bound. False if that led to a conflict."""
        learner = self._learner
        low, high, (x, value) = list(learner.low), list(learner.high), learner.bound(literal)
        (high if literal & 1 else low)[x] = value
        self._relax(low, high, probing=True)
        return self._undisturbed()

    def _undisturbed(self) -> bool:
        """Settle, and say whether all that was assumed still is."""
        learner = self._learner
        before = learner.conflicts, len(learner.decisions)
        return learner.settle() and before == (learner.conflicts, len(learner.decisions))

    def _enter(self, region: Region, point: Sequence[float]) -> None:
        """Assume the region's ranges, until the offer forces a way out. The nearest ways are left to last."""
        learner = self._learner
        if not self._undisturbed():
            return
        exits, ways = learner.outside(region.at_least, region.at_most), self._ways_out(region)
        exits.sort(key=lambda literal: -abs(learner.bound(literal)[1] - point[learner.bound(literal)[0]]))
        # What a probe rules out with nothing assumed is ruled out for good. Deeper ones do not pay.
        for probing in (False,) if learner.decisions else (True, False):
            for literal in exits:
                if any(learner.truth[way] > 0 for way in ways):
                    return
                if not learner.truth[literal] and not (self._probe if probing else self._deny)(literal):
                    return

    def _deny(self, literal: int) -> bool:
        self._learner.decide(literal ^ 1)
        return self._undisturbed()

    def _make_whole(self, transplants: float) -> bool:
        """Branch on the number of transplants, if no plan can have that many. Arcs would be slow to."""
        learner, variable = self._learner, self._guide.transplants
        stride = 1 + self._guide.clearing.game.two_way
        below = stride * math.floor((transplants + NOISE) / stride)
        if transplants < below + NOISE:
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
