"""Columns and attributes that a reader does not use, and the options that settle them."""

import json
import re

import openpyxl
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
    ],
)
def test_a_verdict_is_refused_until_it_is_settled(key, counts, does_not, edges):
    values = [counts] * 3 + [does_not]
    with pytest.raises(InputError, match=rf"'{key}'.*'{counts}' \(3\), '{does_not}' \(1\).*--where"):
        edges(key, values)
    assert edges(key, values, where=f"{key.upper()}={counts.upper()}") == 1
    assert edges(key, values, where={key: [counts, does_not]}) == 2
    assert edges(key, values, columns={"unused": key}) == 2
    assert edges(key, [counts] * 4) == 2


@pytest.mark.parametrize(
    ("key", "value"), [("compatible", "no"), ("cancelled", "TRUE"), ("XM", "positive"), ("note", "withdrawn")]
)
def test_a_verdict_against_every_row_is_refused_too(key, value, edges):
    with pytest.raises(InputError, match="do not count"):
        edges(key, [value] * 4)


def test_a_few_values_in_any_language_bring_a_warning(edges, notes):
    assert edges("判定", ["適合"] * 3 + ["不適合"]) == 2
    assert re.search(r"WARNING.*'判定'.*'適合' \(3\), '不適合' \(1\)", notes.text)
    assert edges("判定", ["適合"] * 3 + ["不適合"], where={"判定": "適合"}) == 1


def test_a_column_of_names_gets_a_note_and_stays_out_of_the_certificate(edges, notes):
    assert edges("surgeon", ["Ada", "Ben", "Cy", "Dee"]) == 2
    assert re.search("INFO.*did not use 'surgeon'", notes.text) and "Ada" not in notes.text


def test_a_verdict_far_down_among_many_values_is_found(saved):
    rows = [f"{n},{n + 1},seen on day {n}" for n in range(5000)]
    assert len(read_pool(saved("p", "\n".join(["pair_1,pair_2,note", *rows]))).edges) == 5000
    with pytest.raises(InputError, match=r"'note'.*'Withdrawn in May'"):
        read_pool(saved("p", "\n".join(["pair_1,pair_2,note", *rows, "1,7,Withdrawn in May"])))


def test_conditions_on_two_columns_must_both_hold(saved, notes):
    path = saved("p", "pair_1,pair_2,round,ok\n1,2,1.0,y\n2,3,1,n\n3,4,2,y\n4,5,1,\n")
    assert read_pool(path, where=["round=1", "ok=y"]).edges == [("1", "2", 1)]
    assert "keeps 1 of 4 rows" in notes.text
    assert read_pool(path, where=["round=1", "ok="]).edges == [("4", "5", 1)]
    assert len(read_pool(path, where=["round=1", "round=7"]).edges) == 3
    assert re.search("WARNING.*no row has '7' under 'round'", notes.text)
    with pytest.raises(InputError, match=r"leaves no row, as 'round' has '1.0', '2'"):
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
    assert read_pool(path, columns="unused=weight").edges == [("1", "2", 2)]
    assert ("1", "2", 80) in read_pool(path, columns="donor=recipient,recipient=donor").arcs()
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


def test_a_sheet_with_a_fault_is_not_passed_over_for_an_older_one(saved):
    path = saved(
        "p", workbook([["donor", "recipient"], [1, 2], [2, 1]], [["donor", "recipient"], [1, "#REF!"]])
    )
    with pytest.raises(InputError, match=r"could both be meant.*--sheet"):
        read_pool(path)
    with pytest.raises(InputError, match="#REF!"):
        read_pool(path, sheet="sheet1")


def test_one_workbook_may_hold_every_table(tmp_path, notes):
    book = openpyxl.Workbook()
    for title, text in (("Old", "pair_1,pair_2\n1,5"), ("Pool", TEXTS["edges.csv"]), ("Owners", OWNERS_CSV)):
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book["Pool"].sheet_state = "hidden"
    book.save(path := tmp_path / "all.xlsx")
    assert load(path, owners=path, sheet=["Pool", "Owners"]) == GAME
    assert load(path, owners=path).edges == [("5", "1", 1)]
    assert "did not read 1 hidden sheet: 'Pool'" in notes.text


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
    assert load(pool, owners=owners, where="state=active") == Game(players, EDGES[:2])


