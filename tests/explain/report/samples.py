"""One result of each kind, made once."""

import random
from dataclasses import replace
from functools import cache

import certcore
from certcore import Game
from certcore.generators.couple_games import forked_cycle
from certcore.generators.saidman import saidman_pool
from certcore.generators.small_games import arbitrary_largest_matching
from certcore.model.certificate import Blocking, Certificate
from certcore.model.people import WithDonors
from certcore.model.programme_rules import Rules
from certcore.model.rerun.failures import failing
from certcore.reductions.empty_cores import small_empty_core
from certcore.solvers.couples.named_structure import structure
from tests.conftest import ROOT

COUNTRIES = {"Spain": 5, "Italy": 4, "Netherlands": 3, "Portugal": 2, "Austria": 2}
HOSTILE = "</script><img src=x onerror=alert(1)>"


def bare(result, **changes):
    """The certificate alone, as if read from a file."""
    return replace(
        Certificate(**{key: getattr(result, key) for key in Certificate.__dataclass_fields__}), **changes
    )


def without_proof(result):
    """Nor the values of the best plan of all, which only the proof holds."""
    ranking = result.ranking and [replace(level, unconstrained=None) for level in result.ranking]
    return replace(result, ranking=ranking, proof=None)


def pool(pairs=40, countries=COUNTRIES, seed=18, **options):
    return saidman_pool(random.Random(seed), pairs, countries, **options)


def renamed(game, id_of):
    """The same game with other ids."""
    players = {name: list(map(id_of, owned)) for name, owned in game.players.items()}
    if game.two_way:
        return Game(players, [(id_of(a), id_of(b)) for a, b, _ in game.edges])
    links = [(id_of(a), id_of(b)) for a, b, _ in game.arcs]
    return Game.from_arcs(players, links, map(id_of, game.altruists), game.max_cycle, game.max_chain)


def blocked_plan(game, core="weak", members=1):
    """A largest matching that a coalition of at least that many blocks."""
    for seed in range(300):
        matching = game.name_matching(arbitrary_largest_matching(game, random.Random(seed)))
        result = certcore.verify(game, matching, core)
        if result.blocking and len(result.blocking.coalition) >= members:
            return result
    raise AssertionError("no plan is blocked")


def ring(names, closed=True, outsider=False):
    """Couples in a row, each able to exchange with the next. An `outsider` can exchange with nobody."""
    players = {name: [f"{k}a", f"{k}b"] for k, name in enumerate(names)}
    count = len(players)
    players |= {"Outsider": ["out"]} if outsider else {}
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


def arcs(written):
    return [arc.split(">") for arc in written.split()]


def nordic():
    """Twelve pairs, two players' altruists and one of the programme's."""
    players = {"Norway": "n1 n2 n3 n4 n5 a1", "Sweden": "s1 s2 s3 s4", "Denmark": "d1 d2 d3 a3"}
    cycles = "n1>s1 s1>d1 d1>n1 n1>n2 n2>s1 s1>n1 s4>n5 n5>s4 s3>n4 n4>s3"
    chains = "a1>n3 n3>d2 n3>s2 a2>s3 d2>d1 s2>n4 a3>d1"
    owned = {name: ids.split() for name, ids in players.items()}
    return Game.from_arcs(owned, arcs(f"{cycles} {chains}"), ["a1", "a2", "a3"], 3, 2)


def lender():
    """A has only an altruist, who can give to B or to C. With either, A blocks in the strong core."""
    return Game.from_arcs({"A": ["a"], "B": ["b"], "C": ["c"]}, arcs("a>b a>c"), ["a"], 2, 1)


def three_couples():
    """Any two players can make a cycle that gives them 2 and 1, and no two cycles fit together."""
    players = {name: [f"{name.lower()}{k}" for k in (1, 2)] for name in "ABC"}
    return Game.from_arcs(players, arcs("a1>b1 b1>a2 a2>a1 b1>b2 b2>c1 c1>b1 c1>c2 c2>a1 a1>c1"))


def costly_core():
    """The largest plan leaves out a pair that A can serve alone, so the core loses a transplant."""
    players = {"A": ["a1", "a2"], "B": ["b1", "b2"]}
    return Game.from_arcs(players, arcs("a1>a2 a2>a1 a1>b1 b1>b2 b2>a1"))


def with_donors():
    """Several donors and a compatible pair. Under `uk`, stability costs an effective two-way exchange."""
    return certcore.load(ROOT / "examples" / "donors.json")


