"""Among the coalitions that block a proposal, one whose members are furthest short in total."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from certcore.model.game import Exchange
from certcore.model.stability import Stability
from certcore.solvers.clearing import Clearing, Coalition, Demands
from certcore.solvers.plan_tables import Plan

NOISE = 1e-4


class Objection(NamedTuple):
    """A plan with which the members block. It would not, if they had `enough` together."""

    members: tuple[int, ...]
    exchanges: list[Exchange]
    enough: int


class Blockers:
    def __init__(self, clearing: Clearing, stability: Stability) -> None:
        self._clearing, self._stability = clearing, stability
        self._known: dict[tuple[int, ...], Coalition] = {}
        self.tests = 0

    def enough(self, members: Sequence[int], transplants: int) -> int:
        stability = self._stability
        return transplants - max(stability.slack, (stability.member_gain or 0) * len(members) - 1)

    def short(self, coalition: Coalition, point: Sequence[float]) -> float:
        return self.enough(coalition.members, coalition.total) - sum(
            map(point.__getitem__, coalition.members)
        )

    def coalition(self, members: tuple[int, ...], start: Plan | None) -> Coalition:
        if members not in self._known:
            self.tests += 1
            self._known[members] = self._clearing.coalition(members, start)
        return self._known[members]

    def demands(self, point: Sequence[float]) -> Demands:
        return Demands(self._clearing.game, self._stability, [math.floor(x + NOISE) for x in point])

    def known(self, point: Sequence[float]) -> Objection | None:
        short = {members: self.short(coalition, point) for members, coalition in self._known.items()}
        demands = self.demands(point)
        for members in sorted(
            (m for m, x in short.items() if x > NOISE), key=short.__getitem__, reverse=True
        ):
            if objection := self.objection(self._known[members], point, demands):
                return objection
        return None

    def descend(self, coalition: Coalition, point: Sequence[float]) -> None:
        """Come to know the coalitions that are left as the members who bring too little are dropped."""
        gain = self._stability.member_gain or 0
        while len(coalition.members) > 1:
            margin = {i: brought - point[i] - gain for i, brought in coalition.contributions().items()}
            for i in sorted((i for i, x in margin.items() if x < -NOISE), key=margin.__getitem__):
                self._clearing.clock.tick()
                smaller = self.coalition(tuple(j for j in coalition.members if j != i), coalition.first_plan)
                if self.short(smaller, point) > self.short(coalition, point) + NOISE:
                    coalition = smaller
                    break
            else:
                return

    def objection(self, coalition: Coalition, point: Sequence[float], demands: Demands) -> Objection | None:
        if not self._stability.allows(len(coalition.members)) or not coalition.meet(demands):
            return None
        coalition.balance(demands.needs, point)
        game, exchanges = self._clearing.game, self._clearing.exchanges(coalition.plan())
        members = tuple(sorted({game.owner[v] for exchange in exchanges for v in exchange}))
        enough = self.enough(members, game.transplants(exchanges))
        return (
            Objection(members, exchanges, enough) if enough > sum(point[i] for i in members) + NOISE else None
        )
