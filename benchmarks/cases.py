"""The outside pools, divided among players."""

import functools
import itertools
from pathlib import Path
from random import Random

from benchmarks import outside_pools
from certcore import Game, load
from certcore.generators.saidman import saidman_pool

POOLS = {
    "111": "preflib/00036-00000111.wmd",
    "151": "preflib/00036-00000151.wmd",
    "171": "preflib/00036-00000171.wmd",
    "191": "preflib/00036-00000191.wmd",
    "205": "preflib/00036-00000205.wmd.xz",
    "225": "preflib/00036-00000225.wmd.xz",
    "231": "preflib/00036-00000231.wmd",
    "genxml": "uk/genxml-0.xml",
    "uk120": "uk/uk120-v3.json",
    "uk300": "uk/uk300.json",
    "uk1000": "uk/uk1000.json.xz",
    **{f"six-{size}": f"programmes/six-{size}.json.xz" for size in (200, 300, 450, 700)},
}


def outside(name: str) -> Path:
    """The path of an outside file. Without it the benchmark ends, with the remedy."""
    if reason := outside_pools.why_missing(name):
        raise SystemExit(reason)
    return outside_pools.FOLDER / name


@functools.cache
def pool(name: str, max_cycle: int = 2, max_chain: int = 0) -> Game:
    """A pool with one owner for all."""
    return load(outside(POOLS[name]), split=1, max_cycle=max_cycle, max_chain=max_chain)


def whole(case: str, seed: int = 0) -> Game:
    """The same, from a name that may be followed by the two limits, as in `uk300:3:2`.

    `drawn-500-3-20` is a generated pool of 500 pairs, 3 two-way exchanges a pair, and 20 altruists.
    """
    name, *limits = case.split(":")
    if name in POOLS:
        return pool(name, *map(int, limits))
    pairs, degree, altruists = map(float, name.split("-")[1:])
    settings = dict(zip(("max_cycle", "max_chain"), map(int, limits)))
    return saidman_pool(Random(seed), int(pairs), degree=degree, altruists=int(altruists), **settings)


def unequal(game: Game, players: int, seed: int = 0) -> Game:
    """The same pairs and altruists divided at random, in sizes that rise evenly to five times the least."""
    ids = sorted(game.vertices)
    Random(seed).shuffle(ids)
    reached = list(itertools.accumulate(1 + 4 * i / (players - 1) for i in range(players)))
    ends = [0, *(round(len(ids) * share / reached[-1]) for share in reached)]
    owned = {f"P{i + 1:03}": ids[a:b] for i, (a, b) in enumerate(itertools.pairwise(ends))}
    if game.two_way:
        return Game(owned, game.edges, **game.people())
    return Game.from_arcs(owned, game.arcs, game.altruists, game.max_cycle, game.max_chain, **game.people())


def scored(game: Game, seed: int = 0) -> Game:
    """The same game with a random score from 1 to 90 on each edge or, with cycles and chains, on each arc."""
    rng = Random(seed)
    scores = [(a, b, rng.randint(1, 90)) for a, b, _ in sorted(game.edges if game.two_way else game.arcs)]
    if game.two_way:
        return Game(game.players, scores)
    return Game.from_arcs(game.players, scores, game.altruists, game.max_cycle, game.max_chain)
