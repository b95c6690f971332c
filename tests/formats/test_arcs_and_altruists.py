"""Pools read with longer cycles and chains: their arcs, their altruists and who owns those."""

import json
from random import Random

import networkx
import pytest

from certcore import Game, InputError, load
from certcore.formats.owners.dividing import split_game
from certcore.generators.arc_games import small_arc_game
from tests.formats.samples import (
    ALTRUIST_TEXTS,
    ARCS,
    DONORS_CSV,
    GAME,
    OWNERS_CSV,
    PLAYERS,
    TEXTS,
    with_altruist,
)

LONGER = {"max_cycle": 3, "max_chain": 2}
ONLY_EDGES = ("game.json", "edges.csv", "graph.graphml")
PAIRS_CSV = "pair,country\n0,A\n1,A\n2,B\n3,B\n4,B\n"


def owner_of(game, vertex):
    return [*game.names, None][game.owner[game.index[vertex]]]


@pytest.mark.parametrize("name", [name for name in TEXTS if name not in ONLY_EDGES])
def test_every_arc_is_kept(name, saved, owners):
    options = {"format": "matrix"} if name == "matrix.csv" else {}
    assert load(
        saved(name, TEXTS[name]), owners=owners, max_cycle=4, **options
    ).merging_donors() == Game.from_arcs(PLAYERS, ARCS, (), 4)


@pytest.mark.parametrize("name", ONLY_EDGES)
@pytest.mark.parametrize("limit", [{"max_cycle": 3}, {"max_chain": 1}])
def test_two_way_exchanges_allow_no_longer_limit(name, limit, saved, owners):
    assert load(saved(name, TEXTS[name]), owners=owners, max_cycle=2, max_chain=0) == GAME
    with pytest.raises(InputError, match=f"{name}: it holds only two-way exchanges"):
        load(saved(name, TEXTS[name]), owners=owners, **limit)


@pytest.mark.parametrize("name", ALTRUIST_TEXTS)
def test_every_altruist_is_kept(name, saved, owners):
    path, listing = saved(name, ALTRUIST_TEXTS[name]), saved("all.csv", OWNERS_CSV + "6,Norway\n")
    assert load(path, owners=owners, **LONGER).merging_donors() == with_altruist("6")
    assert load(path, owners=owners, max_cycle=3).merging_donors() == with_altruist("6", max_chain=0)
    assert load(path, owners=listing, **LONGER).merging_donors() == with_altruist("6", "Norway")
    assert load(path, owners=listing, shared_altruists=True, **LONGER).merging_donors() == with_altruist("6")
    two_way = load(path, owners=saved("all.csv", OWNERS_CSV + "6,Iceland\n"))
    assert two_way.merging_donors() == GAME and two_way.absent_altruists == {"6": "6"}


def test_the_altruists_beside_a_pool_are_numbered_apart(saved):
    path = saved("p.input", "2 1\n0 1 1\n-1 -1 -1\n")
    saved("p.ndds", "3 2\n0 0 2\n2 1 3\n-1 -1 -1\n")
    game = load(path, split=1, **LONGER)
    assert game.altruists == ("2", "altruist-0", "altruist-1")
    assert sorted(game.arcs) == [("0", "1", 1), ("2", "1", 3), ("altruist-0", "0", 2)]


def test_a_fault_in_the_arcs_of_altruists_is_named(saved):
    saved("p.ndds", "1 1\n0 2 1\n-1 -1 -1\n")
    faults = {
        r"p\.ndds, line 2: .*'2' is not the number": saved("p.input", "2 2\n0 1 1\n1 0 1\n-1 -1 -1\n"),
        "row 11: .*no score": saved("p.csv", DONORS_CSV.replace("N,,4,1", "N,,4,")),
    }
    for message, path in faults.items():
        with pytest.raises(InputError, match=message):
            load(path, split=1, **LONGER)


def test_the_prefix_is_repeated_until_the_id_is_free(saved):
    text = "donor,paired_recipient,recipient\nD,1,altruist-1\n1,,1\naltruist-altruist-1,,1\n"
    game = load(saved("p.csv", text), split=1, **LONGER)
    assert {
        altruist: [d.id for d in game.donors_of(game.index[altruist])] for altruist in game.altruists
    } == {
        "altruist-altruist-altruist-1": ["1"],
        "altruist-altruist-1": ["altruist-altruist-1"],
    }


