"""What a page leads with: its headline, a re-run's changes, and the programme's own rules."""

import itertools
import re
from dataclasses import replace

import pytest

import certcore
from certcore import Game
from certcore.api import run_solve
from certcore.explain.report.certificate_page import summary_html
from certcore.explain.sentences import verdict
from certcore.model.rerun.failures import failing
from tests.explain.report.reading import (
    dots,
    headline,
    page_of,
    parse,
    rows,
    section,
    terms,
    text,
    with_class,
)
from tests.explain.report.samples import HOSTILE, KINDS, blocked_by_all, ring, sample, without_proof
from tests.solvers.test_time_limits import Countdown


@pytest.mark.parametrize("kind", KINDS)
def test_plain_words_come_first_and_commands_last(kind, tmp_path):
    page = page_of(sample(kind), tmp_path)
    assert text(page.find(".//h1")) == headline(page) and terms(page).endswith(verdict(sample(kind)))
    assert not re.search("core|TU|slack|block|coalition|matching", headline(page))
    order = list(page.iter())
    giving = [*with_class(page, "matrix"), *with_class(page, "exchanges")]
    assert max(map(order.index, giving)) < order.index(page.find(".//pre"))


STAR = Game(
    {"A": ["a"], "B": ["b1", "b2", "b3"], "C": ["c1", "c2"]},
    [("a", "b1"), ("b1", "b2"), ("b3", "c1"), ("a", "c2"), ("b1", "c1"), ("b2", "c2")],
)


@pytest.mark.parametrize(
    ("core", "plan", "offer", "plain", "exact"),
    [
        (
            "weak",
            [],
            [("a", "b1"), ("b3", "c1")],
            "Every player could gain under another plan, which gives 4 more transplants in total.",
            "every player could gain under another plan.",
        ),
        (
            "strong",
            [("a", "b1")],
            [("a", "b1"), ("b3", "c1")],
            "Another plan would give 2 more transplants in total, and no player would get fewer.",
            "under another plan, nobody loses and B and C gain.",
        ),
        (
            "tu",
            [("a", "b1")],
            [("b1", "c1"), ("b2", "c2")],
            "Another plan would give 2 more transplants in total, though A would get fewer.",
            "under another plan, the players gain 2 transplants in total, though A loses.",
        ),
    ],
)
def test_nobody_leaves_when_everyone_blocks(core, plan, offer, plain, exact, tmp_path):
    certificate = replace(blocked_by_all(STAR, plan, offer), core=core)
    page = page_of(certificate, tmp_path)
    assert headline(page) == plain and verdict(certificate).endswith(f"are allowed: {exact}")
    assert not re.search("leav(e|ing)", text(page).replace(text(section(page, "words")), ""))
    assert "nobody to leave" in text(section(page, "words"))


def test_a_headline_owns_up_to_a_lack_of_time_or_of_proof(tmp_path):
    game = sample("weighted").game
    runs = (run_solve(game, "weak", "min-weight", "search", Countdown(n)) for n in itertools.count())
    late = next(run for run in runs if run.answer == "found")
    assert headline(page_of(late, tmp_path)).endswith("Time ran out before this plan was proved the best.")
    assert headline(page_of(sample("unknown"), tmp_path)) == "Time ran out before a plan was found."
    assert headline(page_of(sample("no-proof"), tmp_path)).startswith("Claimed without proof: ")
    again = page_of(without_proof(sample("kept")), tmp_path)
    assert text(with_class(again, "cc-second")[0]).startswith("Claimed without proof: ")


