"""Tables in which a row is not simply one more arc or exchange."""

import openpyxl
import pytest

from certcore import Game, InputError, load_matching
from tests.formats.reading import read_pool

PATH = Game({"A": [1, 2, 3, 4, 5]}, [(1, 2), (2, 3), (3, 4), (1, 3)])
FILLER = "".join(f"{n},{n + 1},{{0}}\n" for n in range(10, 90))  # a sorted file has its other values last


@pytest.mark.parametrize(
    "heading, usual, other",
    [("Compatible?", "yes", "no"), ("compatible", 1, 0), ("Cross-match", "neg", "pos"), ("round", 1, 2)],
)
def test_a_column_that_sets_arcs_apart_is_refused(heading, usual, other, saved):
    text = f"donor,recipient,{heading}\n{FILLER.format(usual)}1,2,{usual}\n2,1,"
    assert read_pool(saved("arcs.csv", f"{text}{usual}")).edges == [("1", "2", 2)]
    with pytest.raises(
        InputError, match=rf"arcs.csv: .* do not count: '{usual}' \(81\), '{other}' \(1\).*--where"
    ):
        read_pool(saved("arcs.csv", f"{text}{other}"))


@pytest.mark.parametrize(
    "text, warning",
    [
        ("donor,recipient,ok\n1,2,TRUE\n2,1,FALSE\n", "whatever 'ok' says"),
        ("donor,recipient,score\n1,2,1\n2,1,0\n", "a score of 0, as in row 3"),
        ("donor,paired,recipient\nD1,1,2\nD2,2,1\nEnd of list\n", "took 'End of list' for donors"),
        ("donor,paired,recipient\nD1,1,2\nD2,2,1\nTotal,3,3\n", "took row 4, ['Total', '3', '3'], for sums"),
        ("donor,recipient\n101,2\n102,1\n", "add a column 'paired_recipient'"),
    ],
)
def test_a_doubt_about_arcs_is_a_warning(text, warning, saved, notes):
    read_pool(saved("arcs.csv", text))
    assert any(warning in record.message and record.levelname == "WARNING" for record in notes.records)


def test_donors_with_ids_of_their_own_are_not_taken_for_pairs(saved):
    path = saved("arcs.csv", "donor,recipient\nD1,R2\nD2,R1\n")
    with pytest.raises(InputError, match="add a column 'paired_recipient'"):
        read_pool(path)
    assert len(read_pool(path, "arcs").pairs) == 4


@pytest.mark.parametrize(
    "text",
    [
        "donor,recipient\n1,2\n2,1\n3,4\n4,3\n",
        "pair,partner\n1,2\n2,1\n3,4\n4,3\n5,\n",
        "pair_1,pair_2,pair_3,selected\n1,2,,1\n3,4,,1\n",
    ],
)
def test_other_layouts_of_a_plan(text, saved):
    assert load_matching(saved("plan.csv", text), PATH) == [("1", "2"), ("3", "4")]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("pair_1,pair_2,selected\n1,2,1\n3,4,0\n", "'selected' may say that some rows do not count"),
        ("pair_1,pair_2,pair_3\n1,2,3\n", "row 2: .*pass --max-cycle 3"),
        ("donor,recipient\n1,2\n2,3\n3,1\n", "row 2: .*pass --max-cycle 3"),
        ("pair_1,pair_2\n1,2\n2,1\n", "used twice"),
        ('{"1": "2", "2": "1"}', "Give a list of pairs"),
    ],
)
def test_what_is_no_plan_of_two_way_exchanges(text, cause, saved):
    with pytest.raises(InputError, match=cause):
        load_matching(saved("plan", text), PATH)


def test_what_a_workbook_does_not_show_is_pointed_out(tmp_path, notes):
    book, path = openpyxl.Workbook(), tmp_path / "edges.xlsx"
    for row in (["pair_1", "pair_2", "weight"], [1, 2, 5], [2, 3, 6]):
        book.active.append(row)
    book.save(path)
    assert len(read_pool(path).edges) == 2 and not notes.text
    book.active.row_dimensions[2].hidden = True
    book.active["C3"] = "=C2+1"
    book.save(path)
    assert len(read_pool(path).edges) == 2
    assert "hidden or filtered rows" in notes.text and "formulas with no saved value" in notes.text
