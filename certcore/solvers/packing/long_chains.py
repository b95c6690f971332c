"""A first plan for long chains, whose columns make the LP slow to solve and to dive in.

With no limits on cycles or chains, finding the most transplants is an assignment problem. If the chains have
room for that many transplants, some optimal assignment usually keeps to the limits, and rewiring finds it.
"""

import numpy as np

from certcore.model.game import Exchange
from certcore.solvers.packing.lp.assignment import Assignment

_CROWDING = 1.1  # transplants for each place in a chain. Rewiring makes few short cycles to hold the rest.


def first_plan(best: Assignment) -> list[Exchange]:
    """A plan within the limits, rewired from `best`, the solved assignment LP of the whole game.

    It is empty if the assignment has far more transplants than the chains can hold.
    """
    arcs = best.arcs
    game, altruists, tails, heads = arcs.game, range(arcs.pairs, arcs.size), arcs.tails[:-1], arcs.heads[:-1]
    if best.value > _CROWDING * sum(game.limit_of(v, True) for v in altruists):
        return []
    from certcore.solvers.packing.rewiring import Rewiring  # networkx is slow to import

    # The duals are integers. `options` allows just what complementary slackness allows an optimal assignment.
    receiving, giving = best.duals[: arcs.pairs], best.duals[best.giving_rows]
    free = receiving[heads] - giving[heads] + giving[tails] < 1.5
    options: list[list[int]] = [[] for _ in range(arcs.size)]
    for a, b in zip(tails[free].tolist(), heads[free].tolist()):
        options[a].append(b)
    for v in np.flatnonzero(receiving < 0.5).tolist():
        options[v].append(v)
    for v in np.flatnonzero(giving < 0.5).tolist():
        options[v] += altruists
    used = best.solution[best.arc_columns] > 0.5
    shares = [round(best.duals[list(own)].sum()) for own in game.holdings]
    gives = dict(zip(tails[used].tolist(), heads[used].tolist()))
    return Rewiring(game, gives, options, shares).plan(best.clock)
