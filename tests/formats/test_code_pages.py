"""Tables in a code page that the user names."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certcore import Game, InputError, check, load


@pytest.mark.parametrize(
    "encoding, a, b",
    [
        ("cp1250", "Győr", "Łódź"),
        ("windows-1251", "Київ", "Львів"),
        ("mac-roman", "Österreich", "España"),
        ("cp932", "東京", "大阪"),
    ],
)
def test_every_table_of_a_run_is_read_in_it(encoding, a, b, cli, saved):
    saved("edges.csv", f"pair_1;pair_2\n{a}1;{b}1\n".encode(encoding))
    saved("owners.csv", f"pair;country\n{a}1;{a}\n{b}1;{b}\n".encode(encoding))
    options = ["--owners", "owners.csv", "--encoding", encoding]
    run = cli("verify", "edges.csv", "edges.csv", *options, "--json")
    assert (run.status, run.err, json.loads(run.out)["utilities"]) == (0, "", {a: 1, b: 1})
    assert json.loads(cli("info", "edges.csv", *options, "--json").out)["alone"] == {a: 0, b: 0}


def test_a_study_plan_names_it(cli, saved, tmp_path):
    saved("edges.csv", "pair_1;pair_2\n1;2\n")
    saved("owners.csv", "1;Győr\n2;Łódź\n".encode("cp1250"))
    saved("plan.toml", 'pools = [{path = "edges.csv", owners = "owners.csv", encoding = "cp1250"}]')
    assert cli("study", "plan.toml", "-o", "out", "--jobs", 0).status == 0
    assert check(next(tmp_path.rglob("*.cert.json"))).certificate.game.names == ["Győr", "Łódź"]


def test_unicode_stays_unicode(saved):
    pool = saved("game.json", '{"players": {"Győr": ["ő"]}, "edges": []}')
    assert load(pool, encoding="cp1251") == Game({"Győr": ["ő"]})


def test_rows_in_utf_8_among_others_are_refused(saved):
    path = saved("e.csv", "pair_1,pair_2\nő,1\n".encode("cp1250") + "ő,2\n".encode())
    with pytest.raises(InputError, match="line 3: this is UTF-8, but other lines are not"):
        load(path, split=1, encoding="cp1250")


@given(name=st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1), data=st.data())
def test_any_name_comes_back_from_unicode(name, data, tmp_path_factory):
    text = json.dumps({"players": {name: []}, "edges": []}, ensure_ascii=False)
    encoding = data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]))
    (path := tmp_path_factory.getbasetemp() / "unicode.json").write_bytes(text.encode(encoding))
    assert load(path).names == [name]


@pytest.mark.parametrize(
    "encoding, cause",
    [("cp125", "Unknown encoding"), ("hex", "Unknown encoding"), ("ascii", "not text in Unicode or ascii")],
)
def test_a_wrong_name_is_refused(encoding, cause, saved):
    with pytest.raises(InputError, match=cause):
        load(saved("e.csv", b"pair_1,pair_2\n\xe5,1\n"), split=1, encoding=encoding)
