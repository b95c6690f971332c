"""The counting formula in CNF: that of smt_counts.py with every count in unary, and no price lists."""

from collections import defaultdict

from certcore.encodings.backends.sat_solver import Minisat
from certcore.encodings.cnf import Cnf
from certcore.encodings.counting.census import Census
from certcore.encodings.counting.hints import Hints
from certcore.encodings.sat_formula import UtilityCnf, ask_for
from certcore.model.game import Game
from certcore.support.clock import Clock

Count = list[int]


def refutes(hints: Hints, clock: Clock) -> bool:
    """Does the formula show that there is no counterexample? A model shows nothing."""
    if hints.has_prices or not hints.sought.ranking.only_counts or not hints.censuses:
        return False
    solver = Minisat(clock)
    ask_for(CountingCnf(hints.sought.game, hints.censuses, solver), hints.sought, hints.offers)
    return solver.model([]) is None


class CountingCnf(UtilityCnf):
    """The utilities of every plan are a model."""

    def __init__(self, game: Game, censuses: list[Census], cnf: Cnf) -> None:
        self.cnf = cnf
        super().__init__(game, cnf, [self._free(len(pairs)) for pairs in game.members])
        self._edges: list[Count] = []  # counts that add up to the plan's edges
        for census in censuses:
            self._add(census)

    def _free(self, most: int) -> Count:
        return self.cnf.free_count(self.cnf.variable(), most) if most else []

    def _add(self, census: Census) -> None:
        total, sizes = self.cnf.total, census.sizes
        of_colour, of_player, ends, onward = (defaultdict[int, list[Count]](list) for _ in range(4))
        for (colour, i), pairs in census.shares.items():
            of_colour[colour].append(covered := self._free(pairs))
            of_player[i].append(covered)
        self._edges = []
        for a, b in census.kinds:
            used = self._free(sizes[a] // 2 if a == b else min(sizes[a], sizes[b]))
            ends[b].append(_doubled(used) if a == b else used)
            (self._edges if a == b else onward[a]).append(used)
        for colour, shares in of_colour.items():
            # One sum serves both the colour and the plan's size, or the solver would have to match them up.
            self._edges.append(leaving := total(onward[colour], sizes[colour] + 1))
            self._equate(total(shares), total([leaving, total(ends[colour])]))
        for i, utility in enumerate(self._counts):
            self._equate(utility, total(of_player[i]))

    def _equate(self, a: Count, b: Count) -> None:
        for k in range(1, max(len(a), len(b)) + 1):
            self.cnf.add([-self.reaches(a, k), self.reaches(b, k)])
            self.cnf.add([self.reaches(a, k), -self.reaches(b, k)])

    def transplants(self, k: int) -> int:
        if not self._edges:
            return super().transplants(k)
        return self.reaches(_doubled(self.cnf.total(self._edges)), k)


def _doubled(count: Count) -> Count:
    return [literal for literal in count for _ in range(2)]
