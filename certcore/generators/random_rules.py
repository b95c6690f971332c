"""Seeded limits for the players of any game, and routes to close between them."""

import itertools
from dataclasses import replace
from random import Random

from certcore.generators.game_edits import links_of
from certcore.model.game import Game
from certcore.model.programme_rules import TWO_WAY, Limits, Rules

_CYCLES, _CHAINS = (2, 2, 3, 3, 4), (0, 1, 2, 3)


def with_rules(game: Game, rng: Random) -> Game:
    """The game with own limits, closed routes or both. A two-way game stays one, so it gets only routes."""
    rules = game.rules if game.two_way or rng.random() < 0.2 else _with_own_limits(game, rng)
    if rules == game.rules or rng.random() < 0.3:
        routes = routes_in_use(game)
        closed = rng.sample(routes, min(len(routes), rng.choice((1, 1, 2, 3))))
        rules = replace(rules, no_transplants_between=tuple(sorted(closed)))
    return game.under(rules)


def routes_in_use(game: Game) -> list[tuple[str, ...]]:
    """Each two players between whom a transplant is possible, whether the rules allow it or not."""
    owner = {vertex: name for name, owned in game.players.items() for vertex in owned}
    ends = ({owner[a], owner[b]} for a, b, _ in links_of(game) if a in owner)
    return sorted({tuple(sorted(route)) for route in ends if len(route) == 2})


def _with_own_limits(game: Game, rng: Random) -> Rules:
    """Mostly the game's limits stay the highest, since its exchanges were drawn to suit them."""
    highest = Limits(game.max_cycle, game.max_chain)
    lower = Limits(rng.randint(2, highest.max_cycle), rng.randint(0, highest.max_chain))
    common = rng.choice((highest, highest, lower, TWO_WAY))
    share = 0.3 if common == highest else 0.7
    names = [name for name in game.names if rng.random() < share] or rng.sample(game.names, 1)
    own = {}
    for name in names:
        drawn = Limits(rng.choice(_CYCLES), rng.choice(_CHAINS))
        limits = drawn if rng.random() < 0.4 else lower if common == highest else highest
        own[name] = dict(
            itertools.compress(limits._asdict().items(), rng.choice(((1, 1), (1, 1), (1, 0), (0, 1))))
        )
    rules = Rules.checked(*common, own, game.rules.no_transplants_between)
    return game.rules if rules.highest == TWO_WAY else rules
