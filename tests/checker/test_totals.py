"""Totals and flexible offers: compared with enumeration, and each condition forged."""

import itertools
import json
from collections import Counter
from random import Random

import pytest

import certcore
from certcore import Game, InvalidCertificate
from certcore.checker.audit import BASE_WORK, WORK_PER_VALUE
from certcore.checker.rules import empty_and_best
from certcore.checker.rules.by_cases import Excluded
from certcore.checker.rules.offers import flexible_offer
from certcore.checker.rules.totals import Variables
from certcore.encodings.blocking_definition import Counterexample
from certcore.encodings.counting.hints import Hints
from certcore.fuzzing.brute_force import BruteForce, all_exchanges
from certcore.model.stability import CORES, Stability
from certcore.support.clock import Clock
from certcore.support.errors import Unreadable
from tests.checker import packing
from tests.checker.packing import apply, prices
from tests.checker.test_forged_steps import HEAVY_MIDDLE, ONE_EDGE, level, ranked, rejected
from tests.checker.test_packing_soundness import by_packing, cycles_and_walks, goal_of, margin, random_game
from tests.checker.test_rule_soundness import blocks, random_stability, satisfies, some
from tests.conftest import ROOT

STRONG = Stability("strong")


def flexible(matching, stand_ins=(), at_least=(), at_most=()):
    bounds = {"at_least": [*at_least], "at_most": [*at_most]}
    return {"rule": "flexible", "matching": matching, "stand_ins": [*stand_ins], **bounds}


def read(game, step, totals=(), stability=STRONG, audit=None):
    audit = audit or by_packing(game, stability)
    return flexible_offer(audit, Variables(audit, {"totals": [*totals]}), step)


def example(name):
    return json.loads((ROOT / "examples" / "proofs" / f"{name}.cert.json").read_text())


def swapped(exchange, old, new):
    return tuple(new if v == old else v for v in exchange)


def random_places(game, plan, rng):
    """Lists of pairs that really can stand in."""
    rotations = {e[k:] + e[:k] for e in all_exchanges(game) for k in range(1 if game.is_chain(e) else len(e))}
    free, places = set(range(game.pair_count)).difference(*plan), []
    for exchange in plan:
        v = rng.choice([v for v in exchange if v < game.pair_count])
        fitting = [u for u in sorted(free) if swapped(exchange, v, u) in rotations and rng.random() < 0.8]
        free -= set(fitting)
        places += [[v, *fitting]] * (rng.random() < 0.9)
    return places


def dense_game(rng):
    players = {name: [] for name in "ABC"}
    for v in [*range(7), "x"]:
        players[rng.choice("ABC")].append(v)
    arcs = [(a, b) for a in [*range(7), "x"] for b in range(7) if a != b and rng.random() < 0.7]
    return Game.from_arcs(players, arcs, ["x"], rng.choice([2, 3]), rng.choice([0, 1, 2]))


def random_plan(game, rng):
    exchanges, plan = all_exchanges(game), []
    for exchange in rng.choices(exchanges, k=4) if exchanges else ():
        plan += [exchange] * set(exchange).isdisjoint(v for each in plan for v in each)
    return plan


@pytest.mark.parametrize("core", CORES)
def test_a_flexible_offer_is_accepted_exactly_if_some_choice_blocks_all_within_its_bounds(core):
    seen = Counter()
    for seed in range(150):
        rng = Random(seed)
        game = dense_game(rng)
        plan, stability = random_plan(game, rng), random_stability(rng, core)
        places = random_places(game, plan, rng)
        members = sorted({game.owner[v] for listed in plan + places for v in listed})
        choices = []
        for chosen in itertools.product(*places):
            new = dict(zip((place[0] for place in places), chosen))
            choices.append(game.utilities([tuple(new.get(v, v) for v in exchange) for exchange in plan]))
        for _ in range(25 * bool(plan)):
            near = rng.choice(choices)
            low = {i: max(0, near[i] - rng.randint(0, 3)) for i in members}
            high = {i: min(len(game.members[i]), low[i] + rng.randint(0, 3)) for i in members}
            most, total = sum(low.values()) + rng.randint(0, 2), rng.choice([members, members, some(rng, 3)])
            box = itertools.product(*(range(low[i], high[i] + 1) for i in members))
            points = [point for point in box if total != members or sum(point) <= most]
            blocked = [
                [blocks([each[i] - x for i, x in zip(members, point)], stability) for each in choices]
                for point in points
            ]
            at_least, at_most = (list(itertools.chain(*ends.items())) for ends in (low, high))
            step = flexible(list(map(list, plan)), places, at_least, [*at_most, 3, most])
            if all(map(any, blocked)):
                excluded = Excluded([*low.items()], [*high.items(), (3, most)])
                assert read(game, step, [total[::-1]], stability) == excluded, seed
                seen["one plan serves" if any(map(all, zip(*blocked))) else "it takes a choice"] += 1
            else:
                with pytest.raises(InvalidCertificate, match=r"too few|too little|more members"):
                    read(game, step, [total], stability)
                seen["rejected"] += 1
    assert len(seen) == 3 - (core == "tu") and min(seen.values()) >= 5, seen


