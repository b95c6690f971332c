"""Running a solver's native code so that the time limit and Ctrl-C can stop it.

Python handles a signal only between two of its own instructions. So the native call runs in a thread of its
own while the caller watches the clock. No process is started, and the caller may be any thread of any
process.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from certcore.support.clock import Clock
from certcore.support.ctrl_c import hearing_ctrl_c

T = TypeVar("T")

_GLANCE_SECONDS = 0.02


class _Listening(Clock):
    """Another clock, on which Ctrl-C waits for the next tick."""

    def __init__(self, clock: Clock) -> None:
        super().__init__(clock.remaining())
        self._clock, self.pressed = clock, False

    def hear(self, *_: object) -> None:
        self.pressed = True

    def tick(self) -> None:
        if self.pressed:
            raise KeyboardInterrupt
        self._clock.status = self.status or self._clock.status
        self._clock.best = self.best or self._clock.best
        self._clock.tick()


def stopping_at_ticks(work: Callable[[Clock], T], clock: Clock) -> T:
    """The result of `work`, which meets Ctrl-C only when it ticks the clock that it is given.

    Elsewhere the solvers' bindings could lose it in a finaliser, or turn it into a ctypes error.
    """
    listening = _Listening(clock)
    try:
        with hearing_ctrl_c(listening.hear) as hearing:
            return work(listening if hearing else clock)
    finally:
        if listening.pressed:
            raise KeyboardInterrupt


def interruptible(call: Callable[[], T], interrupt: Callable[[], None], clock: Clock) -> T:
    """The result of `call`, which must release the interpreter's lock and return soon after `interrupt`."""
    clock.tick()
    result: Future[T] = Future()

    def work() -> None:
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
    try:
        result.exception(_GLANCE_SECONDS)
    except TimeoutError:
        return False
    return True
