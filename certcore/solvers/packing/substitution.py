"""Moving a transplant between players with no LP: one pair takes another's place in its exchange.

The pair that is pushed out may take a further place, or leave one to be found by another pair of its player.
"""

from collections.abc import Collection

import numpy as np

from certcore.solvers.packing.lp.arc_arrays import ArcArrays
from certcore.solvers.plan_tables import UNCOVERED, Plan


class Substitutions:
    """For the arcs of a whole game. Sets of pairs are the bits of integers, made when first needed."""

    def __init__(self, arcs: ArcArrays) -> None:
        self._game, self._arcs = arcs.game, arcs
        self._onward: dict[int, int] = {}
        self._back = {UNCOVERED: -1}  # any pair can end a chain

    def _fitting(self, giver: int, recipient: int) -> int:
        """The pairs that can stand between these two."""
        if giver not in self._onward:
            self._onward[giver] = sum(1 << v for v in self._game.gives_to[giver])
        if recipient not in self._back:
            givers = self._arcs.find(np.arange(self._arcs.pairs), np.array(recipient)) != self._arcs.blank
            self._back[recipient] = int.from_bytes(np.packbits(givers, bitorder="little").tobytes(), "little")
        return self._onward[giver] & self._back[recipient]

    def transfer(self, plan: Plan, gainer: int, payers: Collection[int]) -> tuple[Plan, int] | list[int]:
        """A new plan and the payer who has one transplant fewer in it; or the others who could have paid."""
        game, owner = self._game, self._game.owner
        giver = {b: a for a, b in enumerate(plan) if b >= 0}
        places = {v: self._fitting(a, plan[v]) for v, a in giver.items()}
        pushed_by: dict[int, int] = {}  # a pair in the plan -> the pair that takes its place
        called_by: dict[int, int] = {}  # a player -> its pair whose loss another of its pairs makes up for
        free = sum(1 << v for v in game.members[gainer] if v not in giver)
        while free:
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
        """None if two of the places are neighbours, and their new pairs do not fit each other."""
        moves = []
        while v >= 0:
            u = pushed_by[v]
            moves.append((u, v))
            v = u if u in giver else called_by.get(self._game.owner[u], -1)
        plan, giver = list(plan), dict(giver)
        for u, v in reversed(moves):
            before, after = giver.pop(v), plan[v]
            if not self._fitting(before, after) >> u & 1:
                return None
            plan[before], plan[u], plan[v] = u, after, UNCOVERED
            giver[u] = before
            if after >= 0:
                giver[after] = u
        return plan
