"""The formulas have exactly the models that their docstrings claim."""

import itertools
from random import Random

import pytest
import z3
from pysat.solvers import Minisat22

from certcore.encodings import cnf as cnf_module
from certcore.encodings.cnf import Cnf
from certcore.encodings.pieces import Pieces
from certcore.encodings.sat_formula import MatchingCnf
from certcore.encodings.smt_formula import Arithmetic, Implied
from certcore.fuzzing.brute_force import BruteForce, all_matchings
from certcore.model.game import Game
from certcore.support.clock import Clock
from tests.encodings_.cases import (
    PATH,
    SETTINGS,
    dimacs,
    drawn,
    drawn_with_arcs,
    drawn_with_settings,
    stability_of,
)


def with_inputs(count):
    solver = Minisat22()
    cnf = Cnf(solver.add_clause, Clock())
    return solver, cnf, [cnf.variable() for _ in range(count)]


def projected(solver, variables):
    """The distinct sets of true variables among those given."""
    found = set()
    solver.add_clause([max(variables, default=1), -max(variables, default=1)])
    while solver.solve():
        true = frozenset(solver.get_model()).intersection(variables)
        found.add(true)
        solver.add_clause([-v if v in true else v for v in variables])
    return found


@pytest.mark.parametrize("count", range(1, 16))
def test_at_most_one_has_one_model_more_than_literals(count):
    solver, cnf, inputs = with_inputs(count)
    cnf.at_most_one(inputs)
    assert projected(solver, inputs) == {frozenset(), *(frozenset([v]) for v in inputs)}


@pytest.mark.parametrize("most_direct", [1, 6, 1024])
@pytest.mark.parametrize("count", [0, 1, 2, 3, 5, 7, 11, 21, 70])
def test_the_counter_is_exact_in_both_directions(count, most_direct, monkeypatch):
    monkeypatch.setattr(cnf_module, "_MOST_DIRECT", most_direct)
    solver, cnf, inputs = with_inputs(count)
    outputs, rng = cnf.count(inputs), Random(count)
    assert len(outputs) == count
    for k, _ in itertools.product(range(count + 1), range(4)):
        chosen = set(rng.sample(inputs, k))
        given = [v if v in chosen else -v for v in inputs]
        assert solver.solve(given)
        assert not any(solver.solve([*given, -v if place < k else v]) for place, v in enumerate(outputs))


@pytest.mark.parametrize("most", [1, 2, 4, 9])
def test_a_total_that_stops_early_is_exact_as_far_as_it_goes(most):
    solver, cnf, inputs = with_inputs(6)
    outputs = cnf.total([cnf.count(inputs[:3]), [], cnf.count(inputs[3:5]), inputs[5:]], most)
    assert len(outputs) == min(most, 6)
    for given in itertools.product(*((v, -v) for v in inputs)):
        k = sum(v > 0 for v in given)
        assert solver.solve(given)
        assert not any(solver.solve([*given, -v if place < k else v]) for place, v in enumerate(outputs))


def test_a_large_counter_is_far_from_quadratic():
    clauses = []
    cnf = Cnf(clauses.append, Clock())
    cnf.count([cnf.variable() for _ in range(1000)])
    assert len(clauses) < 500_000


def test_a_bound_beyond_the_literals_is_false_and_not_an_error():
    solver = Minisat22()
    formula = MatchingCnf(Pieces(PATH, Clock(), False), Cnf(solver.add_clause, Clock()))
    assert [solver.solve([formula.at_least(0, k)]) for k in range(-1, 5)] == [True] * 4 + [False] * 2


def test_counters_share_no_variable_so_the_models_are_all_matchings():
    for game, _, _ in drawn(1, 60):
        solver = Minisat22()
        formula = MatchingCnf(Pieces(game, Clock(), False), Cnf(solver.add_clause, Clock()))
        models = projected(solver, list(formula.used.values()))
        assert sorted(map(formula.matching, models)) == sorted(all_matchings(game))


def test_with_cycles_and_chains_the_models_are_all_plans_up_to_the_order_in_a_cycle():
    for game, _, _ in drawn_with_arcs(1, 80):
        solver = Minisat22()
        formula = MatchingCnf(Pieces(game, Clock(), False), Cnf(solver.add_clause, Clock()))
        models = list(map(formula.matching, projected(solver, list(formula.used.values()))))
        plans = list(all_matchings(game))
        found, expected = (
            {frozenset(e if game.is_chain(e) else frozenset(e) for e in plan) for plan in some}
            for some in (models, plans)
        )
        assert found == expected
        assert len(models) == len(expected)
        assert set(map(tuple, models)) <= set(map(tuple, plans))


