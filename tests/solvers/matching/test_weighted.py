import itertools
import json
import random

import networkx
import pytest

from certcore.checker.audit import Audit
from certcore.checker.rules.barriers import least_uncovered
from certcore.checker.rules.duals import read_dual
from certcore.fuzzing.brute_force import all_matchings
from certcore.model.game import Game
from certcore.model.stability import Stability
from certcore.solvers.matching.lower_bounds import Barrier
from certcore.solvers.matching.weighted.heaviest import HeaviestMatcher
from certcore.solvers.plan_tables import edges_of, mates_of
from certcore.support.clock import Clock, OutOfTime

SCORE_RANGES = [(1, 1), (0, 2), (-3, 3), (-9, -1), (1, 90), (80, 90), (-50, 50), (10**400, 10**400 + 9)]


class Case:
    def __init__(self, count, scores, group_of, groups):
        self.count, self.scores, self.group_of, self.groups = count, scores, group_of, groups
        self.sizes = [group_of.count(group) for group in range(groups)]
        self.matcher = HeaviestMatcher(count, scores, group_of, groups)

    @classmethod
    def draw(cls, rng, most):
        count, (low, high) = rng.randint(0, most), rng.choice(SCORE_RANGES)
        groups, degree = rng.choice([1, 2, 3, 4, count // 2 + 1]), rng.choice([1.5, 2, 3, 5])
        pairs = itertools.combinations(range(count), 2)
        scores = {pair: rng.randint(low, high) for pair in pairs if rng.random() * count < degree}
        return cls(count, scores, [rng.randrange(groups) for _ in range(count)], groups)

    def wander(self, rng, steps):
        """Bounds that move up and down, and now and then jump."""
        at_least = [0] * self.groups
        for _ in range(steps):
            if rng.random() < 0.2:
                at_least = [size - rng.randint(0, 1 + size // 2) for size in self.sizes]
            group = rng.randrange(self.groups)
            at_least[group] = min(at_least[group] + rng.choice([-2, -1, 1, 1, 2]), self.sizes[group])
            yield list(at_least)

    def covered(self, edges):
        ends = [self.group_of[v] for edge in edges for v in edge]
        return tuple(ends.count(group) for group in range(self.groups))

    def read(self, evidence):
        return read_dual(
            Audit(Game({}), Stability("weak")), evidence, self.scores, self.group_of, self.groups
        )

    def solve(self, at_least):
        """The matcher's answer, or None for a barrier, after checking its evidence."""
        found = self.matcher.solve(at_least, Clock())
        if isinstance(found, Barrier):
            graph = networkx.empty_graph(self.count)
            graph.add_edges_from(self.scores)
            inside = [v for v in graph if self.group_of[v] in found.groups]
            uncovered = least_uncovered(
                Audit(Game({}), Stability("weak")), graph.adj, found.separator, inside
            )
            spare = sum(self.sizes[group] - at_least[group] for group in found.groups)
            assert uncovered >= len(found.components) - len(found.separator) > spare
            return None
        edges = edges_of(found.mate)
        assert mates_of(edges, self.count) == found.mate
        assert all(got >= bound for got, bound in zip(self.covered(edges), at_least))
        assert sum(self.scores[edge] for edge in edges) == found.score == found.dual.ceiling(at_least)
        assert self.read(found.dual.to_evidence()).ceiling(at_least) == found.score
        return found

    def brute_force(self):
        """The best score under each vector of bounds that can be met."""
        game, best = Game({"all": range(self.count)}, list(self.scores)), {}  # one-digit ids keep their order
        for matching in sorted(all_matchings(game), key=lambda m: sum(self.scores[edge] for edge in m)):
            score = sum(self.scores[edge] for edge in matching)
            for at_least in itertools.product(*(range(got + 1) for got in self.covered(matching))):
                best[at_least] = score
        return best

    def by_networkx(self, at_least):
        """The paper's construction: the heaviest matching with dummies that covers every real vertex."""
        push = 1 + 2 * sum(map(abs, self.scores.values()))
        graph = networkx.Graph()
        graph.add_weighted_edges_from((a, b, score + 2 * push) for (a, b), score in self.scores.items())
        for v, group in enumerate(self.group_of):
            for dummy in range(self.sizes[group] - max(0, at_least[group])):
                graph.add_edge(v, (group, dummy), weight=push)
        total = sum(graph.edges[edge]["weight"] for edge in networkx.max_weight_matching(graph))
        return total - push * self.count if total > push * self.count - push // 2 - 1 else None


def test_all_bounds_in_any_order_agree_with_brute_force():
    for seed in range(400):
        rng = random.Random(seed)
        case = Case.draw(rng, 9)
        best = case.brute_force()
        everything = list(itertools.product(*(range(size + 1) for size in case.sizes)))
        for at_least in rng.sample(everything, len(everything)):
            found = case.solve(at_least)
            assert (found and found.score) == best.get(at_least)


def test_restarts_agree_with_networkx_on_the_graph_with_dummies():
    for seed in range(100):
        rng = random.Random(seed)
        case = Case.draw(rng, 30)
        for at_least in case.wander(rng, 5):
            found = case.solve(at_least)
            assert (found and found.score) == case.by_networkx(at_least)


@pytest.mark.parametrize("most, cases", [(16, 700), (40, 300), (120, 50)])
def test_every_restart_proves_its_answer(most, cases):
    barriers = sets_with_groups = 0
    for seed in range(cases):
        rng = random.Random(seed)
        case = Case.draw(rng, most)
        for at_least in case.wander(rng, 30):
            found = case.solve(at_least)
            barriers += found is None
            sets_with_groups += found is not None and any(found.dual.homes[case.count :])
    assert min(barriers, sets_with_groups) > cases


def test_a_dual_is_a_falling_ceiling_for_all_bounds_and_outlives_later_solves():
    for seed in range(200):
        rng = random.Random(seed)
        case = Case.draw(rng, 9)
        best = case.brute_force()
        for found in [found for bounds in case.wander(rng, 4) if (found := case.solve(bounds))]:
            checked = case.read(json.loads(json.dumps(found.dual.to_evidence())))
            for at_least, score in best.items():
                assert checked.ceiling(at_least) == found.dual.ceiling(at_least) >= score
                raised = [bound + rng.randint(0, 1) for bound in at_least]
                assert found.dual.ceiling(raised) <= found.dual.ceiling(at_least)


def test_a_bound_above_the_size_of_its_group_is_a_barrier():
    assert Case(2, {(0, 1): 1}, [0, 0], 2).matcher.solve([0, 1], Clock()) == Barrier([], [1], [])


def test_the_matcher_survives_running_out_of_time():
    class Impatient(Clock):
        def tick(self):
            if rng.random() < 0.3:
                raise OutOfTime

    stops = 0
    for seed in range(100):
        rng = random.Random(seed)
        case = Case.draw(rng, 30)
        for at_least in case.wander(rng, 6):
            try:
                case.matcher.solve(at_least, Impatient())
            except OutOfTime:
                stops += 1
        case.solve(at_least)
    assert stops > 100


def test_the_order_of_the_edges_does_not_matter():
    for seed in range(50):
        rng = random.Random(seed)
        case = Case.draw(rng, 30)
        other = Case(case.count, dict(reversed(case.scores.items())), case.group_of, case.groups)
        for at_least in case.wander(rng, 4):
            assert case.solve(at_least) == other.solve(at_least)


def test_deeply_nested_blossoms_need_no_recursion():
    count = 3001
    scores = {(v + a, v + b): count - v for v in range(0, count - 1, 2) for a, b in ((0, 1), (0, 2), (1, 2))}
    case = Case(count, scores, [1] + [0] * (count - 1), 2)
    for at_least in ([0, 0], [count - 1, 0], [0, 1]):
        assert case.solve(at_least).score == sum(range(3, count + 1, 2))
    assert case.solve([count - 1, 1]) is None
