"""Plans with cycles and chains, in every form that is read or written."""

import csv
import gzip
import json
import lzma
import re
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcore import Game, InputError, load
from certcore.explain.plan_writing import write_matching_table
from certcore.formats.plans.plan_file import load_matching
from certcore.fuzzing.brute_force import all_matchings
from certcore.generators.arc_games import small_arc_game
from tests.conftest import ROOT
from tests.formats.samples import DONORS_CSV, PLAN, PLAN_TEXTS, kep_solution
from tests.formats.test_tables import SAVINGS
from tests.formats.test_writing import odd_ids


@pytest.fixture
def game(saved):
    def loaded(max_cycle=3, max_chain=2, pool=DONORS_CSV):
        return load(saved("pool.csv", pool), split=1, max_cycle=max_cycle, max_chain=max_chain)

    return loaded


@pytest.fixture
def read(saved, game):
    return lambda content, *limits, **pool: load_matching(saved("plan", content), game(*limits, **pool))


@pytest.mark.parametrize("name", PLAN_TEXTS)
def test_every_form_gives_the_same_plan(name, read, notes):
    text = PLAN_TEXTS[name]
    for content in (
        text,
        text.replace("\n", "\r"),
        gzip.compress(text.encode()),
        lzma.compress(text.encode("utf-16")),
    ):
        assert read(content) == PLAN
    assert not notes.text


@pytest.mark.parametrize("way", SAVINGS)
def test_every_way_of_saving_a_table_gives_the_same_plan(way, read):
    for name in ("exchanges.csv", "transplants.csv"):
        assert read(SAVINGS[way](list(csv.reader(PLAN_TEXTS[name].splitlines())))) == PLAN


@pytest.mark.parametrize("name", PLAN_TEXTS)
@pytest.mark.parametrize(
    ("limits", "options"),
    [
        ((2, 0), "--max-cycle 3 --max-chain 2"),
        ((2, 2), "--max-cycle 3"),
        ((3, 0), "--max-chain 2"),
        ((3, 1), "--max-chain 2"),
    ],
)
def test_a_plan_over_a_limit_names_the_options(name, limits, options, read):
    with pytest.raises(InputError, match=rf"plan[:,] (row|line|exchange) .*(pass|needs) {options}\."):
        read(PLAN_TEXTS[name], *limits)


@pytest.mark.parametrize(
    "text",
    [
        "0,1,2\n",
        "0,1,2\n3,4\n",
        "3,4,\n0,1,2\n",
        "pair_1,pair_2\n0,1,2\n",
        "pair_0,pair_1,pair_2\n0,1,2\n",
        "a,b,c\n0,1,2\n",
        "first,second,third\n0,1,2\n",
        "Patient A,Patient B,Patient C\n0,1,2\n",
        "source,target\n0,1\n1,2\n2,0\n",
    ],
)
def test_a_third_pair_is_never_cut_off(text, read):
    with pytest.raises(InputError, match="pass --max-cycle 3"):
        read(text, 2, 0)


@pytest.mark.parametrize(
    ("text", "plan"),
    [
        ("0,1,2\n3,4,6\n", [("0", "1"), ("3", "4")]),
        ("donor,recipient\n0,1\n4,3\n", [("0", "1"), ("4", "3")]),
        ("donor,recipient\nD0,1\nD1,0\n", [("0", "1")]),
        ("exchange,pair_1,pair_2\n1,0,1\n2,3,4\n", [("0", "1"), ("3", "4")]),
    ],
)
def test_two_way_tables(text, plan, read):
    assert read(text, 2, 0) == plan


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1,1\n3,4,1\n", "holds a vertex twice"),
        ("0,1,7\n3,4\n", "row 1: the vertex '7' is unknown"),
        ("0,A,1,B,2,A\n", "the vertex 'A' is unknown"),
        ("Erstes,Zweites,Drittes\n0,1,2\n", "no known header"),
        ("pair_1,pair_2,next\n0,1,2\n", "'next' could say"),
        ("donor,recipient\n0,1\n1,0\n4,3\n", "row 4: unlike the others, it has no row for the way back"),
    ],
)
def test_what_could_be_another_plan_is_refused(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text, 2, 0)


def test_a_column_of_rounds_is_not_taken_for_the_numbers_of_exchanges(saved):
    game = Game({"A": range(6)}, [(0, 1), (2, 3), (4, 5)])
    with pytest.raises(InputError, match="'cycle' could say"):
        load_matching(saved("plan", "cycle,pair_1,pair_2\n1,0,1\n1,2,3\n2,4,5\n"), game)


