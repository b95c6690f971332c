"""Seeded games with cycles and chains. Brute force decides a small one in milliseconds."""

import itertools
from random import Random

from certcore.generators.small_games import WEIGHT_PALETTES
from certcore.model.game import Game


def small_arc_game(rng: Random) -> Game:
    """Cycles of 2 to 4 pairs and chains of 0 to 3, with altruists of the players' and of the programme's."""
    max_cycle, max_chain = rng.choice(list(itertools.product((2, 3, 3, 4), range(4)))[1:])
    pairs = [f"v{v}" for v in range(1, rng.randint(3, 10) + 1)]
    altruists = [f"a{v}" for v in range(1, rng.choice((1, 1, 2, 3) if max_chain else (0, 0, 1)) + 1)]
    players: dict[str, list[str]] = {f"P{i}": [] for i in range(1, rng.randint(1, 5) + 1)}
    for vertex in pairs + [altruist for altruist in altruists if rng.random() < 0.6]:
        players[rng.choice(list(players))].append(vertex)
    arcs = {(a, b) for a in altruists for b in rng.sample(pairs, rng.randint(0, 2))}
    for _ in range(rng.randint(1, len(pairs))):  # random arcs seldom close a short cycle
        cycle = rng.sample(pairs, rng.randint(2, min(max_cycle + 1, len(pairs))))
        arcs.update(zip(cycle, cycle[1:] + cycle[: rng.random() < 0.85]))
    palette = rng.choice(WEIGHT_PALETTES)
    scored = [(a, b, rng.choice(palette)) for a, b in sorted(arcs)]
    return Game.from_arcs(players, scored, altruists, max_cycle, max_chain)
