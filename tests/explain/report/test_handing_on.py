"""Pages that are anonymous, or for one player."""

import json
import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

import certcore
from certcore import Game, InputError
from certcore.explain.alone_figures import Alone
from certcore.explain.report.certificate_page import write_page
from certcore.explain.report.labels import Audience
from certcore.model.programme_rules import Rules
from certcore.model.provenance import Provenance
from tests.explain.report.reading import read, rows, section, text, with_class
from tests.explain.report.samples import HOSTILE, KINDS, forked, planted, pool, ring, sample, without_proof

PLANS = ("matching", "donors", "near", "near_donors", "keep", "keep_donors")
SOURCE = Provenance(
    (("ZqPool!.csv", "ZqDigest!"), ("ZqPlan!.csv", "0")), ("--where id!=ZqValue!",), ("ZqWarning!",)
)


def document_of(kind, change=lambda result: result):
    if kind == "structure":
        return certcore.structure(forked()).to_certificate().to_document()
    if kind == "long lists":
        game = pool(60, max_cycle=3, max_chain=2, altruists=4)
        near = certcore.solve(game.under(Rules(2, 1)), max_coalition=1).matching
        return change(certcore.solve(game, max_coalition=1, near=near)).to_document()
    return change(sample(kind)).to_document()


def with_ids(document, new):
    """Every person has the id `new(old, their pair)`. The proof holds only if that keeps their order."""

    def ids(olds, pairs=None):
        return [old and new(old, pair) for old, pair in zip(olds, pairs or olds)]

    def keyed(listing, inner=lambda entry, _: entry):
        return {new(v, v): inner(entry, v) for v, entry in listing.items()}

    def donors(own, pair):
        scored = {d: e | {"scores": keyed(e["scores"])} if "scores" in e else e for d, e in own.items()}
        return {new(d, pair): entry for d, entry in scored.items()}

    game, changed = dict(document["game"]), dict(document)
    game["players"] = {name: ids(owned) for name, owned in game["players"].items()}
    for key, rename in {
        "altruists": ids,
        "edges": lambda links: [ids(link[:2]) + link[2:] for link in links],
        "arcs": lambda links: [ids(link[:2]) + link[2:] for link in links],
        "donors": lambda listing: keyed(listing, donors),
        "recipients": keyed,
    }.items():
        game |= {key: rename(game[key])} if key in game else {}
    for plan, givers in zip(PLANS[::2], PLANS[1::2]):
        for key in (key for key in (plan, givers) if document.get(key)):
            changed[key] = list(map(ids, document[key], document[plan]))
    if blocking := document.get("blocking"):
        changed["blocking"] = blocking | {"matching": list(map(ids, blocking["matching"]))}
    if "withdrawn" in document:
        changed["withdrawn"] = [each | {"id": ids([each["id"]])[0]} for each in document["withdrawn"]]
    if "delta_paths" in document:
        changed["delta_paths"] = [
            each | {"cycle": ids(each["cycle"]), "path": ids(each["path"])}
            for each in document["delta_paths"]
        ]
    return changed | {"game": game}


def owners_in(document):
    owners = {v: name for name, owned in document["game"]["players"].items() for v in owned}
    return owners | {each["id"]: each["player"] for each in document.get("withdrawn", ())}


@pytest.fixture
def report(cli):
    def page(document, *options, name="c.json"):
        Path(name).write_text(json.dumps(document, default=float))
        run = cli("report", name, "-o", "page.html", *options)
        assert run.status in (0, 3), run.err
        return Path("page.html").read_text("utf-8")

    return page


@pytest.mark.parametrize("kind", [*KINDS, "structure"])
def test_no_marked_word_appears_where_it_should_not(kind, report):
    plain, whose = document_of(kind), {}
    owners = owners_in(plain)

    def mark(old, pair):
        whose[old] = owners.get(pair)
        return f"Zq{old}!"

    marked = with_ids(plain, mark) | {"source": SOURCE.to_document()}

    def shown(*options):
        page = report(marked, *options, name="ZqCertificate!.json")
        assert "1 warning" in page
        return set(re.findall(r"Zq([^!<]*)", page))

    assert "Certificate" in (everything := shown()) and everything & whose.keys()
    assert shown("--anonymous") == set()
    for player in list(plain["game"]["players"])[:3]:
        own = shown("--for", player)
        assert {whose[each] for each in own} <= {player}
        assert not plain.get("matching") or own >= set(plain["game"]["players"][player])


