"""Ids and lists of them, as a caller or a file gives them."""

import numbers
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from certcore.support.errors import InputError, quote
from certcore.support.limits import MAX_DIGITS

_INDEX = re.compile(r"[Ii]ndex|level_\d+|Unnamed: 0")  # what pandas calls an index that has no name
_ROWS = "pass table[columns].itertuples(index=False), with only the columns that you mean"


def as_id(value: object) -> str:
    """An id as text: a number is its decimal text."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < MAX_DIGITS:
        return f"{value:f}"  # 100, and not 1E+2
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        if str(value).lower() == "nan":  # as pandas holds an empty cell
            raise InputError("a missing value (NaN) cannot be an id; fill it in, or drop its row.")
        return str(value)
    raise InputError(f"{quote(value)} cannot be an id; use a string or a number.")


def entries(value: Any, what: str) -> list[Any]:
    """The entries of a list or other collection, in an order that does not depend on hashing."""
    if hasattr(value, "itertuples"):  # it would give its headings
        raise InputError(f"{what} must be a list, not a pandas table; {_ROWS}.")
    headings = _headings(value)
    if isinstance(value, str | bytes | dict) or not (headings or isinstance(value, Iterable)):
        raise InputError(f"{what} must be a list, not {quote(value)}.")
    listed = sorted(value, key=str) if isinstance(value, set | frozenset) else list(value)
    # Row numbers can pass for ids, and nothing says whether an index holds real ones.
    from_iterrows = any(type(row) is tuple and row and hasattr(row[-1], "iloc") for row in listed[:1])
    if from_iterrows or any(_INDEX.fullmatch(str(heading)) for heading in headings):
        raise InputError(
            f"the index of a pandas table came with {what}; {_ROWS}. If the index holds ids, "
            'first make it a column, with table.reset_index(names="id").'
        )
    return listed


def in_order(ids: Iterable[str]) -> list[str]:
    """Ids in an order that depends on no file, with 9 before 10."""
    return sorted(sorted(ids), key=len)


def _headings(row: Any) -> Sequence[object]:
    """Those of a Series, a NumPy record or a named tuple."""
    if hasattr(row, "iloc"):
        return list(row.index)
    return getattr(getattr(row, "dtype", None), "names", None) or getattr(row, "_fields", ())


def respelt(word: str, ids: Iterable[str]) -> str:
    """' Did you mean ...?' for the same id in other case, punctuation or zeros, and otherwise ''.

    An id that is merely close is another patient's.
    """

    def parts(text: str) -> list[str]:
        return [part.lstrip("0") for part in re.findall(r"^-|\d+|[^\W\d_]+", text.casefold())]

    wanted = parts(word)
    alike = [other for other in ids if parts(other) == wanted] if wanted else []
    return f" Did you mean {quote(alike[0])}?" if len(alike) == 1 else ""
