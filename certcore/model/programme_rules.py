"""Which exchanges a programme allows: its limits, each player's own, and the routes that are closed."""

import operator
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from certcore.model.ids import as_id, entries
from certcore.model.people import by_id
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.limits import CHAIN_LIMITS, CYCLE_LIMITS
from certcore.support.plurals import counted, listed

_ALLOWED = {"max_cycle": CYCLE_LIMITS, "max_chain": CHAIN_LIMITS}


class Limits(NamedTuple):
    """The most pairs in a cycle, and the most that a chain reaches. Index it by `is_chain`."""

    max_cycle: int
    max_chain: int

    @property
    def in_words(self) -> tuple[str, str]:
        cycles = "two-way exchanges" if self.max_cycle == 2 else f"cycles of up to {self.max_cycle} pairs"
        return cycles, f"chains of up to {counted(self.max_chain, 'pair')}" if self.max_chain else "no chains"


TWO_WAY = Limits(2, 0)


def checked_limit(key: str, value: Any, place: str = "") -> int:
    """The value of max_cycle or max_chain, if it is one that a game can have."""
    allowed, kind = _ALLOWED[key], key.removeprefix("max_")
    if isinstance(value, bool) or not hasattr(value, "__index__") or value not in allowed:
        raise InputError(
            f"the most pairs in a {kind} ({place or f'--max-{kind}'}) is {quote(value)}; "
            f"give a whole number from {allowed[0]} to {allowed[-1]}."
        )
    return operator.index(value)


def exchange_limits(max_cycle: Any, max_chain: Any) -> Limits:
    return Limits(checked_limit("max_cycle", max_cycle), checked_limit("max_chain", max_chain))


@dataclass(frozen=True)
class Rules:
    """Its fields are keys of a game file, and keywords of `Game.from_arcs`."""

    max_cycle: int = 2
    max_chain: int = 0
    player_limits: Mapping[str, Mapping[str, int]] = field(default_factory=dict)  # either limit, or both
    no_transplants_between: tuple[tuple[str, ...], ...] = ()  # two players each, in either direction

    @classmethod
    def checked(
        cls,
        max_cycle: object = 2,
        max_chain: object = 0,
        player_limits: object = None,
        no_transplants_between: object = None,
    ) -> "Rules":
        """From what a caller or a file gives, or InputError."""
        own = by_id({} if player_limits is None else player_limits, "the players' own limits")
        routes = [] if no_transplants_between is None else no_transplants_between
        return cls(
            *exchange_limits(max_cycle, max_chain),
            {name: _own_limits(name, own[name]) for name in sorted(own)},
            tuple(sorted(set(map(_route, entries(routes, "no_transplants_between"))))),
        )

    @property
    def common(self) -> Limits:
        """Those of a player with none of its own."""
        return Limits(self.max_cycle, self.max_chain)

    def of(self, player: str) -> Limits:
        return self.common._replace(**self.player_limits.get(player, {}))

    @property
    def highest(self) -> Limits:
        return Limits(*map(max, zip(self.common, *map(self.of, self.player_limits))))

    def with_more(self, other: "Rules") -> "Rules":
        """With the other's closed routes too, and its players' limits wherever it gives one."""
        own = {
            name: {**self.player_limits.get(name, {}), **limits}
            for name, limits in other.player_limits.items()
        }
        routes = self.no_transplants_between + other.no_transplants_between
        return Rules.checked(*self.common, {**self.player_limits, **own}, routes)

    @property
    def named_players(self) -> list[str]:
        return [*self.player_limits, *(end for route in self.no_transplants_between for end in route)]

    def require_players(self, players: Collection[str]) -> None:
        """A rule for a misspelt name would bind nobody."""
        for name in self.named_players:
            if name not in players:
                known = listed(list(map(quote, players)))
                advice = near_miss(name, players) or f" Remove the rule, or choose from {known}."
                raise InputError(f"a rule names {quote(name)}, who is no player of the game.{advice}")

    def exceptions(self, label: Callable[[str], str] = str) -> list[str]:
        """The players' own limits and the closed routes, in words."""
        alike: dict[Limits, list[str]] = {}
        for name in self.player_limits:
            alike.setdefault(self.of(name), []).append(label(name))
        alike.pop(self.common, None)
        phrases = [
            f"for {listed(names)}, {'only ' * (limits == TWO_WAY)}{' and '.join(limits.in_words)}"
            for limits, names in sorted(alike.items())
        ]
        routes = [f"between {label(a)} and {label(b)}" for a, b in self.no_transplants_between]
        return phrases + [f"no transplants {', nor '.join(routes)}"] * bool(routes)

    def beyond_limits(self) -> dict[str, Any]:
        """Its other keys in a game file, where they say anything."""
        own = {name: dict(limits) for name, limits in self.player_limits.items()}
        keys = {"player_limits": own, "no_transplants_between": list(map(list, self.no_transplants_between))}
        return {key: value for key, value in keys.items() if value}


def _own_limits(name: str, given: object) -> dict[str, int]:
    if not isinstance(given, Mapping) or not given.keys() <= _ALLOWED.keys():
        fault = next(key for key in given if key not in _ALLOWED) if isinstance(given, Mapping) else given
        raise InputError(f"{quote(name)} has {quote(fault)}; give it max_cycle, max_chain or both.")
    return {
        key: checked_limit(key, given[key], f"{key} of {quote(name)}") for key in _ALLOWED if key in given
    }


def _route(given: Iterable[object]) -> tuple[str, ...]:
    ends = sorted(map(as_id, given)) if isinstance(given, list | tuple) else []
    if len(ends) != 2 or ends[0] == ends[1]:
        raise InputError(
            f'no_transplants_between has {quote(given)}; list two players for each route, as [["A", "B"]].'
        )
    return tuple(ends)
