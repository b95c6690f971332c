"""The weak core with forbidden edges. A witness is a weak core matching that avoids them.

This source problem is about a game itself. It is solved with no gadget: when forbidden edges weigh 1 and the
others 0, the answer is yes exactly when the cheapest weak core matching weighs 0.
"""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from certcore import api
from certcore.model.game import Game, NamedExchange
from certcore.model.ids import entries
from certcore.reductions.problems.instance import Instance, fields, vertex_pair, without_each
from certcore.support import json_writing
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InputError, quote

_EXAMPLE = '{"players": {"A": [1], "B": [2]}, "edges": [[1, 2]], "forbidden": [[1, 2]]}'


@dataclass(frozen=True)
class ForbiddenEdges(Instance):
    """Does some weak core matching avoid these edges? The size is the number of vertices."""

    game: Game
    forbidden: tuple[NamedExchange, ...]  # edges of the game, each once

    @classmethod
    def from_data(cls, data: Any) -> Self:
        *_, listed = fields(data, "players", "edges", "forbidden", example=_EXAMPLE)
        game = Game.from_document({key: part for key, part in data.items() if key != "forbidden"})
        known = {frozenset(edge[:2]) for edge in game.edges}
        forbidden: dict[frozenset[str], NamedExchange] = {}
        for place, entry in enumerate(entries(listed, '"forbidden"'), 1):
            what, ends = f"forbidden edge {place}", entries(entry, f"forbidden edge {place}")
            edge = vertex_pair(ends[:2] if len(ends) == 3 else ends, what)  # it may be copied with its weight
            if frozenset(edge) not in known:
                raise InputError(f'{what}, {quote(entry)}: it is not under "edges"; list it there as well.')
            forbidden.setdefault(frozenset(edge), edge)
        return cls(game, tuple(forbidden.values()))

    def to_text(self) -> str:
        return json_writing.dumps({**self.game.to_document(), "forbidden": self.forbidden})

    def solve(self, clock: Clock) -> list[NamedExchange] | None:
        banned = set(map(frozenset, self.forbidden))
        edges = [(a, b, int(frozenset((a, b)) in banned)) for a, b, _ in self.game.edges]
        result = api.run_solve(Game(self.game.players, edges), "weak", "min-weight", "auto", clock)
        if not result.certified:
            raise OutOfTime
        return result.matching if result.objective and result.objective.value == 0 else None

    def accepts(self, witness: list[NamedExchange]) -> bool:
        avoids = set(map(frozenset, self.forbidden)).isdisjoint(map(frozenset, witness))
        return avoids and api.verify(self.game, witness).answer == "in-core"

    def smaller(self) -> Iterator[Self]:
        players, edges = self.game.players, tuple(self.game.edges)
        for gone in self.game.vertices:
            left = {name: [v for v in owned if v != gone] for name, owned in players.items()}
            kept = [edge for edge in edges if gone not in edge[:2]]
            yield self._on(Game({name: owned for name, owned in left.items() if owned}, kept))
        for fewer in without_each(edges):
            yield self._on(Game(players, fewer))
        for forbidden in without_each(self.forbidden):
            yield type(self)(self.game, forbidden)

    def _on(self, game: Game) -> Self:
        known = {frozenset(edge[:2]) for edge in game.edges}
        return type(self)(game, tuple(edge for edge in self.forbidden if frozenset(edge) in known))

    @classmethod
    def every(cls, size: int) -> Iterator[Self]:
        for count in range(size + 1):
            for cuts in itertools.product((0, 1), repeat=max(0, count - 1)):
                owners = list(itertools.accumulate(cuts, initial=1))[:count]
                for states in itertools.product(range(3), repeat=count * (count - 1) // 2):
                    yield cls._numbered(owners, list(states))

    @classmethod
    def draw(cls, size: int, chance: random.Random) -> Self:
        owners = [chance.randint(1, max(2, 2 * size // 3)) for _ in range(size)]
        states = chance.choices(range(3), weights=(max(1, size - 3), 2, 1), k=size * (size - 1) // 2)
        return cls._numbered(owners, states)

    @classmethod
    def _numbered(cls, owners: list[int], states: list[int]) -> Self:
        """Each pair of vertices has a state: 0 for no edge, 1 for an edge and 2 for a forbidden one."""
        players: dict[str, list[str]] = {}
        for vertex, owner in enumerate(owners, 1):
            players.setdefault(f"P{owner}", []).append(str(vertex))
        pairs = list(itertools.combinations(map(str, range(1, len(owners) + 1)), 2))
        forbidden = tuple(pair for pair, state in zip(pairs, states) if state == 2)
        return cls(Game(players, itertools.compress(pairs, states)), forbidden)
