"""The searches' questions about a weight objective, answered for two-way exchanges."""

from collections.abc import Sequence

from certcore.model.certificate import Proof
from certcore.model.game import Game
from certcore.model.stability import Stability
from certcore.solvers.clearing import Bottleneck, Dual, Weighed
from certcore.solvers.matching.barrier_cuts import bottleneck_of
from certcore.solvers.matching.weighted.heaviest import Heaviest, HeaviestMatcher
from certcore.solvers.matching.weighted.scores import Scoring
from certcore.solvers.plan_tables import Plan, edges_of
from certcore.support.clock import Clock
from certcore.support.exact_numbers import Weight


class TwoWayWeighing:
    """A `Weighing`."""

    def __init__(self, game: Game, objective: str, stability: Stability, clock: Clock) -> None:
        self._game, self._clock = game, clock
        # If all players together block every smaller matching, a bonus per edge spares the search those.
        largest_only = stability.core != "weak" and stability.slack <= 1 and stability.allows(len(game.names))
        self._scoring = Scoring(game, objective, largest_only)
        self._matcher = HeaviestMatcher(len(game.vertices), self._scoring.scores, game.owner, len(game.names))
        found = self._matcher.solve([0] * len(game.names), clock)
        assert isinstance(found, Heaviest)  # the empty matching meets these bounds
        self._heaviest_of_all, self.unconstrained = found, _weighed(found)

    def score(self, plan: Plan) -> int:
        return sum(self._scoring.scores[edge] for edge in edges_of(plan))

    def heavier(self, at_least: Sequence[int], score: int) -> Weighed | Bottleneck:
        """Always the heaviest, with a dual that proves it."""
        found = self._matcher.solve(at_least, self._clock)
        return _weighed(found) if isinstance(found, Heaviest) else bottleneck_of(self._game, found)

    def polish(self, plan: Plan) -> Plan:
        # The plan is a largest matching, so its utilities as lower bounds are met exactly.
        found = self._matcher.solve(self._game.utilities(edges_of(plan)), self._clock)
        assert isinstance(found, Heaviest)
        return found.mate

    def value(self, score: int, plan: Plan) -> Weight:
        return self._scoring.weight_bound(score, len(edges_of(plan)))

    def proof_entries(self, largest: Proof) -> Proof:
        """All of the proof but `stable` and `best`."""
        return self._scoring.proof_entries(self._clock, largest, self._heaviest_of_all)


def _weighed(found: Heaviest) -> Weighed:
    dual = found.dual
    return Weighed(found.mate, Dual(dual.ceiling, lambda: {"rule": "dual", "dual": dual.to_evidence()}))
