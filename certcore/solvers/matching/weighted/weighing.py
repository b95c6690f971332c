"""The searches' questions about a weight objective, answered for two-way exchanges."""

from collections.abc import Sequence

from certcore.model.certificate import Proof
from certcore.model.game import Game
from certcore.model.stability import Stability
from certcore.solvers.clearing import Bottleneck, Optimum
from certcore.solvers.matching.barrier_cuts import bottleneck_of
from certcore.solvers.matching.weighted.heaviest import Heaviest, HeaviestMatcher
from certcore.solvers.matching.weighted.scores import Scoring
from certcore.solvers.mates import Mates, edges_of
from certcore.support.clock import Clock
from certcore.support.exact_numbers import Weight


class TwoWayWeighing:
    """A `Weighing`."""

    def __init__(self, game: Game, objective: str, stability: Stability, clock: Clock) -> None:
        self._game, self._clock = game, clock
        # The strong core holds only largest matchings, so a bonus per edge spares the search all the others.
        self._scoring = Scoring(game, objective, largest_only=stability.core == "strong")
        self._matcher = HeaviestMatcher(len(game.vertices), self._scoring.scores, game.owner, len(game.names))
        found = self._matcher.solve([0] * len(game.names), clock)
        assert isinstance(found, Heaviest)  # the empty matching meets these bounds
        self._heaviest_of_all, self.unconstrained = found, _optimum(found)

    def score(self, plan: Mates) -> int:
        return sum(self._scoring.scores[edge] for edge in edges_of(plan))

    def heaviest(self, at_least: Sequence[int]) -> Optimum | Bottleneck:
        found = self._matcher.solve(at_least, self._clock)
        return _optimum(found) if isinstance(found, Heaviest) else bottleneck_of(self._game, found)

    def weight_bound(self, ceiling: int, size: int) -> Weight:
        return self._scoring.weight_bound(ceiling, size)

    def proof_entries(self, largest: Proof) -> Proof:
        return self._scoring.proof_entries(self._clock, largest, self._heaviest_of_all)


def _optimum(found: Heaviest) -> Optimum:
    dual = found.dual
    return Optimum(
        found.mate, found.score, dual.ceiling, lambda: {"rule": "dual", "dual": dual.to_evidence()}
    )
