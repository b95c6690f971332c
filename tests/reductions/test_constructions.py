import dataclasses
import itertools
import random
import re

import pytest

import certcore
from certcore import Construction, Game, check_reduction, reduce, sweep
from certcore.fuzzing.brute_force import BruteForce
from certcore.reductions.catalogue import KINDS, instance_for, reduction_for
from certcore.reductions.constructions.from_three_sat import split_frequent
from certcore.reductions.gadgets import GADGETS
from certcore.reductions.problems.three_sat import Formula
from certcore.reductions.problems.vertex_cover import VertexCover
from certcore.support.clock import Clock
from tests.reductions.instances import ALL_FOUR_CLAUSES, NO_COVER, PAPER_X3C, YES_AND_NO, path_without

WITH_GADGETS = [(k, g) for k in KINDS for g in (GADGETS if KINDS[k].takes_gadget else [None])]


def edge_set(game):
    return {frozenset(edge[:2]) for edge in game.edges}


@pytest.mark.parametrize(("kind", "gadget"), WITH_GADGETS)
@pytest.mark.parametrize("yes", [True, False])
def test_each_kind_is_confirmed_on_both_answers(kind, gadget, yes):
    record = check_reduction(kind, YES_AND_NO[kind][not yes], gadget=gadget, cross_check=False)
    assert (record.confirmed, record.source_is_yes) == (True, yes)
    assert sum(f.check.startswith("witness") for f in record.findings) == (2 if yes else 0)
    for certificate in record.certificates.values():
        certcore.check(certificate.to_document())


@pytest.mark.parametrize("kind", ["x3c-weak", "x3c-strong"])
def test_the_papers_example_decodes_to_the_first_and_third_sets(kind):
    record = check_reduction(kind, PAPER_X3C)
    coalition = record.certificates["verify"].blocking.coalition
    assert [name for name in coalition if name[0] == "C"] == ["C_1", "C_3"]
    assert record.decoded == [1, 3]


def test_the_weak_x3c_game_is_the_papers():
    built = reduce("x3c-weak", {"elements": 3, "sets": [[3, 1, 2]]})
    players = {
        "A_1": ["a_1", "b_{1,2}^1"],
        "A_2": ["b_{1,2}^2", "a_2", "b_{2,3}^2"],
        "A_3": ["b_{2,3}^3", "a_3"],
        "C_1": ["c_1^1", "c_1^2", "c_1^3"],
        "D_1": ["d_1^1", "d_1^2"],
    }
    held = [("c_1^1", "d_1^1"), ("c_1^2", "d_1^2"), ("b_{1,2}^1", "b_{1,2}^2"), ("b_{2,3}^2", "b_{2,3}^3")]
    assert built.game == Game(players, [*held, ("c_1^1", "a_1"), ("c_1^2", "a_2"), ("c_1^3", "a_3")])
    assert set(built.matching) == set(held)


def test_the_strong_x3c_game_has_only_the_given_matching_in_its_core():
    built = reduce("x3c-strong", NO_COVER)
    assert set(built.game.players["A_5"]) == {"b_{4,5}^5", "a_5", "a_6"}
    assert set(built.game.players["X_5"]) == {"y_{4,5}^5", "x_5"}
    assert set(built.game.vertices).difference(*built.matching) == {"a_6"}
    found = certcore.solve(built.game, "strong").matching
    assert built.game.number_matching(found) == built.game.number_matching(built.matching)


def test_a_set_that_comes_along_with_its_partner_is_no_part_of_the_cover():
    built = reduce("x3c-strong", PAPER_X3C)
    blocking = built.forward([1, 3])
    blocking.coalition.extend(["C_2", "D_2"])
    blocking.matching.extend((f"c_2^{place}", f"d_2^{place}") for place in (1, 2, 3))
    assert built.backward(blocking) == [1, 3]


