"""The parts of a game, from and to a networkx graph."""

from collections.abc import Hashable
from typing import Any

from certcore.model.game_graph import GameGraph
from certcore.model.ids import as_id
from certcore.support.errors import InputError, near_miss, quote


def players_and_edges(graph: Any, owner: str, weight: str) -> tuple[dict[str, list[str]], Any]:
    """The arguments of `Game` for an undirected graph whose nodes name their player."""
    if not hasattr(graph, "is_directed") or not isinstance(owner, Hashable):
        raise InputError("give a networkx graph and, as owner=, the name of an attribute of its nodes.")
    if graph.is_directed():
        raise InputError(
            "the graph is directed; use Game.from_arcs, or keep its mutual arcs with "
            "to_undirected(reciprocal=True)."
        )
    listed = graph.graph.get("players")
    players: dict[str, list[str]] = {as_id(name): [] for name in listed} if type(listed) is list else {}
    for node, attributes in graph.nodes(data=True):
        if attributes.get(owner) is None:
            advice = near_miss(owner, map(str, attributes)) or " Set it, or pass another owner=."
            raise InputError(f"the node {quote(node)} has no attribute {quote(owner)}.{advice}")
        players.setdefault(as_id(attributes[owner]), []).append(as_id(node))
    if len(set(map(as_id, graph))) != len(graph):
        raise InputError("two nodes have the same id as text, such as 7 and '7'; rename one.")
    return players, graph.edges(data=weight, default=1)


def graph_of(game: GameGraph, owner: str, weight: str) -> Any:
    """What `Game.to_networkx` returns."""
    import networkx

    graph = (networkx.Graph if game.two_way else networkx.DiGraph)(players=list(game.players))
    for name, owned in game.players.items():
        graph.add_nodes_from((vertex, {owner: name}) for vertex in owned)
    graph.add_nodes_from(game.altruists, altruist=True)
    graph.add_weighted_edges_from(game.edges if game.two_way else game.arcs, weight=weight)
    return graph
