"""Donors, properties and compatible pairs in a game and in its file."""

from fractions import Fraction
from random import Random

import pytest

import certcore
from certcore import Game, InputError
from certcore.generators.arc_games import small_arc_game
from certcore.generators.random_people import with_compatible_pairs, with_people
from certcore.model.people import WithDonors

PLAYERS = {"A": ["a", "b", "n"], "B": ["c"]}
ARCS = [("a", "b", 8), ("a", "c", 2), ("b", "a", 4), ("n", "c", 1)]
DONORS = {
    "a": {"D": {"age": 50, "scores": {"b": 5, "c": 2}}, "E": {"age": 30.5, "scores": {"b": 8}}},
    "b": {"F": {"blood_group": "O"}},
}
RECIPIENTS = {"b": {"cPRA": 90, "days": 400}}


def game(donors=DONORS, recipients=RECIPIENTS, limits=(3, 1), arcs=ARCS):
    return Game.from_arcs(PLAYERS, arcs, ["n"], *limits, donors=donors, recipients=recipients)


def test_every_vertex_has_donors():
    a, b, c, _ = map(game().donors_of, range(4))
    assert a == (("D", {1: 5, 2: 2}, {"age": 50}), ("E", {1: 8}, {"age": Fraction(61, 2)}))
    assert b == (("F", {0: 4}, {"blood_group": "O"}),) and c == (("c", {}, {}),)


def test_people_make_two_games_differ_unless_they_are_private():
    assert (
        game() != game(recipients={}) != game({}, {}) == game().merging_donors() == game({"c": {"c": {}}}, {})
    )
    assert game().keeping(["age", "blood_group"], ["cPRA"]) == game(recipients={"b": {"cPRA": 90}})
    private = game()
    private.private = frozenset(["days"])
    assert private == game(recipients={"b": {"cPRA": 90}}) and "days" not in str(private.to_document())
    assert ("a", "b", 5) in game().merging_donors(cheapest=True).arcs


def test_the_least_limits_keep_the_mutual_arcs_with_their_donors_and_the_loops():
    two_way = game(limits=(2, 0))
    assert two_way.edges == [("a", "b", 12)] and [d.scores for d in two_way.donors[0]] == [{1: 5}, {1: 8}]
    looped = game(limits=(2, 0), arcs=[*ARCS, ("c", "c", 3)])
    assert sorted(looped.arcs) == [("a", "b", 8), ("b", "a", 4), ("c", "c", 3)] and not looped.two_way
    assert looped.number_matching([["c"]]) == [(2,)] and looped.utilities([(2,)]) == [0, 1]


def test_a_game_with_people_survives_its_file(tmp_path):
    for seed in range(90):
        rng = Random(seed)
        drawn = small_arc_game(rng)
        if seed % 2:
            drawn = Game.from_arcs(drawn.players, drawn.arcs, drawn.altruists, 2, 0)
        drawn = with_people(with_compatible_pairs(drawn, rng) if seed % 3 else drawn, rng)
        drawn.save(tmp_path / "game.json")
        assert drawn.to_document()["format"] == "certcore-game/3"
        assert certcore.load(tmp_path / "game.json") == drawn == Game.from_document(drawn.to_document())
        assert certcore.load(tmp_path / "game.json", split=1).people() == drawn.people()


@pytest.mark.parametrize(
    ("people", "message"),
    [
        ({"donors": ["a"]}, "donors must be listed by id"),
        ({"donors": {"x": {"D": {}}}}, "donors, 'x': .*has no owner"),
        ({"donors": {"a": ["D"]}}, "must be listed by id"),
        ({"donors": {"a": {"D": 50}}}, "the donor 'D' must be listed by id"),
        ({"donors": {"a": {7: {}, "7": {}}}}, "an id twice"),
        ({"donors": {"a": {"D": {}, "E": {}}}}, "best scores are not those of its arcs"),
        ({"donors": {"a": {"D": {"scores": {"b": 9, "c": 2}}}}}, "best scores are not those of its arcs"),
        ({"donors": {"b": {"D": {"scores": {"a": 4, "c": 1}}}}}, "best scores are not those of its arcs"),
        ({"donors": {"b": {"D": {"scores": {"x": 4}}}}}, "'x' has no owner"),
        ({"donors": {"b": {"D": {"scores": {"a": "high"}}}}}, "not a number"),
        ({"donors": {"b": {"D": {"age": [50]}}}}, "not a number"),
        ({"recipients": {"n": {"cPRA": 5}}}, "it is an altruist"),
        ({"recipients": {"a": {"cPRA": float("nan")}}}, "not finite"),
        ({"recipients": {"a": {"urgent": True}}}, "not a number"),
    ],
)
def test_bad_people_are_refused(people, message):
    with pytest.raises(InputError, match=message):
        game(**people)


def test_the_donors_of_an_edge_must_add_up_to_its_weight():
    donors = {"a": {"D": {"scores": {"b": 8}}}, "b": {"F": {"scores": {"a": 4}}}}
    assert Game({"A": ["a", "b"]}, [("a", "b", 12)], donors=donors).gives_to == [{1: 8}, {0: 4}]
    with pytest.raises(InputError, match="not those of its edges"):
        Game({"A": ["a", "b"]}, [("a", "b", 13)], donors=donors)


def test_a_plan_names_only_donors_who_can_give():
    named = game().named_donors([WithDonors.of("ab", ["D", None])])
    assert {v: donor.id for v, donor in game().giving_donors([(0, 1)], named).items()} == {0: "D", 1: "F"}
    assert game().giving_donors([(0, 1)])[0].id == "E"
    for exchange, donors, message in (
        ("ab", "FF", "'F' is no donor of 'a'"),
        ("ac", "Ec", "cannot give to 'c'"),
    ):
        with pytest.raises(InputError, match=message):
            game().named_donors([WithDonors.of(exchange, donors)])
