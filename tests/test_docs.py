"""The docs show what really happens, their links lead somewhere, and the scripts in examples/ run.

A page's blocks are taken in order, in a folder that starts with a copy of examples/:

- A `python` block runs.
- In an `sh` block, each `certcore` or `python` command runs. It must exit with 0, or as `# exit N` says.
- A `text` block with only blank lines between it and an `sh` block is all that those commands print,
  standard error included. After any prose, a `text` block is not checked.
- A block that opens like "```csv file=PATH" is the content of that file, which a command may have written.
"""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter

import pytest

from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCRIPTS = sorted(path for path in (ROOT / "examples").glob("*.py") if not path.stem.endswith("_solver"))
BLOCK = re.compile(r"^```(?P<language>\w*)(?P<rest>[^\n]*)\n(?P<text>.*?)^```", re.MULTILINE | re.DOTALL)
PREAMBLE = f'python() {{ "{sys.executable}" "$@"; }}; certcore() {{ python -m certcore "$@"; }}\n'
TERMINAL_SETTINGS = {"COLUMNS", "FORCE_COLOR", "TTY_COMPATIBLE"}


def read(path):
    return path.read_text(encoding="utf-8")


def run(command, folder):
    environment = {name: value for name, value in os.environ.items() if name not in TERMINAL_SETTINGS}
    environment |= {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")


def run_commands(text, folder):
    """Run the commands of an `sh` block, and return what a terminal would show."""
    printed = ""
    for line in text.replace("\\\n", "").splitlines():
        if line.startswith(("certcore ", "python ")):
            expected = re.search(r"# exit (\d+)", line)
            done = run(["bash", "-c", f"exec 2>&1; {PREAMBLE}{line}"], folder)
            assert done.returncode == (int(expected[1]) if expected else 0), (line, done.stdout)
            printed += done.stdout
    return printed


def lines_of(text):
    return [line.rstrip() for line in text.splitlines()]


def follow(page, folder):
    """Do what the text of a page shows, and compare what happens with what it says."""
    printed, end = None, 0
    for block in BLOCK.finditer(page):
        language, rest, text = block.groups()
        if page[end : block.start()].strip():
            printed = None
        if rest.startswith(" file="):
            name = rest.removeprefix(" file=")
            assert lines_of(text) == lines_of(read(folder / name)), f"not the content of {name}"
        elif language == "python":
            done = run([sys.executable, "-c", text], folder)
            assert done.returncode == 0, done.stderr
        elif language == "text" and printed is not None:
            assert lines_of(text) == lines_of(printed), f"not what is printed:\n{printed}"
        printed, end = run_commands(text, folder) if language == "sh" else None, block.end()


def anchors_of(path):
    """The anchors that GitHub gives to a page's headings."""
    headings = re.findall(r"(?m)^#+ +(.*\S)", BLOCK.sub("", read(path)))
    slugs = Counter(re.sub(r"\]\([^)]*\)|[^\w -]", "", text).lower().replace(" ", "-") for text in headings)
    return {f"{slug}-{n}" if n else slug for slug, count in slugs.items() for n in range(count)}


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", read(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors_of(target)):
            broken.append(link)
    return broken


@pytest.fixture
def scratch(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(read(page))], ids=lambda p: p.name)
def test_what_a_page_shows_runs(page, scratch):
    follow(read(page), scratch)


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("```sh\npython -c 'print(1)'\n```\n\n```text\n2\n```", "not what is printed"),
        ("```sh\npython -c 'print(1); print(2)'\n```\n\n```text\n1\n```", "not what is printed"),
        ("```sh\necho never run\n```\n\n```text\nnever run\n```", "not what is printed"),
        ("```sh\npython -c 'exit(3)'  # exit 1\n```", "exit 1"),
        ("```csv file=examples/tutorial/plan.csv\npair_1,pair_2\n```", "not the content"),
    ],
)
def test_a_page_that_shows_something_else_fails(page, complaint, scratch):
    with pytest.raises(AssertionError, match=complaint):
        follow(page, scratch)


def test_the_readme_shows_what_its_first_command_prints(scratch):
    blocks = [block["text"] for block in BLOCK.finditer(read(ROOT / "README.md"))]
    printed = run_commands(blocks[0].rpartition(".venv/bin/")[2], scratch)
    assert lines_of(blocks[2]) == [line for line in lines_of(printed) if not line.startswith("Wrote")]


def test_text_after_prose_is_not_taken_for_output(tmp_path):
    follow("```sh\npython -c 'print(1)'\n```\n\nA drawing:\n\n```text\na -- b\n```", tmp_path)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.name)
def test_an_example_script_runs(script, scratch):
    done = run([sys.executable, f"examples/{script.name}"], scratch)
    assert done.returncode == 0 and done.stdout, done.stderr


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert broken_links(page) == []


def test_the_contents_list_every_page():
    listed = set(re.findall(r"\]\(([\w-]+\.md)\)", read(ROOT / "docs" / "README.md")))
    assert listed | {"README.md"} == {page.name for page in PAGES}


def test_the_manual_stays_short():
    assert sum(len(read(page).split()) for page in PAGES) <= 45_000


def test_a_missing_page_or_heading_is_a_broken_link(tmp_path):
    good = ["#here", "b.md", "b.md#edges-arcs", "b.md#twice", "b.md#twice-1"]
    bad = ["#twice", "c.md", "c.md#here", "b.md#here", "b.md#twice-2", "b.md#comment"]
    (tmp_path / "a.md").write_text("# Here\n" + " ".join(f"[link]({link})" for link in good + bad))
    (tmp_path / "b.md").write_text("# `edges`, `arcs`\n## Twice\n## Twice\n```sh\n# comment\n```\n")
    assert broken_links(tmp_path / "a.md") == bad
