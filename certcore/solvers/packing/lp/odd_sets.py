"""Separating odd-set cuts: for a set U of pairs, a plan's cycles C have Σ ⌊|C ∩ U| / 2⌋ ≤ ⌊|U| / 2⌋.

For odd |U|, a solution violates the cut by half of 1 − (U's unused capacity) − (the value of the cycles that
meet U an odd number of times). So Gaussian elimination, heaviest columns first, seeks sums of vertex rows
modulo 2 whose remaining columns have little value.
"""

from collections.abc import Mapping
from random import Random

import numpy as np

from certcore.solvers.packing.lp.master import TOLERANCE, Master

_LEAST_VIOLATION = 0.05
_MOST_CUTS = 20  # in one round
_SPREAD = 0.3  # the relative noise on the columns' values when a retry sorts them
_MOST_SETS_UNPRUNED = 30
_MOST_SETS = 200  # odd sets are dense rows, and slow every later solve


def add_broken_sets(
    master: Master, memberships: Mapping[int, float] | None = None, retries: int = 0
) -> list[int]:
    """Add odd-set cuts that the master's last solution violates, and return their rows.

    `memberships` maps a player's row to its fractional membership, by default 1. Each of the `retries`
    eliminates in another order, to find more sets. Old cuts may be dropped first, which renumbers rows.
    """
    if len(master.sets) > _MOST_SETS_UNPRUNED:
        master.drop_slack_sets()
    if len(master.sets) > _MOST_SETS:
        return []
    arcs, usage = master.arcs, master.usage()
    used = np.flatnonzero((usage > TOLERANCE) & ~arcs.is_chain(master.exchanges[: len(usage)]))
    player_rows = master.player_row[: arcs.pairs].tolist()
    unused = [(memberships or {}).get(row, 1.0) for row in player_rows]
    columns: list[tuple[float, list[int]]] = []
    for share, heads in zip(usage[used].tolist(), arcs.heads[master.exchanges[used]].tolist()):
        cycle = [v for v in heads if v < arcs.pairs]
        for v in cycle:
            unused[v] -= share
        columns.append((share, cycle))
    columns += [(left, [v]) for v, left in enumerate(unused) if left > TOLERANCE]
    for row, membership in (memberships or {}).items():
        if membership < 1 - TOLERANCE:
            columns.append((1 - membership, [v for v, own in enumerate(player_rows) if own == row]))
    usable = [v for v, left in enumerate(unused) if left < 1 - _LEAST_VIOLATION]
    found = _light_odd_sums(usable, sorted(columns, key=lambda column: -column[0]))
    noise = Random(len(master.columns))
    for _ in range(retries):
        if len(found) >= _MOST_CUTS:
            break
        noise.shuffle(usable)
        found |= _light_odd_sums(
            usable, sorted(columns, key=lambda column: -column[0] * (1 + _SPREAD * noise.random()))
        )
    masks = []
    for _, chosen in sorted(found, key=lambda each: (round(each[0], 3), each[1].bit_count()))[:_MOST_CUTS]:
        bits = np.frombuffer(chosen.to_bytes(arcs.size // 8 + 1, "little"), dtype=np.uint8)
        masks.append(np.unpackbits(bits, bitorder="little")[: arcs.size + 1].astype(bool))
    return list(map(master.add_set, masks))


def _light_odd_sums(usable: list[int], listed: list[tuple[float, list[int]]]) -> set[tuple[float, int]]:
    """Odd subsets of the vertices `usable` whose cuts are violated, each as (weight, bit set of vertices).

    `listed` has the columns as (value, vertices), heaviest first. A subset's weight is the total value of the
    columns that meet it an odd number of times.
    """
    rows, shares = dict.fromkeys(usable, 0), [share for share, _ in listed]
    for place, (_, members) in enumerate(listed):
        for v in members:
            if v in rows:
                rows[v] |= 1 << place
    pivots: dict[int, tuple[int, int]] = {}
    found = set()
    for v, columns in rows.items():
        vertices = 1 << v
        while True:
            heaviest = (columns & -columns).bit_length() - 1
            if vertices.bit_count() % 2 and (weight := _weight(columns, shares)) < 1 - _LEAST_VIOLATION:
                found.add((round(weight, 6), vertices))
            if heaviest not in pivots:
                break
            columns ^= pivots[heaviest][0]
            vertices ^= pivots[heaviest][1]
        if columns:
            pivots[heaviest] = columns, vertices
    return found


def _weight(columns: int, shares: list[float]) -> float:
    """The sum of `shares` over the bit set `columns`. Adding stops once the sum reaches 1."""
    total = 0.0
    while columns and total < 1:
        lowest = columns & -columns
        total += shares[lowest.bit_length() - 1]
        columns ^= lowest
    return total
