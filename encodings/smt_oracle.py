"""The questions of the solving loop, put to Z3."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import z3

from certcore.encodings.blocking_definition import Deviation
from certcore.encodings.smt_formula import Arithmetic, needs_sums
from certcore.encodings.smt_solver import Z3
from certcore.model.game import Edge, Game
from certcore.model.stability import Stability
from certcore.support.clock import Clock


class SmtOracle:
    """Two incremental solvers, each built when it is first needed: one proposes and one blocks."""

    def __init__(self, game: Game, stability: Stability, clock: Clock, weighted: bool = False) -> None:
        self.game, self.stability, self.clock = game, stability, clock
        self.formula = Arithmetic(game, stability, weighted or needs_sums(game))
        self._context = z3.Context()  # in a used one, the model found would depend on earlier runs

    @cached_property
    def proposer(self) -> Z3:
        watched = self.formula.used.values()
        return Z3(self._context, self.clock, self.formula.matchings(), watched, eager=True)

    @cached_property
    def _blocker(self) -> Z3:
        watched = [*self.formula.used.values(), *self.formula.members]
        return Z3(self._context, self.clock, self.formula.coalitions(), watched, eager=False)

    def block(self, now: Sequence[int], without: Sequence[int]) -> Deviation | None:
        true = self._blocker.model(self.formula.blocks(now, without))
        return None if true is None else self.formula.read_deviation(true)

    def propose(self, terms: Sequence[str] = ()) -> list[Edge] | None:
        true = self.proposer.model(terms)
        return None if true is None else self.formula.read_matching(true)

    def cover_more(self, vertices: set[int]) -> list[Edge] | None:
        return self.propose(self.formula.covers_more(vertices))

    def exclude(self, offer: Mapping[int, int]) -> None:
        self.proposer.run([f"(assert {self.formula.resists(offer)})"])
