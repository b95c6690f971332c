"""What a certificate's proof suggests to count. It is read as untrusted data, and no step is followed.

A step that is malformed or false is passed over, so a hint can cost time but cannot change a verdict.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

from certcore.encodings.blocking_definition import Counterexample, Deviation, Offer, covered, is_plan
from certcore.encodings.counting.census import Census, Colouring
from certcore.encodings.counting.price_list import PriceList
from certcore.support.clock import Clock

_COUNTS_PER_EDGE = 3


class _Malformed(Exception):
    """A step is not written as its rule asks."""


class Hints:
    """What is true and of use in one part of a proof, for ruling out a counterexample."""

    def __init__(self, sought: Counterexample, part: object, clock: Clock) -> None:
        self.sought, self._game, self._clock = sought, sought.game, clock
        self._steps = list(_steps_in(part))
        self._by_packing = not isinstance(part, dict) or part.get("by") != "cases"

    @property
    def has_barriers(self) -> bool:
        return self._game.two_way and any("separator" in step for step in self._steps)

    @property
    def has_prices(self) -> bool:
        return any("prices" in step for step in self._steps)

    @property
    def is_unwieldy(self) -> bool:
        """Are there so many barriers that the direct formula is much the smaller?"""
        counts = len(self._game.names) * sum("separator" in step for step in self._steps)
        return self._game.two_way and counts > _COUNTS_PER_EDGE * len(self._game.weights)

    def _having(self, key: str) -> Iterator[dict[str, Any]]:
        for step in self._steps:
            self._clock.tick()
            if key in step:
                yield step

    @cached_property
    def censuses(self) -> list[Census]:
        """One for each barrier of a two-way game."""
        censuses: dict[Hashable, Census] = {}
        for step in self._having("separator") if self._game.two_way else ():
            with suppress(_Malformed):
                colouring = self._barrier_colouring(step)
                censuses[frozenset(colouring.items())] = Census(self._game, colouring)
        return list(censuses.values())

    def _barrier_colouring(self, step: dict[str, Any]) -> Colouring:
        """The separator, the pairs that it cuts off singly, each larger odd part, and the rest."""
        game = self._game
        colouring: dict[int, Hashable] = dict.fromkeys(_integers(step["separator"]), "separator")
        players = set(_integers(step["players"]) if "players" in step else game.owner)
        seen = set(colouring)
        for first in range(len(game.vertices)):
            if first in seen:
                continue
            seen.add(first)
            part = [first]
            for v in part:
                part += (new := [w for w in game.neighbours[v] if w not in seen])
                seen.update(new)
            owned = Counter(game.owner[v] for v in part)
            sizes = owned.values() if self.sought.is_coalition else [len(part)]
            if players.issuperset(owned) and any(size % 2 for size in sizes):
                colouring.update(dict.fromkeys(part, first if len(part) > 1 else "single"))
        return colouring

    @cached_property
    def price_lists(self) -> list[PriceList]:
        """Those that pay for every exchange."""
        lists, sought = [], self.sought
        for step in self._having("prices"):
            with suppress(_Malformed):
                prices = self._price_list(step)
                if prices.holds(self._game, sought.scale, sought.is_coalition, self._clock):
                    lists.append(prices)
        return lists

    def _price_list(self, step: dict[str, Any]) -> PriceList:
        """A key that the checker does not read must not spoil a valid proof's hint."""
        unread = ["per_transplant"] * self.sought.is_coalition + ["per_score"] * (self.sought.worth is None)
        unread += [] if self._by_packing else ["sets", "arcs"]
        step = {key: value for key, value in step.items() if key not in unread}
        each, per_score = _integers([step.get("per_transplant", 0), step.get("per_score", 0)])
        sets = [_list(entry, 2) for entry in _list(step.get("sets", []))]
        set_prices = _integers([price for price, _ in sets])
        arcs = [_integers(_list(entry, 3)) for entry in _list(step.get("arcs", []))]
        vertices, gives_to = range(len(self._game.vertices)), self._game.gives_to
        return PriceList(
            [weight + each for weight in _integers(step.get("weights"))],
            _integers(step["prices"]),
            list(zip(set_prices, (frozenset(_integers(pairs)) for _, pairs in sets))),
            {(a, b): price for a, b, price in arcs if a in vertices and b in gives_to[a]},
            per_score,
        )

    @cached_property
    def offers(self) -> list[Offer]:
        """The utilities that coalitions can give their members, if a plan in the core is sought."""
        game, offers = self._game, []
        for step in self._having("matching") if self.sought.in_core and not self.sought.is_coalition else ():
            with suppress(_Malformed):
                written = _list(step["matching"])
                if all(type(v) is int for v in written):
                    written = [written[k : k + 2] for k in range(0, len(written), 2)]
                plan = [tuple(_integers(exchange)) for exchange in written]
                if plan and is_plan(game, plan):
                    members = sorted({game.owner[v] for v in covered(plan)})
                    if members[-1] < len(game.names) and self.sought.stability.allows(len(members)):
                        offers.append(Deviation(members, plan).offer(game))
        return offers


def _steps_in(part: object) -> Iterator[dict[str, Any]]:
    """The part itself, its steps, and the leaves of their trees."""
    records = [part]
    for record in records:
        if isinstance(record, dict):
            yield record
            for inner in map(record.get, ("steps", "tree")):
                records += inner if isinstance(inner, list) else []


def _list(value: object, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or length not in (None, len(value)):
        raise _Malformed
    return value


def _integers(value: object) -> list[int]:
    if any(type(number) is not int for number in _list(value)):
        raise _Malformed
    return _list(value)
