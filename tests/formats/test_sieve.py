"""Columns and attributes that a reader does not use, and the options that settle them."""

import json
import re

import pytest

from certcore import Game, InputError, load, load_matching
from tests.formats import samples
from tests.formats.reading import read_pool
from tests.formats.samples import EDGES, GAME, OWNERS_CSV, TEXTS, workbook

FOUR = [(1, 2), (2, 1), (3, 4), (4, 3)]


def as_table(key, values):
    return f"donor,recipient,{key}\n" + "".join(f"{a},{b},{value}\n" for (a, b), value in zip(FOUR, values))


def as_node_link(key, values):
    links = [{"source": a, "target": b, key: value} for (a, b), value in zip(FOUR, values)]
    return json.dumps({"directed": True, "nodes": [{"id": n} for n in range(1, 5)], "links": links})


def as_graphml(key, values):
    edges = "".join(
        f'<edge source="{a}" target="{b}"><data key="k">{v}</data></edge>' for (a, b), v in zip(FOUR, values)
    )
    nodes = "".join(f'<node id="{n}"/>' for n in range(1, 5))
    declared = f'<key id="k" for="edge" attr.name="{key}"/>'
    return f'<graphml>{declared}<graph edgedefault="directed">{nodes}{edges}</graph></graphml>'


def as_kep(key, values):
    donors = {
        f"D{a}": {"sources": [a], "matches": [{"recipient": b, "score": 1, key: value}]}
        for (a, b), value in zip(FOUR, values)
    }
    return json.dumps({"data": donors})


def as_edge_list(key, values):
    return "".join(f"{a} {b} {{{key!r}: {value!r}}}\n" for (a, b), value in zip(FOUR, values))


@pytest.fixture(params=[as_table, as_node_link, as_graphml, as_kep, as_edge_list])
def edges(request, saved):
    """The number of edges, where four arcs have these values under this key."""
    format = "arcs" if request.param is as_edge_list else None
    return lambda key, values, **options: len(
        read_pool(saved("pool", request.param(key, values)), format, **options).edges
    )


@pytest.mark.parametrize(
    ("key", "counts", "does_not"),
    [
        ("Result", "compatible", "incompatible"),
        ("Bemerkung", "passt", "Inkompatibel"),
        ("état", "prévu", "Annulé"),
        ("note", "fine", "cancelled by the surgeon"),
        ("Crossmatch result", "neg", "pos"),
        ("isCompatible", "1", "0"),
        ("excluded", "no", "yes"),
        ("Status", "A", "B"),
        ("判定", "適合", "不適合"),
        ("MFI", "0", "8000"),
        ("tested", "2026-03-02", "pending"),
    ],
)
def test_a_verdict_is_refused_until_it_is_settled(key, counts, does_not, edges):
    values = [counts] * 3 + [does_not]
    with pytest.raises(InputError, match=rf"(?s)'{key}'.*'{counts}' \(3\), '{does_not}' \(1\).*--where"):
        edges(key, values)
    assert edges(key, values, where=f"{key.upper()}={counts.upper()}") == 1
    assert (
        edges(key, values, where=f"{key} != {does_not}")
        == edges(key, values, where={f"{key}!": does_not})
        == 1
    )
    assert edges(key, values, where={key: [counts, does_not]}) == 2
    assert edges(key, values, columns={"unused": key}) == edges(key, values, columns="unused=*") == 2


@pytest.mark.parametrize("value", ["no", "FALSE", "0", "Incompatible", "positive"])
def test_a_plain_no_in_every_row_is_refused_too(value, edges):
    with pytest.raises(InputError, match="could say which"):
        edges("result", [value] * 4)


@pytest.mark.parametrize(
    "values",
    [
        ["compatible"] * 4,
        ["2026-03-02", "4.3.2026", "3/4/26 10:15", "9 March 2026"],
        [0.1, 0.3, 0.1, 0.1],
        [45, 45, 52, 61],
        ["A", "O", "O", "AB+"],
        ["M", "F", "F", "F"],
        ["Ada", "Ben", "Cy", "Dee"],
    ],
    ids=str,
)
def test_what_is_harmless_needs_no_option_and_is_not_quoted(values, edges, notes):
    assert edges("extra", values) == 2
    assert re.search("INFO.*did not use 'extra'", notes.text) and repr(str(values[0])) not in notes.text


