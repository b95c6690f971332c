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
from certcore.encodings.counting.choice import Choice, are_free_swaps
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
        self._as_large = isinstance(part, dict) and part.get("as_large") is True and bool(sought.floors)
        self._totals = part.get("totals") if isinstance(part, dict) else None

    @property
    def has_barriers(self) -> bool:
        return self._game.two_way and any("separator" in step for step in self._steps)

    @property
    def has_prices(self) -> bool:
        return any("prices" in step for step in self._steps)

    @property
    def leaves_out_duals(self) -> bool:
        """Does the proof have steps that no total stands for?"""
        return any("dual" in step for step in self._steps)

    @property
    def leaves_out_blocking(self) -> bool:
        """Does the proof take plans to be blocked, with no offer to show for it?"""
        return self._as_large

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
                if prices.holds(self._game, sought.ranking, sought.is_coalition, self._clock):
                    lists.append(prices)
        return lists

    def _price_list(self, step: dict[str, Any]) -> PriceList:
        """A key that the checker does not read must not spoil a valid proof's hint."""
        unread = ["per_level"] * self.sought.is_coalition
        unread += [] if self._by_packing or not self.sought.is_coalition else ["sets", "arcs"]
        step = {key: value for key, value in step.items() if key not in unread}
        per_level = _integers(step.get("per_level", []))
        each = sum(per_level[: self._as_large])  # the transplants then come before the first level
        sets = [_list(entry, 2) for entry in _list(step.get("sets", []))]
        set_prices = _integers([price for price, _ in sets])
        arcs = [_integers(_list(entry, 3)) for entry in _list(step.get("arcs", []))]
        vertices, gives_to = range(len(self._game.vertices)), self._game.gives_to
        return PriceList(
            [weight + each for weight in self._by_player(_integers(step.get("weights")))],
            _integers(step["prices"]),
            list(zip(set_prices, (frozenset(_integers(pairs)) for _, pairs in sets))),
            {(a, b): price for a, b, price in arcs if a in vertices and b in gives_to[a]},
            per_level[self._as_large :],
        )

    def _by_player(self, weights: list[int]) -> list[int]:
        """A total's weight goes to each of its players."""
        count = len(self._game.names)
        totals = list(map(_integers, _list(self._totals))) if weights[count:] else []
        shared = list(zip(weights[count:], totals))
        return [own + sum(x for x, total in shared if i in total) for i, own in enumerate(weights[:count])]

    def _deviations(self) -> Iterator[tuple[Deviation, dict[str, Any]]]:
        """The plans that coalitions can make, each with its step, if a plan in the core is sought."""
        for step in self._having("matching") if self.sought.in_core and not self.sought.is_coalition else ():
            with suppress(_Malformed):
                written = _list(step["matching"])
                if all(type(v) is int for v in written):
                    written = [written[k : k + 2] for k in range(0, len(written), 2)]
                plan = [tuple(_integers(exchange)) for exchange in written]
                if plan and is_plan(self._game, plan):
                    yield Deviation(self._coalition(covered(plan)), plan), step

    def _coalition(self, vertices: set[int]) -> list[int]:
        members = sorted({self._game.owner[v] for v in vertices})
        if members[-1] == len(self._game.names) or not self.sought.stability.allows(len(members)):
            raise _Malformed
        return members

    @cached_property
    def offers(self) -> list[Offer]:
        """The utilities that coalitions can give their members."""
        return [deviation.offer(self._game) for deviation, _ in self._deviations()]

    @cached_property
    def choices(self) -> list[Choice]:
        """The offers that have stand-ins."""
        choices = []
        for (_, plan), step in self._deviations():
            with suppress(_Malformed):
                places = [_integers(place) for place in _list(step.get("stand_ins"))]
                if places and are_free_swaps(self._game, plan, places):
                    members = self._coalition(covered(plan).union(*places))
                    choices.append(Choice.of(self._game, Deviation(members, plan), places))
        return choices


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
