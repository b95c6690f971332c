"""Exported files, as judged by solvers and a proof checker that are not ours."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from certcore import reduce
from certcore.encodings import export
from certcore.fuzzing.brute_force import BruteForce, Relaxed
from certcore.model.game import Game
from certcore.model.stability import CORES, Stability
from certcore.support.clock import Clock
from tests.conftest import unavailable
from tests.encodings_.cases import (
    PATH,
    THREE_EDGES,
    complete,
    dimacs,
    drawn,
    drawn_with_arcs,
    drawn_with_settings,
    odd_clique,
    refutation,
    smt2,
    stability_of,
)

NOBODY = [(Game({}), [], Relaxed(core, slack)) for core in CORES for slack in (0, 1)]


def ask(program, text, *options):
    if shutil.which(program) is None:
        unavailable(f"{program} is not installed")
    return subprocess.run([program, *options], input=text, capture_output=True, text=True, timeout=60)


def cadical_finds_a_model(text):
    return {10: True, 20: False}[ask("cadical", text, "-q").returncode]


def cvc5_finds_a_model(text):
    run = ask("cvc5", text, "--lang=smt2", "--strict-parsing")
    return {"sat\n": True, "unsat\n": False}[run.stdout + run.stderr]


def accepted(formula, proof):
    try:
        import dratify
    except ImportError:
        unavailable("dratify is not installed")
    verdict = dratify.check_proof(dratify.parse_dimacs(formula), proof)
    return verdict.ok and verdict.reached_empty


def save(game, pairs):
    game.save("game.json")
    Path("matching.json").write_text(json.dumps(pairs))
    return "encode", "game.json", "matching.json"


def test_cadical_gives_the_verdict_of_brute_force():
    for game, matching, core in [
        *drawn(40, 100),
        *drawn_with_arcs(40, 60),
        *drawn_with_settings(40, 2),
        *NOBODY,
    ]:
        blocked = not BruteForce(game).in_core(matching, core)
        assert cadical_finds_a_model(dimacs(game, matching, stability_of(core))) == blocked


@pytest.mark.parametrize("sums", [False, True])
def test_cvc5_gives_the_verdict_of_brute_force(sums, monkeypatch):
    monkeypatch.setattr(export, "needs_sums", lambda _: sums)
    for game, matching, core in [
        *drawn(41, 35),
        *drawn_with_arcs(41, 25),
        *drawn_with_settings(41, 1),
        *NOBODY,
    ]:
        blocked = not BruteForce(game).in_core(matching, core)
        assert cvc5_finds_a_model(smt2(game, matching, stability_of(core))) == blocked


def test_every_refutation_is_accepted():
    lengths = set()
    for game, matching, core in [
        *drawn(42, 300),
        *drawn_with_arcs(42, 100),
        *drawn_with_settings(42, 1),
        *NOBODY,
    ]:
        proof = refutation(game, matching, stability_of(core), Clock())
        assert (proof is not None) == BruteForce(game).in_core(matching, core)
        if proof is not None:
            assert accepted(dimacs(game, matching, stability_of(core)), proof)
            lengths.add(proof.count("\n") > 20)
    assert lengths == {False, True}


def test_a_refutation_made_in_many_spells_is_accepted_and_needed():
    game, pairs = odd_clique(11)
    matching = game.number_matching(pairs)
    formula, proof = (
        dimacs(game, matching, Stability("weak")),
        refutation(game, matching, Stability("weak"), Clock()),
    )
    assert proof.count("\n") > 1000
    assert accepted(formula, proof)
    assert not accepted(formula, "0\n")


@pytest.mark.parametrize("core", ["weak", "strong"])
@pytest.mark.parametrize(("last", "blocked"), [([4, 5, 6], True), ([3, 5, 6], False)])
def test_the_command_on_exact_cover(cli, core, last, blocked):
    built = reduce(f"x3c-{core}", {"elements": 6, "sets": [[1, 2, 3], [2, 4, 5], last]})
    command = (*save(built.game, built.matching), "--core", core)
    assert cli(*command, "--to", "smt2", "-o", "f.smt2").status == 0
    assert cli(*command, "--to", "dimacs", "-o", "f.cnf", "--proof", "f.drat").status == blocked
    assert Path("f.drat").exists() != blocked
    assert blocked or accepted(Path("f.cnf").read_text(), Path("f.drat").read_text())
    assert cadical_finds_a_model(Path("f.cnf").read_text()) == blocked
    assert cvc5_finds_a_model(Path("f.smt2").read_text()) == blocked


@pytest.mark.parametrize(
    ("options", "name", "blocked"),
    [
        ("--core tu", "the TU core", True),
        ("--slack 5", "the relaxed weak core (slack 5)", True),
        ("--slack 6 --core tu", "the relaxed TU core (slack 6)", False),
        ("--max-coalition 1", "the relaxed weak core (coalitions of at most 1 player)", False),
        (
            "--slack 2 --max-coalition 3",
            "the relaxed weak core (slack 2, coalitions of at most 3 players)",
            False,
        ),
    ],
)
def test_the_command_takes_and_names_every_setting(cli, options, name, blocked):
    command = (*save(THREE_EDGES, []), *options.split())
    script = cli(*command, "--to", "smt2", "-o", "f.smt2")
    proof = cli(*command, "--to", "dimacs", "-o", "f.cnf", "--proof", "f.drat")
    assert (script.status, proof.status) == (0, blocked)
    formulas = Path("f.cnf").read_text(), Path("f.smt2").read_text()
    assert cadical_finds_a_model(formulas[0]) == cvc5_finds_a_model(formulas[1]) == blocked
    for text in (*formulas, script.err, proof.err, *[proof.out] * (not blocked)):
        assert f"in {name}." in " ".join(text.split())


@pytest.mark.parametrize("core", CORES)
@pytest.mark.parametrize(("write", "solver"), [(dimacs, cadical_finds_a_model), (smt2, cvc5_finds_a_model)])
def test_a_huge_slack_or_limit_makes_no_larger_a_formula(core, write, solver):
    huge, ample = (write(THREE_EDGES, [], Stability(core, n, n)) for n in (10**9, 6))
    assert huge.count("\n") == ample.count("\n")
    assert not solver(huge)
    assert solver(write(THREE_EDGES, [], Stability(core, 5, 10**9)))


def test_the_variable_map_decodes_a_model_and_names_stay_text():
    a, b, name = "a\n1 0\n-1 0", "b\r(assert false)", 'Å|"\u2028\n(exit)'
    game = Game({name: [a, b], "other": ["c"]}, [(a, b)])
    formula, script = dimacs(game, [], Stability("weak")), smt2(game, [], Stability("weak"))
    assert (formula + script).isascii()
    assert cvc5_finds_a_model(script)
    rows = ask("cadical", formula, "-q").stdout.splitlines()
    true = {word for row in rows if row.startswith("v") for word in row.split()}
    comments = [row.split(" ", 3) for row in formula.splitlines() if row.startswith("c ")]
    meant = [(kind, text) for _, number, kind, text in comments if number in true and kind != "covered"]
    assert meant == [("edge", f"{json.dumps(a)} {json.dumps(b)}"), ("member", json.dumps(name))]


def test_cycles_and_steps_are_mapped_and_names_stay_text():
    a, b, c, d, giver = "a\n1 0\n-1 0", "b\r(assert false)", "Å\u2028(exit)", "d", '"\n0'
    arcs = [(a, b), (b, c), (c, a), (giver, d)]
    game = Game.from_arcs({"A": [a, b, c, d, giver]}, arcs, [giver], max_chain=1)
    plan, weak = game.number_matching([(a, b, c)]), Stability("weak")
    formula, script = dimacs(game, plan, weak), smt2(game, plan, weak)
    assert (formula + script).isascii()
    assert cadical_finds_a_model(formula) and cvc5_finds_a_model(script)
    cycle, step = (" ".join(map(json.dumps, ids)) for ids in ((a, b, c), (giver, d)))
    assert f"c 1 cycle {cycle}\nc 2 step 1 {step}\n" in formula
    assert f"; x0_1_3 cycle {cycle}\n; y1_4_2 step 1 {step}\n" in script


@pytest.mark.parametrize(("owned", "blocked"), [(["n"], True), ([], False)])
def test_the_command_on_a_chain(cli, owned, blocked):
    game = Game.from_arcs({"A": ["a", "b", *owned]}, [("n", "a"), ("a", "b")], ["n"], max_chain=2)
    command = save(game, [["n", "a"]])
    assert cli(*command, "--to", "smt2", "-o", "f.smt2").status == 0
    assert cli(*command, "--to", "dimacs", "-o", "f.cnf", "--proof", "f.drat").status == blocked
    assert blocked or accepted(Path("f.cnf").read_text(), Path("f.drat").read_text())
    assert cvc5_finds_a_model(Path("f.smt2").read_text()) == blocked


@pytest.mark.parametrize("options", ["--to smt2", "--to dimacs --proof p --time-limit 60"])
def test_a_formula_too_large_to_hold_is_refused(cli, options):
    run = cli(*save(complete(70, max_cycle=6), []), "-o", "f", *options.split())
    assert (run.status, Path("f").exists()) == (2, False)
    assert run.err.count("too large") == 1
    assert "--max-cycle" in run.err


def test_a_pool_is_encoded_with_its_split(cli, data):
    pool = (data / "preflib/00036-00000031.wmd", "--split", 3, "--seed", 2)
    assert cli("solve", *pool, "-o", "run.json").status == 0
    assert cli("encode", *pool, "run.json", "--to", "dimacs", "-o", "f.cnf", "--proof", "f.drat").status == 0
    assert accepted(Path("f.cnf").read_text(), Path("f.drat").read_text())


def test_a_proof_out_of_time_exits_3(cli):
    run = cli(
        *save(*odd_clique(41)), "--to", "dimacs", "-o", "f.cnf", "--proof", "f.drat", "--time-limit", 0.1
    )
    assert (run.status, Path("f.cnf").exists(), Path("f.drat").exists()) == (3, True, False)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--to dimac -o f", "Did you mean 'dimacs'"),
        ("--to smt2 -o f --core wek", "Did you mean 'weak'"),
        ("--to smt2 -o f --slack least", "certcore verify --slack least"),
        ("--to smt2 -o f --slack -1", "whole number from 0"),
        ("--to smt2 -o f --slack 1.5", "whole number from 0"),
        ("--to dimacs -o f --max-coalition 0", "whole number from 1"),
        ("--to smt2 -o f --proof p", "--to dimacs"),
        ("--to dimacs -o f --proof f", "another name"),
        ("--to dimacs -o game.json", "already reads or writes"),
        ("--to dimacs -o f --proof missing/p", "cannot be written"),
        ("--to dimacs -o f --proof p --time-limit -1", "0 or more"),
    ],
)
def test_bad_usage_writes_nothing(cli, options, complaint):
    command = save(PATH, [])
    before = {path: path.read_bytes() for path in Path().iterdir()}
    run = cli(*command, *options.split())
    assert run.status == 2
    assert complaint in run.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
