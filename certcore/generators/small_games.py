"""Seeded games and matchings, aimed where faults hide. Brute force decides a small one in milliseconds."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import Random

from certcore import api
from certcore.generators.couple_games import any_couples, forked_cycle
from certcore.generators.game_edits import edited, links_of, rules_for
from certcore.model.game import Edge, Exchange, Game
from certcore.model.programme_rules import Limits
from certcore.reductions.constructions import from_vertex_cover, from_x3c_strong, from_x3c_weak
from certcore.reductions.empty_cores import small_empty_core
from certcore.reductions.problems.vertex_cover import VertexCover
from certcore.reductions.problems.x3c import ExactCover
from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.plan_tables import edges_of
from certcore.support.clock import OutOfTime
from certcore.support.exact_numbers import Weight

WEIGHT_PALETTES: tuple[Sequence[Weight], ...] = (
    (1,),
    (1, 2),
    (0, 1),
    range(-3, 4),
    range(-5, 0),
    range(1, 91),
    [Fraction(tenths, 10) for tenths in (1, 2, 3, -1, 5)],  # 0.1 + 0.2 ties with 0.3
    (10**18, 10**18 + 1, 1, -1),  # a float cannot tell these apart
)


def numbered_game(owners: Sequence[int], edges: Iterable[Edge], players: int = 1) -> Game:
    """The game in which vertex v belongs to owners[v], with at least that many players."""
    owned: list[list[str]] = [[] for _ in range(max(players, max(owners, default=0) + 1))]
    for v, owner in enumerate(owners):
        owned[owner].append(f"v{v + 1}")
    return Game(
        {f"P{i + 1}": vertices for i, vertices in enumerate(owned)},
        [(f"v{a + 1}", f"v{b + 1}") for a, b in edges],
    )


def random_edges(rng: Random, vertices: int, count: int) -> list[Edge]:
    """That many edges, or all that there are, drawn without repeats."""
    possible = vertices * (vertices - 1) // 2
    if 2 * count >= possible:
        return rng.sample(list(itertools.combinations(range(vertices), 2)), min(count, possible))
    edges: set[Edge] = set()
    while len(edges) < count:
        a, b = sorted(rng.sample(range(vertices), 2))
        edges.add((a, b))
    return sorted(edges)


def random_game(rng: Random, vertices: int, players: int, edges: int) -> Game:
    """A uniform random graph, shared among players of near-equal size."""
    return numbered_game([v % players for v in range(vertices)], random_edges(rng, vertices, edges), players)


def scattered(rng: Random, vertices: int, players: int, edges: Iterable[Edge]) -> Game:
    """The graph with each vertex given to a random player."""
    return numbered_game([rng.randrange(players) for _ in range(vertices)], edges, players)


def plain(rng: Random) -> Game:
    """A random graph with players of any size."""
    n = rng.randint(3, 10)
    return scattered(rng, n, rng.randint(2, 5), random_edges(rng, n, rng.randint(n // 2, n + 5)))


def blossom_edges(rng: Random, vertices: int) -> list[Edge]:
    """Odd cycles grown on each other by ears, with a few stems, on vertices in a random order."""
    edges: list[Edge] = []
    grown, stems = 1, rng.randint(0, vertices // 3)
    while grown + 2 <= vertices - stems:
        inner = 4 if grown + 4 <= vertices - stems and rng.random() < 0.4 else 2
        ear = [rng.randrange(grown), *range(grown, grown + inner), rng.randrange(grown)]
        edges += itertools.pairwise(ear)
        grown += inner
    edges += [(rng.randrange(v), v) for v in range(grown, vertices)]
    label = rng.sample(range(vertices), vertices)
    return [(label[a], label[b]) for a, b in edges]


def odd_cycles(rng: Random) -> Game:
    """Nested odd cycles, on which a matching algorithm must shrink blossoms inside blossoms."""
    n = rng.randint(5, 12)
    return scattered(rng, n, rng.randint(1, 5), blossom_edges(rng, n))


def odd_cliques(rng: Random) -> Game:
    """Odd cliques, some tied to a hub: every clique leaves a vertex out, and the players contest whose."""
    sizes = rng.choice([(3, 3), (3, 3, 3), (3, 5), (3, 3, 1, 1), (3, 1, 1, 1), (3, 3, 3, 1)])
    edges: list[Edge] = []
    hub = sum(sizes)
    for end, size in zip(itertools.accumulate(sizes), sizes):
        edges += itertools.combinations(range(end - size, end), 2)
        if size == 1 or rng.random() < 0.4:
            edges.append((end - 1, hub))
    return scattered(rng, hub + 1, rng.randint(2, 5), edges)


def couples(rng: Random) -> Game:
    """Players with at most two vertices, most of them with two."""
    if rng.random() < 0.5:
        return any_couples(rng, 6)
    sizes = rng.choices((2, 1, 0), (16, 3, 1), k=rng.randint(2, 6))
    owners = [player for player, size in enumerate(sizes) for _ in range(size)]
    n = len(owners)
    edges = blossom_edges(rng, n) if rng.random() < 0.3 else random_edges(rng, n, rng.randint(n // 2, n + 3))
    return numbered_game(owners, edges, len(sizes))


def forked_couples(rng: Random) -> Game:
    """Couples among which L often differs from L*."""
    return forked_cycle(rng, rng.randint(4, 7))


def singles(rng: Random) -> Game:
    """Players with one vertex each."""
    n = rng.randint(2, 8)
    return numbered_game(range(n), random_edges(rng, n, rng.randint(1, n + 3)))


def mutated(game: Game, rng: Random) -> Game:
    """The game with an edge more, an edge fewer, a vertex moved or a new player at one vertex."""
    owners, edges, change = list(game.owner), list(game.opened.weights), rng.randrange(4)
    if change == 0:
        edges += random_edges(rng, len(owners), 1)
    elif change == 1 and edges:
        edges.pop(rng.randrange(len(edges)))
    elif change == 2 and owners:
        owners[rng.randrange(len(owners))] = rng.randrange(len(game.names))
    elif owners:
        edges.append((rng.randrange(len(owners)), len(owners)))
        owners.append(len(game.names))
    changed = numbered_game(owners, edges, len(game.names))
    return changed.under(rules_for(game.rules, dict(zip(game.names, changed.players))))


def nearly_empty(rng: Random) -> Game:
    """A game with an empty weak core, or one a change or two away from it."""
    game = small_empty_core()
    for _ in range(rng.choice((0, 1, 1, 2))):
        game = mutated(game, rng)
    return game


def gadgets(rng: Random) -> Game:
    """The game of a reduction on a tiny instance, as built or with one change."""
    if rng.random() < 0.7:
        game = rng.choice((from_x3c_weak, from_x3c_strong)).build(ExactCover(3, ((1, 2, 3),))).game
    else:
        graph = {"edges": random_edges(rng, 5, rng.randint(1, 5)), "k": rng.randint(0, 2)}
        game = from_vertex_cover.build(VertexCover.from_data(graph)).game
    return mutated(game, rng) if rng.random() < 0.7 else game


def degenerate(rng: Random) -> Game:
    """No vertices, no edges, one player, or many players that own nothing."""
    n = rng.randint(0, 6)
    return scattered(rng, n, rng.choice((1, 1, 2, 6)), random_edges(rng, n, rng.choice((0, 1, n))))


def with_weights(game: Game, rng: Random) -> Game:
    """The game with new weights: tied, zero, negative, decimal or huge."""
    palette = rng.choice(WEIGHT_PALETTES)
    return edited(game, links=[(a, b, rng.choice(palette)) for a, b, _ in links_of(game)])


Families = Mapping[str, tuple[Callable[[Random], Game], int]]  # each with its share of the draws

FAMILIES: Families = {
    "plain": (plain, 20),
    "odd cycles": (odd_cycles, 16),
    "odd cliques": (odd_cliques, 12),
    "couples": (couples, 16),
    "forked couples": (forked_couples, 8),
    "gadgets": (gadgets, 5),
    "singles": (singles, 5),
    "nearly empty": (nearly_empty, 4),
    "degenerate": (degenerate, 5),
}


def random_family(rng: Random, families: Families = FAMILIES) -> str:
    """The name of a family."""
    return rng.choices(list(families), [share for _, share in families.values()])[0]


def small_game(rng: Random, family: str | None = None, families: Families = FAMILIES) -> Game:
    """A weighted game with at least one player, from that family or from any."""
    draw, _ = families[family or random_family(rng, families)]
    return with_weights(draw(rng), rng)


def _exchanges_on_walks(game: Game, rng: Random) -> Iterator[Exchange]:
    """The cycles and chains that a few random walks from each vertex come upon."""
    yield from ((v,) for v in game.compatible_pairs)
    for start in [*range(len(game.vertices))] * 8:
        path = [start]
        is_chain = game.is_chain(path)
        while len(path) < min(game.limit_of(v, is_chain) for v in path) + is_chain:
            onward = sorted(game.gives_to[path[-1]].keys() - path)
            if not (onward := [v for v in onward if len(path) < game.limit_of(v, is_chain) + is_chain]):
                break
            path.append(rng.choice(onward))
            if is_chain or start in game.gives_to[path[-1]]:
                yield game.as_exchange(path)


def random_matching(game: Game, rng: Random) -> list[Exchange]:
    """A plan, usually one to which no exchange can be added: the others are blocked too easily."""
    exchanges = sorted(game.weights if game.two_way else set(_exchanges_on_walks(game, rng)))
    keep = rng.choice((1, 1, 1, 0.6))
    rng.shuffle(exchanges)
    matching, covered = [], set[int]()
    for exchange in exchanges:
        if covered.isdisjoint(exchange) and rng.random() < keep:
            matching.append(exchange)
            covered.update(exchange)
    return sorted(matching)


def arbitrary_largest_matching(game: Game, rng: Random, time_limit: float | None = None) -> list[Exchange]:
    """A plan with the most transplants, found with no regard to the players and on shuffled vertices.

    With cycles or chains that is a hard problem, so it may raise OutOfTime.
    """
    order = rng.sample(range(len(game.vertices)), len(game.vertices))
    place = {v: position for position, v in enumerate(order)}
    if not game.two_way:
        arcs = [(place[a], place[b]) for a, recipients in enumerate(game.gives_to) for b in recipients]
        altruists = [place[v] for v in range(game.pair_count, len(order))]
        alike: dict[Limits, list[int]] = {}
        for position, v in enumerate(order):
            alike.setdefault(game.limits[game.owner[v]], []).append(position)
        players = {str(limits): owned for limits, owned in alike.items()}
        own = {str(limits): limits._asdict() for limits in alike}
        merged = Game.from_arcs(players, arcs, altruists, game.max_cycle, game.max_chain, player_limits=own)
        # With so much slack, nobody blocks.
        largest = api.solve(merged, slack=len(order) if len(alike) > 1 else None, time_limit=time_limit)
        if not largest.certified:
            raise OutOfTime
        return sorted(game.as_exchange([order[int(v)] for v in ids]) for ids in largest.matching or [])
    neighbours = [sorted(place[w] for w in game.neighbours[v]) for v in order]
    ends = ((order[a], order[b]) for a, b in edges_of(largest_matching(neighbours).mate))
    return sorted((min(edge), max(edge)) for edge in ends)
