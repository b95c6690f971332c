"""The engines and the cross-check against brute force: drawn rankings, donors and compatible pairs.

CERTCORE_GAMES sets the number of games of each kind, for a longer run.
"""

import itertools
import os
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

import certcore
from certcore import api
from certcore.encodings.counting.hints import Hints
from certcore.encodings.loop import Loop
from certcore.encodings.values import DEFINITIONS
from certcore.fuzzing.brute_force import BruteForce, Ranking, donors_in
from certcore.fuzzing.judging import why_false
from certcore.generators.random_people import criteria_for, random_ranking, with_random_donors
from certcore.model.game import Game
from certcore.model.ranking import criteria
from certcore.second_opinion.asking import ENCODINGS, replies
from certcore.second_opinion.cross_check import Disagreement, second_opinions
from certcore.second_opinion.questions import questions_of
from certcore.support.clock import Clock
from tests.encodings_.cases import ENGINES, PATH, SETTINGS, SMALL_CORE, WITH_PEOPLE, with_level
from tests.encodings_.test_settings import interrupted_at

GAMES = int(os.environ.get("CERTCORE_GAMES", 0))


def cases(kind, seed, count):
    """Each criterion comes first in turn, since a late level seldom decides anything."""
    rng = Random(f"{kind} {seed}")
    for number in range(GAMES or count):
        game = WITH_PEOPLE[kind](rng)
        brute, names = BruteForce(game), criteria_for(game)
        ranking = dict.fromkeys([names[number % len(names)], *criteria.ranking_of(random_ranking(game, rng))])
        near = with_random_donors(game, rng.choice(brute.matchings), rng) if rng.random() < 0.3 else None
        yield rng, brute, rng.choice(SETTINGS), {"objective": list(ranking), "near": near}


def said_by_smt(result):
    try:
        return second_opinions(result, None).by_claim()["smt"]
    except Disagreement as error:
        return error.opinions.by_claim()["smt"]


def test_every_criterion_has_a_definition():
    assert DEFINITIONS.keys() == {*criteria.CRITERIA, criteria.NEAR, criteria.OF_RECIPIENTS.rstrip(":")}


@pytest.mark.parametrize("kind", WITH_PEOPLE)
def test_smt_finds_the_best_plan_by_any_ranking(kind):
    lengths = set()
    for rng, brute, setting, asked in cases(kind, 1, 33):
        settings = setting._asdict() | ({"slack": "least"} if rng.random() < 0.15 else {})
        result = certcore.solve(brute.game, **settings, **asked, engine="smt")
        assert not result.cut_short and why_false(result, brute) is None
        lengths.update(map(len, result.matching or ()))
    assert (1 in lengths) == ("two-way" not in kind)
    assert max(lengths) > 3 or "long" not in kind


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("kind", ["compatible pairs", "cycles with people"])
def test_both_engines_know_compatible_pairs(kind, engine):
    alone = Counter()
    for rng, brute, setting, _ in cases(kind, 2, 60 if engine == "sat" else 15):
        game = brute.game
        plan = game.name_matching(max(rng.choices(brute.matchings, k=3), key=len))
        verified = certcore.verify(game, plan, **setting._asdict(), engine=engine)
        solved = certcore.solve(game, **setting._asdict(), engine=engine)
        for result in (verified, solved):
            assert not result.cut_short and why_false(result, brute) is None
        alone["blocks"] += bool(verified.blocking) and 1 in map(len, verified.blocking.matching)
        alone["found"] += 1 in map(len, solved.matching or ())
    assert alone["blocks"] and alone["found"]


@pytest.mark.parametrize("kind", WITH_PEOPLE)
def test_the_first_level_at_which_a_plan_is_not_best_is_contradicted(kind):
    seen = set()
    for rng, brute, setting, asked in cases(kind, 3, 22):
        game, result = brute.game, certcore.solve(brute.game, **setting._asdict(), **asked)
        if result.answer == "empty":
            continue
        assert set(said_by_smt(result).values()) == {"confirmed"}
        ranking, best = Ranking(game, result.criteria, result.near), brute.best(setting, **asked)
        firsts = {}  # a stable plan with drawn donors, by the first level at which it falls short
        for plan in rng.choices(brute.core(setting), k=100):
            named = with_random_donors(game, plan, rng)
            donors = game.giving_donors(plan, game.named_donors(named))
            merit = ranking.merit(plan, donors_in(game, named := game.name_matching(plan, donors)))
            if merit != best:
                firsts[next(n for n, part in enumerate(merit) if part != best[n])] = named, merit
        for level, (named, merit) in firsts.items():
            levels = [replace(own, value=x) for own, x in zip(result.ranking, ranking.values(merit))]
            false = replace(result, matching=named, ranking=levels)
            questions = list(questions_of(false))[1 : level + 2]
            said = [replies(ENCODINGS["smt"], [question], None)[0].status for question in questions]
            assert said == ["confirmed"] * level + ["contradicted"]
            seen.add(level)
    assert seen >= {0, 1, 2}