def test_an_arc_has_the_score_of_its_best_donor(saved):
    game = load(saved("p.csv", DONORS_CSV), split=1, **LONGER)
    assert ("2", "0", 9) in game.arcs
    assert game.people()["donors"]["2"] == {"D2": {"scores": {"0": 3}}, "E2": {"scores": {"0": 9, "3": 1}}}
    assert load(saved("p.csv", DONORS_CSV), split=1).people()["donors"]["0"] == {"D0": {"scores": {"1": 1}}}


@pytest.mark.parametrize(
    ("text", "owner"),
    [
        (PAIRS_CSV, None),
        (PAIRS_CSV + "altruist-0,C\n", "C"),
        (PAIRS_CSV + "altruist-0,\n", None),
        ("altruist-0,C\n" + PAIRS_CSV.removeprefix("pair,country\n"), "C"),
        (PAIRS_CSV.replace("country", "country,donor") + ",C,0\n0,A,D0\n", "C"),
        (PAIRS_CSV.replace("country", "country,type") + "0,C,Altruist\n", "C"),
        (PAIRS_CSV.replace("country", "country,altruist") + "0,C,yes\n", "C"),
    ],
)
def test_a_table_tells_an_altruist_from_the_pair_of_its_id(text, owner, saved):
    pool, table = saved("p.csv", DONORS_CSV), saved("o.csv", text)
    game = load(pool, owners=table, **LONGER)
    assert [owner_of(game, vertex) for vertex in ("0", "altruist-0", "N")] == ["A", owner, None]
    assert load(pool, owners=table).players == {"A": ("0", "1"), "B": ("2", "3", "4")}


@pytest.mark.parametrize("owner", ["A", "B"])
def test_an_id_that_could_be_either_is_not_guessed(owner, saved):
    with pytest.raises(InputError, match=r"row 7: .*Write the altruist as 'altruist-0'"):
        load(saved("p.csv", DONORS_CSV), owners=saved("o.csv", f"{PAIRS_CSV}0,{owner}\n"), **LONGER)


def test_a_property_names_the_owner_of_an_altruist(saved):
    document = json.loads(ALTRUIST_TEXTS["schema-3.json"])
    assert load(saved("p", json.dumps(document)), **LONGER).merging_donors() == with_altruist("6")
    document["donors"]["6"]["properties"] = {"country": "Norway"}
    assert load(saved("p", json.dumps(document)), **LONGER).merging_donors() == with_altruist("6", "Norway")
    document["donors"]["6"]["properties"] = {"country": "Iceland"}
    assert load(saved("p", json.dumps(document))).merging_donors() == GAME


@pytest.mark.parametrize("seed", range(5))
def test_a_split_deals_the_pairs_as_ever_and_then_the_altruists(seed, saved):
    path = saved("p.csv", DONORS_CSV)
    two_way, game = load(path, split=3, seed=seed), load(path, split=3, seed=seed, **LONGER)
    assert (game.vertices[:5], game.owner[:5]) == (two_way.vertices, two_way.owner)
    assert sorted(map(len, game.players.values())) == [2, 2, 3]
    again = split_game(load(path, split=1, **LONGER), 3, seed)
    assert again.to_document() == game.to_document() and again.donors == game.donors
    shared = load(path, split=3, seed=seed, shared_altruists=True, **LONGER)
    assert shared.players == two_way.players and shared == split_game(game, 3, seed, shared_altruists=True)


def test_a_game_file_gives_the_limits_that_no_option_does(tmp_path):
    with_altruist("6", "Norway").save(path := tmp_path / "game.json")
    assert load(path) == with_altruist("6", "Norway")
    assert load(path, max_cycle=5) == with_altruist("6", "Norway", max_cycle=5)
    assert load(path, shared_altruists=True) == with_altruist("6")
    assert load(path, max_cycle=2, max_chain=0) == GAME


