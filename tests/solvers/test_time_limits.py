"""Running out of time at every point of a run."""

import itertools
from collections import Counter
from random import Random

import pytest

import certcore
from certcore.api import run_solve, run_verify
from certcore.cli.answer_layout import print_answer
from certcore.explain.alone_figures import proved_alone
from certcore.fuzzing.brute_force import BruteForce, Relaxed, merit
from certcore.fuzzing.judging import why_false
from certcore.fuzzing.probes import PLAIN_OBJECTIVES
from certcore.generators.arc_games import small_arc_game
from certcore.generators.random_people import with_people
from certcore.generators.small_games import small_game
from certcore.model.stability import PAPER_CORES
from certcore.reductions.empty_cores import small_empty_core
from certcore.support.clock import Clock, OutOfTime
from tests.encodings_.cases import SMALL_CORE


class Countdown(Clock):
    def __init__(self, ticks):
        super().__init__()
        self.ticks = ticks

    def tick(self):
        self.ticks -= 1
        if self.ticks < 0:
            raise OutOfTime


def interruptible_games(engine):
    if engine == "search":
        return [small_game(Random(seed)) for seed in range(40)]
    return [SMALL_CORE, *(small_arc_game(Random(seed)) for seed in range(8))]


@pytest.mark.parametrize("core", PAPER_CORES)
@pytest.mark.parametrize(
    "engine, objective",
    [*(("search", name) for name in PLAIN_OBJECTIVES[1:]), *(("cycles", name) for name in PLAIN_OBJECTIVES)],
)
def test_an_interrupted_optimisation_gives_a_core_matching_and_a_true_bound(engine, objective, core):
    sign, interrupted, bounded = -1 if objective == "min-weight" else 1, 0, 0
    for game in interruptible_games(engine):
        brute = BruteForce(game)
        for ticks in itertools.count(0, 4):
            result = run_solve(game, core, objective, engine, Countdown(ticks))
            if result.certified:
                break
            if result.answer == "found":
                interrupted += 1
                assert not result.objective.optimal
                assert brute.in_core(game.number_matching(result.matching), core)
                plan = game.number_matching(result.matching)
                assert merit(game, plan, objective) <= brute.best(core, objective)
                if result.objective.bound is not None:
                    bounded += 1
                    assert brute.best(core, objective)[-1] <= sign * result.objective.bound
    assert interrupted >= bounded > 0 and (interrupted > bounded or objective == "transplants")


@pytest.mark.parametrize("engine", ["search", "cycles"])
def test_an_interrupted_ranking_claims_only_what_is_true(engine):
    first_open = Counter()
    for seed, bare in enumerate(interruptible_games(engine)[:12]):
        game = with_people(bare, Random(seed))
        brute = BruteForce(game)
        for ticks in itertools.count(0, 7):
            result = run_solve(game, "weak", "domestic,uk", engine, Countdown(ticks))
            assert result.answer == "unknown" or why_false(result, brute) is None
            if result.certified:
                break
            if result.answer == "found":
                level = next(level for level in result.ranking if not level.optimal)
                first_open[level is result.ranking[0], level.bound is not None] += 1
    assert first_open[True, True] and first_open[False, True]


def test_a_blocking_coalition_is_not_lost_while_it_is_made_small():
    game = small_empty_core()
    runs = [run_verify(game, [], "weak", "search", Countdown(ticks)) for ticks in range(60)]
    sizes = [len(run.blocking.coalition) for run in runs if run.blocking]
    assert runs[0].answer == "unknown" and sizes[0] > sizes[-1] == 1


def test_what_players_could_do_alone_gives_way_to_the_time_limit(capsys):
    print_answer(certcore.solve(SMALL_CORE), proved_alone(SMALL_CORE, Countdown(0)))
    printed = capsys.readouterr().out
    assert "Gets" in printed and "Alone" not in printed and "Gain" not in printed
    assert "Time ran out before" in printed and "Certified" in printed


@pytest.mark.parametrize("engine", ["search", "cycles"])
def test_an_interrupted_search_for_the_least_slack_gives_true_bounds(engine):
    left_open = Counter()
    for game in [small_empty_core(), *interruptible_games(engine)[:8]]:
        brute = BruteForce(game)
        least, most = brute.least_slack("tu"), brute.most_gain([], "tu")
        for ticks in itertools.count(0, 3):
            found = run_solve(game, "tu", "transplants", engine, Countdown(ticks), "least")
            blocked = run_verify(game, [], "tu", engine, Countdown(ticks), "least")
            if found.certified and blocked.certified:
                break
            if found.answer == "found":
                assert found.slack_lower_bound <= least <= found.slack
                assert brute.in_core(game.number_matching(found.matching), Relaxed("tu", found.slack))
            assert blocked.slack_lower_bound <= most <= (most if blocked.slack is None else blocked.slack)
            for result in (found, blocked):
                assert not (result.slack_is_open and result.certified)
                left_open[result.answer] += result.slack_is_open
    assert left_open["found"] and left_open["blocked"] and left_open["unknown"]
