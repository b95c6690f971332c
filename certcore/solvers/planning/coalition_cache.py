"""Finding small blocking coalitions quickly, for one proposal after another.

A coalition seen before is tested again by one sum and a few steps of its assignment, so the exact search runs
only when none of those blocks.
"""

import itertools
from collections.abc import Iterator, Sequence
from random import Random

from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.solvers.clearing import Clearing, Coalition, Demands
from certcore.solvers.plan_tables import Plan

_SMALL_COALITIONS_PER_OFFER = 20
_MOST_REMEMBERED_VERTICES = 5_000_000


def room_for_coalitions(game: Game) -> int:
    """How many coalitions a cache may hold, given that each keeps a table as long as the game's vertices."""
    return _MOST_REMEMBERED_VERTICES // (1 + len(game.vertices))


def _small_coalitions(clearing: Clearing) -> Iterator[tuple[int, ...]]:
    """Single players, then connected pairs, then connected triples."""
    players = range(len(clearing.game.names))
    yield from ((i,) for i in players)
    everyone = set(players)
    around = [clearing.partners(i, everyone) - {i} for i in players]
    pairs = [(i, j) for i, others in enumerate(around) for j in sorted(others) if i < j]
    yield from pairs
    for i, j in pairs:
        for k in sorted((around[i] | around[j]) - {i, j}):
            if k > j or k not in around[i] or k not in around[j]:
                yield tuple(sorted((i, j, k)))


class CoalitionCache:
    """Keeps tested coalitions for reuse. Those that have blocked, and some of up to three players, are
    *watched*: `watched_blocker` tries them against each proposal.
    """

    def __init__(self, clearing: Clearing, stability: Stability, contributions: Sequence[float]) -> None:
        game = clearing.game
        self._clearing, self._contributions = clearing, contributions
        self._tested: dict[tuple[int, ...], Coalition] = {}
        self._watched: list[dict[tuple[int, ...], Coalition]] = [{} for _ in range(len(game.names) + 1)]
        self._room = room_for_coalitions(game)
        small = itertools.takewhile(
            lambda members: stability.allows(len(members)), _small_coalitions(clearing)
        )
        self._small = itertools.islice(small, self._room)
        self._random = Random(0)

    def watched_blocker(self, demands: Demands) -> Coalition | None:
        """The smallest watched coalition for which `meet(demands)` succeeds, or None."""
        asked, extra = demands.asked.__getitem__, demands.extra
        for watched in self._watched:
            self._clearing.clock.tick()
            for members, coalition in watched.items():
                # Most fail by their total, and this loop is hot enough for a call to matter.
                if sum(map(asked, members)) + extra <= coalition.total and coalition.meet(demands):
                    return coalition
        return None

    def coalition(self, members: tuple[int, ...], start: Plan | None) -> Coalition:
        """The cached coalition of `members`, or else a new one, warm-started from `start` and then cached."""
        coalition = self._watched[len(members)].get(members) or self._tested.get(members)
        if coalition is None:
            if len(self._tested) > self._room:
                self._tested.clear()
            coalition = self._tested[members] = self._clearing.coalition(members, start)
        return coalition

    def offer(self, blocker: Coalition, demands: Demands, witness: Plan | None) -> list[Exchange]:
        """The exchanges of an offer that meets `demands`, from `blocker` or a subset, which is then watched.

        To rule out many proposals, members are dropped and the surplus is shared by the contributions.
        `witness` is a plan with which `blocker` blocks, and may be None if `blocker` holds one.
        """
        while smaller := self._without_one(blocker, demands):
            blocker = smaller
        if not blocker.meet(demands):  # a costly test can miss what an exact one has found
            blocker = self._clearing.coalition(blocker.members, witness)
        blocker.balance(demands.needs, self._contributions)
        small = itertools.islice(self._small, _SMALL_COALITIONS_PER_OFFER)
        for members in (tuple(blocker.members), *small):
            self._watched[len(members)][members] = self.coalition(members, None)
        return self._clearing.exchanges(blocker.plan())

    def _without_one(self, blocker: Coalition, demands: Demands) -> Coalition | None:
        members, noise = blocker.members, self._random.random
        if len(members) > 1:
            for i in sorted(members, key=lambda i: self._contributions[i] - demands.asked[i] + 1.5 * noise()):
                smaller = self.coalition(tuple(j for j in members if j != i), blocker.largest_plan)
                if smaller.meet(demands):
                    return smaller
        return None
