"""Pricing: given a gain for each arc, find the cycles and chains whose total gain is positive.

Gains may be floats or integers of any size. A small pool's cycles are listed once, since summing over a list
is quicker than searching. A large pool's are never listed.
"""

from collections.abc import Iterator

import numpy as np

from certcore.solvers.packing.lp.arc_arrays import ArcArrays, Array
from certcore.support.clock import Clock

_MOST_LISTED = 300_000  # cycles
_MOST_PATHS_FOR_A_LIST = 30_000_000
_PATHS_AT_ONCE = 400_000


class Pricer:
    def __init__(self, arcs: ArcArrays, clock: Clock) -> None:
        self._arcs, self._clock = arcs, clock
        self._random = np.random.default_rng(0)
        self._paths_seen = 0
        self._listed = self._list()

    def _list(self) -> Array | None:
        """Every cycle once, with a row for each place in it; or None if there are too many."""
        arcs, found, count = self._arcs, [np.zeros((0, self._arcs.width), dtype=np.intp)], 0
        rising = np.flatnonzero(arcs.tails[: arcs.pair_arcs] < arcs.heads[: arcs.pair_arcs])
        for cycles in self._cycles(rising[:, None], None, rising):
            found.append(cycles)
            count += len(cycles)
            if count > _MOST_LISTED or self._paths_seen > _MOST_PATHS_FOR_A_LIST:
                return None
        return np.ascontiguousarray(np.concatenate(found).T[: arcs.game.max_cycle])

    def cycles(self, gain: Array) -> Iterator[tuple[Array, Array]]:
        """Batches of cycles with their gains. They hold every one that gains, some more than once."""
        arcs = self._arcs
        if self._listed is not None:
            totals = sum(gain[place] for place in self._listed)
            chosen = np.flatnonzero(totals > 0)
            yield self._padded(self._listed[:, chosen].T), np.asarray(totals)[chosen]
            return
        # A cycle that gains has a rotation in which every beginning gains.
        first = self._random.permutation(np.flatnonzero(gain[: arcs.pair_arcs] > 0))
        for cycles in self._cycles(first[:, None], gain, gain[first]):
            yield cycles, gain[cycles].sum(axis=1)

    def _cycles(self, paths: Array, gain: Array | None, totals: Array) -> Iterator[Array]:
        """The cycles that begin with one of the paths and gain; with no gains, at their least vertex."""
        arcs, length = self._arcs, paths.shape[1]
        first, last = arcs.tails[paths[:, 0]], arcs.heads[paths[:, -1]]
        closing = arcs.find(last, first)
        closed = closing != arcs.blank
        if gain is not None:
            closed &= totals + gain[closing] > 0
        yield self._padded(np.column_stack([paths[closed], closing[closed]]))
        if length + 1 == arcs.game.max_cycle or not len(paths):
            return
        reach = np.cumsum(arcs.starts[last + 1] - arcs.starts[last])
        cuts = np.searchsorted(reach, np.arange(_PATHS_AT_ONCE, reach[-1], _PATHS_AT_ONCE))
        for begin, end in zip([0, *cuts], [*cuts, len(paths)]):
            self._clock.tick()
            rows, steps = arcs.arcs_from(last[begin:end])
            rows += begin
            self._paths_seen += len(rows)
            keep = arcs.heads[steps] > first[rows] if gain is None else totals[rows] + gain[steps] > 0
            rows, steps = rows[keep], steps[keep]
            if length + 2 == arcs.game.max_cycle:
                keep = arcs.find(arcs.heads[steps], first[rows]) != arcs.blank
                rows, steps = rows[keep], steps[keep]
            keep = (arcs.tails[paths[rows]] != arcs.heads[steps][:, None]).all(axis=1)
            rows, steps = rows[keep], steps[keep]
            longer = totals[rows] if gain is None else totals[rows] + gain[steps]
            yield from self._cycles(np.column_stack([paths[rows], steps]), gain, longer)

    def _padded(self, rows: Array) -> Array:
        if rows.shape[1] == self._arcs.width:
            return rows
        padded = np.full((len(rows), self._arcs.width), self._arcs.blank)
        padded[:, : rows.shape[1]] = rows
        return padded

    def chains(self, gain: Array) -> tuple[Array, Array]:
        """For each arc from an altruist, the best walk that starts with it, if that gains; and the gains.

        A walk may come back to a pair. That keeps the search polynomial, and no plan can use such a walk.
        """
        arcs, longest = self._arcs, self._arcs.game.max_chain
        first = np.arange(arcs.pair_arcs, arcs.blank if longest else 0)
        onward = np.zeros(arcs.size + 1, dtype=gain.dtype)  # the best that the rest of a walk can add
        givers = np.flatnonzero(np.diff(arcs.starts[: arcs.pairs + 1]))
        tails, heads = arcs.tails[: arcs.pair_arcs], arcs.heads[: arcs.pair_arcs]
        choices = []
        for _ in range(longest - 1 if len(first) and len(givers) else 0):
            worth = gain[: arcs.pair_arcs] + onward[heads]
            onward[givers] = np.maximum(np.maximum.reduceat(worth, arcs.starts[givers]), 0)
            best = np.append(np.flatnonzero((worth == onward[tails]) & (worth > 0)), arcs.blank)
            choices.append(best)
        totals = gain[first] + onward[arcs.heads[first]]
        steps = [first[totals > 0]]
        for best in reversed(choices):  # ties are broken at random, or all chains would end alike
            here, givers = arcs.heads[steps[-1]], arcs.tails[best]
            low, high = np.searchsorted(givers, here), np.searchsorted(givers, here, side="right")
            drawn = low + (self._random.random(len(here)) * (high - low)).astype(np.intp)
            steps.append(np.where(high > low, best[drawn], arcs.blank))
        return self._padded(np.column_stack(steps)), totals[totals > 0]

    def spread(self, exchanges: Array, gains: Array) -> Array:
        """Of many exchanges that gain, a good one through each vertex."""
        arcs = self._arcs
        merit = gains / gains.max() if gains.dtype != object else (gains / gains.max()).astype(float)
        merit += 0.3 * self._random.random(len(gains))
        best = np.zeros(arcs.size + 1)
        through = [arcs.heads[place] for place in exchanges.T] + [arcs.tails[exchanges[:, 0]]]
        for vertices in through:
            np.maximum.at(best, vertices, merit)
        best[-1] = np.inf
        return np.asarray(exchanges[np.any([best[vertices] == merit for vertices in through], axis=0)])
