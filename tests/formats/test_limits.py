"""Input past a limit is refused by name, in a process that may use only 1 GB."""

import gzip
import json
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certcore import InputError
from certcore.support import json_reading, limits
from tests.conftest import ROOT
from tests.formats.reading import read_pool


def packed(start, piece, megabytes):
    """A small gzip file of the start and many copies of the piece."""
    return gzip.compress(start) + gzip.compress(piece * (1_000_000 // len(piece))) * megabytes


def capped(*arguments, memory=10**9):
    resource = pytest.importorskip("resource")
    return subprocess.run(
        [sys.executable, "-m", "certcore", *map(str, arguments)],
        cwd=ROOT,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (memory, memory)),
    )


LAUGHS = "donors:\n a0: &a0 [x]\n" + "".join(f" a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
BOMBS = {
    "bytes": ((b"", b" ", 2000), "400,000,000 bytes"),
    "lists": ((b"[", b"[],", 100), "7,000,000 lists"),
    "objects": ((b"[", b'{"a":1},', 60), "7,000,000 lists"),
    "values": ((b"[", b"1,", 42), "20,000,000 values"),
    "nesting": ((b"", b"[", 5), "nested deeper"),
    "digits": ((b'{"a": ', b"9", 5), "digits"),
    "xml elements": ((b"<data>", b"<a/>", 81), "20,000,000 values"),
    "xml nesting": ((b"", b"<a>", 1), "nested deeper"),
    "yaml lists": ((b"donors:\n [", b"[],", 22), "7,000,000 lists"),
    "yaml nesting": ((b"donors:\n " + b"[" * 70 + b"]" * 70, b" ", 0), "nested deeper"),
    "yaml aliases": ((LAUGHS.encode(), b" ", 0), "20,000,000 values"),
    "lines": ((b"pair_1,pair_2\n", b"1,2\n", 30), "7,000,000 lines"),
    "row": ((b"pair_1,pair_2\n", b",", 20), "characters in a row"),
    "pairs": ((b"999999999999 0\n", b" ", 0), "200,000 pairs"),
    "arcs": ((b"# NUMBER ALTERNATIVES: 1\n# NUMBER EDGES: 6000001\n", b" ", 0), "6,000,000 arcs"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_a_bomb_is_refused(name, saved):
    recipe, message = BOMBS[name]
    run = capped("info", saved("bomb.gz", packed(*recipe)))
    assert run.returncode == 2
    assert message in run.stderr


def test_a_certificate_has_the_same_limits(saved):
    run = capped("check", saved("bomb.json", b"[" + b"[]," * 8_000_000 + b"[]]"))
    assert run.returncode == 2
    assert "7,000,000 lists" in run.stderr


def test_a_large_file_is_refused_unread(tmp_path):
    with open(tmp_path / "sparse", "wb") as stream:
        stream.truncate(5 * 10**9)
    assert "400,000,000 bytes" in capped("info", tmp_path / "sparse").stderr


def test_running_out_of_memory_within_the_limits_is_no_crash(saved):
    run = capped("info", saved("big.gz", packed(b"[", b'{"a":1},', 40)), memory=250 * 10**6)
    assert run.returncode == 2
    assert "too large for the memory" in run.stderr


def test_a_workbook_is_measured_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("certcore.formats.tables.workbook.MAX_FILE_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 10_001)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_pool(tmp_path / "book.xlsx")


def test_the_manual_states_every_limit():
    manual = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")
    values = [value for name, value in vars(limits).items() if name.startswith("MAX_")]
    assert [value for value in values if f" {value:,} " not in manual] == []
    assert limits.MAX_VERTICES >= 20_000 and limits.MAX_ARCS >= 5_000_000


@given(text=st.text('[]{}",\\a', max_size=8), piece=st.integers(1, 9), depth=st.integers(63, 66))
def test_nesting_is_counted_exactly_whatever_the_strings_hold(text, piece, depth):
    document = text
    for level in range(depth):
        document = [text, document, text] if level % 2 else {text: document}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_reading, "_PIECE", piece)  # so that pieces end inside strings and escapes
        if depth <= limits.MAX_NESTING:
            assert json_reading.loads(json.dumps(document), "file") == document
        else:
            with pytest.raises(InputError, match="nested deeper than the limit of 64"):
                json_reading.loads(json.dumps(document), "file")


def test_the_edges_of_a_large_game_share_their_ids(monkeypatch):
    monkeypatch.setattr(json_reading, "_MANY_EDGES", 2)
    document = {"edges": [["one", "two", 3], ["two", "one"], None]}
    parsed = json_reading.loads(json.dumps(document), "file")
    assert parsed == document
    assert parsed["edges"][0][0] is parsed["edges"][1][1]
