"""The searches' questions about a coalition, answered for two-way exchanges."""

from collections.abc import Sequence
from functools import partial

from certcore.model.certificate import Proof
from certcore.model.game import Game
from certcore.model.stability import Stability
from certcore.solvers.clearing import Bottleneck, Demands, Part, Relaxation, Shortfall, Weighing
from certcore.solvers.matching.barrier_cuts import bottleneck_of, cuts_from
from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.matching.lower_bounds import Assignment
from certcore.solvers.mates import Mates
from certcore.support.clock import Clock


class TwoWayClearing:
    """A `Clearing`. The LP and the weighted algorithm are loaded only by the runs that need them."""

    def __init__(self, game: Game, clock: Clock) -> None:
        self.game, self.clock = game, clock

    def coalition(self, members: Sequence[int], start: Mates | None = None) -> "TwoWayCoalition":
        return TwoWayCoalition(self.game, members, start, self.clock)

    def relaxation(self, demands: Demands, part: Part) -> Relaxation:
        from certcore.solvers.matching.lp_relaxation import EdgeRelaxation

        return EdgeRelaxation(demands, part, self.clock)

    def weighing(self, objective: str, stability: Stability) -> Weighing:
        from certcore.solvers.matching.weighted.weighing import TwoWayWeighing

        return TwoWayWeighing(self.game, objective, stability, self.clock)


class TwoWayCoalition:
    """A `Coalition`. Its Gallai–Edmonds decomposition does not depend on the demands, so it is found once.

    Attainable lower bounds form a polymatroid. So it blocks exactly when the needs are attainable and a
    largest matching has the surplus: one test for either core.
    """

    def __init__(self, game: Game, members: Sequence[int], start: Mates | None, clock: Clock) -> None:
        self._game, self._clock, self.members = game, clock, members
        vertices: list[int] = []
        for i in members:
            vertices += game.members[i]
        self._decomposition = found = largest_matching(game.neighbours, start, vertices, clock)
        self.first_plan = found.mate
        self.total = len(vertices) + len(found.separator) - len(found.components)
        self._assignment: Assignment | None = None  # most coalitions fail by their total, and never need it
        self._limits: list[tuple[list[int], int]] = []  # of the bottlenecks met so far

    def _assigned(self) -> Assignment:
        if self._assignment is None:
            game = self._game
            self._assignment = Assignment(game.neighbours, game.owner, len(game.names), self._decomposition)
        return self._assignment

    def plan(self) -> Mates:
        return self.first_plan if self._assignment is None else self._assignment.mate()

    def utility(self, member: int) -> int:
        return len(self._game.members[member]) - len(self._assigned().waiting[member])

    def meet(self, demands: Demands) -> bool:
        if (
            demands.surplus_of(self) < 0
            or min(map(demands.spare.__getitem__, self.members)) < 0
            or any(sum(map(demands.needs.__getitem__, players)) > limit for players, limit in self._limits)
        ):
            return False
        stuck = next(self._assigned().meet(demands.spare, self._clock, self.members), None)
        if stuck:
            self._limits.append(bottleneck_of(self._game, stuck)[:2])
        return not stuck

    def shortfall(self, demands: Demands) -> Shortfall | None:
        stuck = []
        if demands.surplus_of(self) >= 0:
            stuck = list(self._assigned().meet(demands.spare, self._clock, self.members))
            if not stuck:
                return None
        cuts = partial(cuts_from, demands, self.members, self._decomposition, stuck)
        return Shortfall([barrier.groups for barrier in stuck], cuts)

    def transfer(self, gainer: int, payer: int | None) -> Bottleneck | None:
        assignment = self._assigned()
        spare = list(map(len, assignment.waiting))
        if payer is not None:
            spare[payer] += 1
        barrier = assignment.relieve(gainer, spare, {})
        return None if barrier is None else bottleneck_of(self._game, barrier)

    def balance(self, low: Sequence[int], targets: Sequence[float]) -> None:
        assignment, hopeful = self._assigned(), list(self.members)
        spare = [0] * len(targets)
        dead: dict[int, tuple[int, int]] = {}
        while hopeful:
            self._clock.tick()
            now = {i: self.utility(i) for i in self.members}
            poorest = min(hopeful, key=lambda i: now[i] - targets[i])
            level = now[poorest] - targets[poorest] + 1 + 1e-9
            richer = [i for i in hopeful if now[i] > low[i] and now[i] - targets[i] > level]
            if not richer:
                return
            for i in self.members:
                spare[i] = len(assignment.waiting[i])
            for i in richer:
                spare[i] += 1
            if reached := assignment.relieve(poorest, spare, dead):
                hopeful = [i for i in hopeful if i not in reached.groups]

    def contributions(self) -> dict[int, float]:
        """A vertex of the separator brings two, an odd component one less than its size, any other one."""
        game = self._game
        brought: dict[int, float] = {i: len(game.members[i]) for i in self.members}
        for v in self._decomposition.separator:
            brought[game.owner[v]] += 1
        for component in self._decomposition.components:
            share = 1 / len(component)
            for v in component:
                brought[game.owner[v]] -= share
        return brought

    def leeway(self) -> int:
        """Part of an odd component may be even, and then leaves nobody uncovered."""
        return sum(len(component) > 1 for component in self._decomposition.components)

    def total_evidence(self) -> Proof:
        return self._decomposition.to_evidence()
