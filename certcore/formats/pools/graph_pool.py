"""The pool in a graph. An undirected edge is a two-way exchange, and a directed one is an arc."""

import re
from typing import Any

from certcore.formats.owners.owner_property import owner_keys
from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool, score_of
from certcore.formats.pools.graph_files import Attributes, Graph, parse_graphml, parse_node_link
from certcore.formats.pools.pool_building import Links, zero_counts
from certcore.formats.sieve.attributes import AttributeSieve, as_text, judge_extras, value_of
from certcore.formats.sieve.properties import PropertyColumns
from certcore.formats.tables.cells import is_blank, is_error, is_missing, tidy, whole_number
from certcore.formats.tables.headings import Relabelled, is_marked, kind_of, marks_altruists
from certcore.formats.text.source import Source, naming
from certcore.model.ids import in_order, respelt
from certcore.model.networkx_graphs import (
    EXACT_WEIGHT,
    PLAYERS_AS_TEXT,
    RULES_AS_TEXT,
    listed_players,
    with_all_digits,
)
from certcore.model.programme_rules import Limits, Rules
from certcore.support import json_reading
from certcore.support.errors import InputError, quote

_Ids = dict[str, str]  # a node's id in the file -> its id in the game


def read(source: Source, format: str, document: Any, roster: Roster) -> Pool:
    """`document` is parsed JSON, or the children of GraphML's root."""
    with naming(source.name):
        graph = parse_graphml(document) if format == "graphml" else parse_node_link(document)
        _require_declared(graph)
    if graph.directed is None and graph.edges:
        setting = "edgedefault" if format == "graphml" else '"directed"'
        raise source.error(f"it does not say whether its edges are arcs. Give it {setting}.")
    nodes = AttributeSieve(source, "node", [own for _, own in graph.nodes])
    edges = AttributeSieve(source, "edge", [own for *_, own in graph.edges])
    edges.judge_others([*_weight_keys(edges), EXACT_WEIGHT], lacks_scores=not _weight_keys(edges))
    ids, id_keys = _ids(source, graph, nodes, roster)
    with naming(source.name):
        properties = {ids[node]: own for node, own in graph.nodes if nodes.counts(own)}
        counting = {node: vertex for node, vertex in ids.items() if vertex in properties}
        kept = properties.values()
        marks = [k for k in nodes.headings if marks_altruists(k, (as_text(own.get(k)) for own in kept))]
        altruists = [vertex for vertex, own in properties.items() if _is_altruist(vertex, own, marks)]
        pool = _links(source, graph, edges, counting, set(altruists)).pool(source, format, altruists)
        if altruists and not graph.directed:
            pool.remove(altruists)
            pool.altruists = {vertex: vertex for vertex in in_order(altruists)}
        pool.properties, pool.property_keys = properties, list(nodes.headings)
        _read_own_attributes(pool, graph)
        pool.keeps_loops = PLAYERS_AS_TEXT in graph.about
    about = PropertyColumns(nodes, nodes.columns([*id_keys, *marks, *owner_keys(pool)]))
    nodes.judge(about.claimed)
    about.read(pool, ((vertex, "", own) for vertex, own in properties.items()))
    judge_extras(source, graph.about, ("players", PLAYERS_AS_TEXT, RULES_AS_TEXT, *Limits._fields), ids)
    return pool


def _weight_keys(edges: AttributeSieve) -> list[str]:
    return edges.spellings("weight") or edges.spellings("score")


def _require_declared(graph: Graph) -> None:
    known: dict[str, None] = {}
    for node, _ in graph.nodes:
        if node in known:
            raise InputError(f"the node id {quote(node)} is used twice. Give each node its own.")
        known[node] = None
    for end in (end for a, b, _ in graph.edges for end in (a, b)):
        if end not in known:
            advice = respelt(end, known) or " Correct it, or add the node."
            raise InputError(f"an edge names {quote(end)}, which is not a node.{advice}")


