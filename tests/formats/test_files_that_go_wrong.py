"""Each folder of inputs/ stands for a kind of file that was once misread or refused."""

import json
import re
from pathlib import Path

import pytest

INPUTS = Path(__file__).parent / "inputs"
THREE = "verify pool.csv plan.csv --owners owners.csv"

REFUSED = [
    ("verdict-column", "info pool.csv", "'Result'.*'compatible' .3., 'incompatible' .1.*--where"),
    ("verdict-in-plan", "verify game.json plan.csv", "'Status'.*'cancelled'.*--where"),
    ("not-a-plan", "verify game.json plan.txt", "plan.txt: no row holds two ids"),
    ("three-in-a-row", THREE, "row 1.*--max-cycle 3"),
    ("excel-errors", "info pool.csv", "row 3.*column 2: '#N/A' is a spreadsheet's error"),
    ("not-a-pool", "info pool.dat", "describes pairs.*has no arcs"),
    ("sheets", "info pool.xlsx", "'March' and .*'June' could both be meant.*--sheet"),
]
READ = [
    ("verdict-column", "info pool.csv --where Result=compatible", {"edges": 1}),
    ("verdict-in-plan", "verify game.json plan.csv --where Status=done", {"matching": [["1", "2"]]}),
    ("three-in-a-row", f"{THREE} --max-cycle 3", {"utilities": {"North": 2, "South": 1}}),
    ("r-row-names", "info game.json --owners owners.txt", {"players": 2}),
    ("r-missing", "info pool.csv", {"vertices": 2, "altruists": 2}),
    ("exponent", "info pool.csv", {"vertices": 2, "edges": 1}),
    ("numbered-header", "info pool.csv --format edges", {"vertices": 3, "edges": 2}),
    ("graph-altruist", "info pool.json", {"vertices": 2, "altruists": 1, "edges": 1}),
    ("graph-default", "solve pool.graphml --split 2 --objective max-weight", {"value": 7}),
    ("graph-directed", "info pool.graphml", {"edges": 0}),
    ("graph-names", "verify pool.graphml plan.csv", {"answer": "in-core"}),
    ("matrix", "info pool.csv", {"vertices": 3, "edges": 1}),
    ("sheets", "info pool.xlsx --sheet June", {"edges": 2}),
    (
        "own-headings",
        "info pool.csv --columns donor=Spender,recipient=Empfänger,score=Punkte",
        {"vertices": 3, "edges": 1},
    ),
    ("donors-in-owners", "info pool.csv --owners owners.csv", {"vertices": 2, "edges": 1}),
    ("donors-in-plan", THREE, {"utilities": {"North": 2, "South": 2}}),
    ("failure-column", "info pool.input", {"edges": 1}),
    ("appended-altruists", "info pool.input", {"edges": 1, "altruists": 1}),
    ("networkx-edgelist", "solve pool.txt --format edges --split 1 --objective max-weight", {"value": 8}),
    ("two-donors", "solve pool.csv --split 2 --objective min-weight", {"value": 2}),
]


@pytest.fixture
def run_in(cli, monkeypatch):
    def run(folder, command):
        monkeypatch.chdir(INPUTS / folder)
        return cli(*command.split())

    return run


@pytest.mark.parametrize(("folder", "command", "message"), REFUSED)
def test_it_is_refused(folder, command, message, run_in):
    run = run_in(folder, command)
    assert (run.status, run.out) == (2, "") and re.search(message, run.err)


@pytest.mark.parametrize(("folder", "command", "right"), READ)
def test_it_is_read(folder, command, right, run_in):
    answer = json.loads(run_in(folder, f"{command} --json").out)
    answer |= answer.get("objective") or {}
    assert {key: answer[key] for key in right} == right


def test_no_folder_is_forgotten():
    assert {folder for folder, *_ in REFUSED + READ} == {path.name for path in INPUTS.iterdir()}


def test_a_fourth_column_gets_a_note(run_in):
    assert re.search("Note: .*fourth column", run_in("failure-column", "info pool.input").err)


def test_info_says_in_words_who_gives_to_whom(run_in):
    assert "the donor of P1 can give to P3" in run_in("matrix", "info pool.csv").out
    assert "the donor of P3 can give to P1" not in run_in("matrix", "info pool.csv").out
    assert (
        "the donor of P2 can give to P3" in run_in("matrix", "info pool.csv --format matrix-transposed").out
    )
    assert "the altruist A1 can give to R1" in run_in("r-missing", "info pool.csv").out
    own = run_in("own-headings", "info pool.csv --columns donor=Spender,recipient=Empfänger,score=Punkte")
    assert "'Spender' as the donor, 'Empfänger' as the recipient, 'Punkte' as the score" in own.out