@pytest.mark.parametrize("gadget", GADGETS)
@pytest.mark.parametrize("clauses", [[[1], [-1]], ALL_FOUR_CLAUSES, [[]], [[1], []]])
def test_an_unsatisfiable_formula_gets_an_empty_certificate(clauses, gadget):
    record = check_reduction("3sat", clauses, gadget=gadget, cross_check=False)
    assert record.confirmed and record.certificates["solve"].answer == "empty"
    certcore.check(record.certificates["solve"].to_document())


@pytest.mark.parametrize(
    ("kind", "instance", "yes"),
    [
        ("x3c-weak", {"elements": 3, "sets": []}, False),
        ("x3c-strong", {"elements": 3, "sets": []}, False),
        ("x3c-weak", {"elements": 6, "sets": [[1, 2, 3], [3, 4, 5]]}, False),
        ("x3c-strong", {"elements": 6, "sets": [[1, 2, 3], [3, 4, 5]]}, False),
        ("x3c-weak", {"elements": 3, "sets": [[1, 2, 3], [3, 2, 1]]}, True),
        ("x3c-strong", {"elements": 3, "sets": [[1, 2, 3], [3, 2, 1]]}, True),
        ("3sat", [], True),
        ("3sat", [[7]], True),
        ("3sat", [[1, -1]], True),
        ("3sat", [[1, 1, 1, 1], [-1, -1]], False),
        ("forbidden", path_without(), True),
        ("forbidden", {"players": {"A": [1, 2]}, "edges": [[1, 2]], "forbidden": [[2, 1], [1, 2]]}, False),
        ("vertex-cover", {"edges": [], "k": 0}, True),
        ("vertex-cover", {"edges": [[1, 2]], "k": 0}, False),
        ("vertex-cover", {"edges": [[1, 2], [2, 1], ["1", 2]], "k": 10**30}, True),
        ("vertex-cover", {"edges": [["v_1", "v_1'"], ["v_1", "v_2"]], "k": 1}, True),
    ],
)
def test_edge_cases(kind, instance, yes):
    record = check_reduction(kind, instance)
    assert (record.confirmed, record.source_is_yes) == (True, yes)


def test_a_literal_that_never_occurs_has_no_player():
    assert [name for name in reduce("3sat", [[1, -2]]).game.players if "X" in name] == ["X_1", "~X_2"]


def test_no_gadgets_keep_weights_and_never_reuse_a_name():
    players = {"S^{a,b,c}": ["a,b", "c"], "B": ["a", "b,c", "s_1^{a,b,c}'"]}
    forbidden = [["a,b", "c"], ["a", "b,c"]]
    instance = {"players": players, "edges": [*forbidden, ["a", "c", 2.5]], "forbidden": forbidden}
    game = reduce("forbidden", instance).game
    assert (len(game.names), len(game.vertices)) == (2 + 2 * 5, 5 + 2 * 27)
    assert ("a", "c", 2.5) in game.edges


@pytest.mark.parametrize(("gadget", "bound"), [("paper", 7), ("small", 5)])
def test_a_frequent_variable_is_split_so_that_the_size_bound_holds(gadget, bound):
    built = reduce("3sat", [[1, 2]] * 8 + [[-1], [-2, 3]], gadget=gadget)
    assert max(map(len, built.game.members)) == built.max_size == bound
    matching = built.forward([-1, 2, 3])
    assert certcore.verify(built.game, matching).answer == "in-core"
    assert built.backward(matching) == [-1, 2, 3]


@pytest.mark.parametrize("last", [[1], [-1]])
def test_a_split_formula_is_confirmed(last):
    record = check_reduction("3sat", [[1]] * 6 + [last], gadget="small", cross_check=False)
    assert (record.confirmed, record.source_is_yes) == (True, last == [1])


