"""Vertex Cover. A witness lists the vertices of a cover."""

import itertools
import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from certcore.model.game import NamedExchange
from certcore.model.ids import entries
from certcore.reductions.problems.instance import (
    Instance,
    backtrack,
    fields,
    vertex_pair,
    whole_number,
    without_each,
)
from certcore.support import json_writing
from certcore.support.clock import Clock
from certcore.support.errors import InputError, quote

_State = tuple[list[NamedExchange], list[str]]  # edges not yet touched, vertices chosen


@dataclass(frozen=True)
class VertexCover(Instance):
    """Do at most k vertices touch every edge? The size is the number of vertices."""

    edges: tuple[NamedExchange, ...]  # each once
    k: int

    @property
    def vertices(self) -> list[str]:
        """The ends of the edges, in order of appearance."""
        return list(dict.fromkeys(itertools.chain(*self.edges)))

    @classmethod
    def from_data(cls, data: Any) -> Self:
        listed, k = fields(data, "edges", "k", example='{"edges": [[1, 2], [2, 3]], "k": 1}')
        k = whole_number(k, '"k"')
        if k < 0:
            raise InputError(f'"k" is {k}, but it counts vertices; make it 0 or more.')
        edges: dict[frozenset[str], NamedExchange] = {}
        for place, entry in enumerate(entries(listed, '"edges"'), 1):
            edge = vertex_pair(entry, f"edge {place}")
            if edge[0] == edge[1]:
                raise InputError(f"edge {place}, {quote(entry)}: it is a loop; remove it.")
            edges.setdefault(frozenset(edge), edge)
        return cls(tuple(edges.values()), k)

    def to_text(self) -> str:
        return json_writing.dumps({"edges": self.edges, "k": self.k})

    def solve(self, clock: Clock) -> list[str] | None:
        def branches(state: _State) -> list[_State] | None:
            edges, chosen = state
            if not edges:
                return None
            [(busiest, degree)] = Counter(itertools.chain(*edges)).most_common(1)
            if degree * (self.k - len(chosen)) < len(edges):
                return []
            neighbours = [a if b == busiest else b for a, b in edges if busiest in (a, b)]
            return [
                ([(a, b) for a, b in edges if a not in taken and b not in taken], chosen + taken)
                for taken in ([busiest], neighbours)
                if len(chosen) + len(taken) <= self.k
            ]

        start: _State = (list(self.edges), [])
        solved = backtrack(start, branches, clock)
        return None if solved is None else solved[1]

    def accepts(self, witness: list[str]) -> bool:
        cover = set(witness)
        return len(cover) <= self.k and all(map(cover.intersection, self.edges))

    def smaller(self) -> Iterator[Self]:
        for edges in without_each(self.edges):
            yield type(self)(edges, self.k)
        if self.k:
            yield type(self)(self.edges, min(self.k - 1, len(self.vertices)))
            for vertex in self.vertices:
                yield type(self)(tuple(edge for edge in self.edges if vertex not in edge), self.k - 1)

    @classmethod
    def every(cls, size: int) -> Iterator[Self]:
        for count in range(size + 1):
            possible = _complete(count)
            for present in itertools.product((False, True), repeat=len(possible)):
                edges = tuple(itertools.compress(possible, present))
                if len(cls(edges, 0).vertices) == count:
                    yield from (cls(edges, k) for k in range(count + 2))

    @classmethod
    def draw(cls, size: int, chance: random.Random) -> Self:
        edges = tuple(edge for edge in _complete(size) if chance.random() * size < 3)
        return cls(edges, chance.randint(size // 3, 2 * size // 3))


def _complete(count: int) -> list[NamedExchange]:
    return list(itertools.combinations(map(str, range(1, count + 1)), 2))
