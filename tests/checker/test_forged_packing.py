"""False claims by packing, each with a proof that would pass but for the one condition that it breaks."""

import pytest

import certcore
from certcore import Game
from certcore.model.ranking.criteria import ranking_of
from certcore.support.errors import Unproved, Unreadable
from tests.checker.packing import apply, branch, empty, in_core, offer, part, prices
from tests.checker.test_forged_steps import FINISH, ONE_EDGE, PATH, barrier, document, level, ranked, rejected

RING = [("a", "b"), ("b", "c"), ("c", "a")]
CYCLE = Game.from_arcs({"A": ["a", "b", "c"]}, RING)
CHAIN = Game.from_arcs({"A": ["a", "b", "x"]}, [("x", "a"), ("a", "b")], ["x"], 2, 2)
CLOSE = apply(0, 1, 2)
FREE = prices([1], [0, 0, 0])


@pytest.mark.parametrize(
    "step, reason",
    [
        (FREE, r"the cycle \[0, 1, 2\] is worth more"),
        (prices([1], [2, 0, 0]), "the cycle"),
        (prices([1], [3, 0, 0]), "end before"),
        (prices([0], [-1, 0, 0], arcs=[[0, 1, 1]]), "at least 0"),
        (prices([-1], [0, 0, 0]), "at least 0"),
        (prices([1], [3, 0]), "a list of 3"),
        (prices([1, 1], [3, 0, 0]), "a list of 1"),
        (prices([1], [0, 0, 0], [[2, [0, 1, 2]]]), "the cycle"),
        (prices([1], [0, 0, 0], [[3, [0, 1, 2]]]), "end before"),
        (prices([1], [0, 0, 0], [[3, [0]]]), "the cycle"),
        (prices([1], [0, 0, 0], [[3, [0, 0]]]), "listed twice"),
        (prices([1], [1, 1, 1], [[-1, [0, 1]]]), "at least 0"),
        (prices([1], [1, 1, 1], [[1, [0, 1], 1]]), "a list of 2"),
        (prices([1], [0, 0, 0], arcs=[[0, 1, 3]]), "end before"),
        (prices([1], [0, 0, 0], arcs=[[0, 1, 2]]), "the cycle"),
        (prices([1], [3, 0, 0], arcs=[[0, 1, -1]]), "the cycle"),
        (prices([1], [0, 0, 0], arcs=[[0, 1, 0], [0, 1, 3]]), "two prices"),
        (prices([1], [3, 0, 0], arcs=[[1, 0, -1]]), "no arc from 1 to 0"),
        (prices([1], [3, 0, 0], arcs=[[-3, 1, -1]]), "from 0 to 2"),
        (prices([1], [3, 0, 0], arcs=[[0, 1]]), "a list of 3"),
        (prices([1], [3, 0, 0], gain=[0, 3]), "end before"),
        (barrier([], [0]), "no rule 'barrier'"),
        (offer([0, 1, 2]), "no rule 'offer'"),
    ],
)
def test_the_empty_plan_is_blocked_by_a_cycle(step, reason):
    rejected(in_core(CYCLE, [step, CLOSE], [[0]], core="strong"), reason)


SHORT_OF_IT = Game.from_arcs({"A": ["a", "b", "c"]}, [*RING, ("b", "a")])
NOT_USED = prices([1], [2, 0, 0], arcs=[[1, 2, 1]])  # closes the case that b does not give to c
USED = prices([1], [3, 0, 0], arcs=[[1, 0, -1]])  # closes the case that b gives to a


