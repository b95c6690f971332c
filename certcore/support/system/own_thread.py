"""Running a solver's native code on a thread of our own, while the caller waits.

Python handles a signal only between two of its own instructions, so the caller stays free to watch the clock
and hear Ctrl-C. And what a library keeps for each thread stays apart from a host program's use of it.
No process is started, and the caller may be any thread of any process.
"""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from certcore.support.clock import Clock
from certcore.support.system.ctrl_c import GLANCE_SECONDS

if TYPE_CHECKING:
    from concurrent.futures import Future

T = TypeVar("T")

_this_thread = threading.local()


def claim_thread(ours: bool = True) -> None:
    """Say that no host program runs on this thread, as in a command or in one of its workers."""
    _this_thread.is_ours = ours


def on_own_thread(call: Callable[[], T], clock: Clock) -> T:
    """The result of `call`, which must end soon after the clock is interrupted.

    A change of thread can cost milliseconds on a busy machine, so put this around many short calls at once.
    """
    if getattr(_this_thread, "is_ours", False):
        return call()
    return interruptible(call, clock.interrupt, Clock())


def interruptible(call: Callable[[], T], interrupt: Callable[[], None], clock: Clock) -> T:
    """The result of `call`, which must release the interpreter's lock and return soon after `interrupt`."""
    from concurrent.futures import Future

    clock.tick()
    result: Future[T] = Future()

    def work() -> None:
        claim_thread()
        if result.set_running_or_notify_cancel():
            try:
                result.set_result(call())
            except BaseException as error:
                result.set_exception(error)

    worker = threading.Thread(target=work, name="certcore-solver")
    try:
        worker.start()
        while not _ends_soon(result):
            clock.tick()
    finally:
        # A solver forgets an interrupt that comes before it has started, so repeat it.
        while not result.done() and not result.cancel():
            interrupt()
            _ends_soon(result)
    worker.join()
    return result.result()


def _ends_soon(result: "Future[T]") -> bool:
    from concurrent.futures import wait

    # Not `result.exception(seconds)`: its TimeoutError looks like one from a host's own alarm.
    return bool(wait([result], GLANCE_SECONDS).done)
