"""The rules for cycles and chains, on random evidence. Plain enumeration is the judge."""

import itertools
from collections import Counter
from operator import mul
from random import Random

import pytest

from certcore import Game, InvalidCertificate
from certcore.checker.audit import Audit
from certcore.checker.rules import empty_and_best, offers, stable
from certcore.checker.rules.by_cases import Box, Inequality, refute
from certcore.checker.rules.exchange_prices import read_prices
from certcore.checker.rules.goals import Goal, Scores
from certcore.checker.rules.totals import Variables
from certcore.fuzzing.brute_force import BruteForce, all_exchanges
from certcore.model.ranking.criteria import criterion_named
from certcore.model.ranking.measure import Measure
from certcore.model.stability import CORES, Stability
from tests.checker import packing
from tests.checker.test_rule_soundness import blocks, chosen_groups, random_stability, satisfies, some

LEVELS = ("transplants", "max-weight")


def random_game(rng, cycles=(2, 3, 3, 4), chains=(0, 1, 2, 3)):
    """Three players, six pairs and two altruists, of whom either may be the programme's."""
    players = {name: [] for name in "ABC"}
    for v in [*range(6), *(x for x in "xy" if rng.random() < 0.6)]:
        players[rng.choice("ABC")].append(v)
    density = rng.uniform(0.2, 0.5)
    arcs = [
        (a, b, rng.randint(-3, 3))
        for a in [*range(6), *"xy"]
        for b in range(6)
        if a != b and rng.random() < density
    ]
    return Game.from_arcs(players, arcs, ["x", "y"], rng.choice(cycles), rng.choice(chains))


def goal_of(audit, names=(), floors=None):
    measures = [Measure(criterion_named(name), audit.game) for name in names]
    return Goal(Scores(audit, measures), floors or [0] * len(names))


def by_packing(game, stability):
    audit = Audit(game, stability)
    audit.begin({"by": "packing"})
    return audit


def arcs_of(game):
    return [(a, b) for a, scores in enumerate(game.gives_to) for b in scores]


def cycles_and_walks(game):
    walks = [(v,) for v in range(game.pair_count, len(game.vertices))]
    for walk in walks:
        if len(walk) <= game.max_chain:
            walks += [(*walk, b) for b in game.gives_to[walk[-1]]]
    return [c for c in all_exchanges(game) if not game.is_chain(c)] + [w for w in walks if len(w) > 1]


