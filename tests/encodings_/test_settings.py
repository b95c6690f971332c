"""The sat and smt engines under every core, slack and limit, and with `least` and `near`.

CERTCORE_GAMES sets the number of games of each kind, for a longer run.
"""

import itertools
import os
from random import Random

import pytest

import certcore
from certcore import api
from certcore.encodings import smt_oracle
from certcore.encodings.blocking_definition import Deviation
from certcore.encodings.loop import Loop
from certcore.encodings.sat_engine import SatOracle
from certcore.fuzzing.brute_force import BruteForce, Relaxed, kept, merit
from certcore.generators.small_games import random_matching
from certcore.model.game import Game
from certcore.model.stability import CORES
from certcore.support.clock import Clock
from certcore.support.errors import InputError, InternalError
from tests.encodings_.cases import ENGINES, KINDS, LIMITS, OBJECTIVES, PATH, SETTINGS, THREE_EDGES, triangles

GAMES = int(os.environ.get("CERTCORE_GAMES", 0))


@pytest.fixture(params=["sat", "smt", "smt with sums"])
def engine(request, monkeypatch):
    monkeypatch.setattr(smt_oracle, "needs_sums", lambda _: "sums" in request.param)
    return request.param[:3]


def cases(kind, engine, settings, rounds):
    """A new game for each setting. Setting up Z3 is slow, so a quick run gives it a quarter of them."""
    rng = Random(f"{kind} {engine} {len(settings)}")
    turns = itertools.islice(itertools.cycle(settings), GAMES or rounds * len(settings))
    if engine == "smt" and not GAMES:
        share = [*KINDS].index(kind)
        turns = (each for n, each in enumerate(settings) if (n + n // len(KINDS)) % len(KINDS) == share)
    for setting in turns:
        game = KINDS[kind](rng)
        objective = "transplants" if engine == "sat" else rng.choice(OBJECTIVES)
        yield game, BruteForce(game), setting, random_matching(game, rng), objective


def is_best(result, brute, relaxed, objective):
    found = brute.game.number_matching(result.matching)
    return brute.in_core(found, relaxed) and merit(brute.game, found, objective) == brute.best(
        relaxed, objective
    )


@pytest.mark.parametrize("kind", KINDS)
def test_every_setting_agrees_with_brute_force(kind, engine):
    for game, brute, relaxed, plan, objective in cases(kind, engine, SETTINGS, 4):
        verified = certcore.verify(game, game.name_matching(plan), **relaxed._asdict(), engine=engine)
        assert verified.answer == ("in-core" if brute.in_core(plan, relaxed) else "blocked")
        assert verified.certified == (verified.answer == "blocked")
        solved = certcore.solve(game, **relaxed._asdict(), objective=objective, engine=engine)
        assert solved.answer == ("found" if brute.core(relaxed) else "empty")
        assert solved.answer == "empty" or is_best(solved, brute, relaxed, objective)


@pytest.mark.parametrize("kind", KINDS)
def test_the_least_slack_is_that_of_brute_force(kind, engine):
    settings = list(itertools.product(CORES, LIMITS))
    for game, brute, (core, limit), plan, objective in cases(kind, engine, settings, 3):
        asked = {"slack": "least", "max_coalition": limit, "engine": engine}
        most = brute.most_gain(plan, Relaxed(core, 0, limit))
        verified = certcore.verify(game, game.name_matching(plan), core, **asked)  # the checker sums the gain
        assert verified.answer == ("blocked" if most else "in-core")
        assert verified.slack == verified.slack_lower_bound == most
        least = brute.least_slack(core, limit)
        solved = certcore.solve(game, core, objective=objective, **asked)
        assert solved.slack == solved.slack_lower_bound == least
        assert is_best(solved, brute, Relaxed(core, least, limit), objective)


@pytest.mark.parametrize("kind", KINDS)
def test_the_nearest_plan_is_that_of_brute_force(kind):
    settings = list(itertools.product(CORES, (0, 1, 2, "least"), (None, 2)))
    for game, brute, (core, slack, limit), given, _ in cases(kind, "smt", settings, 1):
        near = game.name_matching(given)
        result = certcore.solve(game, core, slack=slack, max_coalition=limit, near=near, engine="smt")
        relaxed = Relaxed(core, brute.least_slack(core, limit) if slack == "least" else slack, limit)
        assert result.answer == ("found" if brute.core(relaxed) else "empty")
        if result.answer == "found":
            found = game.number_matching(result.matching)
            assert brute.in_core(found, relaxed)
            assert result.objective.optimal and result.objective.value == kept(game, found, given)
            assert (game.transplants(found), result.objective.value) == brute.nearest(relaxed, given)


def test_sat_refuses_to_stay_near():
    with pytest.raises(InputError, match="--near, use the engine auto or smt"):
        certcore.solve(PATH, near=[], engine="sat")


@pytest.mark.parametrize("core", CORES)
def test_separate_parts_block_together(core, engine):
    for slack, limit in [(1, None), (2, None), (2, 3), (3, 4), (4, 5), (5, None), (6, None), (10**9, 10**9)]:
        result = certcore.verify(THREE_EDGES, [], core, slack=slack, max_coalition=limit, engine=engine)
        edges_needed = slack // 2 + 1
        assert (result.answer == "blocked") == (2 * edges_needed <= min(limit or 6, 6))
        assert result.blocking is None or len(result.blocking.matching) == edges_needed


@pytest.mark.parametrize("core", ["strong", "tu"])
@pytest.mark.parametrize(("limit", "least"), [(None, 3), (5, 2), (1, 0)])
def test_the_slacks_of_separate_parts_add_up(core, limit, least, engine):
    result = certcore.solve(triangles(3), core, slack="least", max_coalition=limit, engine=engine)
    assert (result.slack, result.slack_lower_bound, len(result.matching)) == (least, least, 3)


def test_with_slack_the_best_plan_need_not_be_a_largest_one():
    sizes = [
        len(certcore.solve(THREE_EDGES, "strong", objective="min-weight", slack=slack, engine="smt").matching)
        for slack in (1, 2, 4)
    ]
    assert sizes == [3, 2, 1]


@pytest.mark.parametrize("asked", [{"slack": 4}, {"max_coalition": 3}])
def test_a_model_that_ignores_a_setting_is_never_believed(asked, monkeypatch):
    monkeypatch.setattr(SatOracle, "block", lambda *_: Deviation([0, 1, 2, 3], [(0, 1), (2, 3)]))
    with pytest.raises(InternalError, match="does not block"):
        certcore.verify(THREE_EDGES, [], engine="sat", **asked)


def interrupted_at(call, owner, method, monkeypatch):
    """A clock that hears Ctrl-C as the method is called for that time, counted from 0."""
    clock, real, calls = Clock(), getattr(owner, method), itertools.count()

    def counted(*arguments):
        if next(calls) == call:
            clock.interrupt()
        return real(*arguments)

    monkeypatch.setattr(owner, method, counted)
    return clock


@pytest.mark.parametrize("name", ENGINES)
def test_an_interrupt_keeps_the_coalition_that_gains_most_so_far(name, monkeypatch):
    result = api.run_verify(
        THREE_EDGES, [], "weak", name, interrupted_at(1, Loop, "verify", monkeypatch), "least"
    )
    assert (result.answer, result.slack, result.slack_lower_bound) == ("blocked", None, 2)


@pytest.mark.parametrize("name", ENGINES)
def test_an_interrupt_keeps_a_plan_and_both_bounds_on_the_slack(name, monkeypatch):
    game, clock = triangles(3), interrupted_at(2, Loop, "solve", monkeypatch)
    result = api.run_solve(game, "strong", "transplants", name, clock, "least")
    assert (result.answer, result.slack_lower_bound, len(result.matching)) == ("found", 2, 3)
    assert BruteForce(game).in_core(game.number_matching(result.matching), Relaxed("strong", result.slack))
    assert clock.best == f"slack {result.slack}, bound 2"


def test_an_interrupt_keeps_the_heaviest_plan_so_far_and_has_shown_it(monkeypatch):
    game = Game({name: [name] for name in "abc"}, [("a", "b", 0.5), ("b", "c", 1.5)])
    clock = interrupted_at(0, Loop, "rival", monkeypatch)
    result = api.run_solve(game, "weak", "max-weight", "smt", clock)
    assert (result.answer, result.objective.optimal, result.objective.bound) == ("found", False, 1.5)
    assert clock.best == f"best {float(result.objective.value)}, bound 1.5"
