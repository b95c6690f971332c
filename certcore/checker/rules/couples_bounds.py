"""Lower bounds that every strong core matching of a game of couples meets, one rule for each lemma.

The evidence holds cycles, paths, δ-paths and zones once each. A rule confirms every hypothesis of its lemma
from them.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable
from typing import TypeVar

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, numbers, require, step
from certcore.checker.rules.couples_paths import read_delta, read_walk, read_zones
from certcore.support.errors import quote

PAPER = "Csáji, Király and Mészáros-Karkus"
_ON_CYCLE = f"{PAPER}: in the strong core, a player on an alternating cycle gets 2"
_NONZERO = f"{PAPER}: in the strong core, a player of K with an alternating path to another gets at least 1"
_IN_L = f"{PAPER}: a player that gets less than 2 in the strong core is in L"
_IN_L_STAR = f"{PAPER}: a player that gets less than 2 in the strong core is in L*"
_PAIR = f"{PAPER}: in the strong core, if a δ-path ends in K and a player on its cycle gets 1, the rest get 2"

T = TypeVar("T")


def read_bounds(audit: Audit, evidence: object) -> list[tuple[list[int], int]]:
    """Disjoint groups of players, each with a number of its vertices that the strong core covers."""
    facts = _Facts(audit, evidence)
    bounds = _each(evidence, "bounds", facts.bound)
    with step("bounds"):
        numbers([p for players, _ in bounds for p in players], len(audit.game.names))
    return bounds


def _each(evidence: object, key: str, read: Callable[[object], T]) -> list[T]:
    with step(key):
        records = items(field(evidence, key))
    found = []
    for place, record in enumerate(records):
        with step(f"{key}[{place}]"):
            found.append(read(record))
    return found


class _Facts:
    """What the evidence shows. A player with zones is in K; one on a cycle is not; others may be either."""

    def __init__(self, audit: Audit, evidence: object) -> None:
        self._audit, self._count = audit, len(audit.game.names)
        cycles = _each(evidence, "cycles", lambda record: read_walk(audit, record, closed=True))
        self._on_cycle = {p for cycle in cycles for p in cycle}
        paths = _each(evidence, "paths", lambda record: read_walk(audit, record, closed=False))
        self._paths = [(path[0], set(path), path[-1]) for path in paths]
        self._zones = dict(_each(evidence, "zones", self._read_zones))
        deltas = _each(evidence, "deltas", lambda record: read_delta(audit, record))
        self._stems = [stem for _, stem in deltas]
        self._ending_in_k = {n for n, stem in enumerate(self._stems) if any(p in self._zones for p in stem)}
        self._deltas: dict[int, set[int]] = defaultdict(set)  # those with the player on their cycle
        for number, (cycle, _) in enumerate(deltas):
            for p in cycle:
                self._deltas[p].add(number)
        self._in_l: set[int] = set()

    def _read_zones(self, record: object) -> tuple[int, dict[int, int]]:
        player, parts = items(record, 2)
        numbers([player], self._count)
        return player, read_zones(self._audit, player, parts)

    def bound(self, record: object) -> tuple[list[int], int]:
        players = numbers(field(record, "players"), self._count)
        at_least, rule = integer(field(record, "at_least"), 0), field(record, "rule")
        if rule == "none":
            proved = 0
        elif rule == "clique":
            proved = self._clique(players)
        else:
            rules = {
                "cycle": self._cycle,
                "path": self._path,
                "not-L": self._not_l,
                "not-L*": self._not_l_star,
            }
            require(isinstance(rule, str) and rule in rules, f"there is no rule called {quote(rule)}")
            require(len(players) == 1, "this rule is about one player")
            proved = rules[rule](players[0], record)
        require(at_least <= proved, f"its rule gives only {proved}")
        return players, at_least

    def _cycle(self, a: int, _: object) -> int:
        self._audit.rely_on(_ON_CYCLE)
        require(a in self._on_cycle, "no cycle goes through the player")
        return 2

    def _path(self, a: int, record: object) -> int:
        self._rely_on(_NONZERO)
        first, last = self._path_through(a, record)
        require(any(end != a and end in self._zones for end in (first, last)), "no other end is shown in K")
        return 1

    def _not_l(self, b: int, record: object) -> int:
        self._rely_on(_IN_L)
        a, c = self._path_through(b, record)
        require(b not in (a, c), "the player is an end of the path")
        require(not self._may_pass(b, a, c) and not self._may_pass(b, c, a), "a δ-path is not ruled out")
        return 2

    def _not_l_star(self, a: int, record: object) -> int:
        self._rely_on(_IN_L_STAR)
        b, c = numbers(items(field(record, "partners"), 2), self._count)
        require(a not in (b, c), "the player is its own partner")
        for partner in (b, c):
            self._require_pairs([a, partner])
            self._require_in_l(partner)
        self._audit.spend(len(self._zones[b]))
        ends = (end for end in self._zones[b] if self._may_pass(b, c, end) and self._may_pass(c, b, end))
        require(self._on_cycle.issuperset(ends), "the partners may be a pair")
        return 2

    def _clique(self, players: list[int]) -> int:
        self._rely_on(_NONZERO, _PAIR)
        self._require_pairs(players)
        return 2 * len(players) - 1

    def _rely_on(self, *lemmas: str) -> None:
        """These lemmas speak of players in K. Any other player gets 2, so the bound holds for it as well."""
        for lemma in (_ON_CYCLE, *lemmas):
            self._audit.rely_on(lemma)

    def _path_through(self, player: int, record: object) -> tuple[int, int]:
        (number,) = numbers([field(record, "path")], len(self._paths))
        first, players, last = self._paths[number]
        require(player in players, "the player is not on the path")
        return first, last

    def _zones_of(self, player: int) -> dict[int, int]:
        require(player in self._zones, f"player {player} is not shown to be in K")
        return self._zones[player]

    def _may_pass(self, a: int, b: int, c: int) -> bool:
        """False when B's zones rule out an A–B–C path."""
        zones = self._zones_of(b)
        return a in zones and c in zones and zones[a] != zones[c]

    def _require_pairs(self, players: list[int]) -> None:
        """Each of them, and every two, lie on the cycle of a δ-path that ends in K."""
        self._audit.spend(sum(len(self._deltas[p]) for p in players))
        kinds = {frozenset(self._deltas[p] & self._ending_in_k) for p in players}
        self._audit.spend(len(kinds) * sum(map(len, kinds)))
        for mine, yours in itertools.combinations_with_replacement(kinds, 2):
            require(not mine.isdisjoint(yours), "two of the players have no δ-path that ends in K")

    def _require_in_l(self, b: int) -> None:
        """Of any two zones of B, one has a δ-path into the other for each of its players that may be in K."""
        if b in self._in_l:
            return
        zones = {p: zone for p, zone in self._zones_of(b).items() if p not in self._on_cycle}
        self._audit.spend(len(self._zones[b]) + sum(len(self._stems[n]) for n in self._deltas[b]))
        entered = {n: {zones[p] for p in self._stems[n] if p in zones} for n in self._deltas[b]}
        served: dict[int, set[int]] = {}
        for a, zone in zones.items():
            mine = [entered[n] for n in self._deltas[a] if n in entered]
            self._audit.spend(len(self._deltas[a]) + sum(map(len, mine)))
            ends = set().union(*mine)
            served[zone] = served.get(zone, ends) & ends
        self._audit.spend(len(served) ** 2)
        for one, other in itertools.combinations(served, 2):
            require(other in served[one] or one in served[other], f"player {b} is not shown to be in L")
        self._in_l.add(b)