@pytest.mark.parametrize("kind", ["kept", "near-failed"])
def test_a_rerun_leads_with_what_stands_what_is_new_and_who_has_lost(kind, tmp_path):
    page = page_of(sample(kind), tmp_path)
    for shown in (page, parse(summary_html(sample(kind), drawn=True))):
        assert (
            headline(shown) == "2 exchanges stand, and 3 are new. 2 patients have lost a planned transplant."
        )
        assert rows(with_class(shown, "cc-lost")[0]) == [
            ["So South", "1", "s2 (withdrawn)"],
            ["We West", "1", "w2"],
        ]
        assert ("In the rest of the pool" in text(with_class(shown, "cc-second")[0])) == (kind == "kept")
        assert ("Alone is what a player has in the exchanges that stand" in text(shown)) == (kind == "kept")
    assert next(page.iter("section")).get("id") == "rerun"
    listed = {
        name: [text(each) for each in section(page, f"{name}-exchanges").findall(".//dd/span")]
        for name in ("standing", "new")
    }
    assert listed == {
        "standing": ["No n4 → So s5 → n4", "No n1 → So s1 → We w1 → n1"],
        "new": ["No n2 → We w3 → n2", "No n3 (donor son) → So s3 → n3", "No n5 → So s4 → n5"],
    }
    dropped = set(map(text, section(page, "dropped")))
    assert {"No alt → So s4", "So s2 → No n2", "No n3 (donor mother) → So s3"} <= dropped
    assert "No n3 (donor son) → So s3" in map(text, section(page, "added"))


def test_those_who_have_lost_are_all_listed(tmp_path):
    game = ring([f"P{k}" for k in range(700)])
    plan = [edge[:2] for edge in game.edges]
    later = failing(game, [game.index[a] for a, _ in plan], [])
    lost = rows(with_class(page_of(certcore.solve(later, keep=plan), tmp_path), "cc-lost")[0])
    assert {each.split()[0] for row in lost for each in row[2].split(", ")} == set(game.vertices)


def test_with_no_plan_for_the_rest_the_page_lists_what_stands(tmp_path):
    page = page_of(sample("kept-empty"), tmp_path)
    assert headline(page).startswith("Whatever the plan for the rest of the pool, some group")
    assert next(page.iter("section")).get("id") == "rerun" and "1 of the given plan’s 1 exchange." in text(
        page
    )
    assert "A #1 → A #2 → #1" in text(section(page, "standing-exchanges"))
    assert rows(with_class(page, "matrix")[0])[0] == ["A", "1", "1", "1"]


def test_ids_that_look_alike_keep_their_numbers_in_a_drawing_of_the_rest(tmp_path):
    a, b, c, d = (f"{'x' * 50}{k}{'x' * 50}" for k in range(4))
    page = page_of(certcore.solve(Game({"A": [a, b, c, d]}, [(a, b), (c, d)]), keep=[(a, b)]), tmp_path)
    [new] = section(page, "new-exchanges").findall(".//dd/span")
    assert set(dots(page.find(".//figure"))) == set(text(new).split(" ↔ "))


def test_own_limits_and_closed_routes(tmp_path):
    page = page_of(sample("rules"), tmp_path)
    assert "(but for Denmark, only two-way exchanges and no chains; no transplants between" in terms(page)
    assert rows(section(page, "rules").find("table")) == [
        ["De Denmark", "2", "none"],
        ["Any player with no limits of its own", "3", "2"],
    ]
    assert "in either direction: Denmark and Sweden." in text(section(page, "rules"))
    cells = rows(with_class(page, "matrix")[0])
    closed = {(row[0], k) for row in cells for k, cell in enumerate(row) if cell == "✕"}
    assert closed == {("Sw Sweden", 3), ("De Denmark", 2)}
    assert section(page_of(sample("found-arcs"), tmp_path), "rules") is None


def test_the_names_in_the_rules_stay_text(cli, tmp_path):
    names = [HOSTILE, "\u202eevil", "C"]
    game = Game(ring(names).players, ring(names).edges, no_transplants_between=[names[:2]])
    game.save("game.json")
    for command in ("solve", "structure"):
        assert cli(command, "game.json", "--report", "page.html").status == 0
        page = parse((tmp_path / "page.html").read_text("utf-8"))
        assert f"between {HOSTILE} and \\u202eevil" in terms(page) and "\u202e" not in text(page)
