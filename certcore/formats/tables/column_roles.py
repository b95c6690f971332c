"""--columns: the user says which column or attribute is which."""

import re
from collections.abc import Sequence

from certcore.formats.account import Account
from certcore.formats.tables.headings import UNUSED, end_columns, folded, kind_of, relabelled
from certcore.formats.tables.typed_names import name_key
from certcore.support.errors import InputError, near_miss, quote

_ROLES = (
    *("donor", "recipient", "paired_recipient", "score", "pair_1", "pair_2", "weight"),
    *("pair", "partner", "owner", "altruist", UNUSED),
)
_ENDS = ("end", "donor", "recipient", "from", "to", "source", "target", "partner")


def places_of(name: str, headings: Sequence[str]) -> list[int]:
    """The headings that an option's name means: those spelt like it or, failing that, nearly so."""
    for key in (name_key, lambda text: re.sub(r"[\W_]", "", text.casefold())):
        wanted = key(name)
        if wanted and (found := [place for place, heading in enumerate(headings) if key(heading) == wanted]):
            return found
    return []


def with_roles(headings: Sequence[str], source: str, account: Account) -> list[str]:
    """The headings with the roles of --columns. Any other that would have had one of those loses it."""
    account.met("--columns", headings)
    roles: dict[int, str] = {}
    for role, heading in account.options.roles:
        if not (_kind(role) or folded(role) == UNUSED):
            advice = near_miss(role, _ROLES) or f" Choose from {', '.join(_ROLES)}."
            raise InputError(f"--columns has the unknown role {quote(role)} before '='.{advice}")
        for place in places_of(heading, headings):
            account.found.add(("--columns", heading))
            if roles.setdefault(place, role) != role:
                raise InputError(f"{source}: --columns gives {quote(heading)} two roles. Keep one.")
    taken = {_kind(role) for role in roles.values()} - {None}
    if end_columns(list(roles.values())):
        taken |= set(_ENDS) - {"donor", "recipient"}
    rivals = {place: "" for place, heading in enumerate(headings) if _kind(heading) in taken}
    roles = rivals | roles
    return [relabelled(own, roles[place]) if place in roles else own for place, own in enumerate(headings)]


def _kind(heading: str) -> str | None:
    """The ends of an exchange are no rivals of each other."""
    word = folded(heading)
    return word if re.fullmatch("pair[0-9]{1,2}", word) else kind_of(heading)
