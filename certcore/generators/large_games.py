"""Seeded games that are mostly too large for brute force, yet take an engine only milliseconds."""

from collections.abc import Callable
from random import Random

from certcore.generators.arc_games import random_arc_game
from certcore.generators.couple_games import odd_cycle_chain, sparse_couples
from certcore.generators.game_edits import with_owner
from certcore.generators.saidman import saidman_pool
from certcore.generators.small_games import (
    arbitrary_largest_matching,
    blossom_edges,
    mutated,
    random_game,
    random_matching,
    scattered,
    with_weights,
)
from certcore.model.game import Game, NamedExchange
from certcore.reductions.catalogue import reduce
from certcore.reductions.empty_cores import paper_empty_core
from certcore.reductions.reduction import Construction


def _pool(rng: Random) -> Game:
    return saidman_pool(rng, rng.randint(30, 60), rng.randint(2, 7), degree=rng.choice((2, 4, None)))


def _sparse(rng: Random) -> Game:
    n = rng.randint(22, 36)
    return random_game(rng, n, rng.randint(3, 12), rng.randint(n, 3 * n // 2))


def _odd_cycles(rng: Random) -> Game:
    n = rng.randint(22, 40)
    return scattered(rng, n, rng.randint(2, 8), blossom_edges(rng, n))


def _couples(rng: Random) -> Game:
    return rng.choice((odd_cycle_chain, sparse_couples))(rng, rng.randint(12, 16))


def _gadgets(rng: Random) -> Construction:
    kind = rng.choice(("x3c-weak", "x3c-strong", "forbidden", "3sat"))
    if kind == "3sat":
        return reduce(kind, [rng.choice(([1], [-1], [1, -1]))], gadget="small")
    if kind == "forbidden":
        original = random_game(rng, 5, 3, 4).to_document()
        return reduce(kind, {**original, "forbidden": rng.sample(original["edges"], 1)}, gadget="small")
    first, sets = rng.sample(range(1, 7), 6), [rng.sample(range(1, 7), 3) for _ in range(2)]
    return reduce(kind, {"elements": 6, "sets": [first[:3], rng.choice((first[3:], sets[0])), sets[1]]})


def _nearly_empty(rng: Random) -> Game:
    return mutated(paper_empty_core(), rng)


def _arc_pool(rng: Random) -> Game:
    pairs, countries, degree = rng.randint(22, 40), rng.randint(2, 5), rng.choice((0.5, 1, 2))
    max_chain, altruists = rng.randint(0, 3), rng.randint(1, 3)
    game = saidman_pool(
        rng, pairs, countries, degree=degree, max_cycle=3, max_chain=max_chain, altruists=altruists
    )
    return with_owner(game, "a1", None) if rng.random() < 0.5 else game


def _sparse_arcs(rng: Random) -> Game:
    limits = rng.randint(2, 4), rng.randint(1, 3)
    game = random_arc_game(rng, rng.randint(22, 32), rng.randint(2, 8), rng.uniform(2, 3.5), *limits, 3)
    return with_owner(game, "a1", None) if rng.random() < 0.5 else game


LARGE_ARC_FAMILIES = {"large pools with arcs": _arc_pool, "large sparse arcs": _sparse_arcs}
LARGE_FAMILIES: dict[str, Callable[[Random], Game | Construction]] = {
    "large pools": _pool,
    "large sparse": _sparse,
    "large odd cycles": _odd_cycles,
    "large couples": _couples,
    "large gadgets": _gadgets,
    "large nearly empty": _nearly_empty,
}


def large_game(rng: Random, family: str) -> tuple[Game, list[NamedExchange]]:
    """A weighted game of that family and a matching: the reduction's own, where it has one."""
    drawn = (LARGE_FAMILIES | LARGE_ARC_FAMILIES)[family](rng)
    built = Construction(drawn) if isinstance(drawn, Game) else drawn
    game = with_weights(built.game, rng)
    if built.matching is not None:
        return game, list(built.matching)
    # A largest plan of cycles would come from the engine under test.
    draw = rng.choice((random_matching, arbitrary_largest_matching)) if game.two_way else random_matching
    return game, game.name_matching(draw(game, rng))
