"""A certificate passes for a given game only with the scores that its objective takes from that game."""

import pytest

import certcore
from certcore import Game, InputError, InvalidCertificate
from certcore.checker.certificate_file import read_game_file

PLAYERS = {"A": ["a", "b", "c", "d"]}


def game(max_cycle, there=9, back=5):
    """The scores between a and b vary, and those between c and d do not."""
    arcs = [("a", "b", there), ("b", "a", back), ("c", "d", 1), ("d", "c", 1)]
    return Game.from_arcs(PLAYERS, arcs, max_cycle=max_cycle)


def pool(max_cycle, age=50, name="a2", cpra=10):
    """With its cheapest donors, the scores are 2 and 3."""
    scores = {"a": {"a1": {"b": 9}, name: {"b": 2}}, "b": {"b1": {"a": 5}, "b2": {"a": 3}}}
    scores |= {"c": {"c": {"d": 1}}, "d": {"d": {"c": 1}}}
    donors = {
        v: {d: {"scores": to, "age": age, "blood_group": "A"} for d, to in own.items()}
        for v, own in scores.items()
    }
    recipients = {v: {"cPRA": cpra, "blood_group": "B"} for v in "abcd"}
    return Game.from_arcs(PLAYERS, game(3).arcs, max_cycle=max_cycle, donors=donors, recipients=recipients)


def refused(certificate, given, words="another game$"):
    with pytest.raises(InvalidCertificate, match=words):
        certcore.check(certificate, given)


@pytest.mark.parametrize("max_cycle", [2, 3])
def test_without_donors_a_certificate_has_those_that_its_first_weight_picks(max_cycle):
    dear, cheap, given = game(max_cycle), game(max_cycle, 2, 3), pool(max_cycle)
    for objective in ("min-weight", "exchanges,min-weight,max-weight"):
        assert certcore.check(certcore.solve(cheap, objective=objective), given)
        refused(
            certcore.solve(dear, objective=objective), given, r"another game, in which .* not its cheapest$"
        )
    for objective in ("max-weight", "domestic,max-weight,min-weight"):
        assert certcore.check(certcore.solve(dear, objective=objective), given)
        refused(certcore.solve(cheap, objective=objective), given)


@pytest.mark.parametrize("ask", [certcore.solve, lambda own: certcore.verify(own, [])])
def test_a_claim_that_reads_no_score_holds_for_either_donor(ask):
    assert certcore.check(ask(game(2)), pool(2)) and certcore.check(ask(game(2, 2, 3)), pool(2))
    refused(ask(game(2, 9, 3)), pool(2))


def test_a_structure_holds_for_either_donor():
    players = {x: [x] for x in "ab"}
    given = Game(
        players, [("a", "b", 9)], donors={"a": {"d": {"scores": {"b": 9}}, "e": {"scores": {"b": 2}}}}
    )
    for own in (given, Game(players, [("a", "b", 9)]), Game(players, [("a", "b", 2)])):
        assert certcore.check(certcore.structure(own), given)


@pytest.mark.parametrize("max_cycle", [2, 3])
@pytest.mark.parametrize(
    "objective, of_donors, of_recipients",
    [
        ("transplants", set(), set()),
        ("uk", {"age"}, set()),
        ("same-blood-group", {"blood_group"}, {"blood_group"}),
        ("recipient:cPRA,max-weight", set(), {"cPRA"}),
    ],
)
def test_a_file_holds_and_compares_just_the_properties_that_its_ranking_reads(
    objective, of_donors, of_recipients, max_cycle
):
    saved = certcore.solve(pool(max_cycle), objective=objective).to_document()
    donors, recipients = saved["game"]["donors"].values(), saved["game"].get("recipients", {}).values()
    assert {key for own in donors for donor in own.values() for key in donor} == {"scores", *of_donors}
    assert {key for own in recipients for key in own} == of_recipients
    assert certcore.check(saved, pool(max_cycle))
    refused(saved, pool(max_cycle, name="a3"))
    refused(saved, game(max_cycle))
    for key, other in [("age", pool(max_cycle, age=51)), ("cPRA", pool(max_cycle, cpra=11))]:
        if key in of_donors | of_recipients:
            refused(saved, other)
        else:
            assert certcore.check(saved, other)


def test_leaving_out_the_donors_does_not_excuse_another_property():
    own = Game.from_arcs(PLAYERS, game(3).arcs, recipients={v: {"cPRA": 11} for v in "abcd"})
    refused(certcore.solve(own, objective="recipient:cPRA"), pool(3))


@pytest.mark.parametrize("engine", ["search", "cycles"])
@pytest.mark.parametrize("objective", ["max-weight", "min-weight"])
def test_the_scores_keep_their_scale_when_a_file_leaves_a_donor_out(objective, engine):
    donors = {"a": {"a": {"age": 30, "scores": {"b": 0.5}}}}
    given = Game({x: [x] for x in "abc"}, [("a", "b", 1), ("b", "c", 3)], donors=donors)
    assert certcore.check(certcore.solve(given, objective=objective, engine=engine).to_document(), given)


def test_a_path_or_a_pool_is_not_taken_for_a_game(tmp_path):
    (tmp_path / "pool.json").write_text('{"data": {}}')
    with pytest.raises(InputError, match="Expected a Game"):
        certcore.check(certcore.solve(game(2)), tmp_path / "pool.json")
    with pytest.raises(InputError, match="certcore convert"):
        read_game_file(tmp_path / "pool.json")


def test_only_a_ranking_that_reads_no_property_may_do_without_the_people():
    assert certcore.check(certcore.solve(game(3), near=[]), pool(3))
    blocked = certcore.verify(game(3), []).to_document()
    refused(blocked | {"ranking": [{"name": "recipient:cPRA", "value": 0}]}, pool(3))
