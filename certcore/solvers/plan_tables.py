"""A plan as a table with an entry for each vertex, which is how the solvers hold one."""

from collections.abc import Iterable, Sequence

from certcore.model.game import Edge, Exchange, Game

UNCOVERED = -1

Plan = list[int]  # vertex -> the pair that its donor gives to, or UNCOVERED. In a matching, that is its mate.


def edges_of(mate: Sequence[int]) -> list[Edge]:
    """A table of partners as sorted edges."""
    return [(v, partner) for v, partner in enumerate(mate) if v < partner]


def mates_of(matching: Iterable[Edge], vertex_count: int) -> Plan:
    """Edges as a table of partners."""
    mate = [UNCOVERED] * vertex_count
    for a, b in matching:
        mate[a], mate[b] = b, a
    return mate


def plan_of(game: Game, exchanges: Iterable[Exchange]) -> Plan:
    """Cycles and chains as a table."""
    plan = [UNCOVERED] * len(game.vertices)
    for exchange in exchanges:
        a = exchange[0]
        for b in exchange[1:]:
            plan[a], a = b, b
        if exchange[0] < game.pair_count:
            plan[a] = exchange[0]
    return plan


def exchanges_of(game: Game, plan: Sequence[int]) -> list[Exchange]:
    """A table as sorted cycles and chains."""
    if game.two_way:  # a small solve is short enough for the walk below to show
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
