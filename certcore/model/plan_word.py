"""The one word by which every message names a game's plans."""

from certcore.model.game import Game


def word_for_plan(game: Game) -> str:
    """A set of two-way exchanges is a matching; any other is just a plan."""
    return "matching" if game.two_way else "plan"