@pytest.mark.parametrize(
    "at_least, tree, reason",
    [
        ([0, 1], [], "tree ends before"),
        ([0, 1], [[1, 0], USED], "tree ends before"),
        ([0, 1], [[1, 0], USED, USED], "node 3: the prices do not rule"),
        ([0, 1], [[1, 2], NOT_USED, NOT_USED], "node 2: the prices do not rule"),
        ([0, 1], [[1, 0], USED, [1, 0], USED, USED], "node 3: this arc is fixed already"),
        ([0, 1], [[1, 0], USED, [1, 2], USED, NOT_USED], "node 4: the prices do not rule"),
        ([0, 1], [[0, 2], USED, USED], "no arc from 0 to 2"),
        ([0, 1], [[1, 0, 2], USED, USED], "a list of 2"),
        ([0, 1], [USED], "node 1: the prices do not rule"),
        ([0, 1], [NOT_USED], "node 1: the prices do not rule"),
        ([0, 1], [FREE], "node 1: the cycle"),
        ([0, 2], [USED], "steps end before"),
        ([0, 2], [USED, USED], "node 2: the tree has ended"),
    ],
)
def test_a_branch_must_close_every_case(at_least, tree, reason):
    steps = [branch(at_least, [], tree), CLOSE]
    rejected(in_core(SHORT_OF_IT, steps, [[0]], [["a", "b"]]), reason)


def test_one_leaf_leaves_nothing_behind_for_the_next():
    steps = [branch([0, 1], [], [[1, 0], USED, prices([0], [0, 0, 0])]), CLOSE]
    rejected(in_core(SHORT_OF_IT, steps, [[0]], [["a", "b"]]), "node 3: the prices do not rule")


@pytest.mark.parametrize(
    "step, reason",
    [
        (prices([1], [0, 0, 0]), "a chain that ends at 0"),
        (prices([1], [0, 0, 1]), "a chain that ends at 1"),
        (prices([1], [0, 0, 2]), "end before"),
        (prices([1], [1, 0, 0], [[1, [0, 1]]]), "a chain that ends at 1"),
        (prices([1], [1, 0, 0], [[1, [0, 2]]]), "from 0 to 1"),
    ],
)
def test_a_player_blocks_with_its_own_altruist(step, reason):
    rejected(in_core(CHAIN, [step, CLOSE], [[0]], [["x", "a"]]), reason)


def test_a_set_counts_the_odd_pairs_of_several_members():
    game = Game.from_arcs(ONE_EDGE.players, [("a", "b"), ("b", "a")])
    steps = [prices([1, 1], [0, 0], [[2, [0, 1]]]), FINISH]
    rejected(in_core(game, steps, [[0, 1]]), "end before")


def lent(owner):
    """With one altruist for a pair of A and a pair of B."""
    players = {"A": ["a"], "B": ["b"]} | ({owner: ["x"]} if owner else {})
    return Game.from_arcs(players, [("x", "a"), ("x", "b")], ["x"], 2, 1)


def test_the_altruist_makes_an_offer_only_in_the_strong_core_and_with_an_owner():
    def claim(owner, core):
        weights = [1, 1, 0][: 3 if owner else 2]
        return empty(lent(owner), [offer([2, 0]), offer([2, 1]), prices(weights, [0, 0, 1]), CLOSE], core)

    assert certcore.check(claim("C", "strong"))
    rejected(claim("C", "weak"), "end before")
    rejected(claim(None, "strong"), "an altruist of the programme")


@pytest.mark.parametrize(
    "coalition, core, reason",
    [(["A"], "strong", "from outside"), (["A", "C"], "weak", "every member has to gain")],
)
def test_who_lends_an_altruist_is_a_member(coalition, core, reason):
    blocking = {"coalition": coalition, "matching": [["x", "a"]]}
    rejected(document(lent("C"), "verify", "blocked", {}, [], core, blocking=blocking), reason)


def test_no_coalition_blocks_with_an_altruist_of_the_programme():
    blocking = {"coalition": ["A", "B"], "matching": [["x", "a"]]}
    rejected(document(lent(None), "verify", "blocked", {}, [], "strong", blocking=blocking), "outside")


