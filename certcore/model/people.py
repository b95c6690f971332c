"""The donors of a game, and what it knows of each person."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from certcore.model.ids import as_id
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import Weight, exact_number

AGE, BLOOD_GROUP, CPRA = "age", "blood_group", "cPRA"
SCORES = "scores"  # stands beside a donor's properties in a game file

Properties = Mapping[str, Weight | str]


class Donor(NamedTuple):
    id: str  # that of the pair or altruist, if the donor has none of their own
    scores: Mapping[int, Weight]  # by recipient
    properties: Properties


class WithDonors(tuple[str, ...]):
    """An exchange in ids that also says who gives for each. None leaves that open."""

    donors: tuple[str | None, ...]

    @classmethod
    def of(cls, ids: Iterable[str], donors: Iterable[str | None]) -> "WithDonors":
        exchange = cls(ids)
        exchange.donors = tuple(donors)
        return exchange


def donors_named_in(exchange: Sequence[Any]) -> tuple[str | None, ...]:
    return exchange.donors if isinstance(exchange, WithDonors) else (None,) * len(exchange)


def by_id(listing: object, what: str) -> dict[str, Any]:
    """A mapping with its keys as ids."""
    if not isinstance(listing, Mapping):
        raise InputError(f"{what} must be listed by id, not as {quote(listing)}.")
    found = {as_id(key): value for key, value in listing.items()}
    if len(found) < len(listing):
        raise InputError(f"{what} has an id twice, such as 7 and '7'; keep one.")
    return found


def properties_in(entry: Mapping[str, object]) -> dict[str, Weight | str]:
    """Each is text or an exact number. One that is None is left out."""
    return {
        key: value if isinstance(value, str) else exact_number(value)
        for key, value in sorted(entry.items())
        if value is not None
    }
