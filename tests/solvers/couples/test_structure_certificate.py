"""The certificate of a structure: from the solver, through the commands, to the page."""

import json
import random
from dataclasses import replace

import pytest

import certcore
from certcore import Game, InputError, InvalidCertificate
from certcore.checker.certificate_file import read_certificate
from certcore.explain.report.structure_page import write_structure_page
from certcore.generators import couple_games
from certcore.solvers.couples import named_structure
from certcore.solvers.couples.alternating_paths import PathFinder
from tests.conftest import ROOT
from tests.explain.report.reading import read, section, text
from tests.solvers.couples.definitions import small_case

EMPTY, FOUND = (ROOT / "examples" / f"couples-{name}.json" for name in ("empty", "found"))


def as_json_gives_it(claim):
    deltas = [
        {"pair": pair, "cycle": delta["cycle"], "path": delta["path"]}
        for delta in claim["delta_paths"]
        for pair in delta["pairs"]
    ]
    return claim | {"delta_paths": sorted(deltas, key=lambda delta: delta["pair"])}


def test_the_checker_accepts_the_whole_structure_of_small_games():
    for game in [Game({}), *(small_case(seed).game for seed in range(400))]:
        found = certcore.structure(game)
        assert as_json_gives_it(certcore.check(found, game).certificate.claim) == found.to_document()


@pytest.mark.parametrize(
    "kind", ["sparse_couples", "cycle_free_couples", "forked_cycle", "fan", "odd_cycle_chain"]
)
def test_and_of_larger_ones_on_every_pass(kind):
    for seed in range(5):
        found = certcore.structure(getattr(couple_games, kind)(random.Random(seed), 30))
        assert as_json_gives_it(certcore.check(found).certificate.claim) == found.to_document()
        assert list(found.each_delta_path()) == found.delta_paths


def test_a_large_clique_takes_few_searches(monkeypatch):
    searches, search = [], PathFinder.delta
    monkeypatch.setattr(PathFinder, "delta", lambda *given: searches.append(given) or search(*given))
    found = certcore.structure(couple_games.fan(random.Random(0), 40))
    certcore.check(found)
    assert len(found.pairs) > 600 and len(searches) < 120


def test_a_long_cycle_with_forks_takes_few_paths():
    game = couple_games.forked_cycle(random.Random(0), 200)
    proof = certcore.check(certcore.structure(game)).certificate.proof
    assert len(game.weights) > 260 and max(len(proof[key]) for key in ("paths", "deltas", "zones")) < 20


ALTERATIONS = {
    "K": lambda found: found.K.pop(),
    "K0": lambda found: setattr(found, "K0", ["Y"]),
    "L": lambda found: found.L.insert(3, "H"),
    "L_star": lambda found: setattr(found, "L_star", found.L),
    "pairs": lambda found: found.pairs.insert(1, ("A", "C")),
    "cliques": lambda found: found.cliques[0].append("C"),
    "lower_bounds": lambda found: found.lower_bounds[0].players.append("B"),
    "a δ-path": lambda found: found.delta_paths[0].cycle.reverse(),
    "a δ-path's pair": lambda found: found.delta_paths.append(replace(found.delta_paths[0], pair=("A", "C"))),
    "delta_paths": lambda found: setattr(found, "delta_paths", []),
    "game": lambda found: setattr(found, "game", certcore.load(FOUND)),
}


@pytest.mark.parametrize("checked_before", [False, True])
@pytest.mark.parametrize("alter", ALTERATIONS.values(), ids=ALTERATIONS)
def test_an_altered_structure_is_not_certified(alter, checked_before, tmp_path):
    found = certcore.structure(certcore.load(EMPTY))
    if checked_before:
        certcore.check(found)
    alter(found)
    found.save(tmp_path / "run.json")
    for refused in (
        lambda: certcore.check(found),
        lambda: certcore.check(tmp_path / "run.json"),
        lambda: write_structure_page(found.game, found, tmp_path / "page.html"),
    ):
        with pytest.raises(InvalidCertificate):
            refused()
    assert not (tmp_path / "page.html").exists()


def test_the_commands_write_check_and_report_it(cli, tmp_path):
    run = cli("structure", EMPTY, "-o", "s.json", "--report", "first.html")
    assert run.status == 0 and run.out.splitlines()[-1].startswith("Certified: ")
    document = json.loads((tmp_path / "s.json").read_text())
    printed = json.loads(cli("structure", EMPTY, "--json").out)
    assert as_json_gives_it(certcore.check(document).certificate.claim) == printed
    checked = cli("check", "s.json", "--game", EMPTY)
    assert (
        checked.status == 0 and "exactly when it meets the stated lower bounds.\n  relies on: " in checked.out
    )
    assert "file: couples-empty.json" in checked.out
    other = cli("check", "s.json", "--game", FOUND)
    assert other.status == 1 and "about another game" in other.out
    assert cli("report", "s.json", "-o", "second.html").status == 0
    assert (tmp_path / "first.html").read_bytes() == (tmp_path / "second.html").read_bytes()
    page = read(tmp_path / "second.html")
    assert "✓ Certified." in text(page) and "certcore check s.json" in text(section(page, "check"))
    (tmp_path / "s.json").write_text(json.dumps(document | {"K0": ["Y"]}))
    forged = cli("report", "s.json", "-o", "third.html")
    assert forged.status == 1 and "s.json: K0" in forged.err and not (tmp_path / "third.html").exists()


def test_the_page_only_counts_the_warnings_of_an_earlier_release(cli, tmp_path):
    document = certcore.structure(certcore.load(EMPTY)).to_certificate().to_document()
    (tmp_path / "s.json").write_text(json.dumps(document | {"source": {"warnings": ["<b>row 3</b>"]}}))
    assert cli("report", "s.json", "-o", "page.html").status == 0
    shown = text(read(tmp_path / "page.html"))
    assert "1 warning from reading" in shown and "row 3" not in shown


def test_a_fault_in_the_solver_prints_and_writes_nothing(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(named_structure.Analysis, "unpaired_partners", lambda *_: None)
    run = cli("structure", EMPTY, "-o", "s.json", "--report", "page.html")
    assert run.status == 4 and "fails its check (L_star" in run.err and not run.out
    assert not list(tmp_path.iterdir())


def test_the_certificate_is_never_written_over_the_game(cli):
    certcore.load(EMPTY).save("game.json")
    assert cli("structure", "game.json", "-o", "game.json").status == 2
    assert certcore.load("game.json") == certcore.load(EMPTY)


def test_it_is_neither_a_plan_nor_a_game_nor_an_answer(cli):
    certcore.structure(certcore.load(EMPTY)).save("s.json")
    for arguments, complaint in [
        (("verify", EMPTY, "s.json"), "holds no plan"),
        (("solve", EMPTY, "--near", "s.json"), "holds no plan"),
        (("structure", "s.json"), "not a pool that certcore reads"),
    ]:
        run = cli(*arguments)
        assert run.status == 2 and run.err.startswith("Error: s.json: ") and complaint in run.err
    with pytest.raises(InputError, match="holds no answer of verify or solve"):
        read_certificate("s.json")
