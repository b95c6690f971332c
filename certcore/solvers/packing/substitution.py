"""Moving a transplant between players with no LP: one pair takes the place of another in an exchange.

The displaced pair may displace a third, or an uncovered pair of the same player may do so in its stead.
"""

from collections.abc import Collection
from functools import cached_property

import numpy as np

from certcore.solvers.packing.lp.arc_arrays import ArcArrays, Array
from certcore.solvers.plan_tables import UNCOVERED, Plan, exchanges_of
from certcore.support.clock import Clock

_SPARSE = 500  # a giver with fewer than one arc per this many pairs gets no cached bit set


class Substitutions:
    """Finds substitutions in plans. `arcs` must be the whole game's. Sets of pairs are bit sets."""

    def __init__(self, arcs: ArcArrays, clock: Clock) -> None:
        self._game, self._arcs, self._clock = arcs.game, arcs, clock
        self._onward: dict[int, int] = {}
        self._back = {UNCOVERED: -1}  # any pair can end a chain
        self._allowing: dict[tuple[bool, int], int] = {}

    @cached_property
    def _givers(self) -> list[Array]:
        """By recipient, the pairs that can give to it."""
        tails, heads = self._arcs.tails[: self._arcs.pair_arcs], self._arcs.heads[: self._arcs.pair_arcs]
        return np.split(tails[np.argsort(heads)], np.cumsum(np.bincount(heads, minlength=self._arcs.pairs)))

    def _bits(self, pairs: Array | list[int]) -> int:
        flags = np.zeros(self._arcs.pairs, dtype=bool)
        flags[pairs] = True
        return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")

    def _fits(self, giver: int, u: int, recipient: int) -> bool:
        gives_to = self._game.gives_to
        return u in gives_to[giver] and (recipient == UNCOVERED or recipient in gives_to[u])

    def _fitting(self, giver: int, v: int, recipient: int) -> int:
        """The bit set of pairs that can receive from `giver` and give to `recipient` (unless UNCOVERED).

        `v`, the pair between them now, is included unless `giver` has too few arcs for its bit set to be
        cached.
        """
        if giver not in self._onward or recipient not in self._back:
            self._clock.tick()
            onward = self._game.gives_to[giver]
            if len(onward) * _SPARSE < self._arcs.pairs:  # a bit set for every giver takes quadratic memory
                return sum(1 << u for u in onward if u != v and self._fits(giver, u, recipient))
            if giver not in self._onward:
                self._onward[giver] = self._bits(list(onward))
            if recipient not in self._back:
                self._back[recipient] = self._bits(self._givers[recipient])
        return self._onward[giver] & self._back[recipient]

    def _within_limits(self, plan: Plan, places: dict[int, int]) -> None:
        """Remove from `places` the stand-ins whose owners do not allow the exchange that they would join.

        `places` maps a pair of the plan to the bit set of pairs that could replace it.
        """
        game = self._game
        for exchange in exchanges_of(game, plan):
            is_chain, pairs = kind = game.is_chain(exchange), game.transplants([exchange])
            if kind not in self._allowing:
                allowing = [v for v in range(game.pair_count) if pairs <= game.limit_of(v, is_chain)]
                self._allowing[kind] = self._bits(allowing)
            for v in places.keys() & exchange:
                places[v] &= self._allowing[kind]

    def transfer(self, plan: Plan, gainer: int, payers: Collection[int]) -> tuple[Plan, int] | list[int]:
        """Move one transplant to the player `gainer` from one of `payers`, and return (new plan, payer).

        If no way is found, return the other players whose pairs the search could displace.
        """
        game, owner = self._game, self._game.owner
        giver = {b: a for a, b in enumerate(plan) if b >= 0}
        places = {
            v: fitting for v, a in giver.items() if a != v and (fitting := self._fitting(a, v, plan[v]))
        }
        if game.rules.player_limits:
            self._within_limits(plan, places)
        pushed_by: dict[int, int] = {}  # a pair in the plan -> the pair that takes its place
        called_by: dict[int, int] = {}  # a player -> its pair whose loss another of its pairs makes up for
        free = sum(1 << v for v in game.members[gainer] if v not in giver)
        while free:
            self._clock.tick()
            fresh = 0
            for v in [v for v, fitting in places.items() if fitting & free]:
                pushed_by[v] = (places.pop(v) & free).bit_length() - 1
                i = owner[v]
                if i in payers and (moved := self._carry_out(plan, giver, v, pushed_by, called_by)):
                    return moved, i
                fresh |= 1 << v
                if i != gainer and called_by.setdefault(i, v) == v:
                    fresh |= sum(1 << u for u in game.members[i] if u not in giver)
            free = fresh
        return [i for i in called_by if i not in payers]

    def _carry_out(
        self, plan: Plan, giver: dict[int, int], v: int, pushed_by: dict[int, int], called_by: dict[int, int]
    ) -> Plan | None:
        """A copy of `plan` after the sequence of substitutions that ends by displacing the pair `v`.

        None if two of the replaced pairs are neighbours, and their replacements do not fit each other. The
        dicts are those of `transfer`.
        """
        self._clock.tick()
        moves = []
        while v >= 0:
            u = pushed_by[v]
            moves.append((u, v))
            v = u if u in giver else called_by.get(self._game.owner[u], -1)
        plan, giver = list(plan), dict(giver)
        for u, v in reversed(moves):
            before, after = giver.pop(v), plan[v]
            if before == v or not self._fits(before, u, after):
                return None
            plan[before], plan[u], plan[v] = u, after, UNCOVERED
            giver[u] = before
            if after >= 0:
                giver[after] = u
        return plan