def margin(game, step, exchange):
    """What the prices pay for a cycle or walk, less what it is worth under `LEVELS`."""
    arc_prices = {(a, b): price for a, b, price in step["arcs"]}
    total = sum(step["prices"][v] for v in exchange)
    if not game.is_chain(exchange):
        total += sum(price * (len({*pairs} & {*exchange}) // 2) for price, pairs in step["sets"])
    for a, b in game.arcs_of(exchange):
        total += arc_prices.get((a, b), 0) - step["weights"][game.owner[b]]
        total -= sum(map(mul, step["per_level"], (1, game.gives_to[a][b])))
    return total


def tight_prices(game, exchanges, rng, **more):
    """Random prices, raised until they just pay for every exchange."""
    step = packing.prices(
        [rng.randint(0, 4) for _ in game.names],
        [0] * len(game.vertices),
        [[rng.randint(0, 4), some(rng, 6, 0.6)] for _ in range(rng.choice([0, 1, 2]))],
        [[a, b, rng.randint(-4, 4)] for a, b in arcs_of(game) if rng.random() < 0.15],
        **more,
    )
    for exchange in rng.sample(exchanges, len(exchanges)):
        while margin(game, step, exchange) < 0:
            step["prices"][rng.choice(exchange)] += 1
    return step


def test_prices_are_accepted_exactly_if_they_pay_for_every_cycle_and_walk():
    seen = Counter()
    for seed in range(1500):
        rng = Random(seed)
        game = random_game(rng, (2, 3, 4, 5, 6, 6), (0, 0, 1, 2, 3, 4))
        exchanges, factors = cycles_and_walks(game), (rng.randint(0, 2), rng.choice([0, 0, 1, 2]))
        step = tight_prices(game, exchanges, rng, per_level=factors)
        audit = Audit(game, Stability("weak"))
        objective = goal_of(audit, LEVELS).objective(step)
        read_prices(audit, step, step["weights"], objective)
        margins = {exchange: margin(game, step, exchange) for exchange in exchanges}
        for v in (v for v, price in enumerate(step["prices"]) if price):
            lowered = step | {"prices": [price - (w == v) for w, price in enumerate(step["prices"])]}
            unpaid = [exchange for exchange, spare in margins.items() if spare < exchange.count(v)]
            if not unpaid:
                read_prices(audit, lowered, step["weights"], objective)
                seen["paid"] += 1
                continue
            with pytest.raises(InvalidCertificate, match="worth more than its prices"):
                read_prices(audit, lowered, step["weights"], objective)
            if len(unpaid) == 1:
                seen[game.is_chain(unpaid[0]), len(unpaid[0])] += 1
    assert len(seen) == 1 + 5 + 4 and min(seen.values()) >= 5, seen


def used_arcs(game, plan):
    return {arc for exchange in plan for arc in game.arcs_of(exchange)}


def fixed_as_in(game, plan, step, rng):
    used = used_arcs(game, plan)
    return {(a, b): (a, b) in used for a, b, _ in step["arcs"] if rng.random() < 0.7}


def is_tight(point, fact):
    return not satisfies(point, Inequality(fact.terms, [], fact.limit - 1))


def blocking_points(game, plan, utilities, stability, groups, slacks):
    """The values of the variables for each coalition that blocks with this plan."""
    owners, offered = {game.owner[v] for exchange in plan for v in exchange}, game.utilities(plan)
    for members in itertools.product((0, 1), repeat=3):
        gains = {i: offered[i] - utilities[i] for i in range(3) if members[i]}
        if gains and owners <= gains.keys() and blocks([*gains.values()], stability):
            yield from chosen_groups(members, gains, groups, slacks)


@pytest.mark.parametrize("core", CORES)
def test_every_blocking_coalition_satisfies_all_accepted_prices(core):
    tight = 0
    for seed in range(1000):
        rng = Random(seed)
        game, groups = random_game(rng), [some(rng, 3), [0, 1, 2]]
        plans, exchanges = BruteForce(game).matchings, cycles_and_walks(game)
        for plan in rng.choices(plans, k=6):
            utilities = [max(0, x - (core == "weak" or rng.random() < 0.5)) for x in game.utilities(plan)]
            stability = random_stability(rng, core)
            audit, slacks = (
                by_packing(game, stability),
                [rng.randint(0, stability.slack) for _ in groups],
            )
            rules = stable._ArcRules(stable._Rules(audit, utilities, groups, slacks))
            gain = rng.choice([None, [rng.randrange(2), rng.randint(0, 3)]])
            step = tight_prices(game, exchanges, rng, gain=gain) | {"per_member": rng.choice([0, 0, 1])}
            fact = rules.prices(step, fixed_as_in(game, plan, step, rng))
            for point in blocking_points(game, plan, utilities, stability, groups, slacks):
                assert satisfies(point, fact), seed
                tight += is_tight(point, fact)
    assert tight > 20


def test_every_plan_that_reaches_a_goal_satisfies_all_accepted_prices():
    tight = 0
    for seed in range(300):
        rng = Random(seed)
        game = random_game(rng)
        factors = {"per_level": [rng.randint(0, 2), rng.randint(0, 2)]}
        step, plans = tight_prices(game, cycles_and_walks(game), rng, **factors), BruteForce(game).matchings
        audit = by_packing(game, Stability("weak"))
        for plan in sorted(plans, key=game.transplants)[-6:]:
            goal = goal_of(audit, LEVELS, [game.transplants(plan), game.weight_of(plan)])
            rules = empty_and_best._ArcRules(audit, Variables(audit, None), goal)
            fact = rules.prices(step, fixed_as_in(game, plan, step, rng))
            assert satisfies(game.utilities(plan), fact), seed
            tight += is_tight(game.utilities(plan), fact)
    assert tight > 20


@pytest.mark.parametrize("core", CORES)
def test_an_offer_rules_out_just_the_utilities_that_its_owners_block(core):
    seen = Counter()
    for seed in range(150):
        rng = Random(seed)
        game = random_game(rng, chains=(1, 2))
        stability = Stability(core, rng.choice([0, 0, 1, 2]))
        audit, plans = by_packing(game, stability), BruteForce(game).matchings
        for plan in filter(None, rng.choices(plans, k=5)):
            step, owners = packing.offer(*map(list, plan)), {game.owner[v] for e in plan for v in e}
            if 3 in owners:
                with pytest.raises(InvalidCertificate, match="altruist of the programme"):
                    offers.offer(audit, step)
                continue
            fact, offered = offers.offer(audit, step), game.utilities(plan)
            for now in itertools.product(*(range(len(pairs) + 1) for pairs in game.members)):
                gains, box = [offered[i] - now[i] for i in owners], Box([*now], [*now])
                fact.narrow(box)
                assert box.empty == blocks(gains, stability), seed
                seen[box.empty, all(offered[i] for i in owners)] += 1
    assert seen[False, False] > 50 < seen[True, True] and (seen[True, False] > 0) == (core != "weak")


def random_tree(rng, arcs, fixed, leaf):
    """A whole tree, depth first. `leaf` is given the arcs that are fixed there."""
    if not arcs or rng.random() < 0.2 * len(fixed):
        return [leaf(fixed)]
    arc, *rest = rng.sample(arcs, len(arcs))
    return [
        [*arc],
        *(node for used in (True, False) for node in random_tree(rng, rest, fixed | {arc: used}, leaf)),
    ]


class AnyLeaf:
    """Closes every leaf, and notes what was fixed there."""

    arc = staticmethod(tuple)

    def __init__(self):
        self.leaves = []

    def prices(self, _, fixed):
        self.leaves.append(dict(fixed))
        return Inequality({}, [], -1)


def test_a_tree_is_accepted_exactly_if_its_leaves_share_out_the_plans():
    audit, arcs, accepted = Audit(Game({}), Stability("weak")), [(0, 1), (1, 0), (1, 2)], 0
    for tree in (t for n in range(8) for t in itertools.product([{}, *map(list, arcs)], repeat=n)):
        pending, expected = [{}], []
        for node in tree:
            if not pending or tuple(node) in pending[-1]:
                expected = None
                break
            fixed = pending.pop()
            pending += [fixed | {tuple(node): used} for used in (False, True) if node]
            expected += [fixed] * (not node)
        if len(tree) > 5 and (expected is None or pending):
            continue
        rules, steps = AnyLeaf(), [packing.branch([], [], [*tree]), packing.apply(0)]
        if expected is None or pending:
            with pytest.raises(InvalidCertificate, match=r"tree|fixed already"):
                refute(audit, {"steps": steps}, Box([], []), [], {}, rules)
            continue
        refute(audit, {"steps": steps}, Box([], []), [], {}, rules)
        assert rules.leaves == expected
        accepted += 1
    assert accepted > 30


def test_a_branch_rules_out_only_utilities_that_no_plan_has():
    seen = Counter()
    for seed in range(300):
        rng = Random(seed)
        game = random_game(rng)
        arcs, exchanges = arcs_of(game), cycles_and_walks(game)
        attained = {tuple(game.utilities(plan)) for plan in BruteForce(game).matchings}
        sizes = [len(pairs) for pairs in game.members]
        point = tuple(rng.randint(size // 2, size) for size in sizes)
        step = tight_prices(game, exchanges, rng)

        def leaf(fixed, step=step):
            """An arc that is not used may as well be dear."""
            return step | {"arcs": [[a, b, x + 9 * (fixed.get((a, b)) is False)] for a, b, x in step["arcs"]]}

        tree = random_tree(
            rng, [(a, b) for a, b, _ in step["arcs"]] + arcs[:1] * (not step["arcs"]), {}, leaf
        )
        steps = [packing.branch([x for bound in enumerate(point) for x in bound], [], tree)]
        audit = by_packing(game, Stability("weak"))
        rules = empty_and_best._ArcRules(audit, Variables(audit, None), goal_of(audit))
        with pytest.raises(InvalidCertificate, match=r"steps end before|do not rule this case out") as caught:
            refute(audit, {"steps": steps}, Box([0] * 3, sizes), [], {}, rules)
        derived = "steps end before" in str(caught.value)
        possible = any(all(x >= k for x, k in zip(utilities, point)) for utilities in attained)
        seen[derived, possible] += 1
    assert seen[True, True] == 0 and seen[True, False] > 15 < seen[False, True], seen


def test_a_set_and_a_gain_give_the_inequalities_of_the_docs():
    """Too many players for enumeration. Their shares of the set are 5, 3, 1, 1, 1 and 4."""
    players = {i: [f"{i}.{k}" for k in range(share)] for i, share in enumerate([5, 3, 1, 1, 1, 4])}
    audit = by_packing(Game.from_arcs(players, []), Stability("strong"))
    step = packing.prices([0] * 6, [0] * 15, [[7, list(range(15))]], gain=[0, 3])
    fact = stable._ArcRules(stable._Rules(audit, [0] * 6, [[2]], [0])).prices(step, {})
    assert fact == Inequality({0: -14, 1: -7, 2: -3, 3: 0, 4: 0, 5: -14, 6: 3}, [], 14)
    assert (
        empty_and_best._ArcRules(audit, Variables(audit, None), goal_of(audit)).prices(step, {}).limit == 49
    )
