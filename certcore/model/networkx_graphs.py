"""The parts of a game, from and to a networkx graph."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from certcore.model.ids import as_id
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.exact_numbers import Weight


def players_and_edges(graph: Any, owner: str, weight: str) -> tuple[dict[str, list[str]], Any]:
    """The arguments of `Game` for an undirected graph whose nodes name their player."""
    if not hasattr(graph, "is_directed") or not isinstance(owner, Hashable):
        raise InputError("give a networkx graph and, as owner=, the name of an attribute of its nodes.")
    if graph.is_directed():
        raise InputError("the graph is directed; keep its mutual arcs with to_undirected(reciprocal=True).")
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


def graph_of(
    players: Mapping[str, Iterable[str]], edges: Iterable[tuple[str, str, Weight]], owner: str, weight: str
) -> Any:
    """A networkx.Graph. Its attribute `players` keeps the players that own nothing."""
    import networkx

    graph = networkx.Graph(players=list(players))
    for name, owned in players.items():
        graph.add_nodes_from((vertex, {owner: name}) for vertex in owned)
    graph.add_weighted_edges_from(edges, weight=weight)
    return graph
