"""What a column holds, by its heading or by --columns."""

import re
from collections.abc import Iterable, Sequence

from certcore.formats.reading_options import ReadingOptions
from certcore.formats.tables.cells import name_key, yes_or_no
from certcore.support.errors import InputError, near_miss, quote

_PAIR = "pair|recipient|recip|patient|vertex|node"
_OWNER = "owner|player|country|nation|hospital|centre|center|province|region|site|programme|program|land"
_ID = "id|ids|no|nr|number|code|name"
_END = "[12ab]|one|two"
AGE_WORDS, BLOOD_WORDS = "age(in)?(years|yrs|y)?", "(abo)?blood(group|type)?|abo(group|type)?|bg"
_WHOSE = "{0}s?({1})|({1})(of)?{0}"

_KINDS = {
    "paired": r"(paired|own|intended)(pair|recipient|patient|with)?|donors?(pair|recipient|patient)",
    "donor": r"(from|paired|own|intended)?donor",
    "altruist": r"(is)?(altruist|altruistic|ndd|nondirected)(donor)?",
    "recipient": r"(to)?(recipient|recip|patient)(pair)?",
    "pair": r"pair|vertex|node",
    "end": rf"({_PAIR}|id|end|endpoint|v|side)({_ID})?({_END})|(first|second|left|right)({_PAIR})?",
    "letter": r"[uvabijxy]",
    "partner": r"partner|mate|(matched|exchanges?)(with|to|pair)",
    "from": rf"from({_PAIR})?|({_PAIR})from|tail",
    "to": rf"to({_PAIR})?|({_PAIR})to|head",
    "source": r"source|src",
    "target": r"target|tgt|dst|dest|destination",
    "weight": r"(edge|arc|match|total)?(weight|score)s?|cost|value|utility|points|w",
    "owner": rf"({_PAIR})?({_OWNER})|transplant(centre|center)",
    "donor_age": _WHOSE.format("donor", AGE_WORDS) + "|dage",
    "donor_blood_group": _WHOSE.format("donor", BLOOD_WORDS),
    "recipient_blood_group": _WHOSE.format("(recipient|recip|patient)", BLOOD_WORDS),
    "cpra": _WHOSE.format("(recipient|recip|patient)", "c?pra") + "|c?pra(percent|pct)?",
}
_HEADING = re.compile("|".join(f"(?P<{kind}>(?:{words})(?:{_ID})?)" for kind, words in _KINDS.items()))
_COUNTING = ("a b c d e f", "one two three four five six", "first second third fourth fifth sixth")
_PLACES = {word: place for words in _COUNTING for place, word in enumerate(words.split(), 1)}
_PLACED = re.compile(
    rf"(?:({_PAIR}|id|end|endpoint|v|side)(?:{_ID})?)?([0-9]{{1,2}}|{'|'.join(_PLACES)})({_PAIR})?(?:{_ID})?"
)

GIVING = ("donor", "paired", "from", "source")  # the kinds of column that say who gives
SUMS = {"total", "grand total", "sum", "all", "summe", "gesamt", "totale", "totaal"}  # a last row or column
OWNER_WORDS = ("country", "owner", "player")  # that name the owners without being asked for
UNUSED = "unused"  # the role of a column that the user has set aside
_ROLES = "donor, recipient, paired_recipient, score, pair_1, pair_2, pair, partner, owner, altruist, "
_ROLES += f"donor_age, donor_blood_group, recipient_blood_group, cpra, {UNUSED}"
_NUMBERED = re.compile(r"(|V|X|(?i:col|column|field|var|spalte|colonne)[ _]?)([01])")


class Relabelled(str):
    """A heading as the file has it, which stands for the role that --columns has given it."""

    role = ""


def places_of(name: str, headings: Sequence[str]) -> list[int]:
    """The headings that an option's name means: those spelt like it or, failing that, nearly so."""
    for key in (name_key, lambda text: re.sub(r"[\s_.-]", "", text.casefold())):
        wanted = key(name)
        if wanted and (found := [place for place, heading in enumerate(headings) if key(heading) == wanted]):
            return found
    return []


def with_roles(headings: Sequence[str], source: str, options: ReadingOptions) -> list[str]:
    """The headings with the roles of --columns. Any other that would have had one of those loses it."""

    def kind(heading: str) -> str | None:  # the ends of an exchange are no rivals of each other
        return folded(heading) if re.fullmatch("pair[0-9]{1,2}", folded(heading)) else kind_of(heading)

    roles: dict[int, str] = {}
    for role, heading in options.roles:
        if not (kind(role) or folded(role) == UNUSED):
            advice = near_miss(role, _ROLES.split(", ")) or f" Choose from {_ROLES}."
            raise InputError(f"--columns has the unknown role {quote(role)} before '='.{advice}")
        if any(roles.setdefault(place, role) != role for place in places_of(heading, headings)):
            raise InputError(f"{source}: --columns gives {quote(heading)} two roles. Keep one.")
    taken = {kind(role) for role in roles.values()} - {None}
    if end_columns(list(roles.values())):
        taken |= {"end", "letter", "from", "to", "source", "target", "partner"}
    found = list(headings)
    losers = {place: "" for place, own in enumerate(headings) if taken and kind(own) in taken}
    for place, role in (losers | roles).items():
        found[place] = relabelled = Relabelled(headings[place])
        relabelled.role = role
    return found