@pytest.mark.parametrize(
    ("usual", "last", "harmless"),
    [
        ("seen on day {}", "Dr Who", True),
        ("{}.5", "", True),
        ("{}.5", "void", False),
        ("2026-01-{:.2}", "void", False),
        ("2026-01-{:.2}", "", False),
    ],
)
def test_every_row_of_a_long_column_is_seen(usual, last, harmless, saved):
    rows = [f"{n},{n + 1},1,{usual.format(str(n))}" for n in range(1, 21_000)]
    path = saved("p", "\n".join(["pair_1,pair_2,weight,note", *rows, f"1,7,1,{last}"]))
    if harmless:
        assert len(read_pool(path).edges) == 21_000
    else:
        with pytest.raises(InputError, match="'note' could say which rows count"):
            read_pool(path)


@pytest.mark.parametrize("usual", ["", "fine"])
def test_many_different_reasons_beside_one_usual_value(usual, saved):
    rows = "".join(f"{n},{n + 1},{f'reason {n}' if n < 20 else usual}\n" for n in range(1, 50))
    with pytest.raises(InputError, match="'Absage' could say which rows count"):
        read_pool(saved("p", f"pair_1,pair_2,Absage\n{rows}"))


def test_scores_of_0_under_an_unknown_heading(saved):
    path = saved("p", as_table("Punkte", [12, 30, 25, 0]))
    with pytest.raises(InputError, match="If it holds the score: --columns score=Punkte"):
        read_pool(path)
    assert read_pool(path, columns="score=Punkte", zero_scores="drop").edges == [("1", "2", 42)]
    assert len(read_pool(saved("p", as_table("cPRA", [12, 30, 25, 0]))).edges) == 2


@pytest.mark.parametrize(
    "where",
    ["XM>=pos", "XM<=pos", "XM<>pos", "XM==pos", "XM!==pos", "XM~=pos", "XM=!pos", "not XM=pos", "!XM=pos"],
)
def test_no_other_operator_is_taken_for_equality(where, edges):
    with pytest.raises(InputError, match="--where"):
        edges("XM", ["neg"] * 3 + ["pos"], where=where)


def test_a_mistyped_value_is_refused_unless_it_cannot_matter(edges):
    for where in ("XM!=poss", ["XM!=pos", "XM!=pendng"], ["XM=neg", "XM=pendng"]):
        with pytest.raises(InputError, match=r"has '(poss|pendng)' under 'XM'"):
            edges("XM", ["neg", "neg", "pending", "pos"], where=where)
    assert edges("XM", ["neg"] * 4, where="XM!=pos") == 2


def test_one_refusal_lists_the_doubts_of_every_file(cli, saved):
    saved("p.csv", "source,target,weight,DSA\n1,2,1,neg\n2,1,1,neg\n3,4,0,neg\n4,3,1,pos\n")
    saved("o.csv", "pair,country,state\n1,A,in\n2,A,in\n3,B,in\n4,B,out\n")
    saved("plan.csv", "pair_1,pair_2,done\n1,2,ja\n3,4,nein\n")
    command = ["verify", "p.csv", "plan.csv", "--owners", "o.csv"]
    refused = cli(*command)
    assert (refused.status, refused.out, refused.err.count("Error: ")) == (2, "", 5)
    ways = ["--where DSA=neg", "--format arcs", "--zero-scores drop", "--where state=in", "--where done=ja"]
    assert all(f"    {way}\n" in refused.err for way in ways)
    assert json.loads(cli(*command, *" ".join(ways).split(), "--json").out)["matching"] == [["1", "2"]]


