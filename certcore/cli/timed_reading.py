"""Holding the reading of files to the time limit.

Parsers tick no clock, and a pipe may never end. So reading runs in a thread of its own, which the command
leaves behind when time is up. That is safe because readers write nothing.
"""

import threading
from collections.abc import Callable
from typing import TypeVar

from certcore.support.clock import Clock, OutOfTime
from certcore.support.system.ctrl_c import GLANCE_SECONDS

T = TypeVar("T")

LEAST_SECONDS = 2.0  # under any limit, so that a small file gives its certificate or its error
_THREAD = "certcore-reader"


class Unread(OutOfTime):
    """Time ran out while this file was being read."""

    def __init__(self, path: str) -> None:
        super().__init__(path)
        self.path = path


def unread_verdict(path: str) -> str:
    return f"Unknown: the time limit ran out while reading {path}."


def read_in_time(read: Callable[[], T], clock: Clock, in_hand: Callable[[], str]) -> T:
    """What `read` returns or raises, or else Unread for the file that is then `in_hand`."""
    if (seconds := clock.remaining()) is None:
        return read()
    from concurrent.futures import Future, wait

    allowed = Clock(max(seconds, LEAST_SECONDS))
    result: Future[T] = Future()

    def work() -> None:
        try:
            result.set_result(read())
        except BaseException as error:
            result.set_exception(error)

    reader = threading.Thread(target=work, name=_THREAD, daemon=True)
    reader.start()
    while not wait([result], GLANCE_SECONDS).done:
        if not allowed.remaining():
            raise Unread(in_hand())
    reader.join()
    return result.result()


def still_reading() -> bool:
    """Whether a reader was left behind, and has not ended since."""
    return any(thread.name == _THREAD for thread in threading.enumerate())
