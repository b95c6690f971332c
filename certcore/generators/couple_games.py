"""Seeded games with couples, aimed at the structure that uniformly random games seldom have.

While a game is built, couple p owns the vertices 2p and 2p + 1. The last step shuffles couples and vertices,
so that no engine meets them in the order of construction.
"""

import itertools
import random
from collections.abc import Iterable

from certcore.model.game import Edge, Game


def sparse_couples(rng: random.Random, couples: int, degree: float = 1.5) -> Game:
    """Random edges, about `degree` at each vertex. Alternating cycles become common above 1."""
    return _shuffled(rng, couples, _random_edges(rng, couples, round(couples * degree)))


def cycle_free_couples(rng: random.Random, couples: int) -> Game:
    """No alternating cycle, so K is everyone: each new couple is a bridge between separate parts."""
    parts: list[list[int]] = []
    edges: list[Edge] = []
    for couple in range(couples):
        joined = [2 * couple, 2 * couple + 1]
        for v in (2 * couple, 2 * couple + 1):
            while parts and rng.random() < 0.55:
                part = parts.pop(rng.randrange(len(parts)))
                edges += [(v, w) for w in rng.sample(part, min(len(part), rng.choice((1, 2, 2, 3))))]
                joined += part
        parts.append(joined)
    return _shuffled(rng, couples, edges)


def forked_cycle(rng: random.Random, couples: int) -> Game:
    """An odd cycle on a stem, where some stretches offer a choice of two couples, and a few stray edges.

    Two couples side by side share their partners but are not a pair, which often makes L ≠ L*.
    """
    stem = max(0, couples - rng.choice((1, 1, 2, 3)))
    edges = _odd_cycle(rng, range(stem), 2 * stem, fork=0.45) if stem else []
    return _on_a_stem(rng, couples, stem, edges)


def fan(rng: random.Random, couples: int) -> Game:
    """Couples that each have one vertex joined to a connector on a stem, and a few stray edges.

    An edge between the other vertices of two couples makes them a pair. So G* has a large clique when all
    those edges are there, and L ≠ L* when some are missing.
    """
    stem, density = max(0, couples - rng.choice((1, 1, 2, 3))), rng.choice((0.6, 1, 1))
    rim = itertools.combinations(range(1, 2 * stem, 2), 2)
    edges: list[Edge] = [(2 * p, 2 * stem) for p in range(stem)]
    edges += [edge for edge in rim if rng.random() < density]
    return _on_a_stem(rng, couples, stem, edges)


def odd_cycle_chain(rng: random.Random, couples: int, fork: float = 0.2, longest: int = 6) -> Game:
    """Odd cycles of up to `longest` couples, each with its stem joined to the cycle before. K is everyone."""
    edges: list[Edge] = []
    previous = range(0)
    while previous.stop < couples:
        stem = previous.stop
        cycle = range(stem + 1, min(couples, stem + 1 + rng.randint(1, longest)))
        if cycle:
            edges += _odd_cycle(rng, cycle, 2 * stem, fork)
        if previous:
            edges.append((2 * stem + 1, rng.randrange(2 * previous.start, 2 * previous.stop)))
        previous = cycle
    return _shuffled(rng, couples, edges)


def any_couples(rng: random.Random, most: int = 7) -> Game:
    """One of the kinds above with up to `most` players. Some games have players with one vertex or none."""
    kind = rng.choice((sparse_couples, cycle_free_couples, forked_cycle, fan, fan, odd_cycle_chain))
    game = kind(rng, rng.randint(1 if rng.random() < 0.2 else max(1, most - 2), most))
    if rng.random() < 0.75:
        return game
    kept = {v for v in game.vertices if rng.random() < 0.85}
    players = {name: [v for v in owned if v in kept] for name, owned in game.players.items()}
    return Game(players, [edge for edge in game.edges if kept.issuperset(edge[:2])])


def _odd_cycle(rng: random.Random, couples: range, connector: int, fork: float) -> list[Edge]:
    """From the connector through the couples and back. With chance `fork`, a couple runs beside the last."""
    stretches: list[list[int]] = []
    for couple in couples:
        if stretches and len(stretches[-1]) == 1 and rng.random() < fork:
            stretches[-1].append(couple)
        else:
            stretches.append([couple])
    exits = [[connector], *([2 * p + 1 for p in stretch] for stretch in stretches)]
    entries = [*([2 * p for p in stretch] for stretch in stretches), [connector]]
    return [edge for left, right in zip(exits, entries) for edge in itertools.product(left, right)]


def _on_a_stem(rng: random.Random, couples: int, stem: int, edges: list[Edge]) -> Game:
    """Hang the couples after `stem` from it as a tree, and add the stray edges."""
    tree = [(2 * rng.randrange(stem, p) + 1, 2 * p) for p in range(stem + 1, couples)]
    return _shuffled(rng, couples, edges + tree + _random_edges(rng, couples, rng.choice((0, 0, 1, 1, 2))))


def _random_edges(rng: random.Random, couples: int, count: int) -> list[Edge]:
    return [(a, b) for a, b in (rng.sample(range(2 * couples), 2) for _ in range(count if couples else 0))]


def _shuffled(rng: random.Random, couples: int, edges: Iterable[Edge]) -> Game:
    ids = [f"p{p}{side}" for p in rng.sample(range(couples), couples) for side in rng.sample("ab", 2)]
    return Game({f"P{p}": [f"p{p}a", f"p{p}b"] for p in range(couples)}, [(ids[a], ids[b]) for a, b in edges])
