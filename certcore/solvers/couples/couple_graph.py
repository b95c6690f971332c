"""The game's graph with player edges added, and walks that alternate between the two kinds of edge.

Player p has the *slots* 2p and 2p + 1 for its vertices. Its *player edge* joins the two, so it leads from
slot v to v ^ 1. A slot that no vertex fills is padding: it has no edge of the game.

A walk lists the slots at the ends of its game edges, in order; player edges join one game edge to the next.
The player edges at the two ends of a path are implied, so a walk never holds padding.
"""

import copy
from collections.abc import Collection, Iterable, Sequence
from random import Random

from certcore.model.game import Edge, Game
from certcore.solvers.matching.edmonds import Decomposition, largest_matching
from certcore.solvers.plan_tables import UNCOVERED
from certcore.support.clock import Clock
from certcore.support.errors import InputError, quote

Walk = list[int]


def players_on(walk: Walk) -> list[int]:
    """The players of a path or cycle, in order, each once."""
    return list(dict.fromkeys(v >> 1 for v in walk))


def follow(mate: Sequence[int], start: int, stops: Collection[int] = ()) -> Walk:
    """The walk from the slot `start` that takes edges of the matching `mate` and player edges in turn.

    It ends at an uncovered slot, back at `start`, or on reaching a player in `stops`. It is empty if `start`
    is uncovered.
    """
    walk: Walk = []
    v = start
    while mate[v] >= 0:
        walk += (v, mate[v])
        v = mate[v] ^ 1
        if v == start or v >> 1 in stops:
            break
    return walk


def slots_of(players: Iterable[int]) -> list[int]:
    """Both slots of each player."""
    return [v for player in players for v in (2 * player, 2 * player + 1)]


class CoupleGraph:
    """The graph of a game of couples, on slots. Raises InputError if a player has more than two vertices.

    `slot` and `vertex` convert between vertices and slots. `game_edges` lists each slot's neighbours, and
    `all_edges` adds its player edge.
    """

    def __init__(self, game: Game, clock: Clock) -> None:
        for name, owned in game.players.items():
            if len(owned) > 2:
                raise InputError(
                    f"The player {quote(name)} has {len(owned)} vertices, but the algorithms for couples "
                    "allow at most two. For this game, use verify or solve with --engine auto."
                )
        self.game, self.clock = game, clock
        self.players = range(len(game.names))
        self.slots = range(2 * len(game.names))
        self.slot = [2 * p + v - game.members[p].start for v, p in enumerate(game.owner)]
        self.vertex = {slot: v for v, slot in enumerate(self.slot)}
        self.game_edges: list[list[int]] = [[] for _ in self.slots]
        for slot, around in zip(self.slot, game.neighbours):
            self.game_edges[slot] = [self.slot[w] for w in around]
        self.all_edges = [[*around, v ^ 1] for v, around in enumerate(self.game_edges)]
        self._player_matching = [v ^ 1 for v in self.slots]

    def reordered(self, rng: Random) -> "CoupleGraph":
        """The same graph with each slot's edges in another order, so that searches find other paths."""
        other = copy.copy(self)
        turns = (int(rng.random() * len(around)) for around in self.game_edges)
        other.game_edges = [around[turn:] + around[:turn] for around, turn in zip(self.game_edges, turns)]
        other.all_edges = [[*around, v ^ 1] for v, around in enumerate(other.game_edges)]
        return other

    def opened(self, players: Iterable[int]) -> tuple[list[list[int]], list[int]]:
        """`all_edges` less the player edges of `players`, and the other player edges as a table of mates."""
        neighbours, mate = list(self.all_edges), list(self._player_matching)
        for v in slots_of(players):
            neighbours[v], mate[v] = self.game_edges[v], UNCOVERED
        return neighbours, mate

    def rematch(self, players: Iterable[int], within: Sequence[int] | None = None) -> Decomposition:
        """A largest matching of game and player edges on the slots `within` (default: all).

        The player edges of `players` are removed, and the matching is augmented from the other player edges.
        """
        self.clock.tick()
        return largest_matching(*self.opened(players), within, self.clock)

    def without(self, slots: Iterable[int]) -> list[int]:
        """All the graph's slots except `slots`, in order."""
        gone = set(slots)
        return [v for v in self.slots if v not in gone]

    def vertices(self, slots: Iterable[int]) -> list[int]:
        """The game's vertex number for each of `slots`, none of which may be padding."""
        return [self.vertex[slot] for slot in slots]

    def edges(self, walk: Walk) -> list[Edge]:
        """The game edges of a walk, in order, in the game's vertex numbers rather than slots."""
        ends = self.vertices(walk)
        return [(min(a, b), max(a, b)) for a, b in zip(ends[::2], ends[1::2])]
