"""Ids and lists of them, as a caller or a file gives them."""

import numbers
import re
import warnings
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from certcore.support.errors import InputError, quote
from certcore.support.limits import MAX_DIGITS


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


def entries(value: object, what: str) -> list[Any]:
    """The entries of a list or other collection, in an order that does not depend on hashing."""
    if hasattr(value, "itertuples"):  # it would give its headings
        raise InputError(f"{what} must be a list, not a pandas table; pass table.itertuples(index=False).")
    if isinstance(value, str | bytes | dict) or not isinstance(value, Iterable):
        raise InputError(f"{what} must be a list, not {quote(value)}.")
    listed = sorted(value, key=str) if isinstance(value, set | frozenset) else list(value)
    # Row numbers can pass for ids. It is no error, since an index can also hold real ones.
    if listed and getattr(listed[0], "_fields", ())[:1] == ("Index",):
        warnings.warn(
            f"certcore reads the index of your pandas table as the first column of {what}. "
            "To leave it out, pass table.itertuples(index=False).",
            stacklevel=2,
        )
    return listed


def in_order(ids: Iterable[str]) -> list[str]:
    """Ids in an order that depends on no file, with 9 before 10."""
    return sorted(sorted(ids), key=len)


def respelt(word: str, ids: Iterable[str]) -> str:
    """' Did you mean ...?' for the same id in other case, punctuation or zeros, and otherwise ''.

    An id that is merely close is another patient's.
    """

    def parts(text: str) -> list[str]:
        return [part.lstrip("0") for part in re.findall(r"^-|\d+|[^\W\d_]+", text.casefold())]

    wanted = parts(word)
    alike = [other for other in ids if parts(other) == wanted] if wanted else []
    return f" Did you mean {quote(alike[0])}?" if len(alike) == 1 else ""
