"""Typed access to a proof's untrusted JSON. Whatever does not fit is rejected, by the name of its step."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from certcore.support.errors import InputError, InvalidCertificate, OverLimit, Unreadable, quote


def require(condition: object, complaint: str) -> None:
    """Reject the certificate unless the condition holds."""
    if not condition:
        raise InvalidCertificate(complaint)


@contextmanager
def step(name: str) -> Iterator[None]:
    """Put the name of a step in front of any rejection inside it."""
    try:
        yield
    except InvalidCertificate as error:
        raise type(error)(f"{name}: {error}") from None


@contextmanager
def bad_input_is_invalid() -> Iterator[None]:
    """What the model refuses as input makes a certificate invalid, or too large to read."""
    try:
        yield
    except OverLimit as error:
        raise Unreadable(str(error)) from None
    except InputError as error:
        raise InvalidCertificate(str(error).rstrip(".")) from None


def field(record: object, key: str) -> Any:
    """The value under a key of a JSON object."""
    if not isinstance(record, dict) or key not in record:
        raise InvalidCertificate(f'expected an object with "{key}"')
    return record[key]


def items(value: object, length: int | None = None) -> list[Any]:
    """A JSON list, of the given length if there is one."""
    if not isinstance(value, list) or length not in (None, len(value)):
        raise InvalidCertificate(f"expected a list{f' of {length}' if length else ''}, not {quote(value)}")
    return value


def integer(value: object, least: int | None = None) -> int:
    """A JSON integer, no less than `least` if that is given."""
    if type(value) is not int or (least is not None and value < least):
        floor = "" if least is None else f" of at least {least}"
        raise InvalidCertificate(f"expected an integer{floor}, not {quote(value)}")
    return value


def numbers(value: object, count: int) -> list[int]:
    """A list of distinct integers from 0 to count − 1."""
    found = items(value)
    if found and (set(map(type, found)) != {int} or min(found) < 0 or max(found) >= count):
        raise InvalidCertificate(f"expected integers from 0 to {count - 1}, not {quote(value)}")
    require(len(set(found)) == len(found), "a number is listed twice")
    return found
