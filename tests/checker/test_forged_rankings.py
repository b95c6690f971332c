"""False claims about levels and donors, each of which breaks one condition, and drawn ones."""

import copy
from collections import Counter
from random import Random

import pytest

import certcore
from certcore import Game, InvalidCertificate
from certcore.checker.certificate_file import from_document
from certcore.fuzzing.brute_force import BruteForce
from certcore.fuzzing.judging import why_false
from certcore.generators.arc_games import small_arc_game
from certcore.generators.random_people import (
    random_ranking,
    with_compatible_pairs,
    with_people,
    with_random_donors,
)
from certcore.generators.small_games import small_game
from certcore.model.people import WithDonors
from certcore.model.stability import CORES
from certcore.support.errors import Unproved
from tests.checker.packing import apply, part, prices
from tests.checker.test_forged_claims import with_plan
from tests.checker.test_forged_steps import by_dual, document, level, ranked, rejected
from tests.checker.test_totals import example

# Its plan is (a1 a2), where the donor e of a2 scores 3 and d scores 1. The best of all is (a2 b1 b2).
TRUE = example("cycles-ranking")
EXCHANGES, TRANSPLANTS, WEIGHT = TRUE["ranking"]
PARTS = TRUE["proof"]["levels"]
OPEN = {"optimal": False}


def claiming(*levels, parts=PARTS, **changes):
    return ranked(TRUE | {"proof": TRUE["proof"] | {"levels": parts}} | changes, *levels)


@pytest.mark.parametrize(
    "forged, reason",
    [
        (claiming(EXCHANGES, WEIGHT, TRANSPLANTS), "proof.unconstrained: level 2"),
        (claiming(TRANSPLANTS, EXCHANGES, WEIGHT), "proof.unconstrained: level 1"),
        (claiming(EXCHANGES, TRANSPLANTS), "a list of 2"),
        (claiming(EXCHANGES | {"value": 2}, TRANSPLANTS, WEIGHT), "exchanges: not the matching's value"),
        (claiming(EXCHANGES, TRANSPLANTS, WEIGHT | {"value": 4.5}), "max-weight: not the matching's value"),
        (claiming(EXCHANGES, TRANSPLANTS | {"unconstrained": 2}, WEIGHT), "not its unconstrained value"),
        (claiming(EXCHANGES, TRANSPLANTS, WEIGHT | {"unconstrained": 4}), "not its unconstrained value"),
        (TRUE | {"proof": TRUE["proof"] | {"unconstrained": None}}, "not its unconstrained value"),
        (TRUE | {"proof": {}}, "not its unconstrained value"),
        (TRUE | {"objective": level("max-weight", 4)}, "objective: it does not fit"),
        (claiming(EXCHANGES, TRANSPLANTS, WEIGHT, parts=[None, None, PARTS[2]]), "level 2: it has no proof"),
        # The best of all weighs only 3, but it has more transplants, so it says nothing of this level.
        (claiming(EXCHANGES, TRANSPLANTS, WEIGHT, parts=[*PARTS[:2], None]), "level 3: it has no proof"),
        (claiming(EXCHANGES, TRANSPLANTS, WEIGHT, parts=PARTS[:2]), "a list of 3"),
        (claiming(EXCHANGES, TRANSPLANTS | OPEN, WEIGHT, parts=[None]), "an earlier one is open"),
        (claiming(EXCHANGES | OPEN, TRANSPLANTS | OPEN, WEIGHT, parts=[]), "an earlier one is open"),
        (
            claiming(EXCHANGES, TRANSPLANTS | OPEN, WEIGHT | OPEN | {"bound": 9}, parts=[None]),
            "an earlier one is open",
        ),
        (
            claiming(EXCHANGES, TRANSPLANTS | OPEN | {"bound": 2.5}, WEIGHT | OPEN, parts=[None, None]),
            "level 2: it has no proof",
        ),
        (claiming(EXCHANGES, TRANSPLANTS | OPEN | {"bound": 3}, WEIGHT | OPEN, parts=[None]), "a list of 2"),
        (TRUE | {"donors": [["a1", "d"]]}, "max-weight: not the matching's value"),
        (claiming(EXCHANGES, TRANSPLANTS, WEIGHT | {"value": 2}, donors=[["a1", "d"]]), "proof: level 3"),
        (TRUE | {"donors": [["a1", "f"]]}, "donors: 'f' is no donor of 'a2'"),
        (TRUE | {"donors": [["a1", "a2"]]}, "donors: 'a2' is no donor of 'a2'"),
        (TRUE | {"donors": [["e", "e"]]}, "donors: 'e' is no donor of 'a1'"),
        (TRUE | {"donors": [["a1", None]]}, "None cannot be an id"),
        (TRUE | {"donors": [["a1"]]}, "its donors: expected a list of 2"),
        (TRUE | {"donors": []}, "its donors: expected a list of 1"),
        (TRUE | {"near_donors": []}, "near_donors: there is no near"),
        (claiming(level("uk-score", 4)), "ranking: uk-score needs each donor's 'age'"),
        (claiming(level("recipient:cPRA", 0)), "needs each recipient's 'cPRA'"),
        (claiming(*(level(f"recipient:{n}", 0) for n in range(21))), "give from 1 to 20"),
    ],
)
def test_a_forged_level_or_donor(forged, reason):
    rejected(forged, reason)


