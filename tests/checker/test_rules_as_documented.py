"""Proofs depend on exactly what a rule derives, so the rules must do what the docs say: no more, no less."""

from collections import Counter
from random import Random

import pytest

import certcore
from certcore import Game
from certcore.checker.audit import Audit
from certcore.checker.rules import empty_and_best, offers, stable
from certcore.checker.rules.by_cases import Box, Excluded, Inequality
from certcore.checker.rules.totals import Variables
from certcore.generators.small_games import random_game, random_matching
from certcore.model.stability import CORES, Stability
from tests.checker import packing
from tests.checker.packing import apply, offer
from tests.checker.test_forged_settings import stable as in_core
from tests.checker.test_forged_steps import ONE_EDGE, barrier, case, prices, rejected
from tests.checker.test_packing_soundness import goal_of
from tests.checker.test_rule_soundness import random_box, some


def test_an_inequality_keeps_each_variable_within_its_room():
    narrowed = 0
    for seed in range(600):
        rng = Random(seed)
        box, terms, limit = (
            random_box(rng, top=5),
            {x: rng.randint(-3, 3) for x in range(3)},
            rng.randint(-9, 9),
        )
        low, high = list(box.low), list(box.high)
        room = limit - sum(min(c * low[x], c * high[x]) for x, c in terms.items())
        Inequality(terms, [], limit).narrow(box)
        if room < 0:
            assert box == Box(low, high, True)
            continue
        assert box == Box(
            [max(low[x], high[x] - room // -c) if c < 0 else low[x] for x, c in terms.items()],
            [min(high[x], low[x] + room // c) if c > 0 else high[x] for x, c in terms.items()],
        )
        narrowed += box != Box(low, high)
    assert narrowed > 50


@pytest.mark.parametrize(
    "narrow",
    [
        lambda box: box.at_least(0, 1),
        lambda box: box.at_most(0, 1),
        Excluded([(0, 1)], []).narrow,
        empty_and_best._Outscored(sum, -1).narrow,
    ],
)
def test_an_empty_box_stays_empty(narrow):
    box = Box([0], [2], empty=True)
    narrow(box)
    assert box.empty


def components(game, removed):
    parts = [{v} for v in range(len(game.vertices)) if v not in removed]
    for edge in game.weights:
        if not set(edge) & set(removed):
            joined = [part for part in parts if part & set(edge)]
            parts = [part for part in parts if part not in joined] + [set().union(*joined)]
    return parts


def with_gain_and_size(game, stability, utilities, groups, slacks, weights, step, terms):
    """The terms and the limit, once the formulas for `gain` and `per_member` are added."""
    players, limit = len(game.names), 0
    if step["gain"] is not None:
        (group, k), share = step["gain"], slacks[step["gain"][0]]
        for i in groups[group]:
            size, u = len(game.members[i]), utilities[i]
            a, b = {
                "weak": (1, min(size - u - 1, share)),
                "strong": (0, min(size - u, share + 1)),
                "tu": (-u, size),
            }[stability.core]
            terms[i] -= k * a + max(0, k - weights[i]) * max(0, b)
            limit += k * u * (stability.core == "tu")
        terms[players + group] += k * (share + 1) + limit
    if stability.max_coalition is not None:
        terms.update(dict.fromkeys(range(players), step["per_member"]))
        limit += step["per_member"] * min(stability.max_coalition, players)
    return {x: c for x, c in terms.items() if c}, limit


@pytest.mark.parametrize("core", CORES)
def test_a_barrier_and_prices_in_stable_give_the_inequalities_of_the_docs(core):
    for seed in range(100):
        rng = Random(seed)
        game, stability = (
            random_game(rng, 12, 3, rng.randint(4, 10)),
            Stability(core, 4, rng.choice([None, 2, 5])),
        )
        utilities = game.utilities(random_matching(game, rng))
        groups, slacks = [some(rng, 3, 0.7), some(rng, 3, 0.7)], [rng.randint(0, 2), rng.randint(0, 2)]
        claim = game, stability, utilities, groups, slacks
        rules = stable._Rules(Audit(game, stability), utilities, groups, slacks)
        needs = [{"weak": u + 1, "strong": u, "tu": 0}[core] for u in utilities]
        removed, listed, weights = some(rng, 12, 0.15), some(rng, 3, 0.8), [rng.randint(0, 2) for _ in "abc"]
        step = barrier(removed, listed, rng.choice([None, *([g, rng.randint(0, 3)] for g in (0, 1))]))
        step |= {"per_member": rng.randint(0, 2), "weights": weights, "prices": [2] * 12}

        terms, parities = Counter({i: needs[i] - len(game.members[i]) for i in listed}), []
        terms.subtract(game.owner[v] for v in removed)
        for shares in (Counter(game.owner[v] for v in piece) for piece in components(game, removed)):
            odd = sorted(i for i, share in shares.items() if share % 2) if {*shares} <= {*listed} else []
            terms.update(odd if len(odd) == 1 else [])
            parities += [odd] * (len(odd) > 1)
        by_prices = Counter({i: weights[i] * needs[i] - 2 * len(game.members[i]) for i in range(3)})

        for fact, counted, expected, odd_ones in [
            (rules.barrier(step), [int(i in listed) for i in range(3)], terms, parities),
            (stable._ArcRules(rules).of_vertices(step), weights, by_prices, []),
        ]:
            derived = {x: c for x, c in fact.terms.items() if c}, fact.limit
            assert derived == with_gain_and_size(*claim, counted, step, expected), seed
            assert sorted(map(sorted, fact.parities)) == sorted(odd_ones), seed


def test_the_limit_is_a_first_fact_that_counts_each_member_once():
    def both_are_members(limit):
        steps = [prices([1, 0], [0, 1]), prices([0, 1], [1, 0])]
        steps += [case([0, 1], [], [3, 2]), apply(5, 4, 0, 1)]
        return in_core(ONE_EDGE, [[0, 1]], steps, core="weak", max_coalition=limit)

    assert certcore.check(both_are_members(1))
    rejected(both_are_members(2), "step 3: the cited facts do not rule")


def test_a_group_is_chosen_at_most_once():
    rejected(in_core(ONE_EDGE, [[0, 1]], [case([2, 2], [], [])]), "the steps end before")


def test_an_offer_asks_for_no_less_than_nothing():
    audit = Audit(ONE_EDGE, Stability("tu", 5))
    assert offers.offer(audit, offer(0, 1)).enough == 0


@pytest.mark.parametrize("per_level, limit", [([], 99), ([2], 93), ([0, 2], 109), ([2, 3], 108)])
def test_each_floor_comes_off_the_prices_times_its_multiplier(per_level, limit):
    audit = Audit(Game.from_arcs({"A": ["a"]}, [("x", "a")], ["x"], 2, 1), Stability("weak"))
    goal = goal_of(audit, ["transplants", "min-weight"], [3, -5])
    rules = empty_and_best._ArcRules(audit, Variables(audit, None), goal)
    assert rules.prices(packing.prices([0], [0, 99], per_level=per_level), {}).limit == limit


def test_no_utility_is_below_nothing():
    game = Game.from_arcs({"A": ["a"]}, [])
    rejected(packing.empty(game, [case([], [0, -1], [])]), "the steps end before")
