"""Ages, blood groups, cPRA and other properties are read as stated, or left out."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from certcore import InputError, load, solve
from certcore.formats.owners.dividing import split_game
from tests.formats.samples import workbook

ARCS = "donor,paired_recipient,recipient,score\nD1,1,2,5\nE1,1,2,8\nE1,1,3,2\nD2,2,1,4\nD3,3,1,1\nN,,3,6\n"
DONORS = {"D1": (50, "A"), "E1": (31, "O"), "D2": (62, "AB"), "D3": (44, "B"), "N": (27, "O")}
RECIPIENTS = {"1": ("AB", 0), "2": ("A", Fraction(171, 2)), "3": ("O", 99)}
PAIR = {"D1": "1", "E1": "1", "D2": "2", "D3": "3", "N": ""}
HEADINGS = "donor_age,donor_blood_group,recipient_blood_group,cpra"
CHAINS = {"max_cycle": 3, "max_chain": 1}
SPLIT = {"split": 1, **CHAINS}


def cells(donor, recipient):
    group, cpra = RECIPIENTS.get(recipient, ("", ""))
    return ",".join(map(str, (*DONORS[donor], group, cpra and float(cpra))))


def arcs(headings=HEADINGS, more=cells):
    header, *rows = (line.split(",") for line in ARCS.split())
    return "\n".join([",".join([*header, headings]), *(",".join([*r, more(r[0], r[2])]) for r in rows), ""])


def owners(headings=HEADINGS, more=cells):
    rows = (f"{pair},{donor},X,{more(donor, pair)}\n" for donor, pair in PAIR.items())
    return f"recipient,donor,country,{headings}\n" + "".join(rows)


def kep(age="age", group="bloodtype", cpra="cPRA", **more):
    rows = [line.split(",") for line in ARCS.split()[1:]]
    donors = {
        donor: {
            "sources": [PAIR[donor]],
            "matches": [{"recipient": b, "score": int(score)} for d, _, b, score in rows if d == donor],
            age: years,
            group: blood,
        }
        for donor, (years, blood) in DONORS.items()
    }
    recipients = {
        pair: {group: blood, cpra: float(figure), **{key: own[int(pair) - 1] for key, own in more.items()}}
        for pair, (blood, figure) in RECIPIENTS.items()
    }
    return json.dumps({"data": donors, "recipients": recipients})


def kep_xml():
    document, text = json.loads(kep()), "<data>"
    for donor, own in document["data"].items():
        matches = "".join(
            "<match recipient='{recipient}' score='{score}'/>".format(**m) for m in own["matches"]
        )
        text += f"<entry donor_id='{donor}' bloodtype='{own['bloodtype']}'><dage>{own['age']}</dage>"
        text += f"<sources>{PAIR[donor]}</sources><matches>{matches}</matches></entry>"
    recipient = "<recipient recip_id='{}' bloodtype='{bloodtype}' cPRA='{cPRA}'/>"
    listed = "".join(recipient.format(pair, **own) for pair, own in document["recipients"].items())
    return f"{text}<recipients>{listed}</recipients></data>"


def people(game):
    donors = {d.id: tuple(d.properties.values()) for own in game.donors.values() for d in own}
    return donors, {game.vertices[v]: tuple(own.values()) for v, own in game.recipients.items()}


def of_recipients(game, key):
    return {game.vertices[v]: own[key] for v, own in game.recipients.items() if key in own}


POOLS = {
    "table": arcs(),
    "other spellings": arcs("Donor age (years),Donor ABO,Patient blood type,cPRA (%)"),
    "turned round": arcs("age_donor,bloodgroup_donor,abo_recipient,recipient_PRA"),
    "decimal commas": arcs().replace(",", ";").replace(".", ","),
    "per cent": arcs(more=lambda donor, recipient: f"{cells(donor, recipient)}%"),
    "with Rh": arcs().replace(",O,", ",0 pos,").replace(",A,", ",a+,").replace(",AB,", ",A1B Rh-,"),
    "workbook": workbook([line.split(",") for line in arcs().split()]),
    "json": kep(),
    "json, schema 1": kep("dage", "bloodgroup", "pra"),
    "xml": kep_xml(),
}


@pytest.mark.parametrize("name", POOLS)
def test_every_form_gives_the_same_people(name, saved, notes, tmp_path):
    game = load(saved("pool", POOLS[name]), **SPLIT)
    assert people(game) == (DONORS, RECIPIENTS) and "did not use" not in notes.text
    game.save(tmp_path / "game.json")
    assert load(tmp_path / "game.json") == game == load(saved("plain", arcs()), **SPLIT)
    assert people(split_game(game, 2)) == people(load(tmp_path / "game.json", split=3)) == people(game)
    two_way = load(tmp_path / "game.json", max_cycle=2, max_chain=0)
    assert two_way == load(saved("pool", POOLS[name]), split=1) and len(people(two_way)[0]) == 4


def test_yaml_has_them_too(saved):
    game = load(
        saved("pool.yaml", "schema: 1\n" + kep()[1:-1].replace(', "recipients"', "\nrecipients")), **SPLIT
    )
    assert people(game) == (DONORS, RECIPIENTS)


def test_the_owners_may_have_them(saved):
    listing, own_ids = saved("owners.csv", owners()), "donor,recipient,score\n"
    own_ids += "".join("{0},{2},{3}\n".format(*line.split(",")) for line in ARCS.split()[1:])
    for pool in (ARCS, own_ids, arcs()):
        assert people(load(saved("pool", pool), owners=listing, **CHAINS)) == (DONORS, RECIPIENTS)
    # A donor who matches nobody could still end a chain.
    game = load(saved("pool", own_ids), owners=saved("more.csv", owners() + "3,E3,X,20,A,O,99\n"), **CHAINS)
    assert people(game)[0] == DONORS | {"E3": (20, "A")}


def test_a_row_for_a_pair_describes_its_donor_only_if_it_has_one(saved):
    listing = saved("owners.csv", "pair,country,donor_age\n1,X,50\n2,X,62\n3,Y,44\n")
    game = load(saved("pool", ARCS), owners=listing)
    assert people(game)[0] == {"D1": (), "E1": (), "D2": (62,), "D3": (44,)}
    game = load(saved("pool", "pair_1,pair_2,weight\n1,2,9\n1,3,3\n"), owners=listing)
    assert people(game)[0] == {"1": (50,), "2": (62,), "3": (44,)}
    assert solve(game, objective="uk-score").ranking[0].value == 15 + Fraction(2 * 58**2, 100_000)


def test_nodes_may_have_them(saved):
    nodes = [{"id": p, "donor_age": 40 + int(p), "cPRA": 10 * int(p), "age": 70 - int(p)} for p in "12"]
    graph = {"directed": False, "nodes": nodes, "edges": [{"source": "1", "target": "2"}]}
    game = load(saved("pool", json.dumps(graph)), split=1)
    assert people(game) == ({"1": (41,), "2": (42,)}, {"1": (10,), "2": (20,)})


def test_whose_a_bare_column_is_is_not_guessed(saved):
    pool = saved("pool", arcs("age,blood group,Blutgruppe,Antikörper"))
    game = load(pool, **SPLIT)
    assert not any(people(game)[0].values()) and game.private == {"Antikörper"}
    with pytest.raises(InputError, match="needs each donor's 'age'"):
        solve(game, objective="uk")
    with pytest.raises(
        InputError, match=r"(?s)could be the donor's or the recipient's.*--columns donor_age=age"
    ):
        load(pool, properties="age", **SPLIT)
    roles = "donor_age=age,donor_blood_group=blood group,recipient_blood_group=Blutgruppe,cpra=Antikörper"
    assert people(load(pool, columns=roles, **SPLIT)) == (DONORS, RECIPIENTS)


@pytest.mark.parametrize("age", ["32", "999", "-1"])
def test_a_value_that_is_disputed_or_unreadable_is_left_out(age, saved, notes):
    game = load(saved("pool", arcs().replace("E1,1,3,2,31", f"E1,1,3,2,{age}")), **SPLIT)
    assert people(game) == (DONORS | {"E1": ("O",)}, RECIPIENTS) and "the age of 'E1'" in notes.text
    assert solve(game, objective="same-blood-group")
    with pytest.raises(InputError, match=r"'age'.*1 donor \('E1'\)"):
        solve(game, objective="uk")


def test_two_files_that_disagree_settle_nothing(saved):
    listing = saved("owners.csv", owners().replace("85.5", "86"))
    assert of_recipients(load(saved("pool", kep()), owners=listing), "cPRA") == {"1": 0, "3": 99}


def test_a_word_among_ages_could_still_mark_its_row(saved):
    with pytest.raises(InputError, match="'donor_age' could say which rows count"):
        load(saved("pool", arcs().replace(",62,", ",withdrawn,")), **SPLIT)


def test_a_column_that_is_set_aside_is_not_read(cli, saved):
    pool = saved("pool.csv", arcs())
    assert not of_recipients(load(pool, columns="unused=cpra", **SPLIT), "cPRA")
    run = cli(
        "convert", pool, "--split", 1, "--columns", "unused=cpra", "--objective", "recipient:cPRA", "-o", "g"
    )
    assert run.status == 2 and "needs each recipient's 'cPRA'" in run.err


DAYS = {"1": 7301, "2": 7302, "3": 7303, "": ""}
WAITING = {
    "table": {"pool": arcs("days", lambda _, recipient: str(DAYS[recipient]))},
    "owners": {"pool": ARCS, "owners": owners("days", lambda _, recipient: DAYS[recipient])},
    "json": {"pool": kep(days=[7301, 7302, 7303])},
}


@pytest.mark.parametrize("files", WAITING.values(), ids=WAITING)
def test_another_number_serves_a_criterion_and_is_saved_only_if_named(files, saved, cli):
    pool = saved("pool", files["pool"])
    players = ["--owners", saved("owners.csv", files["owners"])] if "owners" in files else ["--split", 1]
    game = load(pool, **{players[0][2:]: players[1]})
    assert game.private == split_game(game, 2).private == {"days"}
    assert solve(split_game(game, 1), objective="recipient:days").ranking[0].value == 7301 + 7303
    assert "7301" not in json.dumps(solve(game).to_document(), default=str)
    run = cli("convert", pool, *players, "-o", "a.json")
    assert "leaves out the recipients' 'days'" in run.err and "7301" not in Path("a.json").read_text()
    for option in (["--properties", "days"], ["--objective", "recipient:days"]):
        assert "'days'" not in cli("convert", pool, *players, *option, "-o", "b.json").err
        assert of_recipients(load("b.json", properties="days"), "days") == {p: DAYS[p] for p in "123"}


def test_a_number_that_differs_between_a_recipients_arcs_is_no_property(saved):
    game = load(saved("pool", arcs("distance", lambda donor, _: str(10 * DONORS[donor][0]))), **SPLIT)
    assert not game.recipients and not game.private


def test_the_owners_unused_column_adds_nothing_to_a_saved_property(saved, tmp_path):
    load(saved("pool", kep(days=[7301, None, None])), properties="days", split=1).save(tmp_path / "game.json")
    game = load(tmp_path / "game.json", owners=saved("owners.csv", WAITING["owners"]["owners"]))
    assert of_recipients(game, "days") == {"1": 7301}


def test_a_named_property_is_a_used_column_and_must_exist(saved):
    pool = saved(
        "pool", arcs("Priority,donor_bmi", lambda donor, recipient: f"{recipient},{DONORS[donor][0] - 9}")
    )
    with pytest.raises(InputError, match="'Priority' could say which rows count"):
        load(pool, **SPLIT)
    game = load(pool, properties="priority, donor_bmi", **SPLIT)
    assert of_recipients(game, "priority") == {"1": 1, "2": 2, "3": 3} and not game.private
    assert game.people()["donors"]["2"] == {"D2": {"donor_bmi": 53}}
    assert "--properties priority" in game.source.options
    with pytest.raises(InputError, match=r"--properties names 'donor_bmx'.*Did you mean 'donor_bmi'"):
        load(pool, properties=["priority", "donor_bmx"], **SPLIT)


def test_convert_says_what_a_two_way_game_leaves_out(cli, saved):
    pool = [saved("pool.csv", ARCS + "D2,2,3,1\n"), "--split", 1]
    assert "leaves out 1 one-way arc and 1 altruist." in cli("convert", *pool, "-o", "a.json").err
    assert "leaves out" not in cli("convert", *pool, "--max-chain", 1, "-o", "b.json").err
    assert "leaves out" not in cli("convert", "a.json", "-o", "c.json").err