@pytest.mark.parametrize(
    "text",
    [
        "pair_1,pair_2,pair_3\n0,1,2\n3,4\n",
        "pair_1,pair_2,pair_3\n0,1,2\n3,4,NA\n",
        "pair_3,pair_2,pair_1\n2,1,0\n,4,3\n",
        "0 1 2\n3 4\n",
        "0,1,2,12\n3,4,,6\n",
        "pair,partner\n0,1\n1,2\n2,0\n3,4\n",
    ],
)
def test_rows_of_several_lengths(text, read):
    assert read(text) == [("0", "1", "2"), ("3", "4")]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("exchanges.csv", "0,1,2", "0,2,1", "row 2: .*'0' cannot give to '2'"),
        ("exchanges.csv", "0,1,2", "0,,2", "row 2: .*no gap"),
        ("exchanges.csv", "altruist-0", "0", "row 3: .*If '0' is the altruist, write 'altruist-0'"),
        ("bare.csv", "0,1,2\naltruist-0,3,4", "0,1,22", "row 1: the vertex '22' is unknown"),
        ("bare.csv", "0,1,2\naltruist-0,3,4", "0,1,2,12\n3,4,6", "row 1: the vertex '12' is unknown"),
        ("altruist-column.csv", "0,3,4", "X,3,4", "row 3: .*no altruist 'X'"),
        ("transplants.csv", "2,0\n", "", "row 2: the pair '0' gives but gets no kidney"),
        ("transplants.csv", "altruist-0,3\n", "", "row 3: the pair '3' gives but gets no kidney"),
        ("transplants.csv", "altruist-0,3", "N,3", "row 5: .*'N' cannot give to '3'"),
        ("transplants.csv", "altruist-0", "0", "row 5: .*used twice.*write 'altruist-0'"),
        ("transplants.csv", "2,0", "2,0\n4,N", "row 7: 'N' is an altruist"),
        ("transplants.csv", "3,4", "3,4\n4,3", "row 6: the vertex '3' is used twice, first in row 4"),
        ("transplants.csv", "3,4", "4,4", "row 3: .*two vertices or more"),
        ("donors.csv", "D1,2", "D11,2", "row 4: the donor 'D11' is unknown. Correct it"),
        ("donors.csv", "D0,1\n", "", "row 3: the pair '1' gives but gets no kidney"),
        ("paired.csv", "D1,1", "D3,1", "row 3: .*'D3' is no donor of '1'"),
        ("kep.json", '"D1"', '"D3"', "exchange '0': .*'D3' is no donor of '1'"),
        ("kep.json", '"3"\n   ]', '"3", "4"]', "lacks 2 chosen exchanges"),
        ("kep.json", '"0": {', '"9": {', "lacks 2 chosen exchanges"),
        ("kep.json", '"exchange_data": [', '"exchange_data": [{},', "holds 2 solutions"),
        ("kep.xml", "<a>True</a>", "", "exchange '2': .*no recipient 'p' and no altruist"),
        ("kep.xml", "all_cycles", "entry", "no solution of kep_solver's"),
        ("kep.xml", "</data>", "", "not valid XML"),
        ("kidney.out", "0\t3\t4\n", "", "chain_count is '1', but 0 follow"),
        ("kidney.out", "chains:\n0\t3\t4\n", "", "no line 'chains:'"),
        ("kidney.out", "0\t3\t4", "7\t3\t4", "line 8: .*no altruist '7'"),
        ("kidney.out", "\t4", "\t4\ncycles:", "line 9: .*must stand once"),
        ("kidney.out", "\t4", "\tx", "line 8: .*no row of numbers"),
    ],
)
def test_a_fault_is_named_with_its_place(name, old, new, message, read):
    with pytest.raises(InputError, match=f"plan.*{message}"):
        read(PLAN_TEXTS[name].replace(old, new))


def test_a_donor_who_cannot_give_is_refused_though_another_could(read):
    pool = DONORS_CSV + "E1,1,3,1\n"
    with pytest.raises(InputError, match=r"row 3: .*'E1' cannot give to '0'\. Choose from 'D1'"):
        read("donor,recipient\nD0,1\nE1,0\n", 2, 0, pool=pool)
    with pytest.raises(InputError, match=r"row 2: .*'E1' cannot give to '0'"):
        read("pair_1,pair_2,owner_1,owner_2,weight,donor_1,donor_2\n0,1,,,,D0,E1\n", 2, 0, pool=pool)


def test_ids_that_fit_both_donors_and_pairs_are_not_guessed(read):
    header = "donor,paired_recipient,recipient\n"
    one_way, back = "2,1,2\n3,2,3\n1,3,1\n", "2,1,3\n3,2,1\n1,3,2\n"
    plan = "donor,recipient\n1,2\n2,3\n3,1\n"
    with pytest.raises(InputError, match="could hold the ids of pairs or of donors"):
        read(plan, 3, 0, pool=header + one_way + back)
    assert read(plan.replace("donor", "donor_pair"), 3, 0, pool=header + one_way + back) == [("1", "2", "3")]
    assert read(plan.replace("donor", "donor_id"), 3, 0, pool=header + back) == [("3", "2", "1")]


