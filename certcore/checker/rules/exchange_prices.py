"""The condition of the rule `prices` for cycles and chains: the prices pay for every exchange.

A step into a pair costs its price, plus the arc's price, less what the transplant is worth. No exchange may
cost less than nothing. None is listed: a cycle of negative cost has a rotation in which every beginning is
negative, so only negative paths are followed. Sets of vertices are the bits of integers.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from operator import add, or_

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, numbers, require
from certcore.model.game_graph import Arc
from certcore.support.errors import InvalidCertificate

Scores = Sequence[Mapping[int, int]]  # by vertex, the score of its arc to each recipient

_STEP = 5  # the work of following one arc


@dataclass
class Prices:
    """What a `prices` step states, once it is seen to pay for every exchange."""

    weights: list[int]  # by player
    prices: list[int]  # by vertex
    sets: list[tuple[int, list[int]]]  # the price of each, and its pairs
    arcs: dict[Arc, int]

    def of_arcs(self, fixed: Mapping[Arc, bool]) -> int:
        """The most that the arcs of a plan can cost, if those in `fixed` are used or not as it says."""
        return sum(price * fixed.get(arc, price > 0) for arc, price in self.arcs.items())


class PriceReader:
    """Reads the `prices` steps of one part of a proof."""

    def __init__(self, audit: Audit, scores: Scores | None = None) -> None:
        self.audit, self.scores = audit, scores or []
        self.best_score: dict[int, int] = {}  # of the arcs into each pair
        for scored in self.scores:
            for b, score in scored.items():
                self.best_score[b] = max(score, self.best_score.get(b, score))

    @cached_property
    def edges(self) -> list[tuple[int, int, int]]:
        """Those of a two-way game, each with its score."""
        scores = self.scores
        return [(a, b, scores[a][b] + scores[b][a] if scores else 0) for a, b in self.audit.game.weights]

    def read(self, record: object, weights: list[int], per_transplant: int = 0, per_score: int = 0) -> Prices:
        """A transplant is worth its player's weight + `per_transplant` + `per_score` × its score."""
        game = self.audit.game
        prices = [integer(x, 0) for x in items(field(record, "prices"), len(game.vertices))]
        sets = [items(entry, 2) for entry in items(field(record, "sets"))]
        triples = [items(entry, 3) for entry in items(field(record, "arcs"))]
        found = Prices(
            weights,
            prices,
            [(integer(price, 0), numbers(pairs, game.pair_count)) for price, pairs in sets],
            {self.arc([a, b]): integer(price) for a, b, price in triples},
        )
        require(len(found.arcs) == len(triples), "an arc has two prices")
        charges = [prices[v] - weights[game.owner[v]] - per_transplant for v in range(game.pair_count)]
        search = _Search(self, found, charges, per_score)
        search.check_cycles()
        search.check_chains()
        return found

    def arc(self, value: object) -> Arc:
        gives_to = self.audit.game.gives_to
        a, b = numbers(items(value, 2), len(gives_to))
        require(b in gives_to[a], f"there is no arc from {a} to {b}")
        return a, b


def _members(vertices: int) -> Iterator[int]:
    while vertices:
        v = vertices.bit_length() - 1
        yield v
        vertices ^= 1 << v


