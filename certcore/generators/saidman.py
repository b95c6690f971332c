"""Pools from the blood-group and sensitisation model of Saidman, Roth, Sönmez, Ünver and Delmonico (2006).

A patient and a donor are drawn from the population, and join the pool if they are incompatible. A
donor can give to a patient when their blood groups suit and the crossmatch is negative.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from random import Random
from typing import NamedTuple

from certcore.generators.game_edits import Link
from certcore.model.game import Edge, Game
from certcore.model.game_graph import Arc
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


class _Compatibilities:
    """Draws who can give to whom, a block of alike pairs at a time."""

    def __init__(self, rng: Random, types: Sequence[PairType], degree: float | None) -> None:
        self._rng, self._alike = rng, dict[PairType, list[int]]()
        for v, kind in enumerate(types):
            self._alike.setdefault(kind, []).append(v)
        self._blocks = [
            (self._alike[s], self._alike[t], _accepts(t, s.donor), _accepts(s, t.donor))
            for s, t in itertools.combinations_with_replacement(self._alike, 2)
        ]
        self._expected = sum(p * q * _meetings(left, right) for left, right, p, q in self._blocks)
        self._wanted = self._expected if degree is None else min(self._expected, degree * len(types) / 2)
        # An edge is kept when both of its arcs are.
        self._arcs_kept = math.sqrt(self._wanted / self._expected) if self._expected else 1

    def _drawn(self, left: list[int], right: list[int], chance: float) -> Iterator[Arc]:
        for cell in _successes(self._rng, len(left) * len(right), chance):
            a, b = left[cell // len(right)], right[cell % len(right)]
            if left is not right or a < b:
                yield a, b

    def edges(self) -> list[Edge]:
        if 2 * self._wanted > MAX_ARCS:
            raise _too_dense(self._wanted, "edges")
        return sorted(
            (min(ends), max(ends))
            for left, right, p, q in self._blocks
            for ends in self._drawn(left, right, p * q * self._wanted / (self._expected or 1))
        )

    def one_way_arcs(self, edges: Set[Edge], altruists: int) -> Iterator[Arc]:
        """Drawn given the edges, so that a seed has the same two-way exchanges under any limits."""
        kept = self._arcs_kept
        reach = sum(  # of the average altruist
            share * len(pairs) * _accepts(kind, group)
            for group, share in _BLOOD_GROUPS.items()
            for kind, pairs in self._alike.items()
        )
        expected = kept * sum((p + q) * _meetings(left, right) for left, right, p, q in self._blocks)
        if (arcs := expected + kept * altruists * reach) > MAX_ARCS:
            raise _too_dense(arcs, "arcs")
        for left, right, p, q in self._blocks:
            forth, back = kept * p * (1 - kept * q), kept * q * (1 - kept * p)
            for a, b in self._drawn(left, right, (forth + back) / (1 - kept * p * kept * q)):
                if (min(a, b), max(a, b)) not in edges:
                    yield (a, b) if self._rng.random() * (forth + back) < forth else (b, a)

    def arcs_from(self, altruist: int) -> Iterator[Arc]:
        """An altruist has a blood group of the population's."""
        [group] = self._rng.choices(list(_BLOOD_GROUPS), list(_BLOOD_GROUPS.values()))
        for kind, pairs in self._alike.items():
            yield from self._drawn([altruist], pairs, self._arcs_kept * _accepts(kind, group))


def _meetings(left: list[int], right: list[int]) -> int:
    return math.comb(len(left), 2) if left is right else len(left) * len(right)


def _too_dense(links: float, kind: str) -> InputError:
    return InputError(f"That pool would have about {round(links):,} {kind}; ask for a lower degree.")


def _portions(ids: Sequence[str], shares: Sequence[float]) -> list[Sequence[str]]:
    total = sum(shares)
    ends = [round(len(ids) * (reached / total)) for reached in itertools.accumulate(shares)]
    return [ids[start:end] for start, end in itertools.pairwise([0, *ends])]


def saidman_pool(
    rng: Random,
    pairs: int,
    countries: int | Mapping[str, float] = 1,
    *,
    degree: float | None = None,
    scores: bool = False,
    max_cycle: int = 2,
    max_chain: int = 0,
    altruists: int = 0,
) -> Game:
    """A pool of incompatible pairs, numbered from 1, and altruists a1, a2, ... unless it is two-way.

    `countries` is how many of equal size there are, or each one's name and relative size. `degree` thins the
    edges at random to about that many per pair. `scores` scores each transplant from 1 to 90.
    """
    shares = {f"C{i + 1}": 1 for i in range(countries)} if isinstance(countries, int) else countries
    if not 0 <= pairs <= MAX_VERTICES:
        raise InputError(f"A pool cannot have {pairs:,} pairs: ask for 0 to {MAX_VERTICES:,}.")
    if not shares or not all(0 < share < 1e100 for share in shares.values()):
        raise InputError("A pool needs at least one country, and each needs a size above 0.")
    if degree is not None and not degree >= 0:
        raise InputError(f"The average degree cannot be {degree}: give a number, 0 or more.")
    draw = _Compatibilities(rng, [incompatible_pair(rng) for _ in range(pairs)], degree)
    pair_ids, altruist_ids = [str(v + 1) for v in range(pairs)], [f"a{v + 1}" for v in range(altruists)]
    ids, sizes = pair_ids + altruist_ids, list(shares.values())
    players = dict(zip(shares, _portions(pair_ids, sizes)))

    def scored(arcs: Iterable[Arc]) -> list[Link]:
        return [(ids[a], ids[b], rng.randint(1, _TOP_SCORE) if scores else 1) for a, b in arcs]

    edges = draw.edges()
    arcs = scored(arc for a, b in edges for arc in ((a, b), (b, a)))
    if (max_cycle, max_chain) == (2, 0):
        both = zip(arcs[::2], arcs[1::2])
        return Game(players, [(a, b, forth + back if scores else 1) for (a, b, forth), (*_, back) in both])
    arcs += scored(sorted(draw.one_way_arcs(set(edges), altruists)))
    for altruist in range(pairs, len(ids)):
        arcs += scored(sorted(draw.arcs_from(altruist)))
    for name, lent in zip(shares, _portions(altruist_ids, sizes)):
        players[name] = [*players[name], *lent]
    return Game.from_arcs(players, arcs, altruist_ids, max_cycle, max_chain)
