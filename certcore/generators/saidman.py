"""Pools from the blood-group and sensitisation model of Saidman, Roth, Sönmez, Ünver and Delmonico (2006).

A patient and a donor are drawn from the population, and join the pool if they are incompatible. Two
pairs can exchange when each donor's blood group suits the other patient and both crossmatches are negative.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

from certcore.model.game import Edge, Game
from certcore.support.errors import InputError
from certcore.support.limits import MAX_ARCS, MAX_VERTICES

_BLOOD_GROUPS = {"O": 0.4814, "A": 0.3373, "B": 0.1428, "AB": 0.0385}
_SENSITISATION = {0.05: 0.7019, 0.45: 0.2, 0.9: 0.0981}  # chance of a positive crossmatch: share of patients
_WIFE_OF_DONOR = 0.4090 * 0.4897  # the patient is a woman, and her donor is her spouse
_HUSBAND_FACTOR = 0.75  # scales the chance of a negative crossmatch with her husband, and with nobody else
_TOP_SCORE = 90  # of one transplant


class PairType(NamedTuple):
    """Blood groups, and the chance that the patient's crossmatch with a stranger is positive."""

    patient: str
    donor: str
    sensitisation: float


def _accepts(pair: PairType, donor: str) -> float:
    return 1 - pair.sensitisation if donor in ("O", pair.patient) or pair.patient == "AB" else 0.0


def incompatible_pair(rng: Random) -> PairType:
    """A patient with a willing donor who cannot give to them."""
    while True:
        patient, donor = rng.choices(list(_BLOOD_GROUPS), list(_BLOOD_GROUPS.values()), k=2)
        pair = PairType(patient, donor, *rng.choices(list(_SENSITISATION), list(_SENSITISATION.values())))
        if rng.random() >= _accepts(pair, donor) * (_HUSBAND_FACTOR if rng.random() < _WIFE_OF_DONOR else 1):
            return pair


def _successes(rng: Random, trials: int, chance: float) -> Iterator[int]:
    """Which trials succeed. Jumping over the failures makes a thin pool cost its edges, not its pairs²."""
    trial = -1
    while chance > 0:
        gap = math.log(1 - rng.random()) / math.log1p(-chance)
        if gap >= trials - trial - 1:
            return
        trial += 1 + int(gap)
        yield trial


def _exchanges(rng: Random, types: Sequence[PairType], degree: float | None) -> list[Edge]:
    alike: dict[PairType, list[int]] = {}
    for v, kind in enumerate(types):
        alike.setdefault(kind, []).append(v)
    blocks = [
        (alike[s], alike[t], _accepts(s, t.donor) * _accepts(t, s.donor))
        for s, t in itertools.combinations_with_replacement(alike, 2)
    ]
    expected = sum(
        chance * (math.comb(len(left), 2) if left is right else len(left) * len(right))
        for left, right, chance in blocks
    )
    wanted = expected if degree is None else min(expected, degree * len(types) / 2)
    if 2 * wanted > MAX_ARCS:
        raise InputError(f"That pool would have about {round(wanted):,} edges; ask for a lower degree.")
    edges = []
    for left, right, chance in blocks:
        for cell in _successes(rng, len(left) * len(right), chance and chance * wanted / (expected or 1)):
            a, b = left[cell // len(right)], right[cell % len(right)]
            if left is not right or a < b:
                edges.append((min(a, b), max(a, b)))
    return sorted(edges)


def _sizes(pairs: int, shares: Sequence[float]) -> list[int]:
    total = sum(shares)
    ends = [round(pairs * (reached / total)) for reached in itertools.accumulate(shares)]
    return [end - start for start, end in itertools.pairwise([0, *ends])]


def saidman_pool(
    rng: Random,
    pairs: int,
    countries: int | Mapping[str, float] = 1,
    *,
    degree: float | None = None,
    scores: bool = False,
) -> Game:
    """A pool of incompatible pairs, numbered from 1, with its two-way exchanges.

    `countries` is how many of equal size there are, or each one's name and relative size. `degree` thins the
    edges at random to about that many per pair. `scores` weighs each edge by two transplants of 1 to 90.
    """
    shares = {f"C{i + 1}": 1 for i in range(countries)} if isinstance(countries, int) else countries
    if not 0 <= pairs <= MAX_VERTICES:
        raise InputError(f"A pool cannot have {pairs:,} pairs: ask for 0 to {MAX_VERTICES:,}.")
    if not shares or not all(0 < share < 1e100 for share in shares.values()):
        raise InputError("A pool needs at least one country, and each needs a size above 0.")
    if degree is not None and not degree >= 0:
        raise InputError(f"The average degree cannot be {degree}: give a number, 0 or more.")
    edges = _exchanges(rng, [incompatible_pair(rng) for _ in range(pairs)], degree)
    ids = [str(v + 1) for v in range(pairs)]
    unowned = iter(ids)
    sizes = _sizes(pairs, list(shares.values()))
    return Game(
        {name: list(itertools.islice(unowned, size)) for name, size in zip(shares, sizes)},
        [
            (ids[a], ids[b], rng.randint(1, _TOP_SCORE) + rng.randint(1, _TOP_SCORE) if scores else 1)
            for a, b in edges
        ],
    )
