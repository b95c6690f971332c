"""Colours that are numbers, so that the counts of all colours can be added up in one row.

If no exchange is worth more than the price of what it uses, then neither is any plan.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul

from certcore.encodings.owner_limits import layers
from certcore.encodings.values import SHORT, Ranking
from certcore.model.game import Exchange, Game
from certcore.model.game_graph import Arc
from certcore.support.clock import Clock


@dataclass(frozen=True)
class PriceList:
    """An exchange is worth `per_player` of each recipient's owner, and its scores times `per_level`."""

    per_player: Sequence[int]  # by player
    vertices: Sequence[int]
    sets: Sequence[tuple[int, frozenset[int]]]  # a cycle pays this price for every two pairs of that set
    arcs: Mapping[Arc, int]
    per_level: Sequence[int] = ()

    def holds(self, game: Game, ranking: Ranking, for_coalitions: bool, clock: Clock) -> bool:
        """Do the prices pay for every exchange that the limits allow?"""
        fits = (
            len(self.per_player) == len(game.names)
            and len(self.vertices) == len(game.vertices)
            and len(self.per_level) <= len(ranking.levels)
            and min([0, *self.vertices, *self.per_level]) >= 0
            and all(price >= 0 and all(0 <= v < game.pair_count for v in pairs) for price, pairs in self.sets)
        )
        if not fits:
            return False
        margins = _Margins(self, game, ranking, clock)
        chains = (margins.chains_pay(*layer, for_coalitions) for layer in layers(game, True).items())
        return all(chains) and all(map(margins.cycle_pays, margins.cheap_cycles()))


class _Margins:
    """What exchanges cost, less what they are worth.

    A step is taken to have its best donors, and a shape to add the most that it can. Only an exchange that
    then fails is scored exactly.
    """

    def __init__(self, prices: PriceList, game: Game, ranking: Ranking, clock: Clock) -> None:
        self._prices, self._game, self._ranking, self._clock = prices, game, ranking, clock
        used = [(times, level) for times, level in zip(prices.per_level, ranking.levels) if times]
        each = sum(times * level.per_transplant for times, level in used)
        pairs = range(game.pair_count)
        self._of_pair = [prices.vertices[v] - prices.per_player[game.owner[v]] - each for v in pairs]
        self._of_arc = dict(prices.arcs)
        for times, level in used:
            for arc, score in level.most(clock).items():
                self._of_arc[arc] = self._of_arc.get(arc, 0) - times * score
        self._for_long = sum(times * max(0, level.per_exchange) for times, level in used)
        self._for_short = self._for_long + sum(times * level.most_short for times, level in used)

    def _step(self, a: int, b: int) -> int:
        return self._of_pair[b] + self._of_arc.get((a, b), 0)

    def _for_shape(self, vertices: int) -> int:
        return self._for_short if vertices <= SHORT else self._for_long

    def _exactly(self, exchange: Exchange) -> int:
        """Without the sets."""
        prices, game = self._prices, self._game
        self._clock.tick()
        margin = sum(prices.vertices[v] for v in exchange)
        margin += sum(
            prices.arcs.get((a, b), 0) - prices.per_player[game.owner[b]] for a, b in game.arcs_of(exchange)
        )
        scores = self._ranking.of_exchange(exchange) if any(prices.per_level) else ()
        return margin - sum(map(mul, prices.per_level, scores))

    def cycle_pays(self, cycle: Exchange) -> bool:
        least = sum(self._step(a, b) for a, b in self._game.arcs_of(cycle)) - self._for_shape(len(cycle))
        if least >= 0:
            return True
        sets = sum(price * (len(pairs.intersection(cycle)) // 2) for price, pairs in self._prices.sets)
        return least + sets >= 0 or self._exactly(cycle) + sets >= 0

    def chains_pay(self, longest: int, inside: set[int], for_coalitions: bool) -> bool:
        game = self._game
        altruists = inside.intersection(range(game.pair_count, len(game.vertices)))
        # By length, the least margin of a walk to each vertex.
        reached = [
            {
                a: self._prices.vertices[a]
                for a in altruists
                if not for_coalitions or game.owner[a] < len(game.names)
            }
        ]
        for length in range(1, longest + 1):
            further: dict[int, int] = {}
            for a, margin in reached[-1].items():
                self._clock.tick()
                for b in inside.intersection(game.gives_to[a]):
                    longer = margin + self._step(a, b)
                    further[b] = min(longer, further.get(b, longer))
            needed = self._for_shape(length + 1)
            for last in (b for b, margin in further.items() if margin < needed):
                if any(self._exactly(chain) < 0 for chain in self._cheap_chains(reached, (last,), needed)):
                    return False
            reached.append(further)
        return True

    def _cheap_chains(self, before: list[dict[int, int]], end: Exchange, needed: int) -> Iterator[Exchange]:
        """Those with this end whose margin up to it is less than is needed."""
        if not before:
            yield end
            return
        self._clock.tick()
        for a, margin in before[-1].items():
            if end[0] not in self._game.gives_to[a] or a in end:
                continue
            if margin < (rest := needed - self._step(a, end[0])):
                yield from self._cheap_chains(before[:-1], (a, *end), rest)

    @cached_property
    def _floors(self) -> list[int]:
        """By pair, no step into it has a lower margin."""
        lowest = [0] * len(self._of_pair)
        for (_, b), margin in self._of_arc.items():
            lowest[b] = min(lowest[b], margin)
        return [of_pair + of_arc for of_pair, of_arc in zip(self._of_pair, lowest)]

    def cheap_cycles(self) -> Iterator[Exchange]:
        """The cycles whose pairs' floors add up to less than a shape can add, each from its lowest pair."""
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

        def extend(path: Exchange, total: int, unused: int, longest: int) -> Iterator[Exchange]:
            self._clock.tick()
            first, room = path[0], longest - len(path) - 1
            choices = onward[path[-1]] & unused & (-1 if room else back[first])
            while choices:
                v = order[(choices & -choices).bit_length() - 1]
                if total + floors[v] + room * min(0, floors[first]) >= 0:
                    return
                choices ^= bit[v]
                if back[first] & bit[v] and total + floors[v] < 0:
                    yield (*path, v)
                if room:
                    yield from extend((*path, v), total + floors[v], unused ^ bit[v], longest)

        yield from ((v,) for v in game.compatible_pairs)
        for longest, inside in layers(game, is_chain=False).items():
            layer = sum(bit[v] for v in order if v in inside)
            for v in order:
                if v in inside and floors[v] < self._for_short:
                    yield from extend((v,), floors[v] - self._for_short, -2 * bit[v] & layer, longest)
