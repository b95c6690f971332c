"""An offer: what a coalition can give its members by leaving."""

from collections.abc import Sequence
from dataclasses import dataclass

from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability


@dataclass(frozen=True)
class Offer:
    """A plan that a coalition can make alone, and what it gives each member. A lender may get 0."""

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
        """For an offer with no more members than are allowed."""
        return all(x >= stability.need(utilities[i]) for i, x in self.gives.items()) and (
            sum(x - utilities[i] for i, x in self.gives.items()) > stability.slack
        )

    def is_met(self, utilities: Sequence[int]) -> bool:
        return all(utilities[i] >= x for i, x in self.gives.items())
