"""Slips in a script or on the command line get a plain message."""

from dataclasses import replace

import networkx
import numpy
import pytest

import certcore
from certcore import Game, InputError
from certcore.explain.sentences import objective_lines
from tests.conftest import ROOT

POOL = ROOT / "examples" / "pool.json"
GAME = Game({"A": [1], "B": [2]}, [(1, 2, 5)])


@pytest.mark.parametrize(
    "slip",
    [
        lambda: certcore.load_matching(POOL, "game.json"),
        lambda: certcore.load(POOL, owner_property=3),
        lambda: certcore.load("a\0b"),
        lambda: GAME.save(None),
        lambda: Game.from_networkx({1: [2]}),
        lambda: Game.from_networkx(networkx.path_graph(2), owner={0: "A", 1: "B"}),
        lambda: certcore.solve(GAME, time_limit=float("nan")),
    ],
)
def test_a_wrong_kind_of_argument_is_bad_input(slip):
    with pytest.raises(InputError):
        slip()


def test_a_time_limit_may_come_from_numpy():
    assert certcore.solve(GAME, time_limit=numpy.int64(60)).answer == "found"


def test_numbers_are_their_decimal_text(tmp_path):
    path = tmp_path / "game.json"
    path.write_text('{"players": {"A": [1e2, 0.0000001]}, "edges": [[100, "0.0000001"]]}')
    assert certcore.load(path).edges == [("0.0000001", "100", 1)]
    path.write_text('{"players": {"A": ["a"]}, "edges": [["a", "b", 12.5]]}')
    with pytest.raises(InputError, match=r"edge 1, \['a', 'b', 12.5\]"):
        certcore.load(path)


@pytest.mark.parametrize("option", ["--seed", "--cross-check-time"])
def test_an_option_with_no_effect_is_pointed_out(option, cli):
    run = cli("solve", POOL, option, 3)
    assert run.status == 0 and f"{option} has no effect" in run.err
    assert "no effect" not in cli("solve", POOL).err


def test_an_open_answer_says_what_was_asked(cli):
    assert (
        "strong core was found or ruled out" in cli("solve", POOL, "--core", "strong", "--time-limit", 0).out
    )


@pytest.mark.parametrize(
    "objective, words", [("min-weight", "less weight than 5."), ("max-weight", "more weight than 5.")]
)
def test_a_bound_says_on_which_side_it_lies(objective, words):
    result = certcore.solve(GAME, objective=objective)
    stopped = replace(result, ranking=[replace(result.ranking[0], optimal=False, bound=5)])
    assert objective_lines(stopped)[0].endswith(words)
