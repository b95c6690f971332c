"""networkx's edge list, whose lines end in a Python dict, as a table. It is parsed, never evaluated."""

import ast
import re
from collections.abc import Iterator
from functools import lru_cache

from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source
from certcore.support.limits import MAX_COLUMNS, MAX_ROW_LENGTH

_LINE = re.compile(r"([^\s,;{#][^\s,;{]*)[\s,;]+([^\s,;{]+)[\s,;]+(\{.*\})")
_SIGN = re.compile(r"""[^\s,;{#]+[\s,;]+[^\s,;{]+[\s,;]+\{(['"]|\}$)""")
_NUMPY = re.compile(r"np\.\w+(?=\()")


def edge_list_table(source: Source) -> Table | None:
    """None if the file is no such list."""
    if not any(_SIGN.match(line.strip()) for line in source.text[:MAX_ROW_LENGTH].splitlines()[:50]):
        return None
    source, keys = source.as_lines(), dict[str, None]()
    parsed = lru_cache(maxsize=1 << 16)(_attributes)

    def edges() -> Iterator[tuple[int, list[str], dict[str, str]]]:
        started = False
        for number, found in enumerate(re.finditer(r"(?m)^.*$", source.text), 1):
            line = found[0].strip()
            edge = _LINE.fullmatch(line) if len(line) <= MAX_ROW_LENGTH else None
            if edge and (attributes := parsed(edge[3])) is not None:
                started = True
                yield number, [edge[1], edge[2]], attributes
            elif line and not line.startswith("# ") and (started or "{" in line):
                raise source.error("this is not two ids and a dict of plain values. Mend it.", found.start())

    for *_, attributes in edges():
        keys |= dict.fromkeys(attributes)
        if len(keys) > MAX_COLUMNS:
            raise source.error(f"over the limit of {MAX_COLUMNS:,} attributes. Keep those that matter.")

    def rows() -> Iterator[Row]:
        yield Row(0, ["source", "target", *keys])
        for number, ends, attributes in edges():
            yield Row(number, ends + [attributes.get(key, "") for key in keys])

    return Table(source.name, source.account, rows)


def _attributes(text: str) -> dict[str, str] | None:
    try:
        return {str(key): str(value) for key, value in ast.literal_eval(_NUMPY.sub("", text)).items()}
    except (AttributeError, MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
        return None
