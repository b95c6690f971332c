"""True proofs by packing under false claims, and damaged ones."""

import itertools
import json
from collections import Counter
from random import Random

import pytest

import certcore
from certcore import Game, InvalidCertificate
from certcore.checker.certificate_file import from_document
from certcore.fuzzing.brute_force import BruteForce
from certcore.generators.arc_games import small_arc_game
from certcore.model.stability import PAPER_CORES
from tests.checker.test_forged_claims import OBJECTIVES, is_true, places, with_plan
from tests.conftest import ROOT

SAMPLES = sorted((ROOT / "examples" / "proofs").glob("cycles-*.cert.json"))


def moves(result, rng):
    """The name of each change, and the game and plan after it."""
    game, plan = result.game.to_document(), result.matching
    pairs, linked = result.game.vertices[: result.game.pair_count], {(a, b) for a, b, *_ in game["arcs"]}
    absent = [[a, b] for a in result.game.vertices for b in pairs if a != b and (a, b) not in linked]
    for arc in rng.sample(absent, min(3, len(absent))):
        yield "an added arc", game | {"arcs": [*game["arcs"], arc]}, plan
    for key in ("max_cycle", "max_chain"):
        yield key, game | {key: game[key] + 1}, plan
    owned = {v for vertices in game["players"].values() for v in vertices}
    for altruist, name in itertools.product(game["altruists"], game["players"]):
        if altruist not in owned:
            players = game["players"] | {name: [*game["players"][name], altruist]}
            yield "an owner", game | {"players": players}, plan
    if plan is not None:
        yield "another plan", game, result.game.name_matching(rng.choice(BruteForce(result.game).matchings))


def moved(result, game, plan):
    forged, game = result.to_document() | {"game": game}, Game.from_document(game)
    return from_document(forged if plan is None else with_plan(forged, game, plan))


def test_no_false_claim_passes():
    tried = Counter()
    for seed in range(160):
        rng = Random(seed)
        game, core = small_arc_game(rng), rng.choice(PAPER_CORES)
        results = [certcore.solve(game, core, objective=rng.choice(OBJECTIVES))]
        if plans := BruteForce(game).core(core):
            results.append(certcore.verify(game, game.name_matching(rng.choice(plans)), core))
        for result in results:
            for change, *after in moves(result, rng):
                forged = moved(result, *after)
                if not is_true(forged):
                    tried[change, forged.question] += 1
                    with pytest.raises(InvalidCertificate):
                        certcore.check(forged)
    assert len(tried) == 10 and min(tried.values()) >= 5, tried


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_a_proof_with_any_value_of_the_wrong_type_or_without_its_end_is_rejected(path):
    document = json.loads(path.read_text())
    for container, key in list(places(document["proof"])):
        value = container[key]
        for wrong in ["1", 1.0, True] + ([value[:-1]] if key in ("steps", "tree") else []):
            container[key] = wrong
            with pytest.raises(InvalidCertificate):
                certcore.check(document)
        container[key] = value
    assert certcore.check(document)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_damage_at_any_place_gives_a_true_claim_or_a_rejection(path):
    document, verdicts = json.loads(path.read_text()), Counter()
    for container, key in list(places(document)):
        value = container[key]
        for junk in [None, -1, 0, 2, 10**999, "a", [], [[]], [0, 1], {}]:
            container[key] = junk
            try:
                verdicts[is_true(certcore.check(document).certificate)] += 1
            except InvalidCertificate:
                verdicts["rejected"] += 1
        container[key] = value
    assert verdicts.keys() == {True, "rejected"}
