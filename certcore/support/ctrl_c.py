"""Hearing Ctrl-C in place of Python's KeyboardInterrupt."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def hearing_ctrl_c(hear: Callable[..., None]) -> Iterator[bool]:
    """Yields whether it does: only the main thread can, and another's handler is left alone."""
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield False
        return
    signal.signal(signal.SIGINT, hear)
    try:
        yield True
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
