"""The outside pools, with a MILP as the second opinion."""

from random import Random

import pytest

import certcore
from benchmarks import peer_milp
from certcore.formats.owners.dividing import split_game
from certcore.generators.small_games import arbitrary_largest_matching
from certcore.model.stability import PAPER_CORES
from certcore.support.clock import Clock

SMALL = [f"preflib/00036-{number:08}.wmd" for number in (1, 11, 31, 71, 100, 111)]
SMALL += ["uk/uk120-v1.json", "uk/uk300.json"]
LARGE = [f"preflib/00036-{number:08}.wmd" for number in (151, 171, 191, 231)] + ["uk/uk1000.json.xz"]


@pytest.mark.parametrize("name", SMALL)
def test_verify_agrees_with_the_milp(data, name):
    for players in (3, 8, 15):
        game = certcore.load(data / name, split=players)
        for matching in (
            arbitrary_largest_matching(game, Random(players)),
            game.number_matching(certcore.solve(game).matching),
        ):
            for core in PAPER_CORES:
                answer = certcore.verify(game, game.name_matching(matching), core, engine="search").answer
                assert answer == peer_milp.verify(game, matching, core, Clock())


@pytest.mark.parametrize("name", SMALL + LARGE)
def test_solve_decides_both_cores(data, name):
    whole = certcore.load(data / name, split=1)
    for players in (3, 6, 10, 15):
        game = split_game(whole, players, 0)
        weak = certcore.solve(game)
        assert weak.answer == "found" and weak.certified
        assert players > 10 or certcore.solve(game, "strong").certified
