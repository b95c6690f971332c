"""The pool in a graph. An undirected edge is a two-way exchange, and a directed one is an arc."""

import re
from collections.abc import Collection
from typing import Any

from certcore.formats.owners.owner_property import owner_keys
from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool, in_order, score_of, some
from certcore.formats.pools.graph_files import Attributes, Graph
from certcore.formats.pools.pool_building import Links
from certcore.formats.sieve.attributes import AttributeSieve, as_text, value_of
from certcore.formats.sieve.spare_values import ARCS, EDGES, NODES
from certcore.formats.tables.headings import Relabelled, kind_of
from certcore.formats.tables.missing_values import is_error, is_missing
from certcore.formats.tables.typed_names import is_blank, is_number, tidy, whole_number, yes_or_no
from certcore.formats.text.source import Source
from certcore.model.game_graph import exchange_limits
from certcore.model.ids import respelt
from certcore.model.networkx_graphs import EXACT_WEIGHT, PLAYERS_AS_TEXT, listed_players, with_all_digits
from certcore.support.errors import InputError, quote
from certcore.support.plurals import counted

_LIMITS = ("max_cycle", "max_chain")


def read(source: Source, format: str, graph: Graph, roster: Roster) -> Pool:
    nodes = AttributeSieve(source.account, source.name, NODES, [own for _, own in graph.nodes])
    edges = AttributeSieve(
        source.account, source.name, ARCS if graph.directed else EDGES, [own for *_, own in graph.edges]
    )
    weight_keys = edges.spellings("weight") or edges.spellings("score")
    edges.account_for_others([*weight_keys, EXACT_WEIGHT])
    with source.named_in_errors():
        _require_declared(graph)
        ids, id_keys = _ids(source, graph, nodes, roster)
        properties = {ids[node]: own for node, own in graph.nodes if nodes.counts(own)}
        marks = _altruist_keys(nodes, properties.values())
        altruists = [vertex for vertex, own in properties.items() if _is_altruist(vertex, own, marks)]
        links = _links(
            source,
            graph,
            edges,
            weight_keys,
            {n: v for n, v in ids.items() if v in properties},
            set(altruists),
        )
        pool = links.pool(source, format, altruists)
        if altruists and not graph.directed:
            _leave_out_altruists(pool, altruists)
        pool.properties, pool.property_keys = properties, nodes.keys
        _read_own_attributes(pool, graph)
    if graph.directed is None and graph.edges:
        source.account.warn(
            f"{source.name} does not say whether it is directed. Each edge was read as a two-way exchange."
        )
    if not weight_keys and (unused := [key for key in edges.keys if _holds_numbers(graph, key)]):
        remedy = "" if source.account.options.roles else " Name it with --columns weight=NAME."
        source.account.warn(f"{source.name}: every weight is 1. Does {some(unused)} hold them?{remedy}")
    nodes.account_for_others([*id_keys, *marks, *owner_keys(pool)])
    source.account.note_unknown_keys(
        f"{source.name}, the graph", graph.about, ("players", PLAYERS_AS_TEXT, *_LIMITS)
    )
    return pool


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


def _ids(
    source: Source, graph: Graph, nodes: AttributeSieve, roster: Roster
) -> tuple[dict[str, str], list[str]]:
    """Each node's id in the game, and the attribute that gave it. igraph's own are n0, n1 and so on."""
    ids, keys = {node: node for node, _ in graph.nodes}, []
    chosen: list[str] = [
        key for key in nodes.keys if isinstance(key, Relabelled) and kind_of(key) in ("pair", "id")
    ]
    numbered = bool(ids) and all(re.fullmatch(r"n\d+", node) for node in ids)
    if numbered and not chosen and not all(map(roster.mentions, ids)) and PLAYERS_AS_TEXT not in graph.about:
        keys = nodes.spellings("name") or nodes.spellings("nxname") or nodes.spellings("id")
    if keys := chosen or keys:
        names = [tidy(as_text(value_of(own, keys))) for _, own in graph.nodes]
        names = [whole_number(name) or name if re.search(r"\.0+$|e\+", name) else name for name in names]
        if len(set(names)) == len(names) and all(names):
            ids = dict(zip(ids, names))
            source.account.note(
                f"{source.name}: took the ids of the pairs from the attribute {quote(keys[0])}."
            )
        elif chosen:
            raise InputError(
                f"not every node has a {quote(keys[0])} of its own, so that is no id. Name another."
            )
        else:
            source.account.warn(
                f"{source.name}: not every node has a {quote(keys[0])} of its own. Took n0 and so on."
            )
    for vertex in ids.values() if PLAYERS_AS_TEXT not in graph.about else ():  # a game's ids are any text
        if is_missing(tidy(vertex)) or is_error(tidy(vertex)):
            raise InputError(
                f"the node {quote(vertex)} is a missing value, and no id. Remove it, with its edges."
            )
    return ids, [*keys]