ALL_WAYS = Game.from_arcs(
    {"A": ["a", "b", "c", "x"]}, [*RING, ("b", "a"), ("x", "a"), ("x", "c")], ["x"], max_cycle=2, max_chain=1
)


@pytest.mark.parametrize(
    "step, reason",
    [
        (offer(), "needs an exchange"),
        (offer([]), "two vertices or more"),
        (offer([0]), "two vertices or more"),
        (offer([0, 1, 2]), "a cycle of 3 pairs"),
        (offer([3, 0, 1]), "a chain of 2 pairs"),
        (offer([0, 3]), "only start a chain"),
        (offer([1, 2]), "cannot give to"),
        (offer([0, 1], [0, 1]), "listed twice"),
        (offer([3, 0], [3, 2]), "listed twice"),
        (offer([0, 1], [-1, 2]), "from 0 to 3"),
        (offer([0, 4]), "from 0 to 3"),
        (offer(0, 1), "expected a list"),
        (prices([0], [0] * 4, per_level=[1]), "not claimed"),
        (prices([0], [0] * 4, per_level=[-1]), "at least 0"),
        (prices([1], [0, 0, 0, 1], [[2, [0, 1]]]), "end before"),
        ({"rule": "barrier", "separator": [], "players": [0]}, "no rule 'barrier'"),
        ({"rule": "dual", "dual": {}}, "no rule 'dual'"),
    ],
)
def test_a_core_with_a_plan_is_not_empty(step, reason):
    rejected(empty(ALL_WAYS, [step, offer([0, 1], [3, 2]), apply(1, 0)]), reason)


def test_a_core_may_hold_only_the_plan_without_exchanges():
    step = prices([1], [0])
    rejected(empty(Game.from_arcs({"A": ["a"]}, []), [step, apply(0)]), "end before")


# From x, the chains have 1, 2, 2 and 1 transplants, and weigh 1.5, 1, 0.5 and −1.
FORK = Game.from_arcs(
    {"A": ["a", "b", "c", "d"]},
    [("x", "a", 1.5), ("a", "b", -0.5), ("a", "c", -1), ("x", "d", -1)],
    ["x"],
    2,
    2,
)
STABLE = part(prices([1], [0, 0, 0, 0, 2]), CLOSE) | {"groups": [[0]]}


def by_x(price, *per_level):
    return part(prices([0], [0, 0, 0, 0, price], per_level=per_level), apply(0))


MOST, HEAVIEST, LIGHTEST, HEAVIEST_OF_MOST = by_x(2, 1), by_x(3, 1), by_x(2, 1), by_x(4, 1, 1)
PARTS = {
    "transplants": [MOST],
    "max-weight": [HEAVIEST],
    "min-weight": [LIGHTEST],
    "transplants-then-weight": [MOST, HEAVIEST_OF_MOST],
}


def found(name, chain, bound=None, **parts):
    plan = [[*chain]] if chain else []
    weight, size = FORK.weight_of(FORK.number_matching(plan)), len(chain[1:])
    levels = [level(own, size if own == "transplants" else weight) for own in ranking_of(name)]
    levels[-1] |= {"optimal": bound is None, "bound": bound}
    proof = {"stable": STABLE, "levels": PARTS[name], "unconstrained": None, **parts}
    return ranked(document(FORK, "solve", "found", proof, plan), *levels)


def free(name, chain):
    return {"matching": [[FORK.index[v] for v in chain]] if chain else [], "levels": PARTS[name]}


@pytest.mark.parametrize(
    "name, best, worse, n",
    [
        ("transplants", "xab", "xa", 1),
        ("max-weight", "xa", "xab", 1),
        ("min-weight", "xd", "", 1),
        ("transplants-then-weight", "xab", "xac", 2),
        ("transplants-then-weight", "xab", "xa", 1),
    ],
)
def test_the_next_best_plan_is_not_the_best_in_the_core_or_outside(name, best, worse, n):
    assert certcore.check(found(name, best, unconstrained=free(name, best)))
    rejected(found(name, worse), f"proof: level {n}: the steps end before")
    rejected(found(name, best, unconstrained=free(name, worse)), f"unconstrained: level {n}: the steps end")
    covered = {"unconstrained": free(name, best), "levels": [None] * len(PARTS[name])}
    assert certcore.check(found(name, best, **covered))
    rejected(found(name, worse, **covered), f"proof: level {n}: it has no proof")
    rejected(found(name, best, levels=covered["levels"]), "proof: level 1: it has no proof")


