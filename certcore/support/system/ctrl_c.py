"""Hearing Ctrl-C in place of Python's KeyboardInterrupt."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from certcore.support.system.host import on_windows

GLANCE_SECONDS = 0.02  # between two looks at other work. Windows hears no Ctrl-C during a wait.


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


def ignore_ctrl_c() -> None:
    """For the rest of the process."""
    signal.signal(signal.SIGINT, lambda *_: None)


def hold_ctrl_c(hold: bool) -> None:
    """A process that starts while Ctrl-C is held back inherits that, until it lets go itself."""
    if on_windows():
        import ctypes

        kernel: Any = vars(ctypes)["windll"].kernel32
        kernel.SetConsoleCtrlHandler(None, hold)
    else:
        signal.pthread_sigmask(signal.SIG_BLOCK if hold else signal.SIG_UNBLOCK, [signal.SIGINT])
