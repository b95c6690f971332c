"""The condition of the rule `prices` for cycles and chains: the prices pay for every exchange.

A step into a pair costs its price, plus the arc's price, less what the transplant is worth. No exchange may
cost less than nothing. None is listed: a cycle of negative cost has a rotation in which every beginning is
negative, so only negative paths are followed. They are allowed the most that an exchange's shape can add, and
the best donor for each step, until they close. The search is made once for each limit that a player has,
among the players who allow that much. Sets of vertices are the bits of integers.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from operator import add, or_, sub

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, numbers, require
from certcore.checker.rules.goals import Objective
from certcore.model.game_graph import Arc
from certcore.support.errors import InvalidCertificate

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


def read_prices(
    audit: Audit, record: object, weights: list[int], objective: Objective, plain: bool = False
) -> Prices:
    """Each exchange must cost its coefficient in the objective, and the weight of each recipient's player.

    In a `plain` step only vertices have prices, and `sets` and `arcs` are not read.
    """
    game = audit.game
    prices = [integer(x, 0) for x in items(field(record, "prices"), len(game.vertices))]
    sets = [] if plain else [items(entry, 2) for entry in items(field(record, "sets"))]
    triples = [] if plain else [items(entry, 3) for entry in items(field(record, "arcs"))]
    found = Prices(
        weights,
        prices,
        [(integer(price, 0), numbers(pairs, game.pair_count)) for price, pairs in sets],
        {read_arc(audit, [a, b]): integer(price) for a, b, price in triples},
    )
    require(len(found.arcs) == len(triples), "an arc has two prices")
    (_Costs if game.two_way else _Search)(audit, found, objective).check()
    return found


def read_arc(audit: Audit, value: object) -> Arc:
    gives_to = audit.game.gives_to
    a, b = (numbers([end], len(gives_to))[0] for end in items(value, 2))
    require(b in gives_to[a], f"there is no arc from {a} to {b}")
    return a, b


def _members(vertices: int) -> Iterator[int]:
    while vertices:
        v = vertices.bit_length() - 1
        yield v
        vertices ^= 1 << v


class _Costs:
    """What a step or a cycle costs. Two-way exchanges are few enough to list, and need no more than this."""

    def __init__(self, audit: Audit, found: Prices, objective: Objective, word: int = 1) -> None:
        self._audit, self._game, self._found, self._objective = audit, audit.game, found, objective
        each = [
            objective.per_transplant + found.weights[i] for i in audit.game.owner[: audit.game.pair_count]
        ]
        charges: list[int] = list(map(sub, found.prices, each))
        self._charges = charges
        lowest = [0] * len(charges)  # of 0 and the prices of the arcs into each pair
        for (_, b), price in found.arcs.items():
            lowest[b] = min(lowest[b], price)
        self._floor = list(map(add, charges, lowest))  # no step into a pair costs less, scores aside
        self._least = [floor - objective.into(v) for v, floor in enumerate(self._floor)]
        figures = [
            *charges,
            min(self._least, default=0),
            *objective.per_level,
            *found.arcs.values(),
            *found.prices,
        ]
        digits = 1 + max(map(abs, [*figures, *(y for y, _ in found.sets)])).bit_length() // 256
        self._product = digits * digits  # the work of multiplying two of them
        self._work = _STEP * (word + self._product * (1 + objective.terms // 4))
        audit.spend(self._work * len(found.prices))
        self._sets_of: dict[int, list[int]] = {}
        for number, (_, pairs) in enumerate(found.sets):
            for v in pairs:
                self._sets_of.setdefault(v, []).append(number)

    def check(self) -> None:
        floor, both = self._floor, 2 * self._objective.per_transplant
        self._audit.spend(self._product * len(self._game.weights))
        edges = self._objective.of_edges().items()
        for a, b in [(a, b) for (a, b), value in edges if floor[a] + floor[b] + both < value]:
            self._check_cycle([a, b], self._step(a, b) + self._step(b, a))

    def _step(self, a: int, b: int) -> int:
        cost = self._charges[b] + self._found.arcs.get((a, b), 0)
        return cost - self._objective.of_arc(a, b) if self._objective.by_arc else cost

    def _check_cycle(self, cycle: list[int], steps: int) -> None:
        """The sets must make up for a cycle that costs less than nothing without them."""
        self._audit.spend(self._work * 3)
        if (cost := steps - self._objective.rest(cycle)) < 0:
            shares = Counter(number for v in cycle for number in self._sets_of.get(v, ()))
            self._audit.spend(self._work * shares.total())
            if cost + sum(self._found.sets[number][0] * (n // 2) for number, n in shares.items()) < 0:
                raise InvalidCertificate(f"the cycle {cycle} is worth more than its prices")


class _Search(_Costs):
    """Looks for a cycle or a chain that the prices do not pay for."""

    def __init__(self, audit: Audit, found: Prices, objective: Objective) -> None:
        self._onward, self._back = audit.arc_bits
        super().__init__(audit, found, objective, audit.word)
        order = sorted(range(len(self._least)), key=self._least.__getitem__)
        self._levels = [self._least[v] for v in order]
        self._cheapest = [0, *accumulate((1 << v for v in order), or_)]  # the first so many in that order
        self._longest, self._inside = 0, 0  # the present limit, and the vertices whose owners allow it
        self._allowed = 0  # the most that a cycle is worth beyond its steps

    def check(self) -> None:
        self._check_cycles()
        for longest in self._each_limit(is_chain=True) if self._game.max_chain else ():
            self._check_chains(longest)

    def _below(self, cost: int) -> int:
        """The pairs within the present limit into which a step may cost less than this."""
        return self._cheapest[bisect_left(self._levels, cost)] & self._inside

    def _each_limit(self, is_chain: bool) -> Iterator[int]:
        """An exchange is allowed if it is within the lowest limit of its owners, so in one of these turns."""
        game = self._game
        for limit in sorted({own[is_chain] for own in game.limits}):
            self._audit.spend(self._work * len(game.owner))
            inside = ("01"[game.limits[i][is_chain] >= limit] for i in reversed(game.owner))
            self._longest, self._inside = limit, int("".join(inside) or "0", 2)
            yield limit

    def _check_cycles(self) -> None:
        for v in self._game.compatible_pairs:
            self._check_cycle([v], self._step(v, v))
        for longest in self._each_limit(is_chain=False):
            self._allowed = max(0, *(self._objective.most_rest(False, n + 1) for n in range(1, longest)))
            for v, least in enumerate(self._least):
                if least < self._allowed and self._inside >> v & 1:
                    self._extend([v], 1 << v, least - self._allowed)

    def _extend(self, path: list[int], visited: int, cost: int) -> None:
        """`cost` is below 0, and takes the step into the path's first pair at the least that it can be."""
        onward, closing, last = self._onward, self._back[path[0]], path[-1]
        left = self._longest - len(path)
        steps = onward[last] & self._below(-cost) & ~visited & (closing if left == 1 else -1)
        self._audit.spend(self._work * (1 + steps.bit_count()))
        for v in _members(steps):
            longer = cost + self._step(last, v)
            if longer >= 0:
                continue
            if closing >> v & 1 and (total := longer - self._least[path[0]] + self._step(v, path[0])) < 0:
                self._check_cycle([*path, v], total + self._allowed)
            if left > 2 or (left == 2 and onward[v] & closing & self._below(-longer)):
                self._extend([*path, v], visited | 1 << v, longer)

    def _check_chains(self, longest: int) -> None:
        """Every walk from an altruist is held to the condition, even one that comes back to a pair."""
        drop, first = min([0, *self._levels[:1]]), self._game.pair_count
        allowed = [self._objective.most_rest(True, n + 1) for n in range(longest)]
        # By length, the least cost of a walk to each vertex, if it may yet fall too low.
        reached = [{a: x for a, x in enumerate(self._found.prices[first:], first) if self._inside >> a & 1}]
        for n in range(longest):
            room, further = max(allowed[n:]) - (longest - n - 1) * drop, dict[int, int]()
            for a, cost in reached[n].items():
                steps = self._onward[a] & self._below(room - cost)
                self._audit.spend(self._work * (1 + steps.bit_count()))
                for b in _members(steps):
                    longer = cost + self._step(a, b)
                    if longer < allowed[n]:
                        self._check_walks(reached[:n], [a, b], longer - cost, allowed[n])
                    further[b] = min(longer, further.get(b, longer))
            reached.append(further)

    def _check_walks(self, before: list[dict[int, int]], end: list[int], steps: int, allowed: int) -> None:
        """Those with this end that cost less than `allowed`. `before` has the least cost of each start."""
        first, gives_to = end[0], self._game.gives_to
        if not before:
            self._audit.spend(self._work * len(end))
            if self._found.prices[first] + steps < self._objective.rest(end):
                raise InvalidCertificate(f"a chain that ends at {end[-1]} is worth more than its prices")
            return
        self._audit.spend(len(before[-1]))
        for a in [a for a in before[-1] if first in gives_to[a] and a != first]:
            self._audit.spend(self._work)
            if before[-1][a] + (longer := steps + self._step(a, first)) < allowed:
                self._check_walks(before[:-1], [a, *end], longer, allowed)
