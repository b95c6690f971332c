"""A proof in the vertex numbers of the same game with other ids. Players keep their numbers.

Only what the checker has read is copied, and only if `_HOLDS` says what it is. A list whose order the checker
ignores is sorted.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, repeat
from typing import Any

from certcore.model.certificate import Proof
from certcore.model.game import Game
from certcore.model.programme_rules import TWO_WAY
from certcore.support.errors import InternalError, quote

_METHODS = ("cases", "packing", "couples", "barrier")
_RULES = ("apply", "case", "branch", "prices", "barrier", "dual", "even", "offer", "flexible")
_RULES_FOR_COUPLES = ("none", "clique", "cycle", "path", "not-L", "not-L*")


class Watched(dict[str, Any]):
    """An object of a proof that notes which of its keys are read. So do the objects under those keys."""

    def __init__(self, record: Mapping[str, Any]) -> None:
        super().__init__(record)
        self.read: dict[str, Any] = {}

    def __getitem__(self, key: str) -> Any:
        if key not in self.read:
            value = super().__getitem__(key)
            self.read[key] = list(map(watched, value)) if isinstance(value, list) else watched(value)
        return self.read[key]

    def get(self, key: str, default: Any = None) -> Any:
        if key in self:
            return self[key]
        return default


def watched(value: Any) -> Any:
    return Watched(value) if isinstance(value, dict) else value


def renumbered(proof: Any, old: Game, new: Game, alias: Callable[[str], str], scales: list[int]) -> Proof:
    """For a `watched` proof, once it is checked. By level, an old score is `scales` times a new one."""
    numbers = [new.index[alias(vertex)] for vertex in old.vertices]
    return _Numbering(old, numbers, old.pair_count, scales).record(proof)


@dataclass(frozen=True)
class _Numbering:
    game: Game
    new: Sequence[int]  # by old number
    pair_count: int
    scales: Sequence[int] = ()

    @cached_property
    def _old(self) -> list[int]:
        return sorted(range(len(self.new)), key=self.new.__getitem__)

    def record(self, record: Watched, holds: "_Table | None" = None) -> Proof:
        read, holds = record.read, holds or _HOLDS
        if unknown := sorted(read.keys() - holds.keys()):
            raise _unknown(unknown[0])
        own = replace(self, scales=[1, *self.scales]) if read.get("as_large") is True else self
        return {
            key: None if read[key] is None else convert(own, read[key])
            for key, convert in holds.items()
            if key in read
        }

    def records(self, entries: list[Any]) -> list[Any]:
        """Among them may be levels that need no proof, and the arcs of a tree."""
        return [own and (self.in_turn(own) if isinstance(own, list) else self.record(own)) for own in entries]

    def figures(self, value: Any) -> Any:
        """Integers that stand for no vertex."""
        if isinstance(value, list):
            return list(map(self.figures, value))
        if type(value) is not int:
            raise _unknown(value)
        return value

    def players(self, players: list[int]) -> list[int]:
        return sorted(self.figures(players))

    def multipliers(self, per_level: list[int]) -> list[int]:
        return [times * scale for times, scale in zip(per_level, chain(self.scales, repeat(1)))]

    def in_turn(self, vertices: list[int]) -> list[int]:
        return [self.new[v] for v in vertices]

    def vertices(self, vertices: list[int]) -> list[int]:
        return sorted(self.in_turn(vertices))

    def led(self, lists: list[list[int]]) -> list[list[int]]:
        """Lists of vertices in which only the first has a place of its own."""
        return sorted([self.new[first], *self.vertices(others)] for first, *others in lists)

    def labelled(self, entries: list[Any]) -> list[Any]:
        """Each is a figure and some vertices."""
        return sorted([figure, self.vertices(vertices)] for figure, vertices in entries)

    def by_vertex(self, values: list[int]) -> list[int]:
        """A dual's groups come after the vertices."""
        return [values[v] for v in self._old] + values[len(self.new) :]

    def plan(self, plan: list[Any]) -> list[Any]:
        """A list of exchanges, or the ends of edges in one list."""
        if plan and not isinstance(plan[0], list):
            return [v for edge in sorted(map(self.vertices, _in_twos(plan))) for v in edge]
        return sorted(
            own if own[0] >= self.pair_count else _from_least(own) for own in map(self.in_turn, plan)
        )

    def path(self, ends: list[int]) -> list[int]:
        return min(self.in_turn(ends), self.in_turn(ends[::-1]))

    def cycle(self, ends: list[int]) -> list[int]:
        """Of couples. It starts with the least vertex, and goes along that one's edge."""
        own = self.in_turn(ends)
        return _from_least(own[::-1] if own.index(min(own)) % 2 else own)

    def zones(self, player: int, parts: list[list[int]]) -> list[Any]:
        """The first two start at the player's vertices, in the order of those."""
        own, first = self.in_turn(list(self.game.members[player])), list(map(self.vertices, parts[:2]))
        return [player, (first if own == sorted(own) else first[::-1]) + self.led(parts[2:])]

    def dual(self, dual: Watched) -> Proof:
        """Its sets go by depth, and then by their least point."""
        found = self.record(dual, _IN_A_DUAL)
        sets, homes = [[0, 0], *found["sets"]], found["homes"]
        depth, least = [0] * len(sets), [len(homes)] * len(sets)
        for point, home in reversed(list(enumerate(homes))):
            least[home] = point
        for b, (parent, _) in reversed(list(enumerate(sets))):
            least[parent] = min(least[parent], least[b])
        for b, (parent, _) in enumerate(sets[1:], 1):
            depth[b] = depth[parent] + 1
        order = sorted(range(len(sets)), key=lambda b: (depth[b], least[b]))
        place = {b: number for number, b in enumerate(order)}
        in_order = [[place[sets[b][0]], sets[b][1]] for b in order[1:]]
        return found | {"sets": in_order, "homes": [place[home] for home in homes]}

    def each_alone(self, entries: list[Watched | None]) -> list[Proof | None]:
        """Each is about a game of one player's pairs and then, unless it is two-way, its altruists."""
        game, found = self.game, []
        for entry, holdings, pairs, limits in zip(entries, game.holdings, game.members, game.limits):
            owned = list(pairs) if limits == TWO_WAY else holdings
            place = {v: number for number, v in enumerate(self.vertices(owned))}
            own = _Numbering(game, [place[v] for v in self.in_turn(owned)], len(pairs))
            found.append(None if entry is None else own.record(entry))
        return found


