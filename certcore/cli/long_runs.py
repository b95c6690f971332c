"""What a person needs while `verify` or `solve` works: progress, a word on the time limit, and Ctrl-C."""

import signal
import threading
from collections.abc import Callable

from certcore.api import Result
from certcore.cli.screen import note, watching
from certcore.support.clock import Clock
from certcore.support.system.ctrl_c import hearing_ctrl_c

LONG_RUN_SECONDS = 5.0
_NO_LIMIT = (
    "Still working. --time-limit SECONDS bounds a run, and Ctrl-C ends it with the best answer so far."
)


def attended(work: Callable[[], Result], clock: Clock, activity: str) -> Result:
    """The result of the work. After Ctrl-C that is the best so far, or KeyboardInterrupt if there is none."""

    def stop_gently(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a second one ends the run at once
        clock.interrupt()

    reminder = threading.Timer(LONG_RUN_SECONDS, note, [_NO_LIMIT])
    reminder.daemon = True
    if clock.remaining() is None:
        reminder.start()
    try:
        with watching(clock, activity), hearing_ctrl_c(stop_gently):
            result = work()
    finally:
        reminder.cancel()
    if clock.interrupted and result.answer == "unknown":
        raise KeyboardInterrupt
    return result
