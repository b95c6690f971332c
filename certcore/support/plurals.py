"""Counts and lists of names, as they stand in a sentence."""

from collections.abc import Sequence

_MOST_NAMES = 8


def counted(number: int, noun: str) -> str:
    """Such as '1 exchange' or '1,200 exchanges'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    """Such as 'A, B and C'. A long list is cut short."""
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1:,} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
