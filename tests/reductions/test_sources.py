import itertools
import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcore import InputError, reduce
from certcore.fuzzing.brute_force import BruteForce
from certcore.reductions.catalogue import KINDS, instance_for
from certcore.reductions.empty_cores import small_empty_core
from certcore.reductions.problems.forbidden_edges import ForbiddenEdges
from certcore.reductions.problems.three_sat import Formula
from certcore.reductions.problems.vertex_cover import VertexCover
from certcore.reductions.problems.x3c import ExactCover
from certcore.support.clock import Clock, OutOfTime
from tests.reductions.instances import PAPER_X3C, YES_AND_NO, path_without


def exact_covers(x):
    for chosen in itertools.combinations(x.numbers, x.elements // 3):
        yield list(chosen), len({e for j in chosen for e in x.sets[j - 1]}) == x.elements


def assignments(x):
    for literals in itertools.product(*((v, -v) for v in x.variables)):
        yield list(literals), all(any(literal in literals for literal in clause) for clause in x.clauses)


def vertex_covers(x):
    for count in range(len(x.vertices) + 1):
        for chosen in itertools.combinations(x.vertices, count):
            yield list(chosen), count <= x.k and all(a in chosen or b in chosen for a, b in x.edges)


def core_matchings(x):
    brute = BruteForce(x.game)
    for matching in brute.matchings:
        pairs = x.game.name_matching(matching)
        avoids = not any((a, b) in pairs or (b, a) in pairs for a, b in x.forbidden)
        yield pairs, avoids and brute.in_core(matching, "weak")


CANDIDATES = {
    ExactCover: (exact_covers, 16),
    Formula: (assignments, 24),
    VertexCover: (vertex_covers, 8),
    ForbiddenEdges: (core_matchings, 6),
}


def some_instances(problem):
    chance = random.Random(0)
    yield from problem.every(3)
    for _ in range(120):
        yield problem.draw(chance.randint(1, CANDIDATES[problem][1]), chance)


@pytest.mark.parametrize("problem", CANDIDATES)
def test_solving_and_accepting_equal_enumeration(problem):
    answers = set()
    for instance in some_instances(problem):
        candidates = list(CANDIDATES[problem][0](instance))
        assert all(instance.accepts(candidate) == good for candidate, good in candidates)
        witness = instance.solve(Clock())
        assert (witness is not None) == any(good for _, good in candidates)
        assert witness is None or instance.accepts(witness)
        answers.add(witness is None)
    assert answers == {True, False}


def test_nonsense_is_no_witness():
    assert not instance_for("x3c-weak", PAPER_X3C).accepts([1, 0])
    assert not instance_for("x3c-weak", PAPER_X3C).accepts([1, 3, 3])
    assert not Formula(((1,), (-1,))).accepts([1, -1])


def test_an_empty_core_is_a_no_instance_with_nothing_forbidden():
    assert ForbiddenEdges(small_empty_core(), ()).solve(Clock()) is None


@pytest.mark.parametrize("kind", KINDS)
def test_solving_obeys_the_clock(kind):
    with pytest.raises(OutOfTime):
        instance_for(kind, YES_AND_NO[kind][1]).solve(Clock(0))


@pytest.mark.parametrize("problem", CANDIDATES)
def test_instances_and_their_smaller_ones_survive_saving(problem):
    for instance in some_instances(problem):
        below = list(itertools.islice(instance.smaller(), 30))
        assert instance not in below
        for each in (instance, *below):
            assert problem.from_text(each.to_text(), "saved") == each


@pytest.mark.parametrize(
    ("problem", "size", "count"),
    [
        (ExactCover, 4, 4 + (1 + 20 + 210) + (1 + 84) + 1),
        (Formula, 2, 3 + (2 + 2 + 3 + 1) + (4 + 4)),
        (VertexCover, 3, 2 + 4 + 4 * 5),
        (ForbiddenEdges, 3, 1 + 1 + 2 * 3 + 4 * 27),
    ],
)
def test_every_instance_comes_once(problem, size, count):
    instances = list(problem.every(size))
    assert len(instances) == len(set(instances)) == count


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 3 2\n1 -2 3 0\n-1 0\n",
        "c a comment, 5 0\ncomment\n\n  p  cnf\t3  2 \n1 -2\nc inside\n3 0 -1\n0",
        "p cnf 3 2\n 1 -2 3 0\n-1 0\n%\n0\n\n",
        "p cnf 9 2\r1 -2 +3 0 c the first\r-1 0 # the second\r\x1a",
        "p cnf 3 2\r\n1 -2 3 0\r\n-1 0",
        "1 -2 3 1 -2 0\n-1 -1 0\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_dimacs_as_people_write_it(text, encoding, tmp_path):
    (tmp_path / "f.cnf").write_bytes(text.encode(encoding))
    assert instance_for("3sat", tmp_path / "f.cnf").clauses == ((1, -2, 3), (-1,))


@pytest.mark.parametrize("header", ["p cnf 3 1", "c none"])
def test_a_last_clause_that_may_be_cut_short_is_refused(header):
    assert Formula.from_text(f"{header}\n1 2 0", "f.cnf").clauses == ((1, 2),)
    with pytest.raises(InputError, match=r"f\.cnf, line 2: this clause never ends"):
        Formula.from_text(f"{header}\n1 2", "f.cnf")


@pytest.mark.parametrize(
    ("kind", "content", "message"),
    [
        ("3sat", "c nothing\n", "holds no formula"),
        ("3sat", "p cnf 4 2\n1 0\n1 2\n3 4 0\n", r"line 3: the clause \[1, 2, 3, 4\] has 4 literals"),
        ("3sat", "p cnf 2 3\n1 0\n2 0\n", "line 1: the header's count of clauses is 3, but the file has 2"),
        ("3sat", "p cnf 2 1\n1 0\n0\n", "count of clauses is 1, but the file has 2"),
        ("3sat", "p cnf 2 1\n1 3 0\n", "line 2: variable 3 is beyond"),
        ("3sat", "1 2\n-1\n", "line 1: this clause never ends"),
        ("3sat", "1 0\n% and now\n-1 0\n", "line 2: 'and now' comes after a %"),
        ("3sat", "p wcnf 1 1\n5 1 0\n", "line 1: 'p' is not a literal"),
        ("3sat", "p cnf 2 1\n1 x2 0\n", "line 2: 'x2' is not a literal"),
        ("x3c-weak", {"elements": 4, "sets": []}, "positive multiple of 3"),
        ("x3c-weak", {"elements": 0, "sets": []}, "positive multiple of 3"),
        ("x3c-strong", {"elements": -3, "sets": []}, "positive multiple of 3"),
        ("x3c-weak", {"elements": [1, 2, 3], "sets": []}, "number of elements, is .*whole number"),
        ("x3c-weak", {"elements": 3, "sets": [[1, 2, 2]]}, "set 1, .*three different"),
        ("x3c-weak", {"elements": 3, "sets": [[1, 2, 3, 3]]}, "set 1, .*three different"),
        ("x3c-weak", {"elements": 3, "sets": [[0, 1, 2]]}, "no element 0; number them from 1 to 3"),
        ("x3c-weak", {"elements": 3, "sets": [[True, 2, 3]]}, "whole number"),
        ("x3c-weak", {"elements": 3, "Sets": []}, "\"sets\" is missing .there is 'Sets'"),
        ("x3c-weak", "p cnf 1 1", "line 1, column 1: not valid JSON"),
        ("vertex-cover", {"edges": [], "k": -1}, "0 or more"),
        ("vertex-cover", {"edges": [], "k": 1.5}, '"k" is 1.5'),
        ("vertex-cover", {"edges": [[1, "1"]], "k": 1}, "edge 1, .*loop"),
        ("vertex-cover", {"edges": [[1, 2, 3]], "k": 1}, "edge 1, .*two vertices"),
        ("forbidden", path_without(["p", "r"]), 'forbidden edge 1, .*not under "edges"'),
        ("forbidden", {"players": {}, "edges": []}, '"forbidden" is missing'),
    ],
)
def test_bad_input_names_the_file_and_the_cause(kind, content, message, tmp_path):
    (tmp_path / "input").write_text(content if isinstance(content, str) else json.dumps(content))
    with pytest.raises(InputError, match="input.*" + message):
        reduce(kind, tmp_path / "input")


@pytest.mark.parametrize(
    ("kind", "instance"),
    [
        ("x3c-weak", {"elements": 3 * 10**15, "sets": []}),
        ("x3c-strong", {"elements": 3 * 10**15, "sets": []}),
        ("3sat", [[1]] * 20_000),
        ("vertex-cover", {"edges": [[0, i] for i in range(1, 4000)], "k": 4000}),
    ],
)
def test_a_huge_game_is_refused_before_it_is_built(kind, instance):
    with pytest.raises(InputError, match="would be over the limit"):
        reduce(kind, instance)


ATOMS = st.sampled_from([None, True, -1, 0, 1, 2, 3, 6, 2.5, "1", "a", float("nan")])
VALUES = st.recursive(ATOMS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("A"), inner))


@settings(max_examples=150)
@given(st.sampled_from(list(KINDS)), st.data())
def test_damaged_input_gives_a_game_or_an_input_error(kind, data):
    sound = YES_AND_NO[kind][0]
    if kind == "3sat":
        text = data.draw(st.lists(st.sampled_from(["p cnf", "c", "%", "\n", "0", "1", "-2", "3", "4", "x"])))
        text = " ".join(text)
    else:
        text = json.dumps({**sound, data.draw(st.sampled_from(list(sound))): data.draw(VALUES)})
    try:
        instance = KINDS[kind].problem.from_text(text, "input")
    except InputError as error:
        assert str(error).startswith("input")
    else:
        built = reduce(kind, instance)
        assert all(len(owned) <= built.max_size for owned in built.game.members)
