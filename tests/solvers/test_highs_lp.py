"""No status of HiGHS is passed over, and nothing is read after an error."""

from random import Random

import highspy
import pytest

import certcore
from certcore.generators.saidman import saidman_pool
from certcore.solvers.highs_lp import Lp
from certcore.support.clock import Clock, OutOfTime
from tests.conftest import ROOT

ERROR = highspy.HighsStatus.kError
CHANGES = {
    "addRow": "add_row",
    "addRows": "add_rows",
    "addCol": "add_column",
    "addCols": "add_columns",
    "changeRowBounds": "bound_row",
    "changeColsBounds": "bound_columns",
    "changeColsCost": "set_costs",
    "changeCoeff": "set_entry",
    "deleteRows": "delete_rows",
    "setBasis": "set_basis",
}


def programme():
    lp = Lp()
    lp.add_row(0, 3, 0, [], [])
    lp.add_column(-2.0, 0, 10, 1, [0], [1.0])
    return lp


def test_only_one_module_calls_highs():
    users = [path.name for path in (ROOT / "certcore").rglob("*.py") if b"highspy" in path.read_bytes()]
    assert users == ["highs_lp.py"]


@pytest.mark.parametrize("theirs, ours", list(CHANGES.items()))
def test_a_refused_change_is_an_error(theirs, ours, monkeypatch):
    monkeypatch.setattr(highspy.Highs, theirs, lambda *_: ERROR)
    with pytest.raises(certcore.InternalError, match=f"HiGHS refused the call {theirs}"):
        getattr(Lp(), ours)()


def test_highs_does_refuse_so():
    with pytest.raises(certcore.InternalError, match="changeRowBounds"):
        programme().bound_row(5, 0, 1)
    with pytest.raises(certcore.InternalError, match="setOptionValue"):
        Lp(no_such_option=1)
    with pytest.raises(certcore.InternalError, match="no basis"):
        programme().basis()


def test_an_earlier_optimum_is_not_read_after_an_error(monkeypatch):
    lp = programme()
    assert lp.optimum(Clock(), 100) == (-6, [3], [-2]) and lp.estimate(10) == -6
    monkeypatch.setattr(highspy.Highs, "run", lambda _: ERROR)  # its model's status stays "optimal"
    assert lp.estimate(10) is None and lp.optimum(Clock(), 100) is None


def test_one_error_is_followed_by_a_fresh_start(monkeypatch):
    run, failures = highspy.Highs.run, [ERROR]
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: failures.pop() if failures else run(highs))
    assert programme().optimum(Clock(), 100).value == -6


def test_the_cycles_engine_gives_no_answer_on_errors_alone(monkeypatch):
    run = highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: [run(highs), ERROR][1])
    with pytest.raises(certcore.InternalError, match="HiGHS finds no optimum"):
        certcore.solve(saidman_pool(Random(0), 40, 3, max_cycle=3))


def test_a_slice_of_pivots_ends_with_the_time_limit():
    class RunsOutInTheSlice(Clock):
        def tick(self):
            super().tick()
            self.interrupt()

    lp = packing(20)
    with pytest.raises(OutOfTime):
        lp.optimum(RunsOutInTheSlice(), 10**9)
    assert lp.optimum(Clock(), 10**9).value < 0


def packing(rows):
    lp, rng = Lp(), Random(0)
    for _ in range(rows):
        lp.add_row(0, 1, 0, [], [])
    for _ in range(4 * rows):
        lp.add_column(-1 - rng.random(), 0, 10, 3, sorted(rng.sample(range(rows), 3)), [1.0] * 3)
    return lp


def test_a_long_solve_goes_to_the_interior_point_method_and_still_leaves_a_basis(monkeypatch):
    by_simplex, calls, from_inside = packing(300).optimum(Clock(), 10**9), [], Lp._from_inside
    monkeypatch.setattr(Lp, "_from_inside", lambda *own: calls.append(1) or from_inside(*own))
    lp = packing(300)
    assert lp.optimum(Clock(), 0).value == pytest.approx(by_simplex.value) and calls == [1]
    assert lp.basis().valid and lp.estimate(0) == pytest.approx(by_simplex.value)


def test_ctrl_c_stops_the_interior_point_method():
    class PressedUnseen(Clock):
        def remaining(self):
            return None

    clock, lp = PressedUnseen(), packing(300)
    clock.interrupt()
    assert lp._from_inside(1000, clock) == highspy.HighsModelStatus.kInterrupt
