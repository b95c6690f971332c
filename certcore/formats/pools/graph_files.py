"""GraphML and node-link JSON, as nodes and edges with their attributes."""

from collections.abc import Iterable
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from certcore.formats.pools.pool_building import FOREIGN
from certcore.formats.sieve.attributes import id_in
from certcore.formats.text.safe_xml import local_name
from certcore.support.errors import InputError, quote

Attributes = dict[str, Any]

_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_DIRECTIONS = {"directed": True, "undirected": False, None: None}
_PLUMBING = {"id", "source", "target", "directed", "sourceport", "targetport", "edgedefault"}


class Graph(NamedTuple):
    directed: bool | None  # None if the file does not say
    nodes: list[tuple[str, Attributes]]
    edges: list[tuple[str, str, Attributes]]
    about: Attributes


class _Keys:
    """The attributes that GraphML declares."""

    def __init__(self, keys: Iterable[Element]) -> None:
        self._names: dict[str | None, str] = {}
        self._texts: set[str | None] = set()
        self._defaults: dict[str, Attributes] = {"graph": {}, "node": {}, "edge": {}}
        for key in keys:
            own = key.get("id")
            name = key.get("attr.name") or key.get("yfiles.type") or own or ""
            if self._names.setdefault(own, name) != name:
                raise InputError(f"two keys have the id {quote(own)}. Give each its own.")
            if key.get("attr.type") == "string":
                self._texts.add(own)
            for default in _children(key, "default"):
                for kind, defaults in self._defaults.items():
                    if key.get("for", "all") in ("all", kind):
                        defaults[name] = (default.text or "").strip()

    def attributes(self, element: Element, kind: str) -> Attributes:
        own = {k: v for k, v in element.attrib.items() if k not in _PLUMBING and not k.startswith("parse.")}
        for child in element:
            tag, key = local_name(child), child.get("key")
            if tag == "data" and key not in self._names:
                raise InputError(f"no <key> has the id {quote(key)}, which a <data> names. Declare it.")
            if tag not in ("node", "edge", "graph", "key", "port"):
                name, text = self._names[key] if tag == "data" else tag, "".join(child.itertext())
                text = text if key in self._texts and not len(child) else text.strip()
                if own.setdefault(name, text) != text:
                    raise InputError(f"a <{kind}> has {quote(name)} twice. Keep one.")
        return self._defaults[kind] | own


def _children(element: Element, tag: str) -> list[Element]:
    return [child for child in element if local_name(child) == tag]


def parse_graphml(elements: list[Element]) -> Graph:
    """From the children of the root."""
    root = Element("graphml")
    root.extend(elements)
    graphs = [element for element in root.iter() if local_name(element) == "graph"]
    if len(graphs) != 1:
        raise InputError(f"it holds {len(graphs)} graphs. Keep exactly one in a file.")
    graph, keys = graphs[0], _Keys(_children(root, "key"))
    if _children(graph, "hyperedge"):
        raise InputError("it has a <hyperedge>, but an arc has two ends. List each arc as an <edge>.")
    edges = _children(graph, "edge")
    return Graph(
        _direction(graph, edges),
        [(_required(node, "id"), keys.attributes(node, "node")) for node in _children(graph, "node")],
        [(_required(e, "source"), _required(e, "target"), keys.attributes(e, "edge")) for e in edges],
        keys.attributes(root, "graph") | keys.attributes(graph, "graph"),
    )


def _required(element: Element, name: str) -> str:
    if name not in element.attrib:
        raise InputError(f"a <{local_name(element)}> has no {name}. Add it.")
    return element.attrib[name]


def _direction(graph: Element, edges: list[Element]) -> bool | None:
    """An edge may overrule the graph, but all must come out alike."""
    stated = graph.get("edgedefault")
    if (default := stated and stated.strip().lower()) not in _DIRECTIONS:
        raise InputError(f"edgedefault is {quote(stated)}. Write directed or undirected.")
    kinds: dict[bool | None, Element] = {}
    for edge in edges:
        own = edge.get("directed")
        if own is not None and own.strip().lower() not in _BOOLEANS:
            raise InputError(f"an edge has directed={quote(own)}. Write true or false.")
        kinds.setdefault(_DIRECTIONS[default] if own is None else _BOOLEANS[own.strip().lower()], edge)
    if True in kinds and len(kinds) > 1:
        ends = f"from {quote(kinds[True].get('source'))} to {quote(kinds[True].get('target'))}"
        raise InputError(f"the graph is mixed: the edge {ends} is directed, and others are not. Direct all.")
    return next(iter(kinds), _DIRECTIONS[default])


def parse_node_link(document: Any) -> Graph:
    keys = [key for key in ("edges", "links") if isinstance(document, dict) and key in document]
    if len(keys) != 1 or "nodes" not in document:
        raise InputError(FOREIGN)
    nodes, links = document.pop("nodes"), document.pop(keys[0])
    for listing, needed in ((nodes, {"id"}), (links, {"source", "target"})):
        for entry in listing if isinstance(listing, list) else [None]:
            if not isinstance(entry, dict) or not needed <= entry.keys():
                raise InputError(f"a node or an edge is no object with {quote(sorted(needed))}. Mend it.")
    directed, about = document.pop("directed", None), document.pop("graph", {})
    if not isinstance(directed, bool | None):
        raise InputError(f'"directed" is {quote(directed)}. Write true or false.')
    plumbing = {"source", "target", "key"} if document.pop("multigraph", False) else {"source", "target"}
    # YAML's aliases may share an entry, so none is changed.
    return Graph(
        directed,
        [(id_in(node["id"]), _without(node, {"id"})) for node in nodes],
        [(id_in(link["source"]), id_in(link["target"]), _without(link, plumbing)) for link in links],
        document | (about if isinstance(about, dict) else {"graph": about}),
    )


def _without(entry: Attributes, keys: set[str]) -> Attributes:
    return {key: value for key, value in entry.items() if key not in keys}