@pytest.mark.parametrize(
    "name, chain, true, false",
    [
        ("transplants", "xa", 2, 1.5),
        ("max-weight", "xac", 1.5, 1.25),
        ("min-weight", "xa", -1, -0.75),
        ("transplants-then-weight", "xac", 1, 0.75),
    ],
)
def test_a_bound_is_proved_but_proves_no_optimum(name, chain, true, false):
    with pytest.raises(Unproved, match="the bound holds"):
        certcore.check(found(name, chain, true))
    rejected(found(name, chain, false), "the steps end before")
    rejected(found(name, chain, true, unconstrained=free(name, chain)), "unconstrained")


def test_a_bound_on_the_weight_does_not_excuse_a_smaller_plan():
    rejected(found("transplants-then-weight", "xa", 9), "proof: level 1")


@pytest.mark.parametrize(
    "name, chain, key, evidence, reason",
    [
        ("max-weight", "xab", "levels", [HEAVIEST_OF_MOST], "a level that is not claimed"),
        ("max-weight", "xab", "levels", [HEAVIEST_OF_MOST | {"as_large": True}], "may differ in size"),
        ("min-weight", "xa", "levels", [by_x(3, -1)], "at least 0"),
        ("transplants-then-weight", "xa", "levels", [by_x(3, 0, 1)] * 2, "level 1: .*not claimed"),
        ("transplants-then-weight", "xac", "levels", [MOST], "a list of 2"),
        ("transplants", "xab", "levels", [MOST, MOST], "a list of 1"),
        ("transplants", "xab", "levels", [MOST | {"by": "cases"}], "method of proof"),
        ("transplants", "xab", "stable", STABLE | {"by": "cases"}, "method of proof"),
        ("transplants", "xab", "stable", STABLE | {"by": "couples"}, "method of proof"),
        ("transplants", "xab", "levels", [{"separator": []}], 'with "by"'),
        ("transplants", "xab", "levels", [{"by": "barrier", "separator": []}], "only for two-way"),
        ("transplants-then-weight", "xab", "unconstrained", {"levels": [MOST]}, "a list of 2"),
        ("transplants", "xa", "unconstrained", {"levels": [None]}, "level 1: it has no proof"),
    ],
)
def test_a_part_proves_only_its_own_goal(name, chain, key, evidence, reason):
    rejected(found(name, chain, **{key: evidence}), reason)


def test_a_smaller_plan_may_be_the_heavier():
    """Under max-weight, a rival need not have any transplant, even in the strong core."""
    game = Game.from_arcs({"A": ["a"]}, [("x", "a", -1)], ["x"], 2, 1)
    forged = certcore.solve(game, "strong", objective="min-weight").to_document()
    best = part(prices([0], [0, 0], per_level=[1, 1]), apply(0)) | {"as_large": True}
    forged["proof"] |= {"levels": [best], "unconstrained": None}
    rejected(ranked(forged, level("max-weight", -1)), "proof: level 1: .* may differ in size")