def test_without_named_donors_each_is_the_one_with_the_best_score():
    assert certcore.check(TRUE | {"donors": None}).certificate.donors == [("a1", "e")]


@pytest.mark.parametrize("bound", [3, 4.5])
def test_the_best_of_all_proves_a_bound(bound):
    claim = claiming(EXCHANGES, TRANSPLANTS | OPEN | {"bound": bound}, WEIGHT | OPEN, parts=[None, None])
    with pytest.raises(
        Unproved, match=r"the bound holds, but it is not proved to be the best by transplants$"
    ):
        certcore.check(claim)


def test_a_rival_need_only_tie_at_the_earlier_levels():
    """These prices would close the last level if a rival had to have 3 transplants."""
    step = prices([0, 0], [0, 27, 0, 0], per_level=[0, 8, 1])
    rejected(claiming(EXCHANGES, TRANSPLANTS, WEIGHT, parts=[*PARTS[:2], part(step, apply(0))]), "level 3")


def verified(plan, donors, *values, **more):
    ranking = [{"name": own["name"], "value": value} for own, value in zip(TRUE["ranking"], values)]
    game = Game.from_document(TRUE["game"])
    blocking = {"coalition": ["A"], "matching": [["a1", "a2"]]}
    return (
        document(game, "verify", "blocked", None, plan, donors=donors, ranking=ranking, blocking=blocking)
        | more
    )


def test_verify_states_the_values_of_the_given_plan_and_claims_no_more():
    plan, donors = [["b1", "b2", "a2"]], [["b1", "b2", "d"]]
    true = verified(plan, donors, 1, 3, 3)
    assert certcore.check(true)
    rejected(verified(plan, donors, 1, 3, 4), "not the matching's value")
    rejected(verified(plan, [["b1", "b2", "e"]], 1, 3, 3), "the donor 'e' cannot give to 'b1'")
    rejected(true | {"ranking": [level("exchanges", 1)]}, '"optimal" does not fit')
    rejected(true | {"ranking": [level("exchanges", 1, False)]}, '"optimal" does not fit')
    rejected(true | {"ranking": [level("exchanges", 1, None, bound=1)]}, "a bound goes with")
    free = {"unconstrained": TRUE["proof"]["unconstrained"]}
    ranking = [own | {"unconstrained": own["value"]} for own in true["ranking"]]
    assert certcore.check(true | {"ranking": ranking, "proof": free})
    rejected(true | {"ranking": ranking, "proof": {}}, "not its unconstrained value")
    with pytest.raises(Unproved, match="no proof of the unconstrained values"):
        certcore.check(true | {"ranking": [*true["ranking"][:2], ranking[2]]})
    free = {"unconstrained": {"levels": free["unconstrained"]["levels"]}}
    rejected(verified([], [], 0, 0, 0, proof=free), "proof.unconstrained: level 1")


@pytest.mark.parametrize("engine", ["search", "cycles"])
def test_with_its_proof_left_out_a_true_claim_is_not_proved(engine):
    found = certcore.solve(aged(1, 1), engine=engine).to_document() | {"proof": None}
    with pytest.raises(Unproved, match="there is no proof"):
        certcore.check(found)
    rejected(found | {"objective": level("transplants", 4)}, "objective: it does not fit")


def test_an_empty_core_has_no_ranking():
    rejected(
        example("empty") | {"ranking": [{"name": "transplants", "value": 0}]}, "ranking: it does not fit"
    )


def test_without_a_ranking_the_best_of_all_is_not_read():
    empty = example("empty")
    assert certcore.check(empty | {"proof": empty["proof"] | {"unconstrained": 7}})


def aged(of_d, of_e):
    donors = {"a": {"a": {"age": 40}}}
    donors["b"] = {name: {"age": age, "scores": {"a": 1}} for name, age in [("d", of_d), ("e", of_e)]}
    return Game({"A": ["a", "b"]}, [("a", "b", 2)], donors=donors)


@pytest.mark.parametrize("engine", ["search", "cycles"])
def test_a_changed_age(engine):
    found = certcore.solve(aged(60, 61), objective="uk-score", engine=engine).to_document()
    assert found["donors"] == [["a", "d"]] and float(found["ranking"][0]["value"]) == 8.05
    rejected(found | {"game": aged(61, 61).to_document()}, "not the matching's value")
    found["ranking"][0].pop("unconstrained")
    rejected(found | {"game": aged(60, 59).to_document()}, "level 1")
    rejected(found | {"game": aged(60, "61").to_document()}, "'age', as a number")


