"""The LP relaxation of "some coalition of this part blocks": its data, and the cut that its dual gives.

Memberships and edges are fractional. The objective is the total gain, which in a blocking coalition exceeds
the slack. A dual solution that bounds the gain below `Demands.least_gain` gives a cut. Its prices are rounded
and made feasible again here, so that the proof holds integers only.
"""

from collections.abc import Sequence

import numpy as np

from certcore.solvers.clearing import Cut, Part

SHORTFALL_COST = 100.0  # the penalty for each transplant below a member's need; it keeps the LP feasible


class RelaxedPart:
    """The graph of a part's LP: its players, and their vertices that have an edge, each renumbered from 0.

    `edges` and `owner` use the new numbers. `limited` says whether the part exceeds the limit on coalitions.
    """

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
        """The entries for this part's players, in order, from `values`, indexed by the game's players."""
        return np.array([values[i] for i in self.part.players], dtype=float)

    def cut(
        self, weights: np.ndarray, prices: np.ndarray, per_member: float, gap: float, high: Sequence[int]
    ) -> Cut:
        """The `prices` cut, in integers, of a dual solution that bounds the gain at `gap` below `least_gain`.

        `weights`, `prices` and `per_member` are the duals of the part's players, of its vertices and of the
        limit on coalitions. `high` is the upper bound on membership for each player of the game.
        """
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
    """Raise `margins` in place until the two ends of each edge sum to at least 0, as dual feasibility needs.

    A vertex's margin is its price less its owner's weight. `absent` marks the vertices whose owner is fixed
    outside the coalition. An edge raises such an end if it has one, as that leaves the dual bound unchanged.
    """
    a, b = edges.T
    payer = np.where(absent[a], a, b)
    np.maximum.at(margins, payer, -margins[a + b - payer])
