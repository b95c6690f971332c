"""KEG's `_players` file: a Python dict of player sizes. It is parsed, never evaluated."""

import ast
from itertools import islice

from certcore.formats.pool import Pool
from certcore.formats.text.source import Source
from certcore.support.limits import MAX_ROW_LENGTH


def read(source: Source, pool: Pool) -> dict[str, list[str]]:
    """The players, who take the pool's pairs in order."""
    try:
        sizes = dict(ast.literal_eval(source.text.strip()[:MAX_ROW_LENGTH]))
    except (MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
        sizes = {}
    plain = all(type(name) is str and type(size) is int and size >= 0 for name, size in sizes.items())
    if not (sizes and plain and pool.format in ("keg", "kidney-solver")):
        keg = "for a KEG pool, sizes such as {'Ontario': 22}"
        raise source.error(f"owners are a table of pair ids and countries or, {keg}. Give one of these.")
    if sum(sizes.values()) != len(pool.pairs):
        sizes_of = f"the sizes of its {len(sizes):,} different names"
        fault = f"{sizes_of} do not add up to the {len(pool.pairs):,} pairs of {pool.source}."
        raise source.error(f"{fault} Give the _players file of this pool.")
    pairs = iter(pool.pairs)
    return {name: list(islice(pairs, size)) for name, size in sizes.items()}
