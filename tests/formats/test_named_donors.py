"""A plan keeps the donors that its file names, and `--table` writes those of the plan."""

import csv
import json
from random import Random

import pytest

from certcore import Game, InputError, load, load_matching, solve, verify
from certcore.explain.plan_writing import write_matching_table
from certcore.generators.arc_games import small_arc_game
from certcore.generators.random_people import with_compatible_pairs, with_people, with_random_donors
from certcore.model.people import WithDonors, donors_named_in
from tests.formats.samples import DONORS_CSV, PLAN, PLAN_TEXTS

DONORS = [["D0", "D1", "D2"], ["0", "D3", "D4"]]


@pytest.fixture
def game(saved):
    return load(saved("pool.csv", DONORS_CSV), split=1, max_cycle=3, max_chain=2)


def donors_in(plan):
    return [list(donors_named_in(exchange)) for exchange in plan]


@pytest.mark.parametrize(
    ("text", "donors"),
    [
        (PLAN_TEXTS["transplants.csv"], [[None] * 3] * 2),
        (PLAN_TEXTS["donors.csv"], [["D0", "D1", "E2"], DONORS[1]]),
        (PLAN_TEXTS["paired.csv"], [DONORS[0], [None, "D3", None]]),
        (PLAN_TEXTS["kep.json"], [DONORS[0], [None, "D3", "D4"]]),
        (PLAN_TEXTS["kep.xml"], [DONORS[0], [None, "D3", "D4"]]),
        (json.dumps({"matching": PLAN, "donors": DONORS}), DONORS),
        (
            json.dumps({"matching": PLAN, "donors": [PLAN[0], [None, None, "D4"]]}),
            [[None] * 3, [None, None, "D4"]],
        ),
    ],
)
def test_a_plan_has_the_donors_that_its_file_names(text, donors, game, saved):
    plan = load_matching(saved("plan", text), game)
    assert plan == PLAN and donors_in(plan) == donors
    weight = verify(game, plan, objective="max-weight").ranking[0].value
    assert weight == (15 if donors[0][2] == "D2" else 21)


@pytest.mark.parametrize(
    ("donors", "message"),
    [
        (DONORS[:1], "not shaped like"),
        ([DONORS[0], "abc"], "not shaped like"),
        ("D0", "not shaped like"),
        ([DONORS[0], ["0", "D3", "D2"]], "'D2' is no donor of '4'"),
        ([DONORS[0], ["0", "D3", []]], "exchange 2 .*cannot be an id"),
    ],
)
def test_donors_that_do_not_fit_are_refused(donors, message, game, saved):
    with pytest.raises(InputError, match=message):
        load_matching(saved("plan", json.dumps({"matching": PLAN, "donors": donors})), game)


def test_a_certificate_keeps_its_donors_and_serves_a_game_without_them(game, tmp_path):
    result = solve(game, objective="transplants,min-weight")
    result.save(tmp_path / "c.json")
    plan = load_matching(tmp_path / "c.json", game)
    assert donors_in(plan) == list(map(list, result.donors)) and "D2" in str(result.donors)
    assert load_matching(tmp_path / "c.json", game.merging_donors()) == plan


def test_an_id_that_the_donors_of_two_pairs_share_is_refused(saved):
    game = Game({"A": ["a", "b"]}, [("a", "b")], donors={"a": {"D": {}}, "b": {"D": {}}})
    with pytest.raises(InputError, match="each have a donor 'D'"):
        load_matching(saved("plan", "donor,recipient\nD,a\nD,b\n"), game)


def test_a_table_has_each_donors_own_score(saved, tmp_path):
    pool = saved("pool.csv", "donor,recipient,score\n1,2,9\n1,2,4\n1,2,6\n2,1,1\n")
    for max_cycle, column, scores in ((2, "weight", ["5"]), (3, "score", ["4", "1"])):
        game = load(pool, split=1, max_cycle=max_cycle)
        assert [(d.id, d.scores[1]) for d in game.donors[0]] == [("1", 9), ("1 (2)", 6), ("1 (3)", 4)]
        write_matching_table(tmp_path / "t.csv", game, [WithDonors.of("12", ["1 (3)", None])])
        assert [
            row[column] for row in csv.DictReader((tmp_path / "t.csv").read_text().splitlines())
        ] == scores
        assert donors_in(load_matching(tmp_path / "t.csv", game)) == [["1 (3)", None]]


def test_a_written_table_reads_back_with_the_same_donors(tmp_path):
    chosen = 0
    for seed in range(60):
        rng = Random(seed)
        game = small_arc_game(rng)
        if seed % 2:
            game = Game.from_arcs(game.players, game.arcs, game.altruists, 2, 0)
        game = with_people(with_compatible_pairs(game, rng) if seed % 3 else game, rng)
        plan = game.number_matching(solve(game, slack=99).matching)
        named = with_random_donors(game, plan, rng)
        write_matching_table(path := tmp_path / f"plan.{'xlsx' if seed < 5 else 'csv'}", game, named)
        again = load_matching(path, game)
        given, read = game.giving_donors(plan, game.named_donors(named)), game.named_donors(again)
        givers = [a for exchange in plan for a in exchange if game.donors_of(a)[1:]]
        assert game.number_matching(again) == plan and all(read[a] == given[a] for a in givers)
        chosen += sum(given[a] != game.giving_donors(plan)[a] for a in givers)
    assert chosen > 5


def test_a_donor_leaves_a_game_file_only_if_it_has_their_arcs(game, saved, tmp_path):
    rows = "".join(
        f"{donor[1]},{donor},X,{'no' if donor == 'E2' else 'yes'}\n"
        for donor in [*DONORS[0], "E2", "D3", "D4"]
    )
    options = {"owners": saved("owners.csv", "pair,donor,country,fit\n" + rows), "where": "fit=yes"}
    game.save(tmp_path / "game.json")
    assert ("2", "0", 3) in load(tmp_path / "game.json", **options).arcs
    load(tmp_path / "game.json", max_cycle=2, max_chain=0).save(tmp_path / "two-way.json")
    with pytest.raises(InputError, match="does not say which arcs are theirs"):
        load(tmp_path / "two-way.json", **options)
