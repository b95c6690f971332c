"""What the guided search has found, quick to look up: blocked regions, capacities and tradeoffs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from certcore.model.certificate import Proof
from certcore.solvers.clearing import Capacity, Tradeoff

NOISE = 1e-4  # the tolerance on the utilities of a fractional plan

_FAR = 1e9


def merit(members: Any) -> Any:
    """The weight by which a coalition's shortage is ranked, from `members`: its size, or an array of sizes.

    Small coalitions come first, since a larger one has more ways to stop blocking, and each is nearer.
    """
    return 1 / members**2


class Region(NamedTuple):
    """The utilities that one offer blocks: all those within these bounds. `record` is the proof step."""

    members: tuple[int, ...]
    at_least: dict[int, int]  # by member
    at_most: dict[int, int]
    by_total: dict[int, int]  # {variable of the members' total: upper bound}; empty if `at_most` implies it
    record: Proof


class _Rows:
    """A matrix that grows in both directions, and is 0 where nothing was put."""

    def __init__(self) -> None:
        self._cells, self._count = np.zeros((8, 8)), 0

    def append(self, entries: dict[int, float]) -> None:
        self._fit(self._count + 1, max(entries, default=0) + 1)
        self._cells[self._count, list(entries)] = list(entries.values())
        self._count += 1

    def first(self, columns: int) -> np.ndarray:
        self._fit(self._count, columns)
        return self._cells[: self._count, :columns]

    def _fit(self, *shape: int) -> None:
        more = [(0, wanted * (wanted > present)) for wanted, present in zip(shape, self._cells.shape)]
        if any(after for _, after in more):
            self._cells = np.pad(self._cells, more)


class Regions:
    def __init__(self, players: int) -> None:
        self._players = players
        self.all: list[Region] = []
        self._low, self._high, self._members = _Rows(), _Rows(), _Rows()
        self._figures = _Rows()  # by region: the total at which it stops blocking, and its merit

    def add(self, region: Region) -> None:
        self.all.append(region)
        self._low.append(dict(region.at_least))
        self._high.append({i: region.at_most.get(i, _FAR) for i in range(self._players)})
        self._members.append(dict.fromkeys(region.members, 1) if region.by_total else {})
        enough = 1 + max(
            region.by_total.values(), default=-0.5
        )  # with no total, any point is short by a half
        self._figures.append({0: enough, 1: merit(len(region.members))})

    def deepest(self, point: Sequence[float]) -> Region | None:
        """The region whose members' total at the utilities `point` is short by most, weighted by `merit`.

        Only regions whose bounds `point` misses by less than one transplant count. None if there is none.
        """
        low, high, members = (rows.first(self._players) for rows in (self._low, self._high, self._members))
        at, (enough, merits) = np.array(point), self._figures.first(2).T
        short = enough - members @ at
        inside = ((low - 1 + NOISE < at) & (at < high + 1 - NOISE)).all(axis=1) & (short > NOISE)
        return self.all[int((inside * short * merits).argmax())] if inside.any() else None


class Capacities:
    """A store of capacities as matrices. Each capacity applies to every subset of its own coalition."""

    def __init__(self, players: int) -> None:
        self._players = players
        self.all: list[Capacity] = []
        self._members, self._weights, self._brought = _Rows(), _Rows(), _Rows()

    def add(self, capacity: Capacity) -> None:
        self.all.append(capacity)
        self._members.append(dict.fromkeys(capacity.weights, 1))
        self._weights.append(capacity.weights)
        self._brought.append(capacity.brought)

    def of(self, members: Sequence[int]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The capacities that apply to `members` and give one of them a weight: their indices in `all`, a
        matrix of their weights with a column per member, and their limits on the weighted sum.
        """
        inside, weights, brought = (
            rows.first(self._players)[:, members] for rows in (self._members, self._weights, self._brought)
        )
        numbers = np.flatnonzero(inside.all(axis=1) & weights.any(axis=1))
        return numbers, weights[numbers], brought[numbers].sum(axis=1)


class Tradeoffs:
    """A store of tradeoffs, with float copies in which scores are divided by `unit`, for a quick choice."""

    def __init__(self, unit: int) -> None:
        self._unit = unit
        self._all: list[Tradeoff] = []
        self._rising, self._falling, self._limits = _Rows(), _Rows(), _Rows()

    def add(self, tradeoff: Tradeoff) -> None:
        self._all.append(tradeoff)
        scale, weights = tradeoff.per_score * self._unit, tradeoff.weights.items()
        self._rising.append({x: weight / scale for x, weight in weights if weight > 0})
        self._falling.append({x: weight / scale for x, weight in weights if weight < 0})
        self._limits.append({0: tradeoff.limit / scale})

    def tightest(self, low: Sequence[int], high: Sequence[int]) -> Tradeoff:
        """The tradeoff with the lowest `ceiling(low, high)`, judged in floats. One must have been added."""
        least = self._rising.first(len(low)) @ np.array(low) + self._falling.first(len(low)) @ np.array(high)
        return self._all[int((self._limits.first(1)[:, 0] - least).argmin())]
