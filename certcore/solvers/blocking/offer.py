"""An offer: what a coalition can give its members by leaving."""

from collections.abc import Sequence
from dataclasses import dataclass

from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability


@dataclass(frozen=True)
class Offer:
    """A plan that a coalition can make alone. `gives` maps each member to its utility in that plan, which is
    0 for one that only lends an altruist.
    """

    matching: list[Exchange]
    gives: dict[int, int]

    @classmethod
    def of(cls, game: Game, plan: list[Exchange]) -> "Offer":
        gives = dict.fromkeys(sorted(game.owner[v] for exchange in plan for v in exchange), 0)
        for exchange in plan:
            for _, recipient in game.arcs_of(exchange):
                gives[game.owner[recipient]] += 1
        return cls(plan, gives)

    def blocks(self, utilities: Sequence[int], stability: Stability) -> bool:
        """Whether the offer blocks a plan with `utilities`. The limit on coalitions is not checked."""
        return all(x >= stability.need(utilities[i]) for i, x in self.gives.items()) and (
            sum(x - utilities[i] for i, x in self.gives.items()) > stability.slack
        )

    def is_met(self, utilities: Sequence[int]) -> bool:
        return all(utilities[i] >= x for i, x in self.gives.items())
