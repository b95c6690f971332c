"""`encode CERT` and `check --cross-check`."""

import json
from collections import Counter
from dataclasses import asdict, replace
from pathlib import Path

import pytest

import certcore
from certcore.checker import claims
from certcore.encodings import pieces
from certcore.encodings.loop import Loop
from certcore.second_opinion.exporting import formula_of
from certcore.second_opinion.questions import optimality_of, questions_of
from certcore.support.clock import Clock
from tests.conftest import ROOT
from tests.encodings_.cases import KINDS, PATH, SMALL_CORE, linked_cliques, triangles, with_level
from tests.encodings_.test_counting import ALL_KINDS, answers, bolder, exists
from tests.encodings_.test_encode import accepted, cadical_finds_a_model, cvc5_finds_a_model

SAVED = ROOT / "tests" / "saved"
EMPTY = certcore.solve(triangles(2), "strong", engine="search")


@pytest.mark.parametrize("kind", [*KINDS, "compatible pairs"])
def test_a_formula_is_unsatisfiable_exactly_when_the_claim_is_true(kind):
    seen = Counter()
    for rng, brute, (solved, _) in answers(kind, 4, 6):
        for claim in (solved, bolder(solved, brute, rng), replace(solved, proof=None)):
            false = exists(brute, claim, next(questions_of(claim)))
            clauses, script = (formula_of(claim, as_cnf, False, Clock()) for as_cnf in (True, False))
            assert cvc5_finds_a_model(script.smt2()) == false
            proof = clauses.refutation(Clock())
            assert (proof is None) if false else accepted(clauses.dimacs(), proof)
            seen[script.hints is not None] += 1
    assert len(seen) == 2


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_the_formula_of_a_level_is_unsatisfiable_exactly_when_nothing_beats_it(kind):
    seen = Counter()
    for rng, brute, (solved, _) in answers(kind, 5, 6):
        for claim in (solved, bolder(solved, brute, rng)) if solved.answer == "found" else ():
            for level, question in optimality_of(claim).items():
                false, direct = exists(brute, claim, question), rng.random() < 0.4
                script = formula_of(claim, False, direct, Clock(), str(level + 1))
                assert cvc5_finds_a_model(script.smt2()) == false
                if question.sought.ranking.only_counts:
                    clauses = formula_of(claim, True, direct, Clock(), "transplants")
                    assert (clauses.refutation(Clock()) is None) == false
                seen[script.hints is not None] += 1
                if false:
                    break
    assert seen[False] and (seen[True] or "two-way" in kind)


def test_a_level_goes_by_its_name_or_its_number(cli):
    certcore.solve(SMALL_CORE, objective="transplants,fewest-three-way").save("c.json")
    command = ("encode", "c.json", "--to", "smt2", "--level")
    run = cli(*command, "fewest-three-way", "-o", "name.smt2")
    assert run.status == cli(*command, 2, "-o", "number.smt2").status == 0
    assert "that does as well by transplants has fewer than 0 three-way" in " ".join(run.err.split())
    assert Path("name.smt2").read_text() == Path("number.smt2").read_text()
    assert not cvc5_finds_a_model(Path("name.smt2").read_text())
    run = cli("encode", "c.json", "--to", "dimacs", "--level", 1, "-o", "f.cnf", "--proof", "f.drat")
    assert run.status == 0 and accepted(Path("f.cnf").read_text(), Path("f.drat").read_text())
    assert "no plan in the core has more than 2 transplants" in " ".join(run.out.split())


def test_the_name_of_a_property_cannot_end_its_comment():
    key = "days\n(assert false)"
    game = certcore.Game({"A": ["a"], "B": ["b"]}, [("a", "b")], recipients={v: {key: 1} for v in "ab"})
    false = with_level(certcore.solve(game, objective=[f"recipient:{key}"], engine="smt"), 0, value=1)
    assert cvc5_finds_a_model(formula_of(false, False, False, Clock(), "1").smt2())


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("c.json --to smt2 --level 3", "Choose from 1 or 'transplants', 2 or 'max-weight'"),
        ("c.json --to smt2 --level weight", "no level 'weight'"),
        ("c.json --to dimacs --level 2", "Use --to smt2"),
        ("open.json --to smt2 --level 2", "no optimum and no bound"),
        ("empty.json --to smt2 --level 1", "a plan that solve found"),
        ("game.json c.json --to smt2 --level 1", "a plan that solve found"),
    ],
)
def test_a_level_that_cannot_be_encoded_gets_one_error(cli, words, complaint):
    found = certcore.solve(PATH, objective="transplants-then-weight")
    found.save("c.json")
    with_level(found, 1, optimal=False).save("open.json")
    PATH.save("game.json")
    EMPTY.save("empty.json")
    run = cli("encode", *words.split(), "-o", "f")
    assert (run.status, run.err.count("Error"), Path("f").exists()) == (2, 1, False)
    assert complaint in " ".join(run.err.split())


