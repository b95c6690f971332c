"""GraphML and node-link JSON, through networkx. A directed graph has arcs, and may have altruists."""

import warnings
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

import networkx

from certcore.formats.pool import Links, Pool, score_of, some
from certcore.formats.tables.headings import folded
from certcore.formats.tables.typed_names import yes_or_no
from certcore.formats.text.safe_xml import children_of_root, local_name
from certcore.formats.text.source import Source, log
from certcore.model.ids import as_id
from certcore.support.errors import InputError, near_miss, quote

_NAMESPACE = "{http://graphml.graphdrawing.org/xmlns}"


def read_graphml(source: Source) -> Pool:
    root = Element(f"{_NAMESPACE}graphml")
    root.extend(list(children_of_root(source)))
    for element in root.iter():
        element.tag = _NAMESPACE + local_name(element)
    graphs, nodes, edges = (list(root.iter(_NAMESPACE + tag)) for tag in ("graph", "node", "edge"))
    if len(graphs) != 1:
        raise source.error(f"it holds {len(graphs)} graphs. Keep exactly one in a file.")
    try:
        _require_declared(
            [node.get("id") for node in nodes], (e.get(end) for e in edges for end in ("source", "target"))
        )
        for edge in edges:
            edge.attrib.pop("id", None)  # networkx would merge two edges that share one
        reader = networkx.readwrite.graphml.GraphMLReader(force_multigraph=True)
        reader.python_type = dict.fromkeys(reader.python_type, str)  # a float would round the weights
        with warnings.catch_warnings(action="ignore"):
            graph = reader.make_graph(graphs[0], *reader.find_graphml_keys(root))
        return _pool(source.name, "graphml", graph)
    except InputError as error:
        raise source.error(str(error)) from None
    except (networkx.NetworkXError, LookupError, TypeError, ValueError, AttributeError) as error:
        raise source.error(f"not valid GraphML ({quote(str(error))}). Export it again.") from None


def read_node_link(name: str, document: Any) -> Pool:
    try:
        graph = networkx.node_link_graph(_checked_node_link(document), edges="edges")
        return _pool(name, "node-link", graph)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _checked_node_link(document: Any) -> dict[str, Any]:
    """The document with ids as text, and in a form from which networkx drops nothing."""
    keys = [key for key in ("edges", "links") if isinstance(document, dict) and key in document]
    if len(keys) != 1 or "nodes" not in document:
        raise InputError('node-link JSON has "nodes" and either "edges" or "links". Check the file.')
    nodes, links = document["nodes"], document[keys[0]]
    for listing, needed in ((nodes, {"id"}), (links, {"source", "target"})):
        for entry in listing if isinstance(listing, list) else [None]:
            if not isinstance(entry, dict) or not needed <= entry.keys():
                raise InputError(
                    f"expected a list of objects with {quote(sorted(needed))}, not {quote(entry)}. Mend it."
                )
    directed = document.get("directed", False)
    if not isinstance(directed, bool):
        raise InputError(f'"directed" is {quote(directed)}. Write true or false.')
    nodes = [{"id": as_id(node["id"]), "all": node} for node in nodes]
    links = [
        {"source": as_id(link["source"]), "target": as_id(link["target"]), "all": link} for link in links
    ]
    _require_declared(
        [node["id"] for node in nodes], (link[end] for link in links for end in ("source", "target"))
    )
    about = document["graph"] if isinstance(document.get("graph"), dict) else {}
    players = {"players": about.get("players")}
    return {"directed": directed, "multigraph": True, "graph": players, "nodes": nodes, "edges": links}


def _require_declared(nodes: list[Any], ends: Iterable[Any]) -> None:
    """networkx would merge two nodes with one id, and make up a node for a mistyped one."""
    known: dict[str, None] = {}
    for node in nodes:
        if node is None or node in known:
            raise InputError(f"the node id {quote(node)} is missing or used twice. Give each node its own.")
        known[node] = None
    for end in ends:
        if end not in known:
            advice = near_miss(str(end), known) or " Correct it, or add the node."
            raise InputError(f"an edge names {quote(end)}, which is not a node.{advice}")


def _attributes(graph: Any, kind: str, own: dict[str, Any]) -> dict[str, Any]:
    """Node-link attributes travel under one key, as networkx reserves some names; GraphML has defaults."""
    defaults = graph.graph.get(f"{kind}_default")
    return (defaults if isinstance(defaults, dict) else {}) | (
        own["all"] if type(own.get("all")) is dict else own
    )


def _pool(name: str, format: str, graph: Any) -> Pool:
    links = Links(graph.is_directed(), graph.nodes)
    unused = set()
    for a, b, own in graph.edges(data=True):
        attributes = _attributes(graph, "edge", own)
        weights = [attributes[key] for key in ("weight", "Weight", "score") if key in attributes]
        if not weights:
            unused.update(attributes.keys() - {"source", "target", "key", "id"})
        try:
            links.add(a, b, score_of(weights[0]) if weights else 1)
        except InputError as error:
            raise InputError(f"the edge from {quote(a)} to {quote(b)}: {error}.") from None
    if unused:
        log.warning(
            f"{name}: edges with no 'weight' or 'score' weigh 1; {quote(sorted(unused))} went unused."
        )
    properties = {node: _attributes(graph, "node", own) for node, own in graph.nodes(data=True)}
    altruists = [node for node, own in properties.items() if _is_altruist(node, own)]
    if altruists and not links.directed:
        log.warning(
            f"{name}: an undirected graph has no altruists, so {some(altruists)} counted as pairs. "
            "Remove them, or give a directed graph."
        )
    pool = links.pool(name, format, altruists)
    pool.properties = properties
    listed = graph.graph.get("players")
    owners = {node: own.get("owner") for node, own in properties.items()}
    owners = {
        node: owner for node, owner in owners.items() if owner is not None or node not in pool.altruists
    }
    if isinstance(listed, list) and all(owner in listed for owner in owners.values()):
        # As Game.to_networkx keeps them.
        players: dict[str, list[str]] = {as_id(player): [] for player in listed}
        for node, owner in owners.items():
            players.setdefault(as_id(owner), []).append(node)
        pool.players = players
    return pool


def _is_altruist(node: str, attributes: dict[str, Any]) -> bool:
    for key, value in attributes.items():
        if value is not None and folded(str(key)) in ("altruist", "altruistic", "isaltruist", "ndd"):
            marked = yes_or_no(str(value))
            if marked is None:
                raise InputError(
                    f"{quote(key)} of the node {quote(node)} is {quote(value)}. Write true or false."
                )
            return marked
    return False
