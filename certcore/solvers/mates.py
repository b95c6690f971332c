"""A plan as a table with an entry for each vertex, which is how the solvers hold one."""

from collections.abc import Iterable, Sequence

from certcore.model.game import Edge

UNCOVERED = -1

Mates = list[int]  # vertex -> its partner, or UNCOVERED


def edges_of(mate: Sequence[int]) -> list[Edge]:
    """A table of partners as sorted edges."""
    return [(v, partner) for v, partner in enumerate(mate) if v < partner]


def mates_of(matching: Iterable[Edge], vertex_count: int) -> Mates:
    """Edges as a table of partners."""
    mate = [UNCOVERED] * vertex_count
    for a, b in matching:
        mate[a], mate[b] = b, a
    return mate