@pytest.mark.parametrize(
    "name",
    ["in-core", "best", "empty", "tu-empty", "couples-empty", "couples-found", "cycles-empty", "slack-least"],
)
@pytest.mark.parametrize("options", [[], ["--direct"]])
def test_a_saved_certificate_is_confirmed_by_outside_solvers(cli, name, options):
    command = ("encode", SAVED / f"{name}.cert.json", *options)
    assert cli(*command, "--to", "smt2", "-o", "f.smt2").status == 0
    assert not cvc5_finds_a_model(Path("f.smt2").read_text())
    run = cli(*command, "--to", "dimacs", "-o", "f.cnf", "--proof", "f.drat")
    assert run.status == 0 and accepted(Path("f.cnf").read_text(), Path("f.drat").read_text())
    assert ("is empty" in run.out) == ("empty" in name)
    assert not (options and "only counts" in Path("f.smt2").read_text() + Path("f.cnf").read_text())


@pytest.mark.parametrize("pool", ["uk/uk1000.json.xz", "preflib/00036-00000231.wmd"])
def test_cvc5_confirms_a_thousand_pairs(cli, data, pool):
    certcore.solve(certcore.load(data / pool, split=15)).save("run.cert.json")
    assert cli("encode", "run.cert.json", "--to", "smt2", "-o", "f.smt2").status == 0
    assert not cvc5_finds_a_model(Path("f.smt2").read_text())


@pytest.mark.parametrize(
    "certificate",
    [replace(EMPTY, core="weak"), certcore.verify(PATH, []), replace(certcore.solve(PATH), matching=[])],
    ids=["false empty", "blocked", "false found"],
)
def test_what_is_not_so_has_no_refutation(cli, certificate):
    certificate.save("c.json")
    run = cli("encode", "c.json", "--to", "dimacs", "-o", "f.cnf", "--proof", "f.drat")
    assert (run.status, Path("f.drat").exists()) == (1, False)
    assert cadical_finds_a_model(Path("f.cnf").read_text())
    assert ("Warning: The checker does not accept" in run.err) == (certificate.answer != "blocked")


def test_an_empty_core_with_no_proof_needs_time(cli):
    replace(EMPTY, proof=None).save("c.json")
    assert cli("encode", "c.json", "--to", "smt2", "-o", "f", "--time-limit", 0).status == 3
    assert not Path("f").exists()


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("game.json", "give a MATCHING"),
        ("unknown.json", "holds no plan"),
        ("no-plan.json", "no-plan.json: exchange 1"),
        ("no-core.json", "no-core.json: Unknown core"),
        ("negative.json", "negative.json: The slack"),
        ("empty.json --core weak", "its own game and settings"),
        ("empty.json --slack 1", "its own game and settings"),
        ("empty.json --max-cycle 3", "its own game and settings"),
        (str(SAVED / "structure.cert.json"), "structure"),
    ],
)
def test_what_cannot_be_encoded_gets_one_error(cli, words, complaint):
    PATH.save("game.json")
    EMPTY.save("empty.json")
    replace(EMPTY, answer="unknown").save("unknown.json")
    replace(EMPTY, core="soft").save("no-core.json")
    replace(EMPTY, slack=-1).save("negative.json")
    replace(certcore.solve(PATH), matching=[("a1", "b")]).save("no-plan.json")
    run = cli("encode", *words.split(), "--to", "smt2", "-o", "f")
    assert (run.status, run.err.count("Error"), Path("f").exists()) == (2, 1, False)
    assert complaint in run.err


def test_check_says_what_each_encoding_confirmed(cli):
    certcore.solve(PATH, objective="transplants-then-weight").save("c.json")
    run = cli("check", "c.json", "--cross-check")
    best = "no matching in the core that does as well by transplants has more weight than 1"
    both = [
        "confirmed that the matching is in the weak core",
        "confirmed that no matching has more than 2 transplants",
    ]
    assert run.status == 0
    assert [line.strip() for line in run.out.splitlines()[1:]] == [
        *("Cross-check, SAT: agrees.", *both, f"was not asked whether {best}"),
        *("Cross-check, SMT: agrees.", *both, f"confirmed that {best}"),
    ]


