"""Whatever evidence a rule is given, what it derives is true. Brute force is the judge."""

import itertools
from random import Random

import pytest

from certcore.checker.audit import Audit
from certcore.checker.rules import empty_and_best, offers, stable
from certcore.checker.rules.barriers import check_largest
from certcore.checker.rules.by_cases import Box, Excluded, Inequality, refute
from certcore.fuzzing.brute_force import BruteForce
from certcore.generators.small_games import random_game, random_matching
from certcore.model.stability import CORES, Stability
from certcore.support.errors import InvalidCertificate


def some(rng, count, chance=0.5):
    return [x for x in range(count) if rng.random() < chance]


def random_box(rng, count=3, top=3):
    ends = [sorted(rng.randint(0, top) for _ in "ab") for _ in range(count)]
    return Box([a for a, _ in ends], [b for _, b in ends])


def points(box):
    ranges = (range(a, b + 1) for a, b in zip(box.low, box.high))
    return set() if box.empty else set(itertools.product(*ranges))


def within(point, at_least, at_most):
    return all(point[x] >= k for x, k in at_least) and all(point[x] <= k for x, k in at_most)


def random_bounds(rng):
    return [(x, rng.randint(0, 3)) for x in some(rng, 3, 0.4)]


def satisfies(point, inequality):
    odd = sum(sum(point[x] for x in variables) % 2 for variables in inequality.parities)
    return sum(c * point[x] for x, c in inequality.terms.items()) + odd <= inequality.limit


def random_fact(rng):
    """A fact, and its meaning written out again."""
    kind = rng.randrange(3)
    if kind == 0:
        fact = Excluded(random_bounds(rng), random_bounds(rng))
        return fact, lambda point: not within(point, fact.at_least, fact.at_most)
    if kind == 1:
        terms = {x: rng.randint(-3, 3) for x in range(3)}
        fact = Inequality(terms, [some(rng, 3) for _ in range(rng.randint(0, 2))], rng.randint(-3, 6))
        return fact, lambda point: satisfies(point, fact)
    offered = {x: rng.randint(1, 3) for x in some(rng, 3, 0.7) or [0]}
    core, slack = rng.choice(CORES), rng.choice([0, 0, 1, 2])
    refusing = {} if core == "tu" else {x: w + (core == "strong") for x, w in offered.items()}
    fact = offers.NotBlocking(offered, refusing, max(0, sum(offered.values()) - slack))
    return fact, lambda point: not blocks([w - point[x] for x, w in offered.items()], Stability(core, slack))


def blocks(gains, stability):
    """The definition, written out again."""
    each = {"weak": min(gains) > 0, "strong": min(gains) >= 0, "tu": True}[stability.core]
    return each and sum(gains) > stability.slack and len(gains) <= (stability.max_coalition or len(gains))


def random_stability(rng, core):
    """Plain in half of the draws."""
    return rng.choice([Stability(core), Stability(core, rng.randint(0, 2), rng.choice([None, 1, 2]))])


def chosen_groups(members, gains, groups, slacks):
    """The values of the variables, for each group that gains more than its slack."""
    for g, group in enumerate(groups):
        if sum(gains.get(i, 0) for i in group) > slacks[g]:
            yield [*members, *(int(h == g) for h in range(len(groups)))]


def test_a_fact_removes_no_point_that_satisfies_it_and_decides_a_single_point():
    for seed in range(15_000):
        rng = Random(seed)
        box, (fact, holds) = random_box(rng), random_fact(rng)
        before = points(box)
        fact.narrow(box)
        kept = set(filter(holds, before))
        assert kept <= points(box) <= before, seed
        assert len(before) > 1 or points(box) == kept, seed


