"""One function over many tasks, on local processes or on a Dask cluster.

Tasks and results travel pickled, so a worker needs no shared disk.
"""

import itertools
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

from certcore.support.errors import InputError, quote
from certcore.support.system.ctrl_c import GLANCE_SECONDS, hold_ctrl_c, ignore_ctrl_c
from certcore.support.system.host import on_windows
from certcore.support.system.own_thread import claim_thread

Task = TypeVar("Task")
Value = TypeVar("Value")

_MOST_ON_WINDOWS = 61  # processes in a pool
_CONNECT_SECONDS = 10
_CLUSTER_BACKLOG = 256  # leaves work for machines that join later
_one_task_at_a_time = threading.Lock()  # the solver libraries must not share a process between threads
_cleanups: list[ExitStack] = []
_cleanup_lock = threading.Lock()


@dataclass(frozen=True)
class Workers:
    """Where tasks run: on the cluster at `scheduler`, or else on `jobs` processes (0: in this one)."""

    jobs: int | None = None  # None: one for each processor
    scheduler: str | None = None
    notify: Callable[[str], None] = lambda _: None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.scheduler is not None:
            raise InputError("Give --jobs or --scheduler, not both: a cluster has its own workers.")
        if self.jobs is not None and self.jobs < 0:
            raise InputError(f"--jobs cannot be {self.jobs}: give a number of processes.")
        if on_windows() and (self.jobs or 0) > _MOST_ON_WINDOWS:
            self.notify(f"Windows allows {_MOST_ON_WINDOWS} worker processes, so no more are started.")


class Crash(NamedTuple):
    """Stands for the result of a task that raised an error or took its process down."""

    reason: str

    @classmethod
    def of(cls, error: Exception) -> "Crash":
        """The crash that an unexpected error amounts to."""
        return cls(f"{type(error).__name__}: {error}")


class _Pool(NamedTuple):
    executor: Executor
    backlog: int  # how many tasks to hand over at a time
    death: type[Exception]  # what a task raises when its worker died


def run_tasks(
    function: Callable[[Task], Value], tasks: Iterable[Task], workers: Workers
) -> Generator[tuple[Task, Value | Crash], None, None]:
    """Each task with its result, as they finish. Closing the generator ends the local workers."""
    waiting = iter(tasks)
    if workers.jobs == 0:
        yield from ((task, _guarded(function, task)) for task in waiting)
        return
    while suspects := (yield from _run_until_a_death(function, waiting, workers)):
        # A dying worker takes other tasks with it. Alone, only the guilty one dies again.
        for task in suspects:
            if (yield from _run_until_a_death(function, iter([task]), workers)):
                yield task, Crash("its worker process died twice; it may have run out of memory")


def _run_until_a_death(
    function: Callable[[Task], Value], waiting: Iterator[Task], workers: Workers
) -> Generator[tuple[Task, Value | Crash], None, list[Task]]:
    """Yields results, and returns the tasks that were lost when a worker died."""
    first = list(itertools.islice(waiting, 1))
    if not first:
        return []
    waiting = itertools.chain(first, waiting)
    running: dict[Future[Value | Crash], Task] = {}
    lost: list[Task] = []
    with _open(workers) as pool:
        while True:
            for task in itertools.islice(waiting, 0 if lost else pool.backlog - len(running)):
                try:
                    running[pool.executor.submit(partial(_guarded, function, task))] = task
                except pool.death:
                    lost.append(task)
                    break
            if not running:
                return lost
            for future in wait(running, GLANCE_SECONDS, FIRST_COMPLETED).done:
                task = running.pop(future)
                if isinstance(future.exception(), pool.death):
                    lost.append(task)
                else:
                    yield task, future.result()


def _guarded(function: Callable[[Task], Value], task: Task) -> Value | Crash:
    with _one_task_at_a_time:
        try:
            return function(task)
        except Exception as error:
            return Crash.of(error)


def _open(workers: Workers) -> AbstractContextManager[_Pool]:
    if workers.scheduler is not None:
        return _cluster(workers.scheduler, workers.notify)
    processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    jobs = workers.jobs or processors or 1
    return _processes(min(jobs, _MOST_ON_WINDOWS) if on_windows() else jobs)


class _Processes(ProcessPoolExecutor):
    def submit(self, function: Any, /, *arguments: Any, **keywords: Any) -> Future[Any]:
        """Workers start here and inherit the hold, so Ctrl-C cannot break into one that is still loading."""
        hold_ctrl_c(True)
        try:
            return super().submit(function, *arguments, **keywords)
        finally:
            hold_ctrl_c(False)


@contextmanager
def _processes(jobs: int) -> Iterator[_Pool]:
    context = multiprocessing.get_context("spawn")
    # Only this process holds the writing end, so workers see the pipe close however it ends.
    watched, lifeline = context.Pipe(duplex=False)
    with watched, _Processes(jobs, context, _start_worker, (watched,)) as executor, lifeline:
        yield _Pool(executor, 2 * jobs, BrokenExecutor)


def _start_worker(lifeline: Any) -> None:
    def exit_after(seconds: float | None) -> None:
        try:
            with suppress(BrokenPipeError):  # as Windows tells of the pipe's closing
                lifeline.poll(seconds)
            _cleanup_lock.acquire()  # for good, so that the task sets up nothing more
            for stack in _cleanups:
                stack.close()
        finally:
            os._exit(0)

    def watch(seconds: float | None) -> None:
        threading.Thread(target=exit_after, args=(seconds,), daemon=True).start()

    claim_thread()
    ignore_ctrl_c()  # it is the parent's to handle
    hold_ctrl_c(False)
    signal.signal(signal.SIGTERM, lambda *_: watch(0))
    watch(None)


@contextmanager
def always_undone(set_up: Callable[[ExitStack], Value]) -> Iterator[Value]:
    """What `set_up` returns. Its stack is unwound even if this worker is ended in the middle of a task."""
    stack = ExitStack()
    try:
        with _cleanup_lock:
            _cleanups.append(stack)
            value = set_up(stack)
        yield value
    finally:
        with _cleanup_lock, stack:
            _cleanups.remove(stack)


@contextmanager
def _cluster(address: str, notify: Callable[[str], None]) -> Iterator[_Pool]:
    try:
        from distributed import Client, KilledWorker
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise InputError("--scheduler needs Dask: install certcore with its `cluster` extra.") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler is empty: give the address that `dask scheduler` prints.")
    with silence_logging_cmgr(logging.CRITICAL):  # one message of ours in place of its tracebacks
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {quote(address)} ({error}). "
                "Give the address that `dask scheduler` prints."
            ) from None
        try:
            threads = sum(client.nthreads().values())
            if not threads:
                notify(f"The cluster has no worker yet; waiting for `dask worker {address}`.")
            yield _Pool(client.get_executor(pure=False), max(_CLUSTER_BACKLOG, 2 * threads), KilledWorker)
        except Exception as error:  # a task's own errors come back as results, so this is the cluster's
            if client.status != "running" or isinstance(error, CancelledError | OSError):
                raise InputError(f"Lost the Dask scheduler at {quote(address)}. Start it again.") from None
            raise InputError(
                f"The cluster at {quote(address)} cannot run a task ({error!r}). "
                "Install this version of certcore for its scheduler and every worker."
            ) from None
        finally:
            with suppress(OSError):
                client.close()
