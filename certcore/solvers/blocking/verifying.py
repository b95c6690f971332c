"""The answer to `verify`, for any kind of exchange."""

from certcore.model.game import Exchange
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.solvers.blocking.branch_and_cut import CoalitionSearch
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.minimal_coalition import minimal_offer
from certcore.solvers.clearing import Clearing, Demands
from certcore.solvers.plan_tables import plan_of


def verify_plan(clearing: Clearing, exchanges: list[Exchange], stability: Stability) -> Outcome:
    """A small blocking coalition, or the proof that there is none."""
    game = clearing.game
    tester = Tester(clearing, Demands(game, stability, game.utilities(exchanges)), plan_of(game, exchanges))
    search = CoalitionSearch(tester)
    blocker = search.run()
    if blocker is None:
        return Outcome("in-core", proof={"stable": search.proof()})
    offer = minimal_offer(tester, blocker)
    return Outcome("blocked", coalition=offer.coalition, witness=offer.matching)