@pytest.mark.parametrize("seed", range(30))
def test_a_game_comes_back_from_its_file_and_its_graph(seed, saved, tmp_path):
    game = small_arc_game(Random(seed))
    game.save(tmp_path / "game.json")
    assert load(tmp_path / "game.json").to_document() == game.to_document()
    graph = json.dumps(networkx.node_link_data(game.to_networkx(), edges="edges"), default=float)
    assert load(saved("graph.json", graph), max_cycle=game.max_cycle, max_chain=game.max_chain) == game


@pytest.mark.parametrize(
    "options", [{"max_cycle": 1}, {"max_cycle": "3"}, {"max_chain": 21}, {"shared_altruists": "no"}]
)
def test_a_bad_limit_is_refused(options, saved):
    with pytest.raises(InputError, match=r"give (a whole number from|True or False)"):
        load(saved("p.csv", DONORS_CSV), split=1, **options)


def test_what_marks_a_node_as_an_altruist_is_not_guessed(saved):
    with pytest.raises(InputError, match="'altruist' of the node '6' is 'maybe'"):
        load(saved("g", ALTRUIST_TEXTS["graph.graphml"].replace("True", "maybe")), split=1)


SAID = {
    "chains off": "chains are off",
    "unowned": "The programme has 1 altruist with no owner",
    "no altruist": "has no altruist",
}


@pytest.mark.parametrize(
    ("altruist", "options", "said"),
    [
        ("A,,1\n", {}, {"chains off"}),
        ("A,,1\n", {"max_cycle": 3, "shared_altruists": True}, {"chains off"}),
        ("A,,1\n", {"max_chain": 1}, set()),
        ("A,,1\n", {"max_chain": 1, "shared_altruists": True}, {"unowned"}),
        ("", {"max_chain": 1}, {"no altruist"}),
        ("", {"max_cycle": 3, "max_chain": 0}, set()),
    ],
)
def test_only_what_is_true_is_said(altruist, options, said, saved, notes):
    load(saved("p.csv", f"donor,paired,recipient\na,1,2\nb,2,3\nc,3,1\n{altruist}"), split=1, **options)
    assert {key for key, words in SAID.items() if words in notes.text} == said


def test_altruists_with_no_mark_are_not_taken_for_pairs(saved):
    pool = saved("p.csv", "donor,recipient\nP1,P2\nP2,P1\nN1,P1\n")
    with pytest.raises(InputError, match=r"some who give never receive \('N1'\)"):
        load(pool, split=1, max_chain=1)
    assert load(pool, split=1, max_chain=1, format="arcs").altruists == ()
    with pytest.raises(InputError, match=r"row 4: the pair 'N1' .* is marked as an altruist"):
        load(pool, owners=saved("o.csv", "pair,country,type\nP1,A,pair\nP2,A,pair\nN1,A,NDD\n"))


def test_info_with_cycles_and_chains(cli, saved):
    pool, owners = saved("p.csv", DONORS_CSV), saved("o.csv", PAIRS_CSV + "N,B\n")
    command = "info", pool, "--owners", owners, "--max-cycle", 3, "--max-chain", 2
    counts = {"players": 2, "vertices": 5, "edges": 2, "arcs": 9, "altruists": 2, "maximum_matching": 2}
    others = {"read_as": "arcs", "compatible_pairs": 0, "most_transplants": 5, "alone": {"A": 2, "B": 2}}
    assert json.loads(cli(*command, "--json").out) == counts | others
    lines = cli(*command).out.splitlines()
    assert lines[1:4] == [
        "5 pairs, 9 arcs, 2 edges (possible two-way exchanges), 2 altruists (1 with no owner).",
        "A cycle has up to 3 pairs, and a chain reaches up to 2 pairs.",
        "A largest plan has 5 transplants.",
    ]
    assert [line.split() for line in lines[-2:]] == [["A", "2", "0", "2"], ["B", "3", "1", "2"]]


def test_convert_keeps_the_limits(cli, saved, owners):
    pool = saved("p.xml", ALTRUIST_TEXTS["pool.xml"])
    run = cli("convert", pool, "--owners", owners, "--max-cycle", 3, "--max-chain", 2, "-o", "game.json")
    assert run.err.endswith("Wrote game.json: 3 players, 5 pairs, 1 altruist, 10 arcs.\n")
    assert load("game.json").merging_donors() == with_altruist("6")
