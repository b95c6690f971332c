"""Short certificates that ask for much work or memory: n times `repeats`, from a file of n plus `repeats`."""

import itertools

from certcore import Game
from tests.checker import packing
from tests.checker.test_forged_steps import barrier, case, document, level, ranked

LONG = 10**999


def stable(game, steps, groups=None):
    groups = groups or [list(range(len(game.names)))]
    return document(
        game, "verify", "in-core", {"stable": {"by": "cases", "groups": groups, "steps": steps}}, []
    )


def empty(game, steps):
    return document(game, "solve", "empty", {"empty": {"by": "cases", "steps": steps}})


def cite(fact, repeats):
    return {"rule": "apply", "facts": [fact] * repeats}


def nobody(n):
    return Game({p: [] for p in range(n)})


def separate_edges(n, players):
    owned = {p: range(p, 2 * n, players) for p in range(players)}
    return Game(owned, [(2 * k, 2 * k + 1) for k in range(n)])


def even_components(n, repeats):
    return stable(separate_edges(n, 1), [barrier([0], [0]), cite(2, repeats)])


def kept_parities(n, repeats):
    return stable(separate_edges(n, 2), [barrier([], [0, 1])] * repeats)


def cited_parities(n, repeats):
    return stable(separate_edges(n, 2), [barrier([], [0, 1]), cite(2, repeats)])


def lone_vertices(n, repeats):
    return stable(Game({"A": range(5 * n)}), [barrier([], [0])] * repeats)


def one_long_path(n, repeats):
    game = Game({"A": range(2 * n)}, itertools.pairwise(range(2 * n)))
    return empty(game, [barrier([], [0])] * repeats)


def kept_gains(n, repeats):
    return stable(nobody(2 * n), [barrier([], [], [0, 1000])] * repeats)


def kept_long_gains(n, repeats):
    return stable(nobody(2 * n), [barrier([], [], [0, LONG])] * repeats)


