"""What a page counts and draws between two vertices: an edge in a two-way game, and otherwise an arc."""

from collections.abc import Iterable

from certcore.model.game import Edge, Exchange, Game


def links_of(game: Game, exchanges: Iterable[Exchange]) -> list[Edge]:
    """The links that these exchanges use."""
    if game.two_way:
        return list(exchanges)
    return [arc for exchange in exchanges for arc in game.arcs_of(exchange)]


def all_links(game: Game) -> list[Edge]:
    """Every link of the game."""
    if game.two_way:
        return list(game.weights)
    return [(a, b) for a, recipients in enumerate(game.gives_to) for b in sorted(recipients)]


def link_count(game: Game) -> int:
    """How many links the game has."""
    return len(game.weights) if game.two_way else sum(map(len, game.gives_to))
