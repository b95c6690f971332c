"""Changing who gives to whom until each player is near its share, and then until no exchange is too long.

This is simulated annealing. In each move, a few donors pass their recipients round.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from random import Random

import networkx

from certcore.model.game import Exchange, Game
from certcore.support.clock import Clock

_TEMPERATURE = 0.3  # in transplants that the limits take away, or that players are short
_PATIENCE = 50  # moves for each donor, with no new best


class Rewiring:
    """Here everybody gives once and receives once.

    A pair that is left out gives to itself, and a chain ends by giving to an altruist, any one.
    """

    def __init__(
        self, game: Game, gives: dict[int, int], options: list[list[int]], shares: list[int]
    ) -> None:
        """`gives` has the recipient of each donor who gives, and `options` all that each may have."""
        self._game, self._noise = game, Random(0)
        self._short = list(shares)  # by player
        for b in gives.values():
            self._short[game.owner[b]] -= 1
        everybody, altruists = range(len(options)), range(game.pair_count, len(options))
        ends = [v for v in (*altruists, *gives.values()) if v not in gives]
        self._next = {v: v for v in everybody} | gives | dict(zip(ends, altruists))
        self._previous = previous = {b: a for a, b in self._next.items()}
        # A donor can take another's recipient only if a round of such steps comes back to it.
        steps = networkx.DiGraph((a, previous[b]) for a in everybody for b in options[a])
        group = {v: n for n, own in enumerate(networkx.strongly_connected_components(steps)) for v in own}
        self._options = [{b for b in options[a] if group[previous[b]] == group[a]} for a in everybody]
        self._listed = [sorted(own) for own in self._options]

    def plan(self, clock: Clock) -> list[Exchange]:
        """If the search gives up, a chain that is still too long is cut short, and a cycle is left out."""
        game = self._game
        self._lower(lambda _: self._shortage(), clock)
        self._lower(self._excess_at, clock)
        exchanges = []
        for exchange in self._through(self._next):
            while exchange and self._excess(exchange):
                del exchange[-1 if game.is_chain(exchange) else 0 :]
            if exchange[1:] or (exchange and exchange[0] in game.gives_to[exchange[0]]):
                exchanges.append(game.as_exchange(exchange))
        return exchanges

    def _round_from(self, donor: int) -> list[int]:
        """By a random walk, donors who can each take the next one's recipient, and the last the first's."""
        walk, held = [donor], dict[int, int]()  # the recipients of those passed, and their places in the walk
        while not (closing := [place for b, place in held.items() if b in self._options[donor]]):
            held[self._next[donor]] = len(walk) - 1
            while (taken := self._noise.choice(self._listed[donor])) == self._next[donor]:
                pass
            walk.append(donor := self._previous[taken])
        return walk[closing[-1] :]

    def _lower(self, cost_at: Callable[[list[int]], int], clock: Clock) -> None:
        """Lower a cost, and keep to the shares. `cost_at` has the part that some vertices affect."""
        movers, idle = [a for a, own in enumerate(self._options) if len(own) > 1], 0
        cost = least = cost_at(list(self._next))
        while cost and idle < _PATIENCE * len(movers):
            clock.tick()
            donors = self._round_from(self._noise.choice(movers))
            recipients = [self._next[a] for a in donors]
            before, shortage = cost_at(donors + recipients), self._shortage()
            self._give(donors, recipients[1:] + recipients[:1])
            rise = cost_at(donors + recipients) - before
            harm = rise + self._shortage() - shortage
            if harm <= 0 or self._noise.random() < math.exp(-harm / _TEMPERATURE):
                cost += rise
            else:
                self._give(donors, recipients)
            least, idle = min(least, cost), 0 if cost < least else idle + 1

    def _give(self, donors: list[int], recipients: list[int]) -> None:
        game = self._game
        for a, b in zip(donors, recipients):
            if a < game.pair_count and a not in game.gives_to[a]:
                self._short[game.owner[a]] += (b == a) - (self._next[a] == a)
            self._next[a], self._previous[b] = b, a

    def _shortage(self) -> int:
        return sum(x for x in self._short if x > 0)

    def _through(self, vertices: Iterable[int]) -> Iterator[list[int]]:
        """The cycles and chains that hold these vertices."""
        pairs, seen = self._game.pair_count, set[int]()
        for v in vertices:
            if v not in seen:
                exchange = [v]
                while exchange[-1] < pairs and (a := self._previous[exchange[-1]]) != v:
                    exchange.append(a)
                exchange.reverse()
                while (b := self._next[exchange[-1]]) < pairs and b != exchange[0]:
                    exchange.append(b)
                seen.update(exchange)
                yield exchange

    def _excess(self, exchange: list[int]) -> int:
        """The transplants that the limits take from it: the end of a chain, or the whole of a cycle."""
        game, is_chain = self._game, self._game.is_chain(exchange)
        deciding = exchange if game.rules.player_limits else exchange[:1]
        over = max(0, len(exchange) - is_chain - min(game.limit_of(v, is_chain) for v in deciding))
        return len(exchange) if over and not is_chain else over

    def _excess_at(self, vertices: Iterable[int]) -> int:
        return sum(map(self._excess, self._through(vertices)))
