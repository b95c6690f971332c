"""The weight objectives as whole-number scores of edges, so that each asks for the highest total score."""

from fractions import Fraction

from certcore.model.certificate import Proof
from certcore.model.game import Game
from certcore.solvers.matching.weighted.heaviest import Heaviest, HeaviestMatcher
from certcore.solvers.plan_tables import edges_of
from certcore.support.clock import Clock
from certcore.support.exact_numbers import Weight, common_denominator


class Scoring:
    """An edge scores sign × weight × scale + bonus. The bonus puts larger matchings first."""

    def __init__(self, game: Game, objective: str, largest_only: bool = False) -> None:
        self._game, self._objective = game, objective
        self._factor = common_denominator(game.weights.values()) * (-1 if objective == "min-weight" else 1)
        scaled = {edge: int(weight * self._factor) for edge, weight in game.weights.items()}
        self.bonus = 0
        if largest_only or objective == "transplants-then-weight":
            # Two matchings have no more edges between them than there are vertices.
            self.bonus = len(game.vertices) * max(map(abs, scaled.values()), default=0) + 1
        self.scores = {edge: score + self.bonus for edge, score in scaled.items()}

    def weight_bound(self, score_ceiling: int, size: int) -> Weight:
        """The total weight that a score stands for in a matching of `size` edges."""
        weight = Fraction(score_ceiling - self.bonus * size, self._factor)
        return weight.numerator if weight.denominator == 1 else weight

    def proof_entries(self, clock: Clock, largest: Proof, unconstrained: Heaviest | None = None) -> Proof:
        """The bonus, and evidence of the best that can be done with no core constraint.

        `unconstrained` saves solving again. It must have the players as groups and every bound 0.
        """
        game = self._game
        if self.bonus and self._objective != "transplants-then-weight":  # without the core, any size counts
            return Scoring(game, self._objective).proof_entries(clock, largest) | {"bonus": self.bonus}
        if unconstrained is None:
            matcher = HeaviestMatcher(len(game.vertices), self.scores, game.owner, len(game.names))
            found = matcher.solve([0] * len(game.names), clock)
            assert isinstance(found, Heaviest)  # the empty matching meets these bounds
            unconstrained = found
        entries: Proof = {
            "bonus": self.bonus,
            "unconstrained": {
                "matching": [v for edge in edges_of(unconstrained.mate) for v in edge],
                "dual": unconstrained.dual.to_evidence(),
            },
        }
        if self.bonus:
            entries["largest"] = largest
        return entries
