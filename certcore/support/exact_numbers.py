"""Exact decimal numbers: reading them, writing them and scaling them to integers."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from certcore.support.errors import InputError, OverLimit, quote
from certcore.support.limits import MAX_DIGITS

Weight = int | Fraction

_CEILING = 10**MAX_DIGITS
_TOO_LONG = f"a number has more than {MAX_DIGITS} digits when written out; round or rescale it"


def exact_number(value: object) -> Weight:
    """The exact value of a number or of its decimal text. A float means the digits that it prints."""
    if isinstance(value, bool) or not isinstance(value, str | Decimal | numbers.Real):
        raise InputError(f"{quote(value)} is not a number; write one such as 12.5")
    if isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        number = Fraction(_finite_decimal(value))
    if abs(number) >= _CEILING or number.denominator > _CEILING:
        raise OverLimit(_TOO_LONG)
    if number.denominator == 1:
        return number.numerator
    if _CEILING % number.denominator:
        raise InputError(f"{number} has no exact decimal form; round or rescale it")
    return number


def _finite_decimal(value: object) -> Decimal:
    try:
        decimal = Decimal(str(value))
    except InvalidOperation:
        raise InputError(f"{quote(value)} is not a number; write one such as 12.5") from None
    if not decimal.is_finite():
        raise InputError(f"{quote(value)} is not finite; write a number such as 12.5")
    if decimal.adjusted() >= MAX_DIGITS or int(decimal.as_tuple().exponent) < -MAX_DIGITS:
        raise OverLimit(_TOO_LONG)
    return decimal


def decimal_text(number: Weight) -> str:
    """A terminating decimal written out in full."""
    if number.denominator == 1:
        return str(number.numerator)
    places = number.denominator.bit_length()
    digits = str(abs(number.numerator) * 10**places // number.denominator).rjust(places + 1, "0")
    return f"{'-' if number < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def common_denominator(values: Iterable[Weight]) -> int:
    """The least positive integer that makes every value whole."""
    return math.lcm(*{value.denominator for value in values})
