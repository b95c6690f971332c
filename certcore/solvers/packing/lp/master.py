"""The master LP, with a column for each cycle and chain that column generation has added.

Rows: each vertex is used at most once; bounds on each player's utility; the floors of a ranking's earlier
levels; and, added on demand, totals, odd-set cuts and arcs that were branched on. A row that could make the
LP infeasible may be violated at a penalty, so the LP always has a solution, and its value is still an upper
bound.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, repeat
from typing import Any

import numpy as np

from certcore.solvers.clearing import Condition
from certcore.solvers.highs_lp import BASIC, INFINITY, Lp
from certcore.solvers.packing.lp.arc_arrays import ArcArrays, Array
from certcore.solvers.packing.lp.exchange_scores import ExchangeScores
from certcore.solvers.packing.lp.pricing import Gains, Pricer
from certcore.solvers.plan_tables import Plan, exchanges_of
from certcore.support.clock import Clock
from certcore.support.errors import InternalError

TOLERANCE = 1e-6
SHORT, OVER = 1.0, -1.0

_LEAST_GAIN = 1e-7  # taken off each arc's reduced cost, so that rounding errors add no column
_FIRST_PENALTY, _LAST_PENALTY = 4.0, 1e7
_ROW_PIVOTS_PER_TICK = 1_000_000
_CANDIDATES_PER_VERTEX = 30


class Master:
    """The restricted master LP, which maximises `objective` divided by `objective.unit`.

    `run` sets `value`, `solution` and `duals`. A column's reduced cost, or *gain*, is its objective
    coefficient less its entries times `duals`. `duals` ends with an extra 0, so that row −1 can stand for no
    row.
    """

    def __init__(
        self, arcs: ArcArrays, players: Sequence[int], objective: ExchangeScores, clock: Clock
    ) -> None:
        self.arcs, self.players, self.objective, self.clock = arcs, players, objective, clock
        self.floors: dict[int, ExchangeScores] = {}  # by row
        self.pricer = Pricer(arcs, clock)
        self.after_players = arcs.size + len(players)
        row_of = np.full(len(arcs.game.names) + 1, -1)
        row_of[list(players)] = arcs.size + np.arange(len(players))
        self.player_row = row_of[np.array(arcs.game.owner, dtype=np.intp)[arcs.vertices]]  # by vertex
        self.sets: dict[int, Array] = {}  # row -> its vertices, as a mask
        self.totals: dict[int, Array] = {}  # row -> what it counts for a transplant into each vertex
        self._utilities: list[int] = []  # by player, its utility's column, which the totals sum
        self._tally_row = np.full(arcs.size + 1, -1)  # by vertex, the row that defines its player's column
        self.arc_rows: dict[int, int] = {}
        self.absent = np.zeros(arcs.size + 1, dtype=bool)  # mask of the vertices that pricing avoids
        self.exchanges = np.zeros((0, arcs.width), dtype=np.intp)
        self.columns = np.zeros(0, dtype=np.int32)  # the LP's column for each of `exchanges`
        self._known: set[bytes] = set()
        self.misses = np.zeros(0, dtype=np.int32)  # the penalised columns of `let_miss`
        self.penalty = _FIRST_PENALTY
        self.value, self.solution, self.duals = 0.0, np.zeros(0), np.zeros(0)
        # With strategy 0, HiGHS runs primal simplex after new columns, and dual simplex after new bounds.
        self.lp = Lp(simplex_strategy=0, simplex_scale_strategy=0)
        self.bounds = np.full((self.after_players, 2), (-INFINITY, INFINITY))  # by row
        self.bounds[: arcs.size, 1] = 1
        self.lp.add_rows(len(self.bounds), *self.bounds.T.copy(), 0, [], [], [])
        for row in range(arcs.size, self.after_players):
            self.let_miss(row, SHORT)
        if not players:  # HiGHS cannot solve an LP with no columns
            self.let_miss(self.add_row(self.columns, self.columns, 0.0), OVER)

    def in_units(self, scores: Array) -> Array:
        return np.asarray(scores / self.objective.unit).astype(float)

    def add_floor(self, scores: ExchangeScores, least: int) -> None:
        """Add a row that requires a plan to score `least` or more. Call it before any exchange is added."""
        row = self.add_row(self.columns, self.columns, INFINITY)
        self.floors[row] = scores
        self.bound_row(row, least)
        self.let_miss(row, SHORT)

    def add_column(
        self, coefficient: float, most: float, rows: Sequence[int], entries: Sequence[float]
    ) -> int:
        """Add a column that is not an exchange, from 0 to `most`, and return its index.

        `coefficient` is its objective coefficient, and `entries` are its coefficients in `rows`.
        """
        self.lp.add_column(-coefficient, 0.0, most, len(rows), rows, entries)
        return self.lp.column_count() - 1

    def let_miss(self, row: int, side: float) -> None:
        """Add a penalised column that lets `row` miss its lower bound (`side` SHORT) or upper (OVER)."""
        self.misses = np.append(
            self.misses, np.int32(self.add_column(-self.penalty, INFINITY, [row], [side]))
        )

    def bound_row(self, row: int, least: float = -INFINITY, most: float = INFINITY) -> None:
        if self.bounds[row].tolist() != [least, most]:
            self.bounds[row] = least, most
            self.lp.bound_row(row, least, most)

    def bound_columns(self, columns: Array, least: float, most: float) -> None:
        count = len(columns)
        self.lp.bound_columns(count, columns, np.full(count, least), np.full(count, most))

    def leave_out(self, absent: Array, fixed: Sequence[int] = (), barred: Sequence[int] = ()) -> None:
        """Fix to 0 the exchanges that are `barred` or use an `absent` vertex, and to 1 the `fixed` ones.

        `absent` is a mask by vertex; the others are indices into `exchanges`. Each call replaces the last.
        Rows may rule out the same exchanges, but the simplex method would spend most pivots on them.
        """
        arcs, count = self.arcs, len(self.columns)
        self.absent[:-1] = absent
        closed = (
            self.absent[arcs.heads[self.exchanges]].any(axis=1)
            | self.absent[arcs.tails[self.exchanges[:, 0]]]
        )
        least, most = np.zeros(count), np.where(closed, 0.0, INFINITY)
        most[list(barred)] = 0.0
        least[list(fixed)], most[list(fixed)] = 1.0, INFINITY
        self.lp.bound_columns(count, self.columns, least, most)

    def set_coefficients(self, columns: Array, coefficients: Array) -> None:
        self.lp.set_costs(len(columns), columns, -coefficients)

    def add_row(self, columns: Array, entries: Array, most: float) -> int:
        """Add the row Σ `entries` · `columns` ≤ `most`, and return its index."""
        used = np.flatnonzero(entries)
        self.lp.add_row(-INFINITY, most, len(used), columns[used], entries[used].astype(float))
        self.bounds = np.vstack([self.bounds, (-INFINITY, most)])
        return len(self.bounds) - 1

    def add_set(self, inside: Array) -> int:
        """Add the odd-set cut of the vertex mask `inside`, and return its row.

        For that set U, the cut is Σ ⌊|C ∩ U| / 2⌋ · x_C ≤ ⌊|U| / 2⌋ over the cycles C.
        """
        row = self.add_row(self.columns, self._twos(inside, self.exchanges), float(inside.sum() // 2))
        self.sets[row] = inside
        return row

    def drop_slack_sets(self) -> None:
        """Delete the odd-set cuts whose rows are basic in the last optimum. Later rows are renumbered."""
        basic = self.lp.basis().row_status
        dropped = [row for row in self.sets if basic[row] == BASIC]
        self.lp.delete_rows(len(dropped), dropped)
        moved = (np.arange(len(self.bounds)) - np.searchsorted(dropped, np.arange(len(self.bounds)))).tolist()
        self.sets = {moved[row]: inside for row, inside in self.sets.items() if row not in dropped}
        self.totals = {moved[row]: inside for row, inside in self.totals.items()}
        self._tally_row = np.array([*moved, -1])[self._tally_row]
        self.arc_rows = {arc: moved[row] for arc, row in self.arc_rows.items()}
        self.bounds, self.duals = (np.delete(by_row, dropped, axis=0) for by_row in (self.bounds, self.duals))

    def add_total(self, players: Sequence[int]) -> int:
        """Add a row, with no bounds yet, for the total utility of `players`, and return its index.

        The row sums one auxiliary column per player, since over the exchanges it would be dense.
        """
        if not self.totals:
            owners = np.append(self.player_row, -1)[self.arcs.heads[self.exchanges]]
            for player_row in range(self.arcs.size, self.after_players):
                row = self.add_row(self.columns, (owners == player_row).sum(axis=1), 0.0)
                self.bound_row(row, 0.0, 0.0)
                self._tally_row[:-1][self.player_row == player_row] = row
                self._utilities.append(self.add_column(0.0, INFINITY, [row], [-1.0]))
            self.bound_columns(np.array(self._utilities, dtype=np.int32), -INFINITY, INFINITY)
        columns = np.array([self._utilities[i] for i in players], dtype=np.int32)
        row = self.add_row(columns, np.ones(len(players)), INFINITY)
        self.totals[row] = np.append(np.isin(self.player_row - self.arcs.size, players), False)
        self.let_miss(row, SHORT)
        return row

    def set_conditions(self, conditions: Sequence[Condition]) -> None:
        """Overwrite the rows of totals with `conditions`, adding rows as needed and freeing any left over.

        The LP's duals can then no longer be used in a proof.
        """
        while len(self.totals) < len(conditions):
            self.add_total([])
        for row, (weights, least) in zip(self.totals, chain(conditions, repeat(Condition({}, -INFINITY)))):
            self.bound_row(row, least)
            by_owner = np.array([*(weights.get(i, 0.0) for i in self.players), 0.0])
            by_vertex = np.append(by_owner[np.maximum(-1, self.player_row - self.arcs.size)], 0.0)
            if weights and (by_vertex != self.totals[row]).any():
                self.totals[row] = by_vertex
                for column, weight in zip(self._utilities, by_owner):
                    self.lp.set_entry(row, column, weight)

    def _twos(self, inside: Array, exchanges: Array) -> Array:
        """For each exchange, its coefficient in the odd-set cut of the vertex mask `inside`."""
        count = sum(inside[self.arcs.heads[place]].astype(np.intp) for place in exchanges.T)
        return np.asarray(count // 2 * ~self.arcs.is_chain(exchanges))

    def fix_arc(self, arc: int, used: bool | None) -> None:
        """Require the arc if `used` is True, forbid it if False, and free it if None."""
        if arc not in self.arc_rows:
            self.arc_rows[arc] = self.add_row(self.columns, (self.exchanges == arc).sum(axis=1), INFINITY)
            self.let_miss(self.arc_rows[arc], SHORT)
        self.bound_row(self.arc_rows[arc], 1.0 if used else -INFINITY, 0.0 if used is False else INFINITY)

    def add_plan(self, plan: Plan) -> None:
        """Add a column for each exchange of the plan whose vertices are all in `self.arcs`."""
        game, blanks = self.arcs.game, [(-1, -1)] * self.arcs.width
        rows = [(game.arcs_of(exchange) + blanks)[: len(blanks)] for exchange in exchanges_of(game, plan)]
        ends = np.array(rows, dtype=np.intp).reshape(len(rows), len(blanks), 2)
        self.add_exchanges(self.arcs.rows_of(ends[:, :, 0], ends[:, :, 1]))

    def add_exchanges(self, exchanges: Array) -> Array:
        """Add a column for each exchange, a row of arcs, that has none yet. Returns the exchanges added."""
        arcs, fresh = self.arcs, []
        for place, key in enumerate(map(bytes, np.sort(exchanges, axis=1).astype(np.int32))):
            if key not in self._known:
                self._known.add(key)
                fresh.append(place)
        new, count = exchanges[fresh], len(fresh)
        if not count:
            return new
        real, heads, rows = new != arcs.blank, arcs.heads[new], len(self.bounds)
        receiving = [heads, np.append(self.player_row, -1)[heads]]
        entries = [np.where(real, each, -1) for each in receiving]
        entries.append(np.where(arcs.is_chain(new), arcs.tails[new[:, 0]], -1)[:, None])
        entries += [np.where(new == arc, row, -1) for arc, row in self.arc_rows.items() if arc in new]
        entries += [self._tally_row[heads]] if self.totals else []
        for row, inside in self.sets.items():
            entries.append(
                np.where(self._twos(inside, new)[:, None] > np.arange(arcs.game.max_cycle // 2), row, -1)
            )
        table = np.hstack(entries)
        keys, values = np.unique((np.arange(count)[:, None] * rows + table)[table >= 0], return_counts=True)
        if self.floors:
            keys = np.concatenate([keys, *(np.arange(count) * rows + row for row in self.floors)])
            values = np.concatenate([values, *(scores.of(new) for scores in self.floors.values())])
            order = np.flatnonzero(values)[np.argsort(keys[values != 0])]
            keys, values = keys[order], values[order]
        starts = np.searchsorted(keys, np.arange(count) * rows).astype(np.int32)
        first = self.lp.column_count()
        self.lp.add_columns(
            count,
            -self.in_units(self.objective.of(new)),
            np.zeros(count),
            np.full(count, INFINITY),
            len(keys),
            starts,
            (keys % rows).astype(np.int32),
            values.astype(float),
        )
        self.exchanges = np.concatenate([self.exchanges, new])
        self.columns = np.append(self.columns, np.arange(first, first + count, dtype=np.int32))
        return new

    def gains(self, duals: Array, scale: int | None = None) -> Gains:
        """The parts of the exchanges' reduced costs under `duals`.

        For integer duals, `scale` multiplies the objective's scores. With None, the duals are the LP's
        floats.
        """

        def times(factor: Any) -> Callable[[Array], Array]:
            return self.in_units if factor is None else lambda scores: scores.astype(duals.dtype) * factor

        arcs, terms = self.arcs, [(self.objective, times(scale))]
        terms += [(scores, times(-duals[row])) for row, scores in self.floors.items() if duals[row]]
        receiving = np.append(duals[: arcs.size] + duals[self.player_row], 0)
        for row, inside in self.totals.items():
            if duals[row]:
                receiving += inside.astype(receiving.dtype) * duals[row]
        gain = sum((by(scores.by_arc) for scores, by in terms), -receiving[arcs.heads])
        gain[arcs.pair_arcs : -1] -= duals[arcs.tails[arcs.pair_arcs : -1]]
        for arc, row in self.arc_rows.items():
            gain[arc] -= duals[row]
        shapes = [by(scores.by_shape) for scores, by in terms if scores.by_shape is not None]
        by_shape = sum(shapes[1:], shapes[0]) if shapes else None
        return Gains(gain, by_shape, [term for term in terms if term[0].losing], duals)

    def exactly(self, gains: Gains, exchanges: Array, totals: Array, least: float = -INFINITY) -> Array:
        """The reduced costs of `exchanges`, given `totals`, the sum of `gains.by_arc` over each.

        A result of at most `least` may be too high, since its donors' losses may have been skipped.
        """
        if gains.by_shape is not None:
            totals = totals + gains.by_shape.ravel()[self.arcs.shapes_of(exchanges)]
        for row, inside in self.sets.items():
            if gains.duals[row]:
                totals = totals - self._twos(inside, exchanges).astype(totals.dtype) * gains.duals[row]
        for scores, times in gains.losing:
            totals, hopeful = totals.copy(), totals > least
            totals[hopeful] -= times(scores.losses(exchanges[hopeful]))
        return totals

    def gainers(self, gains: Gains, diving: bool = False) -> Iterator[tuple[Array, Array]]:
        """Yield batches of exchanges with positive reduced cost, each as (rows of arcs, reduced costs).

        Unless `diving`, there is a batch whenever such an exchange avoids the `absent` vertices. Overwrites
        `gains.by_arc` on the arcs of those vertices.
        """
        arcs, gain, pricer = self.arcs, gains.by_arc, self.pricer
        if self.absent.any():
            most = arcs.width * abs(gain.max()) + (0 if gains.by_shape is None else abs(gains.by_shape.max()))
            gain[self.absent[arcs.heads] | self.absent[arcs.tails]] = -most

        def batches() -> Iterator[tuple[Array, Array]]:
            if has_chains := arcs.game.max_chain and arcs.pair_arcs < arcs.blank:
                yield from pricer.chains(gain, diving)
            yield from pricer.cycles(gains)
            if has_chains and (gains.by_shape is not None or gains.losing):
                yield from pricer.every_chain(gains)

        for exchanges, totals in batches():
            if len(totals) and (keep := (exact := self.exactly(gains, exchanges, totals, 0)) > 0).any():
                yield exchanges[keep], exact[keep]

    def add_gainers(self, gains: Gains, diving: bool = False) -> Array:
        """Do one round of pricing: add some columns of positive reduced cost, and return their exchanges."""
        added, seen = [self.exchanges[:0]], 0
        for exchanges, exact in self.gainers(gains, diving):
            added.append(self.add_exchanges(self.pricer.spread(exchanges, exact)))
            seen += len(exact) * bool(len(added[-1]))
            if seen > _CANDIDATES_PER_VERTEX * self.arcs.size:
                break
        return np.concatenate(added)

    def run(self) -> None:
        """Solve the LP over its present columns, with no pricing, and set `value`, `solution` and `duals`."""
        if (optimum := self.lp.optimum(self.clock, _ROW_PIVOTS_PER_TICK)) is None:
            raise InternalError("HiGHS finds no optimum, though there is one. Please report this input.")
        self.value = -optimum.value
        self.solution, self.duals = np.array(optimum.columns), -np.array([*optimum.duals, 0.0])

    def optimise(self, goal: float, enough: float = INFINITY, diving: bool = False) -> bool:
        """Solve the LP by column generation, and say whether its value reaches `goal`.

        Pricing stops early once the value reaches `enough` with no row violated. While `goal` is reached only
        with a row violated, the penalty is raised, up to a limit. Both numbers are in units of
        `objective.unit`.
        """
        while True:
            self.run()
            short = self.solution[self.misses].max() > TOLERANCE
            if self.value >= enough - TOLERANCE and not short:
                return True
            gains = self.gains(self.duals)
            gains.by_arc[:-1] -= _LEAST_GAIN
            if len(self.add_gainers(gains, diving)):
                continue
            if self.value < goal - TOLERANCE or not short or self.penalty > _LAST_PENALTY:
                return self.value >= goal - TOLERANCE
            self.penalty *= 8
            self.set_coefficients(self.misses, np.full(len(self.misses), -self.penalty))

    def usage(self) -> Array:
        """The value of each of `exchanges` in the last solution. Those added since then have no entry."""
        return np.asarray(self.solution[self.columns[self.columns < len(self.solution)]])

    def utilities(self) -> list[float]:
        """The fractional utility of each of `players` in the last solution."""
        usage = self.usage()
        used = np.flatnonzero(usage > TOLERANCE)
        rows = np.append(self.player_row, 0)[self.arcs.heads[self.exchanges[used]]]
        given = np.bincount(rows.ravel(), np.repeat(usage[used], self.arcs.width), self.after_players)
        return list(given[self.arcs.size :].tolist())

    def whole_solution(self) -> Array | None:
        """The exchanges of the last solution, as rows of arcs, or None if it is fractional."""
        usage = self.usage()
        used = np.flatnonzero(usage > TOLERANCE)
        return self.exchanges[used] if usage[used].min(initial=1) > 1 - TOLERANCE else None
