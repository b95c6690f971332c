"""Where the vertices of one connected piece go, in pixels. The same piece always gets the same places."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import networkx
import numpy
from numpy.typing import NDArray

from certcore.model.game import Edge

GAP = 50  # between two vertices: room for both and for a label
_STEP = 64  # the length of a line that is picked out
_CLEARANCE = 25  # between such a line and any vertex that it passes
_WIDEST = 800
_ARROW = 1.2  # the length of an arrow, in steps
_PHONE = 320
RADIUS = 13  # of a pair's dot
TAG_HEIGHT = 14
_WIDER = 1.06  # each time that the labels do not fit
_IN_ROW = 4  # of a chain: what a phone has room for

Point = tuple[int, int]
Points = NDArray[Any]


def place(count: int, lengths: Mapping[Edge, float], clear: Sequence[Edge]) -> list[Point]:
    """A point for each vertex, from (0, 0) up. Lengths are in steps; `clear` lines avoid other vertices."""
    if count <= 2:
        return [(_STEP * k, 0) for k in range(count)]
    graph = networkx.empty_graph(count)
    graph.add_edges_from((a, b, {"length": length}) for (a, b), length in lengths.items())
    distances = networkx.floyd_warshall_numpy(graph, weight="length") * _STEP
    starts = (networkx.spring_layout(graph, seed=seed, iterations=30) for seed in range(3))
    _, points = min(
        (
            _relaxed(numpy.array([start[k] for k in graph]) * distances.max() / 2, distances)
            for start in starts
        ),
        key=lambda attempt: attempt[0],
    )
    points = _spread(_fitted(points), numpy.array(clear, dtype=int).reshape(-1, 2))
    return [(round(x), round(y)) for x, y in points - points.min(axis=0)]


def with_room_for_arrows(points: Sequence[Point]) -> list[Point]:
    """The points further apart. A wide piece stands up, since on a phone its arrowheads would shrink away."""
    at = _ARROW * numpy.array(points)
    width, height = at.max(axis=0)
    return [(round(x), round(y)) for x, y in (at[:, ::-1] if width > max(_PHONE, height) else at)]


def place_exchange(count: int, is_chain: bool) -> list[Point]:
    """Points in the order of giving: a cycle clockwise, and a chain from the left in winding rows."""
    step = _ARROW * _STEP
    if is_chain or count <= 2:
        rows = (divmod(k, _IN_ROW) for k in range(count))
        points = step * numpy.array([(_IN_ROW - 1 - k if row % 2 else k, row) for row, k in rows])
    else:
        turns = math.pi * (2 * numpy.arange(count) + count % 2 - 1) / count
        radius = step / 2 / math.sin(math.pi / count)
        points = radius * numpy.column_stack([numpy.sin(turns), -numpy.cos(turns)])
    return [(round(x), round(y)) for x, y in points - points.min(axis=0)]


def with_tags(
    points: Sequence[Point], radii: Sequence[int], widths: Sequence[int], lines: Sequence[Edge]
) -> tuple[list[Point], list[Point]]:
    """The points, spread until no label touches a dot or another label, and the offset of each label."""
    at = numpy.array(points, dtype=float)
    while (offsets := _tag_offsets(at.round(), numpy.array(radii), numpy.array(widths), lines)) is None:
        at *= _WIDER
    return [(round(x), round(y)) for x, y in at], offsets


def _tag_offsets(at: Points, radii: Points, widths: Points, lines: Sequence[Edge]) -> list[Point] | None:
    """Each label goes below its dot, unless another side has less in the way. None if some do not fit."""
    # A box is its centre, half its width and half its height.
    along = numpy.linspace(0, 1, 24)[:, None]
    strokes = numpy.array([(x, y, 3, 2) for a, b in lines for x, y in at[a] + along * (at[b] - at[a])])
    dots = numpy.column_stack([at, radii + 1, radii + 1])
    tags = numpy.zeros((len(at), 4))
    offsets = [(0, 0)] * len(at)
    for _ in range(2):  # the second time, each label knows of all the others
        fitting = True
        for k, (point, radius, width) in enumerate(zip(at, radii.tolist(), widths.tolist())):
            below, beside = radius + 1 + TAG_HEIGHT // 2, radius + 4 + math.ceil(width / 2)
            sides = [(0, below), (0, -below), (beside, 0), (-beside, 0)]
            boxes = numpy.array([(*(point + side), width / 2 + 1, TAG_HEIGHT / 2) for side in sides])
            tags[k] = 0
            hidden = _covered(boxes, numpy.vstack([dots, tags]))
            best = numpy.lexsort([_covered(boxes, strokes.reshape(-1, 4)), hidden])[0]
            tags[k], offsets[k] = boxes[best], sides[best]
            fitting &= not hidden[best]
        if fitting:
            return offsets
    return None


def _covered(boxes: Points, others: Points) -> Points:
    """The area that each box shares with the others."""
    ours, theirs = boxes[:, None], others[None, :]
    low = numpy.maximum(ours[..., :2] - ours[..., 2:], theirs[..., :2] - theirs[..., 2:])
    high = numpy.minimum(ours[..., :2] + ours[..., 2:], theirs[..., :2] + theirs[..., 2:])
    area: Points = numpy.maximum(high - low, 0).prod(axis=2).sum(axis=1).round(6)
    return area


def _offsets(points: Points) -> tuple[Points, Points]:
    """From each point to each other: the direction and the distance."""
    offsets = points[:, None] - points[None, :]
    apart = numpy.maximum(numpy.hypot(offsets[..., 0], offsets[..., 1]), 1e-6)
    return offsets / apart[..., None], apart


def _relaxed(points: Points, distances: Points) -> tuple[float, Points]:
    """Stress majorisation, which evens out the lines of a spring layout. Returns the stress too."""
    pull = 1 / numpy.maximum(distances, 1) ** 3
    numpy.fill_diagonal(pull, 0)
    inverse = numpy.linalg.pinv(numpy.diag(pull.sum(axis=1)) - pull, rcond=1e-10, hermitian=True)
    for _ in range(120):
        directions, apart = _offsets(points)
        points = inverse @ numpy.einsum("ij,ijk->ik", pull * distances, directions)
    return round(float((pull * (apart - distances) ** 2).sum()), 6), points


def _fitted(points: Points) -> Points:
    """Lay the piece along its long axis. If it is too wide, fold it into rows or stand it up."""
    x, y = (points - points.mean(axis=0)).T
    turn = math.atan2(2 * float(x @ y), float(x @ x - y @ y)) / 2
    x, y = x * math.cos(turn) + y * math.sin(turn), y * math.cos(turn) - x * math.sin(turn)
    if numpy.ptp(x) <= _WIDEST:
        return numpy.column_stack([x, y])
    # A long piece bends, so its thickness is measured from a curve through its middle.
    across = y - numpy.polynomial.Polynomial.fit(x, y, min(5, len(x) // 4))(x)
    radius = numpy.abs(across).max() + GAP
    if radius > _WIDEST / 4:
        shrink = min(1, _WIDEST / numpy.ptp(y))
        return numpy.column_stack([y * shrink, x * shrink])
    straight = _WIDEST - 4 * radius + 2 * GAP
    row, along = numpy.divmod(x - x.min(), straight + math.pi * radius)
    side = 1 - 2 * (row % 2)
    bend, reach = numpy.maximum(along - straight, 0) / radius, radius - side * across
    sideways = numpy.minimum(along, straight) - straight / 2 + reach * numpy.sin(bend)
    return numpy.column_stack([side * sideways, (2 * row + 1) * radius - reach * numpy.cos(bend)])


def _spread(points: Points, lines: Points) -> Points:
    """Push vertices apart, and off the lines that pass them, until no two are closer than GAP."""
    points = points + numpy.random.RandomState(0).uniform(-0.3, 0.3, points.shape)  # parts equal points
    for done in range(400):
        directions, apart = _offsets(points)
        numpy.fill_diagonal(apart, math.inf)
        push = numpy.einsum("ij,ijk->ik", numpy.maximum(GAP + 2 - apart, 0) / 2, directions)
        if done < 300:
            push += _off_lines(points, lines)
        if numpy.abs(push).max() < 0.1:
            break
        points = points + 0.6 * push
    closest = _offsets(points)[1][numpy.triu_indices(len(points), 1)].min()
    return points * max(1, GAP / float(closest))


def _off_lines(points: Points, lines: Points) -> Points:
    start, span = points[lines[:, 0]], points[lines[:, 1]] - points[lines[:, 0]]
    towards = points[:, None] - start[None, :]
    length = numpy.maximum(numpy.hypot(span[:, 0], span[:, 1]), 1e-6)
    share = numpy.einsum("ijk,jk->ij", towards, span) / length**2
    normal = span[:, ::-1] * (1, -1) / length[:, None]
    beside = numpy.einsum("ijk,jk->ij", towards, normal)
    depth = numpy.maximum(_CLEARANCE - numpy.abs(beside), 0) * ((share > 0.05) & (share < 0.95))
    shove = numpy.copysign(depth, beside) / 2
    push: Points = shove @ normal
    # The line gives way as well, and shortens if it has been stretched.
    recoil = -shove.sum(axis=0)[:, None] * normal / 2
    shorten = span * (0.1 * numpy.maximum(1 - 1.4 * _STEP / length, 0))[:, None]
    numpy.add.at(push, lines[:, 0], recoil + shorten)
    numpy.add.at(push, lines[:, 1], recoil - shorten)
    return numpy.clip(push, -GAP / 3, GAP / 3)
