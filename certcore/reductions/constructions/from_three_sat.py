"""A formula is satisfiable exactly when the weak core is non-empty.

Clause j is a copy of an empty core, with the upper index j and a port for each literal. The player X_i has a
vertex x_i^j for each clause j that holds the variable i, and ~X_i a vertex ~x_i^j for each that holds its
negation. Each such vertex is joined to its port and to a player of one vertex, y_i^j or ~y_i^j. Forbidden
edges join every y_i to every ~y_i, so a core matching covers one side wholly, and only the other side's
literal can serve its clauses. NO-gadgets then replace the forbidden edges.
"""

import itertools
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from certcore.model.game import Game, NamedExchange
from certcore.reductions.constructions import from_forbidden_edges
from certcore.reductions.gadgets import PORTS, Gadget
from certcore.reductions.problems.forbidden_edges import ForbiddenEdges
from certcore.reductions.problems.three_sat import Formula
from certcore.reductions.reduction import Construction, require_room


class _Occurrence(NamedTuple):
    literal: int
    clause: int
    port: str

    @property
    def x(self) -> str:
        return f"{_indexed('x', self.literal)}^{self.clause}"

    @property
    def y(self) -> str:
        return f"{_indexed('y', self.literal)}^{self.clause}"

    @property
    def interconnection(self) -> NamedExchange:
        return self.x, f"{self.port}^{self.clause}"


def _indexed(letter: str, literal: int) -> str:
    return f"{'~' if literal < 0 else ''}{letter}_{abs(literal)}"


def _occurrences(formula: Formula) -> Iterator[_Occurrence]:
    for j, clause in enumerate(formula.clauses, 1):
        for literal, port in zip(clause, PORTS):
            yield _Occurrence(literal, j, port)


def build(formula: Formula, gadget: Gadget) -> Construction:
    """The game, in which no player is larger than the gadget's largest."""
    split, stands_for = split_frequent(formula, gadget.max_size)
    require_room(len(split.clauses) * len(gadget.game.vertices))
    outer = from_forbidden_edges.build(with_forbidden_edges(split, gadget), gadget)

    def forward(assignment: list[int]) -> list[NamedExchange]:
        assert outer.forward is not None
        true = set(assignment)
        true |= {copy if variable in true else -copy for copy, variable in stands_for.items()}
        matching: list[NamedExchange] = outer.forward(_core_matching(split, gadget, true))
        return matching

    def backward(matching: list[NamedExchange]) -> list[int]:
        used = set(map(frozenset, matching))
        true = {o.literal for o in _occurrences(split) if frozenset(o.interconnection) in used}
        # Copies of a variable agree, so the first, which keeps the variable's number, speaks for them all.
        return [variable if variable in true else -variable for variable in formula.variables]

    return Construction(
        outer.game, max_size=gadget.max_size, gadget=gadget, forward=forward, backward=backward
    )


def split_frequent(formula: Formula, most: int) -> tuple[Formula, dict[int, int]]:
    """An equivalent formula with no literal in over `most` clauses, and the variable behind each new one.

    Each occurrence of a frequent variable gets its own copy, and a cycle of implications keeps them equal.
    """
    counts = Counter(itertools.chain(*formula.clauses))
    fresh = itertools.count(max(formula.variables, default=0) + 1)
    copies = {
        v: [v, *itertools.islice(fresh, counts[v] + counts[-v] - 1)]
        for v in formula.variables
        if max(counts[v], counts[-v]) > most
    }
    unused = {variable: iter(cycle) for variable, cycle in copies.items()}

    def renamed(literal: int) -> int:
        copy = next(unused[abs(literal)]) if abs(literal) in unused else abs(literal)
        return copy if literal > 0 else -copy

    clauses = [tuple(map(renamed, clause)) for clause in formula.clauses]
    clauses += [(-a, b) for cycle in copies.values() for a, b in itertools.pairwise([*cycle, cycle[0]])]
    return Formula(tuple(clauses)), {copy: v for v, cycle in copies.items() for copy in cycle[1:]}


def with_forbidden_edges(formula: Formula, gadget: Gadget) -> ForbiddenEdges:
    """The variable and clause gadgets. A literal that never occurs gets no player."""
    players: dict[str, list[str]] = {}
    edges: list[NamedExchange] = []
    singles: dict[int, list[str]] = {}
    for occurrence in _occurrences(formula):
        players.setdefault(_indexed("X", occurrence.literal), []).append(occurrence.x)
        players[occurrence.y] = [occurrence.y]
        singles.setdefault(occurrence.literal, []).append(occurrence.y)
        edges += [(occurrence.x, occurrence.y), occurrence.interconnection]
    for j in range(1, len(formula.clauses) + 1):
        players |= gadget.players(f"^{j}")
        edges += gadget.edges(f"^{j}")
    banned = [(u, v) for i in formula.variables for u in singles.get(i, []) for v in singles.get(-i, [])]
    return ForbiddenEdges(Game(players, edges + banned), tuple(banned))


def _core_matching(formula: Formula, gadget: Gadget, true: set[int]) -> list[NamedExchange]:
    matching, served = list[NamedExchange](), set()
    for occurrence in _occurrences(formula):
        if occurrence.literal not in true:
            matching.append((occurrence.x, occurrence.y))
            continue
        matching.append(occurrence.interconnection)
        if occurrence.clause not in served:
            served.add(occurrence.clause)
            matching += gadget.rest(occurrence.port, f"^{occurrence.clause}")
    return matching
