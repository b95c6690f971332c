"""A file that Excel has open is named before a run, and costs no result after one."""

import shutil
from pathlib import Path

import pytest

import certcore
from certcore import api
from certcore.cli.commands import reduce
from certcore.studies import run_and_resume
from certcore.studies.study_folder import StudyFolder
from certcore.support import file_reading, file_writing, table_writing
from tests.conftest import ROOT

POOL, COUPLES, X3C = (ROOT / "examples" / name for name in ("pool.json", "couples-found.json", "x3c.json"))
OUTPUTS = {"-o": "run.cert.json", "--table": "plan.xlsx", "--report": "run.html"}


def files():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def older(name):
    """What an earlier run may have left under that name."""
    return table_writing._workbook([["old"]]) if name.endswith(".xlsx") else b"old"


def opened_during(monkeypatch, module, function, opening):
    call = getattr(module, function)

    def with_opening(*arguments, **keywords):
        opening()
        return call(*arguments, **keywords)

    monkeypatch.setattr(module, function, with_opening)


@pytest.mark.parametrize(
    "command, name",
    [
        *((["solve", POOL, option, name], name) for option, name in OUTPUTS.items()),
        (["verify", POOL, "unread.csv", "-o", "run.json"], "run.json"),
        (["structure", COUPLES, "--report", "run.html"], "run.html"),
        (["encode", POOL, "unread.csv", "--to", "dimacs", "-o", "a.cnf", "--proof", "a.drat"], "a.drat"),
        (["reduce", "x3c-weak", X3C, "--check", "-o", "."], "verify.cert.json"),
    ],
)
def test_it_is_refused_before_the_run(command, name, cli, hold_open):
    Path(name).write_bytes(old := older(name))
    hold_open(name)
    run = cli(*command)
    assert (run.status, run.out, files()) == (2, "", {name: old})
    assert run.err.startswith(f"Error: {name}: it is open in another program") and "Close it" in run.err


@pytest.mark.parametrize(
    "name, copy", [*zip(OUTPUTS.values(), ["run-2.cert.json", "plan-2.xlsx", "run-2.html"])]
)
def test_one_that_is_opened_during_the_run_costs_nothing(name, copy, cli, hold_open, monkeypatch):
    command = ["solve", POOL, *(word for option in OUTPUTS.items() for word in option)]
    undisturbed, expected = cli(*command), files()
    for output in OUTPUTS.values():
        Path(output).write_bytes(older(output))
    opened_during(monkeypatch, api, "run_solve", lambda: hold_open(name))
    run, found = cli(*command), files()
    assert (run.status, run.out) == (2, undisturbed.out)
    assert f"saved as {Path(copy).resolve()}" in run.err and f"to {name}" not in run.err
    if name == "run.cert.json":  # the page must not send its reader to the old one
        assert b"No certificate file was saved" in found.pop("run.html") and expected.pop("run.html")
    assert found == expected | {name: older(name), copy: expected[name]}


def test_a_reduction_keeps_all_its_files(cli, hold_open, monkeypatch):
    from certcore.reductions.harness import confirm

    Path("game.json").write_text("old")
    opened_during(monkeypatch, confirm, "confirm", lambda: hold_open("game.json"))
    run = cli("reduce", "x3c-weak", X3C, "--check", "--no-cross-check", "-o", ".")
    assert run.status == 2 and "CONFIRMED" in run.out
    assert certcore.check("verify.cert.json", certcore.load("game-2.json")).certificate.answer == "blocked"


def test_a_reduction_is_saved_though_the_screen_fails(cli, monkeypatch):
    def full(*_):
        raise certcore.InputError("Standard output cannot be written.")

    monkeypatch.setattr(reduce, "say", full)
    assert cli("reduce", "x3c-weak", X3C, "-o", ".").status == 2
    assert set(files()) == {"game.json", "matching.json"}


def test_python_keeps_each_copy_too(tmp_path, hold_open):
    result = certcore.solve(certcore.load(POOL))
    (path := tmp_path / "run.cert.json").write_text("old")
    hold_open(path)
    for copy in "run-2.cert.json", "run-3.cert.json":
        with pytest.raises(certcore.InputError, match=copy):
            result.save(path)
        assert certcore.check(tmp_path / copy).certificate.matching == result.matching


def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path, hold_open, monkeypatch):
    (path := tmp_path / "plan.csv").write_text("old")
    close = hold_open(path)
    monkeypatch.setattr(file_writing.time, "sleep", lambda _: close())
    file_writing.write_whole(path, "new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["new"]


@pytest.mark.parametrize("table", ["results.csv", "summary.csv"])
def test_a_study_keeps_both_tables_until_both_are_closed(table, cli, hold_open):
    Path("plan.toml").write_text('pools = [{ generate = "saidman", pairs = 20 }]\nsplits = [2]')
    command = ["study", "plan.toml", "-o", "out", "--jobs", 0]
    assert cli(*command).status == 0
    before, close = files(), hold_open(f"out/{table}")
    run = cli(*command)
    assert run.status == 2 and f"{table}: it is open in another program" in run.err and files() == before
    close()
    assert "0 new, 1 already done" in cli(*command).out


def test_a_study_does_not_start_a_run_that_it_could_not_keep(cli, hold_open, monkeypatch):
    Path("plan.toml").write_text('pools = [{ generate = "saidman", pairs = 20 }]\nsplits = [2]')
    command = ["study", "plan.toml", "-o", "out", "--jobs", 0]
    cli(*command)
    shutil.rmtree("out/runs")
    hold_open(next(Path("out/certificates").iterdir()))
    monkeypatch.setattr(run_and_resume, "_perform", None)
    run = cli(*command)
    assert run.status == 2 and "Close it" in run.err


@pytest.mark.parametrize("step", ["require_room_for", "store"])
def test_a_study_that_must_stop_keeps_the_runs_under_way(step, cli, monkeypatch):
    Path("plan.toml").write_text(
        'pools = [{ generate = "saidman", pairs = 20 }]\nsplits = [2]\nseeds = [0, 1]'
    )
    command, call, calls = ["study", "plan.toml", "-o", "out", "--jobs", 1], getattr(StudyFolder, step), []

    def refusing_one(*arguments):
        calls.append(step)
        if len(calls) == (1 if step == "store" else 2):
            raise certcore.InputError("Close it.")
        return call(*arguments)

    monkeypatch.setattr(StudyFolder, step, refusing_one)
    assert cli(*command).status == 2
    assert "1 new, 1 already done" in cli(*command).out


def test_a_table_that_is_opened_during_a_study_does_not_cost_the_other(cli, hold_open, monkeypatch):
    def open_results():
        Path("out/results.csv").write_text("old")
        hold_open("out/results.csv")

    Path("plan.toml").write_text('pools = [{ generate = "saidman", pairs = 20 }]\nsplits = [2]')
    opened_during(monkeypatch, run_and_resume, "summarise", open_results)
    assert cli("study", "plan.toml", "-o", "out", "--jobs", 0).status == 2
    assert {"out/results-2.csv", "out/summary.csv"} <= set(files())


def test_an_input_that_is_locked_is_not_called_a_wrong_path(cli, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(file_reading, "open", locked, raising=False)
    assert "close it if Excel" in cli("solve", POOL).err
