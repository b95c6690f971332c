"""The ways in which a run can fail, and helpers for wording them."""

import itertools
from collections.abc import Iterable, Sequence
from decimal import Decimal

_MOST_COMPARED = 20_000


class CertcoreError(Exception):
    """The base of every error that certcore raises on purpose."""


class InputError(CertcoreError, ValueError):
    """Bad input or usage. The message names the file, the place and the remedy."""


class OverLimit(InputError):
    """The input is larger than one of the stated limits."""


class InvalidCertificate(CertcoreError):
    """A certificate does not prove its claim. The message names the step that fails."""


class Unproved(InvalidCertificate):
    """A certificate holds no false step, but leaves its question open."""


class Unreadable(InputError, InvalidCertificate):
    """The file is not JSON, not a certificate or over a limit, so nothing was checked."""


class InternalError(CertcoreError):
    """Our fault: two engines disagree, or our own certificate fails its check."""


def quote(value: object) -> str:
    """A user's value for a message: short, and with no control characters."""
    text = f"[{', '.join(map(_plain, value[:40]))}]" if type(value) is list else _plain(value)
    return text if len(text) <= 80 else text[:77] + "..."


def some(names: Sequence[object]) -> str:
    """The first few of a user's values, for a message."""
    return ", ".join(map(quote, names[:5])) + (", ..." if len(names) > 5 else "")


def _plain(value: object) -> str:
    return str(value) if isinstance(value, Decimal) else repr(value)


def near_miss(word: str, known: Iterable[str]) -> str:
    """' Did you mean ...?' when one of the known words is close, and otherwise ''."""
    import difflib

    # Comparing costs the product of two lengths, so long words are shortened and only the first are tried.
    by_folded = {_ends(name.casefold()): name for name in itertools.islice(known, _MOST_COMPARED)}
    close = difflib.get_close_matches(_ends(word.strip().casefold()), by_folded, n=1, cutoff=0.7)
    return f" Did you mean {quote(by_folded[close[0]])}?" if close else ""


def _ends(word: str) -> str:
    return word if len(word) <= 24 else word[:12] + word[-12:]


def require_choice(option: str, value: object, choices: Iterable[str]) -> None:
    """Raise InputError unless the option's value is one of the choices."""
    known = list(choices)
    if value not in known:
        raise InputError(
            f"Unknown {option} {quote(value)}: choose from {', '.join(known)}.{near_miss(str(value), known)}"
        )


def printable(text: str) -> str:
    """The text with characters that a terminal would act on written as escapes."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
