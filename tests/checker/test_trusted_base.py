"""The files that docs/certificates.md asks an auditor to trust are those that the checker runs, no more."""

import re
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT

SAVED = ROOT / "tests" / "saved"


@pytest.fixture(scope="module")
def trusted():
    section = (ROOT / "docs" / "certificates.md").read_text().split("## What an auditor must trust")[1]
    rows = re.findall(r"^\| `(\S+/)` \| (.*?) \|", section.split("\n## ")[0], re.MULTILINE)
    return {folder + name for folder, names in rows for name in re.findall(r"`(.*?)`", names)}


@pytest.fixture
def checker(trusted, tmp_path):
    """Runs the checker from a copy of the listed files, with no package installed. Gives what it loaded."""
    for name in trusted:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)

    def call(*arguments):
        command = [sys.executable, "-S", "-E", "-B", "-v", "-m", "certcore.checker", *map(str, arguments)]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        loaded = re.findall(rf"^# code object from {re.escape(str(tmp_path))}.(.*)", run.stderr, re.MULTILINE)
        return run.returncode, {name.replace("\\", "/") for name in loaded}

    return call


def test_the_checker_loads_exactly_the_listed_files(checker, trusted):
    assert checker(SAVED, ROOT / "examples") == (0, trusted)


def test_they_are_enough_to_refuse_as_well(checker, tmp_path):
    text = (SAVED / "in-core.cert.json").read_text()
    (tmp_path / "forged.json").write_text(text.replace('"in-core"', '"empty"'))
    (tmp_path / "cut.json").write_text(text[:-9])
    assert checker(SAVED / "best.cert.json", "--game", SAVED / "game.json")[0] == 0
    assert [checker(name)[0] for name in ("forged.json", "cut.json", "forgd.json")] == [1, 2, 2]


def test_no_file_of_the_checker_is_left_off_or_imports_one_that_is(trusted):
    for path in (ROOT / "certcore" / "checker").rglob("*.py"):
        assert path.relative_to(ROOT).as_posix() in trusted
        for module in re.findall(r"(?:from|import) (certcore[\w.]*)", path.read_text()):
            stem = module.replace(".", "/")
            assert {f"{stem}.py", f"{stem}/__init__.py"} & trusted, (path, module)