# Pairs 0 to 5, of which 4 and 5 are free. The altruists are 6, of A, and 7, of the programme.
ARCS = [
    (0, 1),
    (1, 0),
    (2, 3),
    (3, 2),
    (1, 4),
    (4, 1),
    (3, 4),
    (4, 3),
    (0, 4),
    (4, 0),
    (1, 5),
    (5, 3),
    (1, 2),
    (2, 1),
]
POOL = Game.from_arcs(
    {"A": ["0", "1", "2", "3", "x"], "B": ["4", "5"]},
    [(str(a), str(b)) for a, b in [*ARCS, ("x", 0), ("x", 4), ("x", 5), ("y", 0)]],
    ["x", "y"],
    2,
    2,
)
NOTHING = [0, 0, 1, 0]


def choices_of(plan, places):
    """The encodings judge the same step by code of their own."""
    return Hints(Counterexample(POOL, STRONG), flexible(plan, places), Clock()).choices


@pytest.mark.parametrize(
    "plan, places",
    [([[0, 1], [2, 3]], [[0, 4]]), ([[6, 0, 1]], [[0, 4]]), ([[6, 0]], [[0, 5, 4]]), ([[0, 1]], [[0]])],
)
def test_these_stand_ins_fit(plan, places):
    assert read(POOL, flexible(plan, places, at_most=NOTHING)) == Excluded([], [(0, 0), (1, 0)])
    assert choices_of(plan, places)


@pytest.mark.parametrize(
    "plan, places, reason",
    [
        ([], [], "needs an exchange"),
        ([[7, 0]], [], "altruist of the programme"),
        ([[0, 1]], [[]], "must begin with a pair of the plan"),
        ([[0, 1]], [[2, 4]], "must begin with a pair of the plan"),
        ([[6, 0]], [[6, 4]], "from 0 to 5"),
        ([[6, 0]], [[0, 7]], "from 0 to 5"),
        ([[0, 1]], [[0, 4, 4]], "twice"),
        ([[0, 1], [2, 3]], [[0, 4], [2, 4]], "twice"),
        ([[0, 1]], [[0, 2], [1, 4]], "two lists"),
        ([[0, 1], [2, 3]], [[0, 2]], "is in the plan"),
        ([[0, 1], [2, 3]], [[0, 4, 2]], "is in the plan"),
        ([[0, 1]], [[0, 5]], "5 cannot stand in for 0"),  # it gets from 1, but cannot give back
        ([[2, 3]], [[2, 5]], "5 cannot stand in for 2"),  # it gives to 3, but cannot get from it
        ([[6, 0, 1]], [[0, 5]], "5 cannot stand in for 0"),
        ([[6, 0]], [[0, 2]], "2 cannot stand in for 0"),
        ([[0, 1]], [0, 4], "a list"),
    ],
)
def test_a_place_that_is_none_is_rejected(plan, places, reason):
    with pytest.raises(InvalidCertificate, match=reason):
        read(POOL, flexible(plan, places, at_most=NOTHING))
    assert not choices_of(plan, places)


def test_nobody_stands_in_for_a_compatible_pair():
    """The arcs a→b and b→a make no cycle (b)."""
    game = Game.from_arcs({"A": ["a"], "B": ["b"]}, [("a", "a"), ("a", "b"), ("b", "a")])
    assert read(game, flexible([[0]], at_most=[0, 0]))
    with pytest.raises(InvalidCertificate, match="nobody can stand in for a compatible pair"):
        read(game, flexible([[0]], [[0, 1]], at_most=NOTHING))


def test_the_owner_of_a_stand_in_is_a_member():
    alone = Stability("strong", 0, 1)
    assert read(POOL, flexible([[0, 1]], at_most=NOTHING), stability=alone)
    with pytest.raises(InvalidCertificate, match="more members"):
        read(POOL, flexible([[0, 1]], [[0, 4]], at_most=NOTHING), stability=alone)


