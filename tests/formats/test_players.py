"""Splits, properties, and the commands `info` and `convert`."""

import json
from collections import Counter

import pytest

from certcore import Game, InputError
from certcore.formats.loading import load
from certcore.formats.owners.dividing import split_game
from tests.formats.samples import GAME, TEXTS, schema_3


def test_a_split_depends_only_on_the_ids_and_the_seed(saved):
    expected = split_game(GAME, 2, 5)
    for name in TEXTS.keys() - {"edges.csv"}:  # which cannot list the pair with no edge
        game = load(saved(name, TEXTS[name]), split=2, seed=5)
        assert game.merging_donors().to_document() == expected.to_document()


def test_a_split_stays_the_same_from_version_to_version():
    assert split_game(GAME, 2).players == {"P01": ("1", "2", "4"), "P02": ("3", "5")}


def test_splits_are_even_and_fair():
    game = Game({"all": range(103)})
    splits = [split_game(game, 15, seed) for seed in range(300)]
    assert splits[0].names == [f"P{number:02}" for number in range(1, 16)]
    assert {len(owned) for split in splits for owned in split.members} == {6, 7}
    assert len({tuple(split.vertices) for split in splits}) == 300
    homes = Counter(split.owner[split.index["7"]] for split in splits)
    assert len(homes) == 15 and max(homes.values()) < 40


def test_a_game_is_split_as_its_pool_is(saved):
    assert load(saved("pool", TEXTS["new.wmd"]), split=3, seed=1) == split_game(GAME, 3, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"split": 0}, "from 1 to 5"),
        ({"split": 6}, "from 1 to 5"),
        ({"split": 2.5}, "whole number"),
        ({"split": 2, "owner_property": "country"}, "leave out --owners and --owner-property"),
        ({"owner_property": "contry"}, "Did you mean 'country'"),
        ({"owner_property": "hospital"}, "no 'hospital', and so no owner, for 4 pairs"),
        ({}, r"no country for 1 pair \('5'\)"),
        ({"owners": {"1": "Norway"}}, "Expected the path of a file"),
    ],
)
def test_bad_options_are_named(options, message, saved):
    document = schema_3()
    document["recipients"]["5"]["properties"] = {"hospital": "H"}
    with pytest.raises(InputError, match=message):
        load(saved("pool", json.dumps(document)), **options)


def test_spellings_of_a_property_are_one_player(saved, notes):
    assert (
        load(saved("pool", TEXTS["schema-3.json"].replace('"Norway"', '"norway "', 1))).merging_donors()
        == GAME
    )
    assert "for one player, 'Norway'" in notes.text


@pytest.mark.parametrize(
    "names", [("Łódź", "Lodz"), ("St. Mary's", "St Marys"), ("Baden-Baden", "Baden Baden")]
)
def test_names_that_differ_only_in_accents_or_punctuation_are_refused(names, saved):
    with pytest.raises(InputError, match="could be one owner"):
        load(saved("p", "pair_1,pair_2\n1,2\n"), owners=saved("o", "1,{}\n2,{}\n".format(*names)))


@pytest.mark.parametrize("names", [("Iceland", "Ireland"), ("Ward 1.1", "Ward 11"), ("かき", "がき")])
def test_near_misses_are_two_players(names, saved):
    game = load(saved("p", "pair_1,pair_2\n1,2\n"), owners=saved("o", "1,{}\n2,{}\n".format(*names)))
    assert sorted(game.names) == sorted(names)


def test_two_properties_that_could_name_the_owners_are_refused(saved):
    path = saved("p", TEXTS["schema-3.json"].replace('"country"', '"owner": "X", "country"'))
    with pytest.raises(InputError, match="--owner-property country"):
        load(path)
    assert load(path, owner_property="country").merging_donors() == GAME


def test_info_counts_with_and_without_owners(cli, saved, owners):
    pool = saved("pool.wmd", TEXTS["new.wmd"].replace("Pair 5", "Alturist 5"))
    counts = {"read_as": "preflib", "vertices": 4, "edges": 3, "altruists": 1, "maximum_matching": 2}
    counts |= {"arcs": 7, "compatible_pairs": 0, "most_transplants": 4}
    run = cli("info", pool, "--json")
    assert json.loads(run.out) == counts | {"players": 0, "alone": {}}
    assert "1 altruist, but chains are off" in run.err
    assert "--split N" in cli("info", pool).out
    halves = saved("halves.csv", "1,A\n2,A\n3,A\n4,[bold]\n")
    assert json.loads(cli("info", pool, "--owners", halves, "--json").out)["alone"] == {"A": 2, "[bold]": 0}
    assert "[bold]" in cli("info", pool, "--owners", halves).out


def test_convert_writes_the_game(cli, saved, owners):
    run = cli("convert", saved("pool.xml", TEXTS["pool.xml"]), "--owners", owners, "-o", "game.json")
    assert (run.status, run.out) == (0, "") and "Wrote game.json: 3 players, 5 pairs, 3 edges.\n" in run.err
    assert load("game.json").merging_donors() == GAME and load("game.json") == load("pool.xml", owners=owners)


def test_an_error_is_the_only_message(cli, saved, tmp_path):
    run = cli("convert", saved("pool.wmd", TEXTS["new.wmd"]), "-o", "game.json")
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert "names no owners" in run.err
    assert not (tmp_path / "game.json").exists()


def test_a_lone_surrogate_crashes_nothing(cli, saved):
    path = saved("odd.json", r'{"players": {"\ud800": ["\udfff", "b"]}, "edges": [["\udfff", "b"]]}')
    assert r"\ud800" in cli("info", path).out
    assert cli("info", path, "--split", 2, "--json").status == 0
    assert cli("convert", path, "-o", "again.json").status == 0
    assert load("again.json") == load(path)
    for table in ("plan.csv", "plan.xlsx"):
        assert cli("solve", path, "--table", table, "-o", "run.json").status == 0
        assert cli("verify", path, table).status == 0
    assert cli("check", "run.json").status == 0