def _altruist_keys(nodes: AttributeSieve, records: Collection[Attributes]) -> list[str]:
    """Flags such as `altruist`, and attributes such as `type` that have that word for a value."""
    kinds = nodes.spellings("type", "kind", "role", "nodetype", "vertextype", "category", "class")
    worded = [key for key in kinds if any(kind_of(as_text(own.get(key))) == "altruist" for own in records)]
    return [key for key in nodes.keys if kind_of(key) == "altruist"] + worded


def _is_altruist(node: str, attributes: Attributes, marks: list[str]) -> bool:
    for key in marks:
        text = as_text(attributes.get(key))
        marked = yes_or_no(text) if kind_of(key) == "altruist" else kind_of(text) == "altruist"
        if marked is None:
            raise InputError(f"{quote(key)} of the node {quote(node)} is {quote(text)}. Write true or false.")
        if marked:
            return True
    return False


def _links(
    source: Source,
    graph: Graph,
    edges: AttributeSieve,
    weight_keys: list[str],
    ids: dict[str, str],
    altruists: set[str],
) -> Links:
    """`ids` are those of the nodes that count."""
    links, unweighted, zero, to_altruists = Links(bool(graph.directed), ids.values()), [], [], 0
    for a, b, own in graph.edges:
        if a not in ids or b not in ids or not edges.counts(own):
            continue
        if graph.directed and ids[b] in altruists:
            to_altruists += 1
            continue
        weight: Any = value_of(own, weight_keys)
        if weight is None or (isinstance(weight, str) and is_blank(weight)):
            unweighted.append((ids[a], ids[b]))
            weight = 1
        try:
            links.add(ids[a], ids[b], score := score_of(with_all_digits(weight, own)))
        except InputError as error:
            raise InputError(f"the edge from {quote(ids[a])} to {quote(ids[b])}: {error}") from None
        if score <= 0 and graph.directed and PLAYERS_AS_TEXT not in graph.about:
            zero.append((ids[a], ids[b]))
    warn, noun = source.account.warn, "arc" if graph.directed else "edge"
    if unweighted and weight_keys:
        warn(
            f"{source.name}: {quote(weight_keys[0])} is missing in {counted(len(unweighted), noun)}, first "
            f"{quote(list(unweighted[0]))}. Each counts, with the weight 1."
        )
    if zero:
        warn(f"{source.name}: a score of 0 or less, as in {quote(list(zero[0]))}, counts as an arc.")
    if to_altruists:
        source.account.note(
            f"{source.name}: left out {counted(to_altruists, 'arc')} to altruists, who need no kidney."
        )
    return links


def _leave_out_altruists(pool: Pool, altruists: list[str]) -> None:
    pool.remove(altruists)
    pool.altruists = {vertex: vertex for vertex in in_order(altruists)}
    pool.donors = {vertex: {vertex: {}} for vertex in altruists}
    pool.account.warn(
        f"{pool.source}: left out the altruists {some(altruists)} and their edges. For chains, give a "
        "directed graph."
    )


def _holds_numbers(graph: Graph, key: str) -> bool:
    return (
        not isinstance(key, Relabelled)
        and key != "id"
        and any(is_number(as_text(own.get(key))) for *_, own in graph.edges[:1000])
    )


def _read_own_attributes(pool: Pool, graph: Graph) -> None:
    """The players and the limits, as Game.to_networkx keeps them."""
    limits = [as_text(graph.about.get(key, default)) for key, default in zip(_LIMITS, (2, 0))]
    pool.max_cycle, pool.max_chain = exchange_limits(
        *(int(n) if re.fullmatch("[0-9]{1,9}", n) else n for n in limits)
    )
    listed = listed_players(graph.about)
    owners = {vertex: own.get("owner") for vertex, own in pool.properties.items()}
    owners = {
        vertex: owner for vertex, owner in owners.items() if owner is not None or vertex not in pool.altruists
    }
    players: dict[str, list[str]] = {name: [] for name in listed or ()}
    if listed is not None and all(
        as_text(owner) in players and owner is not None for owner in owners.values()
    ):
        for vertex, owner in owners.items():
            players[as_text(owner)].append(vertex)
        pool.players = players
