"""Changing who gives to whom until no cycle or chain is too long.

This is simulated annealing. In each move, a few donors pass their recipients round.
"""

import math
from collections.abc import Iterable, Iterator
from random import Random

import networkx

from certcore.model.game import Exchange, Game
from certcore.support.clock import Clock

_TEMPERATURE = 0.3  # in transplants that the limits take away
_PATIENCE = 50  # moves for each donor, with no new best


class Rewiring:
    """Here everybody gives once and receives once.

    A pair that is left out gives to itself, and a chain ends by giving to an altruist, any one.
    """

    def __init__(self, game: Game, gives: dict[int, int], options: list[list[int]]) -> None:
        """`gives` has the recipient of each donor who gives, and `options` all that each may have."""
        self._game, self._noise = game, Random(0)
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
        game, movers = self._game, [a for a, own in enumerate(self._options) if len(own) > 1]
        excess = least = self._excess_at(self._next)
        idle = 0
        while excess and idle < _PATIENCE * len(movers):
            clock.tick()
            excess += self._move(self._round_from(self._noise.choice(movers)))
            least, idle = min(least, excess), 0 if excess < least else idle + 1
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

    def _move(self, donors: list[int]) -> int:
        """Pass their recipients round, unless that costs too much. Returns the change in the excess."""
        recipients = [self._next[a] for a in donors]
        before = self._excess_at(donors + recipients)
        self._give(donors, recipients[1:] + recipients[:1])
        rise = self._excess_at(donors + recipients) - before
        if rise <= 0 or self._noise.random() < math.exp(-rise / _TEMPERATURE):
            return rise
        self._give(donors, recipients)
        return 0

    def _give(self, donors: list[int], recipients: list[int]) -> None:
        self._next.update(zip(donors, recipients))
        self._previous.update(zip(recipients, donors))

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
