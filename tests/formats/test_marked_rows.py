"""Mark some rows of any sample. The run is refused, and each option that it offers does as it says."""

import csv
import io
import json
import shlex
from xml.etree import ElementTree

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font

from certcore import InputError, load, load_matching
from certcore.formats.account import InDoubt
from tests.formats.samples import ALTRUIST_TEXTS, DONORS_CSV, MATCHING_CSV, OWNERS_CSV, PLAN_TEXTS, TEXTS

TABLES = {
    "pool arcs": TEXTS["arcs.csv"],
    "pool edges": TEXTS["edges.csv"],
    "pool donors": ALTRUIST_TEXTS["donors.csv"],
    "pool matrix": TEXTS["matrix.csv"].replace(",", "donor,", 1),
    "owners pairs": OWNERS_CSV,
    "plan edges": MATCHING_CSV,
    "plan weights": "pair_1,pair_2,weight\n1,2,3.5\n3,4,8\n",
    **{f"longer {name}": PLAN_TEXTS[f"{name}.csv"] for name in ("exchanges", "transplants", "paired")},
}
HEADINGS = st.sampled_from(
    ["Status", "Zgodność", "remark", "DSA", "適合", "age", "Date", "flag", "", "a=b", "Achtung!", "-x", "sex"]
) | st.text("bdgkmqz ", min_size=3, max_size=9)
WORDS = st.text(st.characters(categories=["Ll", "Lu", "Lo"]), min_size=5, max_size=9)
MARKS = st.one_of(  # what the other rows say, and what the marked ones may
    st.sampled_from(
        [("1", ["0"]), ("0", ["1"]), ("", ["x"]), ("TRUE", ["FALSE"]), ("0", ["99"]), ("A", ["B"])]
    ),
    st.sampled_from([("", ["2026-03-01", "2026-04-01"]), ("neg", ["pos", "+"]), ("1", ["2", "3"])]),
    st.tuples(
        st.just("") | st.just("2026-01-01") | st.just("12.5") | WORDS, st.lists(WORDS, min_size=1, max_size=2)
    ),
).filter(lambda marks: marks[0].casefold() not in map(str.casefold, marks[1]))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """What a file gives in the place of a sample."""
    folder = tmp_path_factory.mktemp("marked")
    for name, text in (("donors", DONORS_CSV), ("game", TEXTS["game.json"])):
        (folder / name).write_text(text, encoding="utf-8")
    games = {
        "plan": load(folder / "game"),
        "longer": load(folder / "donors", split=2, max_cycle=3, max_chain=2),
    }

    def meaning(name, content, **options):
        kind, path = name.split()[0], folder / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        if kind == "owners":
            return {edge[:2] for edge in load(folder / "game", owners=path, **options).edges}
        if kind == "pool":
            longer = {} if "edges" in name else {"max_cycle": 3, "max_chain": 1}
            game = load(path, split=1, **longer, **options)
            return {(*sorted(e[:2]), e[2]) for e in game.edges} if game.two_way else set(game.arcs)
        return set(load_matching(path, games[kind], **options))

    return meaning


