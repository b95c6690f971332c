"""A file of the wrong kind is named for what it is, and no advice repeats what the user has tried."""

import re

import pytest

from certcore import InputError, load, load_matching
from tests.formats.reading import read_pool
from tests.formats.samples import GAME, OWNERS_CSV, PLAN_TEXTS, TEXTS, workbook


@pytest.mark.parametrize("name", TEXTS)
def test_a_pool_as_a_plan(name, saved):
    with pytest.raises(InputError, match="this is a pool"):
        load_matching(saved(name, TEXTS[name]), GAME)


@pytest.mark.parametrize("name", ["plan.json", "kep.json", "kep.xml", "kidney.out", "exchanges.csv"])
def test_a_solution_as_a_pool(name, saved):
    with pytest.raises(InputError, match=r"a solution|as in a plan"):
        read_pool(saved(name, PLAN_TEXTS[name]))


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("Pair;Patient;Donor\n1;O;A\n2;A;B\n", "describes pairs"),
        ('{"donor": 1, "recipient": 2}\n{"donor": 2, "recipient": 1}\n', "a record in each line"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1\n", "Matrix Market"),
        ("c a graph\np edge 2 1\ne 1 2\n", "DIMACS"),
        (">>graph6<<A_\n", "graph6"),
        ("LEDA.GRAPH\nstring\nint\n-1\n", "LEDA"),
        (b"RDX3\nX\n\0\0", "R data file"),
        (b"\x80\x04\x95\0\0", "pickle"),
    ],
)
@pytest.mark.parametrize("format", [None, "arcs"])
def test_another_kind(content, kind, format, saved):
    with pytest.raises(InputError, match=kind):
        read_pool(saved("file", content), format)


def test_preflib_of_another_data_type_is_read_if_it_has_arcs(saved, owners, notes):
    assert load(saved("p", TEXTS["new.wmd"].replace("TYPE: wmd", "TYPE: matching")), owners=owners) == GAME
    assert re.search("WARNING.*DATA TYPE 'matching'", notes.text)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("just some words\n", "--format edges"),
        ("a,b,c,d\ne,f,g,h\n", "--format arcs"),
        ("a,b\ne,f\ng,h\n", "--format matrix"),
        (TEXTS["edges.csv"], "--format edges --max-cycle 3"),
        (TEXTS["Graph_5"], "--format kidney-solver"),
        (TEXTS["arcs.csv"], "--max-cycle 2 --max-chain 0"),
        ("donor,paired,recipient\nD,1,2\nA,,1\n", "--max-cycle 3 --max-chain 0 --shared-altruists"),
        (OWNERS_CSV, "--owners owners.csv"),
        ("{'A': 2}", "--owners owners.csv"),
        ("donor,recipient\nD1,R2\nD2,R1\n", "--owners owners.csv"),
        ("donor,recipient,Result\n1,2,ok\n2,1,failed\n", "--where Reslt=ok"),
        ("Geber,Nehmer,Art,Tag\n1,2,a,b\n", "--columns donor=Gebr,recipient=Nehmer"),
        (workbook([[1, 2]], [[3, 4]]), "--sheet June"),
        (workbook([[1, 2]], [[3, 4]]), "--sheet Sheet --sheet Sheet1"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_no_message_advises_an_option_that_was_given(content, options, cli, saved):
    saved("owners.csv", OWNERS_CSV)
    said = cli("info", saved("pool", content), *options.split()).err
    assert said
    for option in re.findall("--[a-z-]+", options):
        assert not re.search(
            rf"(?i)(pass|with|use|give|its|as|or) {option}\b",
            said.replace("leave out", "").replace("and --max", ""),
        ), said


@pytest.mark.parametrize("end", ["\r\n", " \n", "\n\n"])
@pytest.mark.parametrize("comment", ["# word # word", "% word % word", "// word // word", "c word c word"])
def test_many_comments_are_no_sign_of_another_kind(comment, end, saved):
    """A pattern that can take a line in two ways would never finish with these."""
    with pytest.raises(InputError, match="not in any format"):
        read_pool(saved("pool.csv", (comment + " and so on" + end) * 60))


def test_a_long_preflib_header_with_windows_line_ends(saved):
    names = [f"# ALTERNATIVE NAME {n}: Pair {n}" for n in range(1, 201)]
    text = "\r\n".join(["# NUMBER ALTERNATIVES: 200", "# NUMBER EDGES: 2", *names, "1,2,1", "2,1,1"])
    assert read_pool(saved("pool.wmd", text)).edges == [("1", "2", 2)]
