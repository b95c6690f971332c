"""networkx's edge list, whose lines end in a Python dict, as a table. It is parsed, never evaluated."""

import re
from collections.abc import Iterator

from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source
from certcore.support.errors import quote
from certcore.support.limits import MAX_ROW_LENGTH

_LINE = re.compile(r"([^\s,;{]+)[\s,;]+([^\s,;{]+)[\s,;]+\{(.*)\}")
_TEXT = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ENTRY = re.compile(rf"""\s*({_TEXT})\s*:\s*({_TEXT}|[\w.]*\([^()]*\)|\[[^][]*\]|[^,'"(\[{{]+)\s*(?:,|$)""")
_NUMPY = re.compile(r"np\.\w+\((.*)\)")
_MOST_KEYS = 1000


def recognises(source: Source) -> bool:
    lines = (line.strip() for line in source.text[:MAX_ROW_LENGTH].splitlines()[:50])
    return any(re.match(r"""[^\s,;{#]+[\s,;]+[^\s,;{]+[\s,;]+\{(['"]|\}$)""", line) for line in lines)


def edge_list_table(source: Source) -> Table:
    source = source.as_lines()
    keys: dict[str, None] = {}
    for _, _, attributes in _lines(source):
        keys |= dict.fromkeys(attributes)
        if len(keys) > _MOST_KEYS:
            raise source.error(f"its edges have over {_MOST_KEYS:,} attributes. Keep those that matter.")

    def rows() -> Iterator[Row]:
        yield Row(0, ["source", "target", *keys])
        for number, cells, attributes in _lines(source):
            yield Row(number, cells + [attributes.get(key, "") for key in keys])

    return Table(source.name, rows, source.account, " ")


def _lines(source: Source) -> Iterator[tuple[int, list[str], dict[str, str]]]:
    """The number of each line, its two ids and its attributes. A line that is no edge is a comment."""
    started = False
    for number, found in enumerate(re.finditer(r"(?m)^.*$", source.text), 1):
        if not (line := found[0].strip()):
            continue
        edge = _LINE.fullmatch(line) if len(line) <= MAX_ROW_LENGTH else None
        attributes = _attributes(edge[3]) if edge else None
        if edge and attributes is not None and not line.startswith("# "):
            started = True
            yield number, [edge[1], edge[2]], attributes
        elif line.startswith("#") or not (started or "{" in line):
            yield number, ["# " + line.lstrip("# ")], {}
        else:
            raise source.error(
                f"{quote(line)} is not two ids and a dict of plain values. Mend it, or save it as GraphML.",
                found.start(),
            )


def _attributes(text: str) -> dict[str, str] | None:
    attributes, position = {}, 0
    while entry := _ENTRY.match(text, position):
        value = entry[2].strip()
        value = number[1] if (number := _NUMPY.fullmatch(value)) else value
        attributes[entry[1][1:-1]] = value[1:-1] if value[:1] in "'\"" else value
        position = entry.end()
    return None if text[position:].strip() else attributes
