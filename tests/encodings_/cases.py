"""Games that several of these test modules use."""

import itertools
from dataclasses import replace
from random import Random

from certcore.encodings import sat_engine, smt_engine
from certcore.encodings.blocking_definition import Counterexample
from certcore.encodings.export import Formula
from certcore.fuzzing.brute_force import Ranking, Relaxed, all_matchings
from certcore.generators.arc_games import random_arc_game, small_arc_game
from certcore.generators.games_of_totals import side_by_side
from certcore.generators.random_people import with_compatible_pairs, with_people
from certcore.generators.random_rules import with_rules
from certcore.generators.small_games import random_matching, small_game, with_weights
from certcore.model.certificate import Certificate, Level
from certcore.model.game import Game
from certcore.model.stability import CORES, Stability

ENGINES = {"sat": sat_engine, "smt": smt_engine}
OBJECTIVES = ("transplants", "min-weight", "max-weight", "transplants-then-weight")
WEIGHT_OBJECTIVES = OBJECTIVES[1:]
LIMITS = (None, 1, 2, 3)
SETTINGS = list(itertools.starmap(Relaxed, itertools.product(CORES, range(3), LIMITS)))
KINDS = {
    "two-way": small_game,
    "two-way in parts": side_by_side,
    "cycles and chains": small_arc_game,
    "cycles in parts": lambda rng: side_by_side(rng, cycles=True),
}


def long_exchanges(rng):
    limits = rng.choice((2, 3, 4)), rng.randint(3, 5)
    return with_weights(random_arc_game(rng, rng.randint(5, 6), rng.randint(1, 4), 2, *limits, 1), rng)


def _peopled(draw, compatible):
    """Games of that kind with donors and properties. This share of them has compatible pairs."""

    def peopled(rng):
        game = draw(rng)
        return with_people(with_compatible_pairs(game, rng) if rng.random() < compatible else game, rng)

    return peopled


WITH_PEOPLE = {
    "two-way with people": _peopled(small_game, 0),
    "compatible pairs": _peopled(small_game, 1),
    "cycles with people": _peopled(small_arc_game, 0.5),
    "long chains with people": _peopled(long_exchanges, 0.5),
    "cycles under rules": _peopled(lambda rng: with_rules(small_arc_game(rng), rng), 0.2),
    "long chains under rules": _peopled(lambda rng: with_rules(long_exchanges(rng), rng), 0.2),
}

# A blocks every matching but its own edge.
PATH = Game({"A": ["a1", "a2"], "B": ["b"]}, [("a1", "a2", 1), ("a2", "b", 5)])


def of_cycles(players, *cycles):
    return Game.from_arcs(players, {arc for c in map(str.split, cycles) for arc in zip(c, c[1:] + c[:1])})


# A alone blocks the larger plan.
SMALL_CORE = of_cycles({"A": ["a0", "a1"], "B": ["b0", "b1"]}, "a0 a1", "a1 b0 b1")
# Its weak core is empty.
THREE_COUPLES = of_cycles({p: [f"{p}0", f"{p}1"] for p in "abc"}, "a0 b1 a1", "b0 b1 c0", "a1 c1 c0")


# With no plan, each edge gains 2, so at a slack of 2 or more they block only together.
THREE_EDGES = Game({name: [name] for name in "abcdef"}, [("a", "b"), ("c", "d"), ("e", "f")])


def triangles(count):
    """Single players. In each triangle one is left out, and gains 1 with a partner who loses nothing."""
    edges = [pair for k in range(count) for pair in itertools.combinations(range(3 * k, 3 * k + 3), 2)]
    return Game({v: [v] for v in range(3 * count)}, edges)


def complete(size, altruists=0, **limits):
    """Every donor suits every recipient. Each pair is a player, and owns the altruist of its number."""
    givers = [f"a{v}" for v in range(altruists)]
    players = {v: [v, *givers[v : v + 1]] for v in range(size)}
    arcs = [(a, b) for a in [*range(size), *givers] for b in range(size) if a != b]
    return Game.from_arcs(players, arcs, givers, **limits)


def drawn_with_arcs(seed, count):
    """Small games with cycles and chains, each with a plan and a core, after the two above with each core."""
    rng = Random(seed)
    named = itertools.product((SMALL_CORE, THREE_COUPLES), ("weak", "strong"))
    random = ((small_arc_game(rng), rng.choice(("weak", "strong"))) for _ in range(count))
    for game, core in itertools.chain(named, random):
        plans = list(all_matchings(game))
        yield game, max(rng.choices(plans, k=4), key=game.transplants), core  # small ones are all blocked


def drawn(seed, count):
    """Small games, each with a matching and a core."""
    rng = Random(seed)
    for _ in range(count):
        game = small_game(rng)
        yield game, random_matching(game, rng), rng.choice(("weak", "strong"))


def drawn_with_settings(seed, rounds):
    """In each round, a small game and a plan for every core, slack and limit. The kinds take turns."""
    rng = Random(seed)
    for turn in range(rounds):
        for number, setting in enumerate(SETTINGS):
            game = [*KINDS.values()][(turn + number + number // len(LIMITS)) % len(KINDS)](rng)
            yield game, random_matching(game, rng), setting


def stability_of(core):
    """What brute force's name for a core, or its `Relaxed`, stands for."""
    return Stability(core) if isinstance(core, str) else Stability(*core)


def relaxed(stability):
    """The other way round."""
    return Relaxed(stability.core, stability.slack, stability.max_coalition)


def called_best(game, core, plan, objective, near=None):
    """A certificate with no proof that calls the plan optimal, with its true values. It names no donors."""
    ranking, stability = Ranking(game, objective, near), stability_of(core)
    donors = {v: donor.id for v, donor in game.giving_donors(plan).items()}
    values = ranking.values(ranking.merit(plan, donors))
    levels = [Level(name, value, True) for name, value in zip(ranking.names, values)]
    settings = {"slack": stability.slack, "max_coalition": stability.max_coalition, "near": near}
    return Certificate(
        "solve", stability.core, "found", game, game.name_matching(plan), ranking=levels, **settings
    )


def with_level(result, level, **changes):
    ranking = list(result.ranking)
    ranking[level] = replace(ranking[level], **changes)
    return replace(result, ranking=ranking)


def odd_clique(size):
    """One player on a clique, with a largest matching. That no larger one exists is very hard for clauses."""
    game = Game({"A": range(size)}, itertools.combinations(range(size), 2))
    return game, [(v, v + 1) for v in range(0, size - 1, 2)]


def linked_cliques(count, size=9):
    """Odd cliques on one hub, with a largest matching. That it is largest is very hard for arithmetic too."""
    cliques = [range(1 + size * k, 1 + size * (k + 1)) for k in range(count)]
    edges = [pair for clique in cliques for pair in itertools.combinations([0, *clique], 2)]
    pairs = [(0, size), *(pair for clique in cliques for pair in zip(clique[::2], clique[1::2]))]
    return Game({"A": range(1 + size * count)}, edges), pairs


def blocking_formula(game, matching, stability):
    return Formula(Counterexample(game, stability, tuple(game.utilities(matching))))


def dimacs(*question):
    return blocking_formula(*question).dimacs()


def smt2(*question):
    return blocking_formula(*question).smt2()


def refutation(game, matching, stability, clock):
    return blocking_formula(game, matching, stability).refutation(clock)