@pytest.mark.parametrize("kind", [*KINDS, "structure", "long lists"])
@pytest.mark.parametrize("for_one", [False, True], ids=["anonymous", "for one"])
def test_the_page_has_the_same_bytes_in_whatever_order_the_hidden_ids_are(kind, for_one, report):
    plain = document_of(kind, without_proof)
    owners, pages = owners_in(plain), set()
    reader = min(plain["game"]["players"]) if for_one else None
    for seed in range(4):

        def drawn(old, pair, seed=seed):
            is_own = for_one and owners.get(pair) == reader
            return old if is_own else str(random.Random(f"{seed} {old}").getrandbits(40))

        document = with_ids(plain, drawn)
        game = document["game"]
        game["players"] = dict(
            sorted(((p, sorted(own)) for p, own in game["players"].items()), key=lambda e: e[1])
        )
        for plan, givers in zip(PLANS[::2], PLANS[1::2]):
            ids = document.get(plan) or []
            for key in (key for key in (givers, plan) if document.get(key)):
                document[key] = [entry for _, entry in sorted(zip(ids, document[key]))]
        if kind == "structure":
            document = certcore.structure(Game.from_document(game)).to_certificate().to_document()
        pages.add(report(document, *(["--for", reader] if for_one else ["--anonymous"])))
    assert len(pages) == 1


def test_a_player_is_told_what_each_of_its_people_does(tmp_path):
    sample("kept").save_report(tmp_path / "page.html", for_player="North")
    page = read(tmp_path / "page.html")
    assert rows(section(page, "own-new")) == [
        ["n2", "We West", "n2", "We West"],
        ["n3", "So South", "son", "So South"],
        ["n5", "So South", "n5", "So South"],
    ]
    assert rows(section(page, "own-standing")) == [
        ["n1", "We West", "So South"],
        ["n4", "So South", "So South"],
    ]
    assert rows(with_class(page, "cc-lost")[0]) == [
        ["So South", "1", "not named here; 1 withdrawn"],
        ["We West", "1", "not named here"],
    ]


def test_both_ends_of_a_chain_and_those_left_out_are_listed(tmp_path):
    plan = [["a1", "n3"], ["n1", "s1", "d1"]]
    certcore.verify(sample("blocked-arcs").game, plan).save_report(tmp_path / "p.html", for_player="Norway")
    page = read(tmp_path / "p.html")
    assert rows(section(page, "own-plan")) == [
        ["n1", "De Denmark", "Sw Sweden"],
        ["n3", "a1", "waiting list"],
        ["a1", "(altruist)", "n3"],
    ]
    assert text(section(page, "unmatched")) == "3 pairs with no transplant: n2, n4, n5"
    certcore.verify(sample("blocked-arcs").game, []).save_report(tmp_path / "p.html", for_player="Denmark")
    assert text(section(read(tmp_path / "p.html"), "idle")) == "1 altruist in no chain: a3"


def test_a_players_own_table_is_never_cut_short(tmp_path):
    game, plan = planted(1500, players=1, noise=0)
    certcore.verify(game, plan, time_limit=0).save_report(tmp_path / "page.html", for_player="P0")
    page = read(tmp_path / "page.html")
    assert len(rows(section(page, "own-plan"))) == len(game.players["P0"]) > 1500
    assert "more exchanges" in text(section(page, "plan-exchanges"))


def test_exchanges_that_look_the_same_are_counted_and_have_no_weight(tmp_path):
    edges = [("a1", "b1", 7001), ("b2", "a2", 7002), ("a3", "a4", 7004)]
    game = Game({"A": ["a1", "a2", "a3", "a4"], "B": ["b1", "b2"]}, edges)
    certcore.solve(game).save_report(tmp_path / "page.html", anonymous=True)
    page = read(tmp_path / "page.html")
    assert text(section(page, "plan-exchanges").find("dl")) == "Within A A ↔ A A and B A ↔ B × 2"
    assert "700" not in text(page) and "Not shown" not in text(page) and page.find(".//figure") is None


def test_the_reason_for_a_failed_proof_is_left_out(tmp_path):
    alone = Alone(lacking="It is left out, as its proof failed (the vertex 'Zq' is used twice).")
    write_page(sample("found"), tmp_path / "page.html", alone=alone, audience=Audience(hides=True))
    words = text(read(tmp_path / "page.html"))
    assert "its proof failed" in words and "Zq" not in words


def test_a_players_name_and_its_ids_stay_text(tmp_path):
    game = Game({HOSTILE: [HOSTILE + "1", HOSTILE + "2"], "": ["b"]}, [(HOSTILE + "1", "b")])
    result = replace(certcore.solve(game), source=SOURCE)
    result.save_report(tmp_path / "page.html", for_player=HOSTILE)
    page = read(tmp_path / "page.html")
    assert HOSTILE in text(section(page, "own").find("h2")) and page.find(".//img") is None
    result.save_report(tmp_path / "page.html", for_player="")
    assert [row[0] for row in rows(section(read(tmp_path / "page.html"), "own-plan"))] == ["b"]


def test_an_unknown_player_or_both_options_write_nothing(cli):
    result = certcore.solve(ring(["Spain", "Italy"]))
    result.save("c.json")
    run = cli("report", "c.json", "-o", "page.html", "--for", "spain")
    assert run.status == 2 and "choose from Spain, Italy. Did you mean 'Spain'?" in run.err
    with pytest.raises(InputError, match="only one"):
        result.save_report("page.html", anonymous=True, for_player="Spain")
    assert not Path("page.html").exists()
