"""Tables in which a row is not simply one more arc or exchange."""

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
        InputError, match=rf"arcs.csv: .* which rows count. It has '{usual}' \(81\), '{other}' \(1\)"
    ):
        read_pool(saved("arcs.csv", f"{text}{other}"))


@pytest.mark.parametrize(
    "text, doubt",
    [
        ("donor,paired,recipient\nD1,1,2\nD2,2,1\nEnd of list\n", "not like 'End of list'"),
        ("donor,paired,recipient\nD1,1,2\nD2,2,1\n```\n", "not like '```'"),
        ("donor,recipient\n1,2\n2,1\nRazem,3\n", "not like 'Razem'"),
        ("donor,recipient\nAl,All\nAll,Al\n", "'All' could be an id or a sum"),
        ("donor,recipient\n101,2\n102,1\n", "add a column 'paired_recipient'"),
        ("donor,recipient\nP1,P2\np2,P1\n", "'P2' and 'p2' could be one id"),
        ("i,j\n1,2\n2,3\n", "a row could be an arc or an edge"),
        ("pair_1,pair_2\n1,2\n2,1\n2,3\n", "a row could be an arc or an edge"),
    ],
)
def test_a_doubt_about_arcs_is_refused(text, doubt, saved):
    with pytest.raises(InputError, match=doubt):
        read_pool(saved("arcs.csv", text))


def test_a_row_of_sums_is_left_out(saved):
    assert read_pool(saved("arcs.csv", "donor,paired,recipient\nD1,1,2\nD2,2,1\nTotal,3,3\n")).pairs == [
        "1",
        "2",
    ]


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
        ("pair_1,pair_2,selected\n1,2,1\n3,4,0\n", "'selected' could say which rows count"),
        ("pair_1,pair_2,pair_3\n1,2,3\n", "row 2: .*pass --max-cycle 3"),
        ("donor,recipient\n1,2\n2,3\n3,1\n", "row 2: .*pass --max-cycle 3"),
        ("pair_1,pair_2\n1,2\n2,1\n", "used twice"),
        ('{"1": "2", "2": "1"}', "has a list of pairs"),
    ],
)
def test_what_is_no_plan_of_two_way_exchanges(text, cause, saved):
    with pytest.raises(InputError, match=cause):
        load_matching(saved("plan", text), PATH)
