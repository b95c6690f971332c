"""The sat and smt engines on games with longer cycles and with chains."""

import itertools
from collections import Counter
from random import Random

import pytest

import certcore
from certcore.encodings import pieces, smt_oracle
from certcore.encodings.blocking_definition import Deviation
from certcore.encodings.loop import Loop
from certcore.encodings.pieces import Piece, Pieces
from certcore.encodings.sat_engine import SatOracle
from certcore.fuzzing.brute_force import BruteForce, merit
from certcore.model.certificate import Level
from certcore.model.game import Game
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InputError, InternalError
from tests.encodings_.cases import (
    ENGINES,
    SMALL_CORE,
    THREE_COUPLES,
    WEIGHT_OBJECTIVES,
    called_best,
    complete,
    drawn_with_arcs,
)


def solved(brute, core, objective, engine):
    """The engine's answer, once it is seen to be that of brute force."""
    game, best = brute.game, brute.best(core, objective)
    result = certcore.solve(game, core, objective=objective, engine=engine)
    assert result.answer == ("empty" if best is None else "found")
    if best is not None:
        plan = game.number_matching(result.matching)
        assert brute.in_core(plan, core)
        assert merit(game, plan, objective) == best
        assert result.ranking == called_best(game, core, plan, objective).ranking
    return result


@pytest.mark.parametrize(
    ("engine", "sums", "count"), [("sat", False, 500), ("smt", False, 100), ("smt", True, 100)]
)
def test_both_questions_agree_with_brute_force(engine, sums, count, monkeypatch):
    monkeypatch.setattr(smt_oracle, "needs_sums", lambda _: sums)
    seen = set()
    for game, plan, core in drawn_with_arcs(50 + sums, count):
        brute = BruteForce(game)
        verified = certcore.verify(game, game.name_matching(plan), core, engine=engine)
        assert verified.answer == ("in-core" if brute.in_core(plan, core) else "blocked")
        assert verified.certified == (verified.answer == "blocked")
        result = solved(brute, core, "transplants", engine)
        seen |= {(core, verified.answer), (core, result.answer)}
        if result.objective and result.objective.value < max(map(game.transplants, brute.matchings)):
            seen.add("misses the largest plan")
        for chain in filter(game.is_chain, game.number_matching(result.matching or [])):
            seen.add("owned" if game.owner[chain[0]] < len(game.names) else "unowned")
    answers = itertools.product(("weak", "strong"), ("in-core", "blocked", "found", "empty"))
    assert seen == {*answers, "misses the largest plan", "owned", "unowned"}


@pytest.mark.parametrize("objective", WEIGHT_OBJECTIVES)
def test_weights_agree_with_brute_force(objective):
    cases = drawn_with_arcs(objective, 50)
    answers = Counter(solved(BruteForce(game), core, objective, "smt").answer for game, _, core in cases)
    assert answers["found"] > 35
    assert answers["empty"] > 1


@pytest.mark.parametrize("objective", WEIGHT_OBJECTIVES)
def test_the_best_order_of_a_long_cycle_is_found(objective):
    rng = Random(objective)
    arcs = [(a, b, rng.randint(-20, 60)) for a, b in itertools.permutations(range(6), 2)]
    assert solved(
        BruteForce(Game.from_arcs({"A": range(6)}, arcs, max_cycle=6)), "weak", objective, "smt"
    ).matching


@pytest.mark.parametrize("engine", ENGINES)
def test_the_two_examples(engine):
    assert certcore.solve(SMALL_CORE, engine=engine).matching == [("a0", "a1")]
    assert certcore.verify(SMALL_CORE, [("a1", "b0", "b1")], engine=engine).blocking.coalition == ["A"]
    assert certcore.solve(THREE_COUPLES, engine=engine).answer == "empty"


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("owner", "core", "coalition"),
    [
        ("A", "weak", ["A"]),
        ("B", "weak", None),
        ("B", "strong", ["A", "B"]),
        (None, "weak", None),
        (None, "strong", None),
    ],
)
def test_who_lends_an_altruist_is_a_member(engine, owner, core, coalition):
    players = {"A": ["a"] + ["n"] * (owner == "A"), "B": ["b"] + ["n"] * (owner == "B")}
    game = Game.from_arcs(players, [("n", "a")], ["n"], max_chain=1)
    blocking = certcore.verify(game, [], core, engine=engine).blocking
    assert (blocking and blocking.coalition) == coalition
    assert certcore.solve(game, core, engine=engine).matching == [("n", "a")]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("max_cycle", "max_chain", "most"), [(5, 19, 19), (6, 20, 26)])
