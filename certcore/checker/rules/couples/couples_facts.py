"""What a proof's cycles, paths, δ-paths and zones show about a game of couples.

Where many sets of players are compared, each is an integer with one bit for each player.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Collection
from typing import TypeVar

from certcore.checker.audit import Audit
from certcore.checker.fields import field, items, numbers, require, step
from certcore.checker.rules.couples.couples_paths import read_delta, read_walk, read_zones

T = TypeVar("T")


def each(record: object, key: str, read: Callable[[object], T]) -> list[T]:
    """Read every entry of the list under a key."""
    with step(key):
        entries = items(field(record, key))
    found = []
    for place, entry in enumerate(entries):
        with step(f"{key}[{place}]"):
            found.append(read(entry))
    return found


class Facts:
    """Players with zones are in K, as are those `known` to be. One on a cycle is not; others may be."""

    def __init__(self, audit: Audit, evidence: object, known: Collection[int] = ()) -> None:
        self._audit, self._count = audit, len(audit.game.names)
        self.word = 1 + self._count // 512  # the work of one operation on a set of players
        cycles = each(evidence, "cycles", lambda record: read_walk(audit, record, closed=True))
        self.on_cycle = {p for cycle in cycles for p in cycle}
        self.paths = each(evidence, "paths", lambda record: read_walk(audit, record, closed=False))
        self.zones = dict(each(evidence, "zones", self._read_zones))
        self.in_k = {*self.zones, *known}
        self.paired: dict[int, int] = defaultdict(int)  # those on the cycle of a δ-path to K with the player
        self._deltas: dict[int, list[tuple[int, list[int]]]] = defaultdict(list)  # around each: cycle, stem
        self._by_zone: dict[int, dict[int, int]] = {}
        self._reach: dict[int, int] = {}
        self._in_l: set[int] = set()
        for cycle, stem in each(evidence, "deltas", lambda record: read_delta(audit, record)):
            self.add_delta(cycle, stem)

    def _read_zones(self, record: object) -> tuple[int, dict[int, int]]:
        player, parts = items(record, 2)
        numbers([player], self._count)
        return player, read_zones(self._audit, player, parts)

    def add_delta(self, cycle: list[int], stem: list[int]) -> None:
        """Take in a δ-path that `read_delta` has confirmed."""
        delta, ends_in_k = (self.bits(cycle), stem), not self.in_k.isdisjoint(stem)
        for p in cycle:
            self._deltas[p].append(delta)
            if ends_in_k:
                self._audit.spend(self.word if p in self.paired else self._count // 8)
                self.paired[p] |= delta[0]

    def bits(self, players: Collection[int]) -> int:
        """The set of these distinct players. Its bytes count as work, which so bounds memory too."""
        self._audit.spend(self._count // 8 + len(players) * self.word)
        return sum(1 << p for p in players)

    def _zones_of(self, player: int) -> dict[int, int]:
        require(player in self.zones, f"player {player} is not shown to be in K by zones")
        return self.zones[player]

    def _zone_sets(self, b: int) -> dict[int, int]:
        """By zone of B, its players that may be in K. A zone with none is left out."""
        if b not in self._by_zone:
            listed = defaultdict(list)
            for p, zone in self._zones_of(b).items():
                if p not in self.on_cycle:
                    listed[zone].append(p)
            self._by_zone[b] = {zone: self.bits(players) for zone, players in listed.items()}
            self._reach[b] = sum(self._by_zone[b].values())
        return self._by_zone[b]

    def _may_pass(self, a: int, b: int, c: int) -> bool:
        """False when B's zones rule out an A–B–C path."""
        zones = self._zones_of(b)
        return a in zones and c in zones and zones[a] != zones[c]

    def _beyond(self, a: int, b: int) -> int:
        """The players C that may be in K, and for which an A–B–C path may exist."""
        sets, zone = self._zone_sets(b), self.zones[b].get(a)
        return 0 if zone is None else self._reach[b] ^ sets.get(zone, 0)

    def lacks_deltas(self, a: int, b: int, c: int) -> bool:
        """Whether zones rule out both an (A,B;C)- and a (C,B;A)-δ-path. A and C must have zones."""
        return not self._may_pass(b, a, c) and not self._may_pass(b, c, a)

    def may_be_pair(self, a: int, b: int) -> bool:
        """False when zones rule out every (A,B;C)-δ-path with C in K."""
        self._audit.spend(self.word)
        return bool(self._beyond(a, b) & self._beyond(b, a))

    def require_pairs(self, players: list[int]) -> None:
        """Each of them, and every two, lie on the cycle of a δ-path that ends in K."""
        wanted = self.bits(players)
        require(
            all(self.paired.get(p, 0) & wanted == wanted for p in players),
            "two of the players have no δ-path that ends in K",
        )

    def require_in_l(self, b: int) -> None:
        """Of any two zones of B, one has a δ-path into the other for each of its players that may be in K."""
        if b in self._in_l:
            return
        sets, zones = self._zone_sets(b), self.zones[b]
        into = dict.fromkeys(sets, 0)  # by zone: who shares with B the cycle of a δ-path into it
        for cycle, stem in self._deltas[b]:
            self._audit.spend(len(stem) * self.word)
            for p in stem:
                if p in zones and p not in self.on_cycle:
                    into[zones[p]] |= cycle
        self._audit.spend(len(sets) ** 2 * self.word)
        for one, other in itertools.combinations(sets, 2):
            leads = not sets[one] & ~into[other] or not sets[other] & ~into[one]
            require(leads, f"player {b} is not shown to be in L")
        self._in_l.add(b)
