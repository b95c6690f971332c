"""The parts of a game, from and to a networkx graph."""

import json
from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any

from certcore.model.game_graph import GameGraph
from certcore.model.ids import as_id
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.exact_numbers import Weight, decimal_text, exact_number

PLAYERS_AS_TEXT = "players_json"
RULES_AS_TEXT = "player_limits_json"
EXACT_WEIGHT = "exact_weight"


class _GraphAttributes(dict[str, Any]):
    """GraphML holds no list, so the players are stored as text. Asked for by name, they are a list."""

    def __missing__(self, key: str) -> Any:
        if key not in self:
            raise KeyError(key)
        return listed_players(dict(self))

    def __contains__(self, key: object) -> bool:
        return key == "players" or super().__contains__(key)

    def get(self, key: str, default: Any = None) -> Any:
        return self[key] if key == "players" else super().get(key, default)


def listed_players(about: Mapping[str, Any]) -> list[str] | None:
    """The players that the attributes of a graph list, as `graph_of` keeps them."""
    listed = about.get("players")
    if listed is None:
        with suppress(KeyError, TypeError, ValueError, RecursionError):
            listed = json.loads(about[PLAYERS_AS_TEXT])
    return list(map(as_id, listed)) if type(listed) is list else None


def with_all_digits(weight: Any, attributes: Mapping[str, Any]) -> Any:
    """The digits that a float has lost, unless it was changed since."""
    if EXACT_WEIGHT in attributes:
        with suppress(TypeError, ValueError):
            if float(attributes[EXACT_WEIGHT]) == float(weight):
                return attributes[EXACT_WEIGHT]
    return weight


def players_and_edges(graph: Any, owner: str, weight: str) -> tuple[dict[str, list[str]], Any]:
    """The arguments of `Game` for an undirected graph whose nodes name their player."""
    if not hasattr(graph, "is_directed") or not isinstance(owner, Hashable):
        raise InputError("give a networkx graph and, as owner=, the name of an attribute of its nodes.")
    if graph.is_directed():
        raise InputError(
            "the graph is directed; use Game.from_arcs, or keep its mutual arcs with "
            "to_undirected(reciprocal=True)."
        )
    players: dict[str, list[str]] = {name: [] for name in listed_players(graph.graph) or ()}
    for node, attributes in graph.nodes(data=True):
        if attributes.get(owner) is None:
            advice = near_miss(owner, map(str, attributes)) or " Set it, or pass another owner=."
            raise InputError(f"the node {quote(node)} has no attribute {quote(owner)}.{advice}")
        players.setdefault(as_id(attributes[owner]), []).append(as_id(node))
    if len(set(map(as_id, graph))) != len(graph):
        raise InputError("two nodes have the same id as text, such as 7 and '7'; rename one.")
    return players, [(a, b, with_all_digits(own.get(weight, 1), own)) for a, b, own in graph.edges(data=True)]


def graph_of(game: GameGraph, owner: str, weight: str) -> Any:
    """What `Game.to_networkx` returns. It holds only values that GraphML and JSON can."""
    import networkx

    graph = networkx.Graph() if game.two_way else networkx.DiGraph()
    graph.graph = _GraphAttributes({PLAYERS_AS_TEXT: json.dumps(list(game.players))})
    if not game.two_way:
        graph.graph.update(game.rules.common._asdict())
    if game.rules.player_limits:
        graph.graph[RULES_AS_TEXT] = json.dumps(game.rules.player_limits)
    for name, owned in game.players.items():
        graph.add_nodes_from((vertex, {owner: name}) for vertex in owned)
    graph.add_nodes_from(game.altruists, altruist=True)
    links = game.edges if game.two_way else game.arcs
    graph.add_edges_from((a, b, _weight_attributes(weight, value)) for a, b, value in links)
    return graph


def _weight_attributes(key: str, weight: Weight) -> dict[str, Any]:
    if isinstance(weight, int):
        return {key: weight}
    digits = decimal_text(weight)
    rounded = float(digits)
    exact = abs(rounded) < float("inf") and exact_number(rounded) == weight
    return {key: rounded} if exact else {key: rounded, EXACT_WEIGHT: digits}
