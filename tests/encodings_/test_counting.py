"""The counting formula: a true proof's hints are enough, and no hint changes a verdict.

CERTCORE_GAMES sets the number of games of each kind, for a longer run.
"""

import os
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

import certcore
from benchmarks.cases import unequal
from certcore.checker.rules import stable
from certcore.encodings.blocking_definition import Counterexample
from certcore.encodings.counting import sat_counts, smt_counts
from certcore.encodings.counting.hints import Hints
from certcore.encodings.smt_engine import scale_of
from certcore.fuzzing.brute_force import BruteForce, Relaxed, all_exchanges
from certcore.model.certificate import OBJECTIVES, Objective
from certcore.model.stability import Stability
from certcore.second_opinion.asking import ENCODINGS, replies
from certcore.second_opinion.cross_check import Disagreement
from certcore.second_opinion.questions import questions_of
from certcore.solvers import search_engine
from certcore.support.clock import Clock
from tests.conftest import ROOT
from tests.encodings_.cases import KINDS, SETTINGS, triangles
from tests.encodings_.poor_hints import garbled, margin, random_part, random_prices, truncated

GAMES = int(os.environ.get("CERTCORE_GAMES", 0))


def answers(kind, seed, count):
    """Small games, each with brute force and with certified answers under drawn settings."""
    rng = Random(seed)
    for _ in range(GAMES or count):
        game, (core, slack, limit) = KINDS[kind](rng), rng.choice(SETTINGS)
        brute = BruteForce(game)
        asked = {
            "max_coalition": limit,
            "engine": rng.choice(("search", "cycles")) if game.two_way else "auto",
        }
        plan = game.name_matching(max(rng.choices(brute.matchings, k=5), key=len))
        slack = rng.choice((slack, "least"))
        solved = certcore.solve(game, core, objective=rng.choice(OBJECTIVES), slack=slack, **asked)
        yield rng, brute, [solved, certcore.verify(game, plan, core, slack="least", **asked)]


def exists(brute, question):
    """Is there what the question seeks, by the definitions?"""
    sought = question.sought
    game, core = sought.game, Relaxed(*vars(sought.stability).values())
    if sought.is_coalition:
        return not brute.in_core(question.matching, core)
    return any(
        game.transplants(plan) >= sought.transplants
        and (sought.worth is None or game.weight_of(plan) * sought.scale >= sought.worth)
        for plan in (brute.core(core) if sought.in_core else brute.matchings)
    )


