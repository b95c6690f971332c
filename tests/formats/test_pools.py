"""Every format of pool: the ways in which it is saved, and its traps."""

import gzip
import json
import lzma
import re
import subprocess
import sys
from fractions import Fraction

import networkx
import pytest

from certcore import Game, InputError
from certcore.formats.loading import load
from certcore.formats.pools.recognition import FORMATS
from tests.conftest import ROOT
from tests.formats import samples
from tests.formats.reading import read_pool
from tests.formats.samples import EDGES, GAME, TEXTS

SAVINGS = {
    "plain": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("name", TEXTS)
def test_a_pool_is_recognised_by_content_however_it_is_saved(name, saved, owners):
    for way, save in SAVINGS.items():
        assert load(saved("nameless", save(TEXTS[name])), owners=owners).merging_donors() == GAME, way


EDGE_LIST = "1 2 {'weight': 3}\n2 3 {'weight': 0.5}\n"
WIDE_AND_APPENDED = "3 2\n0 1 1 0.3\n1 0 2 0.7\n-1 -1 -1\n1 1\n0 2 1\n-1 -1 -1\n"


@pytest.mark.parametrize(
    ("text", "edges", "altruists"),
    [
        *(
            (text, [("1", "2", 3), ("2", "3", Fraction(1, 2))], 0)
            for text in (EDGE_LIST, EDGE_LIST.upper(), "June\n\n" + EDGE_LIST, EDGE_LIST.replace(" {", ",{"))
        ),
        *((text, [("0", "1", 3)], 1) for text in (WIDE_AND_APPENDED, WIDE_AND_APPENDED.replace(" ", "\t"))),
    ],
)
def test_lists_with_more_than_arcs_however_they_are_saved(text, edges, altruists, saved):
    for way, save in SAVINGS.items():
        pool = read_pool(saved("nameless", save(text)), None if altruists else "edges")
        assert (pool.edges, len(pool.altruists)) == (edges, altruists), way


@pytest.mark.parametrize("name", ["game.json", "schema-2.json", "schema-3.json", "links.json"])
def test_a_file_may_name_its_own_owners(name, saved):
    assert load(saved(name, TEXTS[name])).merging_donors() == GAME


# sample, text to replace, its replacement, what the message says
FAULTS = [
    ("new.wmd", "EDGES: 8", "EDGES: 9", "counts 9 arcs, but the file has 8"),
    ("new.wmd", "EDGES: 8", "EDGES: 7", "counts 7 arcs, but the file has 8"),
    ("new.wmd", "ALTERNATIVES: 5", "ALTERNATIVES: 6", "counts 6 alternatives"),
    ("new.wmd", "wmd\n# NUMBER ALTERNATIVES: 5\n# NUMBER EDGES", "soc\n# NUMBER VOTERS", "'soc' is no pool"),
    ("new.wmd", "2,3,0.1", "2,9,0.1", "line 11: '9' is not the number of a vertex"),
    ("new.wmd", "2,3,0.1", "2,3,0,1", "line 11: .*decimal point"),
    ("new.wmd", "2,3,0.1", "2,3,nan", "line 11: .*not finite"),
    ("new.wmd", "2,3,0.1", "0,3,0.1", "line 11: .*'0' is not the number"),
    ("old.wmd", "5,8", "6,8", "counts 6 vertices"),
    ("Graph_5", "5  8", "5  9", "counts 9 arcs"),
    ("Graph_5", "1 2 1.5", "0 2 1.5", "names pair 5"),
    ("Graph_5", "-1 -1 -1\n", "-1 -1 -1\n1 1\n0 1 1\n", "more follows"),
    ("game.json", '"edges"', '"players": {}, "edges"', "'players' appears twice"),
    ("game.json", '"players"', '"Player"', "not a pool that certcore reads"),
    ("game.json", "3.5", "NaN", "edge 1.*not a number"),
    ("game.json", "3.5", "1e999", "digits"),
    ("game.json", "3.5", "1e99999999999999999999", "digits"),
    ("game.json", "3.5", "3.5,", "Remove the comma"),
    ("game.json", "{", "// note\n{", "no comments"),
    ("schema-1.json", '"D2"', '"D1"', "'D1' appears twice"),
    (
        "schema-1.json",
        '"sources"',
        '"source"',
        "donor 'D1': the key 'source' is unknown. Did you mean 'sources'",
    ),
    ("schema-1.json", '"sources": [', '"sources": [2, ', "could be given twice"),
    ("schema-1.json", '"sources"', '"altruistic": true, "sources"', "altruistic, but paired"),
    ("schema-1.json", '"score": 1.5', '"points": 1.5', "donor 'D1': the matches must be a list"),
    ("schema-1.json", '"score": 1.5', '"score": true', "not a number"),
    ("schema-2.json", '"id": "D2"', '"id": "D1"', "'D1' is listed twice"),
    ("schema-2.json", '"id": "1"', '"id": "1", "arrival": 0, "departure": 4', "several rounds"),
    ("schema-3.json", '"schema": 3', '"schema": 4', "schema 4 is unknown"),
    ("schema-3.json", '"id": "1"', '"id": "9"', "'1' has the id '9'"),
    ("schema-3.json", '"recipient": "2"', '"recipient": "22"', "'22', who is not in the file"),
    ("pool.yaml", "D2:", "D1:", "'D1' appears twice"),
    ("pool.yaml", "1.5", "!!python/object/apply:os.getcwd []", "line 7: the tag .* is not read"),
    ("pool.yaml", "  D2:", "\tD2:", "line 8: not valid YAML"),
    ("pool.yaml", "schema: 1", "schema: 1\n---", "2 YAML documents"),
    ("pool.yaml", "D1:", "D1:\n    arrival: 3", "several rounds"),
    ("pool.xml", "<data>", '<!DOCTYPE data [<!ENTITY a "b">]><data>', "entities are not read"),
    ("pool.xml", "<data>", "<data><output><all_cycles/></output>", "'<output>' is not read"),
    ("pool.xml", "<matches>", "<matches/><matches>", "more than one 'matches'"),
    ("pool.xml", ' donor_id="D1"', "", "has no donor_id"),
    ("pool.xml", ' donor_id="D1"', ' donor_id="D1" arrival="2"', "several rounds"),
    ("links.json", '"source": 1', '"source": 11', "'11', which is not a node"),
    ("links.json", '"id": 2', '"id": "1"', "used twice"),
    ("links.json", "true", '"false"', "Write true or false"),
    ("graph.graphml", 'target="4"', 'target="3"', "a loop"),
    ("graph.graphml", 'source="3" target="4"', 'source="2" target="1"', "another weight"),
    ("graph.graphml", "</graph>", "</graph><graph/>", "2 graphs"),
    ("graph.graphml", 'key="w"', 'key="x"', "no <key> has the id 'x'"),
]


@pytest.mark.parametrize(("name", "old", "new", "message"), FAULTS)
def test_a_fault_is_named(name, old, new, message, saved):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read_pool(saved(name, TEXTS[name].replace(old, new, 1)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("pair_1,pair_2,owner_1,owner_2,weight\n1,2,A,B,1\n", "a plan, and no pool"),
        ("pair_1,pair_2,pair_3\n1,2,3\n", "a plan, and no pool"),
        (" \n", "empty"),
        (gzip.compress(b"1 0\n" * 99)[:-9], "cut short"),
        (lzma.compress(b"1 0\n" * 99)[:-9], "cut short"),
        (samples.workbook([["donor", "recipient"], [1, 2]])[:-99], "not a readable .xlsx"),
        ("pair_1,pair_2\nÅ,1\n".encode() + "Å,2\n".encode("cp1252"), "line 2: this is UTF-8, but other"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isprintable() else "",
)
def test_what_is_no_pool_is_named(content, message, saved):
    with pytest.raises(InputError, match=message):
        read_pool(saved("input", content))


@pytest.mark.parametrize("name", [name for name in TEXTS if not name.endswith((".csv", ".yaml"))])
def test_a_file_cut_at_any_line_is_refused(name, saved):
    lines = TEXTS[name].removesuffix("-1 -1 -1\n").splitlines(keepends=True)
    for kept in range(1, len(lines)):
        with pytest.raises(InputError):
            read_pool(saved(name, "".join(lines[:kept])))


def test_yaml_that_has_lost_donors_is_refused(saved):
    with pytest.raises(InputError, match="cut short"):
        read_pool(saved("pool", TEXTS["pool.yaml"].partition("  D4:")[0]))


def test_a_code_page_is_not_guessed_in_silence(saved, notes):
    assert load(saved("game.json", TEXTS["game.json"].encode("cp1252"))) == GAME
    assert "was read as Windows-1252" in notes.text


def test_xml_is_read_in_the_encoding_that_it_declares(saved):
    block = "".join(f'<recipient recip_id="{pair}" country="Győr"/>' for pair in samples.OWNERS)
    text = TEXTS["pool.xml"].replace("</data>", f"<recipients>{block}</recipients></data>")
    assert load(saved("pool", text.replace("UTF-8", "ISO-8859-2").encode("iso-8859-2"))).names == ["Győr"]


def test_the_best_donor_counts_and_the_rest_is_reported(saved, notes):
    document = samples.schema_3()
    more = [{"recipient": "2", "score": 10}, {"recipient": "2", "score": 4}, {"recipient": "1", "score": 9}]
    document["donors"]["second"] = {"paired_recipients": ["1"], "outgoing_transplants": more}
    document["donors"]["altruist"] = {"paired_recipients": [], "outgoing_transplants": more}
    pool = read_pool(saved("pool", json.dumps(document)), compatible_pairs="drop")
    assert (pool.edges, pool.altruists) == ([("1", "2", 12), *EDGES[1:]], {"altruist": "altruist"})
    for words in ("1 altruist", "own recipient in 1 pair"):
        assert words in notes.text


@pytest.mark.parametrize("sources", ["", "<sources/>", "<sources>\n</sources>"])
def test_an_altruist_in_xml_has_no_sources(sources, saved):
    text = TEXTS["pool.xml"].replace("</data>", f'<entry donor_id="A">{sources}</entry></data>')
    pool = read_pool(saved("pool", text))
    assert (pool.edges, pool.altruists) == (EDGES, {"A": "A"})


@pytest.mark.parametrize("spelling", ["Alturist", "Altruist"])
def test_preflib_altruists_are_no_pairs(spelling, saved):
    pool = read_pool(saved("pool", TEXTS["new.wmd"].replace("Pair 4", f"{spelling} 4")))
    assert (pool.pairs, pool.edges, pool.altruists) == (["1", "2", "3", "5"], EDGES[:2], {"4": "4"})


def test_arcs_may_come_in_any_order_and_twice(saved):
    lines = "2, 1, 2\n1,2,1\n 2,3,1\n# remark\n1,2,5\n1,2,3\n3 , 2,1,\n1,3,1\n3,4,1\n"
    text = TEXTS["new.wmd"].replace(samples.arc_lines(","), lines)
    assert read_pool(saved("pool", text)).edges == [("1", "2", 7), ("2", "3", 2)]


def test_yaml_scalars_stay_as_typed(saved):
    text = (
        "donors:\n  a: {recipients: [007], matches: &m [{recipient_id: 010, score: 0.1}]}\n"
        "  b: {recipients: [010], matches: [{recipient_id: 007, score: 0.2}]}\n"
        "  c: {recipients: [8], matches: *m}\n"
        "  d: {recipients: [007], matches: [{recipient_id: 8, score: 1}]}\n"
        "  e: {recipients: [8], matches: [{recipient_id: 8, score: 1}]}\n"
        "recipients: {007: {country: NO}, 010: {country: NO}, 8: {country: SE}}\n"
    )
    game = load(saved("pool", text), compatible_pairs="drop").merging_donors()
    assert game == Game({"NO": ["007", "010"], "SE": ["8"]}, [("007", "010", "0.3")])


def test_a_recipient_with_no_donor_is_pointed_out(saved, notes):
    pool = read_pool(saved("pool", TEXTS["schema-1.json"].replace('"recipient": 5', '"recipient": 6.0')))
    assert pool.pairs == list("123456")
    assert "no donor for '6'" in notes.text


def test_a_score_of_0_in_each_format(saved):
    for name in ("schema-1.json", "pool.yaml", "pool.xml"):  # there it is a transplant
        path = saved(name, TEXTS[name].replace("1.5", "0"))
        assert (read_pool(path).edges[0], read_pool(path, zero_scores="drop").edges) == (
            ("1", "2", 2),
            EDGES[1:],
        )
    for name in ("new.wmd", "old.wmd", "Graph_5", "arcs.csv", "links.json"):
        path = saved(name, TEXTS[name].replace("1.5", "0"))
        with pytest.raises(InputError, match="--zero-scores"):
            read_pool(path)
        assert [len(read_pool(path, zero_scores=way).edges) for way in ("keep", "drop")] == [3, 2]
    with pytest.raises(InputError, match="Leave out --zero-scores drop"):
        read_pool(saved("game", TEXTS["game.json"].replace("3.5", "0")), zero_scores="drop")


def test_a_mark_in_the_name_of_a_preflib_pair_is_refused(saved):
    path = saved("p", TEXTS["new.wmd"].replace("Pair 4", "Pair 4 (withdrawn)"))
    with pytest.raises(InputError, match="'name' could say which pairs count"):
        read_pool(path)
    assert read_pool(path, where="name=Pair").edges == EDGES[:2]


def test_numbering_from_0_or_1_is_settled_or_refused(saved):
    text = "4 2\n1 2 1\n2 1 1\n-1 -1 -1\n"
    with pytest.raises(InputError, match="from 0 or from 1"):
        read_pool(saved("G", text))
    from_0, from_1 = list("0123"), list("1234")
    assert read_pool(saved("G", text), "kidney-solver").pairs == from_0
    assert read_pool(saved("G.input.gz", gzip.compress(text.encode()))).pairs == from_0
    assert read_pool(saved("G", text.replace("2 1 1", "2 0 1"))).pairs == from_0
    assert read_pool(saved("G", text), "keg").pairs == from_1
    expected = Game({"A": ["1"], "B": [], "C's": ["2", "3", "4"]}, [("1", "2", 2)])
    sizes = """{'A': 1, 'B': 0, u"C's": 3,}"""
    assert load(saved("G", text), owners=saved("sizes", sizes)) == expected
    saved("G_players.xz", lzma.compress(sizes.encode()))
    assert load(saved("G", text)) == load(saved("G_w", text.replace("-1 -1 -1", ""))) == expected


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ("{'A': 2, 'B': 2}", "do not add up to the 5 pairs"),
        ("{'A': 2, 'A': 3}", "do not add up"),
        ("{'A': 2 + 3}", "sizes such as"),
        ("{'A': len('12345')}", "sizes such as"),
        ("{'A': 6, 'B': -1}", "sizes such as"),
    ],
)
def test_players_files_are_parsed_not_evaluated(sizes, message, saved):
    saved("Graph_5_players", sizes)
    with pytest.raises(InputError, match=f"Graph_5_players.*{message}"):
        load(saved("Graph_5", TEXTS["Graph_5"]))


def test_altruists_alone_are_no_pool(saved):
    with pytest.raises(InputError, match="only the altruists"):
        read_pool(saved("pool.ndds", "2 1\n0 1 1\n-1 -1 -1\n"))


def test_what_networkx_writes_comes_back(saved, tmp_path):
    game = Game({"A": ["a"], "B": ["b", "c"], "Nobody": []}, [("a", "b", 3), ("b", "c")])
    graph = game.to_networkx()
    assert load(saved("g.json", json.dumps(networkx.node_link_data(graph, edges="edges")))) == game
    graph.graph.clear()
    networkx.write_graphml(graph, tmp_path / "g.graphml")
    assert load(tmp_path / "g.graphml") == Game({"A": ["a"], "B": ["b", "c"]}, game.edges)


def test_graphml_weights_keep_every_digit(saved):
    digits = "0.1234567890123456789012345"
    pool = read_pool(saved("g", TEXTS["graph.graphml"].replace("3.5", digits)))
    assert pool.edges[0][2] == Fraction(digits)


def test_a_near_miss_in_the_format_or_the_path_is_pointed_out(saved):
    path = saved("pool.wmd", TEXTS["new.wmd"])
    with pytest.raises(InputError, match="Did you mean 'preflib'"):
        read_pool(path, "preflip")
    with pytest.raises(InputError, match=r"Did you mean 'pool\.wmd'"):
        read_pool(path.with_name("pol.wmd"))


def test_a_run_loads_only_the_parser_that_it_needs(saved, owners):
    program = (
        "import sys, certcore\n"
        "for path in sys.argv[2:]: certcore.load(path, owners=sys.argv[1])\n"
        "print({'yaml', 'xml', 'defusedxml', 'openpyxl', 'networkx', 'numpy'} & sys.modules.keys())"
    )
    paths = [saved(name, TEXTS[name]) for name in ("new.wmd", "schema-3.json", "arcs.csv")]
    run = subprocess.run([sys.executable, "-c", program, owners, *paths], cwd=ROOT, capture_output=True)
    assert run.stdout.strip() == b"set()"


def test_the_examples_in_the_manual(saved):
    manual = (ROOT / "docs" / "files.md").read_text(encoding="utf-8").partition("\n## Plans")[0]
    game, with_arcs, with_donors, *pools = re.findall(
        r"(?s)```(?:json|wmd|yaml|xml|input|csv)\n(.*?)```", manual
    )
    pools = [read_pool(saved("example", text)) for text in pools]
    assert load(saved("example", game)).names == ["Norway", "Sweden"]
    assert load(saved("example", with_arcs)).altruists == ("a1", "a2")
    assert [donor.id for donor in load(saved("example", with_donors)).donors[0]] == ["D1", "D2"]
    assert all(pool.edges == [(*pool.pairs, 3)] for pool in pools)
    assert {pool.format for pool in pools} == set(FORMATS) - {"game"}
