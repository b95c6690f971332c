"""What a person needs while `verify` or `solve` works: progress, a word on the time limit, and Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from certcore.cli.screen import note, watching
from certcore.explain.result import Result
from certcore.support.clock import Clock
from certcore.support.system.ctrl_c import hearing_ctrl_c

LONG_RUN_SECONDS = 5.0
_NO_LIMIT = (
    "Still working. --time-limit SECONDS bounds a run, and Ctrl-C ends it with the best answer so far."
)


@contextmanager
def stopping_gently(clock: Clock) -> Iterator[None]:
    """Ctrl-C ends the work as if its time were up. With no limit, a long run says so."""

    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a second one ends the run at once
        clock.interrupt()

    reminder = threading.Timer(LONG_RUN_SECONDS, note, [_NO_LIMIT])
    reminder.daemon = True
    if clock.remaining() is None:
        reminder.start()
    try:
        with hearing_ctrl_c(stop):
            yield
    finally:
        reminder.cancel()


def attended(work: Callable[[], Result], clock: Clock, activity: str) -> Result:
    """The result of the work. After Ctrl-C that is the best so far, or KeyboardInterrupt if there is none."""
    with watching(clock, activity), stopping_gently(clock):
        result = work()
    if clock.interrupted and result.answer == "unknown":
        raise KeyboardInterrupt
    return result
