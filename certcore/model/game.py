"""A game: a graph whose vertices are divided among players."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from certcore.model.ids import as_id, entries
from certcore.support.errors import InputError, OverLimit, near_miss, quote
from certcore.support.exact_numbers import Weight, exact_number
from certcore.support.file_reading import FilePath
from certcore.support.limits import MAX_PLAYERS, MAX_VERTICES

GAME_FORMAT = "certcore-game/1"

Edge = tuple[int, int]  # vertex numbers, the smaller first
Pair = tuple[str, str]  # vertex ids


class Game:
    """Players, the vertices that each owns, and weighted edges. Treat it as immutable.

    `players` and `edges` hold ids, in the order given. Engines and proofs use numbers, which do not depend
    on that order: players are numbered by name and vertices by owner and id, in code-point order.
    """

    players: dict[str, tuple[str, ...]]
    names: list[str]  # player number -> name
    vertices: list[str]  # vertex number -> id
    index: dict[str, int]  # id -> vertex number
    owner: list[int]  # vertex number -> player number
    members: list[range]  # player number -> vertex numbers
    weights: dict[Edge, Weight]  # every edge once
    neighbours: list[list[int]]  # in increasing order

    def __init__(self, players: Mapping[Any, Iterable[Any]], edges: Iterable[Sequence[Any]] = ()) -> None:
        self._read_players(players)
        self._number_vertices()
        self._read_edges(edges)

    def _read_players(self, players: Mapping[Any, Iterable[Any]]) -> None:
        if not isinstance(players, Mapping):
            raise InputError("players must map each name to a list of vertices.")
        self.players = {}
        for key, owned in players.items():
            name = as_id(key)
            if name in self.players:
                raise InputError(f"the player {quote(name)} is listed twice; merge or rename the two.")
            ids = map(as_id, entries(owned, f"the vertices of player {quote(name)}"))
            self.players[name] = tuple(dict.fromkeys(ids))
        if len(self.players) > MAX_PLAYERS or sum(map(len, self.players.values())) > MAX_VERTICES:
            raise OverLimit(
                f"over the limit of {MAX_PLAYERS:,} players or {MAX_VERTICES:,} vertices; use a smaller game."
            )

    def _number_vertices(self) -> None:
        self.names = sorted(self.players)
        self.vertices, self.index, self.owner, self.members = [], {}, [], []
        for player, name in enumerate(self.names):
            first = len(self.vertices)
            for vertex in sorted(self.players[name]):
                if vertex in self.index:
                    other = self.names[self.owner[self.index[vertex]]]
                    raise InputError(
                        f"the vertex {quote(vertex)} has two owners, {quote(other)} and {quote(name)}; "
                        "keep it under one."
                    )
                self.index[vertex] = len(self.vertices)
                self.vertices.append(vertex)
                self.owner.append(player)
            self.members.append(range(first, len(self.vertices)))

    def _read_edges(self, edges: Iterable[Sequence[Any]]) -> None:
        self.weights = {}
        self.neighbours = [[] for _ in self.vertices]
        for place, entry in enumerate(entries(edges, "edges"), 1):
            try:
                self._add_edge(entry if type(entry) in (list, tuple) else entries(entry, "an edge"))
            except InputError as error:
                raise type(error)(f"edge {place}, {quote(entry)}: {error}") from None
        for around in self.neighbours:
            around.sort()

    def _add_edge(self, entry: Sequence[Any]) -> None:
        if not 2 <= len(entry) <= 3:
            raise InputError("write two vertices and, if you like, a weight.")
        a, b = self._number(entry[0], "has no owner"), self._number(entry[1], "has no owner")
        if a == b:
            raise InputError("it is a loop; remove it.")
        weight = entry[2] if len(entry) == 3 else 1
        if type(weight) is not int or weight.bit_length() > 64:
            weight = exact_number(weight)
        edge = (a, b) if a < b else (b, a)
        if edge not in self.weights:
            self.weights[edge] = weight
            self.neighbours[a].append(b)
            self.neighbours[b].append(a)
        elif self.weights[edge] != weight:
            raise InputError("it is listed before with another weight; keep one of the two.")

    def _number(self, vertex: object, complaint: str) -> int:
        name = vertex if type(vertex) is str else as_id(vertex)
        try:
            return self.index[name]
        except KeyError:
            advice = near_miss(name, self.index) or " Correct the id, or list it under a player."
            raise InputError(f"the vertex {quote(name)} {complaint}.{advice}") from None

    @property
    def edges(self) -> list[tuple[str, str, Weight]]:
        """Each edge once, with its weight."""
        return [(self.vertices[a], self.vertices[b], weight) for (a, b), weight in self.weights.items()]

    def number_matching(self, pairs: Iterable[Sequence[Any]]) -> list[Edge]:
        """Pairs of ids as sorted edges. Raises InputError unless they are a matching of this game."""
        matching, used = [], set[int]()
        for place, entry in enumerate(entries(pairs, "a matching"), 1):
            try:
                ends = entry if type(entry) in (list, tuple) else entries(entry, "a pair")
                if len(ends) != 2:
                    raise InputError("write exactly two vertices.")
                a, b = self._number(ends[0], "is unknown"), self._number(ends[1], "is unknown")
                edge = (a, b) if a < b else (b, a)
                if edge not in self.weights:
                    raise InputError("it is not an edge of the game; remove or correct it.")
                if a in used or b in used:
                    twice = self.vertices[a if a in used else b]
                    raise InputError(f"the vertex {quote(twice)} is used twice; keep one of its pairs.")
            except InputError as error:
                raise InputError(f"pair {place} of the matching, {quote(entry)}: {error}") from None
            used.update(edge)
            matching.append(edge)
        return sorted(matching)

    def name_matching(self, matching: Iterable[Edge]) -> list[Pair]:
        """Edges as pairs of ids, in the order given."""
        return [(self.vertices[a], self.vertices[b]) for a, b in matching]

    def utilities(self, matching: Iterable[Edge]) -> list[int]:
        """How many vertices of each player the matching covers, by player number."""
        covered, owner = [0] * len(self.names), self.owner
        for a, b in matching:
            covered[owner[a]] += 1
            covered[owner[b]] += 1
        return covered

    def by_name(self, values: Sequence[int]) -> dict[str, int]:
        """Values listed by player number, keyed by name in the order of `players`."""
        named = dict(zip(self.names, values))
        return {name: named[name] for name in self.players}

    def weight_of(self, matching: Iterable[Edge]) -> Weight:
        """The total weight of the edges."""
        total = sum(self.weights[min(edge), max(edge)] for edge in matching)
        return total.numerator if isinstance(total, Fraction) and total.denominator == 1 else total

    def to_document(self) -> dict[str, Any]:
        """The content of a game file."""
        return {
            "format": GAME_FORMAT,
            "players": {name: list(owned) for name, owned in self.players.items()},
            "edges": [[a, b] if weight == 1 else [a, b, weight] for a, b, weight in self.edges],
        }

    @classmethod
    def from_document(cls, document: object) -> "Game":
        """The game in a parsed game file."""
        if not isinstance(document, dict) or "players" not in document or "edges" not in document:
            raise InputError('a game is a JSON object with "players" and "edges"; add what is missing.')
        if document.get("format", GAME_FORMAT) != GAME_FORMAT:
            raise InputError(
                f'"format" is {quote(document["format"])}, but this version reads {GAME_FORMAT!r}; '
                "correct it or upgrade certcore."
            )
        return cls(document["players"], document["edges"])

    def save(self, path: FilePath) -> None:
        """Write a game file."""
        from certcore.support.json_writing import write_json  # not at the top: the checker writes nothing

        write_json(path, self.to_document())

    @classmethod
    def from_networkx(cls, graph: Any, owner: str = "owner", weight: str = "weight") -> "Game":
        """The game on an undirected graph whose nodes name their player in the attribute `owner`."""
        from certcore.model.networkx_graphs import players_and_edges

        return cls(*players_and_edges(graph, owner, weight))

    def to_networkx(self, owner: str = "owner", weight: str = "weight") -> Any:
        """A networkx.Graph. Its attribute `players` keeps the players that own nothing."""
        from certcore.model.networkx_graphs import graph_of

        return graph_of(self.players, self.edges, owner, weight)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Game):
            return NotImplemented
        mine, theirs = ((g.names, g.vertices, g.owner, g.weights) for g in (self, other))
        return mine == theirs

    def __hash__(self) -> int:
        return hash((tuple(self.names), tuple(self.vertices), len(self.weights)))

    def __repr__(self) -> str:
        return f"<Game: {len(self.names)} players, {len(self.vertices)} vertices, {len(self.weights)} edges>"


def require_game(game: object) -> None:
    """Raise InputError for anything else, such as the path of a game."""
    if not isinstance(game, Game):
        raise InputError(f"Expected a Game, not {quote(game)}: use certcore.load or certcore.Game.")
