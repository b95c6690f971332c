"""The cycles engine against brute force."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest

import certcore
from certcore import Game, InputError
from certcore.checker.rules.alone import check_alone
from certcore.fuzzing.brute_force import BruteForce, merit
from certcore.fuzzing.probes import PLAIN_OBJECTIVES
from certcore.generators.arc_games import ARC_FAMILIES, small_arc_game
from certcore.generators.small_games import small_game
from certcore.model.stability import PAPER_CORES
from certcore.solvers import unconstrained
from certcore.solvers.packing import branch_and_price
from certcore.solvers.packing.lp import arc_arrays, pricing
from certcore.support.clock import Clock
from tests.encodings_.cases import SMALL_CORE, THREE_COUPLES


def drawn(rng):
    return small_game(rng, families=ARC_FAMILIES)


def agrees(game, rng, met, objectives=PLAIN_OBJECTIVES):
    """Both questions in both cores. `met` counts what the answers needed."""
    brute = BruteForce(game)
    for core in PAPER_CORES:
        plan = rng.choice(brute.core(core) if brute.core(core) and rng.random() < 0.5 else brute.matchings)
        results = [certcore.verify(game, game.name_matching(plan), core, engine="cycles")]
        assert results[0].answer == ("in-core" if brute.in_core(plan, core) else "blocked")
        for objective in objectives:
            result, best = (
                certcore.solve(game, core, objective=objective, engine="cycles", time_limit=60),
                brute.best(core, objective),
            )
            results.append(result)
            assert result.answer == ("empty" if best is None else "found")
            if best is not None:
                found = game.number_matching(result.matching)
                assert brute.in_core(found, core) and merit(game, found, objective) == best
                free = max(merit(game, other, objective) for other in brute.matchings)
                plan = result.proof["unconstrained"].get("matching", game.number_matching(result.matching))
                assert merit(game, list(map(tuple, plan)), objective) == free
                met["price of stability", objective] += free != best
        for result in results:
            assert result.certified
            met[core, result.answer] += 1
            met["cut"] += "'sets': [[" in str(result.proof)
            met["branch"] += "'branch'" in str(result.proof)


@pytest.mark.parametrize("objective", PLAIN_OBJECTIVES)
def test_thousands_of_pools(objective):
    met, first = Counter(), 500 * PLAIN_OBJECTIVES.index(objective)
    for seed in range(first, first + 500):
        rng = Random(seed)
        agrees(drawn(rng), rng, met, [objective])
    assert min(met["cut"], met["branch"], met["price of stability", objective], met["weak", "empty"]) > 2


def test_two_way_games():
    met = Counter()
    for seed in range(200):
        rng = Random(seed)
        agrees(small_game(rng), rng, met, [PLAIN_OBJECTIVES[seed % 4]])
    assert met["cut"] and met["weak", "empty"]


@pytest.mark.parametrize(
    "settings, needed",
    [
        # As for a large pool: no list of cycles, no matrix of arcs, paths in small batches, and long chains.
        (
            [
                (pricing, "_MOST_LISTED", -1),
                (pricing, "_PATHS_AT_ONCE", 3),
                (pricing, "_SHORT_CHAIN", 0),
                (arc_arrays, "_MOST_FOR_A_MATRIX", 0),
            ],
            "cut",
        ),
        # Branching alone must be complete, even where a quick test then misses a blocking coalition.
        (
            [
                (branch_and_price, "add_broken_sets", lambda *_, **__: []),
                (branch_and_price, "dive", lambda *_: None),
            ],
            "branch",
        ),
    ],
)
def test_the_other_routes(settings, needed, monkeypatch):
    for setting in settings:
        monkeypatch.setattr(*setting)
    met = Counter()
    for seed in range(5000, 5150):
        rng = Random(seed)
        agrees(drawn(rng), rng, met, [PLAIN_OBJECTIVES[seed % 4]])
    assert met[needed] > 5


@pytest.mark.parametrize("tiny", [Fraction(1, 10**5), Fraction(1, 10**12), Fraction(1, 10**300)])
def test_scores_that_differ_by_less_than_the_lp_can_see(tiny):
    met = Counter()
    for seed in range(25):
        rng = Random(seed)
        game = small_arc_game(rng)
        arcs = [(a, b, rng.choice((1, 1, 2, -1)) + tiny * rng.randrange(3)) for a, b, _ in game.arcs]
        game = Game.from_arcs(game.players, arcs, game.altruists, game.max_cycle, game.max_chain)
        agrees(game, rng, met, [PLAIN_OBJECTIVES[1 + seed % 3]])
    assert met["weak", "found"] > 20


@pytest.mark.parametrize(
    "game",
    [
        Game.from_arcs({}, []),
        Game.from_arcs({}, [], ["a"], max_chain=1),
        Game.from_arcs({"A": []}, []),
        Game.from_arcs({"A": ["a"], "B": ["b"]}, [("a", "b")], ["a"], max_chain=20),
        Game.from_arcs({"B": ["b"]}, [("a", "b", 0)], ["a"], 6, 1),
        SMALL_CORE,
        # Two players each seem able to pay for a transfer that neither can carry out.
        Game(
            {"P1": ["v3", "v7", "v9"], "P3": ["v5", "v11"], "P4": ["v2", "v10"], "P5": ["v12"]},
            [
                ("v3", "v9"),
                ("v3", "v7"),
                ("v7", "v9"),
                ("v9", "v2"),
                ("v10", "v2"),
                ("v10", "v12"),
                ("v11", "v2"),
            ],
        ),
        THREE_COUPLES,
    ],
)
def test_edge_cases_and_named_games(game):
    agrees(game, Random(0), Counter())


def test_what_players_can_do_with_no_regard_to_the_core():
    for seed in range(150):
        game = small_arc_game(Random(seed))
        plans = BruteForce(game).matchings
        assert unconstrained.most_transplants(game, Clock()) == max(map(game.transplants, plans))
        own = [
            [p for p in plans if all(game.owner[v] == i for e in p for v in e)]
            for i in range(len(game.names))
        ]
        assert check_alone(game, unconstrained.prove_alone(game, Clock())) == [
            max(map(game.transplants, plans)) for plans in own
        ]


def test_a_core_that_misses_the_largest_plan_says_what_that_costs(cli):
    SMALL_CORE.save("game.json")
    lines = cli("solve", "game.json", "-o", "run.json").out.splitlines()
    assert lines[0].startswith("Found a plan in the weak core with 2 transplants, the most in the core, when")
    assert lines[1] == (
        "Price of stability: 1 transplant. The most transplants are 3 with no core constraint, "
        "against 2 in the core."
    )
    assert "none in the core has more than 2 transplants" in cli("check", "run.json").out


@pytest.mark.parametrize(
    "ask",
    [
        lambda game: certcore.solve(game, engine="couples"),
        lambda game: certcore.verify(game, [], engine="search"),
        certcore.structure,
    ],
)
def test_what_knows_only_two_way_exchanges_refuses(ask):
    with pytest.raises(InputError, match=r"two-way exchanges.*--max-cycle 2 --max-chain 0"):
        ask(SMALL_CORE)
