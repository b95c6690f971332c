"""The time limit of a run, and what the run has to show so far."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

CROSS_CHECK_SECONDS = 10.0  # for each encoding, unless the user says otherwise
_PACE = 32


class OutOfTime(Exception):
    """The time limit has passed. The API turns this into the answer `unknown`."""


class Clock:
    """Engines call `tick` several times a second and may set `status` and `best` for the display."""

    def __init__(self, seconds: float | None = None) -> None:
        self._seconds, self.interrupted = seconds, False
        self.restart()

    def restart(self) -> None:
        """Give the whole limit again, to the next part of a run."""
        self._deadline = None if self._seconds is None else time.monotonic() + self._seconds
        self.status = ""  # what the run is doing
        self.best = ""  # the best value so far, and the bound

    def interrupt(self) -> None:
        """End the run as if its time were up."""
        self.interrupted = True

    def remaining(self) -> float | None:
        """Seconds left, or None when there is no limit."""
        if self.interrupted:
            return 0.0
        return None if self._deadline is None else max(0.0, self._deadline - time.monotonic())

    def keep_back(self, share: float) -> None:
        """Stop early by this share of the time left, less half a second, for work that must follow."""
        if self._deadline is not None:
            self._deadline -= max(0.0, share * (self._deadline - time.monotonic()) - 0.5)

    @contextmanager
    def share(self, share: float) -> Iterator[None]:
        """For a while, leave only this share of the time."""
        deadline = self._deadline
        if deadline is not None:
            self._deadline = deadline - max(0.0, (1 - share) * (deadline - time.monotonic()))
        try:
            yield
        finally:
            self._deadline = deadline

    def tick(self) -> None:
        """Raise OutOfTime once the limit has passed."""
        if self.interrupted or (self._deadline is not None and time.monotonic() >= self._deadline):
            raise OutOfTime

    def pacing(self, items: Iterable[T]) -> Iterator[T]:
        """The items, with a tick every so many: for a loop that is long only in a large game."""
        for count, item in enumerate(items, 1):
            if not count % _PACE:
                self.tick()
            yield item