def test_the_longest_limits_are_met_exactly(engine, max_cycle, max_chain, most):
    arcs = [*itertools.pairwise(["n", *range(22)]), *itertools.pairwise("abcdefa")]
    game = Game.from_arcs({"A": ["n", *range(22), *"abcdef"]}, arcs, ["n"], max_cycle, max_chain)
    assert certcore.solve(game, engine=engine).objective == Level("transplants", most, True)


def test_long_chains_have_a_piece_for_each_arc_and_position_at_most():
    game = complete(30, 2, max_cycle=2, max_chain=20)
    assert 19 * 30 * 29 < len(Pieces(game, Clock(), True).all) < 20 * len(game.arcs)


@pytest.mark.parametrize(
    ("engine", "objective"),
    [("sat", "transplants"), *(("smt", o) for o in ("transplants", *WEIGHT_OBJECTIVES))],
)
def test_out_of_time_gives_a_core_plan_and_a_true_bound(engine, objective, monkeypatch):
    def late(*_):
        raise OutOfTime

    monkeypatch.setattr(Loop, "rival", late)
    sign = -1 if objective == "min-weight" else 1
    for game, _, core in drawn_with_arcs(52, 12):
        brute, result = BruteForce(game), certcore.solve(game, core, objective=objective, engine=engine)
        assert (result.answer == "found") == bool(brute.core(core))
        if result.answer == "found":
            assert brute.in_core(game.number_matching(result.matching), core)
            assert not result.objective.optimal
            assert all(
                sign * result.ranking[0].bound >= merit(game, m, objective)[0] for m in brute.matchings
            )


@pytest.mark.parametrize("limits", [{"max_cycle": 6}, {"max_cycle": 2, "max_chain": 20}])
def test_listing_the_pieces_heeds_the_clock(limits):
    class Impatient(Clock):
        ticks = 0

        def tick(self):
            self.ticks += 1
            if self.ticks > 150:  # more than it takes to look at each pair a few times
                raise OutOfTime

    with pytest.raises(OutOfTime):
        Pieces(complete(12, 1, **limits), Impatient(), True)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("limit", "game"),
    [
        ("MOST_PIECES", complete(8, max_cycle=4)),
        ("MOST_PIECES", complete(4, 1, max_chain=4)),
        ("MOST_VERTICES", complete(31, 1, max_cycle=2, max_chain=1)),
    ],
)
def test_a_formula_too_large_to_hold_is_no_answer(engine, limit, game, monkeypatch, caplog):
    monkeypatch.setattr(pieces, limit, 30)
    assert certcore.solve(game, cross_check=True).cross_check[engine] == "unknown"
    assert "too large" in caplog.text
    with pytest.raises(InputError, match="too large"):
        certcore.verify(game, [], engine=engine, time_limit=600)


@pytest.mark.parametrize(
    ("model", "complaint"),
    [
        (Deviation([0, 1, 2, 3], [(0, 1, 2, 3)]), "not an exchange"),
        (Deviation([0, 1, 2], [(4, 0, 1, 2)]), "not an exchange"),
        (Deviation([0, 1], [(1, 4)]), "not an exchange"),
        (Deviation([0, 1], [(4, 0), (4, 1)]), "vertex twice"),
        (Deviation([1], [(4, 1)]), "outside its coalition"),
        (Deviation([0, 1], [(4, 1)]), "does not block"),
    ],
)
def test_a_false_model_is_never_believed(model, complaint, monkeypatch):
    monkeypatch.setattr(SatOracle, "block", lambda *_: model)
    with pytest.raises(InternalError, match=complaint):
        certcore.verify(complete(4, 1, max_chain=2), [], engine="sat")


@pytest.mark.parametrize(
    ("steps", "complaint"),
    [
        ([(2, (0, 1))], "continues no chain"),
        ([(1, (4, 0)), (2, (0, 1)), (2, (0, 2))], "continues no chain"),
        ([(1, (4, 0)), (1, (5, 0))], "vertex twice"),
    ],
)
def test_steps_that_form_no_chain_are_never_believed(steps, complaint):
    with pytest.raises(InternalError, match=complaint):
        Pieces(complete(4, 2, max_chain=2), Clock(), True).plan(itertools.starmap(Piece, steps))