def test_check_asks_about_every_saved_answer(cli):
    run = cli("check", SAVED, "--cross-check", "--cross-check-time", 600)
    assert run.status == cli("check", SAVED).status
    assert (
        run.out.count("SMT: agrees")
        == run.out.count("SAT: agrees")
        == run.out.count("Cross-check") // 2
        >= 20
    )


def test_no_opinion_leaves_the_status_alone(cli, monkeypatch):
    certcore.verify(*linked_cliques(2, 3)).save("proved.json")
    run = cli("check", "proved.json", "--cross-check", "--cross-check-time", 0)
    assert (run.status, run.out.count("time ran out"), "agrees" in run.out) == (0, 2, False)
    certcore.solve(SMALL_CORE, engine="sat").save("unproved.json")
    monkeypatch.setattr(pieces, "MOST_PIECES", 1)
    run = cli("check", "unproved.json", "--cross-check")
    assert (run.status, run.out.count("too large"), "agrees" in run.out) == (3, 4, False)


def test_a_false_answer_with_no_proof_is_invalid(cli):
    replace(EMPTY, core="weak", proof=None).save("c.json")
    assert cli("check", "c.json").status == 3
    run = cli("check", "c.json", "--cross-check")
    assert (run.status, run.out.count("denies that the weak core is empty")) == (1, 2)


def test_a_false_answer_that_the_checker_accepts_is_our_fault(cli, monkeypatch):
    replace(EMPTY, core="weak").save("c.json")
    assert cli("check", "c.json", "--cross-check").status == 1
    monkeypatch.setattr(claims.empty_and_best, "check_empty", lambda *_: None)
    assert cli("check", "c.json").status == 0
    run = cli("check", "c.json", "--cross-check")
    assert run.status == 4 and "contradicts the checker" in run.err


def test_a_part_that_is_confirmed_shows_everywhere(cli, monkeypatch):
    monkeypatch.setattr(Loop, "stable", lambda *_: Clock(0).tick())
    SMALL_CORE.save("game.json")
    command = ("solve", "game.json", "--cross-check")
    said = json.loads(cli(*command, "--json").out)
    assert said["cross_check"] == {"sat": "unknown", "smt": "agrees"}  # only SMT can count by prices
    assert said["cross_check_claims"]["sat"] == {"stable": "confirmed", "size": "out of time"}
    for text in (cli(*command, "--report", "page.html").out, Path("page.html").read_text("utf-8")):
        assert "SAT: confirms only a part" in text
        assert text.count("confirmed that the plan is in the weak core") == 2
        assert "did not confirm that no plan in the core has more than 2 transplants: time ran" in text
    result = certcore.solve(SMALL_CORE, cross_check=True)
    assert {key: asdict(result)[key] for key in said if "cross" in key}.items() <= said.items()


@pytest.mark.parametrize(
    ("name", "stray"),
    [
        ("cycles-cost", {"per_level": [1, "x"]}),
        ("prices", {"sets": [[9, [0, 1, 2]]], "arcs": [[0, 1, 5]]}),
    ],
)
def test_keys_that_the_checker_ignores_spoil_no_formula(name, stray):
    certificate = certcore.check(ROOT / "examples" / "proofs" / f"{name}.cert.json").certificate
    next(step for step in certificate.proof["stable"]["steps"] if step["rule"] == "prices").update(stray)
    certcore.check(certificate)
    formula = formula_of(certificate, False, False, Clock())
    assert formula.hints is not None and not cvc5_finds_a_model(formula.smt2())


@pytest.mark.parametrize("game", [PATH, SMALL_CORE])
def test_the_size_is_asked_if_only_the_weight_is_left_open(game):
    result = certcore.solve(game, objective="transplants-then-weight")
    cut_short = with_level(result, -1, optimal=False, bound=9)
    assert [question.claim for question in questions_of(cut_short)] == ["stable", "size", "weight"]


def test_the_summary_counts_what_the_encodings_found(cli, monkeypatch):
    replace(EMPTY, core="weak", proof=None).save("unproved.json")
    replace(EMPTY, core="weak").save("accepted.json")
    certcore.structure(PATH).save("structure.json")
    Path("run.log").write_text(json.dumps(EMPTY.summary()))
    monkeypatch.setattr(claims.empty_and_best, "check_empty", lambda *_: None)
    run = cli("check", ".", "--cross-check")
    assert (run.status, run.out.count("were not asked")) == (4, 1)
    assert "Skipped 1 other file" in run.out
    assert run.out.endswith("1 valid, 1 invalid, 0 unreadable, 0 not proved, 1 contradicted.\n")
