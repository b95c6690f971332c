"""A proof by cases, step by step in the kernel's rules: what `stable` and the parts about plans share.

Each fact of the certificate becomes a list of the kernel's, which together narrow the ranges as much.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from certcore.checker.audit import Audit
from certcore.checker.rules.barriers import components_inside
from certcore.kernel_proof.kernel_steps import (
    ARC,
    ASSUMED,
    COVERED,
    MEMBER,
    TWOS,
    UTILITY,
    Linear,
    Part,
    flat,
    variable,
)
from certcore.model.certificate import Proof
from certcore.model.game import Game
from certcore.model.stability import Stability

Sets = Sequence[tuple[int, Sequence[int]]]  # the price of each, and its vertices


class Replay(Part):
    """The proof is about `game`, which is the rest of the `whole`. The kernel has the whole's numbers."""

    def __init__(self, whole: Game, game: Game, stability: Stability, given: int) -> None:
        super().__init__(given)
        self.game, self.stability, self._whole = game, stability, whole
        self.audit = Audit(game, stability, limit_work=False)  # to read a step as the checker does
        self.place = [whole.index[vertex] for vertex in game.vertices]
        self.variables: list[Linear] = []
        self.rules: dict[str, Callable[[Proof], list[int]]] = {}
        self._arcs: dict[int, Linear] = {}
        self._twos: dict[tuple[int, ...], tuple[int, int]] = {}
        self.members = [variable(MEMBER, i) for i in range(len(game.names) + 1)]
        self.utilities = [variable(UTILITY, i) for i in range(len(game.names))]
        # Each has two facts: it is at least 0, and at most 1 or, for a vertex, at most its owner.
        self.of_member = [self.axioms(member, 2) for member in self.members]
        self.covered = [variable(COVERED, v) for v in self.place]
        self.of_vertex = [self.axioms(covered, 2) for covered in self.covered]
        self.of_utility = [self._utility(i) for i in range(len(game.names))]
        self.sizes = [  # a utility is at most the player's pairs, and 0 unless it is a member
            self.sum({facts[1]: 1} | {self.of_vertex[v][1]: 1 for v in pairs})
            for facts, pairs in zip(self.of_utility, game.members)
        ]
        self.propagate(fact for own in (*self.of_member, *self.of_vertex, *self.of_utility) for fact in own)

    def _utility(self, player: int) -> Sequence[int]:
        """It is at least the player's covered pairs, and at most those. Only the rest's can be covered."""
        facts = self.axioms(self.utilities[player], 2)
        taken = set(self._whole.members[player]).difference(self.place[v] for v in self.game.members[player])
        if not taken:
            return facts
        none = (self._charging(dict.fromkeys(sorted(taken), sign)) for sign in (1, -1))
        return [self.sum({fact: 1, more: 1}) for fact, more in zip(facts, none)]

    def _charging(self, by_vertex: Mapping[int, int], **others: list[int]) -> int:
        vertices = [by_vertex.get(v, 0) for v in range(1 + max(by_vertex, default=-1))]
        return self.step("prices", {"vertices": vertices, "levels": [], "arcs": [], "sets": [], **others})

    def charged(
        self, charges: Sequence[int], sets: Sets, levels: Sequence[int] = (), arcs: Sequence[Any] = ()
    ) -> int:
        """What a plan is charged, less each level's score times its multiplier, is 0 or more."""
        return self._charging(
            dict(zip(self.place, charges)),
            levels=flat((n, -times) for n, times in enumerate(levels)),
            arcs=flat((self.arc(a, b).terms[0][0] // 8, price) for a, b, price in arcs),
            sets=flat((self.twos(pairs)[0], price) for price, pairs in sets),
        )

    def priced(self, weights: Sequence[int], prices: Sequence[int], sets: Sets, **more: Any) -> Counter[int]:
        """Their sum says that the prices of the members and of the twos pay for the weighted utilities."""
        coefficients = [weights[i] for i in self.game.owner[: self.game.pair_count]]
        charges = [price - own for price, own in zip_longest(prices, coefficients, fillvalue=0)]
        multiples = Counter({self.charged(charges, sets, **more): 1})
        multiples.update({facts[1]: price for facts, price in zip(self.of_vertex, prices) if price})
        multiples.update({facts[weight > 0]: abs(weight) for facts, weight in zip(self.of_utility, weights)})
        return multiples

    def arc(self, a: int, b: int) -> Linear:
        number = self.place[a] * self._whole.pair_count + self.place[b]
        if number not in self._arcs:
            self._arcs[number] = used = variable(ARC, number)
            self.propagate([*self.axioms(used, 1), self._charging({self.place[b]: 1}, arcs=[number, -1])])
        return self._arcs[number]

    def twos(self, vertices: Sequence[int]) -> tuple[int, int]:
        """The number of a set, and the fact that its twos are at most half its covered vertices."""
        if (key := tuple(vertices)) not in self._twos:
            number = self.new_set([self.place[v] for v in vertices])
            self._twos[key] = number, self.axioms(variable(TWOS, number), 1)[0]
        return self._twos[key]

    def twos_at_most(self, vertices: Sequence[int], most: Linear, *because: int) -> int:
        """By rounding: the members' vertices in the set are at most twice `most`, and one more."""
        number, half = self.twos(vertices)
        multiples = {ASSUMED: 2, half: 1, **dict.fromkeys(because, 1)} | {
            self.of_vertex[v][1]: 1 for v in vertices
        }
        return self.claim([most - variable(TWOS, number)], multiples)

    def barrier(self, separator: Sequence[int], players: Sequence[int]) -> tuple[list[int], list[int], Sets]:
        """As weights, prices and sets. A pair in a component is paid for by the component's twos."""
        game, listed = self.game, set(players)
        weights = [int(i in listed) for i in range(len(game.names))]
        prices, inside = [weights[i] for i in game.owner], (v for i in players for v in game.members[i])
        components = components_inside(self.audit, game.neighbours, separator, inside)
        for v in separator:
            prices[v] += 1
        for v in (v for component in components for v in component):
            prices[v] = 0
        return weights, prices, [(2, component) for component in components if component[1:]]

    def ways_out(self, record: Proof) -> list[Linear]:
        """The literals of which one holds unless all the step's bounds do."""
        (at_least, at_most), x = (record[key] for key in ("at_least", "at_most")), self.variables
        below = [x[n].at_most(value - 1) for n, value in zip(at_least[::2], at_least[1::2])]
        return below + [x[n] - (value + 1) for n, value in zip(at_most[::2], at_most[1::2])]

    def replay(self, steps: list[Proof], given: list[list[int]]) -> dict[str, Any]:
        facts = list(given)
        for record in steps:
            rule, cited = record["rule"], [own for n in record.get("facts", ()) for own in facts[n]]
            if rule == "apply":
                self.propagate(cited)
            elif rule == "case":
                facts.append([self.claim(self.ways_out(record), cited)])
            elif rule == "branch":
                facts.append([self._branch(iter(record["tree"]), self.ways_out(record))])
            else:
                facts.append(self.rules[rule](record))
        return self.written()

    def _branch(self, nodes: Iterator[Any], ways_out: list[Linear]) -> int:
        if not isinstance(node := next(nodes), list):
            return self.claim(ways_out, self.rules["prices"](node))
        used = self.arc(*node)
        return self.claim(
            ways_out, [self._branch(nodes, [*ways_out, way]) for way in (used.at_most(0), used - 1)]
        )
