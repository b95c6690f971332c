"""The released commits, taken from git: what their code writes opens today, and their examples run today."""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import certcore
from tests.conftest import ROOT, unavailable

RELEASES = ["b16c83f", "f5bd5be"]


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    if not shutil.which("git"):
        unavailable("git is not installed")
    archive = subprocess.run(["git", "archive", "--format=zip", request.param], cwd=ROOT, capture_output=True)
    if archive.returncode:
        unavailable(f"this copy has no commit {request.param}")
    folder = tmp_path_factory.mktemp("release")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    (folder / "certcore" / "encodings").unlink(missing_ok=True)
    (folder / "encodings").rename(folder / "certcore" / "encodings")
    return folder


def python(code, *arguments):
    """With the package in the folder `code`."""
    environment = os.environ | {"PYTHONPATH": str(code)}
    return subprocess.run([sys.executable, *map(str, arguments)], env=environment, capture_output=True)


def test_what_it_writes_opens_unchanged(release, cli):
    assert str(release) in python(release, "-c", "import certcore; print(certcore.__file__)").stdout.decode()
    Path("plan.toml").write_text('pools = ["game.json"]\nsplits = ["own", 3]\ncores = ["weak", "strong"]')
    for command in (
        "generate saidman --pairs 30 --players 4 --scores -o game.json",
        "solve game.json --objective max-weight -o best.cert.json --table plan.csv",
        "verify game.json plan.csv --core strong -o tested.cert.json",
        "solve game.json --table plan.xlsx",
        "generate empty-core-small -o empty.json",
        "solve empty.json -o empty.cert.json",
        "study plan.toml -o study --jobs 0",
    ):
        assert python(release, "-m", "certcore", *command.split()).returncode in (0, 1), command
    written = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    assert "7 valid, 0 invalid, 0 unreadable, 0 not proved" in cli("check", ".").out
    assert certcore.check("best.cert.json").certificate.game == certcore.load("game.json")
    assert cli("verify", "game.json", "plan.csv").status == 0
    assert "0 new, 4 already done" in cli("study", "plan.toml", "-o", "study", "--jobs", 0).out
    del written[Path("study/summary.csv")]  # which gains a column
    results = Path("study/results.csv")  # and so does this
    before, now = (
        list(csv.DictReader(t.decode().splitlines())) for t in (written.pop(results), results.read_bytes())
    )
    assert len(before) == 4 and all(old.items() <= new.items() for old, new in zip(before, now, strict=True))
    assert {path: path.read_bytes() for path in written} == written
    assert cli("solve", "game.json", "--table", "plan.xlsx").status == 0


@pytest.mark.parametrize("script", ["python_api.py", "broken_gadget.py"])
def test_its_scripts_run_with_no_warning(script, release, tmp_path, monkeypatch):
    shutil.copytree(release / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    run = python(ROOT, f"examples/{script}")
    assert (run.returncode, run.stderr) == (0, b"") and run.stdout


def test_its_example_files_are_those_that_the_manual_still_runs(release):
    files = [path for path in (release / "examples").iterdir() if path.suffix not in ("", ".py", ".ipynb")]
    assert files and [p.name for p in files if content(p) != content(ROOT / "examples" / p.name)] == []


def content(path):
    """Without the version of its format. That an old game opens as the same one is tested above."""
    return re.sub(rb"(certcore-game/)\d", rb"\1", path.read_bytes())
