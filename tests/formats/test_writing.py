"""Matchings as JSON and as written tables, and files that are whole or not at all."""

import csv
import subprocess
import sys
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from certcore import Game, InputError
from certcore.explain.plan_writing import write_matching_table
from certcore.formats.plans.plan_file import load_matching
from certcore.support.table_writing import csv_text
from tests.conftest import ROOT, needs_posix
from tests.formats.samples import GAME

FORMULAS = Game({"=1+1": ["+a", "-b"], "@x": ["007", " =c"]}, [("+a", "007", "-2.5"), ("-b", " =c")])


@pytest.mark.parametrize(
    "text", ['[["1", "2"], [3, 4.0]]', '{"answer": "found", "matching": [[1, 2], [3, 4]]}']
)
def test_a_matching_in_json(text, saved):
    assert load_matching(saved("plan", text), GAME) == [("1", "2"), ("3", "4")]
    assert load_matching(saved("plan", "[]"), GAME) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"matching": null}', 'no plan under "matching"'),
        ('{"players": {}, "edges": []}', 'no plan under "matching"'),
        ("[[1, 2], [2, 3]]", "exchange 2 .*used twice"),
        ("[[1, 3]]", "not an edge"),
        ("[[1, 9]]", "'9' is unknown"),
        ("[1, 2]", "this is no plan"),
    ],
)
def test_a_faulty_matching_in_json(text, message, saved):
    with pytest.raises(InputError, match=f"plan: .*{message}"):
        load_matching(saved("plan", text), GAME)


def test_csv_keeps_text_as_text_and_numbers_as_numbers():
    rows = [["=1+1", "+a", "-b", "@c", " =d", "'=e", "x;=f", "plain"], [-1, Fraction(-5, 2), None, 0.5]]
    assert list(csv.reader(csv_text(rows).splitlines())) == [
        ["'=1+1", "'+a", "'-b", "'@c", "' =d", "''=e", "x;=f", "plain"],
        ["-1", "-2.5", "", "0.5"],
    ]
    assert '"x;=f"' in csv_text(rows)


def test_a_workbook_holds_no_formula(tmp_path):
    write_matching_table(tmp_path / "plan.xlsx", FORMULAS, [("007", "+a")])
    header, row = openpyxl.load_workbook(tmp_path / "plan.xlsx").active.rows
    assert [cell.value for cell in header] == ["pair_1", "pair_2", "owner_1", "owner_2", "weight"]
    assert [cell.value for cell in row] == ["+a", "007", "=1+1", "@x", -2.5]
    assert [cell.data_type for cell in row] == ["s", "s", "s", "s", "n"]


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.csv, \.tsv or \.xlsx"):
        write_matching_table(tmp_path / "plan.ods", GAME, [])


odd_ids = st.text(" '\"=-,;\t\n\r#07.aé\x01\ud800", min_size=1, max_size=4).filter(str.strip)


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
@settings(max_examples=50)
@given(ids=st.lists(odd_ids, min_size=6, max_size=6, unique=True), size=st.integers(0, 3))
@example(ids=["pair_1", "pair_2", "=a", "'=a", "7", "7.0"], size=3)
@example(ids=["\x01", " \x01", "# a", "-", "\n=", "\ud800"], size=3)
@example(ids=["a", "a ", "007", "7", "1e5", "#N/A"], size=3)
def test_a_written_table_loads_back(suffix, tmp_path_factory, ids, size):
    pairs = list(zip(ids[::2], ids[1::2]))
    game, path = (
        Game({ids[0]: ids[:3], "B": ids[3:]}, pairs),
        tmp_path_factory.getbasetemp() / f"plan{suffix}",
    )
    write_matching_table(path, game, pairs[:size])
    assert game.number_matching(load_matching(path, game)) == game.number_matching(pairs[:size])


@pytest.mark.parametrize(
    ("accident", "status"),
    [
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))", 2),  # writing fails as on a full disk
        ("os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)", -9),
    ],
)
@needs_posix
def test_an_accident_leaves_the_old_file(accident, status, saved, tmp_path):
    GAME.save(tmp_path / "game.json")
    output = saved("old.json", "precious")
    program = f"import os, resource, signal; from certcore.cli.app import main; {accident}; main()"
    command = [sys.executable, "-B", "-c", program, "convert", tmp_path / "game.json", "-o", output]
    assert subprocess.run(command, cwd=ROOT, capture_output=True).returncode == status
    assert output.read_text() == "precious"
    assert status < 0 or not list(tmp_path.glob(".*.part"))