def marks_altruists(heading: str, cells: Iterable[str]) -> bool:
    """It is headed so, or it has that word for some and one other value for all the rest."""
    values = set(map(name_key, set(cells)))
    others = [value for value in values if len(values) > 4 or kind_of(value) != "altruist"]
    return kind_of(heading) == "altruist" or len(others) < min(2, len(values))


def is_marked(heading: str, cell: str) -> bool | None:
    """What a cell of such a column says, or None if it is neither yes nor no."""
    return kind_of(cell) == "altruist" or (kind_of(heading) == "altruist" and yes_or_no(cell))


def numbering(cells: list[str]) -> str | None:
    """The stem of headings that only count the columns, as pandas' 0, 1 and R's V1, V2 do; else None."""
    found = _NUMBERED.fullmatch(cells[0].strip()) if len(cells) > 1 else None
    if found and all(cell.strip() == f"{found[1]}{n}" for n, cell in enumerate(cells, int(found[2]))):
        return found[1]
    return None


def folded(heading: str) -> str:
    """A heading or its role, without case, spaces, punctuation or an idle remark such as (ID) or (0-100)."""
    heading = heading.role if isinstance(heading, Relabelled) else heading
    return re.sub(rf"\(({_ID}|iso\w*|points|[\W\d]*)\)|[\W_]", "", heading[:200].casefold())


def kind_of(heading: str) -> str | None:
    """One of the keys of `_KINDS`, "id", or None for a heading that says nothing to us."""
    word = folded(heading)
    found = _HEADING.fullmatch(word)
    return found.lastgroup if found else "id" if word == "id" else None


def could_name_owners(heading: str) -> bool:
    """Such as country, donor_hospital or owner_2."""
    word = folded(heading)
    return re.fullmatch(f"(donor|transplant|{_PAIR})?({_OWNER})({_ID})?[0-9]?", word) is not None


def is_heading(cell: str) -> bool:
    """Whether the cell alone is a heading, and not several that a wrong delimiter has left together."""
    return not re.search(r"[,;|\t]", cell) and kind_of(cell) is not None


def columns_of(cells: Sequence[str], *kinds: str) -> list[int]:
    return [column for column, cell in enumerate(cells) if kind_of(cell) in kinds]


def placed_columns(cells: list[str], ends: list[int]) -> list[int]:
    """The ends with the columns that continue their series, such as pair_3, in the order of that series."""
    found = {c: match for c, cell in enumerate(cells[:100]) if (match := _PLACED.fullmatch(folded(cell)))}
    stems = {found[c][1] or found[c][3] for c in ends if c in found} | {"pair", "recipient", "patient"}
    later = {c: _PLACES.get(own[2]) or int(own[2]) for c, own in found.items() if (own[1] or own[3]) in stems}
    place = dict(zip(ends, (1, 2))) | later
    return sorted(place, key=lambda column: (place[column], column))


def leading_kinds(cells: list[str]) -> list[str | None]:
    """An arc's end may have several columns. That of the pair leads, then ids, other codes and names."""
    kinds, words = list(map(kind_of, cells)), list(map(folded, cells))
    by_pair = any(word.startswith(("donorpair", "donorspair")) for word in words)
    for kind in ("donor", "recipient") if {"donor", "paired"}.intersection(kinds) else ():
        columns = [column for column, own in enumerate(kinds) if own == kind]
        last = [("name",), ("code", "no", "nr", "number"), (kind,) * ("paired" in kinds)]
        rank = {c: (by_pair and "pair" not in words[c], *map(words[c].endswith, last)) for c in columns}
        for column in columns:
            kinds[column] = kind if rank[column] == min(rank.values()) else None
    return kinds


def end_columns(cells: list[str]) -> list[int]:
    """The two columns that a header names as the ends of an edge or arc, the giver first; else none."""
    kinds = leading_kinds(cells)
    for ends in (
        ("end", "end"),
        ("paired", "recipient"),
        ("donor", "recipient"),
        ("from", "to"),
        ("source", "target"),
        *((one, "partner") for one in ("pair", "recipient", "id")),
        ("pair", "pair"),
        ("letter", "letter"),
        *[("recipient", "recipient")] * (kinds.count("donor") != 1 and "paired" not in kinds),
    ):
        columns = [column for kind in dict.fromkeys(ends) for column, own in enumerate(kinds) if own == kind]
        if tuple(kinds[column] for column in columns) == ends:
            return columns
    return []
