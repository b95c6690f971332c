"""A game, its plans and its file."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from certcore.model.game_graph import Arc, GameGraph, exchange_limits
from certcore.model.game_graph import Edge as Edge
from certcore.model.ids import as_id, entries
from certcore.model.provenance import Provenance
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import Weight
from certcore.support.file_reading import FilePath
from certcore.support.limits import CHAIN_LIMITS, CYCLE_LIMITS

GAME_FORMAT = "certcore-game/1"
ARC_GAME_FORMAT = "certcore-game/2"

# Vertex numbers in the order of giving. A chain starts with its altruist, and a cycle with its least number.
Exchange = tuple[int, ...]
NamedExchange = tuple[str, ...]  # the same in ids


class Game(GameGraph):
    """Players, the vertices that each owns, and the exchanges that those can make. Treat it as immutable."""

    # What a pool's file said of its donors: vertex id -> donor id -> recipient's id -> score. It holds the
    # altruists even if the game does not. It serves plan files and messages, and is no part of the game.
    donors: Mapping[str, Mapping[str, Mapping[str, Weight]]] = {}
    # Where several donors can make a transplant: (giver's id, recipient's id) -> best score less cheapest.
    savings: Mapping[tuple[str, str], Weight] = {}
    by_cheapest = False  # the savings have been taken off
    source: Provenance | None = None  # if it was read from files

    def __init__(self, players: Mapping[Any, Iterable[Any]], edges: Iterable[Sequence[Any]] = ()) -> None:
        self._read_players(players)
        self._read_edges(edges)

    @classmethod
    def from_arcs(
        cls,
        players: Mapping[Any, Iterable[Any]],
        arcs: Iterable[Sequence[Any]],
        altruists: Iterable[Any] = (),
        max_cycle: int = 3,
        max_chain: int = 0,
    ) -> "Game":
        """The game with cycles and chains of up to so many pairs. An arc is (donor, recipient[, score]).

        An altruist that no player lists is the programme's. With the limits 2 and 0, this is the two-way
        game on the mutual arcs.
        """
        limits = exchange_limits(max_cycle, max_chain)
        game = cls.__new__(cls)
        game.max_cycle, game.max_chain = (3, 0) if limits == (2, 0) else limits
        game.altruists = tuple(dict.fromkeys(map(as_id, entries(altruists, "altruists"))))
        game._read_players(players)
        game._read_arcs(arcs)
        if limits != (2, 0):
            return game
        pairs = {p: [v for v in ids if game.index[v] < game.pair_count] for p, ids in game.players.items()}
        return cls(pairs, game.edges)

    def for_objective(self, objective: str | None) -> "Game":
        """Under min-weight a pair gives through its cheapest donor, and otherwise through its best."""
        if objective != "min-weight" or not self.savings:
            return self
        saved = self.savings.get
        if self.two_way:
            edges = [(a, b, w - saved((a, b), 0) - saved((b, a), 0)) for a, b, w in self.edges]
            game = Game(self.players, edges)
        else:
            arcs = [(a, b, score - saved((a, b), 0)) for a, b, score in self.arcs]
            game = Game.from_arcs(self.players, arcs, self.altruists, self.max_cycle, self.max_chain)
        game.donors, game.source, game.by_cheapest = self.donors, self.source, True
        return game

    def scoring(self, plan: Iterable[Exchange]) -> "Game":
        """The same game, in which a transplant scores 1 if this plan has it and 0 if not."""
        ids = self.vertices
        kept = {(ids[a], ids[b]) for exchange in plan for a, b in self.arcs_of(exchange)}
        if self.two_way:
            return Game(self.players, [(a, b, 2 * ((a, b) in kept)) for a, b, _ in self.edges])
        arcs = [(a, b, int((a, b) in kept)) for a, b, _ in self.arcs]
        return Game.from_arcs(self.players, arcs, self.altruists, self.max_cycle, self.max_chain)

    def is_chain(self, exchange: Sequence[int]) -> bool:
        return exchange[0] >= self.pair_count

    def arcs_of(self, exchange: Sequence[int]) -> list[Arc]:
        """Its transplants. A chain's last donation, to the waiting list, is not one of them."""
        return list(zip(exchange, exchange[1:] if self.is_chain(exchange) else (*exchange[1:], exchange[0])))

    def as_exchange(self, vertices: Sequence[int]) -> Exchange:
        """The vertices, given in the order of giving, in standard form. Raises InputError for no exchange."""
        if len(vertices) < 2:
            raise InputError("an exchange needs two vertices or more; complete or remove it.")
        if self.two_way and len(vertices) == 2:
            a, b = sorted(vertices)
            if (a, b) not in self.weights:
                raise InputError("it is not an edge of the game; remove or correct it.")
            return a, b
        if max(vertices[1:]) >= self.pair_count:
            raise InputError("an altruist can only start a chain; put that one first.")
        if len(set(vertices)) < len(vertices):
            raise InputError("it holds a vertex twice; list each once, also the first of a cycle.")
        self._require_within_limit(self.is_chain(vertices), len(vertices))
        for a, b in self.arcs_of(vertices):
            if b not in self.gives_to[a]:
                raise InputError(
                    f"{quote(self.vertices[a])} cannot give to {quote(self.vertices[b])}; correct it, and "
                    "list each exchange in the order of giving."
                )
        start = 0 if self.is_chain(vertices) else vertices.index(min(vertices))
        return (*vertices[start:], *vertices[:start])

    def _require_within_limit(self, is_chain: bool, vertices: int) -> None:
        kind, pairs = ("chain", vertices - 1) if is_chain else ("cycle", vertices)
        limit, most = (self.max_chain, CHAIN_LIMITS[-1]) if is_chain else (self.max_cycle, CYCLE_LIMITS[-1])
        if pairs > limit:
            remedy = f"pass --max-{kind} {pairs}" if pairs <= most else f"no game allows over {most}"
            size = f"{pairs} pair{'s' * (pairs > 1)}"
            raise InputError(f"it is a {kind} of {size}, and the limit is {limit}; {remedy}.")

    def number_exchange(self, ids: Iterable[Any]) -> Exchange:
        """One exchange, from its ids in the order of giving."""
        listed: Any = ids if type(ids) in (list, tuple) else entries(ids, "an exchange")
        if self.donors and listed and (first := as_id(listed[0])) not in self.index and first in self.donors:
            self._require_within_limit(True, len(listed))  # a two-way game has left its altruists out
        return self.as_exchange([self._number(vertex, "is unknown") for vertex in listed])

    def number_matching(self, pairs: Iterable[Sequence[Any]]) -> list[Exchange]:
        """Exchanges in ids as sorted exchanges. Raises InputError unless they are a plan of this game."""
        matching, used = [], set[int]()
        for place, entry in enumerate(entries(pairs, "a matching"), 1):
            try:
                exchange = self.number_exchange(entry)
                if not used.isdisjoint(exchange):
                    twice = self.vertices[min(used.intersection(exchange))]
                    raise InputError(f"the vertex {quote(twice)} is used twice; keep one of its exchanges.")
            except InputError as error:
                raise InputError(f"exchange {place} of the matching, {quote(entry)}: {error}") from None
            used.update(exchange)
            matching.append(exchange)
        return sorted(matching)

    def name_matching(self, matching: Iterable[Sequence[int]]) -> list[NamedExchange]:
        """Exchanges in ids, in the order given."""
        return [tuple(map(self.vertices.__getitem__, exchange)) for exchange in matching]

    def utilities(self, matching: Iterable[Sequence[int]]) -> list[int]:
        """How many recipients of each player get a kidney, by player number."""
        covered, owner, pair_count = [0] * len(self.names), self.owner, self.pair_count
        for exchange in matching:
            for v in exchange:
                if v < pair_count:
                    covered[owner[v]] += 1
        return covered

    def transplants(self, matching: Iterable[Sequence[int]]) -> int:
        """How many recipients get a kidney."""
        return sum(len(exchange) - self.is_chain(exchange) for exchange in matching)

    def by_name(self, values: Sequence[int]) -> dict[str, int]:
        """Values listed by player number, keyed by name in the order of `players`."""
        named = dict(zip(self.names, values))
        return {name: named[name] for name in self.players}

    def weight_of(self, matching: Iterable[Sequence[int]]) -> Weight:
        """The total weight of the exchanges, which is the sum of their arcs' scores."""
        if self.two_way:
            total = sum(self.weights[min(edge), max(edge)] for edge in matching)
        else:
            total = sum(self.gives_to[a][b] for exchange in matching for a, b in self.arcs_of(exchange))
        return total.numerator if isinstance(total, Fraction) and total.denominator == 1 else total

    def value_of(self, matching: Iterable[Sequence[int]], objective: str) -> Weight:
        """The figure that a certificate states for a plan under the objective."""
        return self.transplants(matching) if objective == "transplants" else self.weight_of(matching)

    def to_document(self) -> dict[str, Any]:
        """The content of a game file. Format 2 is only for what format 1 cannot say."""
        players = {name: list(owned) for name, owned in self.players.items()}
        links = [[a, b] if w == 1 else [a, b, w] for a, b, w in (self.edges if self.two_way else self.arcs)]
        if self.two_way:
            return {"format": GAME_FORMAT, "players": players, "edges": links}
        return {
            "format": ARC_GAME_FORMAT,
            "max_cycle": self.max_cycle,
            "max_chain": self.max_chain,
            "players": players,
            "altruists": list(self.altruists),
            "arcs": links,
        }

    @classmethod
    def from_document(cls, document: object) -> "Game":
        """The game in a parsed game file."""
        if not isinstance(document, dict) or "players" not in document or not {"edges", "arcs"} & {*document}:
            raise InputError(
                'a game is a JSON object with "players" and "edges" or "arcs"; add what is missing.'
            )
        format = document.get("format", GAME_FORMAT if "edges" in document else ARC_GAME_FORMAT)
        if format not in (GAME_FORMAT, ARC_GAME_FORMAT):
            raise InputError(
                f'"format" is {quote(format)}, but this version reads {GAME_FORMAT!r} and '
                f"{ARC_GAME_FORMAT!r}; correct it or upgrade certcore."
            )
        if format == GAME_FORMAT:
            if "edges" in document and (document.get("max_cycle", 2), document.get("max_chain", 0)) == (2, 0):
                return cls(document["players"], document["edges"])
            raise InputError(
                f'a game with longer cycles or chains has the "format" {ARC_GAME_FORMAT!r}, and "arcs" in '
                'place of "edges"; correct it.'
            )
        known = ("format", "players", "arcs", "altruists", "max_cycle", "max_chain", "source")
        if unknown := [key for key in document if key not in known]:  # a misspelt limit would change the game
            raise InputError(f"the key {quote(unknown[0])} is unknown; keep to {', '.join(known)}.")
        limits = document.get("max_cycle", 2), document.get("max_chain", 0)
        return cls.from_arcs(document["players"], document["arcs"], document.get("altruists", ()), *limits)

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
        """A networkx.Graph or, unless the game is two-way, a DiGraph whose altruists have `altruist=True`.

        Its attribute `players` keeps the players that own nothing. A weight that is not whole is a float,
        with its digits in `exact_weight` if the float has lost some.
        """
        from certcore.model.networkx_graphs import graph_of

        return graph_of(self, owner, weight)

    def _identity(self) -> tuple[object, ...]:
        links = self.weights if self.two_way else self.gives_to
        return self.names, self.vertices, self.owner, self.pair_count, self.max_cycle, self.max_chain, links

    def __eq__(self, other: object) -> bool:
        return self._identity() == other._identity() if isinstance(other, Game) else NotImplemented

    def __hash__(self) -> int:
        return hash((tuple(self.names), tuple(self.vertices), self.max_cycle, self.max_chain))

    def __repr__(self) -> str:
        start = f"<Game: {len(self.names)} players, {len(self.vertices)} vertices"
        if self.two_way:
            return f"{start}, {len(self.weights)} edges>"
        arcs = sum(map(len, self.gives_to))
        return f"{start}, {arcs} arcs, max_cycle={self.max_cycle}, max_chain={self.max_chain}>"


def require_game(game: object) -> None:
    """Raise InputError for anything else, such as the path of a game."""
    if not isinstance(game, Game):
        raise InputError(f"Expected a Game, not {quote(game)}: use certcore.load or certcore.Game.")
