"""What the heading of a column says that it holds."""

import re

_PAIR = "pair|recipient|recip|patient|vertex|node"
_OWNER = "owner|player|country|nation|hospital|centre|center|province|region|site|programme|program|land"
_ID = "id|ids|no|nr|number|code|name"
_END = "[12ab]|one|two"

_KINDS = {
    "paired": r"(paired|own|intended)(pair|recipient|patient|with)?|donors?(pair|recipient|patient)",
    "donor": r"(from)?donor",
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


def folded(heading: str) -> str:
    """A heading without case, spaces, punctuation or a remark in brackets."""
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


def end_columns(cells: list[str]) -> list[int]:
    """The two columns that a header names as the ends of an edge or arc, the giver first; else none."""
    kinds = [kind_of(cell) for cell in cells]
    for ends in (
        ("end", "end"),
        ("paired", "recipient"),
        ("donor", "recipient"),
        ("from", "to"),
        ("source", "target"),
        *((one, "partner") for one in ("pair", "recipient", "id")),
        *((one, one) for one in ("pair", "recipient")),
    ):
        columns = [column for kind in dict.fromkeys(ends) for column, own in enumerate(kinds) if own == kind]
        if tuple(kinds[column] for column in columns) == ends:
            return columns
    return []
