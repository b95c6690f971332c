"""Missing values, spellings of a number, row labels, and the ids of donors."""

import json

import pytest

from certcore import Game, InputError, load, load_matching
from tests.formats.reading import read_pool
from tests.formats.samples import GAME, OWNERS_CSV, TEXTS

MISSING = ["NA", "None", "NULL", "nan", "NaN", "<NA>", "n/a", "\\N", "k.A.", "-"]
ERRORS = [
    "#N/A",
    "#REF!",
    "#NV",
    "#BEZUG!",
    "#N/D",
    "#¡VALOR!",
    "#NOM?",
    "#DIV/0!",
    "#Н/Д",
    "#SAKNAS!",
    "####",
    "Err:502",
]


@pytest.mark.parametrize("word", MISSING + ERRORS)
def test_it_is_never_an_id(word, saved):
    quoted = json.dumps(word)
    for text in (
        f"pair_1,pair_2\n1,2\n3,{word}\n",
        f"donor,recipient\n1,2\n{word},1\n",
        f",1,2,{word}\n1,0,1,0\n2,1,0,0\n{word},0,1,0\n",
        TEXTS["schema-1.json"].replace('"recipient": 5', f'"recipient": {quoted}'),
        TEXTS["links.json"].replace(": 5", f": {quoted}"),
    ):
        with pytest.raises(InputError, match=r"missing value|spreadsheet's error"):
            read_pool(saved("pool", text))
    with pytest.raises(InputError, match="row 4: the pair '3' has no owner"):
        load(
            saved("g", TEXTS["game.json"]), owners=saved("o", OWNERS_CSV.replace("3,Österreich", f"3,{word}"))
        )
    with pytest.raises(InputError, match="no country for 1 pair"):
        load(saved("g", TEXTS["links.json"].replace('"New Zealand"', quoted)))
    with pytest.raises(InputError, match="row 2"):
        load_matching(saved("plan", f"pair_1,pair_2\n1,{word}\n"), GAME)


@pytest.mark.parametrize("word", MISSING)
def test_a_donor_whose_recipient_is_missing_is_an_altruist(word, saved):
    pool = saved("p", f"donor,paired_recipient,recipient\nD1,1,2\nD2,2,1\nA,{word},1\nB,{word},2\n")
    owners = saved("o", f"pair,country\n1,North\n2,South\nA,{word}\n{word},West\n")
    game = load(pool, owners=owners, max_chain=1)
    assert (game.altruists, dict(game.players)) == (("A", "B"), {"North": ("1",), "South": ("2",)})


@pytest.mark.parametrize("word", ERRORS)
def test_an_error_makes_no_altruist(word, saved):
    with pytest.raises(InputError, match=r"row 3.*column 2.*spreadsheet's error"):
        read_pool(saved("p", f"donor,paired_recipient,recipient\nD1,1,2\nD2,{word},1\n"))


def test_ids_may_start_with_a_hash(saved):
    assert read_pool(saved("p", "pair_1,pair_2\n#7,#A\n#A,#AB\n")).pairs == ["#7", "#A", "#AB"]


def test_na_is_no_owner_even_among_other_codes(saved):
    with pytest.raises(InputError, match="If it is Namibia, write NAM"):
        load(
            saved("g", '{"players": {"X": [1, 2]}, "edges": []}'),
            owners=saved("o", "pair,country\n1,NA\n2,ZA\n"),
        )


@pytest.mark.parametrize(
    "spelling", ["3e3", "3E3", "3.0e+03", "3e+03", "+3000", "3000.", "3000.00", "3 000", "30000e-1"]
)
def test_every_spelling_of_a_number_is_one_id(spelling, saved):
    game = load(
        saved("p", f"donor;recipient\n7;{spelling}\n3000;7\n"), owners=saved("o", f"7;A\n{spelling};B\n")
    )
    assert game == Game({"A": [7], "B": [3000]}, [(7, 3000, 2)])
    assert load_matching(saved("plan", f"pair_1;pair_2\n7;{spelling}\n"), game) == [("7", "3000")]


