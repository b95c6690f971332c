"""Players' own limits, closed routes and exchanges that stand."""

import itertools
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

import certcore
from certcore.encodings import smt_oracle
from certcore.encodings.blocking_definition import Deviation, is_plan
from certcore.encodings.counting.choice import are_free_swaps
from certcore.encodings.sat_engine import SatOracle
from certcore.fuzzing.brute_force import all_exchanges
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.cases.drawn_cases import ruled, run_again
from certcore.fuzzing.judging import why_false
from certcore.generators.random_people import random_ranking
from certcore.model.game import Game
from certcore.model.people import WithDonors
from certcore.model.programme_rules import Rules
from certcore.model.stability import Stability
from certcore.second_opinion.cross_check import Disagreement, second_opinions
from certcore.second_opinion.exporting import formula_of
from certcore.support.clock import Clock
from certcore.support.errors import InternalError
from tests.encodings_.cases import SETTINGS, WITH_PEOPLE, dimacs, smt2
from tests.encodings_.test_encode import cvc5_finds_a_model

AGREED = {"sat": "agrees", "smt": "agrees"}


def with_limits_of_f(**limits):
    """F can be in a cycle of three, or at the end of a chain of two. N has such a chain by itself."""
    arcs = ["fa", "ab", "bf", "na", "af", "nb", "ba"]
    players = {"F": ["f"], "N": ["a", "b", "n"]}
    return Game.from_arcs(players, map(tuple, arcs), ["n"], 3, 2, player_limits={"F": limits})


def drawn_cases(seed, count, change):
    rng = Random(seed)
    for draw in itertools.islice(itertools.cycle(WITH_PEOPLE.values()), count):
        core, slack, limit = rng.choice(SETTINGS)
        case = change(ruled(Case(draw(rng), [], ""), rng), rng)
        if case.is_small and not case.is_unclear:
            yield rng, case, {"core": core, "slack": rng.choice((slack, 0)), "max_coalition": limit}


@pytest.mark.parametrize(
    ("engine", "sums", "count"), [("sat", False, 240), ("smt", False, 36), ("smt", True, 36)]
)
def test_the_engines_agree_with_brute_force_under_rules(engine, sums, count, monkeypatch):
    monkeypatch.setattr(smt_oracle, "needs_sums", lambda _: sums)
    seen = set()
    for rng, case, settings in drawn_cases(count + sums, count, lambda case, _: case):
        game = case.game
        verified = certcore.verify(game, case.matching[rng.randrange(2) :], engine=engine, **settings)
        assert why_false(verified, case.brute) is None
        assert why_false(certcore.solve(game, engine=engine, **settings), case.brute) is None
        seen.add((verified.answer, bool(game.rules.player_limits)))
    assert len(seen) == 4


@pytest.mark.parametrize(("engine", "count"), [("sat", 120), ("smt", 36), ("auto", 36)])
def test_a_rerun_is_solved_confirmed_and_encoded(engine, count):
    new_beside_standing = 0
    for rng, case, settings in drawn_cases(engine, count, run_again):
        if engine != "sat":
            settings |= {
                "objective": random_ranking(case.game, rng),
                "near": rng.choice((None, case.matching)),
            }
        result = certcore.solve(case.asked_game, engine=engine, keep=case.keep, **settings)
        assert why_false(replace(result, game=case.game_left), case.brute) is None
        new_beside_standing += 0 < len(case.brute.standing) < len(result.matching or ())
        if engine == "auto":
            assert second_opinions(result, 600) == AGREED
            for level in None, *result.criteria[-1:]:
                assert not cvc5_finds_a_model(formula_of(result, False, False, Clock(), level).smt2())
    assert new_beside_standing >= 3


def test_an_exchange_is_what_brute_force_takes_for_one():
    barred = 0
    for _, case, _ in drawn_cases(0, 60, lambda case, _: case):
        game = case.game
        unruled = all_exchanges(game.under(Rules(max(3, game.max_cycle), game.max_chain + 1)))
        allowed = [each for each in unruled if is_plan(game, [each])]
        assert allowed == all_exchanges(game)
        barred += len(unruled) - len(allowed)
    assert barred > 100


