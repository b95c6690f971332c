"""Each folder of inputs/ stands for a kind of file that was once misread or refused."""

import json
import re
import shlex
from pathlib import Path

import pytest

INPUTS = Path(__file__).parent / "inputs"
SOLVE = "solve pool.csv --owners owners.csv"
LONGER = "--max-cycle 3 --max-chain 2"
THREE = "verify pool.csv plan.csv --owners owners.csv"

REFUSED = [
    ("verdict-column", "info pool.csv", "'Result'.*'compatible' .3., 'incompatible' .1.*--where"),
    ("verdict-in-plan", "verify game.json plan.csv", "'Status'.*'cancelled'.*--where"),
    ("not-a-plan", "verify game.json plan.txt", "plan.txt, row 1: no known header"),
    ("three-in-a-row", THREE, "row 1.*--max-cycle 3"),
    ("excel-errors", "info pool.csv", "row 3.*column 2: '#N/A' is a spreadsheet's error"),
    ("not-a-pool", "info pool.dat", "describes pairs.*has no arcs"),
    ("sheets", "info pool.xlsx", "'March', 'June' could each be the pool.*--sheet June"),
    ("unknown-verdict", SOLVE, "'DSA' could say which rows count"),
    ("owners-status", SOLVE, "owners.csv: 'Állapot' could say"),
    ("plan-verdict", THREE, "plan.csv: 'Durchgeführt' could say"),
    ("zero-scores", SOLVE, "first in row 4.*--zero-scores drop.*--zero-scores keep"),
    ("unknown-headings", SOLVE, "--columns donor=Spender,recipient=Empfänger"),
    (
        "matrix-corner",
        "solve pool.csv --split 1 --max-cycle 3",
        "--format matrix.*--format matrix-transposed",
    ),
    ("hidden-rows", "info pool.xlsx", "row 5 is hidden.*--hidden-rows drop.*--hidden-rows keep"),
    ("stale-formula", "info pool.xlsx", "row 4, column 5: its formula has not been calculated"),
    ("one-owner-twice", "info pool.csv --owners owners.csv", "'Belgium.' and 'Belgium'.*and 'Osterreich'"),
    ("not-owners", "info pool.csv --owners owners.csv", "no column is known to be the owner"),
    ("leading-zeros", "info pool.csv", "'7' and '007' could be one id"),
    ("count-line", "info pool.csv --format arcs", "row 1: it could count the pairs and the rows"),
    ("dummy-arcs-wmd", "info pool.wmd --max-cycle 3", "0 or less.*--zero-scores drop"),
    ("foreign-format", "info pool.json", "not a pool that certcore reads.*donor,recipient,score"),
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
    ("unknown-verdict", f"{SOLVE} --columns unused=DSA", {"utilities": {"Norway": 2, "Sweden": 2}}),
    ("unknown-verdict", f"{SOLVE} --where DSA!=positive", {"utilities": {"Norway": 2, "Sweden": 0}}),
    ("harmless-columns", SOLVE, {"utilities": {"Norway": 2, "Sweden": 2}}),
    ("zero-scores", f"{SOLVE} --zero-scores drop", {"utilities": {"Norway": 2, "Sweden": 0}}),
    ("zero-scores", f"{SOLVE} --zero-scores keep", {"utilities": {"Norway": 2, "Sweden": 2}}),
    ("unknown-headings", f"{SOLVE} --columns donor=Spender,recipient=Empfänger", {"matching": []}),
    (
        "matrix-corner",
        "solve pool.csv --split 1 --max-cycle 3 --format matrix-transposed",
        {"matching": [["1", "2", "3"]]},
    ),
    ("hidden-rows", "info pool.xlsx --hidden-rows drop", {"edges": 1}),
    ("hidden-rows", "info pool.xlsx --hidden-rows keep", {"edges": 2}),
    (
        "dummy-arcs",
        f"info pool.input {LONGER}",
        {"vertices": 5, "altruists": 1, "arcs": 6, "most_transplants": 5},
    ),
    ("dummy-arcs-wmd", "info pool.wmd --max-cycle 3 --zero-scores drop", {"most_transplants": 0}),
    ("where-on-some", "info pool.json --where country=Spain --where country=Italy", {"edges": 1}),
    ("no-donor", f"info pool.json {LONGER}", {"most_transplants": 2}),
    (
        "chances-after-arcs",
        "info pool.input --max-cycle 3",
        {"vertices": 5, "arcs": 5, "most_transplants": 3},
    ),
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
    assert (run.status, run.out) == (2, "") and re.search(message, run.err, re.DOTALL)


@pytest.mark.parametrize(("folder", "command", "right"), READ)
def test_it_is_read(folder, command, right, run_in):
    answer = json.loads(run_in(folder, f"{command} --json").out)
    answer |= answer.get("objective") or {}
    assert {key: answer[key] for key in right} == right


def test_no_folder_is_forgotten():
    assert {folder for folder, *_ in REFUSED + READ} == {path.name for path in INPUTS.iterdir()}


def test_a_refusal_has_a_command_for_each_way(run_in, cli):
    commands = re.findall(r"(?m)^ +certcore (.*)", run_in("unknown-verdict", f"{SOLVE} --json").err)
    answers = {own.split()[-1]: json.loads(cli(*shlex.split(own)).out) for own in commands}
    transplants = {way: sum(answer["utilities"].values()) for way, answer in answers.items()}
    assert transplants == {"DSA=negative": 2, "DSA=positive": 0, "unused=DSA": 4}


@pytest.mark.parametrize("folder", ["three-in-a-row", "donors-in-plan", "donors-in-owners"])
def test_a_clean_file_prints_no_note(folder, run_in):
    run = run_in(folder, SOLVE)
    assert (run.status, run.err) == (0, "")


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
