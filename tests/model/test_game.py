import difflib
from decimal import Decimal
from fractions import Fraction

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import certcore
from certcore import Game, InputError
from certcore.support.errors import near_miss
from certcore.support.exact_numbers import decimal_text, exact_number


def test_numbers_are_ids_and_weights_are_exact():
    game = Game({"A": [7, "x"], "B": ["8"], "C": []}, [("7", 8, 0.1), (8, 7, Decimal("0.10")), ("x", "8")])
    assert game.players == {"A": ("7", "x"), "B": ("8",), "C": ()}
    assert game.edges == [("7", "8", Fraction(1, 10)), ("x", "8", 1)]


@pytest.mark.parametrize(
    "players, edges, message",
    [
        ({"A": ["a"], "B": ["a"]}, [], "'a' has two owners, 'A' and 'B'"),
        ({"A": ["anna"]}, [("anna", "anne")], "edge 1.*'anne' has no owner. Correct the id"),
        ({"A": ["P-07", "b"]}, [("b", "p7")], "edge 1.*'p7' has no owner. Did you mean 'P-07'"),
        ({"A": ["a"]}, [("a", "a")], "loop"),
        ({"A": ["a", "b"]}, [("a", "b", 1), ("b", "a", 2)], "edge 2.*another weight"),
        ({"A": ["a", "b"]}, [("a", "b", float("nan"))], "not finite"),
        ({"A": ["a", "b"]}, [("a", "b", True)], "not a number"),
        ({"A": ["a", "b"]}, [("a", "b", Fraction(1, 3))], "no exact decimal"),
        ({"A": ["a", "b"]}, [("a", "b", Decimal("1e999999999"))], "more than 400 digits"),
        ({"A": ["a", "b"]}, ["ab"], "must be a list"),
        ({"A": ["a", "b"]}, [("a",)], "two vertices"),
        ({"A": "ab"}, [], "must be a list"),
        ({"A": [None]}, [], "cannot be an id"),
        ({1: [], "1": []}, [], "listed twice"),
        ([["a"]], [], "must map"),
    ],
)
def test_a_bad_game_is_named(players, edges, message):
    with pytest.raises(InputError, match=message):
        Game(players, edges)


@given(st.decimals(allow_nan=False, allow_infinity=False, min_value=-(10**30), max_value=10**30, places=25))
def test_decimals_are_written_as_they_were_read(number):
    assert Decimal(decimal_text(exact_number(number))) == number


def test_a_game_survives_a_file_and_networkx(tmp_path):
    game = Game({"Norge": ["å", "b"], "Nobody": [], "S": ["c"]}, [("å", "c", "0.30000000000000000001")])
    game.save(tmp_path / "game.json")
    assert certcore.load(tmp_path / "game.json") == game == Game.from_networkx(game.to_networkx())
    assert game != Game(game.players, [("å", "c", 0.3)])


def test_from_networkx_refuses_what_it_would_misread():
    graph = networkx.Graph([(1, 2)])
    networkx.set_node_attributes(graph, "N", "country")
    assert Game.from_networkx(graph, owner="country") == Game({"N": [1, 2]}, [(1, 2)])
    with pytest.raises(InputError, match="Did you mean 'country'"):
        Game.from_networkx(graph, owner="Country")
    with pytest.raises(InputError, match="directed"):
        Game.from_networkx(graph.to_directed(), owner="country")
    graph.add_node("1", country="N")
    with pytest.raises(InputError, match="same id"):
        Game.from_networkx(graph, owner="country")


def test_a_suggestion_compares_only_short_words_and_not_too_many(monkeypatch):
    compared, original = [], difflib.get_close_matches

    def spy(word, known, **options):
        compared.extend([word, *known])
        return original(word, known, **options)

    monkeypatch.setattr(difflib, "get_close_matches", spy)
    ids = [f"{'registry-' * 20}{k}" for k in range(30_000)]
    assert "Did you mean" in near_miss(ids[5] + "x", ids)
    assert len(compared) == 20_001 and max(map(len, compared)) == 24
