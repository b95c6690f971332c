"""True proofs under false claims, and damaged certificates."""

import copy
from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certcore
from certcore import Game, InvalidCertificate
from certcore.checker.certificate_file import from_document
from certcore.fuzzing.brute_force import BruteForce
from certcore.fuzzing.judging import why_false
from certcore.generators.small_games import mutated, random_matching, small_game
from certcore.model.stability import PAPER_CORES
from certcore.reductions.empty_cores import small_empty_core

OBJECTIVES = ("transplants", "min-weight", "max-weight", "transplants-then-weight")


def is_true(certificate):
    return not why_false(certificate, BruteForce(certificate.game))


def with_plan(forged, game, plan):
    """The document with this game and plan, and the fields that follow from them."""
    matching = game.number_matching(plan)
    claim = replace(from_document(forged), game=game, matching=plan)
    donors = game.giving_donors(matching, game.named_donors(plan))
    values = [measure.of_plan(matching, donors) for measure in claim.measures()]
    ranking = claim.ranking and [
        replace(own, value=value, unconstrained=None) for own, value in zip(claim.ranking, values)
    ]
    return replace(claim, utilities=game.by_name(game.utilities(matching)), ranking=ranking).to_document()


def altered(result, rng):
    """The same proof under another game, matching or core, with the other fields made to fit."""
    game, core, pairs = result.game, result.core, result.matching
    change = rng.choice(["game", "game", "weight", "matching", "matching", "core"])
    if change == "core":
        core = PAPER_CORES[core == "weak"]
    elif change == "matching" and pairs is not None:
        pairs = game.name_matching(rng.choice(BruteForce(game).core(core) or [random_matching(game, rng)]))
        pairs = pairs if rng.random() < 0.6 else game.name_matching(random_matching(game, rng))
    elif change == "weight":
        game = Game(game.players, [(a, b, w + rng.choice([0, 0, 1, -1])) for a, b, w in game.edges])
    else:
        game = mutated(game, rng)
    forged = result.to_document() | {"game": game.to_document(), "core": core}
    return forged if pairs is None else with_plan(forged, game, pairs)


def test_no_false_claim_passes():
    tried = Counter()
    for seed in range(900):
        rng = Random(seed)
        game, core = small_game(rng), rng.choice(PAPER_CORES)
        solved = certcore.solve(game, core, objective=rng.choice(OBJECTIVES), engine="search")
        pairs = rng.choice([solved.matching or [], game.name_matching(random_matching(game, rng))])
        for result in [solved, certcore.verify(game, pairs, core, engine="search")] * 3:
            try:
                forged = from_document(altered(result, rng))
            except certcore.InputError:  # the change took away an edge of the matching
                continue
            if not is_true(forged):
                tried[forged.answer, forged.objective is not None] += 1
                with pytest.raises(InvalidCertificate):
                    certcore.check(forged)
    assert len(tried) == 5 and min(tried.values()) >= 15, tried


def samples():
    game = small_empty_core()
    weighted = Game(game.players, [(a, b, k % 5 - 1.5) for k, (a, b, _) in enumerate(game.edges[3:])])
    found = certcore.solve(weighted, objective="transplants-then-weight")
    results = [
        found,
        certcore.solve(game),
        certcore.verify(game, []),
        certcore.verify(weighted, found.matching),
    ]
    assert [result.answer for result in results] == ["found", "empty", "blocked", "in-core"]
    return [result.to_document() for result in results]


SAMPLES = samples()


def places(data):
    """Every container with each of its keys."""
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


@pytest.mark.parametrize("sample", [0, 1, 3])
def test_a_proof_with_any_value_of_the_wrong_type_or_without_its_end_is_rejected(sample):
    document = copy.deepcopy(SAMPLES[sample])
    for container, key in list(places(document["proof"])):
        value = container[key]
        for wrong in ["1", 1.0, True] + ([value[:-1]] if key == "steps" else []):
            container[key] = wrong
            with pytest.raises(InvalidCertificate):
                certcore.check(document)
        container[key] = value
    assert certcore.check(document)


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 20) | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=5,
)


@settings(max_examples=600)
@given(st.sampled_from(SAMPLES), st.randoms(use_true_random=True), JUNK)
def test_damage_gives_a_true_claim_or_a_rejection(sample, rng, junk):
    document = copy.deepcopy(sample)
    container, key = rng.choice(list(places(document)) + [(document, key) for key in document] * 10)
    if rng.random() < 0.2:
        del container[key]
    else:
        container[key] = junk
    try:
        checked = certcore.check(document)
    except InvalidCertificate:
        return
    assert is_true(checked.certificate)
