"""What the instances of every built-in source problem can do, and helpers for reading and solving them."""

import numbers
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, ClassVar, Self, TypeVar

from certcore.model.game import NamedExchange
from certcore.model.ids import as_id, entries
from certcore.support import json_reading
from certcore.support.clock import Clock
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.exact_numbers import exact_number

T = TypeVar("T")


class Instance(ABC):
    """An instance of a source problem."""

    suffix: ClassVar[str] = ".json"

    @classmethod
    @abstractmethod
    def from_data(cls, data: Any) -> Self:
        """The instance in Python values, or InputError."""

    @classmethod
    def from_text(cls, text: str, source: str) -> Self:
        """The instance in a file's text. `source` names the file in errors."""
        document = json_reading.loads(text, source)
        try:
            return cls.from_data(document)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None

    @abstractmethod
    def to_text(self) -> str:
        """The text of a file that `from_text` reads."""

    @abstractmethod
    def solve(self, clock: Clock) -> list[Any] | None:
        """A witness, or None for a no-instance."""

    @abstractmethod
    def accepts(self, witness: list[Any]) -> bool:
        """Does the witness show that this is a yes-instance?"""

    @abstractmethod
    def smaller(self) -> Iterator[Self]:
        """The instances one step smaller."""

    @classmethod
    @abstractmethod
    def every(cls, size: int) -> Iterator[Self]:
        """All instances up to this size."""

    @classmethod
    @abstractmethod
    def draw(cls, size: int, chance: random.Random) -> Self:
        """A random instance of this size."""


def fields(data: object, *keys: str, example: str) -> list[Any]:
    """The values of these keys in a JSON object."""
    if not isinstance(data, Mapping):
        raise InputError(f"expected an object such as {example}, not {quote(data)}.")
    for key in keys:
        if key not in data:
            slip = next((other for other in data if near_miss(key, [str(other)])), None)
            found = "" if slip is None else f" (there is {quote(slip)})"
            raise InputError(f'"{key}" is missing{found}; write an object such as {example}.')
    return [data[key] for key in keys]


def whole_number(value: object, what: str) -> int:
    """An integer, also when written as 6.0 or "6"."""
    if isinstance(value, str | Decimal | numbers.Real):
        try:
            number = exact_number(value)
        except InputError:
            pass
        else:
            if isinstance(number, int):
                return number
    shown = str(value)[:80] if isinstance(value, Decimal) else quote(value)
    raise InputError(f"{what} is {shown}; write a whole number.")


def vertex_pair(entry: object, what: str) -> NamedExchange:
    """The ids of an edge's two ends."""
    ends = entries(entry, what)
    try:
        if len(ends) != 2:
            raise InputError("write exactly two vertices.")
        return as_id(ends[0]), as_id(ends[1])
    except InputError as error:
        raise InputError(f"{what}, {quote(entry)}: {error}") from None


def without_each(items: tuple[T, ...]) -> Iterator[tuple[T, ...]]:
    """The tuple with one item left out, in every way."""
    return (items[:place] + items[place + 1 :] for place in range(len(items)))


def backtrack(start: T, branches: Callable[[T], Iterable[T] | None], clock: Clock) -> T | None:
    """Search depth first for a state that is solved, which `branches` signals by returning None."""
    pending = [iter([start])]
    while pending:
        clock.tick()
        for state in pending[-1]:
            below = branches(state)
            if below is None:
                return state
            pending.append(iter(below))
            break
        else:
            pending.pop()
    return None
