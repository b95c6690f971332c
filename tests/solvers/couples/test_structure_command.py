import json
import os
import random
import subprocess
import sys

from certcore import Game, load
from certcore.fuzzing.brute_force import BruteForce
from certcore.generators.couple_games import fan
from certcore.solvers.couples.named_structure import structure
from tests.conftest import ROOT
from tests.solvers.couples.definitions import lettered

EMPTY, FOUND = (ROOT / "examples" / f"couples-{name}.json" for name in ("empty", "found"))


def test_the_examples_differ_by_one_edge_that_fills_the_core(cli):
    empty, found = load(EMPTY), load(FOUND)
    assert empty.players == found.players
    assert set(found.edges) ^ set(empty.edges) == {("a", "c", 1)}
    assert structure(empty).L_star != structure(empty).L
    assert not BruteForce(empty).core("strong") and BruteForce(found).core("strong")
    for game, status in ((EMPTY, 1), (FOUND, 0)):
        assert cli("solve", game, "--core", "strong", "-o", "run.json").status == status
        assert cli("check", "run.json").status == 0


def test_json(cli):
    run = cli("structure", EMPTY, "--json")
    assert run.status == 0
    assert json.loads(run.out) == {
        "K": list("ABCHY"),
        "K0": [],
        "L": list("ABCY"),
        "L_star": list("ACY"),
        "pairs": [["A", "B"], ["B", "C"]],
        "cliques": [["A"], ["C"], ["Y"]],
        "lower_bounds": [{"players": [p], "at_least": k} for p, k in zip("ABCHY", (1, 2, 1, 2, 1))],
        "delta_paths": [
            {"pair": ["A", "B"], "cycle": ["h", "b", "b'", "a'", "a"], "path": ["h", "h'"]},
            {"pair": ["B", "C"], "cycle": ["h", "c", "c'", "b'", "b"], "path": ["h", "h'"]},
        ],
    }


def test_text(cli):
    out = cli("structure", FOUND).out
    assert "Cliques of G*: {A, B, C} {Y}" in out and "h - b - b' - a' - a - h" in out
    assert ["A,", "B,", "C", "6", "5"] in [line.split() for line in out.splitlines()]


def test_padding_never_shows(cli):
    game = lettered("h-a h-b a'-b'")
    Game({**game.players, "H": ["h"], "[bold]": []}, game.edges).save("game.json")
    document = json.loads(cli("structure", "game.json", "--json").out)
    assert document["delta_paths"][0]["path"] == ["h"] and document["K0"] == ["[bold]"]
    assert "[bold]" in cli("structure", "game.json").out


def test_a_long_list_of_pairs_says_that_it_is_cut(cli):
    game = fan(random.Random(0), 16)
    game.save("game.json")
    count = len(structure(game).pairs)
    assert f"50 of the {count} pairs" in cli("structure", "game.json").out
    assert len(json.loads(cli("structure", "game.json", "--json").out)["delta_paths"]) == count


def test_a_larger_player_is_named(cli):
    Game({"Norway": ["x", "y", "z"]}).save("game.json")
    for run in cli("structure", "game.json"), cli("solve", "game.json", "--engine", "couples"):
        assert run.status == 2 and "'Norway' has 3 vertices" in run.err and not run.out


def test_couples_with_longer_cycles_are_refused(cli):
    game = ROOT / "examples" / "empty-core-couples.json"
    for run in cli("structure", game), cli("solve", game, "--engine", "couples"):
        assert run.status == 2 and "two-way" in run.err and not run.out


def test_verify_prints_the_path_and_its_condition(cli, tmp_path):
    (tmp_path / "matching.json").write_text(json.dumps([["a'", "b'"], ["b", "h"], ["h'", "y"]]))
    run = cli("verify", EMPTY, "matching.json", "--core", "strong")
    assert run.status == 1 and "condition (b) for the strong core" in run.out
    assert "  c (C) - h (H)\n  h' (H) - y (Y)\n" in run.out


def test_a_report_is_written_but_never_over_the_game(cli, tmp_path):
    load(EMPTY).save("game.json")
    run = cli("structure", "game.json", "--json", "--report", "page.html")
    assert run.status == 0 and json.loads(run.out)["L_star"] == list("ACY")
    assert "<svg" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert cli("structure", "game.json", "--report", "game.json").status == 2
    assert load("game.json") == load(EMPTY)


def test_output_does_not_depend_on_the_hash_seed():
    script = (
        "import certcore, random; from certcore.generators.couple_games import any_couples\n"
        "for game in (any_couples(random.Random(seed), 12) for seed in range(40)):\n"
        "    print(certcore.solve(game, 'strong').proof, certcore.structure(game).to_document())"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], cwd=ROOT, env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second and b"not-L*" in first
