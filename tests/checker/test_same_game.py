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


def pool(max_cycle):
    """With its cheapest donors, the scores are 2 and 3."""
    found = game(max_cycle)
    found.savings = {("a", "b"): 7, ("b", "a"): 2}
    return found


@pytest.mark.parametrize("max_cycle", [2, 3])
def test_only_min_weight_takes_the_cheapest_donors(max_cycle):
    best, plain = pool(max_cycle), game(max_cycle)
    cheapest = best.for_objective("min-weight")
    assert cheapest == game(max_cycle, 2, 3) and cheapest.by_cheapest
    assert best.for_objective("max-weight") is best and plain.for_objective("min-weight") is plain


def test_a_plan_is_about_the_donors_of_its_objective():
    dear, cheap = game(2), game(2, 2, 3)
    assert certcore.check(certcore.solve(cheap, objective="min-weight"), pool(2))
    assert certcore.check(certcore.solve(dear, objective="max-weight"), pool(2))
    with pytest.raises(InvalidCertificate, match=r"another game, in which .* not its cheapest$"):
        certcore.check(certcore.solve(dear, objective="min-weight"), pool(2))
    for other in (
        certcore.solve(cheap, objective="max-weight"),
        certcore.solve(cheap),
        certcore.verify(cheap, []),
    ):
        with pytest.raises(InvalidCertificate, match=r"another game$"):
            certcore.check(other, pool(2))


def test_a_claim_without_a_plan_holds_for_either_donor():
    def path(weight):
        return Game({x: [x] for x in "abc"}, [("a", "b", weight), ("b", "c")])

    given = path(9)
    given.savings = {("a", "b"): 7}
    for weight in (9, 2):
        assert certcore.check(certcore.solve(path(weight), "strong"), given).certificate.answer == "empty"
        assert certcore.check(certcore.structure(path(weight)), given)


def test_a_path_or_a_pool_is_not_taken_for_a_game(tmp_path):
    (tmp_path / "pool.json").write_text('{"data": {}}')
    with pytest.raises(InputError, match="Expected a Game"):
        certcore.check(certcore.solve(game(2)), tmp_path / "pool.json")
    with pytest.raises(InputError, match="certcore convert"):
        read_game_file(tmp_path / "pool.json")