def test_so_it_is_in_a_matrix_and_in_a_graph(saved):
    assert read_pool(saved("m", ",1e0,2\n1e0,0,1\n2,1,0\n")).pairs == ["1", "2"]
    assert load(saved("g", TEXTS["links.json"].replace('"id": 1', '"id": 1.0'))) == GAME


def test_a_label_that_looks_like_a_number_stays(saved):
    assert read_pool(saved("p", "pair_1,pair_2\n3e3,3f3\n3000,3e3\n")).pairs == ["3e3", "3f3", "3000"]
    assert read_pool(saved("p", "pair_1,pair_2\n1E2,10E1\n")).pairs == ["1E2", "10E1"]


@pytest.mark.parametrize(
    "text",
    [
        "pair_1,pair_2,weight\n1,2,3,5\n2,3,0,3\n3,4,8,0\n",  # decimal commas
        "donor recipient\n1 2 5\n2 1 7\n",  # a score with no heading
    ],
)
def test_ids_that_count_the_rows_are_not_taken_for_labels(text, saved):
    with pytest.raises(InputError, match="a cell with no heading"):
        read_pool(saved("p", text))


def test_a_short_header_does_not_cut_a_cycle(saved):
    game = Game({"A": range(1, 8)}, [(4, 5), (6, 7)])
    with pytest.raises(InputError, match="--max-cycle 3"):
        load_matching(saved("plan", "pair_1 pair_2\n1 4 5\n2 6 7\n"), game)


@pytest.mark.parametrize("text", ["0,P1,P2\n1,P2,P3\n", "0,5,6\n1,6,7\n2,7,8\n", "0,1\n1,2\n2,3\n"])
def test_an_index_or_a_header_of_pandas_is_not_taken_for_ids(text, saved):
    with pytest.raises(InputError, match="row 1"):
        read_pool(saved("p", text), "edges")


def test_the_owners_say_whose_donor_each_is(saved):
    pool = saved("p", "donor,recipient,score\nD1,R2,1\nE1,R2,5\nD2,R1,1\nA,R1,1\n")
    text = "recipient,donor,country\nR1,D1,North\nR1,E1,North\nR2,D2,South\nR3,D3,South\n,A,South\n,B,\n"
    game = load(pool, owners=saved("o", text), max_chain=1)
    players = {"North": ["R1"], "South": ["R2", "R3", "A"]}
    assert game.merging_donors() == Game.from_arcs(
        players, [("R1", "R2", 5), ("R2", "R1"), ("A", "R1")], ["A", "B"], 2, 1
    )
    assert load_matching(saved("plan", "donor,recipient\nE1,R2\nD2,R1\n"), game) == [("R1", "R2")]
    with pytest.raises(InputError, match="do not say whose donor 'E1' is"):
        load(pool, owners=saved("o", text.replace("R1,E1,North\n", "")))
    with pytest.raises(InputError, match="row 4: the donor 'E1' has another recipient"):
        load(pool, owners=saved("o", text.replace("R2,D2", "R2,E1")))


def test_donors_numbered_like_the_recipients(saved):
    pool, owners = saved("p", "donor,recipient\n3,2\n1,1\n"), "recipient,donor,country\n1,3,A\n2,1,B\n3,2,B\n"
    with pytest.raises(InputError, match="Head them 'donor_pair' or 'donor_id'"):
        load(pool, owners=saved("o", owners))
    assert load(saved("p", "donor_id,recipient\n3,2\n1,1\n"), owners=saved("o", owners)).edges == [
        ("1", "2", 2)
    ]
    by_pair = saved("p", "donor_pair,recipient\n3,2\n1,1\n")
    assert load(by_pair, owners=saved("o", owners), compatible_pairs="drop").edges == []


def test_a_donor_column_of_blood_groups_names_no_donors(saved):
    owners = OWNERS_CSV.replace("\n", ",O\n").replace("country,O", "country,donor")
    assert load(saved("p", TEXTS["arcs.csv"]), owners=saved("o", owners)) == GAME


