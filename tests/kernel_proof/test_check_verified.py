"""`check --verified` as a user meets it, and the program by itself."""

import copy
import itertools
import json
import os
import shutil
import subprocess
from dataclasses import replace

import pytest

import certcore
from certcore import Game
from certcore.checker.certificate_file import read_certificate
from certcore.kernel_proof import verified_program
from certcore.kernel_proof.translation import translate
from certcore.kernel_proof.verified_program import CONFIRMED, NOT_CONFIRMED, PARTLY_CONFIRMED, UNREADABLE
from certcore.model.ranking import criteria
from certcore.model.stability import Stability
from certcore.support.clock import Clock
from tests.conftest import ROOT, needs_posix

SAVED = ROOT / "tests" / "saved"
RANKED = SAVED / "ranking-uk.cert.json"
PATH = Game({"A": ["a1", "a2"], "B": ["b"]}, [("a1", "a2"), ("a2", "b", 3)])


def both(certificate):
    return certificate.to_document(), translate(certificate, Clock())


def test_without_the_program_it_says_how_to_build_it(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, out, err = cli("check", RANKED, "--verified")
    assert (status, out) == (2, "") and "lake build" in err


def test_it_says_what_is_confirmed_unchecked_and_trusted(program, cli):
    cli("solve", ROOT / "examples" / "pool.json", "-o", "run.cert.json")
    status, out, _ = cli("check", "run.cert.json", "--verified")
    assert status == 0 and "verified checker: CONFIRMED: the whole claim holds." in out
    assert "unchecked: source" in out and "still trusted: its specification and its reader" in out


def test_a_kept_translation_is_confirmed_with_no_python(program, cli):
    assert cli("check", RANKED, "--verified", "--kernel-proof", "kept.json").status == 0
    assert subprocess.run([program, RANKED, "kept.json"], env={}, capture_output=True).returncode == 0


def test_a_translation_replaces_no_certificate_and_is_of_one(program, cli):
    shutil.copy(RANKED, "own.json")
    for arguments in (["own.json", "--verified"], ["own.json"], [SAVED, "--verified"]):
        assert cli("check", *arguments, "--kernel-proof", "own.json").status == 2
    assert read_certificate("own.json") == read_certificate(RANKED)


def test_a_file_that_it_cannot_read_is_rewritten_and_that_is_said(program, cli, tmp_path):
    (tmp_path / "wide.json").write_text(RANKED.read_text(), encoding="utf-16")
    status, out, _ = cli("check", "wide.json", "--verified", "--kernel-proof", "kept.json")
    assert status == 0 and "the Python that rewrote this file" in out
    (copy,) = tmp_path.glob("kept*.cert.json")
    assert copy.name in out and verified_program.run(program, copy, "kept.json")[0] == CONFIRMED


def test_the_name_of_a_source_need_not_be_unicode(program, cli, tmp_path):
    source = {"files": [{"name": "caf\udce9.json", "sha256": "0" * 64}], "options": [], "warnings": []}
    (tmp_path / "named.json").write_text(json.dumps(json.loads(RANKED.read_text()) | {"source": source}))
    assert cli("check", "named.json", "--verified").status == 0


def test_an_exchange_with_an_id_twice_does_not_stand(ask):
    arcs = [("d", "d"), *(arc for a, b in itertools.pairwise("abcd") for arc in ((a, b), (b, a)))]
    game = Game.from_arcs({v: [v] for v in "abcd"}, arcs, max_cycle=2)
    document, translation = both(certcore.solve(game, "strong", keep=[("d",)]))
    status, lines = ask(document, translation)
    assert status == CONFIRMED and "empty, strong core" in lines[1] and "exchanges that stand 1" in lines[1]
    assert ask(document | {"keep": [["d", "d"]], "keep_donors": None}, translation)[0] == UNREADABLE


def test_a_long_chain_with_open_donors_stands(ask):
    ids = [f"p{n}" for n in range(21)]
    donors = {a: {a + d: {"scores": {b: 1}} for d in "xyz"} for a, b in itertools.pairwise(ids)}
    game = Game.from_arcs({"A": ids}, itertools.pairwise(ids), ["p0"], 2, 20, donors=donors)
    assert ask(*both(certcore.solve(game, keep=[ids])))[0] == CONFIRMED


def test_the_best_plan_of_all_is_the_one_that_is_listed(ask):
    document, translation = both(certcore.solve(PATH, objective="max-weight"))
    assert ask(document, translation)[0] == CONFIRMED
    document["proof"]["unconstrained"]["matching"] = [[0, 1]]
    assert ask(document, translation) == (
        NOT_CONFIRMED,
        ["NOT CONFIRMED: the unconstrained values are not proved."],
    )


def test_in_core_at_a_slack_is_no_answer_about_the_least(ask):
    document, translation = both(certcore.verify(PATH, [("a2", "b")], slack=1))
    statuses = [ask(document | more, translation)[0] for more in ({}, {"slack_lower_bound": 0})]
    assert statuses == [CONFIRMED, NOT_CONFIRMED]


def test_a_structure_and_a_fresh_proof_that_takes_too_long_do_not_pass(program, cli, monkeypatch):
    monkeypatch.setattr(verified_program, "SECONDS_FOR_FRESH_PROOFS", 0)
    for name in ("structure", "couples-empty"):
        status, out, _ = cli("check", SAVED / f"{name}.cert.json", "--verified")
        assert status == 3 and "NOT CONFIRMED" in out


@needs_posix
@pytest.mark.parametrize("script", ["exit 0", "kill -SEGV $$", "echo CONFIRMED: no; exit 1"])
def test_a_program_that_breaks_confirms_nothing(cli, tmp_path, monkeypatch, script):
    (broken := tmp_path / verified_program.PROGRAM).write_text(f"#!/bin/sh\n{script}\n")
    broken.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    assert cli("check", RANKED, "--verified").status == 4


def test_a_wrong_core_in_the_solver_and_the_python_checker_is_caught(program, cli, monkeypatch):
    """Both read from one place what a member must gain. Here that is 1 in the strong core too."""
    monkeypatch.setattr(Stability, "member_gain", 1)
    game = Game({"A": ["a"], "B": ["b"], "C": ["c"]}, [("a", "b"), ("b", "c")])
    result = certcore.verify(game, [("a", "b")], "strong", engine="search")
    result.save("wrong.json")
    assert result.answer == "in-core" and cli("check", "wrong.json").status == 0
    status, out, _ = cli("check", "wrong.json", "--verified")
    assert status == 4 and "NOT CONFIRMED: stable" in out


def test_a_wrong_criterion_in_both_is_caught(program, cli, monkeypatch):
    monkeypatch.setitem(criteria.CRITERIA, "min-weight", replace(criteria.CRITERIA["min-weight"], sense=1))
    certcore.solve(PATH, "tu", slack=9, objective="min-weight").save("wrong.json")
    assert (cli("check", "wrong.json").status, cli("check", "wrong.json", "--verified").status) == (0, 4)


def test_an_open_level_is_partly_confirmed_and_its_bound_is_held(ask):
    document, translation = both(certcore.solve(PATH, "tu", slack=9, objective="max-weight"))

    def with_bound(bound):
        level = {"name": "max-weight", "value": 3, "optimal": False, "bound": bound}
        return ask(document | {"ranking": [level], "objective": level}, translation)[0]

    assert [with_bound(bound) for bound in (2, 3, 4.5)] == [NOT_CONFIRMED, PARTLY_CONFIRMED, PARTLY_CONFIRMED]


@pytest.mark.parametrize(
    "old, new, complaint",
    [
        ('"core": "weak"', '"core": "weak", "core": "tu"', "comes twice"),
        ('"core": "weak"', '"core": "weak", "\\u0063ore": "tu"', "comes twice"),
        ('"core": "weak"', '"core": "weak", "slak": 1', "is unknown"),
        ('"core": "weak"', '"core": "weak", "slack": -1', "0 or more"),
        ('"core": "weak"', '"core": "weak", "slack": 1e999999999', "not JSON"),
        ('"core": "weak"', '"core": "weak", "slack": 01', "not JSON"),
        ('"core": "weak"', '"core": "\\ud800"', "not JSON"),
        ('"core": "weak"', '"core": "weak", "keep": []', "does not fit"),
        ('"core": "weak"', '"core": "weak", "max_coalition": 0', "1 or more"),
        ('"edges"', '"donors": {"b": {"x": 7}}, "edges"', "expected an object"),
        ('"edges"', '"no_transplant_between": [], "edges"', "is unknown"),
        ('["a1", "a2"], ["a2"', '["a1", "a2"], ["a2", "a1", 5], ["a2"', "repeated"),
        ('"B": ["b"]', '"B": ["b", "a1"]', "listed twice"),
        ('"A": 2, "B": 0', '"A": 2', "a player is missing"),
        ("certificate/3", "certificate/2", "its format"),
        ('"proof": ', '"source": ' + "[" * 10_000 + "]" * 10_000 + ', "proof": ', "not JSON"),
    ],
    ids=lambda text: text[-24:],
)
def test_the_reader_refuses_what_is_in_doubt(program, tmp_path, old, new, complaint):
    document, translation = both(certcore.verify(PATH, [("a1", "a2")]))
    (proof := tmp_path / "kernel.json").write_text(json.dumps(translation))
    for text, expected in ((old, CONFIRMED), (new, UNREADABLE)):
        (path := tmp_path / "asked.json").write_text(json.dumps(document).replace(old, text, 1))
        status, lines = verified_program.run(program, path, proof)
        assert status == expected, lines
    assert complaint in lines[0]


@pytest.mark.parametrize("ascii_only", [False, True])
def test_names_are_ordered_by_code_point_and_numbers_are_exact(program, tmp_path, ascii_only):
    names = ["\U0001f600", "\uff21", 'é"\\\n', "Z", ""]
    edges = [(a + "1", b + "2", 0.1 * n + 1e-12) for n, (a, b) in enumerate(itertools.pairwise(names))]
    game = Game({name: [name + "1", name + "2"] for name in names}, edges)
    (result := certcore.solve(game, objective="max-weight", engine="search")).save(
        path := tmp_path / "c.json"
    )
    if not ascii_only:
        text = path.read_text().replace("\\ud83d\\ude00", names[0]).replace("\\u00e9", "é")
        path.write_text(text, encoding="utf-8")
    assert verified_program.confirm(program, path, result, Clock()).lines[-1].endswith("runtime")


def steps_of(translation, rule):
    parts = filter(None, [translation["stable"], *translation["bounds"]])
    return [step for part in parts for step in part["steps"] if step[0] == rule]


def each_offer(change):
    return lambda translation: [change(step[2]) for step in steps_of(translation, "offer")]


FORGED_STEPS = {
    "its prices do not pay": lambda own: [
        step[2].update(vertices=[x - 1 for x in step[2]["vertices"]]) for step in steps_of(own, "prices")
    ],
    "its offer does not block": each_offer(lambda offer: offer.update(most=offer["most"] + 9)),
    "its offer does not block.": each_offer(
        lambda offer: offer.update(places=[p[:2] for p in offer["places"]])
    ),
    "offer does not block": lambda own: own["bounds"].extend(
        [each | {"slack": None} for each in own["bounds"]]
    ),
    "no contradiction": lambda own: [step[2].clear() for step in steps_of(own, "sum")],
    "with no contradiction": lambda own: (
        own["stable"]["steps"].append(["claim", 0, [], []]) or own["stable"]["steps"].reverse()
    ),
    "no bound rules out": lambda own: own["bounds"].clear(),
}


@pytest.mark.parametrize("complaint", FORGED_STEPS)
def test_each_rule_is_checked(ask, complaint):
    document, translation = both(read_certificate(ROOT / "examples" / "proofs" / "flexible.cert.json"))
    FORGED_STEPS[complaint](forged := copy.deepcopy(translation))
    status, lines = ask(document, forged)
    assert ask(document, translation)[0] == CONFIRMED
    assert status == NOT_CONFIRMED and complaint in lines[0], lines
