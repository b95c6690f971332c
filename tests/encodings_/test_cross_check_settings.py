"""Second opinions on answers with a slack, a limit on coalitions, the least slack or a plan to stay near."""

from dataclasses import replace

import pytest

import certcore
from certcore.second_opinion.cross_check import Disagreement, second_opinions
from tests.encodings_.cases import SMALL_CORE, THREE_EDGES, drawn_with_settings, triangles, with_level
from tests.encodings_.test_cross_check_objectives import AGREE, DISAGREE, opinions


def test_true_answers_are_agreed():
    for number, (game, plan, (core, slack, limit)) in enumerate(drawn_with_settings(70, 1)):
        named = game.name_matching(plan)
        asked = {"slack": slack if number % 5 else "least", "max_coalition": limit}
        assert opinions(certcore.verify(game, named, core, **asked)) == AGREE
        assert opinions(certcore.solve(game, core, near=None if number % 3 else named, **asked)) == AGREE


@pytest.mark.parametrize("change", [{"slack": 1}, {"max_coalition": 6}, {"max_coalition": None}])
def test_stability_under_stricter_settings_is_caught(change):
    found = certcore.solve(triangles(3), "strong", slack=2, max_coalition=4)
    verified = certcore.verify(found.game, found.matching, "strong", slack=2, max_coalition=4)
    for result in (found, verified):
        assert opinions(result) == AGREE
        assert opinions(replace(result, **change)) == DISAGREE


def test_the_strong_core_passed_off_as_the_tu_core_is_caught():
    result = certcore.verify(SMALL_CORE, [("a0", "a1")], "strong")  # B would gain 2, and A lose 1
    assert (result.answer, opinions(result)) == ("in-core", AGREE)
    assert opinions(replace(result, core="tu")) == DISAGREE


@pytest.mark.parametrize("change", [{"slack": 2}, {"max_coalition": 3}])
def test_a_no_under_looser_settings_is_caught(change):
    empty = certcore.solve(triangles(2), "tu", slack=1)
    blocked = certcore.verify(empty.game, [(0, 1), (3, 4)], "tu", slack=1)
    assert (empty.answer, blocked.answer) == ("empty", "blocked")
    for result in (empty, blocked):
        assert opinions(result) == AGREE
        assert opinions(replace(result, **change)) == DISAGREE


@pytest.mark.parametrize(("low", "high"), [(2, 2), (0, 2), (1, 4), (1, 1), (0, 1), (3, 3), (3, 4)])
def test_bounds_on_the_least_slack_are_agreed_exactly_when_true(low, high):
    result = replace(certcore.solve(triangles(2), "strong", slack="least"), slack_lower_bound=low, slack=high)
    assert opinions(result) == (AGREE if low <= 2 <= high else DISAGREE)


@pytest.mark.parametrize(("low", "high"), [(6, 6), (2, None), (4, 7), (7, None), (7, 7), (4, 5)])
def test_bounds_on_the_most_gain_are_agreed_exactly_when_true(low, high):
    result = replace(certcore.verify(THREE_EDGES, [], slack="least"), slack_lower_bound=low, slack=high)
    assert opinions(result) == (AGREE if low <= 6 <= (high or 6) else DISAGREE)


def test_a_plan_that_is_not_the_nearest_is_caught():
    result = certcore.solve(triangles(1), near=[(0, 1)])
    assert (result.objective.value, opinions(result)) == (2, AGREE)
    other = replace(result, matching=[("1", "2")])
    assert opinions(other) == DISAGREE  # it does not keep two
    assert opinions(with_level(other, -1, value=0)) == ("agrees", "disagrees")


def test_a_near_plan_with_too_few_transplants_is_caught():
    result = certcore.solve(SMALL_CORE, near=[("a0", "a1")])
    assert (result.objective.value, opinions(result)) == (2, AGREE)
    assert opinions(replace(result, slack=1)) == DISAGREE  # which lets in the larger plan


def test_a_disagreement_names_the_settings():
    result = replace(certcore.verify(THREE_EDGES, [], "tu", slack=1, max_coalition=2), answer="in-core")
    with pytest.raises(Disagreement, match=r"relaxed TU core \(slack 1, coalitions of at most 2 players\)"):
        second_opinions(result, 60)
