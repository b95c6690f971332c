"""A first plan for long chains, whose columns make the linear programme slow to solve and to dive in.

With no limits on cycles or chains, finding the most transplants is an assignment problem. If the chains have
room for so many, one of the best assignments usually keeps to the limits, and rewiring finds it.
"""

import numpy as np

from certcore.model.game import Exchange
from certcore.solvers.linear_programme import INFINITY, LinearProgramme
from certcore.solvers.packing.lp.arc_arrays import ArcArrays
from certcore.solvers.packing.lp.master import ROW_PIVOTS_PER_TICK
from certcore.support.clock import Clock

_LONG = 10  # pairs in a chain
_CROWDING = 1.1  # transplants for each place in a chain. Rewiring makes few short cycles to hold the rest.


def first_plan(arcs: ArcArrays, clock: Clock) -> list[Exchange]:
    """For the arcs of a whole game. It has no exchanges if the chains are short, or have too little room."""
    game, altruists = arcs.game, range(arcs.pairs, arcs.size)
    if game.max_chain < _LONG or arcs.pair_arcs == arcs.blank:
        return []
    # A pair receives at most once, and gives no more often. An altruist gives at most once.
    lp, count, tails, heads = LinearProgramme(), arcs.blank, arcs.tails[:-1], arcs.heads[:-1]
    most = np.repeat([1.0, 0.0, 1.0], [arcs.pairs, arcs.pairs, len(altruists)])
    lp.add_rows(len(most), np.full(len(most), -INFINITY), most, 0, [], [], [])
    rows = np.column_stack([heads, arcs.pairs + heads, arcs.pairs + tails]).astype(np.int32)
    entries = np.column_stack([np.ones(count), *(side * (tails != heads) for side in (-1.0, 1.0))])
    starts = np.r_[0, np.cumsum((entries != 0).sum(axis=1))].astype(np.int32)
    columns = -np.ones(count), np.zeros(count), np.full(count, INFINITY)
    lp.add_columns(count, *columns, starts[-1], starts[:-1], rows[entries != 0], entries[entries != 0])
    best = lp.optimum(clock, ROW_PIVOTS_PER_TICK)
    if best is None or -best.value > _CROWDING * sum(game.limit_of(v, True) for v in altruists):
        return []
    from certcore.solvers.packing.rewiring import Rewiring  # networkx is slow to import

    # The prices are whole. An assignment is one of the best if it does only what they make free.
    receiving, giving = np.split(-np.array(best.duals), [arcs.pairs])
    free = receiving[heads] - giving[heads] + giving[tails] < 1.5
    options: list[list[int]] = [[] for _ in range(arcs.size)]
    for a, b in zip(tails[free].tolist(), heads[free].tolist()):
        options[a].append(b)
    for v in np.flatnonzero(receiving < 0.5).tolist():
        options[v].append(v)
    for v in np.flatnonzero(giving < 0.5).tolist():
        options[v] += altruists
    used = np.array(best.columns) > 0.5
    return Rewiring(game, dict(zip(tails[used].tolist(), heads[used].tolist())), options).plan(clock)
