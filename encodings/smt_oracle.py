"""The questions of the solving loop, put to Z3."""

from collections.abc import Sequence
from functools import cached_property

import z3

from certcore.encodings.backends.smt_solver import Z3
from certcore.encodings.blocking_definition import Deviation, Offer
from certcore.encodings.pieces import Pieces
from certcore.encodings.smt_formula import Arithmetic, needs_sums
from certcore.encodings.values import NO_RANKING, Ranking
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.support.clock import Clock


class SmtOracle:
    """Two incremental solvers, each built when it is first needed: one proposes and one blocks."""

    def __init__(self, game: Game, stability: Stability, clock: Clock, ranking: Ranking = NO_RANKING) -> None:
        self.game, self.stability, self.clock, self.ranking = game, stability, clock, ranking
        self._scored = 0  # the levels that the proposer knows
        self._context = z3.Context()  # in a used one, the model found would depend on earlier runs

    @cached_property
    def pieces(self) -> Pieces:
        return Pieces(self.game, self.clock, for_coalitions=False, ranking=self.ranking)

    @cached_property
    def formula(self) -> Arithmetic:
        return self._arithmetic(self.pieces)

    @cached_property
    def _blocking(self) -> Arithmetic:
        return self._arithmetic(Pieces(self.game, self.clock, for_coalitions=True))

    def _arithmetic(self, pieces: Pieces) -> Arithmetic:
        return Arithmetic(pieces, self.stability, not self.ranking.only_counts or needs_sums(pieces))

    @cached_property
    def proposer(self) -> Z3:
        watched = self.formula.used.values()
        return Z3(self._context, self.clock, self.formula.matchings(), watched, eager=True)

    @cached_property
    def _blocker(self) -> Z3:
        watched = [*self._blocking.used.values(), *self._blocking.members]
        return Z3(self._context, self.clock, self._blocking.coalitions(), watched, eager=False)

    def block(self, now: Sequence[int], without: Sequence[int]) -> Deviation | None:
        true = self._blocker.model(self._blocking.blocks(now, without))
        return None if true is None else self._blocking.read_deviation(true)

    def propose(self, floors: Sequence[int] = ()) -> list[Exchange] | None:
        while self._scored < len(floors):
            self.proposer.run(self.formula.scores(self._scored))
            self._scored += 1
        return self.matching(self.formula.reaches(self.ranking, floors))

    def matching(self, terms: Sequence[str]) -> list[Exchange] | None:
        """A matching that has not been excluded, and of which the terms hold."""
        true = self.proposer.model(terms)
        return None if true is None else self.formula.read_matching(true)

    def cover_more(self, vertices: set[int]) -> list[Exchange] | None:
        return self.matching(self.formula.covers_more(vertices))

    def exclude(self, offer: Offer) -> None:
        self.proposer.run([f"(assert {self.formula.resists(offer)})"])
