"""Games with cycles and chains: their numbering, plans and files."""

from fractions import Fraction
from random import Random

import pytest

import certcore
from certcore import Game, InputError
from certcore.generators.arc_games import small_arc_game

PLAYERS = {"Norway": ["n1", "n2", "a1"], "Sweden": ["s1"]}
ARCS = [("n1", "s1", 12.5), ("s1", "n2"), ("n2", "n1"), ("a1", "n2"), ("a2", "s1"), ("n1", "n2")]
GAME = Game.from_arcs(PLAYERS, ARCS, ["a2", "a1"], 3, 2)


def test_altruists_are_numbered_after_the_pairs():
    assert (GAME.vertices, GAME.owner) == (["n1", "n2", "s1", "a1", "a2"], [0, 0, 1, 0, 2])
    assert GAME.holdings == [[0, 1, 3], [2]] and GAME.edges == [("n1", "n2", 2)]


def test_a_plan_counts_recipients_and_the_scores_of_its_arcs():
    cycle, chains = (
        GAME.number_matching([["s1", "n2", "n1"]]),
        GAME.number_matching([["a2", "s1"], ["a1", "n2", "n1"]]),
    )
    assert (cycle, GAME.utilities(cycle), GAME.weight_of(cycle)) == ([(0, 2, 1)], [2, 1], Fraction(29, 2))
    assert (GAME.utilities(chains), GAME.transplants(chains), GAME.weight_of(chains)) == ([2, 1], 3, 3)


@pytest.mark.parametrize(
    "plan, message",
    [
        ([["n1", "n2", "s1"]], "'n2' cannot give to 's1'"),
        ([["n2", "a1"]], "only start a chain"),
        ([["n1", "n2", "n1"]], "twice"),
        ([["a1"]], "two vertices or more"),
        ([["a2", "s1", "n2", "n1"]], "--max-chain 3"),
        ([["a1", "n2"], ["n1", "n2"]], "exchange 2 .*'n2' is used twice"),
    ],
)
def test_what_is_no_plan(plan, message):
    with pytest.raises(InputError, match=message):
        GAME.number_matching(plan)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"max_cycle": 7}, "from 2 to 6"),
        ({"max_chain": True}, "from 0 to 20"),
        ({"max_chain": "2"}, "from 0 to 20"),
        ({"max_cylce": 3}, "'max_cylce' is unknown"),
        ({"arcs": [["n1", "a1"]]}, "ends at an altruist"),
        ({"arcs": [["n1", "n2", 1], ["n1", "n2", 2]]}, "another score"),
        ({"format": "certcore-game/1"}, "certcore-game/3"),
        ({"format": "certcore-game/1", "edges": []}, "certcore-game/3"),
    ],
)
def test_a_bad_file_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        Game.from_document(GAME.to_document() | change)


def test_with_the_least_limits_it_is_the_two_way_game():
    game = Game.from_arcs(PLAYERS, ARCS, ["a1", "a2"], 2, 0)
    assert game == Game({"Norway": ["n1", "n2"], "Sweden": ["s1"]}, [("n1", "n2", 2)])
    assert game.to_document()["format"] == "certcore-game/3" and "edges" in game.to_document()


def test_a_game_survives_its_file_and_any_order(tmp_path):
    for seed in range(40):
        game = small_arc_game(Random(seed))
        game.save(tmp_path / "game.json")
        players = {name: owned[::-1] for name, owned in reversed(game.players.items())}
        limits = game.max_cycle, game.max_chain
        turned = Game.from_arcs(players, game.arcs[::-1], game.altruists[::-1], *limits)
        assert certcore.load(tmp_path / "game.json") == game == turned
        assert certcore.solve(game).proof == certcore.solve(turned).proof
        assert game != Game.from_arcs(players, game.arcs, game.altruists, game.max_cycle, game.max_chain + 1)