def test_random_steps_refute_only_what_has_no_solution():
    audit, accepted = Audit(random_game(Random(0), 2, 1, 1), "weak"), 0
    for seed in range(15_000):
        rng = Random(seed)
        box = random_box(rng)
        facts, meanings = zip(*(random_fact(rng) for _ in range(3)))
        solvable = any(all(holds(point) for holds in meanings) for point in points(box))
        bounds = {key: list(itertools.chain(*random_bounds(rng))) for key in ("at_least", "at_most")}
        steps = [
            {"rule": "case", **bounds, "facts": rng.choices(range(3), k=rng.randint(0, 4))},
            {"rule": "apply", "facts": rng.choices(range(4), k=6)},
        ]
        try:
            refute(audit, {"steps": steps}, box, list(facts), {})
        except InvalidCertificate:
            continue
        accepted += 1
        assert not solvable, seed
    assert accepted > 1000


def blocking_points(game, brute, utilities, stability, groups, slacks):
    """The values of the variables for each way to block."""
    for offer in {tuple(game.utilities(matching)) for matching in brute.matchings}:
        for members in itertools.product((0, 1), repeat=len(offer)):
            gains = {i: offer[i] - utilities[i] for i, member in enumerate(members) if member}
            outside = any(x and not member for x, member in zip(offer, members))
            if gains and not outside and blocks([*gains.values()], stability):
                yield from chosen_groups(members, gains, groups, slacks)


@pytest.mark.parametrize("core", CORES)
def test_every_blocking_coalition_satisfies_every_barrier_and_every_accepted_price_list(core):
    priced = tight = 0
    for seed in range(400):
        rng = Random(seed)
        game = random_game(rng, 8, 3, rng.randint(4, 10))
        utilities = game.utilities(random_matching(game, rng)[1:])
        groups = [some(rng, 3), some(rng, 3)]
        stability = random_stability(rng, core)
        slacks = [rng.randint(0, stability.slack) for _ in groups]
        blockers = list(blocking_points(game, BruteForce(game), utilities, stability, groups, slacks))
        rules = stable._Rules(Audit(game, stability), utilities, groups, slacks)
        for _ in range(30):
            gain = rng.choice([None, [rng.randrange(2), rng.randint(0, 3)]])
            both = {"gain": gain, "per_member": rng.choice([0, 0, 1, 2])}
            record = {"separator": some(rng, 8, 0.15), "players": some(rng, 3, 0.8), **both}
            derived = [rules.barrier(record)]
            weights = [rng.randint(0, 2) for _ in range(3)]
            prices = [max(0, weights[i] + rng.choice([0, 0, 0, 1, -1])) for i in game.owner]
            covers = all(
                prices[a] + prices[b] >= weights[game.owner[a]] + weights[game.owner[b]]
                for a, b in game.weights
            )
            record = {"weights": weights, "prices": prices, **both}
            if covers:
                derived.append(stable._ArcRules(rules).of_vertices(record))
                priced += 1
            else:
                with pytest.raises(InvalidCertificate, match=r"the cycle .* is worth more than its prices"):
                    stable._ArcRules(rules).of_vertices(record)
            for inequality, point in itertools.product(derived, blockers):
                assert satisfies(point, inequality), seed
                tight += not satisfies(
                    point, Inequality(inequality.terms, inequality.parities, inequality.limit - 1)
                )
    assert priced > 1000 < tight


def test_every_matching_satisfies_every_barrier():
    for seed in range(250):
        rng = Random(seed)
        game = random_game(rng, 8, 3, rng.randint(3, 10))
        audit, matchings = Audit(game, Stability("weak")), BruteForce(game).matchings
        vectors = {tuple(game.utilities(matching)) for matching in matchings}
        for _ in range(20):
            record = {"separator": some(rng, 8, 0.15), "players": some(rng, 3, 0.7)}
            inequality = empty_and_best._barrier(audit, record)
            assert all(satisfies(vector, inequality) for vector in vectors)
            with pytest.raises(InvalidCertificate, match="room for a larger"):
                check_largest(audit, record, max(map(len, matchings)) - 1)
