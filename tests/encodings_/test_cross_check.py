"""Second opinions: agreement, silence and disagreement."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import certcore
from certcore import api
from certcore.encodings import sat_engine
from certcore.model.certificate import Blocking, Level
from certcore.model.game import Game
from certcore.model.outcome import Outcome
from certcore.reductions.empty_cores import small_empty_core
from certcore.second_opinion.cross_check import Disagreement, save_case, second_opinions
from certcore.solvers import search_engine as search_engine
from certcore.support.clock import Clock
from certcore.support.errors import InputError
from tests.encodings_.cases import PATH, drawn, linked_cliques

BOTH = {"sat": "agrees", "smt": "agrees"}
NEITHER = {"sat": "unknown", "smt": "unknown"}


def opinions_against(result):
    with pytest.raises(Disagreement) as caught:
        second_opinions(result, 60)
    assert caught.value.result is result
    return caught.value.opinions


def test_true_answers_are_agreed_and_their_opposites_are_not():
    seen = set()
    for game, matching, core in drawn(30, 30):
        verified, solved = (
            certcore.verify(game, game.name_matching(matching), core),
            certcore.solve(game, core),
        )
        for result in (verified, solved):
            assert second_opinions(result, 60) == BOTH
            opposite = {"in-core": "blocked", "blocked": "in-core", "found": "empty", "empty": "found"}
            wrong = replace(result, answer=opposite[result.answer])
            assert opinions_against(wrong) == {"sat": "disagrees", "smt": "disagrees"}
            seen.add(result.answer)
    assert len(seen) == 4


def test_smt_alone_judges_a_weight_optimum():
    game = Game({name: [name] for name in "abc"}, [("a", "b", 1), ("b", "c", 5)])
    best = certcore.solve(game, objective="max-weight", cross_check=True)
    assert (best.objective.value, best.cross_check) == (5, BOTH)
    worse = replace(best, matching=[("a", "b")], ranking=[Level("max-weight", 1, True)])
    assert opinions_against(worse) == {"sat": "agrees", "smt": "disagrees"}
    assert opinions_against(replace(best, ranking=[Level("max-weight", 6, True)]))["smt"] == "disagrees"
    assert second_opinions(replace(worse, ranking=[Level("max-weight", 1, False, 5)]), 60) == BOTH


def test_a_wrong_coalition_is_only_a_poor_hint():
    result = replace(certcore.verify(PATH, []), blocking=Blocking(["B"], []))
    assert second_opinions(result, 60) == BOTH


def test_no_answer_is_never_agreement():
    assert second_opinions(certcore.solve(PATH), 0) == NEITHER
    assert second_opinions(replace(certcore.solve(PATH), answer="unknown"), 60) == NEITHER
    hard = certcore.verify(*linked_cliques(4, 15))
    assert second_opinions(replace(hard, proof=None), 0.2) == NEITHER
    assert second_opinions(hard, 60) == BOTH  # by counting


def test_the_budget_covers_building_the_formula(data):
    game = certcore.load(data / "preflib/00036-00000231.wmd", split=15)
    assert second_opinions(replace(certcore.solve(game), proof=None), 0.05) == NEITHER  # so, with no hints


@pytest.mark.parametrize("core", ["weak", "strong"])
@pytest.mark.parametrize("players", [4, 15])
@pytest.mark.parametrize("pool", ["uk/uk300.json", "preflib/00036-00000111.wmd"])
def test_smt_confirms_verify_on_national_pools(pool, players, core, data, monkeypatch):
    monkeypatch.setattr(sat_engine, "verify", lambda *_: Clock(0).tick())  # it would use up its budget
    game = certcore.load(data / pool, split=players)
    stable = certcore.solve(game).matching
    for pairs in (stable, stable[3:]):
        assert second_opinions(certcore.verify(game, pairs, core), 120)["smt"] == "agrees"


def test_a_disagreement_survives_the_way_back_from_a_worker():
    error = Disagreement({"sat": "disagrees", "smt": "unknown"}, certcore.solve(PATH))
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.opinions, copy.result) == (str(error), error.opinions, error.result)


def test_a_fault_that_the_checker_misses_exits_4_and_saves_the_case(cli, monkeypatch):
    PATH.save("game.json")
    Path("none.json").write_text("[]")
    monkeypatch.setattr(search_engine, "verify", lambda *_: Outcome("in-core", proof={}))
    monkeypatch.setattr(api, "check_certificate", lambda *_, **__: [])
    command = ("verify", "game.json", "none.json", "--engine", "search")
    assert cli(*command).status == 0
    run = cli(*command, "--cross-check", "--json")
    assert run.status == 4
    assert json.loads(run.out)["cross_check"] == {"sat": "disagrees", "smt": "disagrees"}
    assert "disagreement-1" in run.err
    assert (
        cli("verify", "disagreement-1/game.json", "disagreement-1/matching.json", "--engine", "sat").status
        == 1
    )


def test_a_fault_in_one_encoding_is_caught_by_the_other(cli, monkeypatch):
    PATH.save("game.json")
    monkeypatch.setattr(sat_engine, "solve", lambda *_: Outcome("empty"))
    run = cli("solve", "game.json", "--engine", "sat", "--cross-check")
    assert run.status == 4
    assert "smt: disagrees" in run.err


def test_a_disagreement_that_cannot_be_saved_is_still_one(cli, monkeypatch):
    def full(*_):
        raise certcore.InputError("Make room.")

    PATH.save("game.json")
    monkeypatch.setattr(sat_engine, "solve", lambda *_: Outcome("empty"))
    monkeypatch.setattr("certcore.second_opinion.cross_check.save_case", full)
    run = cli("solve", "game.json", "--engine", "sat", "--cross-check")
    assert run.status == 4 and "smt: disagrees" in run.err and "Make room." in run.err


def test_each_case_gets_a_fresh_folder(tmp_path):
    results = certcore.solve(PATH), certcore.solve(small_empty_core())
    folders = [save_case(result, tmp_path / "new" / "cases") for result in results]
    assert [folder.name for folder in folders] == ["disagreement-1", "disagreement-2"]
    for folder, result in zip(folders, results):
        assert Game.from_document(json.loads((folder / "game.json").read_text())) == result.game
        certcore.check(folder / "certificate.json")
    with pytest.raises(InputError, match="cannot be made"):
        save_case(results[0], folders[0] / "game.json")