def _ids(source: Source, graph: Graph, nodes: AttributeSieve, roster: Roster) -> tuple[_Ids, list[str]]:
    """Each node's id in the game, and the attribute that gave it. igraph's own are n0, n1 and so on."""
    ids, keys = {node: node for node, _ in graph.nodes}, list[str]()
    chosen = [k for k in nodes.headings if isinstance(k, Relabelled) and kind_of(k) in ("pair", "id")]
    numbered = bool(ids) and all(re.fullmatch(r"n\d+", node) for node in ids)
    if numbered and not chosen and not all(map(roster.mentions, ids)) and PLAYERS_AS_TEXT not in graph.about:
        keys = nodes.spellings("name") or nodes.spellings("nxname") or nodes.spellings("id")
    if keys := [*chosen] or keys:
        names = [tidy(as_text(value_of(own, keys))) for _, own in graph.nodes]
        names = [whole_number(name) or name if re.search(r"\.0+$|e\+", name) else name for name in names]
        if len(set(names)) == len(names) and all(names):
            ids = dict(zip(ids, names))
            source.note(f"the ids are those of the attribute {quote(keys[0])}.")
        elif chosen:
            raise source.error(f"not every node has a {quote(keys[0])} of its own. Name another id.")
        else:
            keys = []
    for vertex in ids.values() if PLAYERS_AS_TEXT not in graph.about else ():  # a game's ids are any text
        if is_missing(tidy(vertex)) or is_error(tidy(vertex)):
            raise source.error(f"the node {quote(vertex)} is a missing value. Remove it, with its edges.")
    return ids, [*keys]


def _is_altruist(node: str, attributes: Attributes, marks: list[str]) -> bool:
    for key in marks:
        if (marked := is_marked(key, text := as_text(attributes.get(key)))) is None:
            raise InputError(f"{quote(key)} of the node {quote(node)} is {quote(text)}. Write true or false.")
        if marked:
            return True
    return False


def _links(source: Source, graph: Graph, edges: AttributeSieve, ids: _Ids, altruists: set[str]) -> Links:
    """`ids` are those of the nodes that count."""
    links, weight_keys = Links(bool(graph.directed), ids.values()), _weight_keys(edges)
    stated = PLAYERS_AS_TEXT in graph.about and not source.account.options.zero_scores  # as in a game file
    for a, b, own in graph.edges:
        if a not in ids or b not in ids or not edges.counts(own) or (graph.directed and ids[b] in altruists):
            continue
        weight: Any = value_of(own, weight_keys) if weight_keys else 1
        try:
            if weight is None or (isinstance(weight, str) and is_blank(weight)):
                raise InputError(f"its {quote(weight_keys[0])} is missing; fill it in, or remove the edge")
            score = score_of(with_all_digits(weight, own))
            if score > 0 or stated or zero_counts(source, f"the edge {quote([a, b])}"):
                links.add(ids[a], ids[b], score)
        except InputError as error:
            raise InputError(f"the edge from {quote(ids[a])} to {quote(ids[b])}: {error}") from None
    return links


def _read_own_attributes(pool: Pool, graph: Graph) -> None:
    """The players and the rules, as Game.to_networkx keeps them."""
    texts = {key: as_text(graph.about[key]) for key in Limits._fields if key in graph.about}
    pool.stated = {
        key: int(text) if re.fullmatch("[0-9]{1,9}", text) else text for key, text in texts.items()
    }
    if RULES_AS_TEXT in graph.about:
        pool.stated["player_limits"] = json_reading.loads(as_text(graph.about[RULES_AS_TEXT]), RULES_AS_TEXT)
    pool.rules = Rules.checked(**pool.stated)
    listed = listed_players(graph.about)
    players: dict[str, list[str]] = {name: [] for name in listed or ()}
    for vertex, own in pool.properties.items():
        if (owner := own.get("owner")) is not None and as_text(owner) in players:
            players[as_text(owner)].append(vertex)
        elif owner is not None or vertex not in pool.altruists:
            return
    pool.players = None if listed is None else players
