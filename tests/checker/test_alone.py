"""The part `alone`: its figures against brute force, a forgery for each condition, and its limit on work."""

import json
from dataclasses import replace
from random import Random

import pytest

import certcore
from certcore import Game, InvalidCertificate
from certcore.checker import audit
from certcore.checker.rules.alone import check_alone
from certcore.fuzzing.brute_force import all_matchings
from certcore.generators.arc_games import small_arc_game
from certcore.generators.small_games import small_game
from certcore.solvers.unconstrained import prove_alone
from certcore.support.clock import Clock
from certcore.support.errors import Unproved, Unreadable
from tests.conftest import ROOT


def example(name):
    return json.loads((ROOT / "examples" / "proofs" / f"{name}.cert.json").read_text())


def by_brute_force(game):
    most = [0] * len(game.names)
    for plan in all_matchings(game):
        owners = {game.owner[v] for exchange in plan for v in exchange}
        if len(owners) == 1 and (i := owners.pop()) < len(most):
            most[i] = max(most[i], game.transplants(plan))
    return most


def edited(game, rng):
    """The same vertices with a link more and, perhaps, a link less or longer exchanges."""
    links = {link[:2] for link in (game.edges if game.two_way else game.arcs)}
    giver = rng.randrange(len(game.vertices))
    near = [v for v in range(game.pair_count) if v != giver and game.owner[v] == game.owner[giver]]
    links = sorted(links | {(game.vertices[giver], game.vertices[v]) for v in near if rng.random() < 0.5})
    links = rng.sample(links, max(0, len(links) - rng.randrange(2)))
    if game.two_way:
        return Game(game.players, links)
    longer = game.max_cycle + (game.max_cycle < 4 and rng.random() < 0.3)
    return Game.from_arcs(game.players, links, game.altruists, longer, game.max_chain)


@pytest.mark.parametrize("draw", [small_game, small_arc_game])
def test_a_proof_gives_the_true_figures_of_any_game_that_accepts_it(draw):
    moved = refused = 0
    for seed in range(120):
        game = draw(rng := Random(seed))
        part = prove_alone(game, Clock())
        assert check_alone(game, part) == by_brute_force(game)
        for other in (edited(game, rng) for _ in range(3) if game.vertices):
            try:
                figures = check_alone(other, part)
            except InvalidCertificate:
                refused += 1
            else:
                moved += other != game
                assert figures == by_brute_force(other)
    assert min(moved, refused) > 20


@pytest.mark.parametrize(
    ("part", "complaint"),
    [
        ({"matching": [0, 1, 2, 3], "separator": []}, "not an edge"),  # a3–b joins two players
        ({"matching": [0, 2], "separator": [1]}, "not an edge"),
        ({"matching": [0, 1, 1, 2], "separator": []}, "listed twice"),
        ({"matching": [], "separator": [1]}, "room for a larger"),
        ({"matching": [], "separator": []}, "room for a larger"),
        ({"matching": [0, 1], "separator": [0]}, "room for a larger"),
        ({"matching": [0, 1], "separator": [4]}, "from 0 to 3"),
        ({"matching": [0, 1]}, "separator"),
        ({"players": [None, None]}, "matching"),
        (False, "expected an object"),
        ({}, "expected an object"),
    ],
)
def test_a_false_part_makes_a_blocked_certificate_invalid(part, complaint):
    with pytest.raises(InvalidCertificate, match=rf"^proof\.alone: .*{complaint}"):
        certcore.check(example("alone") | {"proof": {"alone": part}})


TRUE_ENTRY = example("cycles-alone")["proof"]["alone"]["players"][1]
PRICES, APPLY = TRUE_ENTRY["largest"]["steps"]


def entry(matching, *steps, by="packing"):
    return {"matching": matching, "largest": {"by": by, "steps": list(steps)}}


