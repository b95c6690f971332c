"""Running out of time at every point of a run."""

import itertools
from random import Random

import pytest

from certcore.api import run_solve, run_verify
from certcore.fuzzing.brute_force import BruteForce
from certcore.generators.small_games import small_game
from certcore.model.certificate import OBJECTIVES
from certcore.model.stability import CORES
from certcore.reductions.empty_cores import small_empty_core
from certcore.support.clock import Clock, OutOfTime


class Countdown(Clock):
    def __init__(self, ticks):
        super().__init__()
        self.ticks = ticks

    def tick(self):
        self.ticks -= 1
        if self.ticks < 0:
            raise OutOfTime


@pytest.mark.parametrize("core", CORES)
@pytest.mark.parametrize("objective", OBJECTIVES[1:])
def test_an_interrupted_optimisation_gives_a_core_matching_and_a_true_bound(objective, core):
    sign, interrupted, bounded = -1 if objective == "min-weight" else 1, 0, 0
    for seed in range(40):
        game = small_game(Random(seed))
        brute = BruteForce(game)
        for ticks in itertools.count(0, 4):
            result = run_solve(game, core, objective, "search", Countdown(ticks))
            if result.certified:
                break
            if result.answer == "found":
                interrupted += 1
                assert not result.objective.optimal
                assert brute.in_core(game.number_matching(result.matching), core)
                assert sign * result.objective.value <= brute.best(core, objective)[-1]
                if result.objective.bound is not None:
                    bounded += 1
                    assert brute.best(core, objective)[-1] <= sign * result.objective.bound
    assert interrupted > bounded > 0


def test_a_blocking_coalition_is_not_lost_while_it_is_made_small():
    game = small_empty_core()
    runs = [run_verify(game, [], "weak", "search", Countdown(ticks)) for ticks in range(60)]
    sizes = [len(run.blocking.coalition) for run in runs if run.blocking]
    assert runs[0].answer == "unknown" and sizes[0] > sizes[-1] == 1
