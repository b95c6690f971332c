"""The counting formula: a true proof's hints are enough, and no hint changes a verdict.

CERTCORE_GAMES sets the number of games of each kind, for a longer run.
"""

import os
import re
from collections import Counter
from dataclasses import replace
from operator import ge
from random import Random

import pytest

import certcore
from benchmarks.cases import unequal
from certcore.checker.rules import stable
from certcore.encodings.blocking_definition import Counterexample
from certcore.encodings.counting import sat_counts, smt_counts
from certcore.encodings.counting.hints import Hints
from certcore.encodings.values import Ranking, Yardstick
from certcore.fuzzing.brute_force import BruteForce, all_exchanges
from certcore.generators.random_people import random_ranking, with_random_donors
from certcore.model.stability import Stability
from certcore.second_opinion.asking import ENCODINGS, replies
from certcore.second_opinion.cross_check import Disagreement
from certcore.second_opinion.questions import questions_of
from certcore.solvers import search_engine
from certcore.support.clock import Clock
from tests.conftest import ROOT
from tests.encodings_.cases import KINDS, OBJECTIVES, SETTINGS, WITH_PEOPLE, called_best, relaxed, triangles
from tests.encodings_.poor_hints import garbled, margin, random_part, random_prices, scoring, truncated

GAMES = int(os.environ.get("CERTCORE_GAMES", 0))
ALL_KINDS = KINDS | WITH_PEOPLE


def answers(kind, seed, count):
    """Small games, each with brute force and with certified answers under drawn settings."""
    rng = Random(seed)
    for _ in range(GAMES or count):
        game, (core, slack, limit) = ALL_KINDS[kind](rng), rng.choice(SETTINGS)
        brute = BruteForce(game)
        asked = {
            "max_coalition": limit,
            "engine": rng.choice(("search", "cycles")) if game.two_way else "auto",
        }
        plan = game.name_matching(max(rng.choices(brute.matchings, k=5), key=len))
        slack = rng.choice((slack, "least"))
        objective = rng.choice(OBJECTIVES) if kind in KINDS else random_ranking(game, rng)
        near = with_random_donors(game, rng.choice(brute.matchings), rng) if rng.random() < 0.2 else None
        solved = certcore.solve(game, core, objective=objective, near=near, slack=slack, **asked)
        # A stream of its own, or the size of a proof that is garbled would decide the later games.
        yield Random(rng.random()), brute, [solved, certcore.verify(game, plan, core, slack="least", **asked)]


def exists(brute, claim, question):
    """Is there what the question seeks, by the definitions?"""
    sought = question.sought
    core = relaxed(sought.stability)
    if sought.is_coalition:
        return not brute.in_core(question.matching, core)
    scores = scoring(claim, len(sought.floors))
    return any(
        all(map(ge, scores(plan), sought.floors))
        for plan in (brute.core(core) if sought.in_core else brute.matchings)
    )


def bolder(result, brute, rng):
    """The same proof under a claim that is often false, and only just."""
    result = replace(result, slack_lower_bound=None, blocking=None)
    if result.answer == "empty":
        return replace(result, slack=(result.slack or 0) + 1)
    if result.answer == "found" and rng.random() < 0.6:
        core = relaxed(result.stability)
        other = called_best(result.game, core, rng.choice(brute.core(core)), result.criteria, result.near)
        return replace(result, matching=other.matching, ranking=other.ranking)
    answer = "in-core" if result.answer == "blocked" else result.answer
    changes = [{"slack": max(0, (result.slack or 0) - 1)}, {"max_coalition": None}, {"core": "tu"}]
    return replace(result, answer=answer, **rng.choice(changes))


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_the_hints_of_a_valid_proof_are_enough(kind):
    refuted = Counter()
    for _, _, results in answers(kind, 1, 12):
        for question in (q for result in results for q in questions_of(result)):
            hints = Hints(question.sought, question.part, Clock())
            by_duals = hints.leaves_out_duals or hints.leaves_out_blocking
            if (hints.has_barriers or hints.has_prices) and not by_duals:
                assert smt_counts.refutes(hints, Clock())
                assert sat_counts.refutes(hints, Clock()) == (not hints.has_prices)
                refuted[bool(question.sought.floors)] += 1
    assert refuted[False] and refuted[True]


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_no_hint_changes_a_verdict(kind):
    seen = Counter()
    for number, (rng, brute, results) in enumerate(answers(kind, 2, 18)):
        claims = [*results, *(bolder(result, brute, rng) for result in results)]
        for claim, question in ((c, q) for c in claims for q in questions_of(c) if not q.should_exist):
            truth, part = exists(brute, claim, question), question.part
            drawn = random_part(brute.game, rng, scoring(claim, len(question.sought.floors)))
            parts = [part, truncated(part, rng), garbled(part, rng), drawn, garbled(drawn, rng)]
            for hints in (Hints(question.sought, each, Clock()) for each in parts) if truth else ():
                assert not smt_counts.refutes(hints, Clock())
                assert not sat_counts.refutes(hints, Clock())
            name = "smt" if number % 3 == 0 or not question.sought.ranking.only_counts else "sat"
            (reply,) = replies(ENCODINGS[name], [replace(question, part=rng.choice(parts[1:]))], None)
            # After a false level, a plan whose chains have other donors may contradict a later one too.
            assert reply.status == ("contradicted" if truth else "confirmed") or (
                (reply.status, claim in results, question.sought.ranking.reads_onward)
                == ("contradicted", False, True)
            )
            seen["level" if question.sought.floors else question.claim, truth] += 1
    assert seen["stable", True] and seen["stable", False] and seen["level", False]


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_a_price_list_is_used_exactly_if_it_pays_for_every_exchange(kind):
    rng, seen = Random(3), set()
    for _ in range(GAMES or 150):
        game = ALL_KINDS[kind](rng)
        claim = called_best(game, "weak", [], random_ranking(game, rng))
        scores = scoring(claim, len(claim.ranking))
        step = random_prices(game, rng, scores)
        sought = Counterexample(game, Stability("weak"), ranking=Ranking(map(Yardstick, claim.measures())))
        used = bool(Hints(sought, step, Clock()).price_lists)
        pays = min(step["prices"], default=0) >= 0 and all(
            margin(game, step, exchange, scores) >= 0 for exchange in all_exchanges(game)
        )
        assert used == pays
        seen.add(used)
    assert seen == {False, True}


@pytest.mark.parametrize(
    "name",
    ["cycles-branch", "cycles-set", "cycles-lender", "cycles-cost", "cycles-ranking", "empty", "limit"],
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


def test_of_many_barriers_only_the_telling_ones_are_counted(data, monkeypatch):
    game = unequal(certcore.load(data / "preflib/00036-00000151.wmd", split=1), 15)
    (question,) = questions_of(certcore.verify(game, certcore.solve(game, "strong").matching, "strong"))
    hints, joined, run = Hints(question.sought, question.part, Clock()), [], smt_counts.Z3.run

    def watched(solver, commands):
        joined.append((solver, commands := list(commands)))
        run(solver, commands)

    monkeypatch.setattr(smt_counts.Z3, "run", watched)
    assert smt_counts.refutes(hints, Clock())
    formula = " ".join(text for solver, commands in joined if solver is joined[0][0] for text in commands)
    assert 0 < len(set(re.findall(r"\bk(\d+)_", formula))) <= len(hints.censuses) / 2