@pytest.mark.parametrize(
    ("players", "complaint"),
    [
        ([None], "a list of 2"),
        ([None, TRUE_ENTRY, None], "a list of 2"),
        ([None, None], "player 1: it has an arc of its own"),
        ([TRUE_ENTRY, TRUE_ENTRY], "player 0: expected integers from 0 to 0"),
        ([None, entry([[3, 1, 0]], PRICES, APPLY)], "from 0 to 2"),  # the whole game's chain through A
        ([None, entry([[2, 0, 1]], PRICES, APPLY)], "false exchange"),
        ([None, entry([[2, 0], [2, 1]], PRICES, APPLY)], "listed twice"),
        ([None, entry([], PRICES, APPLY)], "largest: the steps end before"),
        ([None, entry([], PRICES | {"prices": [0, 0, 0]}, APPLY)], "worth more than its prices"),
        ([None, entry([], PRICES | {"per_level": [1, 1]}, APPLY)], "not claimed"),
        ([None, entry([[2, 0]], {"rule": "offer", "matching": [[2, 0]]}, PRICES, APPLY)], "no rule 'offer'"),
        ([None, entry([[2, 0]], PRICES, APPLY, by="cases")], "must be"),
        ([None, {"matching": [[2, 0]]}], "largest"),
    ],
)
def test_a_false_part_for_cycles_and_chains(players, complaint):
    with pytest.raises(InvalidCertificate, match=rf"^proof\.alone: .*{complaint}"):
        certcore.check(example("cycles-alone") | {"proof": {"alone": {"players": players}}})


def test_a_player_whose_best_plan_is_proved_by_branching():
    arcs = [(1, 6), (1, 2), (1, 5), (6, 3), (6, 5), (2, 1), (2, 4), (3, 2), (4, 1), ("x", 1), ("x", 2)]
    game = Game.from_arcs({"A": [*range(1, 7), "x"]}, arcs, ["x"], 3, 3)
    part = prove_alone(game, Clock())
    assert part["players"][0]["largest"]["steps"][0]["rule"] == "branch"
    assert check_alone(game, part) == by_brute_force(game)


def test_the_programmes_altruist_serves_nobody_alone():
    game = Game.from_arcs({"A": ["a"]}, [("x", "a")], ["x"], 2, 1)
    assert check_alone(game, {"players": [None]}) == [0]
    with pytest.raises(InvalidCertificate, match="from 0 to 0"):
        check_alone(game, {"players": [entry([[1, 0]], PRICES | {"prices": [0, 1]}, APPLY)]})


def test_one_players_arcs_are_not_taken_for_the_nexts():
    game = Game.from_arcs({"A": [1, 2], "B": [3, 4]}, [(1, 2), (3, 4), (4, 3)])
    nothing = entry([], PRICES | {"prices": [0, 0]}, APPLY)
    with pytest.raises(InvalidCertificate, match=r"player 1: .*worth more than its prices"):
        check_alone(game, {"players": [nothing, nothing]})


@pytest.mark.parametrize("name", ["path", "empty", "couples-weak", "cycles-set", "cycles-lender"])
def test_any_answer_may_have_the_part_and_a_false_one_spoils_it(name):
    saved = certcore.check(example(name)).certificate
    for part in (None, prove_alone(saved.game, Clock())):
        certcore.check(replace(saved, proof=saved.proof | {"alone": part}))
    with pytest.raises(InvalidCertificate, match=r"^proof\.alone"):
        certcore.check(replace(saved, proof=saved.proof | {"alone": {}}))


def test_a_false_part_is_invalid_even_where_nothing_else_is_proved():
    unknown = example("alone") | {"answer": "unknown", "blocking": None}
    with pytest.raises(Unproved):
        certcore.check(unknown)
    with pytest.raises(InvalidCertificate, match=r"^proof\.alone"):
        certcore.check(unknown | {"proof": {"alone": {"matching": [], "separator": []}}})


@pytest.mark.parametrize("name", ["alone", "cycles-alone"])
def test_the_part_is_held_to_the_limit_on_work(name, monkeypatch):
    monkeypatch.setattr(audit, "BASE_WORK", 5)
    monkeypatch.setattr(audit, "WORK_PER_VALUE", 0)
    certcore.check(example(name) | {"proof": {}})
    certcore.check(example(name), limit_work=False)
    with pytest.raises(Unreadable, match=r"proof\.alone: .*more work"):
        certcore.check(example(name))


@pytest.mark.parametrize(
    ("name", "answer", "figures"),
    [
        ("alone-found", "found", {"A": 2, "B": 4, "C": 0}),
        ("alone-blocked", "blocked", {"A": 2, "B": 4, "C": 0}),
        ("cycles-alone-found", "found", {"A": 3, "B": 2, "C": 0, "D": 4}),
    ],
)
def test_a_saved_part_keeps_its_figures(name, answer, figures):
    saved = certcore.check(ROOT / "tests" / "saved" / f"{name}.cert.json").certificate
    part = saved.proof["alone"]
    assert saved.answer == answer and saved.game.by_name(check_alone(saved.game, part)) == figures
    assert list(figures.values()) == by_brute_force(saved.game)
