"""One result of each kind, made once."""

import random
from dataclasses import replace
from functools import cache

import certcore
from certcore import Game
from certcore.generators.couple_games import forked_cycle
from certcore.generators.saidman import saidman_pool
from certcore.generators.small_games import arbitrary_largest_matching
from certcore.model.certificate import Certificate
from certcore.reductions.empty_cores import small_empty_core
from certcore.solvers.couples.named_structure import structure

COUNTRIES = {"Spain": 5, "Italy": 4, "Netherlands": 3, "Portugal": 2, "Austria": 2}
HOSTILE = "</script><img src=x onerror=alert(1)>"


def bare(result, **changes):
    """The certificate alone, as if read from a file."""
    return replace(
        Certificate(*(getattr(result, key) for key in Certificate.__dataclass_fields__)), **changes
    )


def pool(pairs=40, countries=COUNTRIES, seed=18, **options):
    return saidman_pool(random.Random(seed), pairs, countries, **options)


def blocked_plan(game, core="weak", members=1):
    """A largest matching that a coalition of at least that many blocks."""
    for seed in range(300):
        matching = game.name_matching(arbitrary_largest_matching(game, random.Random(seed)))
        result = certcore.verify(game, matching, core)
        if result.blocking and len(result.blocking.coalition) >= members:
            return result
    raise AssertionError("no plan is blocked")


def ring(names, closed=True):
    """Couples in a row, each able to exchange with the next."""
    players = {name: [f"{k}a", f"{k}b"] for k, name in enumerate(names)}
    count = len(players)
    return Game(players, [(f"{k}b", f"{(k + 1) % count}a") for k in range(count - (not closed))])


@cache
def forked():
    """A game of couples with an empty strong core, and L ≠ L*."""
    for seed in range(2000):
        game = forked_cycle(random.Random(seed), 7)
        found = structure(game)
        if found.L_star != found.L and certcore.solve(game, "strong").answer == "empty":
            return game
    raise AssertionError("no such game")


_RECIPES = {
    "blocked": lambda: blocked_plan(pool(), members=2),
    "found": lambda: certcore.solve(pool()),
    "in-core": lambda: certcore.verify(pool(), sample("found").matching),
    "empty": lambda: certcore.solve(small_empty_core()),
    "empty-couples": lambda: certcore.solve(forked(), "strong"),
    "blocked-couples": lambda: blocked_plan(forked(), "strong", members=3),
    "weighted": lambda: certcore.solve(pool(24, scores=True, seed=1), objective="min-weight"),
    "unknown": lambda: Certificate("solve", "weak", "unknown", pool()),
    "no-proof": lambda: bare(sample("found"), proof=None),
}
KINDS = list(_RECIPES)


@cache
def sample(kind):
    return _RECIPES[kind]()
