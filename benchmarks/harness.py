"""Timing with repeats and limits, and the tables that the benchmarks print."""

import gc
import multiprocessing
import os
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

from certcore.support.clock import Clock, OutOfTime

_LONG_RUN = 1.0  # seconds; a run this long is not repeated


@dataclass
class Timing:
    """Repeated runs of one job. After a time-out the value is None and the time is the limit."""

    value: Any
    samples: list[float]

    @property
    def seconds(self) -> float:
        return statistics.median(self.samples)

    def __str__(self) -> str:
        if self.value is None:
            return f">{1000 * self.seconds:,.0f}"
        spread = (max(self.samples) - min(self.samples)) / 2 / self.seconds
        figure = f"{1000 * self.seconds:,.{1 if self.seconds < 0.1 else 0}f}"
        return figure + (f" ±{spread:.0%}" if len(self.samples) > 1 else "")


class Stopwatch(Clock):
    """Notes when the run first has something to show."""

    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self.start, self.first_plan = time.perf_counter(), None

    def tick(self) -> None:
        if self.best and self.first_plan is None:
            self.first_plan = time.perf_counter() - self.start
        super().tick()


def timed(job: Callable[[], Any], repeats: int = 3, limit: float | None = None) -> Timing:
    """Time a job that returns None, or raises OutOfTime, when its limit passes."""
    value, samples = None, []
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        try:
            outcome = job()
        except OutOfTime:
            outcome = None
        seconds = time.perf_counter() - start
        if outcome is None:
            return Timing(value, samples) if samples else Timing(None, [seconds if limit is None else limit])
        value = outcome
        samples.append(seconds)
        if seconds > _LONG_RUN:
            break
    return Timing(value, samples)


def interrupted(job: Callable[[], Any], limit: float) -> Any:
    """Run pure Python code that keeps no clock of its own, raising OutOfTime at the limit."""

    def expire(*_: object) -> NoReturn:
        raise OutOfTime

    signal.signal(signal.SIGALRM, expire)
    signal.setitimer(signal.ITIMER_REAL, limit)
    try:
        return job()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def in_a_child(job: Callable[[], Any], limit: float) -> Any:
    """Run native code that overruns its own limit, in a forked process that is killed with all it starts."""
    forking = multiprocessing.get_context("fork")
    results, inlet = forking.Pipe(duplex=False)
    child = forking.Process(target=lambda: inlet.send(job()))
    child.start()
    os.setpgid(child.pid, child.pid)
    inlet.close()  # so that a crash raises EOFError, and does not pass for a time-out
    try:
        return results.recv() if results.poll(limit) else None
    finally:
        os.killpg(child.pid, signal.SIGKILL)
        child.join()


def run_python(*arguments: object) -> tuple[int, float]:
    """The exit status, and the peak megabytes of the process or of any that it starts."""
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    return os.waitstatus_to_exitcode(status), usage.ru_maxrss / 1024


def mean_ratio(pairs: Sequence[tuple[Timing, Timing]]) -> str:
    """The geometric mean of peer ÷ ours, and its range from the least to the most favourable repeats."""
    if not pairs:
        return "no cases"
    middle, least, most = (
        statistics.geometric_mean(of_peer(peer.samples) / of_ours(ours.samples) for peer, ours in pairs)
        for of_peer, of_ours in ((statistics.median, statistics.median), (min, max), (max, min))
    )
    late = sum(peer.value is None for peer, _ in pairs)
    return f"{middle:,.1f}× ({least:,.1f} to {most:,.1f}; {len(pairs)} cases, {late} peer time-outs)"


def print_row(cells: Iterable[object]) -> None:
    """A row of a Markdown table, shown at once."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(cells: Sequence[str]) -> None:
    print()
    print_row(cells)
    print_row(["---"] * len(cells))
