"""Parsing JSON with exact numbers, no duplicate keys and bounded nesting."""

import json
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate
from typing import Any, NoReturn

from certcore.support.errors import InputError, quote
from certcore.support.file_reading import within_memory
from certcore.support.limits import MAX_CONTAINERS, MAX_INTEGER_DIGITS, MAX_NESTING, MAX_VALUES

Compact = Callable[[dict[str, Any]], dict[str, Any]]

_PIECE = 1 << 20
_LAST_COMMA = re.compile(r",\s*[]}]")
_MANY_EDGES = 500_000
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # +1 and -1 as signed bytes


def loads(text: str, source: str, compact: Compact | None = None, nan_is_null: bool = False) -> Any:
    """Parse JSON. Numbers with a point or an exponent become Decimal. `source` names the file in errors.

    `compact` may replace each object as soon as it is parsed, to save memory. Python writes NaN for a missing
    value, which `nan_is_null` allows.
    """
    with within_memory(source):
        try:
            _require_within_limits(text)
            return json.loads(
                text,
                parse_float=lru_cache(maxsize=1 << 16)(_decimal),
                parse_int=lru_cache(maxsize=1 << 16)(_integer),
                parse_constant=lambda name: None if nan_is_null and name == "NaN" else _constant(name),
                object_pairs_hook=(lambda items: compact(_object(items))) if compact else _object,
            )
        except json.JSONDecodeError as error:
            raise InputError(
                f"{source}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}). "
                f"{_remedy(text, error.pos)}"
            ) from None
        except InputError as error:
            raise InputError(f"{source}: {error}.") from None


def require_shape(depth: int = 0, containers: int = 0, values: int = 0) -> None:
    """Raise InputError if a document of this shape is over a limit."""
    if depth > MAX_NESTING:
        raise InputError(f"nested deeper than the limit of {MAX_NESTING}; flatten it")
    if containers > MAX_CONTAINERS:
        raise InputError(f"over the limit of {MAX_CONTAINERS:,} lists and objects; use a smaller file")
    if values > MAX_VALUES:
        raise InputError(f"over the limit of {MAX_VALUES:,} values; use a smaller file")


def _require_within_limits(text: str) -> None:
    """Measure the text by its brackets and commas outside strings, before anything is built from it."""
    depth = containers = commas = in_string = 0
    escape = b""
    for start in range(0, len(text), _PIECE):
        piece = escape + text[start : start + _PIECE].encode("ascii", "replace")
        piece = piece.replace(b"\\\\", b"").replace(b'\\"', b"")
        escape = b"\\" if piece.endswith(b"\\") else b""
        parts = piece.translate(None, _NOT_STRUCTURE).replace(b'""', b"").split(b'"')
        outside = b"".join(parts[in_string::2])
        in_string = (in_string + len(parts) - 1) % 2
        steps = outside.translate(_STEPS, b",")
        deepest = max(accumulate(memoryview(steps).cast("b"), initial=depth))
        opened = steps.count(1)
        depth += 2 * opened - len(steps)
        containers += opened
        commas += len(outside) - len(steps)
        require_shape(deepest, containers, commas + 1)


def _remedy(text: str, position: int) -> str:
    here = text[position : position + 1]
    if here in ("/", "#"):
        return "JSON has no comments; remove it."
    if here in ("'", "“", "”", "‘"):
        return 'Use straight double quotation marks (").'
    # Python 3.13 and later point at such a comma, and earlier ones at the bracket after it.
    start = text.rfind(",", max(0, position - 200), position + 1)
    if start >= 0 and (comma := _LAST_COMMA.match(text, start)) and comma.end() > position:
        return "Remove the comma after the last item."
    return "Mend it there or, if the file was cut short, fetch it again."


def _decimal(text: str) -> Decimal:
    if len(text) <= MAX_INTEGER_DIGITS:
        with suppress(ArithmeticError):  # an exponent that Decimal cannot hold
            return Decimal(text)
    raise InputError(f"a number has more than {MAX_INTEGER_DIGITS:,} digits; round or rescale it")


def _integer(text: str) -> int:
    if len(text.lstrip("-")) > MAX_INTEGER_DIGITS:
        raise InputError(f"a number has more than {MAX_INTEGER_DIGITS:,} digits; round or rescale it")
    return int(text)


def _constant(name: str) -> NoReturn:
    raise InputError(f"{name} is not a finite number; write one such as 12.5")


def _object(items: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(items)
    if len(result) < len(items):
        seen: set[str] = set()
        for key, _ in items:
            if key in seen:
                raise InputError(f"the key {quote(key)} appears twice in one object; keep one of them")
            seen.add(key)
    if type(result.get("edges")) is list and len(result["edges"]) > _MANY_EDGES:
        _share_ids(result["edges"])
    return result


def _share_ids(edges: list[Any]) -> None:
    """The parser makes a new string for each mention of an id, which is half the memory of a large game."""
    for edge in edges:
        if type(edge) is list:
            for place, value in enumerate(edge):
                if type(value) is str:
                    edge[place] = sys.intern(value)