def text_of(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def rows_of(name):
    header, *rows = csv.reader(TABLES[name].splitlines())
    return header, [row + [""] * (len(header) - len(row)) for row in rows]


def some_rows(data, count):
    return data.draw(st.sets(st.integers(0, count - 1), min_size=1, max_size=count - 1))


def without(read, name, marked):
    """The result with those rows gone, or None if what is left is no plan."""
    header, rows = rows_of(name)
    if name in ("owners pairs", "pool matrix"):
        gone = {rows[n][0] for n in marked}
        return {link for link in read(name, TABLES[name]) if gone.isdisjoint(link[:2])}
    told = {"format": "arcs"} if name == "pool arcs" else {}
    return outcome(read, name, text_of([header, *(r for n, r in enumerate(rows) if n not in marked)]), **told)


def outcome(read, name, content, **options):
    try:
        return read(name, content, **options)
    except InputError:
        return None


def offered(read, name, content):
    """The options of the refusal, as a shell would pass them on, each with when it is right."""
    with pytest.raises(InDoubt) as refusal:
        read(name, content)
    for way, when in refusal.value.doubts[0].ways.items():
        option, value = (
            shlex.split(way) if " " in way.partition("=")[0] else shlex.split(way)[0].split("=", 1)
        )
        yield (
            {option[2:].replace("-", "_"): value} | ({"format": "arcs"} if name == "pool arcs" else {}),
            when,
        )


@pytest.mark.parametrize("name", TABLES)
@settings(max_examples=40)
@given(heading=HEADINGS, marks=MARKS, data=st.data())
def test_by_words_or_a_flag(name, read, heading, marks, data):
    (header, rows), (usual, others) = rows_of(name), marks
    marked, place = some_rows(data, len(rows)), data.draw(st.integers(1, len(header)))
    cells = [
        heading,
        *(data.draw(st.sampled_from(others)) if n in marked else usual for n in range(len(rows))),
    ]
    text = text_of([*row[:place], cell, *row[place:]] for row, cell in zip([header, *rows], cells))
    if name == "pool matrix" and not heading.strip():  # it could be a recipient with no label
        assert outcome(read, name, text) is None
        return
    right = {"every row counts": read(name, TABLES[name])}
    right[f"only the rows {f'with {usual!r}' if usual else 'where it is empty'} count"] = without(
        read, name, marked
    )
    ways = {when: options for options, when in offered(read, name, text)}
    assert {when: outcome(read, name, text, **ways[when]) for when in right} == right


@pytest.mark.parametrize("name", TABLES)
@settings(max_examples=8)
@given(how=st.sampled_from(["hidden", "no height", "struck out"]), data=st.data())
def test_by_hiding_them(name, read, how, data):
    (header, rows), book, content = rows_of(name), openpyxl.Workbook(), io.BytesIO()
    marked = some_rows(data, len(rows))
    for row in [header, *rows]:
        book.active.append(row)
    for number in (n + 2 for n in marked):
        book.active.row_dimensions[number].hidden = how == "hidden"
        book.active.row_dimensions[number].height = 0.25 if how == "no height" else 15
        for cell in book.active[number]:
            cell.font = Font(strike=how == "struck out")
    book.save(content)
    found = {
        when: outcome(read, name, content.getvalue(), **o)
        for o, when in offered(read, name, content.getvalue())
    }
    assert found == {
        "they count": read(name, TABLES[name]),
        "those do not count": without(read, name, marked),
    }


@pytest.mark.parametrize("name", ["pool arcs", "pool edges", "pool donors", "plan weights"])
@settings(max_examples=20)
@given(zero=st.sampled_from(["0", "0.0", "0,00", "-1", "0e0"]), data=st.data())
def test_by_a_score_of_0(name, read, zero, data):
    header, rows = rows_of(name)
    marked = some_rows(data, len(rows))
    text = text_of([header, *([*row[:-1], zero] if n in marked else row for n, row in enumerate(rows))])
    found = {when: read(name, text, **options) for options, when in offered(read, name, text)}
    assert found["those are no transplants"] == without(read, name, marked)
    assert {link[:2] for link in found["they count"]} == {link[:2] for link in read(name, TABLES[name])}


def objects(value):
    children = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return [value] * isinstance(value, dict) + [found for child in children for found in objects(child)]


@pytest.mark.parametrize("name", ["schema-1.json", "schema-2.json", "schema-3.json", "links.json"])
@settings(max_examples=30)
@given(
    heading=HEADINGS.filter(lambda key: key != "age"),
    mark=WORDS | st.sampled_from([True, 1, 0]),
    data=st.data(),
)
def test_by_a_key_of_any_record(name, read, heading, mark, data):
    document = json.loads(TEXTS[name])
    records = [
        one for one in objects(document) if one.keys() & {"id", "sources", "score", "source", "country"}
    ]
    data.draw(st.sampled_from(records))[heading] = mark
    with pytest.raises(InDoubt, match="could say which"):
        read("pool tree", json.dumps(document))
    assert read("pool tree", json.dumps(document), columns="unused=*") == read("pool tree", TEXTS[name])


@pytest.mark.parametrize("text", [TEXTS["pool.xml"], ALTRUIST_TEXTS["graph.graphml"]], ids=["kep", "graphml"])
@settings(max_examples=60)
@given(mark=WORDS, as_child=st.booleans(), data=st.data())
def test_by_an_attribute_of_any_element(text, read, mark, as_child, data):
    root = ElementTree.fromstring(text.encode())
    tags = ("entry", "sources", "source", "matches", "match", "recipient", "score", "node", "edge")
    element = data.draw(st.sampled_from([own for own in root.iter() if own.tag in tags]))
    if as_child:
        ElementTree.SubElement(element, "Status").text = mark
    else:
        element.set("Status", mark)
    assert outcome(read, "pool tree", ElementTree.tostring(root, "unicode")) is None
