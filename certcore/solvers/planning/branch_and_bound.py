"""The best plan in the core: branch and bound on utilities, bounded by the duals of the heaviest plans."""

from collections import deque
from collections.abc import Callable, Sequence

from certcore.model.certificate import Proof
from certcore.model.outcome import Outcome
from certcore.solvers.clearing import Bottleneck, Optimum, Weighing
from certcore.solvers.mates import Mates, edges_of
from certcore.solvers.planning.exact_search import PlanSearch
from certcore.solvers.planning.offer_generation import CorePlan
from certcore.support.clock import OutOfTime

_RECENT_DUALS = 12  # trying older ones costs more than solving again
_TIME_FOR_THE_CHECK = 0.2  # of an unfinished search, whose bound has a proof too


_Dual = tuple[Callable[[Sequence[int]], int], int]  # its ceiling under any lower bounds, and its fact


class Heavier:
    """Proposes the heaviest plan that meets the lower bounds, while that beats the best so far."""

    def __init__(self, search: PlanSearch, weighing: Weighing, first: CorePlan) -> None:
        self._search, self._weighing = search, weighing
        self._duals: deque[_Dual] = deque(maxlen=_RECENT_DUALS)
        self._general: _Dual  # the latest one found with nothing assumed
        self.record(first)
        self._unpolished: CorePlan | None = first
        self._latest = weighing.unconstrained
        self._keep_dual(self._latest)
        self._utilities = self._utilities_of(self._latest.plan)
        self._bounds = [0] * len(self._utilities)

    def _utilities_of(self, plan: Mates) -> list[int]:
        return self._search.clearing.game.utilities(edges_of(plan))

    def record(self, better: CorePlan) -> None:
        """Take a plan of the core as the one to beat."""
        self.best, self.score = better, self._weighing.score(better.plan)

    def _polish(self) -> None:
        """Once, if the heaviest of all is blocked, take the heaviest with the first plan's utilities."""
        first, self._unpolished = self._unpolished, None
        if first is self.best and self.score < self._weighing.unconstrained.score:
            # That plan has the most transplants, so its utilities as lower bounds are met exactly.
            found = self._weighing.heaviest(self._utilities_of(first.plan))
            assert isinstance(found, Optimum)
            self.record(CorePlan(found.plan, first.stable))

    def _keep_dual(self, found: Optimum) -> None:
        self._duals.append((found.ceiling, self._search.learner.log.fact(found.record)))
        if not self._search.learner.decisions:
            self._general = self._duals[-1]

    def propose(self) -> list[int] | None:
        low = self._search.learner.low
        still_best = all(a <= b <= x for a, b, x in zip(self._bounds, low, self._utilities))
        if still_best and self._latest.score > self.score:
            return self._utilities
        self._polish()
        if self.prune(self.score):
            return None
        found = self._weighing.heaviest(list(low))
        if isinstance(found, Bottleneck):
            self._search.add_bottleneck(found)
            return None
        self._keep_dual(found)
        if self.prune(self.score):
            return None
        self._bounds, self._latest = list(low), found
        self._utilities = self._utilities_of(found.plan)
        return self._utilities

    def plan(self) -> Mates:
        return self._latest.plan

    def ceiling(self) -> int:
        """The least score that a known dual allows under the present lower bounds."""
        return min(ceiling(self._search.learner.low) for ceiling, _ in (self._general, *self._duals))

    def prune(self, score: int) -> bool:
        """Rule out the present lower bounds, lowered as far as can be, if a dual holds them to the score."""
        learner = self._search.learner
        low = list(learner.low)
        for ceiling, fact in (self._general, *reversed(self._duals)):
            if ceiling(low) > score:
                continue
            raised = [i for i, x in enumerate(low) if x]
            for i in sorted(raised, key=lambda i: -learner.position[learner.at_least(i, low[i]) >> 1]):
                enough, too_little = low[i], -1
                while enough - too_little > 1:
                    low[i] = (enough + too_little) // 2 if too_little >= 0 else 0
                    if ceiling(low) <= score:
                        enough = low[i]
                    else:
                        too_little = low[i]
                low[i] = enough
            learner.add_case([learner.at_least(i, x) for i, x in enumerate(low) if x], [fact])
            return True
        return False


def optimise(search: PlanSearch, first: CorePlan, largest: Proof, objective: str) -> Outcome:
    """Improve on a core plan with the most transplants until none is better or the time is up."""
    clearing, learner = search.clearing, search.learner
    learner.backtrack(0)
    clearing.clock.keep_back(_TIME_FOR_THE_CHECK)
    try:
        weighing = clearing.weighing(objective, search.stability)
        entries = weighing.proof_entries(largest)
    except OutOfTime:
        proof = {"stable": first.stable, "largest": largest}
        return Outcome("found", edges_of(first.plan), proof=proof, optimal=False)
    heavier = Heavier(search, weighing, first)
    try:
        while plan := search.run(heavier):
            heavier.record(plan)
        ceiling = heavier.score
    except OutOfTime:
        learner.backtrack(0)
        ceiling = heavier.score
        if learner.settle():
            ceiling = max(ceiling, heavier.ceiling())
            heavier.prune(ceiling)
            learner.settle()
    matching = edges_of(heavier.best.plan)
    proof = {"stable": heavier.best.stable, **entries, "best": search.proof()}
    if ceiling == heavier.score:
        return Outcome("found", matching, proof=proof)
    bound = weighing.weight_bound(ceiling, len(matching))
    return Outcome("found", matching, proof=proof, optimal=False, bound=bound)