@pytest.mark.parametrize("kind", WITH_PEOPLE)
def test_a_value_is_that_of_the_named_donors(kind):
    for rng, brute, _, asked in cases(kind, 4, 44):
        game, plan = brute.game, max(rng.choices(brute.matchings, k=3), key=brute.game.transplants)
        result = certcore.verify(game, with_random_donors(game, plan, rng), objective=asked["objective"])
        assert why_false(result, brute) is None
        assert "value" not in second_opinions(result, 0).by_claim()["smt"]
        for level, own in enumerate(result.ranking):
            false = with_level(result, level, value=own.value + rng.choice((-1, Fraction(1, 10**9))))
            assert said_by_smt(false) == {"value": "contradicted"}


def test_a_swapped_donor_is_caught():
    donors = {"a": {"old": {"scores": {"b": 1}}, "young": {"scores": {"b": 5}}}}
    game = Game.from_arcs({"A": ["a", "b"]}, [("a", "b", 5), ("b", "a", 0)], donors=donors)
    result = certcore.solve(game, objective="max-weight")
    swapped = replace(result, matching=game.name_matching([(0, 1)], {0: game.donors_of(0)[0]}))
    assert said_by_smt(swapped) == {"value": "contradicted"}
    assert said_by_smt(with_level(swapped, 0, value=1))["weight"] == "contradicted"


def test_any_donor_of_an_altruist_may_start_a_chain():
    donors = {"n": {"first": {"age": 30}, "second": {"age": 40, "scores": {"a": 1}}}, "a": {"a": {"age": 40}}}
    game = Game.from_arcs({"A": ["n", "a"]}, [("n", "a")], ["n"], max_chain=1, donors=donors)
    assert certcore.solve(game, objective="uk-score", engine="smt").donors == [("second", "a")]


def test_a_fault_in_a_definition_of_the_model_is_caught(monkeypatch):
    faulty = replace(criteria.CRITERIA["exchanges"], of_shape=lambda shape: shape.pairs)
    monkeypatch.setitem(criteria.CRITERIA, "exchanges", faulty)
    result = certcore.solve(SMALL_CORE, objective="exchanges")
    assert result.certified and said_by_smt(result) == {"value": "contradicted"}


@pytest.mark.parametrize("kind", ["two-way with people", "long chains with people"])
def test_an_interrupt_leaves_true_levels_and_a_true_bound(kind, monkeypatch):
    open_levels = set()
    for rng, brute, (core, slack, limit), asked in cases(kind, 5, 15):
        with monkeypatch.context() as patch:
            clock = interrupted_at(rng.randrange(4), Loop, "rival", patch)
            result = api.run_solve(
                brute.game, core, asked["objective"], "smt", clock, slack, limit, asked["near"]
            )
        assert why_false(result, brute) is None
        said = said_by_smt(result)
        assert set(said.values()) == {"confirmed"}
        if result.cut_short:
            open_levels.add(level := [own.optimal for own in result.ranking].index(False))
            assert len(said) == 2 + level
    assert len(open_levels) > 1


@pytest.mark.parametrize(
    ("asked", "claims", "by_sat"),
    [
        ({}, ["size"], 1),
        ({"objective": "min-weight"}, ["weight"], 0),
        ({"near": []}, ["size", "weight"], 1),
        ({"objective": "transplants,domestic", "near": []}, ["transplants", "near", "domestic"], 1),
        ({"objective": "exchanges,transplants"}, ["exchanges", "transplants"], 0),
    ],
)
def test_each_level_has_its_key(asked, claims, by_sat):
    said = certcore.solve(PATH, **asked, cross_check=True).cross_check_claims
    assert said["smt"] == dict.fromkeys(["stable", *claims], "confirmed")
    assert list(said["sat"].values()) == ["confirmed"] * (1 + by_sat) + ["not asked"] * (len(claims) - by_sat)


def test_cycles_through_the_same_pairs_are_kept_if_each_is_better_somewhere():
    arcs = [(a, b, 1 + (b - a) % 3) for a, b in itertools.permutations(range(3), 2)]
    game = Game.from_arcs({"A": range(3)}, arcs)
    result = certcore.solve(game, near=[(0, 1, 2)], objective="transplants,max-weight")
    assert [level.value for level in result.ranking] == [3, 3, 6]
    # The other way round keeps nothing, and weighs 9.
    modest = with_level(result, 1, value=0)
    question = list(questions_of(modest))[-1]
    assert replies(ENCODINGS["smt"], [question], None)[0].status == "contradicted"


def test_counting_confirms_the_uk_ranking_on_200_pairs(data):
    game = certcore.load(data / "programmes/six-200.json.xz", max_cycle=3, max_chain=2)
    result = certcore.solve(game, "tu", objective="uk")
    assert result.ranking[0].value < result.ranking[0].unconstrained  # so the offers are needed too
    for question in questions_of(result):
        assert ENCODINGS["smt"].counting_refutes(Hints(question.sought, question.part, Clock()), Clock())
