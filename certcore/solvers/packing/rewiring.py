"""Turning an assignment into a plan within the limits on length, by simulated annealing.

It first brings each player near its target, and then shortens the exchanges. In each move, a few donors pass
their recipients round.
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
    """An assignment held as a permutation of the vertices, so that each gives once and receives once.

    A pair that is left out gives to itself, and a chain ends by giving to any altruist.
    """

    def __init__(
        self, game: Game, gives: dict[int, int], options: list[list[int]], shares: list[int]
    ) -> None:
        """`gives` maps donors to recipients at the start, and `options` has each vertex's allowed recipients.

        `shares` has each player's target number of transplants.
        """
        self._game, self._noise = game, Random(0)
        self._short = list(shares)  # by player, its target less its transplants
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
        """Anneal, and return the exchanges. A chain still too long is cut short, and such a cycle dropped."""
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
        """A ring of donors who can each take the next one's recipient, by a random walk from `donor`."""
        walk, held = [donor], dict[int, int]()  # `held`: recipient -> its donor's index in `walk`
        while not (closing := [place for b, place in held.items() if b in self._options[donor]]):
            held[self._next[donor]] = len(walk) - 1
            while (taken := self._noise.choice(self._listed[donor])) == self._next[donor]:
                pass
            walk.append(donor := self._previous[taken])
        return walk[closing[-1] :]

    def _lower(self, cost_at: Callable[[list[int]], int], clock: Clock) -> None:
        """Anneal until a cost is 0 or stops falling. Moves are also charged for leaving players short.

        `cost_at(vertices)` gives the part of the cost that those vertices affect.
        """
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
        """Yield each cycle or chain through any of `vertices`, once, as vertices in the order of giving."""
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
        """The transplants that `exchange` loses to the limits on length: a chain's end, or a whole cycle."""
        game, is_chain = self._game, self._game.is_chain(exchange)
        deciding = exchange if game.rules.player_limits else exchange[:1]
        over = max(0, len(exchange) - is_chain - min(game.limit_of(v, is_chain) for v in deciding))
        return len(exchange) if over and not is_chain else over

    def _excess_at(self, vertices: Iterable[int]) -> int:
        return sum(map(self._excess, self._through(vertices)))
