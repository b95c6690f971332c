import copy
import itertools
import random

import pytest

from certcore.checker.audit import Audit
from certcore.checker.rules.duals import read_dual
from certcore.model.game import Game
from certcore.model.stability import Stability
from certcore.support.errors import InputError, InvalidCertificate
from tests.solvers.matching.test_weighted import Case

# A triangle in one group, and a lone vertex in another.
SCORES, GROUP_OF = {(0, 1): 3, (0, 2): 3, (1, 2): 3}, [0, 0, 0, 1]
HONEST = {"prices": [0, 0, 0, 0, 0, 0], "homes": [1, 1, 1, 0, 0, 0], "sets": [[0, 6]]}


def read(evidence, audit=None):
    return read_dual(audit or Audit(Game({}), Stability("weak")), evidence, SCORES, GROUP_OF, 2)


def test_an_odd_set_bounds_a_triangle():
    assert read(HONEST).ceiling([0, 0]) == 3


@pytest.mark.parametrize(
    "change, complaint",
    [
        ({"sets": [[0, 5]]}, "too low between the points 0 and 1"),
        ({"homes": [1, 1, 0, 0, 0, 0]}, "too low between the points 0 and 2"),
        ({"homes": [1, 1, 2, 0, 0, 0], "sets": [[0, 6], [0, 6]]}, "too low between the points 0 and 2"),
        ({"prices": [0, 0, 0, -1, 0, 0]}, "too low between the points 3 and 5"),
        ({"prices": [0, 0, 0, 1, 0, -1]}, "negative price"),
        ({"sets": [[0, 6], [0, -1]]}, "at least 0"),
        ({"sets": [[1, 6]]}, "after its parent"),
        ({"sets": [[2, 6], [1, 6]]}, "after its parent"),
        ({"sets": [[-1, 6]]}, "at least 0"),
        ({"homes": [1, 1, 1, 0, 0, 2]}, "not one of the sets"),
        ({"homes": [1, 1, -1, 0, 0, 0]}, "at least 0"),
        ({"homes": [1, 1, 1, 0, 0]}, "list of 6"),
        ({"prices": [0] * 7}, "list of 6"),
        ({"sets": [[0, 6, 0]]}, "list of 2"),
    ],
)
def test_each_rule_rejects_its_forgery(change, complaint):
    with pytest.raises(InvalidCertificate, match=complaint):
        read(HONEST | change)


@pytest.mark.parametrize("junk", [None, True, 6.0, "6", {}, [None], [[]]])
def test_junk_is_rejected_in_every_place(junk):
    forged = [junk, HONEST | {"sets": [[junk, 6]]}, HONEST | {"sets": [[0, junk]]}]
    for key, values in HONEST.items():
        forged += [HONEST | {key: junk}, {other: HONEST[other] for other in HONEST if other != key}]
        forged += [HONEST | {key: [*values[:i], junk, *values[i + 1 :]]} for i in range(len(values))]
    for evidence in forged:
        with pytest.raises(InvalidCertificate):
            read(evidence)


def test_reading_and_each_ceiling_count_as_work():
    audit = Audit(Game({}), Stability("weak"))
    dual = read(HONEST, audit)
    audit._work_left = 0
    with pytest.raises(InputError):
        dual.ceiling([0, 0])
    with pytest.raises(InputError):
        read(HONEST, audit)


def by_definition(case, evidence, at_least):
    """The ceiling, from sets written out in full, or None if an inequality fails."""
    prices, sets = evidence["prices"], [set() for _ in evidence["sets"]]
    for point, home in enumerate(evidence["homes"]):
        while home:
            sets[home - 1].add(point)
            home = evidence["sets"][home - 1][0]
    priced = [(points, z) for points, (_, z) in zip(sets, evidence["sets"])]
    links = {(v, case.count + group): 0 for v, group in enumerate(case.group_of)}
    for (a, b), score in (case.scores | links).items():
        if prices[a] + prices[b] + sum(z for points, z in priced if {a, b} <= points) < 2 * score:
            return None
    capacity = [1] * case.count + [size - bound for size, bound in zip(case.sizes, at_least)]
    total = sum(price * room for price, room in zip(prices, capacity))
    return (total + sum(z * (sum(capacity[p] for p in points) // 2) for points, z in priced)) // 2


def test_random_forests_are_judged_as_the_definition_says():
    accepted = 0
    for seed in range(3000):
        rng = random.Random(seed)
        count, sets = rng.randint(2, 5), rng.randint(0, 25)
        scores = {pair: rng.randint(0, 4) for pair in itertools.combinations(range(count), 2)}
        case = Case(count, scores, [rng.randrange(2) for _ in range(count)], 2)
        evidence = {
            "prices": [rng.randint(-1, 3) for _ in range(count)] + [rng.randint(0, 2), rng.randint(0, 2)],
            "homes": [rng.randint(0, sets) for _ in range(count + 2)],
            "sets": [[rng.randint(max(0, b - 3), b), rng.randint(0, 3)] for b in range(sets)],
        }
        at_least = [rng.randint(0, size) for size in case.sizes]
        try:
            ceiling = case.read(evidence).ceiling(at_least)
            accepted += 1
        except InvalidCertificate:
            ceiling = None
        assert ceiling == by_definition(case, evidence, at_least)
    assert 300 < accepted < 2700


def nudged(evidence):
    """The evidence with each of its numbers changed in turn."""
    for place, values in enumerate([evidence["prices"], evidence["homes"], *evidence["sets"]]):
        for i, change in itertools.product(range(len(values)), (-2, -1, 1)):
            forged = copy.deepcopy(evidence)
            [forged["prices"], forged["homes"], *forged["sets"]][place][i] += change
            yield forged


def test_no_forgery_lowers_a_ceiling_below_brute_force():
    accepted = rejected = 0
    for seed in range(200):
        rng = random.Random(seed)
        case = Case.draw(rng, 8)
        best = case.brute_force()
        for forged in nudged(case.solve(rng.choice(list(best))).dual.to_evidence()):
            try:
                dual = case.read(forged)
            except InvalidCertificate:
                rejected += 1
                continue
            accepted += 1
            assert all(dual.ceiling(at_least) >= score for at_least, score in best.items())
    assert min(accepted, rejected) > 1000


def test_an_edge_with_a_negative_score_must_be_paid_for_too():
    """These prices would put the ceiling for a matching that covers both ends at −2, below its score."""
    evidence = {"prices": [-2, -1, 2], "homes": [0, 0, 0], "sets": []}
    with pytest.raises(InvalidCertificate, match="too low between the points 0 and 1"):
        read_dual(Audit(Game({}), Stability("weak")), evidence, {(0, 1): -1}, [0, 0], 1)
