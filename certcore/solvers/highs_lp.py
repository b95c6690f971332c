"""The one door to HiGHS. Every status is checked, and a host program's own use of HiGHS is left alone.

HiGHS fixes the number of its workers at the first run on each thread, and then refuses a model that asks for
another number. Resetting that would crash a host that has called us from a callback of its own model.
So HiGHS runs only on threads of ours.
"""

from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import highspy

from certcore.support.clock import Clock
from certcore.support.errors import InternalError
from certcore.support.system.own_thread import on_own_thread

INFINITY: float = highspy.kHighsInf
BASIC = highspy.HighsBasisStatus.kBasic

_SIMPLEX = {"solver": "simplex", "presolve": "off"}
_STATUS = highspy.HighsModelStatus
_OPTIMAL, _OUT_OF_PIVOTS = _STATUS.kOptimal, _STATUS.kIterationLimit
_UNFINISHED = _OUT_OF_PIVOTS, _STATUS.kTimeLimit, _STATUS.kInterrupt
_ERROR = highspy.HighsStatus.kError


class Optimum(NamedTuple):
    value: float
    columns: list[float]
    duals: list[float]  # by row


class Lp:
    """An LP to minimise. The methods that change it take the arguments of HiGHS's own."""

    def __init__(self, **settings: object) -> None:
        self._highs = highs = highspy.Highs()
        self._set_option = _checked(highs, "setOptionValue")
        self._set(output_flag=False, threads=1, **_SIMPLEX, **settings)
        self.add_row, self.add_rows = _checked(highs, "addRow"), _checked(highs, "addRows")
        self.add_column, self.add_columns = _checked(highs, "addCol"), _checked(highs, "addCols")
        self.bound_row = _checked(highs, "changeRowBounds")
        self.bound_columns = _checked(highs, "changeColsBounds")
        self.set_costs, self.set_entry = _checked(highs, "changeColsCost"), _checked(highs, "changeCoeff")
        self.delete_rows, self.set_basis = _checked(highs, "deleteRows"), _checked(highs, "setBasis")

    def column_count(self) -> int:
        return int(self._highs.getNumCol())

    def basis(self) -> Any:
        """The basis of the last solve, for `set_basis`."""
        basis = self._highs.getBasis()
        if not basis.valid:
            raise InternalError("HiGHS has no basis for its optimum. Please report this input.")
        return basis

    def optimum(self, clock: Clock, row_pivots_per_tick: int) -> Optimum | None:
        """Solve the LP. None if HiGHS finds no optimum, even after a cold restart.

        The simplex method starts from the last basis, in slices of about `row_pivots_per_tick` / rows pivots,
        between which the clock ticks. If one slice is not enough, the interior-point method starts afresh.
        """
        pivots, restarted = 100 + row_pivots_per_tick // max(1, self._highs.getNumRow()), False
        for attempt in count():
            clock.tick()
            ending = (
                self._from_inside(pivots, clock) if attempt == 1 else self._run(pivots, clock.remaining())
            )
            if ending in _UNFINISHED:
                pivots += 1 + pivots // 50
                continue
            if ending == _OPTIMAL and (found := self._highs.getSolution()).value_valid and found.dual_valid:
                return Optimum(self._highs.getObjectiveValue(), found.col_value, found.row_dual)
            if restarted:
                break
            restarted = True  # an old basis can be too ill-conditioned to go on from
            _checked(self._highs, "clearSolver")()
        return None

    def _from_inside(self, pivots: int, clock: Clock) -> Any:
        """`_run` from scratch by the interior-point method, with crossover. A callback watches for Ctrl-C."""
        _checked(self._highs, "clearSolver")()
        steps = self._highs.cbIpmInterrupt.subscribe(lambda event: event.interrupt(clock.interrupted))
        self._set(solver="ipm", presolve="on")
        try:
            return self._run(pivots, clock.remaining())
        finally:
            steps.clear()
            self._set(**_SIMPLEX)

    def _set(self, **options: object) -> None:
        for option, value in options.items():
            self._set_option(option, value)

    def estimate(self, pivots: int) -> float | None:
        """The objective value after at most `pivots` simplex pivots. None if HiGHS stops for any reason but
        optimality or that limit, such as infeasibility.
        """
        return self._highs.getObjectiveValue() if self._run(pivots) in (_OPTIMAL, _OUT_OF_PIVOTS) else None

    def _run(self, pivots: int, seconds: float | None = None) -> Any:
        """Run HiGHS within both limits, and return the model's status, or None after an error.

        After an error, the status can be left from an earlier run.
        """
        self._set_option("simplex_iteration_limit", pivots)
        # With long chains a slice can take seconds. HiGHS counts the time of all its runs together.
        self._set_option("time_limit", INFINITY if seconds is None else self._highs.getRunTime() + seconds)
        status = on_own_thread(self._highs.run, Clock())
        return None if status == _ERROR else self._highs.getModelStatus()


def _checked(highs: Any, method: str) -> Callable[..., None]:
    """Wrap a method of `highs` to raise InternalError on an error status, which HiGHS would only return."""
    unchecked = getattr(highs, method)

    def call(*arguments: object) -> None:
        if unchecked(*arguments) == _ERROR:
            raise InternalError(f"HiGHS refused the call {method}. Please report this input.")

    return call
