"""The verdict on one proposal: a proof that it is in the core, or an offer that rules it out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from certcore.model.certificate import Proof
from certcore.model.game import Exchange
from certcore.model.stability import Stability
from certcore.solvers.blocking.branch_and_cut import CoalitionSearch
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.minimal_coalition import minimal_offer
from certcore.solvers.clearing import Clearing, Demands
from certcore.solvers.plan_tables import Plan, plan_of
from certcore.solvers.planning.coalition_cache import CoalitionCache

Terms = tuple[tuple[int, int], ...]  # each member of a coalition, with what it is offered


@dataclass
class CorePlan:
    """A plan in the core, and the proof of that."""

    plan: Plan
    stable: Proof


class OfferGenerator:
    """Asks the cache first, and searches only when the cache knows no coalition that blocks."""

    def __init__(self, clearing: Clearing, stability: Stability, contributions: Sequence[float]) -> None:
        self._clearing, self._stability = clearing, stability
        self._cache = CoalitionCache(clearing, contributions)
        self.offers: dict[Terms, list[Exchange]] = {}  # all so far, each with its plan

    def verdict(self, utilities: Sequence[int], plan_for: Callable[[], Plan]) -> CorePlan | Terms:
        """`plan_for` gives a plan with these utilities."""
        game, cache = self._clearing.game, self._cache
        demands = Demands(game, self._stability, utilities)
        blocker, witness = cache.watched_blocker(demands), None
        if blocker is None:
            plan = plan_for()
            tester = Tester(self._clearing, demands, plan)
            search = CoalitionSearch(tester)
            found = search.run()
            if found is None:
                return CorePlan(plan, search.proof())
            least = minimal_offer(tester, found)
            blocker, witness = (
                cache.coalition(tuple(least.coalition), tester.start),
                plan_of(game, least.matching),
            )
        exchanges = cache.offer(blocker, demands, witness)
        offered, members = game.utilities(exchanges), {game.owner[v] for each in exchanges for v in each}
        terms = tuple((i, offered[i]) for i in sorted(members))
        self.offers.setdefault(terms, exchanges)
        return terms
