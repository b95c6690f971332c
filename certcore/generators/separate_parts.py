"""Games in several parts. Under a slack, parts that cannot block alone may block together."""

import itertools
from functools import partial
from random import Random

from certcore.generators.small_games import Families
from certcore.model.game import Game


def side_by_side(rng: Random, cycles: bool = False) -> Game:
    """Two or three tiny games with nothing between them, whose gains add up."""
    players: dict[str, list[str]] = {}
    links = []
    for part in "xyz"[: rng.randint(2, 3)]:
        ids = [f"{part}{n}" for n in range(rng.randint(2, 4))]
        for v in ids:
            players.setdefault(f"{part.upper()}{rng.randrange(3)}", []).append(v)
        possible = itertools.permutations(ids, 2) if cycles else itertools.combinations(ids, 2)
        links += [(a, b, rng.randint(0, 5)) for a, b in possible if rng.random() < 0.65]
    return Game.from_arcs(players, links, [], 3, 0) if cycles else Game(players, links)


# Kept out of FAMILIES and ARC_FAMILIES, where a new entry would change the games of every seed.
PARTED_FAMILIES: Families = {"side by side": (side_by_side, 1)}
PARTED_ARC_FAMILIES: Families = {"side by side with arcs": (partial(side_by_side, cycles=True), 1)}
