"""One refusal for every file of a kind that certcore does not read."""

import pytest

from certcore import InputError, load_matching
from tests.formats.reading import read_pool
from tests.formats.samples import GAME, OWNERS_CSV, PLAN_TEXTS, TEXTS

FOREIGN = "not a pool that certcore reads.*donor,recipient,score"


@pytest.mark.parametrize("name", TEXTS)
def test_a_pool_is_no_plan(name, saved):
    with pytest.raises(InputError, match=name):
        load_matching(saved(name, TEXTS[name]), GAME)


@pytest.mark.parametrize(
    "content",
    [
        *(PLAN_TEXTS[name] for name in ("plan.json", "kep.json", "kep.xml", "kidney.out")),
        OWNERS_CSV,
        '{"format": "certcore-certificate/1", "game": {}}',
        "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n",
        "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1\n",
        "c a graph\np edge 3 2\ne 1 2\ne 2 3\n",
        ">>graph6<<A_\n",
        "LEDA.GRAPH\nstring\nint\n-1\n",
        "hello world\n",
        "<html><body><p>Not found</p></body></html>",
        "# word # word and so on\r\n" * 60,
    ],
    ids=lambda text: text[:20].strip(),
)
def test_it_lists_what_is_read_and_says_what_to_write(content, saved):
    with pytest.raises(InputError, match=FOREIGN):
        read_pool(saved("file", content))
    with pytest.raises(InputError):
        read_pool(saved("file", content), "arcs")


@pytest.mark.parametrize("content", [b"RDX3\nX\n\0\0", b"\x80\x04\x95\0\0", b"\xd0\xcf\x11\xe0\0\0\0\0"])
def test_a_binary_file_is_told_how_to_save(content, saved):
    with pytest.raises(InputError, match=r"not text.*\.xlsx"):
        read_pool(saved("file", content))


def test_a_long_preflib_header_with_windows_line_ends(saved):
    names = [f"# ALTERNATIVE NAME {n}: Pair {n}" for n in range(1, 201)]
    text = "\r\n".join(["# NUMBER ALTERNATIVES: 200", "# NUMBER EDGES: 2", *names, "1,2,1", "2,1,1"])
    assert read_pool(saved("pool.wmd", text)).edges == [("1", "2", 2)]
