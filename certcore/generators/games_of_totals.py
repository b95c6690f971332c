"""Games in which a coalition's total gain decides, as it does with a slack and in the TU core."""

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


def one_must_lose(rng: Random, cycles: bool = False) -> Game:
    """If all of B's pairs exchange with C's, A and B can gain up to 4 in total, but only if B loses one."""
    size = rng.randint(2, 5)
    players = {name: [f"{name.lower()}{n}" for n in range(size + (name != "A"))] for name in "ABC"}
    edges = [*zip(players["A"], players["B"]), *zip(players["B"], players["C"])]
    first, second = rng.sample([v for own in players.values() for v in own], 2)
    edges += [(first, second)] * rng.randrange(2)
    arcs = sorted({arc for a, b in edges for arc in ((a, b), (b, a))})
    return Game.from_arcs(players, arcs, [], 3 if cycles else 2, 0)


# Kept out of FAMILIES and ARC_FAMILIES, where a new entry would change the games of every seed.
_SHARES = {"side by side": (side_by_side, 2), "one must lose": (one_must_lose, 1)}
TOTALS_FAMILIES: Families = _SHARES
TOTALS_ARC_FAMILIES: Families = {
    f"{name} with arcs": (partial(draw, cycles=True), share) for name, (draw, share) in _SHARES.items()
}
