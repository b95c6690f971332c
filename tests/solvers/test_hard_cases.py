"""What keeps hard questions about cycles and chains in reach, held to brute force and to known values."""

from collections import Counter
from random import Random

import pytest

import certcore
from certcore.api import run_solve
from certcore.generators.saidman import saidman_pool
from certcore.solvers import levels
from certcore.solvers.packing import packing_clearing
from certcore.solvers.packing.packing_clearing import PackingClearing
from certcore.solvers.packing.whole_pool import WholePool
from certcore.solvers.planning.guided.guide import Guide
from certcore.solvers.planning.guided.scouting import scouting
from certcore.support.clock import Clock, OutOfTime
from tests.solvers.packing.test_small_pools import agrees, drawn


def test_a_plan_near_the_contributions_is_proved_stable_with_no_further_lp(monkeypatch):
    monkeypatch.delattr(PackingClearing, "relaxation")
    game = saidman_pool(Random(0), 120, 4, max_cycle=3)
    assert certcore.solve(game).certified


def test_a_hurried_start_from_no_plan_at_all_changes_no_answer(monkeypatch):
    begin = WholePool._begin

    def with_no_plan(everyone):
        with monkeypatch.context() as patch:
            patch.setattr(WholePool, "_keep", lambda *_: None)
            return begin(everyone)

    monkeypatch.setattr(WholePool, "_begin", with_no_plan)
    least = [certcore.solve(drawn(Random(seed)), "strong", slack="least") for seed in range(60)]
    monkeypatch.setattr(packing_clearing, "_SLOW_DIVES", -1)
    for seed, thorough in enumerate(least):
        agrees(game := drawn(rng := Random(seed)), rng, Counter(), ["transplants"])
        hurried = certcore.solve(game, "strong", slack="least")
        assert hurried.certified and (hurried.slack, hurried.objective) == (
            thorough.slack,
            thorough.objective,
        )


@pytest.fixture
def four_players(data):
    return certcore.load(data / "programmes/six-300.json.xz", max_cycle=3, max_chain=2, split=4, seed=0)


def test_the_scout_beats_the_best_plan_that_rests_on_totals(four_players, monkeypatch):
    """With every coalition's total near its most, 45 is the best. 49 is the best of all in the weak core."""

    def only_scouting(guide):
        for _ in zip(range(600), scouting(guide)):
            pass
        guide.judge()
        raise OutOfTime

    monkeypatch.setattr("certcore.solvers.planning.guided.both_sides.bounds", only_scouting)
    result = certcore.solve(four_players, objective="effective-two-way")
    assert 47 <= result.ranking[0].value <= 49 and not result.ranking[0].optimal
    assert certcore.verify(four_players, result.matching).answer == "in-core"


def test_the_levels_after_an_open_one_are_polished(four_players, monkeypatch):
    def stopping(guide):
        raise OutOfTime

    def values():
        result = run_solve(four_players, "weak", "uk", "auto", Clock())
        assert certcore.verify(four_players, result.matching).answer == "in-core"
        assert result.ranking[0].bound >= 49 and not any(level.optimal for level in result.ranking)
        return [level.value for level in result.ranking]

    monkeypatch.setattr(Guide, "ceiling", stopping)
    polished = values()
    monkeypatch.setattr(levels, "_polish_later_levels", lambda _, found, __: found)
    rough = values()
    assert polished[:2] == rough[:2] and (-polished[2], *polished[3:]) > (-rough[2], *rough[3:])
