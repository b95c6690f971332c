"""Compatibility matrices, with and without labels."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcore import InputError, load
from tests.formats.reading import read_pool

ARCS = [("P1", "P2", 1), ("P1", "P3", 1), ("P2", "P1", 1), ("P3", "P2", 1)]
NUMBERED = [(a[1], b[1], score) for a, b, score in ARCS]


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("donor\\recipient,P1,P2,P3\nP1,0,1,1\nP2,1,0,0\nP3,0,1,0\n", ARCS),
        ("recipient/donor,P1,P2,P3\nP1,0,1,0\nP2,1,0,1\nP3,1,0,0\n", ARCS),
        (",P3,P1,P2\nP1,x,,x\nP2,,x,\nP3,,,x\n", ARCS),
        (";P1;P2;P3\nP1;-;WAHR;WAHR\nP2;WAHR;-;FALSCH\nP3;FALSCH;WAHR;-\n", ARCS),
        ("P1 P2 P3\nP1 NA 1 1\nP2 1 NA 0\nP3 0 1 NA\n", ARCS),
        ("P1,P2,P3\n0,1,1\n1,0,0\n0,1,0\n", ARCS),
        ("P1,0,1,1\nP2,1,0,0\nP3,0,1,0\n", ARCS),
        (",P1,P2,P3\n1,0,1,1\n2,1,0,0\n3,0,1,0\n", ARCS),
        (",0,1,2\nP1,0,1,1\nP2,1,0,0\nP3,0,1,0\n", ARCS),
        (",P1,P2,P3,Total\nP1,0,1,1,2\nP2,1,0,0,1\nP3,0,1,0,1\nTotal,1,2,1,4\n", ARCS),
        ("donor,P1,P2,P3,Razem\nP1,,1,1,2\nP2,1,,,1\nP3,,1,,1\nRazem,1,2,1,4\n", ARCS),
        (",score,score,score\nrecipient,P1,P2,P3\ndonor,,,\nP1,0,1,1\nP2,1,0,0\nP3,0,1,0\n", ARCS),
        (",P1,P2,P3\nP1,X,1,1\nP2,1,X,0\nP3,0,1,X\n", ARCS),
        (",Al,Bo,Razem\nAl,0,2,2\nBo,3,0,3\nRazem,3,2,5\n", [("Al", "Bo", 2), ("Bo", "Al", 3)]),
        (",p1,p2,p3\nP1,0,1,1\nP2,1,0,0\nP3,0,1,0\n", ARCS),
        ("0,1,1\n1,0,0\n0,1,0\n", NUMBERED),
        ("NA,1,1\n1,NA,0\n0,1,NA\n", NUMBERED),
        (",1,1\n1,,0\n0,1,\n", NUMBERED),
        (",X1,X2,X3\n3,0,1,0\n1,0,1,1\n2,1,0,0\n", NUMBERED),
        ("June\n\n0 1 1\n1 0 0\n0 1 0\n", NUMBERED),
        (",a,b\na,0,2\nb,3,0\n", [("a", "b", 2), ("b", "a", 3)]),
        (",Pair 1,Pair 2\nPair 1,0,2\nPair 2,3,0\n", [("Pair 1", "Pair 2", 2), ("Pair 2", "Pair 1", 3)]),
    ],
)
def test_a_layout(text, arcs, saved):
    assert list(read_pool(saved("m", text)).arcs()) == arcs


@settings(max_examples=150)
@given(
    size=st.integers(3, 60),
    rng=st.randoms(use_true_random=False),
    top=st.booleans(),
    left=st.booleans(),
    label=st.sampled_from(["{}", "P{}", "10{}"]),
    most=st.sampled_from([1, 90]),
    sign=st.sampled_from(",;\t "),
)
def test_any_matrix_comes_back(size, rng, top, left, label, most, sign, tmp_path_factory):
    ids = [label.format(n + 1) if top or left else str(n + 1) for n in range(size)]
    arcs = {tuple(rng.sample(ids, 2)): rng.randint(1, most) for _ in range(size)}
    rows = [[""] * left + ids] * top + [[a] * left + [str(arcs.get((a, b), 0)) for b in ids] for a in ids]
    path = tmp_path_factory.mktemp("matrix") / "m"
    path.write_text("\n".join(map(sign.join, rows)))
    assert {(a, b): score for a, b, score in read_pool(path).arcs()} == arcs
    assert {(b, a): score for a, b, score in read_pool(path, "matrix-transposed").arcs()} == arcs


@pytest.mark.parametrize(
    "text",
    [
        ",0,1\n0,5,6\n1,6,7\n",
        "0,1,5\n1,2,5\n",
        "a,b,1\nb,c,1\n",
    ],
)
def test_a_small_table_of_edges_is_no_matrix(text, saved):
    with pytest.raises(InputError, match=r"--format edges|Head the columns"):
        read_pool(saved("p", text))


def test_a_row_with_no_column_is_an_altruist(saved):
    text = ",P1,P2\nP1,0,1\nP2,1,0\nA1,1,0\n"
    assert list(read_pool(saved("m", "donor" + text)).altruists) == ["A1"]
    with pytest.raises(InputError, match="which side"):
        read_pool(saved("m", text))
    with pytest.raises(InputError, match="the recipients 'A1' are not among the donors"):
        read_pool(saved("m", text), "matrix-transposed")


@pytest.mark.parametrize("text", [",R1,R2\nD1,0,4\nD2,3,0\nE2,5,0\n", ",D1,D2,E2\nR1,0,3,5\nR2,4,0,0\n"])
def test_donors_with_ids_of_their_own_need_the_owners(text, saved):
    owners = saved("o", "recipient,donor,country\nR1,D1,A\nR2,D2,B\nR2,E2,B\n")
    assert load(saved("m", text), owners=owners, max_cycle=3).arcs == [("R1", "R2", 4), ("R2", "R1", 5)]
    with pytest.raises(InputError, match="give --owners the columns 'donor' and 'recipient'"):
        read_pool(saved("m", text))


def test_a_matrix_with_no_labels_is_numbered_as_its_owners_are(saved, notes):
    game = load(saved("m", "0,1\n1,0\n"), format="matrix", owners=saved("o", "pair,country\n0,A\n1,B\n"))
    assert game.edges == [("0", "1", 2)] and "numbered 0 to 1" in notes.text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("P2,1,0,0", "P2,1,0,-1", "row 3: column 4: '-1' might mean that there is no arc"),
        ("P2,1,0,0", "P2,1,0,#N/A", "row 3: column 4: '#N/A' is not a number"),
        ("P2,1,0,0", "P2,1,0,0,1", "row 3: .*a cell with no heading"),
        ("P3,0,1,0", "P3,0", "row 4: .*too few cells"),
        ("P1,0,1,1", "P1,x,x,1", "row 2: x could mean yes or no"),
        ("P3,0,1,0", "P2,0,1,0", "two rows have the label 'P2'"),
    ],
)
def test_a_fault_is_named(old, new, message, saved):
    with pytest.raises(InputError, match=message):
        read_pool(saved("m", ",P1,P2,P3\nP1,0,1,1\nP2,1,0,0\nP3,0,1,0\n".replace(old, new)))


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("pools.in_tables.matrix.MAX_VALUES", "limit of 8 cells"),
        ("pools.pool_building.MAX_ARCS", "and 8 arcs"),
    ],
)
def test_the_limits_hold(limit, message, saved, monkeypatch):
    monkeypatch.setattr(f"certcore.formats.{limit}", 8)
    with pytest.raises(InputError, match=message):
        read_pool(saved("m", "0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0\n"))


@pytest.mark.parametrize("size", [3, 70])
def test_a_column_with_no_row_is_judged_like_any_other(size, saved):
    names = [a + b for a in "ABCDEFGHIJ" for b in "aeiouyz"][:size]

    def read(cell):
        rows = [["", *names, "Zed"], *([a, *(str(int(a < b)) for b in names), cell(a)] for a in names)]
        return read_pool(saved("m", "\n".join(map(",".join, rows))))

    assert read(lambda _: "40").pairs == names
    with pytest.raises(InputError, match="'Zed' could say"):
        read(lambda name: str(int(name < "Ai")))


def test_a_matrix_of_incompatibilities_is_refused(saved):
    with pytest.raises(InputError, match="a mark could mean incompatible"):
        read_pool(saved("m", ",P1,P2,P3\nP1,1,0,0\nP2,0,1,1\nP3,1,0,1\n"))


def test_a_symmetric_matrix_needs_no_side(saved):
    assert read_pool(saved("m", ",1,2,3\n1,0,1,1\n2,1,0,0\n3,1,0,0\n"), max_cycle=3).arc_count() == 4
