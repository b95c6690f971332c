"""KEG's `_players` file: a Python dict of player sizes. It is parsed, never evaluated."""

import re
from itertools import islice

from certcore.formats import wrong_kinds
from certcore.formats.pool import Pool
from certcore.formats.text.source import Source
from certcore.support import json_reading
from certcore.support.errors import quote

_ENTRY = re.compile(
    r"""\s*u?(?:'((?:[^'\\\n]|\\.){0,999})'|"((?:[^"\\\n]|\\.){0,999})")\s*:\s*([0-9]{1,9})L?\s*(,|(?=}))"""
)
_CLOSE = re.compile(r"\s*}\s*")


def recognises(source: Source) -> bool:
    return re.match(r"\s*{", source.text) is not None


def read(source: Source, pool: Pool) -> dict[str, list[str]]:
    """The players, who take the pool's pairs in order."""
    if not recognises(source) or pool.format not in ("keg", "kidney-solver"):
        wrong_kinds.refuse_text(source)
        if re.match(r'\s*{\s*"[^"]*"\s*:\s*[{[]', source.text):
            wrong_kinds.refuse_json(source, json_reading.loads(source.text, source.name))
        raise source.error(
            "owners are a table of pair ids and countries or, for a KEG pool, sizes such as {'Ontario': 22}. "
            "Give one of these."
        )
    sizes: dict[str, int] = {}
    position = source.text.index("{") + 1
    while entry := _ENTRY.match(source.text, position):
        name, position = _unescaped(entry[1] or entry[2] or ""), entry.end()
        if name in sizes:
            raise source.error(f"the player {quote(name)} is listed twice; keep one of the two.", position)
        sizes[name] = int(entry[3])
    if not _CLOSE.fullmatch(source.text, position):
        found = quote(source.text[position : position + 40])
        raise source.error(
            f"expected a name and a size, such as 'Ontario': 22, not {found}. Mend it.", position
        )
    if sum(sizes.values()) != len(pool.pairs):
        raise source.error(
            f"the sizes add up to {sum(sizes.values()):,}, but {pool.source} has {len(pool.pairs):,} pairs. "
            "Give the _players file of this pool."
        )
    pairs = iter(pool.pairs)
    return {name: list(islice(pairs, size)) for name, size in sizes.items()}


def _unescaped(name: str) -> str:
    return re.sub(
        r"""\\(?:x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|(['"\\]))""",
        lambda escape: escape[3] or chr(int(escape[1] or escape[2], 16)),
        name,
    )