@pytest.mark.parametrize("setting", [each for each in SETTINGS if each.max_coalition is None], ids=str)
def test_an_offer_excludes_exactly_the_utilities_that_it_blocks(setting):
    pairs = {"A": ["a0", "a1", "a2"], "B": ["b0", "b1", "b2"], "C": ["c0"]}
    arcs = [(f"n{v}", v) for owned in pairs.values() for v in owned]  # so that any utilities can be had
    game = Game.from_arcs(pairs, arcs, [giver for giver, _ in arcs], max_chain=1)
    pieces, stability, solver = Pieces(game, Clock(), False), stability_of(setting), Minisat22()
    clauses, arithmetic = (
        MatchingCnf(pieces, Cnf(solver.add_clause, Clock())),
        Arithmetic(pieces, stability, False),
    )
    unknowns = {f"u{i}": z3.Int(f"u{i}") for i in range(3)}
    for offer in ({0: 1}, {1: 3}, {0: 3, 1: 2}, {0: 2, 2: 0}, {0: 1, 1: 3, 2: 1}):
        clause, switch = clauses.resists(stability, offer), clauses.cnf.variable()
        solver.add_clause([-switch, *clause])
        [term] = z3.parse_smt2_string(f"(assert {arithmetic.resists(offer)})", decls=unknowns)
        for now in itertools.product(range(4), range(4), range(2)):
            gains = [utility - now[i] for i, utility in offer.items()]
            willing = {"weak": min(gains) > 0, "strong": min(gains) >= 0, "tu": True}[setting.core]
            resists = not (willing and sum(gains) > setting.slack)
            fixed = [
                x for i, u in enumerate(now) for x in (clauses.at_least(i, u), -clauses.at_least(i, u + 1))
            ]
            assert solver.solve([switch, *fixed]) == resists
            values = zip(unknowns.values(), map(z3.IntVal, now))
            assert z3.is_true(z3.simplify(z3.substitute(term, *values))) == resists


def test_dimacs_models_are_exactly_the_blocking_coalitions():
    counts = set()
    for game, matching, core in [*drawn(2, 400), *drawn_with_arcs(2, 200), *drawn_with_settings(2, 12)]:
        rows = [line.split() for line in dimacs(game, matching, stability_of(core)).splitlines()]
        members = [int(row[1]) for row in rows if row[0] == "c" and row[2] == "member"]
        solver = Minisat22(bootstrap_with=[list(map(int, row[:-1])) for row in rows if row[0] not in "cp"])
        coalitions = {frozenset(map(members.index, true)) for true in projected(solver, members)}
        assert coalitions == BruteForce(game).blocking_coalitions(matching, core)
        counts.add(min(len(coalitions), 5))
    assert counts == set(range(6))


@pytest.mark.parametrize(("sums", "lean"), [(False, False), (True, False), (True, True)])
def test_arithmetic_models_are_exactly_the_blocking_coalitions(sums, lean):
    counts = set()
    for game, matching, core in [*drawn(3, 90), *drawn_with_arcs(3, 40), *drawn_with_settings(3, 2)]:
        formula, solver = Arithmetic(Pieces(game, Clock(), True), stability_of(core), sums), z3.SimpleSolver()
        demands = (f"(assert {term})" for term in formula.blocks(game.utilities(matching)))
        commands = (text for text in formula.coalitions() if not (lean and isinstance(text, Implied)))
        solver.from_string("\n".join([*commands, *demands]))
        members, coalitions = [z3.Bool(name) for name in formula.members], set()
        while solver.check() == z3.sat:
            model = solver.model()
            values = [z3.is_true(model.eval(member, model_completion=True)) for member in members]
            coalitions.add(frozenset(itertools.compress(itertools.count(), values)))
            solver.add(z3.Or([member != value for member, value in zip(members, values)]))
        assert coalitions == BruteForce(game).blocking_coalitions(matching, core)
        counts.add(min(len(coalitions), 5))
    assert counts == set(range(6))
