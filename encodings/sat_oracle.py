"""The questions of the solving loop, put to MiniSat."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from certcore.encodings.blocking_definition import Deviation
from certcore.encodings.sat_formula import BlockingCnf, MatchingCnf
from certcore.encodings.sat_solver import Minisat
from certcore.model.game import Edge, Game
from certcore.model.stability import Stability
from certcore.support.clock import Clock


class SatOracle:
    """Two incremental solvers, each built when it is first needed: one proposes and one blocks."""

    def __init__(self, game: Game, stability: Stability, clock: Clock) -> None:
        self.game, self.stability, self.clock = game, stability, clock
        self._proposer, self._blocker = Minisat(clock), Minisat(clock)
        self._switches: dict[tuple[int, int], int] = {}

    @cached_property
    def _matchings(self) -> MatchingCnf:
        return MatchingCnf(self.game, self._proposer)

    @cached_property
    def _blocking(self) -> BlockingCnf:
        return BlockingCnf(self.game, self.stability, self._blocker)

    def block(self, now: Sequence[int], without: Sequence[int]) -> Deviation | None:
        formula = self._blocking
        switches = [self._switch(player, utility) for player, utility in enumerate(now)]
        true = self._blocker.model(switches + [-formula.member[i] for i in without])
        return None if true is None else formula.deviation(true)

    def _switch(self, player: int, utility: int) -> int:
        """A literal that turns on the player's demands at this utility."""
        if (player, utility) not in self._switches:
            switch = self._switches[player, utility] = self._blocker.variable()
            for clause in self._blocking.demands(player, utility):
                self._blocker.add([-switch, *clause])
        return self._switches[player, utility]

    def propose(self, assumptions: Sequence[int] = ()) -> list[Edge] | None:
        formula = self._matchings
        true = self._proposer.model(assumptions)
        return None if true is None else formula.matching(true)

    def cover_more(self, vertices: set[int]) -> list[Edge] | None:
        covered, switch = self._matchings.covered, self._proposer.variable()
        self._proposer.add([-switch, *(covered[v] for v in covered if v not in vertices)])
        matching = self.propose([switch, *(covered[v] for v in sorted(vertices))])
        self._proposer.add([-switch])
        return matching

    def exclude(self, offer: Mapping[int, int]) -> None:
        at_least, add = self._matchings.at_least, self._proposer.add
        no_less = [at_least(i, utility) for i, utility in offer.items()]
        if self.stability.member_gain:
            add(no_less)
            return
        somebody_more = self._proposer.variable()
        add([-somebody_more, *(at_least(i, utility + 1) for i, utility in offer.items())])
        for literal in no_less:
            add([somebody_more, literal])