def planted(pairs, players=15, noise=30):
    """A game and a plan of triangles and chains that covers it, among `noise` more arcs for each pair."""
    rng, ids = random.Random(pairs), [f"v{k}" for k in range(pairs)]
    plan = [ids[k : k + 3] for k in range(0, pairs, 3)]
    altruists = [f"a{k}" for k in range(len(plan) // 5)]
    for altruist, exchange in zip(altruists, plan):
        exchange.insert(0, altruist)
    links = [(a, b) for e in plan for a, b in zip(e, e[1:] + e[: len(e) == 3])]
    links += [rng.sample(ids, 2) for _ in range(noise * pairs)]
    owned = {f"P{i}": (ids + altruists[1:])[i::players] for i in range(players)}
    return Game.from_arcs(owned, links, altruists, 3, 3), plan


def blocked_by_all(game, plan, offer):
    """The certificate that everyone together blocks the plan in the strong core."""
    utilities = game.by_name(game.utilities(game.number_matching(plan)))
    return Certificate("verify", "strong", "blocked", game, plan, utilities, Blocking(game.names, offer))


def planted_blocked(pairs):
    """The offer leaves out the programme's chain, which the plan does not use either."""
    game, whole = planted(pairs)
    return blocked_by_all(game, [exchange[:2] for exchange in whole[1:] if len(exchange) == 4], whole[1:])


def with_rules():
    """Denmark has only two-way exchanges, and none with Sweden."""
    own, closed = {"Denmark": {"max_cycle": 2, "max_chain": 0}}, [["Denmark", "Sweden"]]
    return nordic().under(Rules.checked(3, 2, own, closed))


def run_again(option):
    """A pair, an altruist and one of a pair's two donors have withdrawn since the plan was made."""
    players = {"North": "n1 n2 n3 n4 n5 alt", "South": "s1 s2 s3 s4 s5", "West": "w1 w2 w3"}
    links = arcs("n1>s1 s1>w1 w1>n1 n2>s2 s2>n2 n2>w3 w3>n2 n3>s3 s3>n3 alt>s4 s4>w2 n4>s5 s5>n4 s4>n5 n5>s4")
    donors = {"n3": {name: {"scores": {"s3": 1}} for name in ("mother", "son")}, "w1": {"wife": {}}}
    owned = {name: ids.split() for name, ids in players.items()}
    game = Game.from_arcs(owned, links, ["alt"], 3, 2, donors=donors)
    plan = [("n1", "s1", "w1"), ("n2", "s2"), ("alt", "s4", "w2"), ("n4", "s5")]
    plan.append(WithDonors.of(("n3", "s3"), ("mother", None)))
    later = failing(game, [game.index["s2"], game.index["alt"]], [(game.index["n3"], "mother", None)])
    return certcore.solve(later, **{option: plan})


def beside_a_standing_exchange(game, core="weak", **options):
    """Solved with two more pairs, who are kept. They come first, so the rest has other vertex numbers."""
    owner, kept = game.names[0], ("#1", "#2")
    players = game.players | {owner: [*game.players[owner], *kept]}
    if game.two_way:
        larger = Game(players, [*game.edges, kept])
    else:
        larger = Game.from_arcs(players, [*game.arcs, kept, kept[::-1]], game.altruists, **vars(game.rules))
    return certcore.solve(larger, core, keep=[kept], **options)


_RECIPES = {
    "blocked": lambda: blocked_plan(pool(), members=2),
    "found": lambda: certcore.solve(pool()),
    "in-core": lambda: certcore.verify(pool(), sample("found").matching),
    "empty": lambda: certcore.solve(small_empty_core()),
    "empty-couples": lambda: certcore.solve(forked(), "strong"),
    "blocked-couples": lambda: blocked_plan(forked(), "strong", members=3),
    "weighted": lambda: certcore.solve(pool(24, scores=True, seed=1), objective="min-weight"),
    "unknown": lambda: Certificate("solve", "weak", "unknown", pool()),
    "no-proof": lambda: bare(without_proof(sample("found"))),
    "blocked-arcs": lambda: certcore.verify(
        nordic(), [["n1", "s1", "d1"], ["a1", "n3", "d2"], ["a2", "s3", "n4"], ["s4", "n5"]]
    ),
    "found-arcs": lambda: certcore.solve(costly_core()),
    "empty-arcs": lambda: certcore.solve(three_couples()),
    "lender": lambda: certcore.solve(lender(), "strong"),
    "least-near": lambda: certcore.solve(three_couples(), slack="least", near=[["a1", "b1", "a2"]]),
    "ranked": lambda: certcore.solve(with_donors(), objective="uk", near=[["A2", "C2"]]),
    "ranked-blocked": lambda: certcore.verify(with_donors(), [["C3"]], objective="uk"),
    "most-gain": lambda: certcore.verify(costly_core(), [["a1", "a2"]], "tu", slack="least"),
    "rules": lambda: certcore.solve(with_rules()),
    "kept": lambda: run_again("keep"),
    "near-failed": lambda: run_again("near"),
    "kept-empty": lambda: beside_a_standing_exchange(three_couples()),
}
KINDS = list(_RECIPES)


@cache
def sample(kind):
    return _RECIPES[kind]()
