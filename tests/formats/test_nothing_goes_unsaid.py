"""Add a column, a row or an attribute to any sample: the game changes as it should, or the user is told."""

import csv
import io
import json
import logging
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcore import Game, InputError, load, load_matching
from tests.formats.samples import (
    ALTRUIST_TEXTS,
    DONORS_CSV,
    EDGES,
    GAME,
    MATCHING_CSV,
    OWNERS_CSV,
    PLAN_TEXTS,
    PLAYERS,
    TEXTS,
)

SAMPLES = {
    **{f"pool {name}": text for name, text in TEXTS.items()},
    **{f"longer {name}": text for name, text in ALTRUIST_TEXTS.items()},
    **{f"plan {name}": text for name, text in PLAN_TEXTS.items()},
    "owners owners.csv": OWNERS_CSV,
    "matching matching.csv": MATCHING_CSV,
    "pool edgelist.txt": "".join(f"{a} {b} {{'weight': {float(w)}}}\n" for a, b, w in EDGES),
}
HEADINGS = st.sampled_from(["Status", "Zgodność", "remark", "xm_result", "適合", "Score2", "Date", "flag"])
VALUES = st.sampled_from(
    [
        ["yes", "no"],
        ["zgodny", "niezgodny"],
        ["可", "不可"],
        ["1", "0"],
        ["ok"],
        ["done", "cancelled"],
        ["0.25", "17"],
        ["", "x"],
    ]
)


def samples(*suffixes):
    return pytest.mark.parametrize("name", [name for name in SAMPLES if name.endswith(suffixes)])


class Said(logging.Handler):
    def __init__(self):
        super().__init__()
        self.lines = []

    def emit(self, record):
        self.lines.append(record.getMessage())


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    """What a text gives in the place of a sample, or None if it is refused, and all that is said."""
    folder = tmp_path_factory.mktemp("unsaid")
    for name, text in (("owners", OWNERS_CSV), ("donors", DONORS_CSV), ("game", TEXTS["game.json"])):
        (folder / name).write_text(text, encoding="utf-8")
    longer = {"max_cycle": 3, "max_chain": 2}
    with_donors = load(folder / "donors", split=2, **longer)
    readers = {
        "pool": lambda path: load(path, owners=folder / "owners"),
        "longer": lambda path: load(path, owners=folder / "owners", **longer),
        "owners": lambda path: load(folder / "game", owners=path),
        "plan": lambda path: with_donors.number_matching(load_matching(path, with_donors)),
        "matching": lambda path: GAME.number_matching(load_matching(path, GAME)),
    }

    def attempt(name, text):
        kind, file = name.split()
        (folder / file).write_text(text, encoding="utf-8")
        said, log = Said(), logging.getLogger("certcore")
        level = log.level
        log.addHandler(said)
        log.setLevel(logging.INFO)
        try:
            return readers[kind](folder / file), "\n".join(said.lines)
        except InputError as error:
            return None, str(error)
        finally:
            log.removeHandler(said)
            log.setLevel(level)

    return attempt


def require_mention(outcome, name, changed, *signs):
    """Nothing that is added here is meant to change the game."""
    clean, before = outcome(name, SAMPLES[name])
    result, said = outcome(name, changed)
    assert clean is not None and result in (None, clean), said
    assert any(said.count(sign) > before.count(sign) for sign in signs), said


