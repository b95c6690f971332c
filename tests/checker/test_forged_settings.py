"""Forgeries of the slack, the limit on coalitions, the TU core, the least slack and the plan to stay near."""

import itertools
from collections import Counter
from random import Random

import pytest

import certcore
from certcore import Game, InvalidCertificate
from certcore.fuzzing.brute_force import BruteForce, Relaxed
from certcore.generators.arc_games import small_arc_game
from certcore.generators.games_of_totals import side_by_side
from certcore.generators.small_games import random_matching, small_game
from certcore.model.stability import CORES
from certcore.support.errors import Unproved
from tests.checker.packing import apply
from tests.checker.test_forged_steps import ONE_EDGE, PATH, barrier, document, level, prices, ranked, rejected

TWO_EDGES = Game({name.upper(): [name] for name in "abcd"}, [("a", "b"), ("c", "d")])
SETTINGS = [Relaxed(*each) for each in itertools.product(CORES, range(3), (None, 1, 2, 3))]


def under(result, relaxed):
    return result.to_document() | relaxed._asdict()


@pytest.mark.parametrize("make, games", [(small_game, 60), (side_by_side, 60), (small_arc_game, 25)])
def test_a_proof_under_other_settings_is_rejected_wherever_it_is_false(make, games):
    false = Counter()
    for seed in range(games):
        rng = Random(seed)
        brute = BruteForce(game := make(rng))
        for true in rng.sample(SETTINGS, 3):
            solved = certcore.solve(game, **true._asdict())
            plan = game.name_matching(random_matching(game, rng))
            for result, other in itertools.product(
                [solved, certcore.verify(game, plan, **true._asdict())], SETTINGS
            ):
                if result.answer == "empty":
                    holds = not brute.core(other)
                else:
                    holds = brute.in_core(game.number_matching(result.matching), other) != bool(
                        result.blocking
                    )
                if not holds:
                    changed = [key for key, a, b in zip(Relaxed._fields, true, other) if a != b]
                    false[result.blocking is None, *changed] += 1
                    with pytest.raises(InvalidCertificate):
                        certcore.check(under(result, other))
    assert all(false[proved, key] for proved in (True, False) for key in Relaxed._fields), false


def stable(game, groups, steps, matching=(), core="strong", slacks=None, **settings):
    part = {"by": "cases", "groups": groups, "steps": steps} | ({} if slacks is None else {"slacks": slacks})
    return document(game, "verify", "in-core", {"stable": part}, [*map(list, matching)], core, **settings)


def two_edges(slack, slacks):
    """Each edge gains 2, so this proves a slack of 4 with the shares 2 and 2."""
    steps = [barrier([], [0, 1], [0, 1]), barrier([], [2, 3], [1, 1]), apply(3, 4, 0)]
    return stable(TWO_EDGES, [[0, 1], [2, 3]], steps, slacks=slacks, slack=slack)


def test_the_groups_share_the_slack():
    assert certcore.check(two_edges(4, [2, 2]))
    rejected(two_edges(3, [2, 2]), "more slack than there is")
    rejected(two_edges(3, [2, 1]), "end before")
    rejected(two_edges(3, [2]), "a list of 2")
    rejected(two_edges(3, [4, -1]), "at least 0")
    rejected(two_edges(3, None), "slacks")
    rejected(two_edges(0, [2, 2]), "end before")


def test_a_loss_may_not_be_counted_in_two_groups():
    rejected(stable(PATH, [[0, 2], [1, 0]], [], [("a", "b")], "tu"), "only one group")


def test_a_price_per_member_needs_a_limit_and_is_not_negative():
    def forged(price, **limit):
        step = prices([1, 1, 1], [0, 2, 0], [0, 1]) | {"per_member": price}
        return stable(PATH, [[2]], [step, apply(0, 1, 2 + len(limit))], [("a", "b")], **limit)

    assert certcore.check(forged(1, max_coalition=1))
    rejected(forged(1), "end before")
    rejected(forged(1, max_coalition=2), "end before")
    rejected(forged(-1, max_coalition=2), "at least 0")


def test_an_offer_counts_only_within_the_limit_and_beyond_the_slack():
    empty = certcore.solve(PATH, "strong", engine="search")
    rejected(under(empty, Relaxed("strong", 0, 1)), "more members than max_coalition")
    rejected(under(empty, Relaxed("strong", 1)), "proof.empty")


@pytest.mark.parametrize(
    "relaxed, reason",
    [(Relaxed("tu", 2), "gain 2 in total, which is not enough"), (Relaxed("tu", 1, 1), "more members")],
)
def test_a_witness_gains_more_than_the_slack_within_the_limit(relaxed, reason):
    blocked = certcore.verify(ONE_EDGE, [], "tu", slack=1, max_coalition=2)
    assert blocked.answer == "blocked"
    rejected(under(blocked, relaxed), reason)


def test_the_rules_for_couples_prove_only_the_cores_of_the_paper():
    rejected(
        under(certcore.solve(PATH, "strong", engine="couples"), Relaxed("strong", 1)), "rules for couples"
    )
    in_core = certcore.verify(ONE_EDGE, [("a", "b")], "strong", engine="couples")
    rejected(under(in_core, Relaxed("tu")), "rules for couples")


