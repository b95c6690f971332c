"""The sets K, K0, L and L*, the pairs, and the lower bounds that describe the strong core.

docs/couples.md defines them. All follow from knowing which A–B–C paths exist, because for A in K an
(A,B;C)-δ-path exists exactly when there are both an A–B–C path and a B–A–C path: apply the unwinding lemma to
the two. A set of players is a bit set: an integer with bit p set for player p.
"""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from certcore.solvers.couples.couple_graph import CoupleGraph, Walk, follow, players_on
from certcore.solvers.couples.zones import zones_of


def as_set(players: Iterable[int]) -> int:
    """The bit set of `players`, which must be distinct."""
    return sum(1 << player for player in players)


def lowest(players: int) -> int:
    """The lowest-numbered player in the non-empty bit set `players`."""
    return (players & -players).bit_length() - 1


def members(players: int) -> Iterator[int]:
    """Yield the players in the bit set `players`, in increasing order."""
    digits = bin(players)[:1:-1]
    place = -1
    while (place := digits.find("1", place + 1)) >= 0:
        yield place


@dataclass
class Bound:
    """Every strong core matching covers at least this many vertices of these players."""

    players: list[int]
    at_least: int


class Analysis:
    """The structure of the strong core of a game of couples (see docs/couples.md), in player numbers.

    `K`, `K0`, `L` and `L_star` are bit sets. `partners` maps each player of L to the bit set of those that it
    forms a pair with. `cliques` lists the components of G*.
    """

    def __init__(self, graph: CoupleGraph) -> None:
        self.graph = graph
        self.cycle: dict[int, Walk] = {}  # an alternating cycle through each player outside K
        self.reach: dict[int, int] = {}  # player of K -> bit set of the others in K that it has a path to
        # The next two are keyed by the players B of K that some alternating path runs through.
        self._zone: dict[int, array[int]] = {}  # each player's zone among B's zones, or −1 for none
        self._zone_sets: dict[int, list[int]] = {}  # the bit set of the players of K in each of B's zones
        self._search_from_everyone()
        self.K = as_set(self.reach)
        self.reach = {b: reached & self.K for b, reached in self.reach.items()}
        self._zone_sets = {b: [zone & self.K for zone in zones] for b, zones in self._zone_sets.items()}
        self.K0 = as_set(b for b, reached in self.reach.items() if not reached)
        self.L = as_set(b for b in self.reach if self.exposing_ends(b, self.K) is None)
        self.partners = {a: self._partners(a) for a in members(self.L)}
        self.L_star = as_set(a for a in self.partners if self.unpaired_partners(a, self.L) is None)
        cliques = (self.partners[a] & self.L_star | 1 << a for a in members(self.L_star))
        self.cliques = [list(members(clique)) for clique in dict.fromkeys(cliques)]

    def _search_from_everyone(self) -> None:
        graph = self.graph
        for b in graph.players:
            if b in self.cycle:
                continue
            graph.clock.status = f"paths through player {b + 1} of {len(graph.players)}"
            found = graph.rematch([b])
            if cycle := follow(found.mate, 2 * b):
                self.cycle.update(dict.fromkeys(players_on(cycle), cycle))
                continue
            zones = zones_of(graph, b, found)
            sets = [0] * len(zones.separators)
            for player, zone in zones.zone.items():
                sets[zone] |= 1 << player
            self.reach[b] = sum(sets)
            if sum(map(bool, sets)) > 1:
                self._zone_sets[b] = sets
                self._zone[b] = table = array("i", [-1]) * len(graph.players)
                for player, zone in zones.zone.items():
                    table[player] = zone

    def beyond(self, a: int, b: int) -> int:
        """The bit set of the players C of K with an alternating path from `a` through `b`, of K, to C."""
        if b not in self._zone or self._zone[b][a] < 0:
            return 0
        return self.reach[b] ^ self._zone_sets[b][self._zone[b][a]]

    def delta_ends(self, a: int, b: int) -> int:
        """The bit set of the players C of K that end a δ-path with `a` and `b`, both of K, on its cycle."""
        return self.beyond(a, b) & self.beyond(b, a)

    def zone_sets(self, b: int) -> list[int]:
        """For each zone of `b` that holds players of K, their bit set. Empty if no path runs through `b`."""
        return [zone for zone in self._zone_sets.get(b, ()) if zone]

    def exposing_ends(self, b: int, among: int) -> tuple[int, int] | None:
        """The ends A and C of an A–B–C path that keeps `b` out of L, or None if the bit set `among` has none.

        Such a path has both ends in K, and neither an (A,B;C)- nor a (C,B;A)-δ-path.
        """
        self.graph.clock.tick()
        zones = [zone & among for zone in self.zone_sets(b) if zone & among]
        if len(zones) < 2:
            return None
        # Whether an (A,B;C)-δ-path exists depends on C only through its zone.
        served: dict[int, int] = {}  # zone -> bit set of the C with a B–A–C path for every A in the zone
        for zone in zones:
            ends = self.K
            for a in members(zone):
                ends &= self.beyond(b, a)
            served[self._zone[b][lowest(zone)]] = ends
        later = sum(zones)
        for number in sorted(served, key=lambda number: -(served[number] & later).bit_count()):
            zone = self._zone_sets[b][number] & among
            later ^= zone
            doubtful = later & ~served[number]
            while doubtful:
                other_number = self._zone[b][lowest(doubtful)]
                other = self._zone_sets[b][other_number] & among
                if zone & ~served[other_number]:
                    return self._unserved(b, zone, other), self._unserved(b, other, zone)
                doubtful &= ~other
        return None

    def _unserved(self, b: int, zone: int, other: int) -> int:
        return next(a for a in members(zone) if other & ~self.beyond(b, a))

    def _partners(self, a: int) -> int:
        self.graph.clock.tick()
        return as_set(b for b in members(self.reach[a] & self.L) if self.delta_ends(a, b))

    def unpaired_partners(self, a: int, among: int) -> tuple[int, int] | None:
        """Two players that each form a pair with `a` but not with each other, and so keep `a` out of L*.

        Both are from the bit set `among`; None if it has no such two. `a` must be in L.
        """
        self.graph.clock.tick()
        mine = self.partners[a] & among
        for b in members(mine):
            if strangers := mine & ~self.partners[b] & ~(1 << b):
                return b, lowest(strangers)
        return None

    def bounds(self) -> list[Bound]:
        """The lower bounds that a matching meets exactly when it is in the strong core.

        Each player is in exactly one bound.
        """
        bounds = [Bound([p], 2) for p in self.graph.players if not self.L_star >> p & 1]
        for clique in self.cliques:
            bounds.append(Bound(clique, 0 if self.K0 >> clique[0] & 1 else 2 * len(clique) - 1))
        return sorted(bounds, key=lambda bound: bound.players)
