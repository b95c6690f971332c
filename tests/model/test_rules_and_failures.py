"""A programme's rules as a value, and a game without some of its people."""

from certcore import Game
from certcore.model.people import WithDonors
from certcore.model.programme_rules import Rules
from certcore.model.rerun.earlier_plan import Withdrawn, intact, transplants_in
from certcore.model.rerun.failures import without


def test_rules_do_not_depend_on_the_order_in_which_they_are_given():
    own = {"C": {"max_cycle": 4}, "B": {"max_cycle": 2}, "A": {"max_cycle": 2}, "D": {"max_cycle": 3}}
    routes = [[b, a] for a in "ABCD" for b in "DCBA" if a < b]
    rules = Rules.checked(3, 0, own, routes + routes)
    assert list(rules.player_limits) == list("ABCD")
    assert list(map("".join, rules.no_transplants_between)) == ["AB", "AC", "AD", "BC", "BD", "CD"]
    assert Rules.checked(3, 0, own | {"A": {"max_cycle": 4}}, routes[:2]).exceptions(str.lower) == [
        "for b, only two-way exchanges and no chains",
        "for a and c, cycles of up to 4 pairs and no chains",
        "no transplants between a and c, nor between a and d",
    ]
    assert Rules() == Rules.checked() and Rules().beyond_limits() == {} and Rules().exceptions() == []


def test_an_earlier_plan_gives_its_transplants_whoever_has_withdrawn():
    game = Game.from_arcs({"A": ["a", "b", "c"]}, [("x", "a")], ["x"], 3, 2)
    gone = [Withdrawn("y", None, True), Withdrawn("z", "A", False)]
    found = transplants_in(game, [("x", "a"), WithDonors.of("yb", ["y1", None]), ("z", "c")], gone)
    assert list(found) == [("x", None, "a"), ("y", "y1", "b"), ("z", None, "c"), ("c", None, "z")]
    assert intact(game, [WithDonors.of("xa", ["x", "left"]), ("b", "c"), ("x", "a")]) == [("x", "a")]


def test_those_who_stay_keep_what_is_known_of_them():
    people = {"a": {"cPRA": 5, "ward": 1}, "b": {"cPRA": 7}}
    game = Game({"A": ["a", "b", "c"]}, [("a", "b", 3), ("a", "c", 4)], recipients=people)
    game.private, game.absent_altruists = frozenset({"ward"}), {"x": "x"}
    less = without(game, [game.index["b"]])
    assert less == Game({"A": ["a", "c"]}, [("a", "c", 4)], recipients={"a": {"cPRA": 5}})
    assert less.recipients[0]["ward"] == 1 and less.absent_altruists == {"x": "x"}
