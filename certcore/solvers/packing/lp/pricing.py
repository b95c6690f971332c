"""Pricing: find the cycles and chains whose reduced cost, or *gain*, may be positive.

Gains may be floats or integers of any size. A small pool's cycles are listed once, since summing over a list
is quicker than searching. A large pool's are never listed.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from certcore.solvers.packing.lp.arc_arrays import ArcArrays, Array
from certcore.solvers.packing.lp.exchange_scores import ExchangeScores
from certcore.support.clock import Clock
from certcore.support.limits import CHAIN_LIMITS, CYCLE_LIMITS

_MOST_LISTED = 300_000  # cycles
_MOST_PATHS_FOR_A_LIST = 30_000_000
_ROUNDS_OF_LEVELLING = 8
_PATHS_AT_ONCE = 400_000
_SHORT_CHAIN = 5  # pairs


class Gains(NamedTuple):
    """The parts of exchanges' reduced costs under `duals`.

    An exchange's `by_arc` plus its `by_shape` is an upper bound, which `Master.exactly` makes exact.
    """

    by_arc: Array
    by_shape: Array | None
    losing: list[tuple[ExchangeScores, Callable[[Array], Array]]]  # each with the scaling of its losses
    duals: Array

    def most_by_shape(self, is_chain: bool) -> Array | list[int]:
        """The most that its shape adds to a chain's or a cycle's gain, indexed by the number of pairs."""
        if self.by_shape is None:
            return [0] * max(CYCLE_LIMITS.stop, CHAIN_LIMITS.stop)
        return np.asarray(self.by_shape[int(is_chain)].max(axis=1))


class Pricer:
    def __init__(self, arcs: ArcArrays, clock: Clock) -> None:
        self._arcs, self._clock = arcs, clock
        self._random = np.random.default_rng(0)
        self._paths_seen = 0
        self.loops = np.flatnonzero(arcs.tails[:-1] == arcs.heads[:-1])  # of compatible pairs
        self._givers = np.flatnonzero(np.diff(arcs.starts[: arcs.pairs + 1]))  # the pairs that have an arc
        # A chain is allowed if it is within the lowest limit of its owners, which is one of these.
        self._chain_limits = sorted({limits.max_chain for limits in arcs.game.limits} - {0})
        self._listed = self._list()

    def _list(self) -> Array | None:
        """Every cycle but the loops, each as one column of arcs; or None if there are too many to list."""
        arcs, found, count = self._arcs, [np.zeros((0, self._arcs.width), dtype=np.intp)], 0
        rising = np.flatnonzero(arcs.tails[: arcs.pair_arcs] < arcs.heads[: arcs.pair_arcs])
        for cycles in self._cycles(rising[:, None], None, rising):
            found.append(cycles)
            count += len(cycles)
            if count > _MOST_LISTED or self._paths_seen > _MOST_PATHS_FOR_A_LIST:
                return None
        return np.ascontiguousarray(np.concatenate(found).T[: arcs.game.max_cycle])

    @cached_property
    def _listed_shapes(self) -> Array:
        assert self._listed is not None
        return self._arcs.shapes_of(self._listed.T)

    def cycles(self, gains: Gains) -> Iterator[tuple[Array, Array]]:
        """Yield batches of cycles, each as (rows of arcs, their sums of `gains.by_arc`).

        Every cycle with positive reduced cost comes at least once, and other cycles may come too.
        """
        arcs, gain = self._arcs, gains.by_arc
        if len(self.loops):
            yield self._padded(self.loops[:, None]), gain[self.loops]
        if self._listed is not None:
            totals = np.asarray(sum(gain[place] for place in self._listed))
            by_shape = 0 if gains.by_shape is None else gains.by_shape.ravel()[self._listed_shapes]
            chosen = np.flatnonzero(totals > -by_shape)
            yield self._padded(self._listed[:, chosen].T), totals[chosen]
            return
        # A cycle with positive gain has a rotation whose every prefix has too, counting the shape's gain.
        head_start = max(0, *gains.most_by_shape(False)[2 : arcs.game.max_cycle + 1])
        levelled = self._levelled(gain, head_start)
        first = np.setdiff1d(
            np.flatnonzero(levelled[: arcs.pair_arcs] > -head_start), self.loops, assume_unique=True
        )
        first = self._random.permutation(first)
        for cycles in self._cycles(first[:, None], levelled, levelled[first] + head_start):
            yield cycles, gain[cycles].sum(axis=1)

    def _levelled(self, gain: Array, head_start: int) -> Array:
        """`gain`, by arc, shifted by vertex potentials so that few arcs exceed −`head_start`.

        Only such arcs begin a search, and no cycle's total changes. A pair's potential is the most that a
        walk from it gains, as far as a few rounds of Bellman–Ford can tell.
        """
        arcs, end, givers = self._arcs, self._arcs.pair_arcs, self._givers
        potential = np.zeros(arcs.size + 1, dtype=gain.dtype)
        best, fewest = gain, np.count_nonzero(gain[:end] > -head_start)
        for _ in range(_ROUNDS_OF_LEVELLING):
            onward = np.maximum.reduceat(gain[:end] + potential[arcs.heads[:end]], arcs.starts[givers])
            potential[givers] = np.maximum(potential[givers], onward)
            levelled = gain + potential[arcs.heads] - potential[arcs.tails]
            if (count := np.count_nonzero(levelled[:end] > -head_start)) < fewest:
                best, fewest = levelled, count
            if not fewest:
                break
        return best

    def _cycles(self, paths: Array, gain: Array | None, totals: Array) -> Iterator[Array]:
        """Yield batches of the cycles that extend `paths`. Both are rows of arcs.

        With `gain`, by arc, a cycle's running total must stay positive, starting from its path's entry in
        `totals`. With None, a cycle must start at its least vertex.
        """
        arcs, length = self._arcs, paths.shape[1]
        first, last = arcs.tails[paths[:, 0]], arcs.heads[paths[:, -1]]
        closing = arcs.find(last, first)
        closed = closing != arcs.blank
        if gain is not None:
            closed &= totals + gain[closing] > 0
        yield self._padded(np.column_stack([paths[closed], closing[closed]]))
        if length + 1 == arcs.game.max_cycle or not len(paths):
            return
        for rows, steps in self._steps_from(last):
            keep = arcs.heads[steps] > first[rows] if gain is None else totals[rows] + gain[steps] > 0
            if arcs.game.rules.player_limits:  # so every path can be closed within its owners' limits
                keep &= (
                    np.minimum(arcs.limits[0][paths].min(axis=1)[rows], arcs.limits[0][steps]) >= length + 2
                )
            rows, steps = rows[keep], steps[keep]
            if length + 2 == arcs.game.max_cycle:
                keep = arcs.find(arcs.heads[steps], first[rows]) != arcs.blank
                rows, steps = rows[keep], steps[keep]
            keep = (arcs.tails[paths[rows]] != arcs.heads[steps][:, None]).all(axis=1)
            rows, steps = rows[keep], steps[keep]
            longer = totals[rows] if gain is None else totals[rows] + gain[steps]
            yield from self._cycles(np.column_stack([paths[rows], steps]), gain, longer)

    def _steps_from(self, ends: Array) -> Iterator[tuple[Array, Array]]:
        """Yield the non-loop arcs out of the vertices `ends`, in batches of (indices into `ends`, arcs)."""
        arcs = self._arcs
        reach = np.cumsum(arcs.starts[ends + 1] - arcs.starts[ends])
        cuts = np.searchsorted(reach, np.arange(_PATHS_AT_ONCE, reach[-1], _PATHS_AT_ONCE))
        for begin, end in zip([0, *cuts], [*cuts, len(ends)]):
            self._clock.tick()
            rows, steps = arcs.arcs_from(ends[begin:end])
            self._paths_seen += len(rows)
            if len(self.loops):
                onward = arcs.tails[steps] != arcs.heads[steps]
                rows, steps = rows[onward], steps[onward]
            yield rows + begin, steps

    def _padded(self, rows: Array) -> Array:
        if rows.shape[1] == self._arcs.width:
            return rows
        padded = np.full((len(rows), self._arcs.width), self._arcs.blank)
        padded[:, : rows.shape[1]] = rows
        return padded

    def _onward(
        self, gain: Array, by_length: Array | list[int], longest: int
    ) -> Iterator[tuple[Array, Array]]:
        """Yield the most that a walk can still gain once it has k pairs, for k from `longest` down to 1.

        Each item has two arrays: by the walk's last vertex, and by its next arc (empty for k = `longest`). A
        walk that stops at k pairs gains `by_length[k]`. It uses only arcs whose owners allow chains of
        `longest` pairs.
        """
        arcs, givers = self._arcs, self._givers
        barred = np.append(self.loops, np.flatnonzero(arcs.limits[1][: arcs.pair_arcs] < longest))
        onward = np.full(arcs.size + 1, by_length[longest], dtype=gain.dtype)
        yield onward, gain[:0]
        for length in range(longest - 1, 0, -1):
            via_arc = gain[: arcs.pair_arcs] + onward[arcs.heads[: arcs.pair_arcs]]
            via_arc[barred] = by_length[length]
            onward = np.full(arcs.size + 1, by_length[length], dtype=gain.dtype)
            if len(givers):
                onward[givers] = np.maximum(np.maximum.reduceat(via_arc, arcs.starts[givers]), onward[givers])
            yield onward, via_arc

    def _first_arcs(self, longest: int) -> Array:
        """The arcs that leave an altruist and whose owners allow chains of `longest` pairs."""
        start = self._arcs.pair_arcs
        return start + np.flatnonzero(self._arcs.limits[1][start:-1] >= longest)

    def every_chain(self, gains: Gains) -> Iterator[tuple[Array, Array]]:
        """Yield batches of walks from altruists, each as (rows of arcs, their sums of `gains.by_arc`).

        Every walk with positive reduced cost comes at least once, and other walks may come too.
        """
        for longest in self._chain_limits:
            yield from self._every_chain(gains, longest)

    def _every_chain(self, gains: Gains, longest: int) -> Iterator[tuple[Array, Array]]:
        arcs, gain, by_length = self._arcs, gains.by_arc, gains.most_by_shape(True)
        onward = [own for own, _ in self._onward(gain, by_length, longest)][::-1]

        def extending(walks: Array, totals: Array) -> Iterator[tuple[Array, Array]]:
            length = walks.shape[1]
            stopping = totals > -by_length[length]
            yield self._padded(walks[stopping]), totals[stopping]
            if length < longest and len(walks):
                for rows, steps in self._steps_from(arcs.heads[walks[:, -1]]):
                    longer = totals[rows] + gain[steps]
                    keep = (longer + onward[length][arcs.heads[steps]] > 0) & (
                        arcs.limits[1][steps] >= longest
                    )
                    yield from extending(np.column_stack([walks[rows[keep]], steps[keep]]), longer[keep])

        first = self._first_arcs(longest)
        first = self._random.permutation(first[gain[first] + onward[0][arcs.heads[first]] > 0])
        return extending(first[:, None], gain[first])

    def chains(self, gain: Array, diving: bool = False) -> Iterator[tuple[Array, Array]]:
        """Yield the best walk that starts with each altruist's arc, where its total `gain` is positive.

        Each limit on chains has a batch (rows of arcs, totals). A walk may revisit a pair, which keeps the
        search polynomial, though no plan can use it. Most long walks do, so if `diving`, long chains are
        greedy paths instead.
        """
        for longest in self._chain_limits:
            search = self._good_paths if diving and longest > _SHORT_CHAIN else self._best_chains
            yield search(gain, longest)

    def _good_paths(self, gain: Array, longest: int) -> tuple[Array, Array]:
        """Greedy chains of up to `longest` pairs that repeat no pair, as (rows of arcs, totals of `gain`).

        Each step takes the arc to an unvisited pair that begins the best remaining walk.
        """
        arcs, first = self._arcs, self._first_arcs(longest)
        onwards, via_arcs = zip(*self._onward(gain, [0] * (longest + 1), longest))
        first = self._random.permutation(first[gain[first] + onwards[-1][arcs.heads[first]] > 0])[: arcs.size]
        paths, going = self._padded(first[:, None]), np.arange(len(first))
        visited = np.zeros((len(first), arcs.size), dtype=bool)
        for length in range(1, longest):
            ends = arcs.heads[paths[going, length - 1]]
            visited[going, ends] = True
            rows, steps = arcs.arcs_from(ends)
            merit = via_arcs[-length][steps] * (1 + 1e-6 * self._random.random(len(steps)))  # breaks ties
            merit[visited[going[rows], arcs.heads[steps]]] = 0
            best = np.zeros(len(ends))
            np.maximum.at(best, rows, merit)
            chosen = (merit == best[rows]) & (merit > 0)
            paths[going[rows[chosen]], length] = steps[chosen]
            going = going[best > 0]
        return paths, gain[paths].sum(axis=1)

    def _best_chains(self, gain: Array, longest: int) -> tuple[Array, Array]:
        arcs, choices = self._arcs, []
        first, tails = self._first_arcs(longest), arcs.tails[: arcs.pair_arcs]
        for onward, via_arc in self._onward(gain, [0] * (longest + 1), longest):
            if len(via_arc):
                choices.append(
                    np.append(np.flatnonzero((via_arc == onward[tails]) & (via_arc > 0)), arcs.blank)
                )
        totals = gain[first] + onward[arcs.heads[first]]
        steps = [first[totals > 0]]
        for best in reversed(choices):  # ties are broken at random, or all chains would end alike
            here, givers = arcs.heads[steps[-1]], arcs.tails[best]
            low, high = np.searchsorted(givers, here), np.searchsorted(givers, here, side="right")
            drawn = low + (self._random.random(len(here)) * (high - low)).astype(np.intp)
            steps.append(np.where(high > low, best[drawn], arcs.blank))
        return self._padded(np.column_stack(steps)), totals[totals > 0]

    def spread(self, exchanges: Array, gains: Array) -> Array:
        """Thin out `exchanges`: keep for each vertex the one through it with the best `gains`, plus noise."""
        arcs = self._arcs
        merit = gains / gains.max() if gains.dtype != object else (gains / gains.max()).astype(float)
        merit += 0.3 * self._random.random(len(gains))
        best = np.zeros(arcs.size + 1)
        through = [arcs.heads[place] for place in exchanges.T] + [arcs.tails[exchanges[:, 0]]]
        for vertices in through:
            np.maximum.at(best, vertices, merit)
        best[-1] = np.inf
        return np.asarray(exchanges[np.any([best[vertices] == merit for vertices in through], axis=0)])
