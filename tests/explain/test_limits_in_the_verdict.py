"""Wherever a verdict is given, its own sentence says which exchanges were allowed."""

import csv
import re
from pathlib import Path

import pytest

import certcore
from tests.conftest import ROOT

TWO_WAY = "only two-way exchanges and no chains"
LIMITS = {
    (2, 0): TWO_WAY,
    (3, 0): "cycles of up to 3 pairs and no chains",
    (2, 1): "two-way exchanges and chains of up to 1 pair",
    (4, 2): "cycles of up to 4 pairs and chains of up to 2 pairs",
}
TRIANGLE = [(a, b) for a in "abc" for b in "abc" if a != b]


def game(limits):
    return certcore.Game.from_arcs({x: [x] for x in "abc"}, TRIANGLE, [], *limits)


def headline(html):
    return re.search(r'class="cc-sentence">(.*?)</', html)[1]


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize(
    "question",
    [
        "solve game.json",
        "solve game.json --core strong",
        "solve game.json --objective max-weight",
        "solve game.json --near plan.json",
        "solve game.json --time-limit 0",
        "solve game.json --time-limit 0 --slack least",
        "verify game.json plan.json",
        "verify game.json plan.json --core strong",
        "verify game.json plan.json --time-limit 0",
    ],
)
def test_on_the_terminal_on_the_page_and_in_check(question, limits, cli):
    game(limits).save("game.json")
    Path("plan.json").write_text('[["a", "b"]]')
    printed = cli(*question.split(), "-o", "run.json", "--report", "run.html").out
    assert f"when {LIMITS[limits]} are allowed" in printed.split(".")[0] and printed.count("llowed") == 1
    assert headline(Path("run.html").read_text("utf-8")) == printed.splitlines()[0]
    assert f"run.json: with {LIMITS[limits]} allowed, the " in cli("check", "run.json").out.splitlines()[0]


@pytest.mark.parametrize("limits", LIMITS)
def test_in_a_notebook(limits):
    assert LIMITS[limits] in headline(certcore.solve(game(limits))._repr_html_())


def test_for_a_structure(cli):
    run = cli("structure", ROOT / "examples" / "couples-found.json", "-o", "run.json", "--report", "run.html")
    for said in run.out, headline(Path("run.html").read_text("utf-8")):
        assert f"With {TWO_WAY} allowed, a matching is in the strong core exactly when" in said
    assert f"with {TWO_WAY} allowed" in cli("check", "run.json").out


@pytest.mark.parametrize("pools", [[(2, 0)], [(2, 0), (3, 0)]])
def test_in_a_study_whose_games_may_each_have_their_own(pools, cli):
    for number, limits in enumerate(pools):
        game(limits).save(f"{number}.json")
    Path("plan.toml").write_text('pools = ["*.json"]')
    words = [LIMITS[limits] for limits in pools]
    for _ in "new", "reused":
        printed = cli("study", "plan.toml", "-o", "out", "--jobs", 0).out
        assert f"These counts are for the weak core, with {', or else '.join(words)} allowed." in printed
        [line] = csv.DictReader(Path("out/summary.csv").read_text().splitlines())
        assert line["allowed"] == "; ".join(words)
