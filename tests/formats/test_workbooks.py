"""What a workbook holds besides the values of its cells."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

from certcore import InputError, load
from tests.formats.reading import read_pool
from tests.formats.samples import GAME, OWNERS_CSV, TEXTS, workbook

EDGES = [["pair_1", "pair_2", "weight"], [1, 2, 5], [2, 3, 6]]


def book_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def content(book, *changes):
    """The workbook's bytes, with each change made to its XML."""
    plain, changed = io.BytesIO(), io.BytesIO()
    book.save(plain)
    with zipfile.ZipFile(plain) as parts, zipfile.ZipFile(changed, "w") as archive:
        for name in parts.namelist():
            part = parts.read(name).decode()
            for old, new in changes:
                part = part.replace(old, new)
            archive.writestr(name, part)
    return changed.getvalue()


CALCULATED = (' fullCalcOnLoad="1"', "")


@pytest.mark.parametrize("formula", ["<f>3+3</f>", '<f t="shared" si="0"/>'])
def test_a_formula_counts_only_with_its_result(formula, saved):
    with_result = ("<v>6</v>", f"{formula}<v>6</v>")
    assert read_pool(saved("p", content(book_of(EDGES), with_result, CALCULATED))).edges[1] == ("2", "3", 6)
    for changes in ([with_result], [("<v>6</v>", f"{formula}<v/>"), CALCULATED]):
        with pytest.raises(InputError, match="row 3, column 3: its formula has not been calculated"):
            read_pool(saved("p", content(book_of(EDGES), *changes)))


def test_a_formula_on_another_sheet_does_no_harm(saved):
    assert len(read_pool(saved("p", workbook(EDGES, [["=1+1"]]))).edges) == 2


def test_hidden_rows_are_seen_whatever_the_prefix_of_their_tags(saved):
    book = book_of(EDGES)
    book.active.row_dimensions[3].hidden = True
    prefix = (
        "<sheetData>",
        '<sheetData xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main">',
    )
    path = saved("p", content(book, prefix, ("<row ", "<x:row "), ("</row>", "</x:row>")))
    with pytest.raises(InputError, match="row 3 is hidden"):
        read_pool(path)
    assert [len(read_pool(path, hidden_rows=way).edges) for way in ("drop", "keep")] == [1, 2]


def test_a_row_that_is_struck_out_in_part_is_not_dropped(saved):
    book = book_of(EDGES)
    book.active["C3"].font = Font(strike=True)
    for way in (None, "drop"):
        with pytest.raises(InputError, match="row 3 is struck out only in part"):
            read_pool(saved("p", content(book)), hidden_rows=way)


def test_a_hidden_column_of_a_matrix_is_like_a_hidden_row(saved):
    book = book_of([["donor", "P1", "P2", "P3"], ["P1", 0, 1, 1], ["P2", 1, 0, 0], ["P3", 1, 0, 0]])
    book.active.column_dimensions["D"].hidden = True
    with pytest.raises(InputError, match="the columns of 'P3' are hidden"):
        read_pool(saved("p", content(book)))
    assert read_pool(saved("p", content(book)), hidden_rows="drop").pairs == ["P1", "P2"]


def test_a_merged_cell_stands_in_each_of_its_places(saved):
    book = book_of([["paired_recipient", "donor", "recipient"], [1, "D1", 2], [None, "E1", 3], [2, "D2", 1]])
    book.active.merge_cells("A2:A3")
    assert read_pool(saved("p", content(book))).donors["1"] == {"D1": {"2": 1}, "E1": {"3": 1}}
    book = book_of([["June"], ["donor", "P1", "P2", "P3"], ["P1", 0, 4], ["P2", 1, 0, 0], ["P3", 1, 0, 0]])
    book.active.merge_cells("A1:D1")
    book.active.merge_cells("C3:D3")
    assert read_pool(saved("p", content(book))).edges == [("P1", "P2", 5), ("P1", "P3", 5)]


@pytest.mark.parametrize(
    "other", [[["donor", "recipient"], [1, "#REF!"]], [["Spender", "Empfänger"], [1, 2]]]
)
def test_no_sheet_that_could_be_meant_is_passed_over(other, saved):
    path = saved("p", workbook([["donor", "recipient"], [1, 2], [2, 1]], other))
    with pytest.raises(InputError, match=r"(?s)could each be the pool.*--sheet Sheet\n.*--sheet Sheet1"):
        read_pool(path)
    assert read_pool(path, sheet="sheet").edges == [("1", "2", 2)]


def test_one_workbook_may_hold_every_table(tmp_path):
    book = openpyxl.Workbook()
    for title, text in (("Old", "pair_1,pair_2\n1,5"), ("Pool", TEXTS["edges.csv"]), ("Owners", OWNERS_CSV)):
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book["Pool"].sheet_state = "hidden"
    book.save(path := tmp_path / "all.xlsx")
    assert load(path, owners=path, sheet=["Pool", "Owners"]) == GAME
    assert load(path, owners=path).edges == [("5", "1", 1)]


@pytest.mark.parametrize("options", [[], ["--sheet", "Pool", "--sheet", "Owners", "--sheet", "Plan"]])
def test_the_titles_say_which_sheet_is_which(options, cli):
    book = openpyxl.Workbook()
    texts = {"Pool": "donor,recipient 1,2 2,1", "Owners": "pair,country 1,N 2,S", "Plan": "pair_1,pair_2 1,2"}
    for title, text in texts.items():
        sheet = book.create_sheet(title)
        for line in text.split():
            sheet.append(line.split(","))
    book.save("all.xlsx")
    assert cli("verify", "all.xlsx", "all.xlsx", "--owners", "all.xlsx", *options).status == 0