def long_products(n, repeats):
    bounds = [x for p in range(n // 20) for x in (p, -LONG)]
    return stable(nobody(n // 20), [barrier([], [], [0, LONG]), case([], bounds, [2] * repeats)])


def cited_terms(n, repeats):
    game = Game({p: [p] for p in range(n)})
    return stable(game, [barrier(list(range(n)), []), cite(2, repeats)])


def cited_group(n, repeats):
    return stable(Game({p: [p] for p in range(n)}), [cite(1, repeats)])


def cited_dual(n, repeats):
    """A true claim, with a chain of sets that every ceiling has to walk."""
    game = Game({"A": ["a", "b"]}, [("a", "b")])
    chain = {"prices": [9, 9, 0], "homes": [0, 0, 2 * n], "sets": [[b, 1] for b in range(2 * n)]}
    steps = [{"rule": "dual", "dual": chain, "per_level": [1]}, cite(0, repeats)]
    proof = {
        "stable": {"by": "cases", "groups": [], "steps": [cite(0, 1)]},
        "levels": [{"by": "cases", "steps": steps}],
    }
    return ranked(document(game, "solve", "found", proof, [["a", "b"]]), level("max-weight", 1))


def kept_zones(n, repeats):
    game = Game({p: [2 * p, 2 * p + 1] for p in range(n)}, [(2 * p + 1, 2 * p + 2) for p in range(n - 1)])
    zones = [[p % n, [[], []]] for p in range(repeats)]
    facts = {"cycles": [], "paths": [], "deltas": [], "zones": zones, "bounds": [], "separator": []}
    return document(game, "solve", "empty", {"empty": {"by": "couples", **facts}}, core="strong")


def complete(n, max_cycle, max_chain=0):
    """Every arc among n pairs, and from one altruist to each."""
    arcs = [*itertools.permutations(range(n), 2), *(("x", v) for v in range(n))]
    return Game.from_arcs({"A": range(n)}, arcs, ["x"], max_cycle, max_chain)


def paths_that_never_close(n, repeats):
    """Every step is below 0, and no arc leads back."""
    size = n // 20
    game = Game.from_arcs({"A": range(size)}, itertools.combinations(range(size), 2), max_cycle=6)
    return packing.empty(game, [packing.prices([1], [0] * size)] * repeats)


def cycles_paid_by_sets(n, repeats):
    size = n // 50
    sets = [[1, list(range(size))]] * (n // 20)
    return packing.empty(complete(size, 6), [packing.prices([1], [0] * (size + 1), sets)] * repeats)


def long_walks(n, repeats):
    """The first pair keeps every walk in hope of falling below 0."""
    size = n // 20
    arcs = [*itertools.permutations(range(1, size), 2), ("x", 1)]
    game = Game.from_arcs({"A": range(size)}, arcs, ["x"], 2, 20)
    return packing.empty(game, [packing.prices([1], [0, *[1] * size])] * repeats)


def priced_arcs(n, repeats):
    """Every path starts below 0 for the price of an arc that no cycle uses, and closes at 0."""
    size = n // 40
    arcs = [[size, b, -1] for b in range(size)]
    return packing.empty(complete(size, 6), [packing.prices([0], [0] * (size + 1), arcs=arcs)] * repeats)


def kept_long_set_prices(n, repeats):
    game = Game.from_arcs({p: [2 * p, 2 * p + 1] for p in range(n)}, [])
    step = packing.prices([0] * n, [0] * 2 * n, [[LONG, list(range(2 * n))]])
    return packing.in_core(game, [step] * repeats, [list(range(n))])


def leaves_under_many_bounds(n, repeats):
    game, groups = complete(4, 3), [[0]] * 2 * n
    tree = [*map(list, itertools.permutations(range(4), 2))][:repeats]
    tree += [packing.prices([0], [0] * 5)] * (repeats + 1)
    bounds = [x for g in range(2 * n) for x in (g, 2)]
    return packing.in_core(game, [packing.branch(bounds, bounds, tree)], groups)


def under(name, game, steps):
    """The steps are about the best plan of all, which is said to be the empty one."""
    proof = {"unconstrained": {"levels": [packing.part(*steps)]}}
    return document(game, "verify", "unknown", proof, [], ranking=[{"name": name, "value": 0}])


def cycles_paid_by_their_shape(n, repeats):
    """Each might have three back-arcs, and has none."""
    size = n // 20
    arcs = [(a, b) for a in range(3 * size) for b in range(3 * size) if (a + 1 - b) % 3 == 0]
    step = packing.prices([0], [0] * 3 * size, per_level=[1])
    return under("back-arcs", Game.from_arcs({"A": range(3 * size)}, arcs), [step] * repeats)


def walks_paid_by_their_shape(n, repeats):
    """Each might have three back-arcs, and has one."""
    size = n // 10
    arcs = [*(("x", v) for v in range(size)), *((a, size + b) for a in range(size) for b in range(size))]
    game = Game.from_arcs({"A": range(2 * size)}, arcs, ["x"], 2, 2)
    return under("back-arcs", game, [packing.prices([0], [0] * 2 * size + [1], per_level=[1])] * repeats)


def far_arcs(n):
    """Sets of n bits for each vertex, from a file of size n."""
    last = f"{n - 1:05}"
    arcs = [arc for v in range(n - 1) for arc in [(f"{v:05}", last), (last, f"{v:05}")]]
    game = Game.from_arcs({"A": [f"{v:05}" for v in range(n)]}, arcs)
    return packing.empty(game, [packing.prices([0], [1] * (n - 1) + [0])])


GREEDY = [
    even_components,
    kept_parities,
    cited_parities,
    lone_vertices,
    one_long_path,
    kept_gains,
    kept_long_gains,
    long_products,
    cited_terms,
    cited_group,
    cited_dual,
    kept_zones,
    paths_that_never_close,
    cycles_paid_by_sets,
    long_walks,
    priced_arcs,
    kept_long_set_prices,
    leaves_under_many_bounds,
    cycles_paid_by_their_shape,
    walks_paid_by_their_shape,
]