def test_bounds_that_leave_nothing_are_rejected():
    with pytest.raises(InvalidCertificate, match="leave a range empty"):
        read(POOL, flexible([[0, 1]], at_least=[0, 2], at_most=[0, 1]))


def star(leaves):
    """One player for each leaf, who may all stand in for the first."""
    game = Game({f"P{k:02}": [k] for k in range(leaves + 1)}, [(k, leaves) for k in range(leaves)])
    everyone = list(range(leaves + 1))
    return game, flexible([[0, leaves]], [everyone[:-1]], at_most=[leaves + 1, 1]), [everyone]


def test_sixteen_may_claim_places_and_the_work_is_counted():
    game, step, totals = star(16)
    audit = by_packing(game, STRONG)
    assert read(game, step, totals, audit=audit) and len(audit.theorems) == 1
    audit.spend(BASE_WORK - 10 * 2**16)
    with pytest.raises(Unreadable, match="work"):
        read(game, step, totals, audit=audit)
    with pytest.raises(InvalidCertificate, match="more than 16 members claim"):
        read(*star(17))


def test_halls_theorem_is_named_only_if_there_is_a_place():
    assert "Hall's theorem" in certcore.check(example("flexible")).theorems[0]
    audit = by_packing(POOL, STRONG)
    assert read(POOL, flexible([[0, 1]], at_most=NOTHING), audit=audit) and not audit.theorems


def test_every_plan_satisfies_prices_with_totals_and_weights_of_either_sign():
    tight = 0
    for seed in range(200):
        rng = Random(seed)
        game, totals = random_game(rng), [some(rng, 3, 0.6) for _ in range(3)]
        weights = [rng.randint(-3, 3) for _ in range(rng.randint(3, 6))]
        players = [[0], [1], [2], *totals]
        summed = [sum(w for w, listed in zip(weights, players) if i in listed) for i in range(3)]
        step = packing.prices(summed, [0] * len(game.vertices))
        for exchange in cycles_and_walks(game):
            while margin(game, step, exchange) < 0:
                step["prices"][rng.choice(exchange)] += 1
        audit = by_packing(game, Stability("weak"))
        variables = Variables(audit, {"totals": totals})
        assert variables.box().high == [sum(len(game.members[i]) for i in listed) for listed in players]
        rules = empty_and_best._ArcRules(audit, variables, goal_of(audit))
        fact = rules.prices(step | {"weights": weights}, {})
        assert fact.terms == {x: w for x, w in enumerate(weights) if w} and fact.limit == sum(step["prices"])
        for plan in BruteForce(game).matchings:
            utilities = game.utilities(plan)
            assert satisfies([sum(utilities[i] for i in listed) for listed in players], fact), seed
        for v in (v for v, price in enumerate(step["prices"]) if price):
            lowered = step | {"prices": [price - (w == v) for w, price in enumerate(step["prices"])]}
            if any(margin(game, lowered, exchange) < 0 for exchange in cycles_and_walks(game)):
                tight += 1
                with pytest.raises(InvalidCertificate, match="worth more"):
                    rules.prices(lowered | {"weights": weights}, {})
    assert tight > 100


def changed(name, step=None, **keys):
    forged = example(name)
    best = forged["proof"]["levels"][0]
    (best if step is None else best["steps"][step]).update(keys)
    return forged


@pytest.mark.parametrize(
    "forged, reason",
    [
        (changed("totals", totals=[[0, 0, 1]]), "twice"),
        (changed("totals", totals=[[0, 2]]), "from 0 to 1"),
        (changed("totals", totals=[0]), "a list"),
        (changed("totals", totals=None), "a list"),
        (changed("totals", totals=[]), "step 2: .*a list of 2"),
        (changed("totals", 1, weights=[1]), "step 2: .*a list of 2"),
        (changed("totals", 1, weights=[1, 1, -1, 0]), "step 2: .*a list of 3"),
        (changed("totals", 1, weights=[1, 1, -0.5]), "step 2: .*an integer"),
        (changed("totals", 1, weights=[2, 1, -1]), "step 2: the cycle .* worth more"),
        (changed("totals", 2, weights=[0, 0, 2]), "step 3: the cycle .* worth more"),
        (changed("totals", 3, total=0), "not the total of all players"),
        (changed("totals", 3, total=3), "from 0 to 2"),
        (changed("flexible", 0, at_most=[3, 2]), "too little in total"),
        (changed("flexible", 0, stand_ins=[]), "too little in total"),
        (changed("flexible", 0, at_most=[0, 0, 1, 0, 2, 0]), "end before"),
    ],
)
def test_a_forged_step_about_totals_is_rejected(forged, reason):
    rejected(forged, reason)


