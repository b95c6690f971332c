"""Seeded games with cycles and chains. Brute force decides a small one in milliseconds."""

import itertools
from collections.abc import Iterable, Sequence
from random import Random

from certcore.generators.game_edits import edited, links_of, with_limits, with_owner
from certcore.generators.small_games import WEIGHT_PALETTES, Families, degenerate, odd_cliques, odd_cycles
from certcore.model.game import Game
from certcore.reductions.empty_cores import couples_empty_core

_LIMITS = list(itertools.product((2, 3, 3, 4), range(4)))[1:]  # on cycles and on chains; not two-way


def small_arc_game(rng: Random) -> Game:
    """Cycles of 2 to 4 pairs and chains of 0 to 3, with altruists of the players' and of the programme's."""
    max_cycle, max_chain = rng.choice(_LIMITS)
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


def random_arc_game(
    rng: Random, pairs: int, players: int, degree: float, max_cycle: int, max_chain: int, altruists: int
) -> Game:
    """A uniform random digraph with about `degree` arcs out of each vertex, shared near-equally."""
    ids, donors = _ids("v", pairs), _ids("a", altruists)
    others, arcs = max(pairs - 1, 0), []
    for cell in sorted(rng.sample(range(pairs * others), round(min(degree, others) * pairs))):
        a, b = divmod(cell, others)
        arcs.append((ids[a], ids[b + (b >= a)]))
    for cell in sorted(rng.sample(range(altruists * pairs), round(min(degree, pairs) * altruists))):
        arcs.append((donors[cell // pairs], ids[cell % pairs]))
    owned = {name: ids[i::players] + donors[i::players] for i, name in enumerate(_ids("P", players))}
    return Game.from_arcs(owned, arcs, donors, max_cycle, max_chain)


def _ids(letter: str, count: int) -> list[str]:
    return [f"{letter}{number + 1}" for number in range(count)]


def _around(cycle: Sequence[str]) -> list[tuple[str, str]]:
    return list(itertools.pairwise([*cycle, cycle[0]]))


def _dealt(rng: Random, vertices: Iterable[str], players: int) -> dict[str, list[str]]:
    owned: dict[str, list[str]] = {name: [] for name in _ids("P", players)}
    for vertex in vertices:
        rng.choice(list(owned.values())).append(vertex)
    return owned


def _with_altruist(game: Game, rng: Random, owner: str | None) -> Game:
    """One more altruist, who can give to a pair or two."""
    altruist, pairs = f"n{len(game.altruists) + 1}", game.vertices[: game.pair_count]
    arcs = [(altruist, b, 1) for b in rng.sample(pairs, min(rng.randint(1, 2), len(pairs)))]
    return with_owner(edited(game, None, links_of(game) + arcs, [*game.altruists, altruist]), altruist, owner)


def _changed(game: Game, rng: Random) -> Game:
    """The game with an arc more, an arc fewer, a vertex moved, or other limits and a new altruist."""
    change, arcs = rng.randrange(4), links_of(game)
    if change == 0:
        a, b = rng.sample(game.vertices[: game.pair_count], 2)
        return edited(game, links=[*(arc for arc in arcs if arc[:2] != (a, b)), (a, b, 1)])
    if change == 1:
        return edited(game, links=rng.sample(arcs, len(arcs) - 1))
    if change == 2:
        return with_owner(game, rng.choice(game.vertices), rng.choice(game.names))
    longer = with_limits(game, rng.randint(game.max_cycle, 4), rng.randint(1, 3))
    return _with_altruist(longer, rng, rng.choice([None, *game.names]))


def _near(game: Game, rng: Random) -> Game:
    for _ in range(rng.choice((0, 1, 1, 2))):
        game = _changed(game, rng)
    return game


def three_couples(rng: Random) -> Game:
    """A game with an empty weak core, or one a change or two away from it."""
    return _near(couples_empty_core(), rng)


def home_cycles(rng: Random) -> Game:
    """Players who do better alone than in a longer cycle with others, so the core misses the largest plan."""
    max_cycle, hosts = rng.choice((3, 3, 4)), _ids("H", rng.randint(1, 2))
    guests = _ids("g", rng.randint(max_cycle - 1, max_cycle + 2))
    players, arcs = _dealt(rng, guests, rng.randint(1, 3)), []
    for host in hosts:
        players[host] = home = _ids(f"{host.lower()}_", rng.randint(2, max_cycle - 1))
        arcs += _around(home) + _around([home[0], *rng.sample(guests, max_cycle - 1)])
    return _near(Game.from_arcs(players, arcs, (), max_cycle), rng)


def odd_rings(rng: Random) -> Game:
    """Odd rings of two-way exchanges. The linear programme takes half of each, until a cut forbids that."""
    game = with_limits(rng.choice((odd_cycles, odd_cycles, odd_cliques))(rng), *rng.choice(_LIMITS[:7]))
    return _changed(game, rng) if rng.random() < 0.5 else game


def tournaments(rng: Random) -> Game:
    """Overlapping cycles with few two-way ones. No odd set closes the gap, so proofs branch on arcs."""
    pairs = _ids("v", rng.choice((5, 5, 6, 7, 7, 8)))
    arcs = [
        (a, b) if (2 * (j - i) < len(pairs)) == (rng.random() < 0.9) else (b, a)
        for (i, a), (j, b) in itertools.combinations(enumerate(pairs), 2)
        if rng.random() < 0.9
    ]
    return _near(Game.from_arcs(_dealt(rng, pairs, rng.randint(1, 4)), arcs, (), rng.choice((3, 3, 4))), rng)


def returning_chains(rng: Random) -> Game:
    """Altruists next to two-way exchanges, where a walk of three steps can reach one pair twice."""
    pairs = _ids("v", rng.randint(2, 7))
    arcs = [arc for _ in range(rng.randint(1, 3)) for arc in _around(rng.sample(pairs, 2))]
    arcs += [(a, b) for a, b in itertools.permutations(pairs, 2) if rng.random() < 0.12]
    game = Game.from_arcs(_dealt(rng, pairs, rng.randint(1, 4)), arcs, (), rng.randint(2, 3), 3)
    for _ in range(rng.randint(1, 2)):
        game = _with_altruist(game, rng, rng.choice([None, *game.names]))
    return game


def lenders(rng: Random) -> Game:
    """Players who own only an altruist. They never gain, so they can help to block only the strong core."""
    limits = rng.randint(2, 3), rng.randint(1, 3)
    game = random_arc_game(rng, rng.randint(3, 7), rng.randint(1, 4), rng.choice((0.7, 1, 1.5)), *limits, 0)
    for owner in ["L1", *rng.sample(["L1", "L2", "P1", None], rng.randint(0, 2))]:
        game = _with_altruist(game, rng, owner)
    return game


def degenerate_arcs(rng: Random) -> Game:
    """No pairs, no arcs, empty players, or an altruist whom the limits leave idle."""
    game = with_limits(degenerate(rng), *rng.choice(_LIMITS))
    return _with_altruist(game, rng, rng.choice([None, *game.names])) if rng.random() < 0.7 else game


ARC_FAMILIES: Families = {
    "plain arcs": (small_arc_game, 30),
    "three couples": (three_couples, 8),
    "home cycles": (home_cycles, 12),
    "odd rings": (odd_rings, 12),
    "tournaments": (tournaments, 14),
    "returning chains": (returning_chains, 10),
    "lenders": (lenders, 10),
    "degenerate arcs": (degenerate_arcs, 4),
}
