"""The learner against enumeration, with its proofs replayed by the checker."""

import itertools
from collections import Counter
from random import Random

from certcore import Game
from certcore.checker.audit import Audit
from certcore.checker.rules.by_cases import Box, Excluded, Inequality, refute
from certcore.model.stability import Stability
from certcore.solvers.learning import conflict_analysis
from certcore.solvers.learning.propagation import Linear
from certcore.support.clock import Clock
from tests.checker.test_rule_soundness import satisfies, within

CEILINGS = [1, 1, 1, 1, 2, 3, 4]


def holds(fact, point):
    if isinstance(fact, Inequality):
        return satisfies(point, fact)
    return not within(point, fact.at_least, fact.at_most)


def random_fact(rng):
    chosen = rng.sample(range(len(CEILINGS)), rng.randint(3, 4))
    if rng.random() < 0.2:
        parities = [rng.sample(range(4), rng.randint(2, 3)) for _ in range(rng.randint(0, 2))]
        return Inequality({x: rng.randint(-2, 2) for x in chosen}, parities, rng.randint(1, 6))
    split = rng.randint(0, len(chosen))
    at_least = [(x, rng.randint(1, CEILINGS[x])) for x in chosen[:split]]
    return Excluded(at_least, [(x, rng.randrange(CEILINGS[x])) for x in chosen[split:]])


def tell(learner, fact, number):
    if isinstance(fact, Inequality):
        learner.add_linear(Linear(fact.terms, fact.parities, fact.limit, number))
    else:
        assumed = [learner.at_least(*bound) for bound in fact.at_least]
        assumed += [learner.at_most(*bound) for bound in fact.at_most]
        learner.add_clause([literal ^ 1 for literal in assumed], number)


def test_constraints_that_arrive_during_the_search(monkeypatch):
    monkeypatch.setattr(conflict_analysis, "_FIRST_CLEANUP", 10)
    outcomes = Counter()
    for seed in range(400):
        rng = Random(seed)
        facts = [random_fact(rng) for _ in range(45)]
        learner = conflict_analysis.Learner(CEILINGS, Clock())
        untold = {learner.log.fact(None): fact for fact in facts}
        while learner.settle():
            low, high = learner.low, learner.high
            if undecided := [x for x in range(len(low)) if low[x] < high[x]]:
                x = rng.choice(undecided)
                learner.decide(learner.at_most(x, rng.randrange(low[x], high[x])) ^ rng.randrange(2))
            elif broken := [number for number, fact in untold.items() if not holds(fact, low)]:
                for number in broken[:3]:
                    tell(learner, untold.pop(number), number)
            else:
                assert all(holds(fact, low) for fact in facts)
                outcomes["solved"] += 1
                break
        else:
            everything = itertools.product(*(range(top + 1) for top in CEILINGS))
            assert not any(all(holds(fact, point) for fact in facts) for point in everything)
            box = Box([0] * len(CEILINGS), list(CEILINGS))
            refute(Audit(Game({}), Stability("weak")), {"steps": learner.proof()}, box, facts, {})
            outcomes["refuted"] += 1
    assert min(outcomes["solved"], outcomes["refuted"]) > 50
