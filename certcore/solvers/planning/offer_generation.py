"""The verdict on one proposal: a proof that it is in the core, or an offer that rules it out."""

from collections.abc import Callable, Sequence

from certcore.model.game import Exchange
from certcore.model.stability import Stability
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.minimal_coalition import minimal_offer
from certcore.solvers.blocking.parts import find_blocker
from certcore.solvers.clearing import Clearing, CorePlan, Demands
from certcore.solvers.plan_tables import Plan, plan_of
from certcore.solvers.planning.coalition_cache import CoalitionCache

Terms = tuple[tuple[int, int], ...]  # an offer as (member, utility offered) pairs, sorted by member


class OfferGenerator:
    """Finds offers that block proposals, at any slack: from cached coalitions, or else by exact search."""

    def __init__(self, clearing: Clearing, stability: Stability, contributions: Sequence[float]) -> None:
        self._clearing, self._stability = clearing, stability
        self._cache = CoalitionCache(clearing, stability, contributions)
        self.offers: dict[Terms, list[Exchange]] = {}  # all so far, each with its plan

    def verdict(self, utilities: Sequence[int], slack: int, plan_for: Callable[[], Plan]) -> CorePlan | Terms:
        """The terms of an offer that blocks `utilities` at `slack`, or a `CorePlan` if no coalition blocks.

        `plan_for` must return a plan with those utilities. The offer is also stored in `offers`.
        """
        game, cache = self._clearing.game, self._cache
        demands = Demands(game, self._stability.with_slack(slack), utilities)
        blocker, witness = cache.watched_blocker(demands), None
        if blocker is None:
            plan = plan_for()
            tester = Tester(self._clearing, demands, plan)
            found = find_blocker(tester)
            if isinstance(found, dict):
                return CorePlan(plan, found)
            least = minimal_offer(tester, found)
            blocker = cache.coalition(tuple(least.gives), tester.start)
            witness = plan_of(game, least.matching)
        exchanges = cache.offer(blocker, demands, witness)
        offered, members = game.utilities(exchanges), {game.owner[v] for each in exchanges for v in each}
        terms = tuple((i, offered[i]) for i in sorted(members))
        self.offers.setdefault(terms, exchanges)
        return terms
