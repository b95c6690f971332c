"""The linear relaxation of "some coalition of this part blocks": its rows, and the cut that its dual gives.

Members may join in part and edges may be used in part. The objective is the total gain, which in a
blocking coalition exceeds the slack. When the relaxation cannot do that, its dual is a set of prices, which
are rounded and repaired here so that the proof holds integers only.
"""

from collections.abc import Sequence

import numpy as np

from certcore.solvers.clearing import Cut, Part

SHORTFALL_COST = 100.0  # a member may go short at this price, so that the LP is always feasible


class RelaxedPart:
    """A part's players and its vertices that have an edge, each numbered from 0."""

    def __init__(self, part: Part) -> None:
        self.part, game = part, part.demands.game
        self._vertices = np.array(
            [v for i in part.players for v in game.members[i] if game.neighbours[v]], dtype=np.intp
        )
        self._game_owner = np.array(game.owner, dtype=np.intp)
        self._game_edges = np.fromiter((v for edge in sorted(game.weights) for v in edge), np.intp).reshape(
            -1, 2
        )
        number = np.full(len(game.vertices), -1)
        number[self._vertices] = np.arange(len(self._vertices))
        ends = number[self._game_edges]
        self.edges = ends[(ends >= 0).all(axis=1)]
        self.owner = np.searchsorted(part.players, self._game_owner[self._vertices])
        self.limited = not part.demands.stability.allows(len(part.players))

    def of_players(self, values: Sequence[int]) -> np.ndarray:
        """From a figure for each player of the game, those of this part."""
        return np.array([values[i] for i in self.part.players], dtype=float)

    def cut(
        self, weights: np.ndarray, prices: np.ndarray, per_member: float, gap: float, high: Sequence[int]
    ) -> Cut:
        """From a dual whose bound is `gap` below the least gain."""
        part, owner = self.part, self._game_owner
        scale = 60 * int(len(self._vertices) / (10 * gap) + 1)  # rounding loses at most 3 per vertex
        whole_weights = np.zeros(len(part.demands.needs), dtype=np.int64)
        whole_weights[part.players] = np.rint(weights * scale)
        margins = -whole_weights[owner]
        margins[self._vertices] += np.rint(prices * scale).astype(np.int64)
        pay_for(self._game_edges, margins, np.array(high)[owner] == 0)
        record = {
            "rule": "prices",
            "weights": whole_weights.tolist(),
            "prices": (margins + whole_weights[owner]).tolist(),
            "gain": [part.number, scale],
        }
        return Cut.of_prices(part, record, round(per_member * scale))


def pay_for(edges: np.ndarray, margins: np.ndarray, absent: np.ndarray) -> None:
    """Raise margins, which are prices less the owners' weights, until no edge's sum is below 0.

    An end that is absent from the coalition pays if there is one, as that costs nothing.
    """
    a, b = edges.T
    payer = np.where(absent[a], a, b)
    np.maximum.at(margins, payer, -margins[a + b - payer])