def _in_twos(ends: list[int]) -> list[list[int]]:
    return [ends[place : place + 2] for place in range(0, len(ends), 2)]


def _from_least(cycle: list[int]) -> list[int]:
    start = cycle.index(min(cycle))
    return cycle[start:] + cycle[:start]


def _one_of(*names: str) -> "_Convert":
    def known(_: _Numbering, name: str) -> str:
        if name not in names:
            raise _unknown(name)
        return name

    return known


def _unknown(what: object) -> InternalError:
    return InternalError(
        f"The proof has {quote(what)}, which cannot be given new ids. Please report this, without the file."
    )


_Convert = Callable[[_Numbering, Any], Any]
_Table = Mapping[str, _Convert]

_HOLDS: _Table = {
    "by": _one_of(*_METHODS),
    "rule": _one_of(*_RULES, *_RULES_FOR_COUPLES),
    "as_large": lambda _, flag: flag is True,
    **dict.fromkeys(("facts", "at_least", "at_most", "weights", "gain", "per_member"), _Numbering.figures),
    **dict.fromkeys(("slacks", "total", "order", "path"), _Numbering.figures),
    "per_level": _Numbering.multipliers,
    **dict.fromkeys(("players", "partners"), _Numbering.players),
    **dict.fromkeys(("groups", "totals"), lambda n, groups: list(map(n.players, groups))),
    **dict.fromkeys(("separator", "shared"), _Numbering.vertices),
    **dict.fromkeys(("sets", "private"), _Numbering.labelled),
    "prices": _Numbering.by_vertex,
    "arcs": lambda n, arcs: sorted([*n.in_turn(ends), price] for *ends, price in arcs),
    "matching": _Numbering.plan,
    "stand_ins": _Numbering.led,
    "cycles": lambda n, cycles: sorted(map(n.cycle, cycles)),
    "paths": lambda n, paths: list(map(n.path, paths)),  # which a bound cites by number
    "deltas": lambda n, deltas: sorted([n.new[connector], n.in_turn(ends)] for connector, ends in deltas),
    "zones": lambda n, zones: sorted(n.zones(*entry) for entry in dict(zones).items()),
    "dual": _Numbering.dual,
    **dict.fromkeys(("steps", "tree", "bounds", "levels"), _Numbering.records),
    **dict.fromkeys(("stable", "empty", "least", "unconstrained", "largest"), _Numbering.record),
    "alone": lambda n, alone: n.record(alone, {**_HOLDS, "players": _Numbering.each_alone}),
}
_IN_A_DUAL: _Table = {
    **dict.fromkeys(("prices", "homes"), _Numbering.by_vertex),
    "sets": _Numbering.figures,
}
