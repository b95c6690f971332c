"""The work between two ticks of the clock does not grow with the square of a game's size."""

import sys
from random import Random
from unittest.mock import Mock

import pytest

from certcore import Game
from certcore.solvers.blocking.minimal_coalition import _without_some
from certcore.solvers.clearing import Cut
from certcore.solvers.learning.conflict_analysis import Learner
from certcore.solvers.learning.propagation import Linear
from certcore.solvers.packing import substitution
from certcore.solvers.packing.lp.arc_arrays import ArcArrays
from certcore.solvers.packing.substitution import Substitutions
from certcore.solvers.plan_tables import plan_of
from certcore.support.clock import Clock, OutOfTime
from tests.solvers.test_time_limits import Countdown


def triangles(count):
    arcs = [(v, v - v % 3 + (v + 1) % 3) for v in range(3 * count)]
    game = Game.from_arcs({"A": range(3 * count), "B": ["free"]}, arcs)
    return game, plan_of(game, game.number_matching(range(v, v + 3) for v in range(0, 3 * count, 3)))


def test_substitutions_tick_the_clock():
    game, plan = triangles(500)
    with pytest.raises(OutOfTime):
        Substitutions(ArcArrays.of(game), Countdown(100)).transfer(plan, 1, {0})


def test_substitutions_in_a_sparse_game_keep_no_set_for_each_pair():
    game, plan = triangles(500)
    substitutions = Substitutions(ArcArrays.of(game), Clock())
    assert substitutions.transfer(plan, 1, {0}) == []
    assert sum(map(sys.getsizeof, vars(substitutions).values())) < len(plan)


@pytest.mark.parametrize("seed", range(10))
def test_sparse_or_dense_they_are_the_same(seed, monkeypatch):
    rng, planned = Random(seed), [(30, 0, 1), *((v, v + 1, v + 2) for v in range(2, 14, 3))]
    arcs = {(a, b) for a in range(31) for b in range(30) if a != b and rng.random() < 0.25}
    arcs |= {arc for a, b, c in planned for arc in ((a, b), (b, c), (c, a)) if arc[1] != 30}
    game = Game.from_arcs({i: range(i, 30, 6) for i in range(6)}, sorted(arcs), [30], 3, 2)
    plan, found = plan_of(game, game.number_matching(planned)), []
    for sparse in 0, 10**6:
        monkeypatch.setattr(substitution, "_SPARSE", sparse)
        transfer = Substitutions(ArcArrays.of(game), Clock()).transfer
        found.append([transfer(plan, i, {j}) for i in range(6) for j in range(6) if i != j])
    assert found[0] == found[1] and any(isinstance(each, tuple) for each in found[0])


def test_learning_from_long_inequalities_ticks_the_clock():
    learner, others = Learner([1] * 300, Countdown(10)), range(1, 300)
    learner.add_linear(Linear({0: 300} | dict.fromkeys(others, 1), [], 300, 0))
    learner.add_linear(Linear(dict.fromkeys(others, -1), [], -1, 1))
    assert learner.settle()
    learner.decide(learner.at_least(0, 1))
    with pytest.raises(OutOfTime):
        learner.settle()


def test_a_long_loop_is_paced_and_a_short_one_is_free():
    assert list(Countdown(0).pacing("abc")) == list("abc")
    with pytest.raises(OutOfTime):
        list(Countdown(10).pacing(range(1_000)))


class Compared(int):
    """A player's number that counts how often it is compared or hashed."""

    uses = 0

    def __eq__(self, other):
        Compared.uses += 1
        return int(self) == other

    def __hash__(self):
        Compared.uses += 1
        return int(self)


def test_a_cut_with_many_parities_is_judged_in_one_pass(monkeypatch):
    monkeypatch.setattr(Compared, "uses", 0)
    cut = Cut(dict.fromkeys(range(300), 0), [[i] for i in range(300)], 0, {}, 0)
    assert cut.excess(list(map(Compared, range(300)))) == 300 and Compared.uses < 3_000


def test_half_a_coalition_is_dropped_in_one_pass(monkeypatch):
    monkeypatch.setattr(Compared, "uses", 0)
    members, zeros = list(map(Compared, range(600))), [0] * 600
    tester = Mock(margins=lambda _: zeros, demands=Mock(asked=zeros, extra=0), blocker=lambda rest: rest)
    blocker = Mock(members=members, total=0, leeway=int, vital=lambda _: set())
    assert len(_without_some(tester, blocker, 300, set())) == 300 and Compared.uses < 6_000
