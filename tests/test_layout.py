"""The tree stays one that a newcomer can read. `lint-imports` holds the rules on imports."""

import re
from collections import Counter

from tests.conftest import ROOT

COMMANDS = ROOT / "certcore" / "cli" / "commands"
MODULES = [
    path
    for path in (ROOT / "certcore").rglob("[a-z]*.py")
    if path.parent != COMMANDS and not path.is_relative_to(ROOT / "certcore" / "encodings")
] + list((ROOT / "encodings").rglob("[a-z]*.py"))


def test_no_folder_holds_much_more_than_a_dozen_modules():
    assert {folder: n for folder, n in Counter(path.parent for path in MODULES).items() if n > 13} == {}


def test_a_name_means_one_module():
    assert [name for name, count in Counter(path.name for path in MODULES).items() if count > 1] == []


def test_the_files_that_the_docs_name_exist():
    files = [path.as_posix() for top in ROOT.glob("[a-z]*") for path in top.rglob("*.py")]
    for page in (ROOT / "docs").glob("*.md"):
        named = re.findall(r"`([\w/]+/\w+\.py)`", page.read_text())
        assert [name for name in named if not any(file.endswith("/" + name) for file in files)] == [], page