@pytest.mark.parametrize(
    ("limits", "witness"), [({"max_cycle": 2}, (0, 1, 2)), ({"max_chain": 1}, (3, 1, 0))]
)
def test_a_model_beyond_one_owners_limit_is_never_believed(limits, witness, monkeypatch):
    monkeypatch.setattr(SatOracle, "block", lambda *_: Deviation([0, 1], [witness]))
    assert certcore.verify(with_limits_of_f(), [], engine="sat").answer == "blocked"
    with pytest.raises(InternalError, match="not an exchange"):
        certcore.verify(with_limits_of_f(**limits), [], engine="sat")


@pytest.mark.parametrize(("limit", "is_free"), [(1, False), (2, True)])
def test_the_owner_of_a_stand_in_must_allow_the_exchange(limit, is_free):
    assert are_free_swaps(with_limits_of_f(max_chain=limit), [(3, 1, 2)], [[2, 0]]) == is_free


def test_steps_name_their_layer_only_if_there_are_several():
    layered, alike = ((with_limits_of_f(max_chain=limit), [], Stability("weak")) for limit in (1, 0))
    assert 'y1of1_3_1 step 1 of 1 "n" "a"' in smt2(*layered) and 'step 2 of 2 "a" "b"' in dimacs(*layered)
    assert 'y2_1_2 step 2 "a" "b"' in smt2(*alike)
    assert not any(f'2 "{giver}" "f"' in smt2(*each) for giver in "ab" for each in (layered, alike))


@pytest.mark.parametrize("looser", [{"player_limits": {}}, {"no_transplants_between": ()}])
def test_an_answer_is_denied_under_looser_rules_that_make_it_false(looser):
    arcs = map(tuple, ["fa", "ab", "bf", "cd", "dc"])
    rules = {"player_limits": {"F": {"max_cycle": 2}}, "no_transplants_between": [["C", "D"]]}
    game = Game.from_arcs({"F": ["f"], "N": ["a", "b"], "C": ["c"], "D": ["d"]}, arcs, **rules)
    result = certcore.solve(game, cross_check=True)
    assert (result.matching, result.cross_check) == ([], AGREED)
    with pytest.raises(Disagreement) as caught:
        second_opinions(replace(result, game=game.under(replace(game.rules, **looser))), 600)
    assert set(caught.value.opinions.values()) == {"disagrees"}


# A would leave the exchange of a1 and b, if that did not stand.
KEEP = [WithDonors.of(["a1", "b"], ["d1", None])]
GAME = Game.from_arcs(
    {"A": ["a1", "a2"], "B": ["b"]},
    [("a1", "a2"), ("a2", "a1"), ("a1", "b"), ("b", "a1")],
    donors={"a1": {name: {"scores": {"a2": 1, "b": 1}} for name in ("d1", "d2")}},
)


@pytest.mark.parametrize("matching", [[], [("a1", "a2")], [WithDonors.of(["a1", "b"], ["d2", "b"])]])
def test_a_plan_must_hold_the_exchanges_that_stand(cli, matching):
    true = certcore.solve(GAME, keep=KEEP, cross_check=True)
    assert (true.matching, true.cross_check) == (KEEP, AGREED)
    with pytest.raises(Disagreement) as caught:
        second_opinions(false := replace(true, matching=matching), 600)
    assert caught.value.opinions.by_claim()["sat"] == {"standing": "contradicted"}
    false.save("false.json")
    run = cli("encode", "false.json", "--to", "smt2", "-o", "f")
    assert run.status == 2 and "exchanges that stand" in " ".join(run.err.split())


def test_the_cross_check_does_not_take_what_stands_from_the_model(monkeypatch):
    monkeypatch.setattr("certcore.model.certificate.intact", lambda *_: [])
    with pytest.raises(Disagreement, match="of the rest"):
        certcore.solve(GAME, keep=KEEP, cross_check=True)


def test_the_formula_of_a_rerun_is_about_the_rest(cli):
    GAME.save("game.json")
    certcore.solve(GAME, keep=KEEP).save("c.json")
    run = cli("encode", "c.json", "--to", "smt2", "-o", "rest.smt2")
    assert run.status == 0 and "core of the rest" in " ".join(run.err.split())
    assert cli("encode", "game.json", "c.json", "--to", "smt2", "-o", "whole.smt2").status == 0
    assert [cvc5_finds_a_model(Path(f"{name}.smt2").read_text()) for name in ("rest", "whole")] == [
        False,
        True,
    ]
    Path("failed.csv").write_text("donor,recipient\nd1,b\n")
    run = cli("encode", "game.json", "c.json", "--failed", "failed.csv", "--to", "smt2", "-o", "f")
    assert run.status == 2 and "Something has failed" in run.err
