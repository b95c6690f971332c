"""A short seeded run finds each fault. They are planted in memory, around the real functions."""

import json
import pkgutil
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

import certcore
from certcore.fuzzing.cases import draw_case
from certcore.fuzzing.examine import Settings, examine
from certcore.model.game import Game
from certcore.model.stability import Stability
from certcore.solvers.matching.edmonds import Decomposition
from certcore.support.errors import InvalidCertificate

SEED, CASES = 0, 400


def plant(monkeypatch, target, fault):
    """Route every call of the target, under any name that it was imported by, through fault(real, ...)."""
    home, _, name = f"certcore.{target}".rpartition(".")
    owner = pkgutil.resolve_name(home)
    real = getattr(owner, name)

    def faulty(*arguments, **options):
        return fault(real, *arguments, **options)

    modules = [module for title, module in sys.modules.items() if title.startswith("certcore.")]
    for holder in [owner, *modules]:
        for alias, value in list(vars(holder).items()):
            if value is real:
                monkeypatch.setattr(holder, alias, faulty)


@pytest.fixture(scope="module", autouse=True)
def everything_loaded():
    """A module first imported while a fault is planted would keep that fault."""
    for module in pkgutil.walk_packages(certcore.__path__, "certcore."):
        if not module.name.endswith("__main__"):
            pkgutil.resolve_name(module.name)


def ignored(real, *arguments, **options):
    with suppress(InvalidCertificate):
        real(*arguments, **options)


def forgets_a_separator_vertex(real, *arguments, **options):
    found = real(*arguments, **options)
    return Decomposition(found.mate, found.separator[1:], found.components)


def weak_for_strong(real, game, matching, stability, clock):
    return real(game, matching, Stability("weak"), clock)


def unweighted(real, game, stability, objective, clock):
    return real(Game(game.players, [edge[:2] for edge in game.edges]), stability, objective, clock)


def in_floats(real, game, stability, objective, clock):
    return real(Game(game.players, [(a, b, float(w)) for a, b, w in game.edges]), stability, objective, clock)


def loses_the_proof(real, *arguments):
    return replace(real(*arguments), proof=None)


def drops_a_pair(real, *arguments):
    outcome = real(*arguments)
    return replace(outcome, matching=outcome.matching and outcome.matching[1:])


def asks_too_much(real, formula, player, utility):
    return real(formula, player, utility + (utility == 2))


def lets_a_tie_block(real, audit, blocking, utilities):
    audit.stability = Stability("strong")
    return real(audit, blocking, utilities)


FORGERY = "forgery accepted"
# The target, the fault, and what the failure's kind or message must name.
FAULTS = {
    "kernel shrinks no blossom": (
        "solvers.matching.edmonds._Forest._shrink_all",
        lambda _, f, b, e: b.clear(),
        "",
    ),
    "kernel loses a separator vertex": (
        "solvers.matching.edmonds.largest_matching",
        forgets_a_separator_vertex,
        "",
    ),
    "kernel ignores the assignment": (
        "solvers.matching.lower_bounds.Assignment.mate",
        lambda _, a: list(a._inner),
        "",
    ),
    "search confuses the cores": ("solvers.search_engine.verify", weak_for_strong, "--engine search"),
    "search ignores weights": ("solvers.search_engine.solve", unweighted, "weight"),
    "search rounds weights": ("solvers.search_engine.solve", in_floats, "weight"),
    "search gives no proof": ("solvers.search_engine.solve", loses_the_proof, "no proof"),
    "couples confuses the cores": (
        "solvers.couples.couples_engine.verify",
        weak_for_strong,
        "--engine couples",
    ),
    "couples drops a pair": ("solvers.couples.couples_engine.solve", drops_a_pair, "--engine couples"),
    "sat asks too much": ("encodings.sat_formula.BlockingCnf.demands", asks_too_much, "--engine sat"),
    "sat drops a pair": ("encodings.sat_engine.solve", drops_a_pair, "--engine sat"),
    "smt confuses the cores": ("encodings.smt_engine.verify", weak_for_strong, "--engine smt"),
    "checker skips the cases": ("checker.rules.by_cases.refute", ignored, FORGERY),
    "checker skips maximality": ("checker.rules.barriers.check_largest", ignored, FORGERY),
    "checker skips optimality": ("checker.rules.empty_and_best.check_best", ignored, FORGERY),
    "checker skips emptiness": ("checker.rules.empty_and_best.check_empty", ignored, FORGERY),
    "checker skips couples": ("checker.rules.couples_claims.check_stable", ignored, FORGERY),
    "checker lets a tie block": ("checker.claims._check_blocking", lets_a_tie_block, FORGERY),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_found_saved_and_replayed(cli, monkeypatch, name):
    target, fault, sign = FAULTS[name]
    with monkeypatch.context() as patch:
        plant(patch, target, fault)
        run = cli(
            "fuzz", "--seed", SEED, "--cases", CASES, "--exchanges", "two-way", "--jobs", 0, "-o", "found"
        )
        assert run.status == 4, run.out
        [folder] = Path("found").iterdir()
        failure = json.loads((folder / "failure.json").read_text())
        assert sign in f"{failure['kind']} {failure['message']}"
        replay = failure["replay"].split()[1:]
        assert cli(*replay).status == 4
    assert cli(*replay).status == 0
    if sign == FORGERY:
        assert cli("check", folder / "forged.cert.json").status == 1


def test_relations_find_a_fault_that_has_a_valid_certificate(monkeypatch):
    def wrong_question(real, game, core, **options):
        padded = any(vertex.endswith("'") for vertex in game.vertices)
        return real(game, core, **options | ({"objective": "min-weight"} if padded else {}))

    plant(monkeypatch, "api.solve", wrong_question)
    cases = (draw_case(SEED, number, "two-way")[1] for number in range(CASES))
    findings = (examine(case, Settings(), Counter()) for case in cases if not case.is_small)
    finding = next(filter(None, findings))
    assert finding.kind == "relation" and "isolated vertex" in finding.message
