"""Letting Ctrl-C stop an encoding only where its solver's bindings can bear that."""

from collections.abc import Callable
from typing import TypeVar

from certcore.support.clock import Clock
from certcore.support.system.ctrl_c import hearing_ctrl_c

T = TypeVar("T")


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
