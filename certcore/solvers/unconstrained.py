"""The most transplants with no regard to the core: of the whole pool, and of each player alone."""

from certcore.model.game import Game
from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.plan_tables import edges_of
from certcore.support.clock import Clock


def most_transplants(game: Game) -> int:
    """The most in any plan."""
    if game.two_way:
        return game.transplants(edges_of(largest_matching(game.neighbours).mate))
    from certcore.solvers.packing.packing_clearing import PackingClearing

    everyone = PackingClearing(game, Clock()).everyone()
    everyone.maximise()
    return everyone.total


def alone(game: Game, clock: Clock | None = None) -> list[int]:
    """The most that each player can reach with its own pairs and altruists, by player number."""
    owner = game.owner
    if game.two_way:
        at_home = [[w for w in around if owner[w] == owner[v]] for v, around in enumerate(game.neighbours)]
        return game.utilities(edges_of(largest_matching(at_home).mate))
    from certcore.solvers.packing.packing_clearing import PackingClearing

    clearing, most = PackingClearing(game, clock or Clock()), [0] * len(game.names)
    for i, owned in enumerate(game.holdings):
        if any(owner[b] == i for a in owned for b in game.gives_to[a]):
            player = clearing.coalition([i])
            player.maximise()
            most[i] = player.total
    return most
