"""What is printed to a narrow terminal, in a narrow code page, and to a pipe that has closed."""

import errno
import io
import json
import os
import re
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from itertools import pairwise
from pathlib import Path

import pytest

import certcore
from certcore.cli.app import run
from certcore.cli.dispatch import COMMANDS
from certcore.cli.screen import show_command
from certcore.cli.terminal_table import print_table
from certcore.support.system.standard_streams import Stream
from tests.conftest import ROOT, needs_posix

TUTORIAL = ROOT / "examples" / "tutorial"
BLOCKED = [
    *("verify", TUTORIAL / "compatibilities.csv", TUTORIAL / "plan.csv"),
    *("--owners", TUTORIAL / "owners.csv", "--max-cycle", 3, "--max-chain", 2),
]


class Screen(io.StringIO):
    encoding = "utf-8"

    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal

    def text(self):
        return re.sub(r"\x1b\[[?\d;]*[a-zA-Z]", "", self.getvalue())


@pytest.fixture
def shown(tmp_path, monkeypatch):
    """What a command prints on a terminal of 80 columns, or to a file."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def call(*arguments, is_terminal=True):
        with redirect_stdout(screen := Screen(is_terminal)), redirect_stderr(screen):
            run(list(map(str, arguments)))
        return screen.text()

    return call


def words_at_80_columns(text):
    """As the terminal shows them, which cuts a longer line at its edge."""
    rows = (line[start : start + 80] for line in text.splitlines() for start in range(0, len(line), 80))
    return {word for row in rows for word in row.split()}


def long_names():
    name = "Universitätsklinikum-Schleswig-Holstein-Campus-Nummer-{} Transplantationszentrum"
    players = {name.format(n): [f"recipient-2024-{n}-{k:04}" for k in range(4)] for n in range(3)}
    ids = [each for owned in players.values() for each in owned]
    certcore.Game(players, pairwise(ids)).save("game.json")


@pytest.mark.parametrize(
    "command",
    [
        BLOCKED,
        ["solve", "game.json", "--cross-check", "-o", "run.json"],
        ["verify", "game.json", "nobody.json"],
        ["info", "game.json"],
        ["check", "saved.json"],
        ["structure", ROOT / "examples" / "couples-found.json"],
        ["reduce", "3sat", ROOT / "examples" / "satisfiable.cnf"],
        ["fuzz", "--cases", 1, "--jobs", 0],
        ["solve", "game.json", "--objective", "the-most-transplants-and-then-the-weight"],
        ["fuzz", "--cases", "as-many-as-can-be-done-before-the-morning-of-the-meeting"],
    ],
    ids=lambda command: command[0],
)
def test_no_word_or_id_is_split(command, shown):
    long_names()
    Path("nobody.json").write_text("[]")
    Path("saved.json").write_bytes((ROOT / "tests" / "saved" / "cycles-source.cert.json").read_bytes())
    in_a_file = shown(*command, is_terminal=False)
    whole = {word for word in in_a_file.split() if len(word) < 70 and "─" not in word}
    assert max(map(len, in_a_file.splitlines())) > 80, "this would pass with no wrapping"
    on_screen = shown(*command)
    assert whole <= words_at_80_columns(on_screen)
    too_long = [line for line in on_screen.splitlines() if len(line) > 80 and len(line.split()) > 2]
    assert all(sys.platform == "win32" and line.startswith("  certcore ") for line in too_long)


@needs_posix
def test_a_real_terminal_is_asked_for_its_width():
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 50))
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
    command = [sys.executable, "-m", "certcore.checker", "tests/saved/best.cert.json"]
    subprocess.run(command, cwd=ROOT, stdout=terminal, env=environment, check=True)
    lines = os.read(screen, 4096).decode().splitlines()
    os.close(screen), os.close(terminal)
    assert len(lines) > 1 and 40 < max(map(len, lines)) <= 50


def test_a_table_that_cannot_fit_comes_in_parts(monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    with redirect_stdout(screen := Screen(True)):
        print_table(["Player", "Pairs", "Offered in all"], [["Bosnia-Herzegovina", 12, 7]])
    assert [line.split() for line in screen.text().splitlines() if "─" not in line] == [
        *(["Player", "Pairs"], ["Bosnia-Herzegovina", "12"], []),
        *(["Offered"], ["Player", "in", "all"], ["Bosnia-Herzegovina", "7"]),
    ]
    assert max(map(len, screen.text().splitlines())) <= 30


def test_each_part_of_a_study_s_tables_names_the_core(shown, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    Path("plan.toml").write_text(
        'pools = [{ generate = "saidman", pairs = 8 }]\nsplits = [2]\nslack = "least"'
    )
    lines = shown("study", "plan.toml", "-o", "out", "--jobs", 0).splitlines()
    headings = [above.split()[:2] for above, line in pairwise(lines) if "─" in line]
    assert len(headings) > 3 and all(heading == ["players", "core"] for heading in headings)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_breaks_no_word_at_a_hyphen(command, shown):
    text = shown(command, "--help")
    assert not re.search(r"\w-\n", text) and max(map(len, text.splitlines())) <= 80
    assert "\N{NON-BREAKING HYPHEN}" not in text


@pytest.mark.parametrize("quotation", ['"Result=not compatible"', "'my pools/May 2024.csv',", "(`a or b`)"])
def test_a_quotation_that_fits_stays_on_one_row(quotation, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    for start in range(40):
        words = ["It's", "x" * start, quotation, "and", "the", "players'", "own", '"long', *"abc" * 9, 'one"']
        Stream(screen := Screen(True), True).write(" ".join(words))
        assert quotation in screen.text() and screen.text().split() == " ".join(words).split()
        assert max(map(len, screen.text().splitlines())) <= 40


def test_a_program_with_a_long_path_starts_a_row_of_its_own(monkeypatch, windows):
    monkeypatch.setenv("COLUMNS", "80")
    with redirect_stdout(screen := Screen(True)):
        show_command("The solver alone: ", f"{'x' * 70} game.json")
    assert "x" * 70 in words_at_80_columns(screen.text())


def test_json_is_never_wrapped(shown):
    long_names()
    assert json.loads(shown("solve", "game.json", "--json"))["answer"] == "found"


def suggestion(text):
    return text.split("To repair it:\n")[1].split("\nTo see")[0]


@needs_posix
def test_a_wrapped_command_can_be_pasted(shown):
    wrapped, plain = (suggestion(shown(*BLOCKED, is_terminal=each)) for each in (True, False))
    assert " \\\n" in wrapped and shlex.split(wrapped.replace("\\\n", "")) == shlex.split(plain)


def test_on_windows_it_stays_one_line(shown, windows):
    wrapped, plain = (suggestion(shown(*BLOCKED, is_terminal=each)) for each in (True, False))
    assert "\n" not in wrapped and wrapped.split() == plain.split()
    assert {word for word in plain.split() if len(word) < 70} <= words_at_80_columns(wrapped)


@pytest.mark.parametrize("code_page", ["cp1252", "cp850", "ascii"])
def test_a_narrow_code_page_keeps_the_answer_readable(code_page, tmp_path):
    certcore.Game.from_arcs({"Győr": ["a"], "Wien": ["b"]}, [("a", "b"), ("b", "a")]).save(
        tmp_path / "game.json"
    )
    screen = io.TextIOWrapper(io.BytesIO(), code_page)
    with redirect_stdout(screen):
        assert run(["solve", str(tmp_path / "game.json")]) == 0
    text = screen.buffer.getvalue().decode(code_page)
    rows = [line for line in text.splitlines() if "|" in line]
    assert "a -> b -> a" in text and r"Gy\u0151r" in text and len({row.index("|") for row in rows}) == 1


@pytest.mark.parametrize("leads_to, status", [("pipe", 0), ("file", 2)])
def test_einval_from_a_pipe_means_that_its_reader_has_left(leads_to, status, tmp_path):
    class Failing(io.FileIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    reading, writing = os.pipe()
    with open(reading), open(writing) as pipe, open(tmp_path / "log", "w") as file:
        target = pipe if leads_to == "pipe" else file
        with redirect_stdout(Failing(target.fileno(), "w", closefd=False)):
            assert run(["check", str(ROOT / "tests" / "saved" / "best.cert.json")]) == status
