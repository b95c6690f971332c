"""Flexible offers: one plan, with stand-ins, that blocks all the utilities in a wide region.

A plain offer fixes how a coalition shares out its surplus, and there are very many ways. With stand-ins the
members can be served in any way that passes Hall's condition. So within wide ranges only their total matters.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.solvers.stand_ins import stand_ins_for

_MOST_FLEXIBLE_MEMBERS = 15  # Hall's condition is checked for every subset of them

Ranges = tuple[Sequence[int], Sequence[int]]  # lower and upper bounds on the utilities, by player


@dataclass
class FlexibleOffer:
    """The stand-ins with which a plan blocks all utilities between `low` and `high`, provided that the
    members' total is below the `enough` that `flexible_offer` was given.
    """

    stand_ins: list[list[int]]
    low: dict[int, int]  # by member
    high: dict[int, int]


def flexible_offer(
    game: Game,
    stability: Stability,
    exchanges: list[Exchange],
    now: Sequence[int],
    enough: int,
    limits: Sequence[Ranges],
) -> FlexibleOffer:
    """Add stand-ins to `exchanges`, a plan that blocks the utilities `now`, and find ranges that it blocks.

    The ranges hold for members' totals below `enough`. They grow from `now` towards each of `limits` in turn.
    """
    members = sorted({game.owner[v] for exchange in exchanges for v in exchange})
    gain, offered = stability.member_gain, game.utilities(exchanges)
    if gain is None:
        return FlexibleOffer([], dict.fromkeys(members, 0), {i: len(game.members[i]) for i in members})
    largest = sorted(members, key=lambda i: -len(game.members[i]))[:_MOST_FLEXIBLE_MEMBERS]
    stand_ins = stand_ins_for(game, exchanges, set(largest))
    flexible = sorted({game.owner[v] for place in stand_ins for v in place})
    low = {i: now[i] for i in members}
    high = {i: now[i] if i in flexible else offered[i] - gain for i in members}
    for place in stand_ins:
        offered[game.owner[place[0]]] -= 1
    # By bit set over `flexible`: the highest total utility at which the offer can meet those members' needs.
    served = subset_sums([offered[i] - gain for i in flexible]) + _places_open(game, stand_ins, flexible)
    by_caps = served - subset_sums([high[i] for i in flexible])
    by_total = served - subset_sums([low[i] for i in flexible]) - (enough - 1 - sum(low.values()))

    def widen(i: int, upwards: bool) -> bool:
        """Widen member i's range by one if Hall's condition still holds, and return whether it did.

        Each subset needs room by its caps, or by the total less the other members' lower bounds.
        """
        spent, other = by_caps, by_total
        if not upwards:
            spent, other = other, spent
        if i in flexible:
            spent, other = (
                room.reshape(-1, 2, 1 << flexible.index(i))[:, int(upwards)] for room in (spent, other)
            )
        if (np.maximum(spent, other + 1) <= 0).any():
            return False
        spent -= 1
        (high if upwards else low)[i] += 1 if upwards else -1
        return True

    free = [(i, True) for i in flexible] + [(i, False) for i in members]
    for floors, caps in limits:
        while wanted := [(i, up) for i, up in free if (high[i] < caps[i] if up else low[i] > floors[i])]:
            for side in wanted:
                if not widen(*side):
                    free.remove(side)
    return FlexibleOffer(stand_ins, low, high)


def subset_sums(values: Sequence[float]) -> np.ndarray:
    """The sum of each subset of `values`, indexed by bit set: bit k is `values[k]`. Ints stay ints."""
    sums = np.zeros(1, dtype=np.int32)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums


def _places_open(game: Game, stand_ins: list[list[int]], flexible: list[int]) -> np.ndarray:
    """By bit set over `flexible`, how many of the lists in `stand_ins` hold a pair of a player in the set."""
    within = np.zeros(1 << len(flexible), dtype=np.int32)
    for place in stand_ins:
        within[sum(1 << flexible.index(game.owner[v]) for v in place)] += 1
    for bit in range(len(flexible)):
        halves = within.reshape(-1, 2, 1 << bit)
        halves[:, 1] += halves[:, 0]
    return len(stand_ins) - within[::-1]