def test_cycles_of_three_make_no_even_number():
    game = Game.from_arcs({"A": [0, 1, 2]}, [(0, 1), (1, 2), (2, 0)], [], 3)
    found = certcore.solve(game, objective="min-weight").to_document()
    found["proof"]["levels"] = [
        packing.part(packing.offer([0, 1, 2]), {"rule": "even", "total": 0}, apply(0, 1))
    ]
    rejected(found, "only two-way exchanges")


@pytest.mark.parametrize("name", ["empty", "cycles-lender"])
def test_totals_are_read_in_empty_too(name):
    certificate = example(name)
    certificate["proof"]["empty"]["totals"] = [[0, 1]]
    assert certcore.check(certificate)
    certificate["proof"]["empty"]["totals"] = "anything"
    rejected(certificate, "expected a list")


@pytest.mark.parametrize("step", [flexible([0, 1], at_most=NOTHING), prices([0, 0], [0, 0])])
def test_a_part_by_cases_has_these_rules_without_totals_too(step):
    found = example("edge")
    found["proof"]["levels"][0]["steps"].append(step)
    assert certcore.check(found)


def test_the_best_plan_of_all_cannot_rest_on_a_flexible_offer():
    found = certcore.solve(ONE_EDGE, objective="min-weight", engine="cycles").to_document()
    steps = [flexible([[0, 1]], at_most=[2, 0]), prices([0, 0, 2], [0, 0], per_level=[4]), apply(0, 1)]
    found["proof"]["levels"] = levels = [packing.part(*steps) | {"totals": [[0, 1]]}]
    assert certcore.check(found)
    found["proof"]["unconstrained"] = {"levels": levels}
    rejected(found, "unconstrained: level 1: step 1: there is no rule 'flexible'")


CLIQUE = Game({"A": range(200)}, itertools.combinations(range(200), 2))


@pytest.mark.parametrize(
    "core, levels, reason",
    [
        ("weak", [level("transplants", 4), level("max-weight", 2)], None),
        ("strong", [level("max-weight", 2)], None),
        ("weak", [level("max-weight", 2)], "may differ in size"),
    ],
)
def test_two_way_prices_count_on_the_size_only_where_all_that_compete_have_it(core, levels, reason):
    """The prices say that 2·transplants + score ≤ 10, so no plan of 4 transplants scores 3."""
    found = certcore.solve(HEAVY_MIDDLE, core, engine="search").to_document()
    steps = [prices([0], [0, 5, 5, 0], per_level=[2, 1]), apply(0)]
    last = {"by": "cases", "steps": steps, "as_large": len(levels) == 1}
    parts = [{"by": "barrier", "separator": []}, last][-len(levels) :]
    found["proof"] |= {"levels": parts, "unconstrained": None}
    if not reason:
        assert certcore.check(ranked(found, *levels))
        steps[0]["prices"][0] = 1
    rejected(ranked(found, *levels), reason or "end before")


def test_even_rules_out_odd_totals_only_and_holds_outside_the_core():
    def ruled_out(transplants):
        case = {"rule": "case", "at_least": [2, transplants], "at_most": [2, transplants], "facts": [0]}
        part = packing.part({"rule": "even", "total": 2}, case) | {"totals": [[0, 1]]}
        with pytest.raises(InvalidCertificate) as caught:
            audit = by_packing(ONE_EDGE, STRONG)
            empty_and_best.check_goal(audit, part, goal_of(audit), in_core=False)
        return "end before" in str(caught.value)

    assert list(map(ruled_out, range(3))) == [False, True, False]


def work_of(game, step, totals=()):
    """Of one `prices` step, once the game's tables are built."""
    audit, spent = by_packing(game, STRONG), []
    rules = empty_and_best._ArcRules(audit, Variables(audit, {"totals": [*totals]}), goal_of(audit))
    assert audit.arc_bits
    audit.spend = spent.append
    rules.prices(step, {})
    return sum(spent)


def test_the_work_of_totals_is_counted():
    game = Game({v: [v] for v in range(100)})
    assert work_of(game, prices([0] * 100 + [-1] * 100, [0] * 100), [list(range(100))] * 100) > 100**2


def test_the_edges_of_a_dense_pool_are_counted_at_less_than_their_prices_earn():
    by_vertices = work_of(CLIQUE, prices([1], [1] * 200))
    by_a_set = work_of(CLIQUE, prices([1], [0] * 200, [[2, list(range(200))]]))
    assert len(CLIQUE.weights) < by_vertices < WORK_PER_VALUE * 200
    assert by_a_set > by_vertices + 45 * len(CLIQUE.weights)
