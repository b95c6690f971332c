"""KEG's `_players` file: a Python dict of player sizes. It is parsed, never evaluated."""

import ast
import re
from itertools import islice

from certcore.formats.pool import Pool
from certcore.formats.text.source import Source
from certcore.support.limits import MAX_ROW_LENGTH


def recognises(source: Source) -> bool:
    return re.match(r"\s*{", source.text) is not None


def read(source: Source, pool: Pool) -> dict[str, list[str]]:
    """The players, who take the pool's pairs in order."""
    try:
        sizes = dict(ast.literal_eval(source.text.strip()[:MAX_ROW_LENGTH]))
    except (MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
        sizes = {}
    plain = all(type(name) is str and type(size) is int and size >= 0 for name, size in sizes.items())
    if not (sizes and plain and pool.format in ("keg", "kidney-solver")):
        raise source.error(
            "owners are a table of pair ids and countries or, for a KEG pool, sizes such as {'Ontario': 22}. "
            "Give one of these."
        )
    if sum(sizes.values()) != len(pool.pairs):
        raise source.error(
            f"the sizes of its {len(sizes):,} different names do not add up to the {len(pool.pairs):,} pairs "
            f"of {pool.source}. Give the _players file of this pool."
        )
    pairs = iter(pool.pairs)
    return {name: list(islice(pairs, size)) for name, size in sizes.items()}