def test_a_list_beside_the_records_could_be_an_exclusion(saved):
    document = samples.schema_3() | {"generator": {"seed": 1}}
    assert load(saved("p", json.dumps(document))).merging_donors() == GAME
    for extra in ([{"donor": "D1", "recipient": "2"}], {"2": "withdrawn"}):
        path = saved("p", json.dumps(document | {"failing": extra}))
        with pytest.raises(InputError, match="'failing' is not read"):
            load(path)
        assert load(path, columns="unused=failing").merging_donors() == GAME


def test_a_donor_whose_row_does_not_count_gives_nothing(saved):
    pool = saved("p", "donor,paired,recipient,score\nD1,1,2,1\nE1,1,2,9\nD2,2,1,1\n")
    owners = saved("o", "pair,donor,country,state\n1,D1,A,in\n1,E1,A,out\n2,D2,B,in\n")
    assert load(pool, owners=owners, where="state=in").edges == [("1", "2", 2)]
    with pytest.raises(InputError, match=r"row 3: this donor does not count, but .* which arcs are theirs"):
        load(saved("p", "donor,recipient\n1,2\n2,1\n"), owners=owners, where="state=in")


def test_conditions_on_two_columns_must_both_hold(saved, notes):
    path = saved("p", "pair_1,pair_2,round,ok\n1,2,1.0,y\n2,3,1,n\n3,4,2,y\n4,5,1,\n")
    assert read_pool(path, where=["round=1", "ok=y"]).edges == [("1", "2", 1)]
    assert "keeps 1 of 4 rows" in notes.text
    assert read_pool(path, where=["round=1", "ok="]).edges == [("4", "5", 1)]
    with pytest.raises(InputError, match=r"leaves no row.*'round'. It has '1' \(3\), '2'"):
        read_pool(path, where="round=3")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": "scor=1"}, "--where names 'scor', but no file.*Did you mean 'score'"),
        ({"columns": "score=Punkte"}, "--columns names 'Punkte', but no file"),
        ({"sheet": "June"}, "--sheet names 'June', but no file"),
        ({"where": "score"}, "write it as COLUMN=VALUE"),
        ({"columns": "donr=donor"}, "unknown role 'donr'.*Did you mean 'donor'"),
        ({"columns": "donor=score,recipient=score"}, "two roles"),
        ({"sheet": 3}, "give text"),
        ({"zero_scores": "skip"}, "choose from keep, drop"),
    ],
)
def test_an_option_that_fits_nothing_is_an_error(options, message, saved):
    with pytest.raises(InputError, match=message):
        read_pool(saved("p", TEXTS["arcs.csv"]), **options)


def test_an_option_may_fit_any_file_of_the_run(cli, saved):
    saved("game.json", TEXTS["game.json"])
    saved(
        "plan.xlsx",
        workbook([["a", "b"], [2, 3]], [["Eins", "Zwei", "Status"], [1, 2, "done"], [3, 4, "cancelled"]]),
    )
    options = ["--sheet", "Sheet1", "--where", "Status=done", "--columns", "pair_1=Eins,pair_2=Zwei"]
    assert json.loads(cli("verify", "game.json", "plan.xlsx", *options, "--json").out)["utilities"] == {
        "New Zealand": 0,
        "Norway": 1,
        "Österreich": 1,
    }
    assert cli("solve", "game.json", *options).status == 2


def test_columns_overrules_the_headings(saved):
    path = saved(
        "p",
        "donor,recipient,weight,Punkte, netto\n1,2,70,5,1\n2,1,80,6,1\n".replace(
            "Punkte, netto", '"Punkte, netto",x'
        ),
    )
    assert read_pool(path, columns="score=Punkte, netto").edges == [("1", "2", 11)]
    assert read_pool(path, columns="unused=weight,unused=*").edges == [("1", "2", 2)]
    assert ("1", "2", 80) in read_pool(path, columns="donor=recipient,recipient=donor,unused=*").arcs()
    owners = saved(
        "o",
        OWNERS_CSV.replace("pair,country", "Paar,Herkunft,country")
        .replace("\n", ",X\n")
        .replace("country,X", "country"),
    )
    assert (
        load(saved("g", TEXTS["game.json"]), owners=owners, columns={"pair": "Paar", "owner": "Herkunft"})
        == GAME
    )


