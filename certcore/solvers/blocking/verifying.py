"""The answers to `verify`, for any kind of exchange."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from certcore.model.certificate import Proof
from certcore.model.game import Exchange
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.minimal_coalition import minimal_offer
from certcore.solvers.blocking.parts import find_blocker
from certcore.solvers.clearing import Clearing, Coalition, Demands
from certcore.solvers.plan_tables import plan_of
from certcore.support.clock import OutOfTime


@dataclass
class SlackRange:
    """Bounds on the least slack at which one plan is stable.

    `blocker` gains `low` in total, and `stable` proves that no coalition gains more than `high`. Each of
    `blocker`, `high` and `stable` is None until found.
    """

    low: int = 0
    blocker: Coalition | None = None
    high: int | None = None
    stable: Proof | None = None


def verify_plan(
    clearing: Clearing,
    exchanges: list[Exchange],
    stability: Stability,
    least: bool,
    proposal: list[Exchange] | None,
) -> Outcome:
    """Find a small coalition that blocks the plan `exchanges`, or prove that there is none.

    With `least`, find one that gains the most, which gives the plan's least slack. Otherwise the players of
    the plan `proposal` are tested first.
    """
    game = clearing.game
    tester = Tester(clearing, Demands(game, stability, game.utilities(exchanges)), plan_of(game, exchanges))
    if least:
        return _most_gain(tester)
    found = (proposal and _proposed_blocker(tester, proposal)) or find_blocker(tester)
    if isinstance(found, dict):
        return Outcome("in-core", proof={"stable": found})
    offer = minimal_offer(tester, found)
    return Outcome("blocked", coalition=list(offer.gives), witness=offer.matching)


def _proposed_blocker(tester: Tester, proposal: list[Exchange]) -> Coalition | None:
    """The coalition of the players in `proposal`, if it is allowed and a quick test finds that it blocks."""
    game, start = tester.demands.game, tester.start
    members = sorted({game.owner[v] for exchange in proposal for v in exchange} - {len(game.names)})
    if not tester.demands.stability.allows(len(members)):
        return None
    tester.start = plan_of(game, proposal)
    if blocker := tester.blocker(members):
        return blocker
    tester.start = start
    return None


def narrow_slack(tester: Tester, first_try: int) -> Iterator[SlackRange]:
    """Bisect for the least slack at which the tester's utilities are stable, starting at `first_try`.

    Yields the one `SlackRange` after each search, until its bounds meet. It changes `tester.demands`.
    """
    known, slack = SlackRange(), max(0, first_try)
    while known.low != known.high:
        tester.clearing.clock.tick()
        tester.demands = tester.demands.with_slack(slack)
        found = find_blocker(tester)
        if isinstance(found, dict):
            known.high, known.stable = slack, found
        else:
            known.low, known.blocker = tester.demands.gain_of(found), found
        yield known
        slack = 2 * known.low if known.high is None else (known.low + known.high) // 2


def _most_gain(tester: Tester) -> Outcome:
    ranges = narrow_slack(tester, 0)
    known = next(ranges)
    with suppress(OutOfTime):
        for known in ranges:
            bound = "" if known.high is None else f", bound {known.high:,}"
            tester.clearing.clock.best = f"gain {known.low:,}{bound}"
    proof = {} if known.stable is None else {"stable": known.stable}
    if known.blocker is None:
        return Outcome("in-core", proof=proof, slack=0, slack_lower_bound=0)
    demands = tester.demands = tester.demands.with_slack(known.low - 1)
    offer = minimal_offer(tester, known.blocker)
    # More than `known.low`, if time cut the search short.
    gain = sum(x - demands.utilities[i] for i, x in offer.gives.items())
    return Outcome(
        "blocked", None, list(offer.gives), offer.matching, proof, slack=known.high, slack_lower_bound=gain
    )
