"""Greedy shrinking of a failing case."""

from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")


def shrink(case: T, smaller: Callable[[T], Iterable[T]], still_fails: Callable[[T], bool]) -> T:
    """Move to the first smaller case that still fails, until none does.

    `smaller` lists the cases one step below a case. Every chain of such steps must end.
    """
    while True:
        for candidate in smaller(case):
            if still_fails(candidate):
                case = candidate
                break
        else:
            return case
