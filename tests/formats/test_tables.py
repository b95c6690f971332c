"""Owners, matchings, edges and arcs in tables, as people save them."""

import csv
import io
import re
from fractions import Fraction

import pytest

from certcore import Game, InputError
from certcore.formats.loading import load
from certcore.formats.plans.plan_file import load_matching
from tests.formats.reading import read_pool
from tests.formats.samples import EDGES, GAME, MATCHING_CSV, OWNERS_CSV, TEXTS, workbook


def text_of(rows, delimiter=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **options).writerows(rows)
    return text.getvalue()


def each_cell(change, rows):
    return [rows[0], *([change(cell) for cell in row] for row in rows[1:])]


def numbers(rows):
    return each_cell(lambda cell: float(cell) if cell[0].isdigit() else cell, rows)


def whole(pattern):
    return lambda rows: text_of(each_cell(lambda c: pattern.format(int(c)) if c.isdigit() else c, rows))


SAVINGS = {
    "plain": text_of,
    "mark": lambda rows: text_of(rows).encode("utf-8-sig"),
    "unicode text": lambda rows: text_of(rows, "\t").encode("utf-16"),
    "code page": lambda rows: text_of(rows, ";").encode("cp1252"),
    "decimal commas": lambda rows: text_of(each_cell(lambda c: c.replace(".", ","), rows), ";"),
    "quoted decimal commas": lambda rows: text_of(each_cell(lambda c: c.replace(".", ","), rows)),
    "bars": lambda rows: text_of(rows, "|"),
    "spaces": lambda rows: text_of(rows, " "),
    "sep line": lambda rows: "sep=;\r\n" + text_of(rows, ";"),
    "old mac": lambda rows: text_of(rows, lineterminator="\r"),
    "doubled returns": lambda rows: text_of(rows, lineterminator="\r\r\n"),
    "title": lambda rows: text_of([["Spring round, final"], ["Exported", "2024-03-01"], [], *rows], ";"),
    "title in brackets": lambda rows: text_of([["[Draft] round 3"], *rows]),
    "upper case": lambda rows: text_of([[cell.upper().replace("_", " ") for cell in rows[0]], *rows[1:]]),
    "extra columns": lambda rows: text_of(
        [["", *rows[0], "Note"], *([n, *r, "a; b"] for n, r in enumerate(rows[1:], 1))]
    ),
    "last column first": lambda rows: text_of([[row[-1], *row[:-1]] for row in rows]),
    "blank rows": lambda rows: text_of([line for row in rows for line in (row, [], ["", " "])]),
    "empty columns": lambda rows: text_of([["", *row, "", ""] for row in rows]),
    "stray spaces": lambda rows: text_of([[f" {cell}\xa0 " for cell in row] for row in rows]),
    "spaces around quotes": lambda rows: text_of(rows, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "header twice": lambda rows: text_of([*rows[:2], rows[0], *rows[2:]]),
    "7.0": whole("{:.1f}"),
    "kept as text": lambda rows: whole("<{}>")(rows).replace("<", '="').replace(">", '"'),
    "7E+00": whole("{:.2E}"),
    "workbook": workbook,
    "workbook of numbers": lambda rows: workbook([["Title"], [], *([None, *row] for row in numbers(rows))]),
    "second sheet": lambda rows: workbook([["Read me"]], rows, []),
}
CLEAN = {
    "owners": OWNERS_CSV,
    "matching": MATCHING_CSV,
    "edges": TEXTS["edges.csv"],
    "arcs": TEXTS["arcs.csv"],
    "matrix": TEXTS["matrix.csv"],
}


@pytest.fixture
def read(saved):
    """What a table means, as the given kind of table."""

    def meaning(kind, content, game=GAME, **options):
        path = saved("table", content)
        if kind == "owners":
            game.save(path.with_name("game.json"))
            return load(path.with_name("game.json"), owners=path, **options)
        if kind == "matching":
            return sorted(map(sorted, load_matching(path, game)))
        return read_pool(path, **options).edges

    return meaning


RIGHT = {"owners": GAME, "matching": [["1", "2"], ["3", "4"]], "edges": EDGES, "arcs": EDGES, "matrix": EDGES}


@pytest.mark.parametrize("way", SAVINGS)
def test_every_way_of_saving_gives_the_same(way, read):
    for kind, text in CLEAN.items():
        if kind == "matrix" and way in ("extra columns", "last column first"):
            continue  # its labels stand first
        assert read(kind, SAVINGS[way](list(csv.reader(text.splitlines())))) == RIGHT[kind], kind


@pytest.mark.parametrize("way", ["plain", "decimal commas", "unicode text", "spaces", "workbook"])
def test_no_header(way, read):
    for kind, text in CLEAN.items():
        rows = list(csv.reader(text.splitlines()))[1:]
        options = {"format": kind} if kind in ("arcs", "edges") else {}
        assert read(kind, SAVINGS[way](rows), **options) == RIGHT[kind], kind


@pytest.mark.parametrize(
    ("kind", "old", "new", "note"),
    [
        ("owners", "3,Österreich", "3,österreich ", "for one player, 'Österreich'"),
        ("owners", "3,Österreich", "3,O\u0308sterreich\u200b", ""),
        ("owners", "3,", "003,", ""),
        ("owners", "3,", "３,", ""),
        ("owners", "2,Norway", "2,Norway\n2,Norway\n99,Iceland", "1 row for unknown pairs: '99'"),
        ("matching", "pair_1,pair_2", "# Exported: 2024-03-01, 9:00", ""),
        ("matching", "pair_1,pair_2", "Donor,Recipient", ""),
        ("matching", "pair_1,pair_2", "Plan 2024 - 3", "passed over 1 row above the table"),
        ("edges", "3,4,8", "3,4,8\n4,3,8.0\n2,1,3.5\n3,2,0.3\n# end", ""),
        ("arcs", "donor,recipient", "From,To", ""),
        ("arcs", "4,5,3", "4,5,3\n1,2,1.5", ""),
    ],
)
def test_what_is_set_aside_is_said(kind, old, new, note, read, notes):
    assert read(kind, CLEAN[kind].replace(old, new)) == RIGHT[kind]
    assert re.search(note, notes.text) if note else not notes.text


@pytest.mark.parametrize(
    ("kind", "old", "new", "message"),
    [
        ("owners", "3,Österreich\n", "", r"no owner for 1 pair of .* \('3'\)"),
        ("owners", "3,", "3x,", "correct row 4, whose '3x' is unknown"),
        ("owners", "3,Österreich", "3,", "row 4: the pair '3' has no owner"),
        ("owners", "3,Österreich", "3,#N/A", "row 4: the pair '3' has no owner"),
        ("owners", "3,Österreich", "3,Österreich\n3,Norway", "row 5: the pair '3' has two owners"),
        ("owners", "3,Österreich", '3,"Österreich', "row 4: .*quotation marks"),
        (
            "owners",
            "2,Norway\n3,Österreich\n4,Norway",
            "2,Korea, North\n3,A\n4,Korea, South",
            "row 3: it has a cell with no heading",
        ),
        ("owners", "country", "hospital,province", "--owner-property hospital"),
        ("owners", "pair,country", "Paar,Herkunft", "--columns pair=Paar,owner=Herkunft"),
        ("owners", "2,Norway", "2,Norway,urgent", "row 3: it has a cell with no heading"),
        ("matching", "pair_1,pair_2", "Erstes,Zweites", "--columns pair_1=Erstes,pair_2=Zweites"),
        ("edges", "pair_1,pair_2,weight", "Erstes,Zweites,Gewicht", "--columns pair_1=HEADING"),
        ("edges", "pair_1,pair_2", "source,target", "--format edges"),
        ("edges", "3.5", "", "row 2: it has no score or weight"),
        ("matching", "3,4", "3,44", "row 3: the vertex '44' is unknown"),
        ("matching", "3,4", "3,5", "row 3: .*not an edge"),
        ("matching", "3,4", "3,2", "row 3: .*the vertex '2' is used twice, first in row 2"),
        ("matching", "3,4", "3,", "row 3: an exchange needs two ids"),
        ("matching", "pair_1,pair_2\n1,2", "11,22", "row 1: the vertex '11' is unknown"),
        ("matching", "pair_1,pair_2\n1,2", "x1,x2", "row 1: no known header"),
        ("matching", "pair_1,pair_2\n1,2", "1;2", "row [12]: the vertex .* is unknown"),
        ("matching", MATCHING_CSV, "Erstes,Zweites", "no known header"),
        ("matching", MATCHING_CSV, "1,2,3", "row 1: .*pass --max-cycle 3"),
        ("matching", MATCHING_CSV, "1,2,1", "holds a vertex twice"),
        ("edges", "3.5", "3,5", "row 2: .*no heading"),
        ("edges", "3.5", "n/a", "row 2: .*not a number"),
        ("edges", "3,4,8", "3,3,8", "row 4: .*a loop"),
        ("edges", "3,4,8", "2,1,8", "row 4: .*another weight"),
        ("edges", "3,4,8", "3", "row 4: .*needs two ids"),
        ("edges", "3,4,8", "1.23457E+11,4,8", "has rounded the id"),
        ("edges", "3,4,8", '"3,000",4,8', "could be 3 or 3000"),
        ("edges", "weight", "weight,score", "--columns score=weight"),
        ("edges", "pair_1,pair_2", "from,to", "--format edges"),
        ("edges", TEXTS["edges.csv"], "pair_1,pair_2\n", "no row follows the header"),
        ("arcs", "donor,recipient", "source,target", "--format arcs"),
        ("arcs", "1.5", "", "row 2: .*no score"),
    ],
)
def test_a_fault_is_named(kind, old, new, message, read):
    with pytest.raises(InputError, match=f"(?s)table.*{message}"):
        read(kind, CLEAN[kind].replace(old, new))


@pytest.mark.parametrize(
    ("cells", "weights"),
    [
        (["1,234", "0,5"], ["1.234", "0.5"]),
        (["1,234", "0.5"], ["1234", "0.5"]),
        (["1.234", "2.000,5"], ["1234", "2000.5"]),
        (["1.234", "1.25"], ["1.234", "1.25"]),
        (["1 234,5", "−2"], ["1234.5", "-2"]),
        (["0,125", "1,5E+03"], ["0.125", "1500"]),
        (["1.234", "2"], None),
        (["1,234", "2"], None),
    ],
)
def test_the_other_cells_settle_the_decimal_mark(cells, weights, read):
    text = f"pair 1;pair 2;weight\n1;2;{cells[0]}\n2;3;{cells[1]}\n"
    if weights is None:
        with pytest.raises(InputError, match=r"row 2: .*could be 1234 or have three decimals"):
            read("edges", text)
    else:
        assert [weight for _, _, weight in read("edges", text, zero_scores="keep")] == list(
            map(Fraction, weights)
        )


def test_zeros_matter_only_where_the_pool_has_both_ids(read):
    both = Game({"X": ["7", "007", "0012", "1006"]}, [("7", "0012"), ("007", "1006")])
    assert read("owners", "7,A\n007,B\n12,A\n1 006,B\n", both).players == {
        "A": ("7", "0012"),
        "B": ("007", "1006"),
    }
    assert read("matching", '7.0,12\n007,"1,006"\n', both) == [["0012", "7"], ["007", "1006"]]
    with pytest.raises(InputError, match="'07' could be any of"):
        read("matching", "07,12\n", both)
    with pytest.raises(InputError, match=r"no owner for 1 pair.*'007'"):
        read("owners", "7,A\n12,A\n1006,B\n", both)


def test_ids_that_look_like_headings_are_ids(read):
    for text in ("v3,v4\nv1,v2\nv2,v3\n", "a,b\nb,c\nc,d\n"):
        assert len(read("edges", text, format="edges")) == 3
    assert read("edges", "u,v\n1,2\n", format="edges") == [("1", "2", 1)]
    game = Game({"X": ["v1", "v2", "v3", "v4"]}, [("v1", "v2"), ("v3", "v4")])
    assert len(read("matching", "v1,v2\nv3,v4\n", game)) == 2
    with pytest.raises(InputError, match="'v1' is unknown"):
        read("matching", "v1,v2\nv3,v4\n", Game({"X": ["v3", "v4"]}, [("v3", "v4")]))


def test_the_owners_column_can_be_named(read, notes):
    text = "Hospital,Pair ID,Country\n" + "".join(f"H{n % 2},{n},C\n" for n in range(1, 6))
    assert read("owners", text).names == ["C"]
    assert "did not use 'Hospital'" in notes.text
    assert read("owners", text, owner_property="hospital").names == ["H0", "H1"]
    with pytest.raises(InputError, match="Did you mean 'Hospital'"):
        read("owners", text, owner_property="hospitl")


def test_two_sheets_that_both_fit_are_refused(read):
    with pytest.raises(InputError, match="could each be the plan"):
        read("matching", workbook([[1, 2]], [[3, 4]]))


def test_donors_may_name_their_recipient(saved):
    text = "donor,paired recipient,recipient,score\nD1,R1,R2,1\nD2,R1,R2,5\nD3,R2,R1,2\nA,,R1,9\nD4,R3,,\n"
    pool = read_pool(saved("arcs.csv", text))
    assert (pool.pairs, pool.edges, pool.altruists) == (["R1", "R2", "R3"], [("R1", "R2", 7)], {"A": "A"})


def test_owners_add_the_pairs_that_an_edge_table_cannot_list(saved, notes):
    game = load(saved("edges.csv", TEXTS["edges.csv"]), owners=saved("o.csv", OWNERS_CSV + "Total,5\n"))
    assert game == GAME
    assert "adds 1 pair with no exchange: '5'" in notes.text


@pytest.mark.parametrize("other", ["01006", "1.006"])
def test_ids_of_an_edge_table_that_may_be_one_are_refused(other, read):
    assert read("edges", "pair_1;pair_2\n1;1 006\n2;1006\n") == [("1", "1006", 1), ("1006", "2", 1)]
    with pytest.raises(InputError, match=f"'1006' and '{other}' could be one id"):
        read("edges", f"pair_1;pair_2\n1;{other}\n2;1006\n")
