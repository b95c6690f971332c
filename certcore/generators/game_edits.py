"""A game with some of its parts replaced, whether it is made of edges or of arcs."""

from collections.abc import Iterable, Mapping

from certcore.model.game import Game
from certcore.support.exact_numbers import Weight

Link = tuple[str, str, Weight]  # an edge with its weight, or an arc with its score


def links_of(game: Game) -> list[Link]:
    """The edges of a two-way game, and the arcs of any other."""
    return game.edges if game.two_way else game.arcs


def edited(
    game: Game,
    players: Mapping[str, Iterable[str]] | None = None,
    links: Iterable[Link] | None = None,
    altruists: Iterable[str] | None = None,
) -> Game:
    """The game with the parts that are given in place of its own."""
    players, links = game.players if players is None else players, links_of(game) if links is None else links
    if game.two_way:
        return Game(players, links)
    altruists = game.altruists if altruists is None else altruists
    return Game.from_arcs(players, links, altruists, game.max_cycle, game.max_chain)


def with_limits(game: Game, max_cycle: int, max_chain: int) -> Game:
    """The same arcs under other limits. An edge stands for an arc each way."""
    return Game.from_arcs(game.players, game.arcs, game.altruists, max_cycle, max_chain)


def with_owner(game: Game, vertex: str, owner: str | None) -> Game:
    """The game with a vertex moved to that player. None gives an altruist to the programme."""
    players = {name: [v for v in owned if v != vertex] for name, owned in game.players.items()}
    if owner is not None:
        players.setdefault(owner, []).append(vertex)
    return edited(game, players)