def bolder(result, brute, rng):
    """The same proof under a claim that is often false, and only just."""
    game, objective = result.game, result.objective
    result = replace(result, slack_lower_bound=None, blocking=None)
    if result.answer == "empty":
        return replace(result, slack=(result.slack or 0) + 1)
    if result.answer == "found" and rng.random() < 0.6:
        rivals = brute.core(Relaxed(*vars(result.stability).values()))
        plan = rng.choice(rivals)
        objective = objective and Objective(objective.name, game.value_of(plan, objective.name), True)
        return replace(result, matching=game.name_matching(plan), objective=objective)
    answer = "in-core" if result.answer == "blocked" else result.answer
    changes = [{"slack": max(0, (result.slack or 0) - 1)}, {"max_coalition": None}, {"core": "tu"}]
    return replace(
        result, answer=answer, objective=None if answer != "found" else objective, **rng.choice(changes)
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_hints_of_a_valid_proof_are_enough(kind):
    refuted = Counter()
    for _, _, results in answers(kind, 1, 12):
        for question in (q for result in results for q in questions_of(result)):
            hints = Hints(question.sought, question.part, Clock())
            by_duals = question.claim == "weight" and question.part["by"] == "cases"
            if (hints.has_barriers or hints.has_prices) and not by_duals:
                assert smt_counts.refutes(hints, Clock())
                assert sat_counts.refutes(hints, Clock()) == (not hints.has_prices)
                refuted[question.claim] += 1
    assert refuted.keys() >= {"stable", "size"}


@pytest.mark.parametrize("kind", KINDS)
def test_no_hint_changes_a_verdict(kind):
    seen = Counter()
    for number, (rng, brute, results) in enumerate(answers(kind, 2, 12)):
        claims = [*results, *(bolder(result, brute, rng) for result in results)]
        for question in (q for claim in claims for q in questions_of(claim) if not q.should_exist):
            truth, part = exists(brute, question), question.part
            drawn = random_part(brute.game, rng, question.sought.scale)
            parts = [part, truncated(part, rng), garbled(part, rng), drawn, garbled(drawn, rng)]
            for hints in (Hints(question.sought, each, Clock()) for each in parts) if truth else ():
                assert not smt_counts.refutes(hints, Clock())
                assert not sat_counts.refutes(hints, Clock())
            name = "smt" if number % 3 == 0 or question.objective else "sat"
            (reply,) = replies(ENCODINGS[name], [replace(question, part=rng.choice(parts[1:]))], None)
            assert reply.status == ("contradicted" if truth else "confirmed")
            seen[question.claim, truth] += 1
    assert seen["stable", True] and seen["stable", False] and seen["size", False]


@pytest.mark.parametrize("kind", KINDS)
def test_a_price_list_is_used_only_if_it_pays_for_every_exchange(kind):
    rng, seen = Random(3), set()
    for _ in range(GAMES or 150):
        game = KINDS[kind](rng)
        scale = scale_of(game, rng.choice(("min-weight", "max-weight")))
        step = random_prices(game, rng, scale)
        sought = Counterexample(game, Stability("weak"), worth=0, scale=scale)
        used = bool(Hints(sought, step, Clock()).price_lists)
        pays = min(step["prices"], default=0) >= 0 and all(
            margin(game, step, exchange, scale) >= 0 for exchange in all_exchanges(game)
        )
        # From three pairs on, a path may revisit one, and is held to the prices too.
        assert used == pays or (pays and game.max_chain > 2)
        seen.add(used)
    assert seen == {False, True}


@pytest.mark.parametrize(
    "name", ["cycles-branch", "cycles-set", "cycles-lender", "cycles-cost", "empty", "limit"]
)
def test_each_rule_gives_its_hint(name):
    certificate = certcore.check(ROOT / "examples" / "proofs" / f"{name}.cert.json").certificate
    for question in questions_of(certificate):
        assert smt_counts.refutes(Hints(question.sought, question.part, Clock()), Clock())


@pytest.mark.parametrize(("limit", "offers"), [(1, []), (2, [{0: 1, 1: 1}])])
def test_an_offer_counts_only_if_its_coalition_may_block(limit, offers):
    sought = Counterexample(triangles(1), Stability("strong", max_coalition=limit))
    assert Hints(sought, {"matching": [0, 1]}, Clock()).offers == offers


def test_a_fault_in_a_solver_and_the_checker_together_is_caught_on_256_pairs(data, monkeypatch):
    game = unequal(certcore.load(data / "preflib/00036-00000151.wmd", split=1), 30)
    plan = certcore.solve(game, "weak").matching
    assert (game.pair_count, certcore.verify(game, plan, "strong").answer) == (256, "blocked")
    search, check = search_engine.verify, stable.check_stable

    def check_the_weak_core(audit, *rest):
        audit.stability = Stability("weak")
        check(audit, *rest)

    monkeypatch.setattr(stable, "check_stable", check_the_weak_core)
    monkeypatch.setattr(
        search_engine, "verify", lambda g, m, _, clock: search(g, m, Stability("weak"), clock)
    )
    false = certcore.verify(game, plan, "strong")
    assert (false.answer, false.certified) == ("in-core", True)
    (question,) = questions_of(false)
    assert not smt_counts.refutes(Hints(question.sought, question.part, Clock()), Clock())
    monkeypatch.delitem(ENCODINGS, "smt")  # its direct formula is slow to find the coalition
    with pytest.raises(Disagreement) as caught:
        certcore.verify(game, plan, "strong", cross_check=True, cross_check_time=600)
    assert caught.value.opinions == {"sat": "disagrees"}


@pytest.mark.parametrize(
    ("pool", "limits", "encoding"),
    [
        ("preflib/00036-00000151.wmd", {}, "sat"),
        ("uk/uk1000.json.xz", {}, "smt"),
        ("uk/genxml-0.xml", {"max_cycle": 3, "max_chain": 2}, "smt"),
    ],
)
def test_a_real_pool_is_confirmed(data, pool, limits, encoding):
    result = certcore.solve(certcore.load(data / pool, split=8, **limits))
    said = replies(ENCODINGS[encoding], list(questions_of(result)), 600)
    assert [(reply.claim, reply.status) for reply in said] == [("stable", "confirmed"), ("size", "confirmed")]