def withdrawn_in_owners(saved):
    text = OWNERS_CSV.replace("\n", ",active\n").replace("country,active", "country,state")
    return saved("p", TEXTS["arcs.csv"]), saved("o", text.replace("4,Norway,active", "4,Norway,withdrawn"))


def withdrawn_node(saved):
    document = json.loads(TEXTS["links.json"])
    for node in document["nodes"]:
        node["state"] = "withdrawn" if node["id"] == 4 else "active"
    return saved("p", json.dumps(document)), None


def withdrawn_recipient(saved):
    document = samples.schema_3()
    for pair, recipient in document["recipients"].items():
        recipient["properties"]["state"] = "withdrawn" if pair == "4" else "active"
    return saved("p", json.dumps(document)), None


@pytest.mark.parametrize("files", [withdrawn_in_owners, withdrawn_node, withdrawn_recipient])
def test_a_pair_that_does_not_count_leaves_the_pool(files, saved):
    pool, owners = files(saved)
    with pytest.raises(InputError, match=r"'state'.*'withdrawn'"):
        load(pool, owners=owners)
    players = {name: [v for v in owned if v != "4"] for name, owned in GAME.players.items()}
    assert load(pool, owners=owners, where="state=active").merging_donors() == Game(players, EDGES[:2])


def test_that_a_pair_is_incompatible_is_why_it_is_in_the_pool(saved):
    owners = OWNERS_CSV.replace("\n", ",ABO incompatible\n").replace(
        "country,ABO incompatible", "country,reason"
    )
    assert load(saved("p", TEXTS["game.json"]), owners=saved("o", owners)) == GAME


def test_a_further_column_of_a_list_of_arcs_can_be_a_condition(saved):
    path = saved("p.input", "4 4\n0 1 1 ok\n1 0 1 ok\n2 3 1 ok\n3 2 1 failed\n-1 -1 -1\n")
    with pytest.raises(InputError, match='--where "column 4=ok"'):
        read_pool(path)
    assert read_pool(path, where="column 4=ok").edges == [("0", "1", 2)]


def test_rows_that_were_sorted_above_their_header_are_refused(saved):
    with pytest.raises(InputError, match="row 1: it is like the rows below the header"):
        read_pool(saved("p", "1,2\npair_1,pair_2\n2,3\n"))


@pytest.mark.parametrize(
    "text", ["[]", "pair_1,pair_2\n", "pair_1;pair_2;Status;Comment\n", "donor recipient\n"]
)
def test_a_plan_that_says_that_it_is_empty(text, saved):
    assert load_matching(saved("plan", text), GAME) == []


@pytest.mark.parametrize(
    "text",
    [
        "No exchange from one donor to any recipient\n",
        "from March to June\n",
        "first, second, and that is all we have for now\n",
        "Error\n",
        "Traceback (most recent call last):\n  File a, line b\n",
        "# nothing yet\n",
        "#,3\n",
        "pair_1,pair_2\n# the solver failed\n",
        ",0,1\n0\n",
        "NA,NA\n",
        "pair_1,pair_2\n#N/A,#N/A\n",
        "pair_1,pair_2\nNone,None\n",
        "{}",
        "null",
    ],
)
def test_nothing_else_is_an_empty_plan(text, saved):
    with pytest.raises(InputError, match="plan"):
        load_matching(saved("plan", text), GAME)


def test_a_condition_does_not_empty_a_plan(saved):
    with pytest.raises(InputError, match="leaves no row"):
        load_matching(saved("plan", "pair_1,pair_2,Status\n1,2,cancelled\n"), GAME, where="Status=done")


def test_a_condition_cannot_keep_half_of_an_exchange(saved):
    with pytest.raises(InputError, match="row 2: it counts, and its other half in row 3 does not"):
        load_matching(
            saved("plan", "donor,recipient,status\n1,2,done\n2,1,cancelled\n"), GAME, where="status=done"
        )