def test_other_layouts_of_a_kep_solution(read):
    document = kep_solution()
    document["output"]["exchange_data"] = document.pop("exchange_data")
    cycles = document["output"]["all_cycles"]
    cycles["2"]["cycle"].append(cycles["2"]["cycle"].pop(0))
    document["output"]["all_cycles"] = [entry | {"id": int(key)} for key, entry in cycles.items()]
    assert read(json.dumps(document)) == PLAN


def test_kidney_solver_output_for_another_pool_is_refused(read, saved):
    with pytest.raises(InputError, match="total_score is not the 16 that its plan weighs"):
        read(PLAN_TEXTS["kidney.out"].replace("\t4\n", ""))
    with pytest.raises(InputError, match="the game numbers them from 1"):
        load_matching(saved("plan", "cycles:\n1\t2\nchains:\n"), Game({"A": [1, 2, 3]}, [(1, 2)]))


def test_a_table_names_the_donor_of_each_transplant(game, saved, tmp_path):
    owners = saved("owners.csv", "pair,country\n0,=A\n1,=A\n2,B\n3,B\n4,B\n")
    path, pool = tmp_path / "plan.csv", saved("pool.csv", DONORS_CSV)
    write_matching_table(path, load(pool, owners=owners, max_cycle=3, max_chain=2), PLAN)
    assert path.read_text().splitlines() == [
        "exchange,kind,donor_pair,donor,recipient,donor_owner,recipient_owner,score",
        "1,cycle,0,D0,1,'=A,'=A,1",
        "1,cycle,1,D1,2,'=A,B,2",
        "1,cycle,2,E2,0,B,'=A,9",
        "2,chain,altruist-0,0,3,,B,4",
        "2,chain,3,D3,4,B,B,5",
        "2,chain,4,D4,waiting list,B,,",
        "3,unused altruist,N,N,waiting list,,,",
    ]
    with pytest.raises(InputError, match="a plan, and no pool"):
        load(path, split=1)
    write_matching_table(path, load(pool, owners=owners), [("4", "3")])
    assert path.read_text().splitlines() == [
        "pair_1,pair_2,owner_1,owner_2,weight,donor_1,donor_2",
        "3,4,B,B,6,D3,D4",
        "N,waiting list,,,,N,",
        "altruist-0,waiting list,,,,0,",
    ]
    assert load_matching(path, game(2, 0)) == load_matching(path, game()) == [("3", "4")]


def test_the_examples_in_the_manual(saved):
    manual = (ROOT / "docs" / "files.md").read_text(encoding="utf-8").partition("\n## Plans")[2]
    pool, *plans = re.findall(r"(?s)```(?:json|csv|out)\n(.*?)```", manual)
    game = load(saved("pool", pool), split=1, max_cycle=3, max_chain=1)
    found = [load_matching(saved("plan", plan), game) for plan in plans]
    assert found == [[("0", "1", "2"), ("altruist-0", "3")]] * 6


def game_and_plan(seed):
    rng = Random(seed)
    game = small_arc_game(rng)
    return game, rng.choice(list(all_matchings(game)))


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
@settings(max_examples=40)
@given(
    seed=st.integers(0, 10**6),
    ids=st.lists(odd_ids | st.sampled_from(["NA", "donor", "WL"]), min_size=13, max_size=13, unique=True),
)
def test_a_written_plan_loads_back(suffix, tmp_path_factory, seed, ids):
    plain, plan = game_and_plan(seed)
    new = dict(zip(plain.vertices, ids))
    players = {name: map(new.get, owned) for name, owned in plain.players.items()}
    arcs = [(new[a], new[b], score) for a, b, score in plain.arcs]
    game = Game.from_arcs(players, arcs, map(new.get, plain.altruists), plain.max_cycle, plain.max_chain)
    named, path = (
        [[ids[v] for v in exchange] for exchange in plan],
        tmp_path_factory.getbasetemp() / f"p{suffix}",
    )
    write_matching_table(path, game, named)
    assert game.number_matching(load_matching(path, game)) == game.number_matching(named)


@settings(max_examples=100)
@given(seed=st.integers(0, 10**6))
def test_a_plan_comes_back_from_every_listing(tmp_path_factory, seed):
    game, plan = game_and_plan(seed)
    named, path = game.name_matching(plan), tmp_path_factory.getbasetemp() / "listing"
    rows = "".join(",".join(exchange) + "\n" for exchange in named)
    arcs = [",".join(arc) for exchange in plan for arc in game.name_matching(game.arcs_of(exchange))]
    Random(seed).shuffle(arcs)
    for text in (
        json.dumps(named),
        rows or "[]",
        f"pair_1,pair_2,pair_3,pair_4\n{rows}",
        "\n".join(["donor,recipient", *arcs]),
    ):
        path.write_text(text)
        assert game.number_matching(load_matching(path, game)) == sorted(plan), text
