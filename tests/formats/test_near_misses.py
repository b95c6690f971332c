"""Files that look almost like harmless ones. Each is read as it states, or refused with a way out."""

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from certcore import InputError, load, load_matching

ARCS = ["1,2,5", "2,1,5", "3,4,5", "4,3,5"]
POOL = "donor,recipient,score\n" + "\n".join(ARCS)
OWNERS = "pair,country\n1,Norway\n2,Sweden\n3,Norway\n4,Sweden\n"


def with_column(heading, values):
    return f"donor,recipient,score,{heading}\n" + "\n".join(map(",".join, zip([*ARCS, "1,3,5"], values)))


@pytest.fixture
def game_of(saved):
    return lambda text, owners=OWNERS, **options: load(saved("p", text), owners=saved("o", owners), **options)


@pytest.mark.parametrize("heading", ["donor name", "donor"])
def test_a_donor_goes_by_the_id_and_not_by_the_name(heading, game_of):
    rows = "First Name,D1,1,2\nSecond Name,D2,2,1\nThird Name,A1,,3\n"
    game = game_of(f"{heading},donor_id,paired_recipient,recipient\n{rows}", max_chain=1)
    assert game.altruists == ("A1",) and "Name" not in str(game.to_document())


@pytest.mark.parametrize("heading", ["pair_id", "pair", "incompatible_recipient"])
def test_a_column_that_could_say_whose_donor_each_is(heading, game_of):
    text = f"{heading},donor_id,recipient_id\n1,3,2\n2,4,1\n3,1,4\n4,2,1\n"
    with pytest.raises(InputError, match=f"paired_recipient={heading}"):
        game_of(text)
    assert game_of(text, columns={"paired_recipient": heading}).edges == [("1", "2", 2)]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (with_column("compatible", ["1", "1", "0", "0", "99"]), "'compatible' could say"),
        (with_column("compatible", ["1", "1", "0", "0", "-99"]), "'compatible' could say"),
        (with_column("x", ["0.9999999999", "1.0000000002", "2e-10", "1.3e-12"]), "'x' could say"),
        (with_column("xm", [f"{x} 2024-01-1{n}" for n, x in enumerate("aabb")]), "'xm' could say"),
        ("donor,recipient,Weight (kg)\n1,2,81.5\n2,1,64\n", r"score=Weight \(kg\)"),
        ("donor,paired_recipient,recipient\nD1,1,2\nD2,2,1\n#D3,3,4\n#D4,4,3\n", "start a comment"),
        (POOL + "\n#4,1,5", "start a comment"),
        ("donor_pair,recipient\nP1,R2\nP2,R1\n", "never receive"),
        *(
            (f"{corner},1,2,3\n1,0,1,0\n2,0,0,1\n3,1,0,0\n", "--format matrix")
            for corner in ("Donor (columns) / Recipient (rows)", "Donor →")
        ),
    ],
)
def test_a_pool_that_could_mean_something_else(text, complaint, saved):
    with pytest.raises(InputError, match=complaint):
        load(saved("p", text), split=2, max_cycle=3)


def test_a_remark_in_brackets_can_change_a_heading(game_of):
    owners = "pair,Country (of birth),hospital\n1,X,Oslo\n2,Y,Lund\n3,Z,Oslo\n4,Y,Lund\n"
    with pytest.raises(InputError, match="could say"):
        game_of(POOL, owners)
    assert game_of(POOL, owners, columns={"unused": "*"}).names == ["Lund", "Oslo"]
    assert game_of(POOL.replace("score", "Score (0-100)")) == game_of(POOL)


@pytest.mark.parametrize(
    "text",
    [
        with_column("donor_code", ["K40", "K52", "K61", "K33"]),
        with_column("Donor (age)", ["40", "52", "61", "33"]),
        "From,2024-01-01,To,2024-03-31\n" + POOL,
    ],
)
def test_a_pool_that_needs_no_option(text, game_of):
    assert game_of(text).merging_donors() == game_of(POOL)


def test_one_label_of_a_matrix_in_another_spelling(game_of):
    matrix = "donor,1,2,3,4\n1,0,15,0,0\n2,20,0,1,0\n3,0,25,0,7\n4,0,0,1,0\n"
    assert game_of(matrix.replace("donor,1,2", "donor,1,2E+00")) == game_of(matrix)


def test_a_condition_that_also_meets_the_owners(game_of):
    pool = with_column("status", ["ok", "ok", "ok", "declined"])
    owners = OWNERS.replace("\n", ",active\n").replace("country,active", "country,status")
    with pytest.raises(InputError, match="--where status=active"):
        game_of(pool, owners, where="status=ok")
    assert game_of(pool, owners, where=["status=ok", "status=active"]).edges == [("1", "2", 10)]


@pytest.mark.parametrize(
    "column",
    ["Exchange yes no", "Exchange done cancelled", "selected 0.9999999999 2e-10", "value 1.0 1.2e-12"],
)
def test_a_plan_whose_rows_may_not_all_count(column, game_of, saved):
    with pytest.raises(InputError):
        load_matching(saved("m", "pair_1,pair_2,{}\n1,2,{}\n3,4,{}\n".format(*column.split())), game_of(POOL))


@pytest.mark.parametrize("text", ["pair_1,pair_2,score\n1,2,10\n3,4,10", POOL])
def test_a_plan_may_end_in_its_total(text, game_of, saved):
    assert load_matching(saved("m", text + "\nTotal,,20\n"), game_of(POOL)) == [("1", "2"), ("3", "4")]


def test_text_that_is_struck_out_within_its_cell(tmp_path):
    book = openpyxl.Workbook()
    for row in (["donor", "recipient"], ["P1", "P2"], ["P2", "P1"], ["P3", "P4"]):
        book.active.append(row)
    book.active.append([CellRichText(TextBlock(InlineFont(strike=True), own)) for own in ("P4", "P3")])
    book.save(tmp_path / "p.xlsx")
    with pytest.raises(InputError, match="row 5 is hidden or struck out"):
        load(tmp_path / "p.xlsx", split=2)
    assert len(load(tmp_path / "p.xlsx", split=2, hidden_rows="drop").edges) == 1