@pytest.mark.parametrize("engine", ["search", "cycles"])
def test_the_donors_of_the_plan_to_stay_near_are_part_of_the_claim(engine):
    found = certcore.solve(aged(1, 1), near=[WithDonors.of("ab", [None, "e"])], engine=engine).to_document()
    assert (found["near_donors"], found["donors"]) == ([[None, "e"]], [["a", "e"]])
    assert certcore.check(found | {"near_donors": None})
    other, levels = found | {"near_donors": [["a", "d"]]}, [level("transplants", 2), level("near", 1)]
    rejected(other, "near: not the matching's value")
    rejected(ranked(other, *levels), "level 2")
    rejected(found | {"near_donors": [[None, "b"]]}, "near: not the matching's value")
    rejected(found | {"near_donors": [["e"]]}, "near: its donors: expected a list of 2")


def forgeries(result, brute, rng):
    """The same proof, with the values made to fit each change."""
    game, true = result.game, result.to_document()
    yield (
        "donors",
        with_plan(true, game, with_random_donors(game, game.number_matching(result.matching), rng)),
    )
    yield "plan", with_plan(true, game, game.name_matching(rng.choice(brute.core(result.core))))
    yield "order", ranked(true, *rng.sample(true["ranking"], len(true["ranking"])))
    changed = copy.deepcopy(game.to_document())
    for own in (
        *changed["recipients"].values(),
        *(d for of in changed["donors"].values() for d in of.values()),
    ):
        own |= {key: rng.choice([own[key], 30, 55]) for key in ("age", "cPRA") if key in own}
    yield "people", with_plan(true, Game.from_document(changed), result.matching)


def test_no_false_claim_passes():
    false = Counter()
    for seed in range(120):
        rng = Random(seed)
        game = (small_arc_game if seed % 2 else small_game)(rng)
        if not game.pair_count:
            continue
        game = with_people(with_compatible_pairs(game, rng) if seed % 3 == 0 else game, rng)
        result = certcore.solve(game, rng.choice(CORES), objective=random_ranking(game, rng))
        for change, forged in forgeries(result, BruteForce(game), rng) if result.answer == "found" else ():
            claim = from_document(forged)
            if why_false(claim, BruteForce(claim.game)):
                false[change] += 1
                with pytest.raises(InvalidCertificate):
                    certcore.check(claim)
    assert len(false) == 4 and min(false.values()) >= 4, false


def test_the_open_level_is_named_if_there_are_several():
    proof = TRUE["proof"] | {"levels": [], "unconstrained": None}
    with pytest.raises(Unproved, match=r"the best by exchanges$"):
        certcore.check(claiming(level("exchanges", 1, False), level("transplants", 2, False), proof=proof))


def valued(name, donors=None, recipients=None):
    """The value of the empty plan, where x can give to a, and b has no arc."""
    game = Game.from_arcs({"A": ["a", "b"]}, [("x", "a")], ["x"], 2, 1, donors=donors, recipients=recipients)
    return document(game, "verify", "unknown", None, [], ranking=[{"name": name, "value": 0}])


def test_a_property_is_needed_of_just_those_with_an_arc():
    ages = {v: {v: {"age": 30}} for v in "ax"}
    for true in (valued("uk-score", ages), valued("recipient:blood_group", None, {"a": {"blood_group": 1}})):
        with pytest.raises(Unproved):
            certcore.check(true)
    for v in "ax":
        rejected(valued("uk-score", {v: ages[v]}), "there is none for 1 donor")
    groups = {v: {v: {"blood_group": "A"}} for v in "ax"}
    rejected(valued("same-blood-group", groups, {"a": {"blood_group": "A+"}}), "as O, A, B or AB")
    rejected(valued("recipient:cPRA", None, {"a": {"cpra": 1}}), "Did you mean 'cpra'")
    rejected(valued("recipient:cPRA", None, {"a": {"cPRA": "high"}}), "as a number.* Add it to")


def test_a_whole_value_is_an_integer():
    measure, *_ = from_document(example("cycles-chain")).measures()
    assert [repr(measure.value(score)) for score in (3, 4)] == ["Fraction(3, 2)", "2"]


def test_as_large_asks_for_no_transplant_where_none_can_be_made():
    found = certcore.solve(Game({"A": ["a"]}), "strong", engine="search").to_document()
    found["proof"] |= {"levels": [by_dual([0, 0], [1]) | {"as_large": True}], "unconstrained": None}
    rejected(ranked(found, level("max-weight", 0, False, bound=-1)), "end before")


def test_people_are_listed_by_id_and_a_null_property_is_none():
    def with_donors(listing):
        return TRUE | {"game": TRUE["game"] | {"donors": TRUE["game"]["donors"] | {"b1": listing}}}

    rejected(with_donors([]), "must be listed by id")
    rejected(with_donors({7: {}, "7": {}}), "has an id twice")
    assert certcore.check(with_donors({"b1": {"age": None}})).certificate.game == from_document(TRUE).game
