"""An offer in which some transplants can go to any of several members, whichever needs them."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from certcore.encodings.blocking_definition import Deviation, Offer, covered, is_plan
from certcore.model.game import Exchange, Game


class Choice(NamedTuple):
    """What each member gets for sure, and how many more transplants can go to any one of a set of members."""

    sure: Offer
    open: Counter[frozenset[int]]

    @classmethod
    def of(cls, game: Game, deviation: Deviation, places: Sequence[list[int]]) -> "Choice":
        """Each place is a pair of the plan, and then the pairs that can be swapped in for it."""
        sure = dict(deviation.offer(game))
        for first, *_ in places:
            sure[game.owner[first]] -= 1
        return cls(sure, Counter(frozenset(game.owner[v] for v in place) for place in places))


def are_free_swaps(game: Game, plan: Sequence[Exchange], places: Sequence[list[int]]) -> bool:
    """Is it a plan still, whichever pair is put in each place?"""
    exchange_of = {v: exchange for exchange in plan for v in exchange if v < game.pair_count}
    if not all(place and place[0] in exchange_of for place in places):
        return False
    swaps = [(place[0], v) for place in places for v in place[1:]]
    return (
        len({exchange_of[place[0]] for place in places}) == len(places)
        and len({v for _, v in swaps} - covered(plan)) == len(swaps)
        and all(
            v < game.pair_count and is_plan(game, [tuple(v if w == old else w for w in exchange_of[old])])
            for old, v in swaps
        )
    )
