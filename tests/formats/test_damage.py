"""Damaged input gives a result or an InputError, and nothing else."""

import gzip
import io
import json
import lzma
import re
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcore import Game, InputError
from certcore.formats.loading import load
from certcore.formats.plans.plan_file import load_matching
from certcore.formats.pools.recognition import FORMATS
from tests.formats.samples import (
    ALTRUIST_TEXTS,
    DONORS_CSV,
    GAME,
    MATCHING_CSV,
    OWNERS_CSV,
    PLAN_TEXTS,
    TEXTS,
    workbook,
)

SCRAPS = [
    *"\"',;:#-.\t\n\r []{}<>&*!|\\\0²",
    *(
        "",
        "0",
        "-1",
        "null",
        "true",
        "[]",
        "{}",
        "1e999",
        "9" * 5000,
        "NaN",
        "id",
        "1,000",
        "\\ud800",
        "&a ",
        "*a",
    ),
]
edits = st.lists(
    st.tuples(st.integers(0, 9999), st.sampled_from([0, 1, 1, 3, 9999]), st.sampled_from(SCRAPS)),
    min_size=1,
    max_size=3,
)
json_values = st.recursive(
    st.sampled_from([None, True, 1, 2.5, "1", "", "x"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["id", "1", "score"]), inner),
    max_leaves=3,
)


def damaged(text, changes):
    tokens = re.findall(r"(?s)\w+|.", text)
    for place, length, scrap in changes:
        start = place % (len(tokens) + 1)
        tokens[start : start + length] = [scrap]
    return "".join(tokens).encode()


@pytest.fixture(scope="module")
def survives(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damage")
    (folder / "keg").write_text(TEXTS["Graph_5"])
    (folder / "donors").write_text(DONORS_CSV)
    (folder / "with.input").write_text("2 2\n0 1 1\n1 0 1\n-1 -1 -1\n")
    longer = {"max_cycle": 3, "max_chain": 2}
    games = [load(folder / "donors", split=2, **limits) for limits in (longer, {})]

    def plan(path, game):
        assert len(game.number_matching(load_matching(path, game))) <= 3
        return game

    readers = {
        "plan": lambda path: plan(path, games[0]),
        "two-way plan": lambda path: plan(path, games[1]),
        "longer": lambda path: load(path, split=1, **longer),
        "with.ndds": lambda path: load(folder / "with.input", split=1, **longer),
        "altruist owners": lambda path: load(folder / "donors", owners=path, **longer),
        "owners": lambda path: load(folder / "keg", owners=path),
        "matching": lambda path: Game({"X": GAME.vertices}, load_matching(path, GAME)),
    }

    def attempt(name, content, format=None):
        path = folder / name
        path.write_bytes(content)
        ways = [lambda path: load(path, format=format), lambda path: load(path, format=format, split=1)]
        for read in [readers[name]] if name in readers else ways:
            try:
                assert isinstance(read(path), Game)
            except InputError as error:
                assert str(folder) in str(error)

    return attempt


OTHERS = [
    ("owners", OWNERS_CSV),
    ("owners", "1;A\n2;A\n3;B\n4;B\n5;B\n"),
    ("owners", "{'A': 2, 'B': 3}"),
    ("matching", MATCHING_CSV),
    ("matching", "1,2,3.5\n3,4,8\n"),
    ("matching", '{"matching": [[1, 2], ["3", "4"]]}'),
    ("with.ndds", "2 3\n0 0 1\n0 1 2.5\n1 1 1\n-1 -1 -1\n"),
    ("altruist owners", "pair,donor,country\n0,,A\n1,,A\n2,,B\n3,,B\n4,,B\n,0,A\nN,,B\n"),
    *(("longer", text) for text in ALTRUIST_TEXTS.values()),
    *((name, text) for name in ("plan", "two-way plan") for text in PLAN_TEXTS.values()),
    ("owners", ",Unnamed: 0,pair_1,pair_2\n"),
    ("owners", "# pair 1\n# pair 2\n"),
    ("owners", '"pair" "country"\n"1" 1 "A"\n"2" 2 NA\n'),
    ("edge list", "1 2 {'weight': 3, 'ok': 'y'}\n2 3 {}\n"),
    ("wide.input", "2 2\n0 1 1 0.3\n1 0 2 0.7\n-1 -1 -1\n1 1\n0 0 1\n-1 -1 -1\n"),
    ("bare", "1 2 3.5\n2 3\n3 4 8\n"),
]


@pytest.mark.parametrize(("name", "text"), [*TEXTS.items(), *OTHERS], ids=lambda text: text[:13].strip())
@settings(max_examples=80)
@given(changes=edits)
def test_damaged_text(name, text, survives, changes):
    survives(name, damaged(text, changes))


def places(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from places(value[key])


JSON_TEXTS = [
    (reader or name, text)
    for reader, texts in (("", TEXTS), ("longer", ALTRUIST_TEXTS), ("plan", PLAN_TEXTS))
    for name, text in texts.items()
    if name.endswith(".json")
]


@pytest.mark.parametrize(("name", "text"), JSON_TEXTS, ids=lambda text: text[:13].strip())
@settings(max_examples=120)
@given(place=st.integers(0, 9999), value=json_values)
def test_a_value_of_the_wrong_type(name, text, survives, place, value):
    document = json.loads(text)
    spots = list(places(document))
    holder, key = spots[place % len(spots)]
    holder[key] = value
    survives(name, json.dumps(document).encode())


@pytest.mark.parametrize("format", FORMATS)
def test_the_wrong_format(format, survives):
    for name, text in TEXTS.items():
        survives(name, text.encode(), format)


BOOK = workbook([["donor", "recipient", "score"], [1, 2, 0.5], [2, 1, 1]])
PACKED = [gzip.compress(TEXTS["new.wmd"].encode(), mtime=0), lzma.compress(TEXTS["pool.xml"].encode()), BOOK]


@pytest.mark.parametrize(
    "content", [*PACKED, OWNERS_CSV.encode("utf-16")], ids=["gz", "xz", "xlsx", "utf-16"]
)
@settings(max_examples=60)
@given(place=st.integers(0, 9999), scrap=st.binary(max_size=3))
def test_damaged_bytes(content, survives, place, scrap):
    start = place % len(content)
    survives("packed", content[:start] + scrap + content[start + 1 :])


@settings(max_examples=60)
@given(changes=edits)
def test_a_damaged_sheet(survives, changes):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOOK)) as parts, zipfile.ZipFile(content, "w") as archive:
        for name in parts.namelist():
            part = parts.read(name)
            archive.writestr(name, damaged(part.decode(), changes) if "sheet1" in name else part)
    survives("book.xlsx", content.getvalue())
