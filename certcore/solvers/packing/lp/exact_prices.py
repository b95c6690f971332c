"""From the LP's float duals to integer prices under which no exchange has a positive reduced cost."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

import numpy as np

from certcore.model.certificate import Proof
from certcore.solvers.clearing import Cut, Part
from certcore.solvers.highs_lp import INFINITY
from certcore.solvers.packing.lp.arc_arrays import Array
from certcore.solvers.packing.lp.master import Master

_FLOAT_BITS = 40  # the bits of a dual that are kept; the rest are noise


@dataclass
class Prices:
    """An integer dual solution, for a `prices` step. Only `cut` prices the vertices absent from the LP."""

    weights: list[int]  # by player, and then by total
    per_score: int  # the multiplier of the objective
    per_level: list[int]  # each level's multiplier, from the objective and the floors together
    prices: dict[int, int]  # by vertex of the game
    sets: list[tuple[int, list[int]]]  # (price, pairs) for each odd set
    arcs: list[tuple[int, int, int]]  # (tail, head, price) for arcs that were branched on
    total: int  # Σ dual × bound over all rows but those of players and totals

    def record(self, prices: list[int], weights: list[int], **more: object) -> Proof:
        sets, arcs = [list(each) for each in self.sets], [list(each) for each in self.arcs]
        return {"weights": weights, **more, "prices": prices, "sets": sets, "arcs": arcs}

    def left(self, low: Sequence[int], high: Sequence[int]) -> int:
        """An upper bound on `per_score` × the objective, for plans within bounds by player and total."""
        return self.total - sum(w * (low[x] if w > 0 else high[x]) for x, w in enumerate(self.weights) if w)

    def for_plans(self, any_size: bool = False) -> Proof:
        """The keys of a `prices` step about plans of the whole pool. Every vertex must have a price.

        `any_size` is for an objective that counts transplants. It moves the objective into the players'
        weights, so that the step assumes no goal.
        """
        weights = [weight + self.per_score * any_size for weight in self.weights]
        return self.record(list(self.prices.values()), weights, per_level=[] if any_size else self.per_level)

    def step(self, any_size: bool = False) -> Proof:
        return {"rule": "prices", **self.for_plans(any_size)}

    def cut(self, part: Part, members: Sequence[int], gain: int, per_member: int = 0) -> Cut:
        """The cut that these prices, on the vertices of `members`, give for blocking coalitions of `part`.

        `gain` is the multiplier of the coalition's total gain, and `per_member` the dual price of the limit
        on its size.
        """
        demands, game, weights = part.demands, part.demands.game, [0] * len(self.weights)
        for i in members:
            weights[i] = self.weights[i] + self.per_score
        # An absent vertex costs `dear`, which covers any exchange. Other parts need no price: an exchange
        # that reaches them from this part passes a vertex that cannot be a member's.
        most_per_transplant = max(weights) + max([0, *(-price for _, _, price in self.arcs)])
        dear = most_per_transplant * max(game.max_cycle, game.max_chain)
        unpriced = {i for i, spare in enumerate(demands.spare) if spare >= 0}.difference(part.players)
        prices = [self.prices.get(v, 0 if i in unpriced else dear) for v, i in enumerate(game.owner)]
        record = {"rule": "prices", **self.record(prices, weights), "gain": [part.number, gain]}
        cut = Cut.of_prices(part, record, per_member)
        for price, pairs in self.sets:
            shares = Counter(game.owner[v] for v in pairs)
            for i, share in shares.items():
                cut.terms[i] -= price * (share // 2)
            cut.limit += price * (sum(share % 2 for share in shares.values()) // 2)
        return cut


def scaled(duals: Array, scale: int) -> Array:
    """`duals` times `scale`, rounded up to Python integers. Float noise just above an integer is ignored."""
    if scale < 2**_FLOAT_BITS // 2**10 and np.abs(duals).max() * scale < 2**_FLOAT_BITS:
        return np.array(np.ceil(duals * scale - 0.01).astype(np.int64), dtype=object)
    return np.array(
        [-(-round(math.ldexp(x, _FLOAT_BITS)) * scale >> _FLOAT_BITS) for x in duals], dtype=object
    )


def _priced_sides(master: Master, whole: Array) -> Array:
    """By row, its upper bound if its dual in `whole` is positive, else its lower; then one infinite entry."""
    return np.append(np.where(whole[:-1] > 0, master.bounds[:, 1], master.bounds[:, 0]), INFINITY)


def rightly_signed(master: Master, whole: Array) -> Array:
    """The integer duals `whole`, with 0 for each whose sign needs a bound that its row does not have."""
    return np.where(np.isfinite(_priced_sides(master, whole)), whole, 0)


def priced_bounds(master: Master, whole: Array) -> int:
    """The dual objective of the integer duals `whole`: the sum of each row's dual times its bound."""
    priced = np.flatnonzero(whole)
    return sum(
        map(mul, whole[priced].tolist(), _priced_sides(master, whole)[priced].astype(np.int64).tolist())
    )


def repair(master: Master, whole: Array, scale: int) -> None:
    """Raise vertices' duals in `whole`, in place, until no exchange has a positive reduced cost.

    The arithmetic is exact, with the objective's scores multiplied by `scale`.
    """
    largest = max(
        np.abs(whole).max() * max([1, *(floor.unit for floor in master.floors.values())]),
        scale * master.objective.unit,
    )
    raised = np.zeros(len(whole), dtype=object)
    for exchanges, gains in master.gainers(
        master.gains(whole.astype(np.int64) if largest < 2**48 else whole, scale)
    ):
        np.maximum.at(raised, master.arcs.tails[exchanges[:, 0]], gains.astype(object))
    whole += raised


def prices_of(master: Master, whole: Array, scale: int = 0) -> Prices:
    """The integer duals `whole`, after `repair`, as `Prices`. `scale` is the objective's multiplier."""
    arcs, duals = master.arcs, whole.tolist()
    weights = [0] * len(arcs.game.names)
    for row, i in enumerate(master.players, arcs.size):
        weights[i] = -duals[row]
    weights += [-duals[row] for row in master.totals]
    while len(weights) > len(arcs.game.names) and not weights[-1]:
        weights.pop()
    vertices, prices = arcs.vertices.tolist(), whole.copy()
    prices[[*range(arcs.size, master.after_players), *master.totals]] = 0
    per_level = [scale * times for times in master.objective.per_level]
    for row, floor in master.floors.items():
        per_level[len(floor.per_level) - 1] -= duals[row]
    return Prices(
        weights,
        scale,
        per_level,
        {v: price for v, price, absent in zip(vertices, duals, master.absent.tolist()) if not absent},
        [
            (duals[row], arcs.vertices[inside[:-1]].tolist())
            for row, inside in master.sets.items()
            if duals[row]
        ],
        [
            (vertices[arcs.tails[arc]], vertices[arcs.heads[arc]], duals[row])
            for arc, row in master.arc_rows.items()
            if duals[row]
        ],
        priced_bounds(master, prices),
    )
