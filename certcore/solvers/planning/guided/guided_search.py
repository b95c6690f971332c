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
    """One CDCL pass over the variables of `guide`, for a core plan that scores more than `target`.

    Its clauses hold only for such plans, so `target` may rise but never fall.
    """

    def __init__(self, guide: Guide, target: int) -> None:
        self._guide, self.target = guide, target
        self._learner = Learner(guide.ceilings, guide.clearing.clock)
        self._outermost = list(self._learner.low), list(self._learner.high)  # the ranges at decision level 0
        self._live: deque[Linear] = deque()
        self._regions_known = self.steps = 0
        self._even: int | None = None

    def step(self) -> Proof | None:
        """Solve one node, and branch, learn or give the guide a candidate. Returns None until no node is
        left, and then the proof that no core plan beats `target`.
        """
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
        """Give the learner the guide's new totals as variables, and its new regions as clauses."""
        guide, learner = self._guide, self._learner
        if ceilings := guide.ceilings[len(learner.ceilings) :]:
            learner.add_variables(ceilings)
        for region in guide.regions.all[self._regions_known :]:
            learner.add_clause(self._ways_out(region), learner.log.fact(region.record.copy))
        self._regions_known = len(guide.regions.all)

    def _is_in_range(self, point: list[float]) -> bool:
        """Whether the LP's utilities `point`, and their totals, are within the learner's bounds.

        They are not if rounding spoilt a proof of infeasibility. Branching on them would then lead nowhere.
        """
        values = point + [sum(map(point.__getitem__, players)) for players in self._guide.totals]
        ranges = zip(self._learner.low, values, self._learner.high)
        return all(low - NOISE < x < high + NOISE for low, x, high in ranges)

    def _ways_out(self, region: Region) -> list[int]:
        return self._learner.outside(region.at_least, region.at_most | region.by_total)

    def _relax(self, low: Sequence[int], high: Sequence[int], probing: bool = False) -> list[float] | None:
        """The LP's fractional utilities within the bounds, or None if a tradeoff shows that no plan there
        beats `target`. The learner gets that tradeoff; with `probing`, it gets the LP's tradeoff in either
        case.
        """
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
        """Branch on the known offer that blocks `point` most, or else on a new one. False if none is found.

        `thorough` is passed to `CoalitionTable.deepest`.
        """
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
        """Store and return a region for `objection` around `point`, if the members' total is capped too low
        to stop them blocking. Otherwise branch on that total and return None. None too if a probe backjumps.
        """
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
        """Solve the LP with `literal` as one more bound, and learn its tradeoff. Returns `_undisturbed()`."""
        learner = self._learner
        low, high, (x, value) = list(learner.low), list(learner.high), learner.bound(literal)
        (high if literal & 1 else low)[x] = value
        self._relax(low, high, probing=True)
        return self._undisturbed()

    def _undisturbed(self) -> bool:
        """Propagate, and return whether that caused no conflict and undid no decision."""
        learner = self._learner
        before = learner.conflicts, len(learner.decisions)
        return learner.settle() and before == (learner.conflicts, len(learner.decisions))

    def _enter(self, region: Region, point: Sequence[float]) -> None:
        """Decide the bounds of `region` one by one, until its clause is satisfied or the learner backjumps.

        The bounds furthest from the utilities `point` come first.
        """
        learner = self._learner
        if not self._undisturbed():
            return
        exits, ways = learner.outside(region.at_least, region.at_most), self._ways_out(region)
        exits.sort(key=lambda literal: -abs(learner.bound(literal)[1] - point[learner.bound(literal)[0]]))
        # What a probe rules out at decision level 0 is ruled out for good. Deeper probes do not pay.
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
        """Branch or learn a clause to exclude the LP's total of `transplants`, if that is fractional, or odd
        in a two-way game. Returns whether it did. Branching on arcs would be slow to exclude such a total.
        """
        learner, variable = self._learner, self._guide.grand_total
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
