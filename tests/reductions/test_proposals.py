"""A reduction's witness is the search's first proposal. It saves time, and nothing is taken on its word."""

from random import Random

import pytest

import certcore
from benchmarks.reductions import satisfiable
from certcore import Blocking, Construction, Game, Reduction, check_reduction
from certcore.api import run_solve, run_verify
from certcore.fuzzing.brute_force import BruteForce, Relaxed, merit
from certcore.fuzzing.probes import PLAIN_OBJECTIVES
from certcore.generators.arc_games import small_arc_game
from certcore.generators.small_games import random_matching, small_game, with_weights
from certcore.model.stability import CORES
from certcore.reductions.harness import witnesses
from certcore.reductions.harness.confirm import confirm
from certcore.reductions.harness.record import NO_ANSWER
from certcore.solvers.planning.exact_search import PlanSearch
from certcore.support.clock import Clock, OutOfTime
from tests.reductions.instances import YES_AND_NO
from tests.reductions.test_harness import failures

PATH = Game({"A": ["a"], "B": ["b1", "b2", "b3"], "C": ["c"]}, [("a", "b1"), ("b1", "c")])
PLANS = [[("a", "b1")], [("b1", "c")]]


@pytest.mark.parametrize(("draw", "engine"), [(small_game, "search"), (small_arc_game, "cycles")])
def test_no_proposal_changes_an_answer(draw, engine):
    answers = set()
    for seed in range(60):
        game = draw(rng := Random(seed))
        game = with_weights(game, rng) if game.two_way else game
        brute, objective = BruteForce(game), rng.choice(PLAIN_OBJECTIVES)
        core = Relaxed(rng.choice(CORES), rng.choice((0, 0, 1)), rng.choice((None, None, 1, 2)))
        plan, proposal = (random_matching(game, rng) for _ in range(2))
        how = engine, Clock(), *core[1:]
        named = game.name_matching(
            rng.sample(proposal, rng.randint(0, len(proposal))) if seed % 2 else proposal
        )
        verified = run_verify(game, game.name_matching(plan), core[0], *how, proposal=named)
        assert verified.certified and (verified.answer == "in-core") == brute.in_core(plan, core)
        solved = run_solve(game, core[0], objective, *how, proposal=named)
        found = (
            None if solved.matching is None else merit(game, game.number_matching(solved.matching), objective)
        )
        assert solved.certified and found == brute.best(core, objective)
        answers |= {verified.answer, solved.answer}
    assert answers >= {"in-core", "blocked", "found"}


@pytest.mark.parametrize("engine", ["search", "cycles"])
@pytest.mark.parametrize("plan", PLANS)
def test_a_true_proposal_is_the_answer(plan, engine):
    assert run_verify(PATH, [], "weak", engine, Clock(), proposal=plan).blocking.matching == plan
    assert run_solve(PATH, "weak", "transplants", engine, Clock(), proposal=plan).matching == plan


class FirstPlanOnly(Clock):
    def keep_back(self, share):
        self.interrupt()


@pytest.mark.parametrize(
    ("witness", "verdict", "told"),
    [
        ([(2, 3)], "confirmed", "yes, one weighs 1, certified; the least is left open"),
        (True, "unknown", NO_ANSWER),
    ],
)
def test_a_plan_within_the_budget_is_a_yes_before_the_least_is_known(witness, verdict, told):
    game = Game({"A": [1], "B": [2], "C": [3], "D": [4]}, [(1, 2, 5), (2, 3, 1), (3, 4, 5)])
    built = Construction(game, budget=1, forward=list)
    record = confirm(Reduction(lambda _: built, lambda _: witness, "found"), 0, built, FirstPlanOnly(), None)
    assert not record.certificates["solve"].objective.optimal
    assert (record.verdict, record.findings[1].result) == (verdict, told)


def reduction(claim, forward, backward=None):
    built = Construction(PATH, [], forward=forward, backward=backward)
    return Reduction(lambda _: built, lambda _: "witness", claim, accepts=lambda _, decoded: decoded)


def as_witness(claim, plan):
    return plan if claim == "found" else Blocking([v[0].upper() for v in plan[0]], plan)


@pytest.mark.parametrize(("claim", "question"), [("found", "solve"), ("blocked", "verify")])
@pytest.mark.parametrize("plan", PLANS)
def test_an_own_reduction_has_its_witness_proposed(claim, question, plan):
    once = reduction(claim, lambda _: as_witness(claim, plan) if claim == "blocked" else iter(plan))
    record = check_reduction(once, 0, cross_check=False)
    answer = certcore.check(record.certificates[question]).certificate
    assert record.confirmed and (answer.blocking or answer).matching == plan


@pytest.mark.parametrize("claim", ["found", "blocked"])
def test_a_decoder_that_suits_only_the_proposal_is_caught(claim):
    unaided = certcore.solve(PATH) if claim == "found" else certcore.verify(PATH, []).blocking
    (other,) = (plan for plan in PLANS if plan != unaided.matching)
    witness = as_witness(claim, other)
    record = check_reduction(reduction(claim, lambda _: witness, witness.__eq__), 0, cross_check=False)
    assert [f.check for f in record.findings if not f.holds] == ["witness, game to source"]
    saved = record.certificates["solve" if claim == "found" else "verify"]
    assert (saved.blocking or saved).matching == unaided.matching


def test_a_decoder_cannot_change_what_was_certified():
    record = check_reduction(reduction("found", None, list.pop), 0, cross_check=False)
    assert record.confirmed and certcore.check(record.certificates["solve"]).certificate.matching


def raising_midway(_):
    yield "a", "b1"
    raise KeyError


@pytest.mark.parametrize("kind", ["3sat", "vertex-cover", "x3c-weak"])
@pytest.mark.parametrize(
    "forward",
    [raising_midway, lambda _: 7, lambda _: [[]], lambda _: Blocking(7, []), lambda _: Blocking([[]], [])],
)
def test_a_malformed_witness_spoils_no_other_line(kind, forward):
    assert failures(kind, forward=forward) == ["witness, source to game"]


def test_a_true_witness_cannot_vouch_for_a_false_budget():
    sound = certcore.reduce("vertex-cover", YES_AND_NO["vertex-cover"][0])
    failed = failures("vertex-cover", budget=sound.budget - 1)
    assert [check.split(":")[0] for check in failed] == ["game", "witness, source to game"]


def test_a_large_formula_is_confirmed_with_no_search_for_a_plan(monkeypatch):
    monkeypatch.setattr(witnesses, "_SHORT_SEARCH", 1)
    searched, run = [], PlanSearch.run

    def watched(search, *arguments, **options):
        searched.append(search.clearing.game)
        return run(search, *arguments, **options)

    monkeypatch.setattr(PlanSearch, "run", watched)
    formula = satisfiable(3 * 34, Random(0), 10)
    record = check_reduction("3sat", formula, gadget="small", cross_check=False)
    assert record.confirmed and record.construction.game not in searched


def test_the_short_search_ends_with_the_run():
    clock = witnesses.ShortClock(run := Clock(), PATH)
    clock.tick()
    run.interrupt()
    assert clock.remaining() == 0
    with pytest.raises(OutOfTime):
        clock.tick()
