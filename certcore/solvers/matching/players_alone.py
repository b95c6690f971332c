"""What each player can reach with no other."""

from certcore.model.game import Game
from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.mates import edges_of


def alone(game: Game) -> list[int]:
    """The most of its own vertices that each player can match among themselves, by player number."""
    owner = game.owner
    at_home = [[w for w in around if owner[w] == owner[v]] for v, around in enumerate(game.neighbours)]
    return game.utilities(edges_of(largest_matching(at_home).mate))
