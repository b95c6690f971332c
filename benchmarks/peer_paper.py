"""The paper's algorithms as written, on networkx: the lower-bound lemma for every coalition."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import networkx

from certcore.model.game import Edge, Game


def attainable(game: Game, bounds: Mapping[int, int]) -> bool:
    """Add a clique of dummies, as many for each player as it may leave out, and seek a perfect matching."""
    if any(bound > len(game.members[i]) for i, bound in bounds.items()):
        return False
    graph = networkx.Graph()
    graph.add_nodes_from(v for i in bounds for v in game.members[i])
    graph.add_edges_from([(a, b) for a, b in game.weights if a in graph and b in graph])
    dummies = [(i, k) for i, bound in bounds.items() for k in range(len(game.members[i]) - bound)]
    graph.add_edges_from((dummy, v) for dummy in dummies for v in game.members[dummy[0]])
    if len(graph) % 2:
        dummies.append((-1, 0))
        graph.add_node(dummies[-1])
    graph.add_edges_from(itertools.combinations(dummies, 2))
    return bool(2 * len(networkx.max_weight_matching(graph, maxcardinality=True)) == len(graph))


def _demands(utilities: Sequence[int], core: str) -> Iterator[dict[int, int]]:
    players = range(len(utilities))
    for size in players:
        for coalition in itertools.combinations(players, size + 1):
            if core == "weak":
                yield {i: utilities[i] + 1 for i in coalition}
            else:
                yield from ({i: utilities[i] + (i == gainer) for i in coalition} for gainer in coalition)


def _blocked(game: Game, utilities: Sequence[int], core: str) -> bool:
    return any(attainable(game, bounds) for bounds in _demands(utilities, core))


def verify(game: Game, matching: Sequence[Edge], core: str) -> str:
    return "blocked" if _blocked(game, game.utilities(matching), core) else "in-core"


def solve(game: Game, core: str) -> str:
    """Try every vector of utilities whose sum is that of a largest matching."""
    total = 2 * len(networkx.max_weight_matching(networkx.Graph(list(game.weights)), maxcardinality=True))
    for rest in itertools.product(*(range(len(owned), -1, -1) for owned in game.members[1:])):
        vector = [total - sum(rest), *rest]
        if vector[0] >= 0 and attainable(game, dict(enumerate(vector))) and not _blocked(game, vector, core):
            return "found"
    return "empty"
