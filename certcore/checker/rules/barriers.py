"""Barriers: the evidence that no matching covers enough.

Remove a set X of vertices. In every matching, each odd component of what is left either has a vertex matched
into X or has an uncovered vertex.
"""

from collections.abc import Iterable, Sequence

from certcore.checker.audit import Audit
from certcore.checker.fields import field, numbers, require


def components_inside(
    audit: Audit, neighbours: Sequence[Sequence[int]], removed: Iterable[int], inside: Iterable[int]
) -> list[list[int]]:
    """The components of the graph without `removed` that have all their vertices in `inside`."""
    gone = set(removed)
    starts = [v for v in inside if v not in gone]
    audit.spend(len(gone) + 10 * len(starts) + sum(len(neighbours[v]) for v in starts))
    unseen = set(starts)
    allowed = gone | unseen
    found = []
    for start in starts:
        if start not in unseen:
            continue
        unseen.remove(start)
        if gone.issuperset(neighbours[start]):
            found.append([start])
            continue
        component, closed = [start], True
        for v in component:
            closed = closed and allowed.issuperset(neighbours[v])
            reached = unseen.intersection(neighbours[v])
            unseen -= reached
            component += reached
        if closed:
            found.append(component)
    return found


def least_uncovered(
    audit: Audit, neighbours: Sequence[Sequence[int]], removed: Sequence[int], inside: Iterable[int]
) -> int:
    """How many vertices of `inside` every matching must leave uncovered, going by this barrier."""
    odd = sum(len(component) % 2 for component in components_inside(audit, neighbours, removed, inside))
    return odd - len(removed)


def check_largest(audit: Audit, evidence: object, size: int) -> None:
    """No matching of the game has more than `size` edges."""
    count = len(audit.game.vertices)
    removed = numbers(field(evidence, "separator"), count)
    uncovered = least_uncovered(audit, audit.game.neighbours, removed, range(count))
    require(count - uncovered <= 2 * size, "the barrier leaves room for a larger matching")