@pytest.mark.parametrize("relaxed", [Relaxed("strong", 2), Relaxed("tu", 0, 1), Relaxed("weak", 1)])
def test_as_large_needs_a_core_of_largest_matchings(relaxed):
    found = certcore.solve(ONE_EDGE, "strong", objective="min-weight", slack=1)
    assert found.proof["levels"][0]["as_large"] and found.certified
    forged = under(found, relaxed)
    forged["proof"] = found.proof | {
        "stable": certcore.verify(ONE_EDGE, found.matching, **relaxed._asdict()).proof["stable"]
    }
    rejected(forged, "may differ in size")


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"slack": 2, "slack_lower_bound": 2}, "proof.least"),
        ({"slack": 0, "slack_lower_bound": 0}, "proof.stable"),
        ({"slack_lower_bound": 2}, "does not fit"),
        ({"slack": None}, "does not fit"),
        ({"slack_lower_bound": -1}, "at least 0"),
        ({"slack": -1, "slack_lower_bound": None}, "at least 0"),
        ({"slack": 1.0}, "an integer"),
        ({"slack": "least"}, "an integer"),
        ({"max_coalition": 0}, "at least 1"),
    ],
)
def test_the_least_slack_of_any_plan_is_proved_from_both_sides(change, reason):
    found = certcore.solve(PATH, "strong", slack="least")
    assert found.certified and found.slack == 1
    rejected(found.to_document() | change, reason)


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"slack": 5, "slack_lower_bound": 5}, "not what the coalition gains"),
        ({"slack": 3}, "does not fit"),
        ({"proof": {}}, "proof.stable"),
        ({"blocking": {"coalition": ["A", "B"], "matching": [["a", "b"]]}}, "not what the coalition gains"),
        (
            {
                "blocking": {"coalition": ["A", "B"], "matching": [["a", "b"]]},
                "slack": 2,
                "slack_lower_bound": 2,
            },
            "proof.stable",
        ),
        ({"answer": "in-core", "blocking": None}, "does not fit"),
    ],
)
def test_the_least_slack_of_one_plan_is_proved_from_both_sides(change, reason):
    blocked = certcore.verify(TWO_EDGES, [], slack="least")
    assert blocked.certified and blocked.slack == 4
    rejected(blocked.to_document() | change, reason)


def test_bounds_that_do_not_meet_leave_the_question_open():
    found = certcore.solve(PATH, "strong", slack="least").to_document()
    blocked = certcore.verify(TWO_EDGES, [], slack="least").to_document()
    for claim in (found | {"slack_lower_bound": 0}, blocked | {"slack": 5}, blocked | {"slack": None}):
        with pytest.raises(Unproved):
            certcore.check(claim)


@pytest.mark.parametrize("engine", ["search", "cycles"])
def test_the_plan_to_stay_near_is_part_of_the_claim(engine):
    found = certcore.solve(PATH, near=[("a", "b")], engine=engine).to_document()
    other, most = found | {"near": [["b", "c"]]}, level("transplants", 2)
    rejected(other, "near: not the matching's value")
    rejected(ranked(other, most, level("near", 0)), "proof")
    rejected(found | {"near": [["a", "c"]]}, "near: not the matching's value")
    rejected(found | {"near": None}, "ranking: it does not fit near")
    rejected(ranked(found, most, level("max-weight", 1)), "ranking: it does not fit near")
    rejected(
        certcore.verify(PATH, []).to_document() | {"near": []},
        "near: it does not fit",
    )


def test_a_true_least_slack_does_not_excuse_a_blocked_plan():
    found = certcore.solve(PATH, "strong", slack="least").to_document()
    nothing = {"matching": [], "donors": [], "utilities": dict.fromkeys("ABC", 0)}
    found["proof"]["unconstrained"] = None
    rejected(ranked(found | nothing, level("transplants", 0)), "proof.stable")


def test_the_lower_bound_is_all_that_the_coalition_gains():
    blocked = certcore.verify(TWO_EDGES, [], slack="least").to_document()
    rejected(blocked | {"slack_lower_bound": 3}, "not what the coalition gains")


def test_with_the_least_slack_a_coalition_blocks_if_it_gains_anything_and_only_then():
    gains_one = certcore.verify(PATH, [("a", "b")], "strong", slack="least")
    assert certcore.check(gains_one).certificate.slack == 1
    # B gains what A loses, and the proof that no coalition gains more than 0 is true.
    game = Game({"A": ["a1", "a2"], "B": ["b"]}, [("a1", "a2"), ("a1", "b")])
    true = certcore.verify(game, [("a1", "a2")], "tu", slack="least").to_document()
    assert (true["answer"], true["slack"]) == ("in-core", 0)
    blocking = {"coalition": ["A", "B"], "matching": [["a1", "b"]]}
    rejected(true | {"answer": "blocked", "blocking": blocking}, "gain 0 in total")


@pytest.mark.parametrize("slack, lower_bound", [*itertools.product([None, 0, 1], [0, 1])])
def test_in_the_core_and_unknown_each_fit_one_pair_of_bounds(slack, lower_bound):
    bounds = {"slack": slack, "slack_lower_bound": lower_bound}
    in_core = certcore.verify(ONE_EDGE, [("a", "b")], slack="least").to_document() | bounds
    if (slack, lower_bound) == (0, 0):
        assert certcore.check(in_core)
    else:
        rejected(in_core, "does not fit the slack")
    if (slack, lower_bound) == (None, 0):
        with pytest.raises(Unproved):
            certcore.check(in_core | {"answer": "unknown"})
    else:
        rejected(in_core | {"answer": "unknown"}, "does not fit the slack")


def test_the_rules_for_couples_do_not_hold_under_a_limit():
    """No player can block on its own, so this core is not empty."""
    empty = certcore.solve(PATH, "strong", engine="couples")
    rejected(under(empty, Relaxed("strong", 0, 1)), "rules for couples")


def test_an_empty_core_may_have_been_asked_for_near_a_plan():
    empty = certcore.solve(PATH, "strong", near=[("a", "b")])
    assert certcore.check(empty.to_document()).certificate.answer == "empty" and empty.near
