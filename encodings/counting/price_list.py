"""Colours that are numbers, so that the counts of all colours can be added up in one row.

If no exchange is worth more than the price of what it uses, then neither is any plan.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from certcore.model.game import Exchange, Game
from certcore.model.game_graph import Arc
from certcore.support.clock import Clock


@dataclass(frozen=True)
class PriceList:
    """A transplant is worth `worths` of its recipient's owner, and `per_score` times its arc's score."""

    worths: Sequence[int]  # by player
    vertices: Sequence[int]
    sets: Sequence[tuple[int, frozenset[int]]]  # a cycle pays this price for every two pairs of that set
    arcs: Mapping[Arc, int]
    per_score: int = 0

    def holds(self, game: Game, scale: int, for_coalitions: bool, clock: Clock) -> bool:
        """Do the prices pay for every exchange? `scale` makes the game's scores whole."""
        fits = (
            len(self.worths) == len(game.names)
            and len(self.vertices) == len(game.vertices)
            and min(self.vertices, default=0) >= 0
            and all(price >= 0 and all(0 <= v < game.pair_count for v in pairs) for price, pairs in self.sets)
        )
        if not fits:
            return False
        margins = _Margins(self, game, scale, clock)
        return margins.chains_pay(for_coalitions) and all(margins.of(c) >= 0 for c in margins.cheap_cycles())


class _Margins:
    """What exchanges cost, less what they are worth."""

    def __init__(self, prices: PriceList, game: Game, scale: int, clock: Clock) -> None:
        self._prices, self._game, self._clock = prices, game, clock
        pairs = range(game.pair_count)
        self._of_pair = [prices.vertices[v] - prices.worths[game.owner[v]] for v in pairs]
        self._of_arc = dict(prices.arcs)
        for a, scores in enumerate(game.gives_to if prices.per_score else ()):
            clock.tick()
            for b, score in scores.items():
                self._of_arc[a, b] = prices.arcs.get((a, b), 0) - prices.per_score * int(score * scale)

    def _step(self, a: int, b: int) -> int:
        return self._of_pair[b] + self._of_arc.get((a, b), 0)

    def of(self, cycle: Exchange) -> int:
        steps = sum(self._step(a, b) for a, b in self._game.arcs_of(cycle))
        return steps + sum(
            price * (len(pairs.intersection(cycle)) // 2) for price, pairs in self._prices.sets
        )

    def chains_pay(self, for_coalitions: bool) -> bool:
        """Paths that revisit a pair are held to the prices too, which can only reject a list."""
        game = self._game
        reached = {
            a: self._prices.vertices[a]
            for a in range(game.pair_count, len(game.vertices))
            if not for_coalitions or game.owner[a] < len(game.names)
        }
        for _ in range(game.max_chain):
            before, reached = reached, {}
            for a, margin in before.items():
                self._clock.tick()
                for b in game.gives_to[a]:
                    longer = margin + self._step(a, b)
                    reached[b] = min(longer, reached.get(b, longer))
            if min(reached.values(), default=0) < 0:
                return False
        return True

    @cached_property
    def _floors(self) -> list[int]:
        """By pair, no step into it has a lower margin."""
        lowest = [0] * len(self._of_pair)
        for (_, b), margin in self._of_arc.items():
            lowest[b] = min(lowest[b], margin)
        return [of_pair + of_arc for of_pair, of_arc in zip(self._of_pair, lowest)]

    def cheap_cycles(self) -> Iterator[Exchange]:
        """The cycles whose pairs' floors add up to less than 0, each from its lowest pair."""
        game, floors = self._game, self._floors
        order = sorted(range(game.pair_count), key=floors.__getitem__)
        bit = {
            v: 1 << place for place, v in enumerate(order)
        }  # so the lowest bit of a set is its lowest pair
        onward, back = dict.fromkeys(order, 0), dict.fromkeys(order, 0)
        for a in order:
            self._clock.tick()
            for b in game.gives_to[a]:
                onward[a] |= bit[b]
                back[b] |= bit[a]

        def extend(path: Exchange, total: int, unused: int) -> Iterator[Exchange]:
            self._clock.tick()
            first, room = path[0], game.max_cycle - len(path) - 1
            choices = onward[path[-1]] & unused & (-1 if room else back[first])
            while choices:
                v = order[(choices & -choices).bit_length() - 1]
                if total + floors[v] + room * floors[first] >= 0:
                    return
                choices ^= bit[v]
                if back[first] & bit[v] and total + floors[v] < 0:
                    yield (*path, v)
                if room:
                    yield from extend((*path, v), total + floors[v], unused ^ bit[v])

        for v in order:
            if floors[v] < 0:
                yield from extend((v,), floors[v], -2 * bit[v])
