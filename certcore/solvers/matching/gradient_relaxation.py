"""The relaxation of a large part, solved roughly by the primal–dual hybrid gradient method.

The LP is so degenerate that the simplex method is very slow on thousands of vertices. But a cut does
not need the optimum, only prices whose bound is below the least gain, and a few hundred passes over the edges
usually find those. The steps are scaled by row and column, reflected, and anchored as in Halpern's iteration.
"""

import math
from collections.abc import Sequence

import numpy as np

from certcore.solvers.clearing import Cut
from certcore.solvers.matching.relaxed_part import SHORTFALL_COST, RelaxedPart, pay_for
from certcore.support.clock import Clock

_STEPS_PER_ROUND = 50
# `solve` stops and returns its memberships once `_ROUNDS_FOR_PROGRESS` rounds fail to bring the dual bound
# below `_PROGRESS` times its earlier value.
_PROGRESS, _ROUNDS_FOR_PROGRESS = 0.9, 4
_DUAL_PACE = 2.0  # prices range further than memberships, so they take longer steps
_LEAST_GAP = 0.01  # from the dual bound to the least gain; less would need very long integers in the proof


class GradientRelaxation:
    """A `Relaxation` solved by a first-order method. Each `solve` resumes from the last one's iterate.

    A vertex's edges and its uncovered share add up to its owner's membership; that row's dual is the vertex's
    *margin*. A player's uncovered shares are at most its spare times its membership; that row's dual is the
    player's *weight*.
    """

    def __init__(self, relaxed: RelaxedPart, clock: Clock) -> None:
        self._relaxed, self._clock = relaxed, clock
        players, demands = relaxed.part.players, relaxed.part.demands
        count, vertices = len(players), len(relaxed.owner)
        self._ends = np.ascontiguousarray(relaxed.edges.T)
        owned = np.bincount(relaxed.owner, minlength=count)
        self._spare = owned - relaxed.of_players(demands.needs)
        self._assured = np.array([demands.assured(i) for i in players], dtype=float)
        self._least_weights = np.array([demands.beyond(i) > 0 for i in players], dtype=float)
        self._most_members = min(count, demands.stability.max_coalition or count)
        # One over the sum of a row's or a column's entries is a step short enough to converge. An edge is
        # scaled by its likely use, or the margins of a dense pool would hardly move.
        degrees = np.bincount(self._ends.ravel(), minlength=vertices)
        likely = 1 / np.sqrt(degrees[self._ends].prod(axis=0))
        self._edge_step = likely / 2
        self._vertex_step = 1 / (2 + self._at_vertices(likely))
        self._player_step = 1 / (1 + owned + abs(self._spare))
        # `_point` holds edges, uncovered shares and memberships; then margins, weights and price per member.
        *self._splits, length = np.cumsum([len(relaxed.edges), vertices, count, vertices, count, 1])
        self._point = np.zeros(length)

    def solve(self, low: Sequence[int], high: Sequence[int]) -> dict[int, float] | Cut:
        relaxed, owner = self._relaxed, self._relaxed.owner
        floors, ceilings = relaxed.of_players(low), relaxed.of_players(high)
        bounds = [math.inf] * _ROUNDS_FOR_PROGRESS
        while True:
            self._advance(floors, ceilings)
            *_, memberships, margins, weights, (per_member,) = np.split(self._point.copy(), self._splits)
            np.maximum(margins, -weights[owner], out=margins)  # no price is below 0
            pay_for(relaxed.edges, margins, ceilings[owner] == 0)
            coefficients = self._coefficients(margins, weights, per_member)
            bound = (
                np.maximum(coefficients * floors, coefficients * ceilings).sum()
                + per_member * self._most_members
            )
            if (gap := relaxed.part.demands.least_gain - bound) > _LEAST_GAP:
                return relaxed.cut(weights, margins + weights[owner], per_member, gap, high)
            if not bound < _PROGRESS * bounds[-_ROUNDS_FOR_PROGRESS]:
                return dict(zip(relaxed.part.players, memberships.tolist()))
            bounds.append(bound)

    def _advance(self, floors: np.ndarray, ceilings: np.ndarray) -> None:
        """Advance `_point` by one round of Halpern's iteration. `floors` and `ceilings` bound memberships."""
        start = point = self._point
        for steps in range(1, _STEPS_PER_ROUND + 1):
            self._clock.tick()
            self._point = self._step(point, floors, ceilings)
            point = (steps * (2 * self._point - point) + start) / (steps + 1)

    def _step(self, point: np.ndarray, floors: np.ndarray, ceilings: np.ndarray) -> np.ndarray:
        """The iterate after `point`: a projected primal step, then a dual step at the extrapolated primal."""
        (a, b), owner = self._ends, self._relaxed.owner
        used, uncovered, memberships, margins, weights, per_member = np.split(point, self._splits)
        coefficients = self._coefficients(margins, weights, per_member[0])
        primal = (
            np.maximum(used - self._edge_step * (margins[a] + margins[b]) / _DUAL_PACE, 0),
            np.maximum(uncovered - (margins + weights[owner]) / (2 * _DUAL_PACE), 0),
            np.clip(memberships + self._player_step / _DUAL_PACE * coefficients, floors, ceilings),
        )
        used, uncovered, memberships = (
            2 * new - old for new, old in zip(primal, (used, uncovered, memberships))
        )
        overused = self._at_vertices(used) + uncovered - memberships[owner]
        short = np.bincount(owner, uncovered, len(weights)) - self._spare * memberships
        too_many = memberships.sum() - self._most_members if self._relaxed.limited else 0
        dual = (
            margins + _DUAL_PACE * self._vertex_step * overused,
            np.clip(weights + _DUAL_PACE * self._player_step * short, self._least_weights, SHORTFALL_COST),
            np.maximum(per_member + _DUAL_PACE * too_many / len(weights), 0),
        )
        return np.concatenate(primal + dual)

    def _at_vertices(self, by_edge: np.ndarray) -> np.ndarray:
        """For each vertex, the sum of `by_edge` over its edges."""
        (a, b), vertices = self._ends, len(self._relaxed.owner)
        return np.bincount(a, by_edge, vertices) + np.bincount(b, by_edge, vertices)

    def _coefficients(self, margins: np.ndarray, weights: np.ndarray, per_member: float) -> np.ndarray:
        """The coefficient of each player's membership in the bound that these duals put on the total gain."""
        brought = np.bincount(self._relaxed.owner, margins, len(weights))
        coefficients: np.ndarray = self._assured + brought + weights * self._spare - per_member
        return coefficients
