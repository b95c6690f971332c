"""Randomised rounding of a fractional blocking coalition."""

from collections.abc import Mapping
from random import Random

from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.clearing import Coalition


def round_at_random(tester: Tester, memberships: Mapping[int, float], noise: Random) -> Coalition | None:
    """Round the fractional `memberships` to a blocking coalition. None if the heuristic fails.

    Start with all players above 0. After each failed test, drop from each set of culprits the player with the
    lowest sum of margin, twice its membership, and noise.
    """
    members = [i for i, membership in memberships.items() if membership > 1e-6]
    while members:
        coalition, shortfall = tester.test(members)
        if shortfall is None and tester.demands.stability.allows(len(members)):
            return coalition
        culprits = shortfall.culprits if shortfall else []
        margins = tester.margins(coalition)
        use = {i: margins[i] + 2 * memberships[i] + noise.random() for i in members}
        dropped = {min(players, key=use.__getitem__) for players in culprits or [members]}
        members = [i for i in members if i not in dropped]
    return None