def test_a_column_may_mark_altruists(saved):
    pool = read_pool(saved("p", "donor,recipient,altruist\n1,2,no\n2,1,no\n3,1,yes\n1,3,no\n"))
    assert (pool.edges, list(pool.altruists)) == ([("1", "2", 2)], ["3"])


def test_no_hint_offers_another_patient(saved):
    game = Game({"A": ["P-1017", "P-1040"]}, [("P-1017", "P-1040")])
    graph = (
        '{"directed": false, "nodes": [{"id": "P-1017"}], "edges": [{"source": "P-1017", "target": "%s"}]}'
    )
    for read in (
        lambda wrong: load_matching(saved("plan", f"pair_1,pair_2\n{wrong},P-1040\n"), game),
        lambda wrong: load_matching(saved("plan", f'[["{wrong}", "P-1040"]]'), game),
        lambda wrong: read_pool(saved("graph", graph % wrong)),
    ):
        with pytest.raises(InputError, match="P-1018") as refusal:
            read("P-1018")
        assert "Did you mean" not in str(refusal.value)
        with pytest.raises(InputError, match="Did you mean 'P-1017'"):
            read("p 1017")


def test_r_labels_with_no_quotation_marks_may_be_in_any_order(saved):
    assert len(read_pool(saved("p", "donor\trecipient\n7\tP1\tP2\n3\tP2\tP1\n")).edges) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pair country\n1 South Africa\n2 South Korea\n3 Chad\n", "row 2: it has a cell with no heading"),
        ("pair_1,pair_2\n1,2\n2,3\n3,1\n", "no column is known to be the owner"),
        ("pair,group\n1,A\n2,O\n3,O\n", "--columns pair=pair,owner=group"),
        ("id,name\n1,Al\n2,Bo\n3,Cy\n", "no column is known to be the owner"),
        ("1,A,41\n2,B,42\n3,A,43\n", "no column is known to be the owner"),
    ],
)
def test_what_may_be_no_owners(text, message, saved):
    with pytest.raises(InputError, match=message):
        load(saved("g", '{"players": {"X": [1, 2, 3]}, "edges": []}'), owners=saved("o", text))


@pytest.mark.parametrize(
    "owners",
    [
        "pair,donor,recipient,country\n1,D1,R1,N\n2,D2,R2,S\n",
        "recipient,donor 1,donor 2,country\nR1,E1,D1,N\nR2,D2,,S\n",
        "Recipient ID,Paired donor,Country\nR1,D1,N\nR2,D2,S\n",
    ],
)
def test_other_tables_of_donors(owners, saved):
    game = load(saved("p", "donor,recipient\nD1,R2\nD2,R1\n"), owners=saved("o", owners))
    assert game.merging_donors() == Game({"N": ["R1"], "S": ["R2"]}, [("R1", "R2", 2)])


@pytest.mark.parametrize(
    "text",
    [
        "donor_pair,donor,recipient_pair,recipient\n1,D1,2,R2\n2,D2,1,R1\n",
        "donor,recipient name,recipient\n1,Bo,2\n2,Al,1\n",
        "donor id,donor name,recipient id,recipient name\n1,Cy,2,Bo\n2,Di,1,Al\n",
        "donor,paired_recipient,recipient\nD1,1,2\nD2,2,1\nA,NDD,1\nB,altruist,2\n",
    ],
)
def test_the_columns_of_pairs_are_found_among_those_of_people(text, saved):
    pool = read_pool(saved("p", text))
    assert (pool.format, pool.pairs, pool.edges) == ("arcs", ["1", "2"], [("1", "2", 2)])


@pytest.mark.parametrize("row", ["ID,ID number", '1,"2;3"'])
def test_an_id_unlike_the_others_is_refused(row, saved):
    with pytest.raises(InputError, match="the other ids are not like"):
        read_pool(saved("p", f"donor,recipient\n{row}\n1,2\n2,1\n3,1\n"))
