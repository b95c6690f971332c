import itertools
import random

import networkx
import pytest

from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.matching.lower_bounds import Barrier, meet_bounds
from certcore.solvers.plan_tables import edges_of, mates_of


def random_graph(seed, most):
    rng = random.Random(seed)
    count = rng.randint(1, most)
    graph = networkx.gnp_random_graph(count, rng.choice([1, 1.5, 2, 3, 5]) / count, seed=seed)
    return rng, graph, [list(graph[v]) for v in range(count)]


def size(graph):
    return len(networkx.max_weight_matching(graph))


@pytest.mark.parametrize("most, cases", [(12, 600), (70, 150)])
def test_a_restart_on_a_subgraph_agrees_with_networkx(most, cases):
    for seed in range(cases):
        rng, graph, neighbours = random_graph(seed, most)
        start = mates_of([e for e in networkx.maximal_matching(graph) if rng.random() < 0.7], len(graph))
        part = graph.subgraph([v for v in graph if rng.random() < 0.9]).copy()
        found = largest_matching(neighbours, start, list(part))
        edges = edges_of(found.mate)
        assert networkx.is_matching(part, set(edges))
        assert 2 * len(edges) == 2 * size(part) == len(part) - len(found.components) + len(found.separator)
        assert all(found.mate[v] >= 0 for v in part if start[v] in part)


def test_the_decomposition_is_the_one_of_the_definition():
    for seed in range(250):
        _, graph, neighbours = random_graph(seed, 14)
        found = largest_matching(neighbours)
        missed = {v for v in graph if size(graph.subgraph(set(graph) - {v}).copy()) == size(graph)}
        expected = networkx.connected_components(graph.subgraph(missed))
        assert sorted(map(sorted, found.components)) == sorted(map(sorted, expected))
        assert set(found.separator) == networkx.node_boundary(graph, missed)


def test_a_long_chain_of_triangles_needs_no_recursion():
    graph = networkx.path_graph(20_001)
    graph.add_edges_from((v, v + 2) for v in range(0, 20_000, 2))
    found = largest_matching([list(graph[v]) for v in graph])
    assert [len(component) for component in found.components] == [20_001]


def test_bounds_are_met_or_refuted():
    outcomes = set()
    for seed in range(4000):
        rng, graph, neighbours = random_graph(seed, 24)
        group_of = [rng.randrange(4) for _ in graph]
        at_least = [max(0, group_of.count(group) - rng.randint(0, 3)) for group in range(4)]
        answer = meet_bounds(neighbours, group_of, at_least, largest_matching(neighbours))
        outcomes.add(type(answer))
        if isinstance(answer, Barrier):
            rest = graph.subgraph(set(graph) - set(answer.separator))
            odd = sum(
                len(part) % 2 and all(group_of[v] in answer.groups for v in part)
                for part in networkx.connected_components(rest)
            )
            assert odd > len(answer.separator) + sum(group_of.count(g) - at_least[g] for g in answer.groups)
        else:
            assert networkx.is_matching(graph, set(edges_of(answer)))
            covered = [group_of[v] for v in itertools.chain(*edges_of(answer))]
            assert all(covered.count(group) >= at_least[group] for group in range(4))
    assert outcomes == {Barrier, list}
