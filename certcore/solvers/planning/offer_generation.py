"""The verdict on one proposal: a proof that it is in the core, or an offer that rules it out."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from certcore.model.certificate import Proof
from certcore.model.stability import Stability
from certcore.solvers.blocking.branch_and_cut import CoalitionSearch
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.minimal_coalition import minimal_offer
from certcore.solvers.clearing import Clearing, Demands
from certcore.solvers.mates import Mates
from certcore.solvers.planning.coalition_cache import CoalitionCache

Terms = tuple[tuple[int, int], ...]  # each member of a coalition, with what it is offered


@dataclass
class CorePlan:
    """A plan in the core, and the proof of that."""

    plan: Mates
    stable: Proof


class OfferGenerator:
    """Asks the cache first, and searches only when the cache knows no coalition that blocks."""

    def __init__(self, clearing: Clearing, stability: Stability, contributions: Sequence[float]) -> None:
        self._clearing, self._stability = clearing, stability
        self._cache = CoalitionCache(clearing, contributions)
        self.offers: dict[Terms, list[int]] = {}  # all so far, each with the ends of its matching's edges

    def verdict(self, utilities: Sequence[int], plan_for: Callable[[], Mates]) -> CorePlan | Terms:
        """`plan_for` gives a plan with these utilities."""
        game, cache = self._clearing.game, self._cache
        demands = Demands(game, self._stability, utilities)
        blocker = cache.watched_blocker(demands)
        if blocker is None:
            plan = plan_for()
            tester = Tester(self._clearing, demands, plan)
            search = CoalitionSearch(tester)
            found = search.run()
            if found is None:
                return CorePlan(plan, search.proof())
            blocker = cache.coalition(tuple(minimal_offer(tester, found).coalition), tester.start)
        ends = [v for edge in cache.offer(blocker, demands) for v in edge]
        terms = tuple(sorted(Counter(game.owner[v] for v in ends).items()))
        self.offers.setdefault(terms, ends)
        return terms