class _Search:
    """Looks for an exchange that the prices do not pay for."""

    def __init__(self, reader: PriceReader, found: Prices, charges: list[int], per_score: int) -> None:
        self._reader, self._game, self._found = reader, reader.audit.game, found
        self._charges, self._per_score = charges, per_score
        self._onward, self._back = reader.audit.arc_bits
        lowest = [0] * len(charges)  # of 0 and the prices of the arcs into each pair
        for (_, b), price in found.arcs.items():
            lowest[b] = min(lowest[b], price)
        self._floor = list(map(add, charges, lowest))  # no step into a pair costs less, scores aside
        self._least = [floor - per_score * reader.best_score.get(v, 0) for v, floor in enumerate(self._floor)]
        order = sorted(range(len(charges)), key=self._least.__getitem__)
        self._levels = [self._least[v] for v in order]
        figures = (*charges, *self._levels[:1], per_score, *found.arcs.values(), *(y for y, _ in found.sets))
        digits = 1 + max(map(abs, (*figures, *found.prices))).bit_length() // 256
        self._product = digits * digits  # the work of multiplying two of them
        self._work = _STEP * (reader.audit.word + self._product)
        reader.audit.spend(self._work * len(found.prices))
        self._cheapest = [0, *accumulate((1 << v for v in order), or_)]  # the first so many in that order
        self._sets_of: dict[int, list[int]] = {}
        for number, (_, pairs) in enumerate(found.sets):
            for v in pairs:
                self._sets_of.setdefault(v, []).append(number)

    def _below(self, cost: int) -> int:
        """The pairs into which a step may cost less than this."""
        return self._cheapest[bisect_left(self._levels, cost)]

    def _step(self, a: int, b: int) -> int:
        cost = self._charges[b] + self._found.arcs.get((a, b), 0)
        return cost - self._per_score * self._reader.scores[a][b] if self._per_score else cost

    def check_cycles(self) -> None:
        if self._game.two_way:
            self._check_edges()
            return
        for v, least in enumerate(self._least):
            if least < 0:
                self._extend([v], 1 << v, least)

    def _check_edges(self) -> None:
        """Edges are few enough to list, which is quicker."""
        edges, per_score, floor = self._reader.edges, self._per_score, self._floor
        self._reader.audit.spend(self._product * len(edges))
        for a, b in [(a, b) for a, b, score in edges if floor[a] + floor[b] < per_score * score]:
            self._reader.audit.spend(self._work)
            if (total := self._step(a, b) + self._step(b, a)) < 0:
                self._check_sets([a, b], total)

    def _extend(self, path: list[int], visited: int, cost: int) -> None:
        """`cost` is below 0, and takes the step into the path's first pair at the least that it can be."""
        onward, closing, last = self._onward, self._back[path[0]], path[-1]
        left = self._game.max_cycle - len(path)
        steps = onward[last] & self._below(-cost) & ~visited & (closing if left == 1 else -1)
        self._reader.audit.spend(self._work * (1 + steps.bit_count()))
        for v in _members(steps):
            longer = cost + self._step(last, v)
            if longer >= 0:
                continue
            if closing >> v & 1 and (total := longer - self._least[path[0]] + self._step(v, path[0])) < 0:
                self._check_sets([*path, v], total)
            if left > 2 or (left == 2 and onward[v] & closing & self._below(-longer)):
                self._extend([*path, v], visited | 1 << v, longer)

    def _check_sets(self, cycle: list[int], cost: int) -> None:
        """The sets must make up for a cycle whose steps cost less than nothing."""
        shares = Counter(number for v in cycle for number in self._sets_of.get(v, ()))
        self._reader.audit.spend(self._work * (2 + shares.total()))
        if cost + sum(self._found.sets[number][0] * (n // 2) for number, n in shares.items()) < 0:
            raise InvalidCertificate(f"the cycle {cycle} is worth more than its prices")

    def check_chains(self) -> None:
        """Every walk from an altruist is held to the condition, even one that comes back to a pair."""
        game, drop = self._game, min([0, *self._levels[:1]])
        reached = dict(enumerate(self._found.prices[game.pair_count :], game.pair_count))
        for left in reversed(range(game.max_chain)):
            before, reached = reached, {}  # the least cost of a walk to each pair, if it may yet fall below 0
            for a, cost in before.items():
                steps = self._onward[a] & self._below(-cost - left * drop)
                self._reader.audit.spend(self._work * (1 + steps.bit_count()))
                for b in _members(steps):
                    longer = cost + self._step(a, b)
                    if longer < 0:
                        raise InvalidCertificate(f"a chain that ends at {b} is worth more than its prices")
                    reached[b] = min(longer, reached.get(b, longer))
