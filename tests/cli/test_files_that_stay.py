"""A proof, a read-only file and the user's workbook are never replaced, and no answer is lost over them."""

import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import certcore
from certcore.support.table_writing import write_table
from tests.conftest import ROOT, needs_posix

POOL, EMPTY, X3C = (ROOT / "examples" / name for name in ("pool.json", "empty-core-small.json", "x3c.json"))
OUTPUTS = ["-o", "run.cert.json", "--table", "plan.csv", "--report", "run.html"]


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    "weaker, status, new",
    [
        (["--time-limit", 0], 3, {"run-2.cert.json", "run-2.html"}),
        (["--engine", "sat"], 2, {"run-2.cert.json", "run-2.html", "plan-2.csv"}),
    ],
)
def test_the_files_of_an_unproved_answer_go_beside_those_of_a_proved_one(weaker, status, new, cli):
    cli("solve", POOL, *OUTPUTS)
    proved, run = files(), cli("solve", POOL, *OUTPUTS, *weaker)
    assert run.status == status and "weak core" in run.out
    assert files().items() >= proved.items() and files().keys() - proved.keys() == new
    assert "run.cert.json holds a certificate that proves more" in run.err
    assert all(name in run.err for name in new) and b"check run-2.cert.json" in files()["run-2.html"]


def test_they_share_one_number(cli):
    cli("solve", POOL, "-o", "run.cert.json")
    Path("plan-2.csv").write_text("mine")
    cli("solve", POOL, *OUTPUTS, "--engine", "sat")
    assert set(files()) == {"run.cert.json", "plan-2.csv", "run-3.cert.json", "plan-3.csv", "run-3.html"}


@pytest.mark.parametrize("old", range(3))
@pytest.mark.parametrize("new", range(3))
def test_save_replaces_only_what_proves_no_more(old, new, tmp_path):
    game, path = certcore.load(POOL), tmp_path / "run.json"
    best = certcore.solve(game, objective="max-weight")
    cut_short = replace(best, ranking=[replace(best.ranking[0], optimal=False)])
    results = [certcore.solve(game, time_limit=0), cut_short, best]
    results[old].save(path)
    before, result = path.read_bytes(), replace(results[new], max_coalition=99)
    if new < old:
        with pytest.raises(certcore.InputError, match=r"saved as .*run-2\.json"):
            result.save(path)
        assert path.read_bytes() == before
    else:
        result.save(path)
    assert '"max_coalition": 99' in (tmp_path / "run-2.json" if new < old else path).read_text()


def test_a_structure_is_a_proof_too(cli):
    cli("structure", ROOT / "examples" / "couples-found.json", "-o", "run.json")
    assert cli("solve", POOL, "--time-limit", 0, "-o", "run.json").status == 3
    assert cli("check", "run.json").status == 0


def test_a_reduction_that_is_left_open_keeps_the_proved_one_with_its_game(cli):
    command = ["reduce", "x3c-weak", X3C, "--check", "--no-cross-check", "-o", "."]
    cli(*command)
    proved, run = files(), cli(*command, "--time-limit", 0)
    assert run.status == 3 and "Wrote game-2.json, matching-2.json, verify-2.cert.json" in run.err
    assert files().items() > proved.items()


def test_an_old_table_does_not_pass_for_that_of_an_empty_core(cli):
    cli("solve", POOL, *OUTPUTS)
    said = "plan.csv was not written. The file of that name is not from this run."
    assert said in cli("solve", EMPTY, *OUTPUTS).err


@pytest.mark.parametrize("name", OUTPUTS[1::2])
def test_a_read_only_file_is_refused_before_the_run(name, cli):
    Path(name).write_text("mine")
    Path(name).chmod(0o444)
    run = cli("solve", POOL, *OUTPUTS)
    assert (run.status, run.out, files()) == (2, "", {name: b"mine"}) and "read-only" in run.err


def test_python_saves_beside_a_read_only_file(tmp_path):
    (path := tmp_path / "run.json").write_text("mine")
    path.chmod(0o444)
    with pytest.raises(certcore.InputError, match=r"read-only.*run-2\.json"):
        certcore.solve(certcore.load(POOL)).save(path)
    assert path.read_text() == "mine" and certcore.check(tmp_path / "run-2.json").certificate.matching


def changed(change):
    write_table("plan.xlsx", [["pair"]])
    change(book := openpyxl.load_workbook("plan.xlsx"))
    book.save("plan.xlsx")


@pytest.mark.parametrize("option", ["--table", "-o"])
@pytest.mark.parametrize(
    "make",
    [
        lambda: openpyxl.Workbook().save("plan.xlsx"),
        lambda: changed(lambda book: book.create_sheet("Notes")),
        lambda: changed(lambda book: book.active.cell(1, 2, "theatre booked")),
        lambda: Path("plan.xlsx").write_bytes(b"\xd0\xcf\x11\xe0 as with a password"),
    ],
)
def test_the_users_workbook_is_refused_before_the_run(make, option, cli):
    make()
    before, run = files(), cli("solve", POOL, option, "plan.xlsx")
    assert (run.status, run.out, files()) == (2, "", before) and "certcore did not write" in run.err


def test_our_own_workbook_is_replaced(cli):
    write_table("plan.xlsx", [["old"]])
    assert cli("solve", POOL, "--table", "plan.xlsx").status == 0
    assert cli("verify", POOL, "plan.xlsx").status == 0


def test_a_workbook_needs_no_temporary_folder(cli, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", "missing")
    assert cli("solve", POOL, "--table", "plan.xlsx").status == 0


def test_a_workbook_that_cannot_be_made_costs_nothing_else(cli):
    vertices = ["a" * 40_000, "b"]
    certcore.Game({"A": vertices}, [vertices]).save("game.json")
    run = cli("solve", "game.json", "--table", "plan.xlsx", "-o", "run.json", "--report", "run.html")
    assert run.status == 2 and "Certified" in run.out and "plan.xlsx: the workbook cannot be made" in run.err
    assert set(files()) == {"game.json", "run.json", "run.html"}


def test_too_many_rows_for_a_workbook(tmp_path):
    with pytest.raises(certcore.InputError, match=r"Write \.csv"):
        write_table(tmp_path / "plan.xlsx", [[]] * 2**20 + [[1]])


@needs_posix
def test_a_full_disk_under_a_workbook_is_one_message(tmp_path):
    import resource

    certcore.Game({"A": range(2000)}, [(v, v + 1) for v in range(0, 2000, 2)]).save(tmp_path / "game.json")
    run = subprocess.run(
        [sys.executable, "-B", "-m", "certcore", "solve", "game.json", "--table", "plan.xlsx"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1_000, 1_000)),
    )
    assert run.returncode == 2 and "Certified" in run.stdout
    assert run.stderr.startswith("Error: plan.xlsx") and run.stderr.count("\n") == 1, run.stderr
