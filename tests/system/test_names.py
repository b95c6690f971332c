"""File names and wildcards, as Windows has them."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from certcore.studies.study_folder import Run
from certcore.studies.study_plan import read_plan
from certcore.support import file_writing
from certcore.support.errors import InputError
from certcore.support.system.file_names import refuse_reserved
from tests.conftest import ROOT, needs_posix

GAME, CERTIFICATE = ROOT / "examples" / "couples-found.json", ROOT / "tests" / "saved" / "best.cert.json"
RESERVED = ["con.json", "AUX.cert.json", "com1.json", "lpt².json", "run 12:30.json", "why?.json", "run.json."]


@pytest.mark.parametrize("name", RESERVED)
def test_a_reserved_name_is_refused_before_the_run(name, cli, windows):
    for command in ["solve", GAME], ["study", ROOT / "examples" / "study.toml"]:
        run = cli(*command, "-o", name)
        assert (run.status, run.out, os.listdir()) == (2, "", []) and f"{name}: Windows " in run.err


@pytest.mark.parametrize(
    "name", ["console.json", "com10.json", "a.con", "../x.json", r"C:\a b\x", r"\\?\C:\x"]
)
def test_other_names_are_not(name, windows):
    assert refuse_reserved(name) is None


@needs_posix
def test_other_systems_keep_those_names(cli):
    assert [cli("convert", GAME, "-o", name).status for name in RESERVED] == [0] * len(RESERVED)


def test_an_input_with_such_a_name_is_bad_input(cli, windows, monkeypatch):
    if sys.platform != "win32":  # as GetFullPathName does
        whole = os.path.abspath
        monkeypatch.setattr(
            os.path, "abspath", lambda path: r"\\.\nul" if "nul." in str(path) else whole(path)
        )
    elif not os.path.abspath("nul.json").startswith("\\\\"):
        pytest.skip("Windows 11 takes it for a file")
    run = cli("solve", "nul.json", "-o", "run.json")
    assert run.status == 2 and "nul.json: Windows keeps that name for a device" in run.err


def test_the_null_device_takes_a_file(cli, windows):
    assert cli("convert", GAME, "-o", os.devnull).status == 0 and not os.listdir()


def test_two_new_files_may_not_differ_only_in_case(cli, windows):
    run = cli("solve", GAME, "-o", "Plan.csv", "--table", "plan.csv")
    assert run.status == 2 and "already reads or writes" in run.err and not os.listdir()


def test_the_files_of_a_study_are_apart_on_every_system(windows):
    pools = [
        "con",
        "CON",
        "nul.json",
        "Pool.csv",
        "pool.csv",
        "pool.csv.",
        "a:b",
        "a?b",
        "é",
        "e\u0301",
        "x" * 300,
    ]
    names = [Run(pool, "own", 0, "weak", None, None).name + ".cert.json" for pool in pools]
    assert len({name.lower() for name in names}) == len(pools) and max(map(len, names)) < 110
    assert not any(map(refuse_reserved, names))


def test_a_path_that_is_too_long_is_called_that_before_the_run(cli, windows, monkeypatch):
    touch = Path.touch

    def within_max_path(path, **keywords):
        if len(str(path)) > 259:
            raise FileNotFoundError(2, "No such file or directory")
        touch(path, **keywords)

    monkeypatch.setattr(Path, "touch", within_max_path)
    name = "x" * (259 - len(os.getcwd()) - 1)
    assert file_writing.require_writable(name) is None
    run = cli("solve", GAME, "-o", name + "x")
    assert (run.status, run.out) == (2, "") and "259 characters" in run.err


@pytest.mark.parametrize("program", ["certcore check", "certcore.checker"])
def test_the_checker_expands_wildcards_itself(program, tmp_path):
    (folder := tmp_path / "runs [old]").mkdir()
    for name in "a.cert.json", "b.cert.json", "other.json":
        shutil.copy(CERTIFICATE, folder / name)

    def check(pattern):
        command = [sys.executable, "-m", *program.split(), folder / pattern]
        run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
        return run.returncode, re.findall(r"(?m)^VALID: .*\b(\w+)\.cert", run.stdout)

    assert [check(pattern) for pattern in ("*.cert.json", "*.none")] == [(0, ["a", "b"]), (2, [])]


@pytest.mark.parametrize("path", [r"C:\Users\pool.csv", r"data\new.csv"])
def test_backslashes_in_a_study_plan_are_explained(path, tmp_path):
    (tmp_path / "plan.toml").write_text(f'pools = ["{path}"]')
    with pytest.raises(InputError, match="write paths with /"):
        read_plan(tmp_path / "plan.toml")


def test_a_pattern_passes_over_the_mark_of_an_open_workbook(tmp_path):
    for name in "pool.xlsx", "~$pool.xlsx":
        (tmp_path / name).touch()
    (tmp_path / "plan.toml").write_text('pools = ["*.xlsx"]')
    assert [pool.name for pool, _ in read_plan(tmp_path / "plan.toml").pools] == ["pool.xlsx"]
