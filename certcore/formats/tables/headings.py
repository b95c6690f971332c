"""What the heading of a column says that it holds."""

import re

_PAIR = "pair|recipient|recip|patient|vertex|node"
_OWNER = "owner|player|country|nation|hospital|centre|center|province|region|site|programme|program|land"
_ID = "id|ids|no|nr|number|code|name"
_END = "[12ab]|one|two"

# Of the plans that certcore writes.
EXCHANGE_HEADER = ["pair_1", "pair_2", "owner_1", "owner_2", "weight"]
DONOR_HEADINGS = ["donor_1", "donor_2"]
TRANSPLANT_HEADER = [
    "exchange",
    "kind",
    "donor_pair",
    "donor",
    "recipient",
    "donor_owner",
    "recipient_owner",
    "score",
]

_KINDS = {
    "paired": r"(paired|own|intended)(pair|recipient|patient|with)?|donors?(pair|recipient|patient)",
    "donor": r"(from|paired|own|intended)?donor",
    "altruist": r"(is)?(altruist|altruistic|ndd|nondirected)(donor)?",
    "recipient": r"(to)?(recipient|recip|patient)(pair)?",
    "pair": r"pair|vertex|node",
    "end": rf"({_PAIR}|id|end|endpoint|v|side)({_ID})?({_END})|(first|second|left|right)({_PAIR})?"
    r"|[uvabijxy]",
    "partner": r"partner|mate|(matched|exchanges?)(with|to|pair)",
    "from": rf"from({_PAIR})?|({_PAIR})from|tail",
    "to": rf"to({_PAIR})?|({_PAIR})to|head",
    "source": r"source|src",
    "target": r"target|tgt|dst|dest|destination",
    "weight": r"(edge|arc|match|total)?(weight|score)s?|cost|value|utility|points|w",
    "owner": rf"({_PAIR})?({_OWNER})|transplant(centre|center)",
}
_HEADING = re.compile("|".join(f"(?P<{kind}>(?:{words})(?:{_ID})?)" for kind, words in _KINDS.items()))
_COUNTING = ("a b c d e f", "one two three four five six", "first second third fourth fifth sixth")
_PLACES = {word: place for words in _COUNTING for place, word in enumerate(words.split(), 1)}
_PLACED = re.compile(
    rf"(?:({_PAIR}|id|end|endpoint|v|side)(?:{_ID})?)?([0-9]{{1,2}}|{'|'.join(_PLACES)})({_PAIR})?(?:{_ID})?"
)


SUMS = ("total", "grand total", "sum", "all", "summe", "gesamt", "totale", "totaal")  # a last row or column
OWNER_WORDS = ("country", "owner", "player")  # that name the owners without being asked for
UNUSED = "unused"  # the role of a column that the user has set aside
_NUMBERED = re.compile(r"(|V|X|(?i:col|column|field|var|spalte|colonne)[ _]?)([0-9]+)")


class Relabelled(str):
    """A heading as the file has it, which stands for the role that --columns has given it."""

    role = ""


def relabelled(heading: str, role: str) -> Relabelled:
    new = Relabelled(heading)
    new.role = role
    return new


def numbering(cells: list[str]) -> str | None:
    """The stem of headings that only count the columns, as pandas' 0, 1 and R's V1, V2 do; else None."""
    found = [_NUMBERED.fullmatch(cell.strip()) for cell in cells]
    if len(cells) < 2 or not found[0] or found[0][2] not in ("0", "1"):
        return None
    stem, first = found[0][1], int(found[0][2])
    return (
        stem
        if [cell.strip() for cell in cells] == [f"{stem}{first + n}" for n in range(len(cells))]
        else None
    )


def folded(heading: str) -> str:
    """A heading or its role, without case, spaces, punctuation or a remark in brackets."""
    heading = heading.role if isinstance(heading, Relabelled) else heading
    return re.sub(r"\([^()]*\)|[\W_]", "", heading[:200].casefold())


def kind_of(heading: str) -> str | None:
    """One of the keys of `_KINDS`, "id", or None for a heading that says nothing to us."""
    word = folded(heading)
    found = _HEADING.fullmatch(word)
    return found.lastgroup if found else "id" if word == "id" else None


def is_heading(cell: str) -> bool:
    """Whether the cell alone is a heading, and not several that a wrong delimiter has left together."""
    return not re.search(r"[,;|\t]", cell) and kind_of(cell) is not None


def columns_of(cells: list[str], *kinds: str) -> list[int]:
    return [column for column, cell in enumerate(cells) if kind_of(cell) in kinds]


def placed_columns(cells: list[str], ends: list[int]) -> list[int]:
    """The ends with the columns that continue their series, such as pair_3, in the order of that series."""
    found = {c: match for c, cell in enumerate(cells[:100]) if (match := _PLACED.fullmatch(folded(cell)))}
    stems = {found[c][1] or found[c][3] for c in ends if c in found} | {"pair", "recipient", "patient"}
    place = {
        column: _PLACES.get(match[2]) or int(match[2])
        for column, match in found.items()
        if (match[1] or match[3]) in stems
    }
    place = dict(zip(ends, (1, 2))) | place
    return sorted(place, key=lambda column: (place[column], column))


def _one_of_each(kinds: list[str | None], cells: list[str]) -> list[str | None]:
    """An arc's end may have several columns. That of the pair leads, and that of a name comes last."""
    givers = [folded(cell) for cell, kind in zip(cells, kinds) if kind in ("donor", "paired")]
    by_pair = any(giver.startswith(("donorpair", "donorspair")) for giver in givers)
    for kind in ("donor", "recipient") if givers else ():
        words = {column: folded(cells[column]) for column, own in enumerate(kinds) if own == kind}
        rank = {
            column: (by_pair and "pair" not in word, word.endswith("name")) for column, word in words.items()
        }
        kinds = [
            None if column in rank and rank[column] > min(rank.values()) else own
            for column, own in enumerate(kinds)
        ]
    return kinds


def end_columns(cells: list[str]) -> list[int]:
    """The two columns that a header names as the ends of an edge or arc, the giver first; else none."""
    kinds = _one_of_each([kind_of(cell) for cell in cells], cells)
    for ends in (
        ("end", "end"),
        ("paired", "recipient"),
        ("donor", "recipient"),
        ("from", "to"),
        ("source", "target"),
        *((one, "partner") for one in ("pair", "recipient", "id")),
        ("pair", "pair"),
        *[("recipient", "recipient")] * (kinds.count("donor") != 1 and "paired" not in kinds),
    ):
        columns = [column for kind in dict.fromkeys(ends) for column, own in enumerate(kinds) if own == kind]
        if tuple(kinds[column] for column in columns) == ends:
            return columns
    return []
