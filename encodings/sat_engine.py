"""The `sat` engine: both questions in CNF, without proofs. sat_formula.py states the claim."""

from collections.abc import Sequence
from functools import cached_property, partial

from certcore.encodings.backends.interruption import stopping_at_ticks
from certcore.encodings.backends.sat_solver import Minisat
from certcore.encodings.blocking_definition import Deviation, Offer
from certcore.encodings.loop import Questions
from certcore.encodings.pieces import Pieces
from certcore.encodings.sat_formula import BlockingCnf, MatchingCnf
from certcore.encodings.values import NO_RANKING, Ranking, Yardstick
from certcore.model.game import Exchange, Game
from certcore.model.outcome import Outcome
from certcore.model.ranking.measure import Measure
from certcore.model.stability import Stability
from certcore.support.clock import Clock
from certcore.support.errors import InputError


def verify(
    game: Game,
    matching: list[Exchange],
    stability: Stability,
    clock: Clock,
    suspects: Sequence[int] = (),
    least: bool = False,
) -> Outcome:
    """`in-core`, or `blocked` with a coalition and its matching. With `least`, one that gains the most."""
    return stopping_at_ticks(
        partial(Questions(SatOracle, game, stability, least).verify, matching, suspects), clock
    )


def solve(
    game: Game, stability: Stability, ranking: Sequence[Measure], clock: Clock, least: bool = False
) -> Outcome:
    """`found` with the most transplants in the core, or the most so far when time runs out; or `empty`.

    With `least`, at the least slack that any plan needs.
    """
    levels = Ranking(map(Yardstick, ranking))
    if not levels.only_counts:
        raise InputError(
            "The sat engine only counts transplants: for any other objective or --near, use the engine auto "
            "or smt."
        )
    return stopping_at_ticks(Questions(SatOracle, game, stability, least, levels).solve, clock)


class SatOracle:
    """Two incremental solvers, each built when it is first needed: one proposes and one blocks."""

    def __init__(self, game: Game, stability: Stability, clock: Clock, ranking: Ranking = NO_RANKING) -> None:
        assert ranking.only_counts
        self.game, self.stability, self.clock, self.ranking = game, stability, clock, ranking
        self._proposer, self._blocker = Minisat(clock), Minisat(clock)
        self._switches: dict[tuple[int, int], int] = {}

    @cached_property
    def pieces(self) -> Pieces:
        return Pieces(self.game, self.clock, for_coalitions=False, ranking=self.ranking)

    @cached_property
    def _matchings(self) -> MatchingCnf:
        return MatchingCnf(self.pieces, self._proposer)

    @cached_property
    def _witnesses(self) -> MatchingCnf:
        return MatchingCnf(Pieces(self.game, self.clock, for_coalitions=True), self._blocker)

    @cached_property
    def _blocking(self) -> BlockingCnf:
        return BlockingCnf(self._witnesses, self.stability)

    def block(self, now: Sequence[int], without: Sequence[int]) -> Deviation | None:
        formula = self._blocking
        switches = [self._switch(player, utility) for player, utility in enumerate(now)]
        true = self._blocker.model(switches + [-formula.member[i] for i in without])
        return None if true is None else Deviation(formula.coalition(true), self._witnesses.matching(true))

    def _switch(self, player: int, utility: int) -> int:
        """A literal that turns on the player's demands at this utility."""
        if (player, utility) not in self._switches:
            switch = self._switches[player, utility] = self._blocker.variable()
            for clause in self._blocking.demands(player, utility):
                self._blocker.add([-switch, *clause])
        return self._switches[player, utility]

    def propose(self, floors: Sequence[int] = ()) -> list[Exchange] | None:
        return self._matching([self._matchings.transplants(floor) for floor in floors])

    def _matching(self, assumptions: Sequence[int]) -> list[Exchange] | None:
        formula = self._matchings
        true = self._proposer.model(assumptions)
        return None if true is None else formula.matching(true)

    def cover_more(self, vertices: set[int]) -> list[Exchange] | None:
        covered, switch = self._matchings.covered, self._proposer.variable()
        self._proposer.add([-switch, *(covered[v] for v in covered if v not in vertices)])
        matching = self._matching([switch, *(covered[v] for v in sorted(vertices))])
        self._proposer.add([-switch])
        return matching

    def exclude(self, offer: Offer) -> None:
        self._proposer.add(self._matchings.resists(self.stability, offer))
