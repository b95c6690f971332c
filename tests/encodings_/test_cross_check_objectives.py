"""Second opinions on games with cycles and chains, and on the figures that an objective claims."""

from dataclasses import replace
from fractions import Fraction

import pytest

import certcore
from certcore.encodings import pieces
from certcore.encodings.loop import Loop
from certcore.fuzzing.brute_force import BruteForce, merit
from certcore.model.certificate import Level
from certcore.model.game import Game
from certcore.second_opinion.cross_check import Disagreement, second_opinions
from certcore.support.clock import Clock
from tests.encodings_.cases import (
    OBJECTIVES,
    SMALL_CORE,
    called_best,
    complete,
    drawn,
    drawn_with_arcs,
    with_level,
)

AGREE, DISAGREE, UNKNOWN = ((opinion,) * 2 for opinion in ("agrees", "disagrees", "unknown"))


def opinions(result, seconds=60):
    try:
        said = second_opinions(result, seconds)
    except Disagreement as error:
        said = error.opinions
    return said["sat"], said["smt"]


def found(game, core, plan, name, optimal=True, bound=None):
    """Only the last level may be open."""
    return with_level(called_best(game, core, plan, name), -1, optimal=optimal, bound=bound)


def test_true_answers_are_agreed_and_their_opposites_are_not():
    opposite = {"in-core": "blocked", "blocked": "in-core", "found": "empty", "empty": "found"}
    seen = set()
    for game, plan, core in drawn_with_arcs(60, 10):
        verified = certcore.verify(game, game.name_matching(plan), core, engine="sat")
        for result in (verified, certcore.solve(game, core, engine="sat")):
            assert opinions(result) == AGREE
            assert opinions(replace(result, answer=opposite[result.answer])) == DISAGREE
            seen.add(result.answer)
    assert seen == set(opposite)


@pytest.mark.parametrize("name", OBJECTIVES)
@pytest.mark.parametrize("draw", [drawn_with_arcs, drawn])
def test_an_optimum_and_a_bound_are_agreed_exactly_when_true(draw, name):
    better, cases = Fraction(-1 if name == "min-weight" else 1, 100), 0
    for game, _, core in draw(61, 200):
        ranked = sorted(BruteForce(game).core(core), key=lambda plan: merit(game, plan, name))
        if not ranked or merit(game, ranked[0], name) == merit(game, ranked[-1], name):
            continue
        worst, best = ranked[0], ranked[-1]
        # SAT knows no weights, so it can object only to the number of transplants.
        counts = name.startswith("transplants")
        too_few = counts and game.transplants(worst) < game.transplants(best)
        value = found(game, core, best, name).ranking[-1].value
        assert opinions(found(game, core, best, name)) == AGREE
        assert opinions(found(game, core, worst, name)) == ("disagrees" if too_few else "agrees", "disagrees")
        if name == "transplants-then-weight":  # its bound is on the plans that are as large
            worst = next(plan for plan in ranked if game.transplants(plan) == game.transplants(best))
        assert opinions(found(game, core, worst, name, False, value)) == AGREE
        assert opinions(found(game, core, worst, name, False, value - better)) == (
            "disagrees" if name == "transplants" else "agrees",
            "disagrees",
        )
        if (cases := cases + 1) == 4:
            break
    assert cases == 4


@pytest.mark.parametrize("name", OBJECTIVES)
@pytest.mark.parametrize(("optimal", "bound"), [(True, None), (False, None), (False, "its own")])
def test_a_blocked_plan_and_a_false_value_are_caught(name, optimal, bound):
    stable, larger = (SMALL_CORE.number_matching([e]) for e in (("a0", "a1"), ("a1", "b0", "b1")))
    result = found(SMALL_CORE, "weak", stable, name, optimal, bound and 2)
    assert opinions(result) == AGREE  # although a plan outside the core is larger
    assert opinions(with_level(result, -1, value=3)) == DISAGREE
    assert opinions(found(SMALL_CORE, "weak", larger, name, optimal, bound and 3)) == DISAGREE


def test_a_bound_under_transplants_first_is_on_the_largest_core_plans():
    arcs = [("n", "a", 9), ("n", "b", 1), ("b", "c", 1)]
    game = Game.from_arcs({"A": ["a", "b", "c"]}, arcs, ["n"], max_chain=2)
    name = "transplants-then-weight"
    assert certcore.solve(game, objective=name, engine="smt").objective == Level(name, 2, True)
    largest = game.number_matching([("n", "b", "c")])
    assert opinions(found(game, "weak", largest, name, False, 2)) == AGREE  # although a smaller one weighs 9


def test_an_optimum_that_is_not_confirmed_is_not_agreed(monkeypatch):
    results = [certcore.solve(SMALL_CORE, objective=o, engine="smt") for o in (OBJECTIVES[0], OBJECTIVES[-1])]
    monkeypatch.setattr(Loop, "stable", lambda *_: Clock(0).tick())
    assert list(map(opinions, results)) == [UNKNOWN] * 2


@pytest.mark.parametrize("seconds", [60, None])
def test_a_formula_too_large_to_hold_is_no_opinion(seconds, monkeypatch):
    result = certcore.solve(complete(5), engine="sat")
    monkeypatch.setattr(pieces, "MOST_PIECES", 10)
    assert opinions(result, seconds) == UNKNOWN
