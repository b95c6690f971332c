"""Both questions, for any solver: propose a matching, ask who blocks it, exclude what they block, repeat.

Beyond the definitions, one fact is used, and only in two-way games: a matching is a largest one exactly when
no matching covers all of its vertices and another (Berge). Asking that is far easier for a solver than
counting edges. With longer cycles or chains it is false, so there the transplants are counted.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Protocol

from certcore.encodings.blocking_definition import (
    Deviation,
    blocking_parts,
    checked_deviation,
    checked_matching,
    covered,
    require,
)
from certcore.encodings.pieces import Pieces
from certcore.model.game import Exchange, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.support.clock import Clock, OutOfTime


class Oracle(Protocol):
    """A solver that holds the formulas of one game and core. None means that there is no model."""

    game: Game
    stability: Stability
    clock: Clock

    @property
    def pieces(self) -> Pieces:
        """What the proposals are made of."""

    def block(self, now: Sequence[int], without: Sequence[int]) -> Deviation | None:
        """A coalition, with none of the players `without`, that blocks the utilities `now`."""

    def propose(self, transplants: int = 0) -> list[Exchange] | None:
        """A matching that has not been excluded, with at least so many transplants."""

    def cover_more(self, vertices: set[int]) -> list[Exchange] | None:
        """A matching that covers the vertices and another. They are those of one that is not excluded."""

    def exclude(self, offer: Mapping[int, int]) -> None:
        """Rule out every matching that is blocked by a coalition with this offer to its members."""


class Loop:
    """Asks an oracle, and believes no model before checking it."""

    def __init__(self, oracle: Oracle) -> None:
        self._oracle, self._game = oracle, oracle.game
        self._most_edges: int | None = None
        self._refuted: set[tuple[int, ...]] = set()

    def verify(self, matching: Sequence[Exchange], suspects: Sequence[int] = ()) -> Outcome:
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
        """`found` with the most transplants in the core, or the most so far at the limit; or `empty`."""
        matching = self.stable()
        if matching is None:
            return Outcome("empty")
        outcome = Outcome("found", matching)
        try:
            for larger in self.larger(matching):
                outcome.matching = larger
        except OutOfTime:
            outcome.optimal, outcome.bound = False, self._oracle.pieces.pairs_in_reach()
        return outcome

    def stable(self, transplants: int = 0) -> list[Exchange] | None:
        """A core matching with at least so many transplants, if there is one."""
        return self.unblocked(partial(self._propose_enlarged, transplants))

    def larger(self, matching: list[Exchange]) -> Iterator[list[Exchange]]:
        """From one in the core, core matchings with ever more transplants, up to the most."""
        if self._game.two_way:  # covering more vertices never leaves the core
            if len(largest := self._enlarged(matching)) > len(matching):
                yield largest
            return
        while better := self.stable(self._game.transplants(matching) + 1):
            yield (matching := better)

    def within(self, matching: list[Exchange], most: int) -> bool:
        """Is the matching in the core, and has no core matching more than so many transplants?"""
        if self._game.transplants(matching) > most or self.verify(matching).answer != "in-core":
            return False
        if self._game.two_way:
            return all(self._game.transplants(largest) <= most for largest in self.larger(matching))
        return self.stable(most + 1) is None

    def unblocked(self, propose: Callable[[], list[Exchange] | None]) -> list[Exchange] | None:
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

    def _enlarged(self, matching: list[Exchange]) -> list[Exchange]:
        """A matching that covers all that this one does, so nobody loses. If two-way, a largest one."""
        matching = self._maximal(matching)
        while self._game.two_way and len(matching) != self._most_edges:
            vertices = covered(matching)
            larger = self._oracle.cover_more(vertices)
            if larger is None:
                self._most_edges = len(matching)
            else:
                require(covered(larger) > vertices, "does not cover more")
                matching = self._maximal(larger)
        return matching

    def _maximal(self, matching: list[Exchange]) -> list[Exchange]:
        exchanges, taken = list(checked_matching(self._game, matching)), covered(matching)
        for position, cycle in self._oracle.pieces.all:
            if not position and taken.isdisjoint(cycle):
                exchanges.append(cycle)
                taken.update(cycle)
        return sorted(exchanges)

    def _propose_enlarged(self, transplants: int) -> list[Exchange] | None:
        matching = self._oracle.propose(transplants)
        if matching is None:
            return None
        require(self._game.transplants(matching) >= transplants, "is not better")
        return self._enlarged(matching)

    def _blockers(self, now: Sequence[int], without: Sequence[int]) -> list[Deviation]:
        game, stability = self._game, self._oracle.stability
        deviation = self._oracle.block(now, without)
        if deviation is None:
            return []
        require(set(without).isdisjoint(deviation.coalition), "has a member that was left out")
        return blocking_parts(game, stability, now, checked_deviation(game, stability, now, deviation))
