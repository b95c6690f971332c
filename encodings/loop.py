"""Both questions, for any solver: propose a matching, ask who blocks it, exclude what they block, repeat.

Beyond the definitions, one fact is used: a matching is a largest one exactly when no matching covers all
of its vertices and another (Berge). Asking that is far easier for a solver than counting edges.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

from certcore.encodings.blocking_definition import (
    Deviation,
    blocking_parts,
    checked_deviation,
    checked_matching,
    covered,
    require,
)
from certcore.model.game import Edge, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.support.clock import Clock


class Oracle(Protocol):
    """A solver that holds the formulas of one game and core. None means that there is no model."""

    game: Game
    stability: Stability
    clock: Clock

    def block(self, now: Sequence[int], without: Sequence[int]) -> Deviation | None:
        """A coalition, with none of the players `without`, that blocks the utilities `now`."""

    def propose(self) -> list[Edge] | None:
        """A matching that has not been excluded."""

    def cover_more(self, vertices: set[int]) -> list[Edge] | None:
        """A matching that covers the vertices and another. They are those of one that is not excluded."""

    def exclude(self, offer: Mapping[int, int]) -> None:
        """Rule out every matching that is blocked by a coalition with this offer to its members."""


class Loop:
    """Asks an oracle, and believes no model before checking it."""

    def __init__(self, oracle: Oracle) -> None:
        self._oracle, self._game = oracle, oracle.game
        self._most_edges: int | None = None
        self._refuted: set[tuple[int, ...]] = set()

    def verify(self, matching: Sequence[Edge], suspects: Sequence[int] = ()) -> Outcome:
        """`in-core`, or `blocked` with the smallest part of the model's coalition that blocks.

        Coalitions of the suspects are tried first, which changes the time taken but never the answer.
        """
        now = self._game.utilities(matching)
        others = sorted(set(range(len(now))).difference(suspects))
        parts = (self._blockers(now, others) if suspects else []) or self._blockers(now, ())
        if not parts:
            return Outcome("in-core")
        smallest = min(parts, key=lambda part: len(part.coalition))
        return Outcome("blocked", coalition=smallest.coalition, witness=smallest.witness)

    def solve(self) -> Outcome:
        """`found` with a largest core matching, or `empty`."""
        matching = self.unblocked(self._propose_largest)
        return Outcome("empty") if matching is None else Outcome("found", matching)

    def unblocked(self, propose: Callable[[], list[Edge] | None]) -> list[Edge] | None:
        """The first proposal that is in the core, or None once the proposals have run out."""
        while (matching := propose()) is not None:
            now = tuple(self._game.utilities(checked_matching(self._game, matching)))
            require(now not in self._refuted, "was excluded before")
            # Disjoint coalitions, as many as there are: a game of many gadgets mends them all in one round.
            used: list[int] = []
            while parts := self._blockers(now, used):
                for part in parts:
                    self._oracle.exclude(part.offer(self._game))
                    used += part.coalition
            if not used:
                return matching
            self._refuted.add(now)
            self._oracle.clock.status = f"{len(self._refuted):,} proposals blocked"
        return None

    def enlarged(self, matching: list[Edge]) -> list[Edge]:
        """A largest matching that covers every vertex which this one covers. Nobody loses by it."""
        matching = self._maximal(matching)
        while len(matching) != self._most_edges:
            vertices = covered(matching)
            larger = self._oracle.cover_more(vertices)
            if larger is None:
                self._most_edges = len(matching)
            else:
                require(covered(larger) > vertices, "does not cover more")
                matching = self._maximal(larger)
        return matching

    def _maximal(self, matching: list[Edge]) -> list[Edge]:
        edges, taken = list(checked_matching(self._game, matching)), covered(matching)
        for v, around in enumerate(self._game.neighbours):
            free = None if v in taken else next((w for w in around if w not in taken), None)
            if free is not None:
                edges.append((v, free))  # v is the smaller, or `free` would have taken it
                taken.update((v, free))
        return sorted(edges)

    def _propose_largest(self) -> list[Edge] | None:
        matching = self._oracle.propose()
        return None if matching is None else self.enlarged(matching)

    def _blockers(self, now: Sequence[int], without: Sequence[int]) -> list[Deviation]:
        game, stability = self._game, self._oracle.stability
        deviation = self._oracle.block(now, without)
        if deviation is None:
            return []
        require(set(without).isdisjoint(deviation.coalition), "has a member that was left out")
        return blocking_parts(game, stability, now, checked_deviation(game, stability, now, deviation))