def test_that_a_pair_is_incompatible_is_why_it_is_in_the_pool(saved, notes):
    owners = OWNERS_CSV.replace("\n", ",ABO incompatible\n").replace(
        "country,ABO incompatible", "country,reason"
    )
    assert load(saved("p", TEXTS["game.json"]), owners=saved("o", owners)) == GAME
    assert "WARNING" not in notes.text


def test_a_further_column_of_a_list_of_arcs_can_be_a_condition(saved):
    path = saved("p.input", "4 4\n0 1 1 ok\n1 0 1 ok\n2 3 1 ok\n3 2 1 failed\n-1 -1 -1\n")
    with pytest.raises(InputError, match='--where "column 4=VALUE"'):
        read_pool(path)
    assert read_pool(path, where="column 4=ok").edges == [("0", "1", 2)]


def test_rows_that_were_sorted_above_their_header_are_pointed_out(saved, notes):
    assert len(read_pool(saved("p", "1,2\npair_1,pair_2\n2,3\n")).edges) == 1
    assert re.search(r"WARNING.*row 1, \['1', '2'\], for a title", notes.text)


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
    with pytest.raises(InputError, match="row 2: --where keeps this half of an exchange, and not row 3"):
        load_matching(
            saved("plan", "donor,recipient,status\n1,2,done\n2,1,cancelled\n"), GAME, where="status=done"
        )


def test_a_column_that_marks_some_rows_with_many_values(saved, notes):
    rows = "".join(f"{n},{n + 1},{f'2024-05-{n:02}' * (n < 20)}\n" for n in range(1, 50))
    for heading in ("cancelled_on", "exclusion reason"):
        with pytest.raises(InputError, match=r"'2024-05-01'.*and others, and empty \(30\)"):
            read_pool(saved("p", f"pair_1,pair_2,{heading}\n{rows}"))
    read_pool(saved("p", f"pair_1,pair_2,Absage\n{rows}"))
    assert re.search("WARNING.*'Absage'", notes.text)


@pytest.mark.parametrize("key", ["fail_prob", "crossmatch_probability"])
def test_a_chance_is_no_verdict(key, edges):
    assert edges(key, [0.1, 0.3, 0.1, 0.1]) == 2


def test_what_is_said_of_patients(saved, notes):
    def read(heading, usual, other):
        text = OWNERS_CSV.replace("\n", f",{usual}\n").replace(f"country,{usual}", f"country,{heading}")
        return load(
            saved("p", TEXTS["game.json"]),
            owners=saved("o", text.replace(f"Zealand,{usual}", f"Zealand,{other}")),
        )

    assert read("notes", "", "first graft removed 2019") == GAME and "WARNING" not in notes.text
    assert read("Status", "A", "T") == GAME and re.search(r"WARNING.*'A' \(4\), 'T' \(1\)", notes.text)
    for column in (("state", "active", "deceased"), ("in_pool", "TRUE", "FALSE")):
        with pytest.raises(InputError, match="do not count"):
            read(*column)


@pytest.mark.parametrize("options", [[], ["--sheet", "Pool", "--sheet", "Owners", "--sheet", "Plan"]])
def test_the_titles_say_which_sheet_is_which(options, cli):
    book = openpyxl.Workbook()
    for title, text in (
        ("Pool", "donor,recipient 1,2 2,1"),
        ("Owners", "pair,country 1,N 2,S"),
        ("Plan", "pair_1,pair_2 1,2"),
    ):
        sheet = book.create_sheet(title)
        for line in text.split():
            sheet.append(line.split(","))
    book.save("all.xlsx")
    run = cli("verify", "all.xlsx", "all.xlsx", "--owners", "all.xlsx", *options)
    assert run.status == 0 and "Warning" not in run.err
