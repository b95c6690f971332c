"""The searches' questions about one level of a ranking, answered for two-way exchanges."""

from collections.abc import Sequence

from certcore.model.certificate import Proof
from certcore.model.game import Edge
from certcore.model.ranking.criteria import Shape
from certcore.solvers.clearing import Bottleneck, Dual, MakesLp, Weighed
from certcore.solvers.matching.barrier_cuts import bottleneck_of
from certcore.solvers.matching.weighted.heaviest import Heaviest, HeaviestMatcher
from certcore.solvers.plan_tables import Plan, edges_of
from certcore.solvers.scoring import Aim
from certcore.support.clock import Clock

_EDGE = Shape(is_chain=False, pairs=2, back_arcs=0)


def edge_scores(aim: Aim, per_level: Sequence[int]) -> dict[Edge, int]:
    """Each edge's score as one integer: the sum over levels k of per_level[k] times its score at level k."""
    scoring, edges = aim.scoring, aim.scoring.game.weights
    levels = zip(per_level, scoring.measures)
    scores = [sum(times * (2 * m.per_transplant + m.shapes[_EDGE]) for times, m in levels)] * len(edges)
    for level, times in enumerate(per_level):
        if most := scoring.most(level):
            scores = [score + times * (most[a][b] + most[b][a]) for score, (a, b) in zip(scores, edges)]
        if scoring.may_lose(level):
            scores = [score - times * scoring.loss(edge, level) for score, edge in zip(scores, edges)]
    return dict(zip(edges, scores))


class TwoWayWeighing:
    """The `Weighing` for two-way exchanges, by the weighted blossom algorithm.

    That algorithm is exact for integers of any size, so the levels up to `aim.level` fold into one score.
    """

    def __init__(self, aim: Aim, clock: Clock, entries: Proof, make_lp: MakesLp | None) -> None:
        self._game, self._clock, self.aim = aim.scoring.game, clock, aim
        self.entries, self.make_lp = entries, make_lp
        self._per_level, self._offset = aim.folding(range(aim.level))
        self._scores, game = edge_scores(aim, self._per_level), self._game
        self._matcher = HeaviestMatcher(len(game.vertices), self._scores, game.owner, len(game.names))
        found = self._matcher.solve([0] * len(game.names), clock)
        assert isinstance(found, Heaviest)  # the empty matching meets these bounds
        self.unconstrained = self._weighed(found)

    def score(self, plan: Plan) -> int:
        return sum(self._scores[edge] for edge in edges_of(plan)) - self._offset

    def heavier(self, at_least: Sequence[int], score: int) -> Weighed | Bottleneck:
        """The heaviest plan that meets `at_least`, with its dual, whether or not it beats `score`.

        Returns a bottleneck if no plan meets `at_least`.
        """
        found = self._matcher.solve(at_least, self._clock)
        return self._weighed(found) if isinstance(found, Heaviest) else bottleneck_of(self._game, found)

    def polish(self, plan: Plan) -> Plan:
        found = self._matcher.solve(self._game.utilities(edges_of(plan)), self._clock)
        assert isinstance(found, Heaviest)
        return found.mate

    def _weighed(self, found: Heaviest) -> Weighed:
        def record() -> Proof:
            return {"rule": "dual", "per_level": self._per_level, "dual": found.dual.to_evidence()}

        return Weighed(found.mate, Dual(lambda low: found.dual.ceiling(low) - self._offset, record))
