"""The shapes of arrows between the dots of one picture."""

import cmath
from collections import defaultdict
from collections.abc import Mapping, Sequence

from certcore.model.game import Edge

_LANE = 26  # pixels between the control points of arrows that join the same two dots
_HEADS = {"possible": (8, 3), "dropped": (9, 4)}  # length, and half the width
_HEAVY_HEAD = (12, 6.5)
RING_ROOM = 11  # around its dot, for the arrow of a compatible pair
_RING_GAP = 6.5  # between the dot and that arrow


def arrows(
    centres: Mapping[int, complex], radii: Mapping[int, int], arcs: Mapping[str, Sequence[Edge]]
) -> tuple[dict[str, str], dict[str, str]]:
    """SVG path data by kind of arc: the shafts, and the heads. No arrow hides another."""
    lanes = defaultdict(list)
    shafts, heads, radii = dict.fromkeys(arcs, ""), dict.fromkeys(arcs, ""), dict(radii)
    for kind, own in arcs.items():
        for a, b in own:
            if a != b:
                lanes[min(a, b), max(a, b)].append((a, b, kind))
                continue
            shaft, head = _ring(centres[a], radii[a] + _RING_GAP, kind)
            shafts[kind] += shaft
            heads[kind] += head
            radii[a] += RING_ROOM - 3  # other arrows stop at the ring
    for (low, high), together in lanes.items():
        start, end = centres[low], centres[high]
        for lane, (a, b, kind) in enumerate(sorted(together)):
            bend = (start + end) / 2 + 1j * _unit(end - start) * _LANE * (lane - (len(together) - 1) / 2)
            length, half = _HEADS.get(kind, _HEAVY_HEAD)
            back = _unit(bend - centres[b])
            tail = centres[a] + _unit(bend - centres[a]) * radii[a]
            tip = centres[b] + back * (radii[b] + 2)
            base = tip + back * length
            # Between close dots the bend may lie inside the head, and the shaft would double back.
            through = bend if abs(bend - centres[b]) > abs(base - centres[b]) else base
            shafts[kind] += f"M{_at(tail)}Q{_at(through)} {_at(base)}"
            heads[kind] += _head(tip, base, half)
    return shafts, heads


def _ring(centre: complex, radius: float, kind: str) -> tuple[str, str]:
    """An arrow that goes clockwise round a dot, from its top and back."""
    length, half = _HEADS.get(kind, (11, RING_ROOM - _RING_GAP))
    tail, base, tip = (centre - 1j * cmath.rect(radius, along / radius) for along in (4, -length, 0))
    return f"M{_at(tail)}A{radius} {radius} 0 1 1 {_at(base)}", _head(tip, base, half)


def _head(tip: complex, base: complex, half: float) -> str:
    across = 1j * _unit(base - tip) * half
    return f"M{_at(tip)}L{_at(base + across)} {_at(base - across)}Z"


def _unit(vector: complex) -> complex:
    return vector / abs(vector)


def _at(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"
