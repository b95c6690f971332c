"""A plan as a table with an entry for each vertex, which is how the solvers hold one."""

from collections.abc import Iterable, Sequence

from certcore.model.game import Edge, Exchange, Game

UNCOVERED = -1

Plan = list[int]  # vertex -> the pair that its donor gives to, or UNCOVERED. In a matching, that is its mate.


def edges_of(mate: Sequence[int]) -> list[Edge]:
    """The sorted edges of a matching, from `mate`, which holds each vertex's partner or UNCOVERED."""
    return [(v, partner) for v, partner in enumerate(mate) if v < partner]


def mates_of(matching: Iterable[Edge], vertex_count: int) -> Plan:
    """The table that holds each vertex's partner in `matching`, or UNCOVERED."""
    mate = [UNCOVERED] * vertex_count
    for a, b in matching:
        mate[a], mate[b] = b, a
    return mate


def plan_of(game: Game, exchanges: Iterable[Exchange]) -> Plan:
    """Convert cycles and chains to a `Plan` table. The last pair of a chain has the entry UNCOVERED."""
    plan = [UNCOVERED] * len(game.vertices)
    for exchange in exchanges:
        a = exchange[0]
        for b in exchange[1:]:
            plan[a], a = b, b
        if exchange[0] < game.pair_count:
            plan[a] = exchange[0]
    return plan


def exchanges_of(game: Game, plan: Sequence[int]) -> list[Exchange]:
    """Convert a `Plan` table to its cycles and chains, sorted."""
    if game.two_way:  # a fast path: the walk below would measurably slow a small solve
        return edges_of(plan)
    left, exchanges = list(plan), []
    for v in (*range(game.pair_count, len(plan)), *range(game.pair_count)):
        if left[v] >= 0:
            exchange = [v]
            while left[v] >= 0:
                left[v], v = UNCOVERED, left[v]
                exchange.append(v)
            exchanges.append(tuple(exchange if game.is_chain(exchange) else exchange[:-1]))
    return sorted(exchanges)
