"""Commands that the user gives, and commands to paste."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from certcore.support.system.command_lines import as_word, command_line, split_command
from tests.conftest import ROOT


@pytest.mark.parametrize(
    "command, words",
    [
        (r"C:\tools\solver.exe --in .\data\ x", [r"C:\tools\solver.exe", "--in", ".\\data\\", "x"]),
        (r'"C:\Program Files\s.exe" --name="a b" ""', [r"C:\Program Files\s.exe", "--name=a b", ""]),
        (r"python 'C:\my solver\s.py'", ["python", r"C:\my solver\s.py"]),
        (r"\\server\O'Brien\s.exe D'Arcy", [r"\\server\O'Brien\s.exe", "D'Arcy"]),
    ],
)
def test_a_path_keeps_its_backslashes(command, words, windows):
    assert split_command(command) == words


def test_an_open_quotation_is_bad_input(cli, windows):
    run = cli("fuzz", "--against", r'"C:\Program Files\s.exe')
    assert run.status == 2 and "Mend the quoting" in run.err


def test_a_solver_is_given_its_backslashes(cli, windows):
    Path("solver.py").write_text("import sys; open('given', 'w').write(sys.argv[1]); sys.exit(7)")
    run = cli("fuzz", "--against", rf'"{sys.executable}" solver.py C:\new\table', "--jobs", 0, "--cases", 1)
    assert run.status == 1 and Path("given").read_text() == r"C:\new\table"
    assert (
        rf"solver.py C:\new\table {Path('fuzz-failures')}" in run.out
        and "'" not in run.out.split("Replay")[1]
    )


@pytest.mark.parametrize(
    "text, word",
    [
        (r"C:\data\pool.csv", r"C:\data\pool.csv"),
        (r"C:\my data\pool.csv", r'"C:\my data\pool.csv"'),
        ("C:\\my data\\", r'"C:\my data\\"'),
        ('say "no"', '"say ""no"""'),
        ("a,b&c", '"a,b&c"'),
        ("", '""'),
    ],
)
def test_a_word_is_quoted_for_cmd_and_powershell(text, word, windows):
    assert as_word(text) == word


def test_this_systems_shell_reads_the_words_back():
    words = [r"C:\my data\pool.csv", "C:\\my data\\", 'say "no"', "O'Brien", "a&b", "a=b,c", ""]
    command = command_line(
        [sys.executable, "-c", "import json, sys; print(json.dumps(sys.argv[1:]))", *words]
    )
    assert json.loads(subprocess.run(command, shell=True, capture_output=True).stdout) == words


def test_a_suggested_command_is_quoted_so(cli, windows):
    Path("my data").mkdir()
    for name in "compatibilities.csv", "owners.csv", "plan.csv":
        shutil.copy(ROOT / "examples" / "tutorial" / name, f"my data\\{name}")
    reading = ["--owners", r"my data\owners.csv", "--max-cycle", 3, "--max-chain", 2]
    run = cli("verify", r"my data\compatibilities.csv", r"my data\plan.csv", *reading)
    assert r'certcore solve "my data\compatibilities.csv" --owners "my data\owners.csv" --max' in run.out
