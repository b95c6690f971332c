"""What a game takes for a plan, and for its own file. The checker has no other judge of either."""

from fractions import Fraction

import pytest

from certcore import Game, InputError
from certcore.support.errors import OverLimit

PLAYERS = {"A": ["a", "b"], "B": ["c", "d"]}
SQUARE = [("a", "b", 0.5), ("b", "c"), ("c", "d", 1.5), ("d", "a")]


def test_a_plan_has_one_form_however_it_is_written():
    game = Game(PLAYERS, SQUARE)
    assert game.number_matching([("d", "c"), iter("ba")]) == [(0, 1), (2, 3)]
    assert repr(game.weight_of([(0, 1), (3, 2)])) == "2" and game.weight_of([(0, 1)]) == Fraction(1, 2)
    assert game != "a game"


def ring(pairs):
    return [[str(v) for v in range(pairs)]]


@pytest.mark.parametrize(
    "plan, message",
    [
        (["01"], "an exchange must be a list"),
        ([[]], "two vertices or more"),
        (ring(3), r"a cycle of 3 pairs, and the limit is 2; pass --max-cycle 3\.$"),
        (ring(6), r"pass --max-cycle 6\.$"),
        (ring(7), r"no game allows over 6\.$"),
        ([["x", "0"]], r"a chain of 1 pair, and the limit is 0; pass --max-chain 1\.$"),
        ([["x", *range(21)]], r"no game allows over 20\.$"),
        ([["y", "0"]], "'y' is unknown"),
        ([["0", "x"]], "'x' is unknown"),
        ([["0", "2"]], "not an edge"),
        ([["0", "1"], ["1", "0"]], "'0' is used twice"),
    ],
)
def test_what_is_no_plan_of_a_two_way_pool(plan, message):
    game = Game({"A": range(7)}, [(0, 1), (1, 2)])
    game.absent_altruists = {"x": "x"}
    with pytest.raises(InputError, match=message):
        game.number_matching(plan)


def test_a_file_of_arcs_is_two_way_unless_it_gives_limits():
    arcs = [["a", "b"], ["b", "a"], ["b", "c"]]
    assert Game.from_document({"players": PLAYERS, "arcs": arcs}) == Game(PLAYERS, [("a", "b", 2)])


@pytest.mark.parametrize(
    "document, message",
    [
        (["players", "edges"], "a game is a JSON object"),
        ({"edges": []}, "a game is a JSON object"),
        ({"players": {}}, "a game is a JSON object"),
        ({"format": "certcore-game/4", "players": {}, "arcs": []}, "this version reads"),
        ({"format": "certcore-game/1", "players": {}, "arcs": []}, '"arcs" in place of "edges"'),
    ],
)
def test_what_is_no_game_file(document, message):
    with pytest.raises(InputError, match=message):
        Game.from_document(document)


def test_an_edge_has_at_most_a_weight_and_neighbours_are_in_order():
    assert Game(PLAYERS, SQUARE[::-1]).neighbours == [[1, 3], [0, 2], [1, 3], [0, 2]]
    with pytest.raises(InputError, match="write two vertices"):
        Game(PLAYERS, [("a", "b", 1, 2)])


def test_a_limit_on_exchanges_is_a_whole_number():
    with pytest.raises(InputError, match="give a whole number"):
        Game.from_arcs(PLAYERS, [], max_cycle=3.0)


def test_a_game_may_reach_the_limits_on_its_size_but_not_pass_them(monkeypatch):
    monkeypatch.setattr("certcore.model.game_graph.MAX_PLAYERS", 2)
    monkeypatch.setattr("certcore.model.game_graph.MAX_VERTICES", 4)
    assert len(Game(PLAYERS).vertices) == 4
    for players, altruists in [(PLAYERS | {"C": []}, []), (PLAYERS, ["x"])]:
        with pytest.raises(OverLimit, match="over the limit"):
            Game.from_arcs(players, [], altruists)
    with pytest.raises(OverLimit):  # before the vertices are numbered, which would find two owners
        Game({"A": range(3), "B": range(2)})