def test_the_best_in_the_core_is_not_passed_off_as_the_best_of_all():
    arcs = [("a0", "a1"), ("a1", "a0"), ("a1", "b0"), ("b0", "b1"), ("b1", "a1")]
    forged = certcore.solve(Game.from_arcs({"A": ["a0", "a1"], "B": ["b0", "b1"]}, arcs)).to_document()
    forged["proof"]["unconstrained"] = {"levels": forged["proof"]["levels"]}
    rejected(forged, "unconstrained: level 1: .*no rule 'offer'")


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"objective": None}, "objective: it does not fit"),
        ({"objective": level("transplants", 1)}, "objective: it does not fit"),
        ({"matching": [["a", "b", "x"]]}, "only start a chain"),
        ({"utilities": {"A": 3}}, "utilities:"),
    ],
)
def test_fields_that_do_not_fit(change, reason):
    rejected(found("transplants", "xab") | change, reason)


def test_a_key_of_a_later_version_is_not_passed_over():
    with pytest.raises(Unreadable, match="'quota' is unknown"):
        certcore.check(found("transplants", "xab") | {"quota": 2})


@pytest.mark.parametrize("method", ["cases", "couples"])
def test_no_two_way_rule_meets_a_game_with_cycles(method):
    steps = [barrier([], [0]), CLOSE]
    for answer, key, plan in [("in-core", "stable", []), ("empty", "empty", None)]:
        proof = {key: {"by": method, "groups": [[0]], "steps": steps}}
        forged = document(CYCLE, "solve" if plan is None else "verify", answer, proof, plan)
        rejected(forged, 'must be "packing"')


def test_each_part_about_a_two_way_game_has_a_method_of_its_own():
    one, two = (
        certcore.solve(PATH, objective="min-weight", engine=e).to_document() for e in ("search", "cycles")
    )
    for key in ("stable", "levels", "unconstrained"):
        assert certcore.check(one | {"proof": one["proof"] | {key: two["proof"][key]}})
        assert certcore.check(two | {"proof": two["proof"] | {key: one["proof"][key]}})
    one["proof"]["stable"]["steps"].append(branch([], [], [prices([0] * 3, [0] * 3)]))
    rejected(one, "no rule 'branch'")
    one["proof"]["stable"]["by"] = "barrier"
    rejected(one, "no method of proof")


def test_scores_are_made_whole_before_they_are_paid_for():
    """The price of 1 would pay for both chains if the score 1.5 were cut down to 1."""
    game = Game.from_arcs({"A": ["a", "b"]}, [("x", "a", 1), ("x", "b", 1.5)], ["x"], 2, 1)
    forged = certcore.solve(game, objective="max-weight").to_document()
    forged |= {"matching": [["x", "a"]], "donors": None}
    forged["proof"] |= {
        "levels": [part(prices([0], [0, 0, 1], per_level=[1]), apply(0))],
        "unconstrained": None,
    }
    rejected(ranked(forged, level("max-weight", 1)), "proof: level 1: step 1: a chain that ends at")


def test_only_a_proof_by_packing_sums_up_the_transplants_as_an_objective():
    one, two = (certcore.solve(PATH, engine=engine).to_document() for engine in ("search", "cycles"))
    assert (one["objective"], two["objective"]) == (None, level("transplants", 2))
    rejected(one | {"objective": two["objective"]}, "objective: it does not fit")
    rejected(two | {"objective": None}, "objective: it does not fit")


def test_a_compatible_pair_blocks_by_itself():
    game = Game.from_arcs({"A": ["a"]}, [("a", "a")], max_cycle=2)
    rejected(in_core(game, [prices([1], [0]), CLOSE], [[0]]), r"the cycle \[0\] is worth more")
    rejected(in_core(game, [prices([1], [0], [[1, [0]]]), CLOSE], [[0]]), r"the cycle \[0\] is worth more")
    rejected(in_core(game, [prices([1], [1]), CLOSE], [[0]]), "end before")
    rejected(in_core(game, [prices([1], [0], arcs=[[0, 0, 1]]), CLOSE], [[0]]), "end before")
    proof = {"stable": {"by": "cases", "groups": [[0]], "steps": [barrier([], [0]), CLOSE]}}
    rejected(document(game, "verify", "in-core", proof, []), 'must be "packing"')