def text_of(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


@samples(".csv")
@settings(max_examples=25)
@given(heading=HEADINGS, values=VALUES, data=st.data())
def test_a_column(name, outcome, heading, values, data):
    rows = list(csv.reader(SAMPLES[name].splitlines()))
    width = max(map(len, rows))
    headed = "bare" not in name
    place = data.draw(st.integers("matrix" in name, width)) if headed else width
    cells = [heading] * headed + [values[-1]] + [data.draw(st.sampled_from(values)) for _ in rows]
    rows = [
        [*(full := row + [""] * (width - len(row)))[:place], cell, *full[place:]]
        for row, cell in zip(rows, cells)
    ]
    require_mention(outcome, name, text_of(rows), heading, f"column {place + 1}", repr(values[-1]))


@samples(".csv", ".wmd", "Graph_5", ".out", ".txt")
@settings(max_examples=25)
@given(
    line=st.sampled_from(
        ["Exported by Zed", "# checked by Zed", "Zed,NA", "Zed,#N/A,3", "Zed: 17", "Total Zed,,12"]
    ),
    place=st.integers(0, 99),
)
def test_a_row_that_is_no_data(name, outcome, line, place):
    lines = SAMPLES[name].splitlines()
    lines.insert(place % (len(lines) + 1), line)
    result, said = outcome(name, "\n".join(lines) + "\n")
    assert result is None or "zed" in said.lower(), said


@pytest.mark.parametrize(
    ("name", "row", "edges"),
    [
        ("pool edges.csv", "4,5,{}", lambda w: [*EDGES, (4, 5, w)]),
        ("pool edgelist.txt", "4 5 {{'weight': {}}}", lambda w: [*EDGES, (4, 5, w)]),
        ("pool arcs.csv", "5,4,{}", lambda w: [*EDGES, (4, 5, 3 + w)]),
        ("pool arcs.csv", "4,3,{}", lambda w: [*EDGES[:2], (3, 4, 7 + w)]),
        ("pool arcs.csv", "1,3,{}", lambda w: EDGES),
    ],
)
@settings(max_examples=15)
@given(weight=st.integers(1, 99), place=st.integers(0, 99))
def test_a_row_of_data(name, row, edges, outcome, weight, place):
    lines = SAMPLES[name].splitlines()
    lines.insert(1 + place % len(lines), row.format(weight))
    assert outcome(name, "\n".join(lines))[0] == Game(PLAYERS, edges(weight))


@samples("Graph_5")
@settings(max_examples=15)
@given(values=VALUES, data=st.data())
def test_a_column_of_a_list_of_arcs(name, outcome, values, data):
    first, *lines, last = SAMPLES[name].splitlines()
    lines = [f"{line} {data.draw(st.sampled_from(values)) or '-'}" for line in lines]
    require_mention(outcome, name, "\n".join([first, *lines, last]), "column 4")


def objects(value):
    children = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return [value] * isinstance(value, dict) + [found for child in children for found in objects(child)]


@samples("game.json", "1.json", "2.json", "3.json", "links.json", "kep.json")
@settings(max_examples=40)
@given(heading=HEADINGS, values=VALUES, data=st.data())
def test_a_key(name, outcome, heading, values, data):
    document = json.loads(SAMPLES[name])
    unchosen = objects(document.get("output", {}).get("all_cycles", {}).get("1"))  # no part of the plan
    entry = data.draw(
        st.sampled_from([one for one in objects(document) if not any(one is o for o in unchosen)])
    )
    entry[heading] = values[-1]
    require_mention(outcome, name, json.dumps(document), heading, repr(values[-1]))


@samples("pool.xml", ".graphml")
@settings(max_examples=40)
@given(heading=HEADINGS, values=VALUES, as_child=st.booleans(), data=st.data())
def test_an_attribute(name, outcome, heading, values, as_child, data):
    root = ElementTree.fromstring(re.sub(' xmlns="[^"]*"', "", SAMPLES[name]).encode())
    element = data.draw(st.sampled_from(list(root.iter())))
    if as_child:
        ElementTree.SubElement(element, heading).text = values[-1]
    else:
        element.set(heading, values[-1])
    require_mention(outcome, name, ElementTree.tostring(root, "unicode"), heading)


@samples(".yaml")
@settings(max_examples=25)
@given(heading=HEADINGS, values=VALUES, place=st.integers(0, 99))
def test_a_key_in_yaml(name, outcome, heading, values, place):
    lines = SAMPLES[name].splitlines()
    spots = [
        n for n, line in enumerate(lines) if line.split(":")[0].strip() in ("schema", "matches", "score")
    ]
    spot = spots[place % len(spots)]
    lines.insert(spot, re.match(" *", lines[spot])[0] + f"{heading}: '{values[-1]}'")
    require_mention(outcome, name, "\n".join(lines), heading)
