"""What a person needs while `verify` or `solve` works: progress, a word on the time limit, and Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from certcore.api import Result
from certcore.cli.screen import note, watching
from certcore.support.clock import Clock

LONG_RUN_SECONDS = 5.0
_NO_LIMIT = (
    "Still working. --time-limit SECONDS bounds a run, and Ctrl-C ends it with the best answer so far."
)


def attended(work: Callable[[], Result], clock: Clock, activity: str) -> Result:
    """The result of the work. After Ctrl-C that is the best so far, or KeyboardInterrupt if there is none."""
    reminder = threading.Timer(LONG_RUN_SECONDS, note, [_NO_LIMIT])
    reminder.daemon = True
    if clock.remaining() is None:
        reminder.start()
    try:
        with watching(clock, activity), _stopping_gently(clock):
            result = work()
    finally:
        reminder.cancel()
    if clock.interrupted and result.answer == "unknown":
        raise KeyboardInterrupt
    return result


@contextmanager
def _stopping_gently(clock: Clock) -> Iterator[None]:
    """The first Ctrl-C ends the run as a time limit would. A second ends it at once."""

    def hear(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        clock.interrupt()

    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, hear)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
