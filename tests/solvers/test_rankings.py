"""Drawn rankings on small pools with several donors and compatible pairs, against brute force."""

from collections import Counter
from random import Random

import pytest

import certcore
from certcore.checker import certificate_file
from certcore.fuzzing.brute_force import BruteForce, Ranking, donors_in
from certcore.fuzzing.judging import merit_of, why_false
from certcore.generators.arc_games import ARC_FAMILIES, random_arc_game
from certcore.generators.random_people import (
    random_ranking,
    with_compatible_pairs,
    with_people,
    with_random_donors,
)
from certcore.generators.small_games import random_matching, small_game, with_weights
from certcore.model.stability import CORES
from certcore.support import json_reading, json_writing

TWO_WAY = ("plain", "plain", "odd cycles", "odd cliques", "couples", "singles", "degenerate")


def two_way(rng):
    return small_game(rng, rng.choice(TWO_WAY))


def couples(rng):
    return small_game(rng, rng.choice(("couples", "forked couples")))


def compatible(rng):
    return with_compatible_pairs(two_way(rng), rng)


def cycles_and_chains(rng):
    game = small_game(rng, None, ARC_FAMILIES)
    return with_compatible_pairs(game, rng) if rng.random() < 0.5 else game


def long_exchanges(rng):
    limits = rng.choice((3, 4, 4)), rng.randint(3, 6)
    game = random_arc_game(rng, rng.randint(5, 7), rng.randint(1, 4), 2, *limits, rng.randint(1, 2))
    return with_compatible_pairs(with_weights(game, rng), rng)


def any_setting(rng):
    slack, limit = rng.choice((None, None, None, 1, 2, "least")), rng.choice((None, None, None, 1, 2, 3))
    return {"core": rng.choice(CORES), "slack": slack, "max_coalition": limit}


def compare(seed, draw, engine):
    """Returns what the pool had to show."""
    rng = Random(seed)
    game = with_people(draw(rng), rng)
    brute, objective = BruteForce(game), random_ranking(game, rng)
    given = with_random_donors(game, random_matching(game, rng), rng)
    asked = {"core": "strong"} if engine == "couples" else any_setting(rng)
    asked |= {"engine": engine, "objective": objective}
    question = rng.choice(("solve", "solve", "solve", "near", "near", "verify"))
    near = given if question == "near" else None
    ranking = Ranking(game, objective, near)
    if question == "verify":
        result, named = certcore.verify(game, given, **asked), donors_in(game, given)
        assert named.items() <= donors_in(game, result.matching).items(), seed
        assert merit_of(result) == ranking.merit(game.number_matching(given), named), seed
    else:
        result = certcore.solve(game, near=near, **asked)
    assert result.certified and not result.cut_short and why_false(result, brute) is None, (seed, asked)
    if rng.random() < 0.25:  # the file has only the properties that the ranking reads
        certificate_file.check(json_reading.loads(json_writing.dumps(result.to_document()), seed))
    if result.answer == "empty":
        return ["empty"]
    assert result.criteria == ranking.names, seed
    assert all(level.unconstrained is not None for level in result.ranking), seed
    plan = game.number_matching(result.matching)
    by_score = {v: donor.id for v, donor in game.giving_donors(plan).items()}
    shown = {
        "price": result.answer == "found" and any(lv.value != lv.unconstrained for lv in result.ranking),
        "donor": ranking.merit(plan, by_score) < merit_of(result),
        "alone": any(len(exchange) == 1 for exchange in plan),
        "long": any(len(exchange) > 3 for exchange in plan),
    }
    return [*result.criteria, *(name for name, holds in shown.items() if holds)]


@pytest.mark.parametrize(
    ("draw", "engine", "pools", "expected"),
    [
        (two_way, "search", 600, {"price"}),
        (couples, "couples", 400, {"price", "empty"}),
        (two_way, "cycles", 150, {"price"}),
        (compatible, "cycles", 200, {"price", "alone"}),
        (cycles_and_chains, "cycles", 500, {"price", "alone", "long", "empty"}),
        (long_exchanges, "cycles", 200, {"price", "alone", "long"}),
    ],
)
def test_small_pools_agree_with_brute_force(draw, engine, pools, expected):
    seen = Counter()
    for number in range(pools):
        seen.update(compare(f"{draw.__name__} {engine} {number}", draw, engine))
    assert seen.keys() >= {*expected, "donor", "near", "uk-score", "same-blood-group", "recipient:cPRA"}
