"""How long an exchange may be: within the limit of every player who owns one of its pairs or its altruist.

It reads the rules as they are written, and not the tables that the model makes of them for the solvers.
"""

from certcore.model.game import Exchange, Game


def most_pairs(game: Game, vertex: int, is_chain: bool) -> int:
    """In a cycle, or a chain, that holds the vertex. It is never more than the game has."""
    if game.owner[vertex] == len(game.names):
        return game.pair_count
    rules, key = game.rules, "max_chain" if is_chain else "max_cycle"
    own = rules.player_limits.get(game.names[game.owner[vertex]], {})
    return min(game.pair_count, own[key] if key in own else getattr(rules, key))


def is_within_limits(game: Game, exchange: Exchange) -> bool:
    is_chain = game.is_chain(exchange)
    return all(len(exchange) - is_chain <= most_pairs(game, v, is_chain) for v in exchange)


def layers(game: Game, is_chain: bool) -> dict[int, set[int]]:
    """For each limit, the vertices that allow so many pairs.

    An exchange is allowed exactly when it lies in some layer, and is within that layer's limit.
    """
    most = [most_pairs(game, v, is_chain) for v in range(len(game.vertices))]
    highest = max(most[: game.pair_count], default=0)
    limits = sorted(limit for limit in set(most) if 0 < limit <= highest)
    return {limit: {v for v, own in enumerate(most) if own >= limit} for limit in limits}