def test_splitting_keeps_the_answer():
    chance, answers = random.Random(1), set()
    for _ in range(200):
        formula = Formula.draw(chance.randint(4, 20), chance)
        split, _ = split_frequent(formula, 2)
        literals = list(itertools.chain(*split.clauses))
        assert max(map(literals.count, literals)) <= 2
        witness = split.solve(Clock())
        assert (witness is None) == (formula.solve(Clock()) is None)
        assert witness is None or formula.accepts(witness)
        answers.add(witness is None)
    assert answers == {True, False}


def test_a_cheap_core_matching_has_k_new_edges_unless_the_graph_is_smaller():
    for instance in VertexCover.every(3):
        game = reduce("vertex-cover", instance).game
        sizes = {len(m) for m in BruteForce(game).core("weak") if game.weight_of(m) <= instance.k}
        assert sizes == (
            set() if instance.solve(Clock()) is None else {min(instance.k, len(instance.vertices))}
        )


@pytest.mark.parametrize(
    ("kind", "gadget", "size", "cases"),
    [
        ("x3c-weak", None, 4, None),
        ("x3c-strong", None, 3, None),
        ("x3c-weak", None, 12, 20),
        ("x3c-strong", None, 12, 20),
        ("forbidden", "small", 2, None),
        ("forbidden", "paper", 5, 8),
        ("3sat", "small", 2, None),
        ("3sat", "paper", 4, 6),
        ("vertex-cover", None, 3, None),
        ("vertex-cover", None, 8, 8),
    ],
)
def test_sweeps_confirm_yes_and_no_instances(kind, gadget, size, cases):
    counts = sweep(kind, size=size, cases=cases, gadget=gadget, cross_check=False)
    assert counts.confirmed and counts.yes and counts.no


NO_GADGET_EDGES = ["s_1 t_1", "s_2 s_3", "a_1 s_2", "s_4 t_2", "[pqry] s_1", "[pqry] s_4"]
# Each kind of edge, as patterns for the starts of its two ends.
EDGE_KINDS = {
    "x3c-weak": ["c d", "b b", "c a"],
    "x3c-strong": ["c d", "b b", "y y", "x a", "c a"],
    "forbidden": [*NO_GADGET_EDGES, "[abc] [abc]", "[pqr] [pqr]"],
    "3sat": [*NO_GADGET_EDGES, "[abc] [abc]", "x y", "x [abc]"],
    "vertex-cover": [r"\d \d", r"v \d"],
}


def is_of_kind(edge, pattern):
    first, second = ("~?" + part for part in pattern.split())
    return any(re.match(first, a) and re.match(second, b) for a, b in (edge[:2], edge[1::-1]))


@pytest.mark.parametrize("kind", KINDS)
def test_the_kinds_of_edge_are_all_listed(kind):
    edges = reduce(kind, YES_AND_NO[kind][0]).game.edges
    assert {sum(is_of_kind(edge, p) for p in EDGE_KINDS[kind]) for edge in edges} == {1}


@pytest.mark.parametrize(("kind", "pattern"), [(k, p) for k in KINDS for p in EDGE_KINDS[k]])
def test_without_any_one_kind_of_edge_some_answer_is_wrong(kind, pattern):
    sound = reduction_for(kind, "small" if KINDS[kind].takes_gadget else None)

    def build(instance):  # with no witnesses, which would give the loss away at once
        built = sound.build(instance)
        game = Game(built.game.players, [edge for edge in built.game.edges if not is_of_kind(edge, pattern)])
        matching = built.matching and [pair for pair in built.matching if frozenset(pair) in edge_set(game)]
        return Construction(game, matching, budget=built.budget)

    instances = [instance_for(kind, given) for given in YES_AND_NO[kind]]
    if kind == "forbidden":
        instances.append(instance_for(kind, {**path_without(["p", "q"]), "edges": [["p", "q"]]}))
    counts = sweep(dataclasses.replace(sound, build=build, smaller=None), instances, cross_check=False)
    assert counts.verdict == "mismatch"
