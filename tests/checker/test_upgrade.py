"""Certificates of formats 1 and 2 keep their verdicts: the upgrade lets no forgery through."""

import copy
import json
from decimal import Decimal

import pytest

import certcore
from certcore import Game, InputError, InvalidCertificate
from certcore.checker.certificate_file import from_document
from certcore.model.upgrade import earlier_game
from certcore.support.errors import Unproved, Unreadable
from tests.checker.packing import apply, part, prices
from tests.checker.test_forged_claims import is_true, places
from tests.checker.test_forged_packing import FORK, STABLE
from tests.checker.test_forged_steps import HEAVY_MIDDLE, PATH, document, level, rejected
from tests.conftest import ROOT

BOTH = "transplants-then-weight"


def saved(name):
    return json.loads((ROOT / "tests" / "saved" / f"{name}.cert.json").read_text(), parse_float=Decimal)


def old(game, plan, objective, proof, core="weak", format=2):
    new = document(game, "solve", "found", proof, plan, core, objective=objective)
    new |= {"format": f"certcore-certificate/{format}", "game": earlier_game(new["game"])}
    return {key: value for key, value in new.items() if key not in ("donors", "ranking")}


def dual(*listed):
    return {"prices": [*listed], "homes": [0] * len(listed), "sets": []}


def two_way(objective, core="weak", format=1, **parts):
    """The plan weighs 2, and the middle edge alone 5. The bonus makes the scores 5, 9 and 5."""
    with_bonus = {"matching": [0, 1, 2, 3], "dual": dual(1, 9, 9, 1, 0)}
    plain = {"matching": [1, 2], "dual": dual(0, 5, 5, 0, 0)}
    proof = {
        "stable": {"by": "cases", "groups": [], "steps": [apply(0)]},
        "largest": {"separator": []},
        "bonus": 4,
        "best": {"by": "cases", "steps": [{"rule": "dual", "dual": with_bonus["dual"]}, apply(0)]},
        "unconstrained": with_bonus if objective and objective["name"] == BOTH else plain,
    }
    return old(HEAVY_MIDDLE, [["a", "b"], ["c", "d"]], objective, proof | parts, core, format)


def step(weights, listed, per_transplant, per_score):
    new = prices(weights, listed) | {"per_transplant": per_transplant, "per_score": per_score}
    del new["per_level"]
    return new


def by_x(price, per_transplant, per_score):
    return part(step([0], [0, 0, 0, 0, price], per_transplant, per_score), apply(0))


def packed(chain, objective, **parts):
    return old(FORK, [[*chain]], objective, {"stable": STABLE, "unconstrained": None, **parts})


MOST = {"largest": by_x(2, 1, 0)}
OF_MOST = {**MOST, "best": by_x(4, 1, 1)}
WITH_TOTALS = {"by": "cases", "totals": [], "steps": [step([0], [0, 5, 5, 0], 2, 1), apply(0)]}


@pytest.mark.parametrize(
    "certificate, levels",
    [
        (two_way(None), [("transplants", 4)]),
        (two_way(level(BOTH, 2)), [("transplants", 4), ("max-weight", 2)]),
        (two_way(level("max-weight", 2), "strong"), [("max-weight", 2)]),
        (two_way(level("max-weight", 2), "strong", 2, best=WITH_TOTALS), [("max-weight", 2)]),
        (two_way(None) | {"ranking": 7, "note": "", "slack": 0}, [("transplants", 4)]),
        (packed("xab", level("transplants", 2), **MOST), [("transplants", 2)]),
        (
            packed("xab", level("transplants", 2), largest=MOST["largest"] | {"totals": 7, "as_large": True}),
            [("transplants", 2)],
        ),
        (packed("xa", level("max-weight", 1.5), best=by_x(3, 0, 1)), [("max-weight", 1.5)]),
        (packed("xab", level(BOTH, 1), **OF_MOST), [("transplants", 2), ("max-weight", 1)]),
        (
            packed("xab", level(BOTH, 1), **OF_MOST, unconstrained={"matching": [[4, 0, 1]], **MOST}),
            [("transplants", 2), ("max-weight", 1)],
        ),
    ],
)
def test_a_valid_certificate_stays_valid_and_is_not_changed(certificate, levels):
    before = copy.deepcopy(certificate)
    checked = certcore.check(certificate).certificate
    assert [(own.name, own.value) for own in checked.ranking] == levels and certificate == before
    assert certcore.check(checked.to_document())


@pytest.mark.parametrize(
    "certificate, optimal, words",
    [
        (two_way(level("max-weight", 2, False)), [False], "core, but"),
        (two_way(level(BOTH, 2, False), bonus=None, best=None), [True, False], "core, but"),
        (two_way(level(BOTH, 2, False, bound=3)), [True, False], "the bound holds"),
        (two_way(level(BOTH, 2)) | {"proof": None}, [True, True], "no proof"),
        (two_way(level(BOTH, 2, False)) | {"proof": None}, [False, False], "no proof"),
        (packed("xa", level("transplants", 1, False)), [False], "core, but"),
        (packed("xa", level(BOTH, 1.5, False), unconstrained=7), [False, False], "core, but"),
        (packed("xac", level(BOTH, 0.5, False, bound=1), **OF_MOST), [True, False], "the bound holds"),
    ],
)
def test_an_open_question_stays_open(certificate, optimal, words):
    assert [own.optimal for own in from_document(certificate).ranking] == optimal
    with pytest.raises(Unproved, match=words):
        certcore.check(certificate)


@pytest.mark.parametrize(
    "forged, reason",
    [
        (two_way(level("max-weight", 2)), "may differ in size"),
        (two_way(level("max-weight", 2), bonus=0), "end before"),
        (two_way(level("max-weight", 2), bonus=0, best=WITH_TOTALS, format=2), "end before"),
        (two_way(level(BOTH, 2), bonus=5), "too low"),
        (two_way(level(BOTH, 2), bonus=3), "end before"),
        *((two_way(level(BOTH, 2), bonus=bonus), "bonus") for bonus in (-1, True, 4.0, "4", None)),
        (two_way(level(BOTH, 2), largest=7), "malformed"),
        (two_way(level(BOTH, 3)), "not the matching's value"),
        (two_way(level(BOTH, 2, bound=3)), "a bound goes with"),
        (two_way(level(BOTH, 2, False, bound=1.5)), "end before"),
        (two_way(level("min-weight", 2), "strong"), "end before"),
        (two_way(level("transplants", 4)), "objective: it does not fit"),
        (two_way(level("exchanges", 2), "strong"), "objective: it does not fit"),
        (two_way(level("near", 2)), "it does not fit near"),
        (two_way(level(["max-weight"], 2)), "malformed"),
        (two_way(None) | {"utilities": {"A": Decimal("1e9999999")}}, "malformed"),
        *((two_way(None) | {key: 1}, "needs format 2") for key in ("slack", "max_coalition")),
        (packed("xab", None, **MOST), "objective: it does not fit"),
        (packed("xab", level("max-weight", 1), best=by_x(4, 1, 1)), "end before"),
        (packed("xa", level("min-weight", 1.5), best=by_x(3, 0, -1)), "at least 0"),
        (packed("xa", level("max-weight", 1.5), best=by_x(3, -1, 1)), "per_transplant"),
        (packed("xa", level("max-weight", 1.5), best=by_x(3, False, 1)), "per_transplant"),
        (packed("xa", level("max-weight", 1.5), best=by_x(3, 1, 1)), "worth more than its prices"),
        (packed("xab", level("transplants", 2), largest=by_x(2, 1, 1)), "per_score"),
        (packed("xab", level("transplants", 2), largest=by_x(2, 1, None)), "per_score"),
        (packed("xa", level(BOTH, 1.5), **OF_MOST), "level 1: the steps end before"),
        (packed("xac", level(BOTH, 0.5), **OF_MOST), "level 2: the steps end before"),
        (packed("xab", level(BOTH, 1), **OF_MOST, unconstrained={"matching": [[4, 0, 2]]}), "level 2"),
        (packed("xac", level(BOTH, 0.5), **OF_MOST, unconstrained={"matching": [[4, 0, 1]]}), "no proof"),
        (packed("xab", level(BOTH, 1), **OF_MOST, unconstrained={}), "malformed"),
    ],
)
def test_a_forgery_stays_invalid(forged, reason):
    rejected(forged, reason)


@pytest.mark.parametrize("key", ["donors", "near_donors", "ranking", "quota"])
def test_format_2_has_no_key_of_a_later_one(key):
    with pytest.raises(Unreadable, match=f"'{key}' is unknown"):
        certcore.check(two_way(None, format=2) | {key: None})


def test_the_best_of_all_is_kept_and_the_old_parts_are_not():
    largest = from_document(two_way(None)).proof
    assert largest.keys() == {"stable", "levels", "unconstrained"}
    assert largest["unconstrained"] == {"levels": [{"by": "barrier", "separator": []}]}
    assert certcore.check(
        packed("xab", level(BOTH, 1), **OF_MOST, unconstrained={"matching": [[4, 0, 1]], **OF_MOST})
    )


def test_with_no_level_for_them_transplants_count_for_each_player_and_no_total():
    best = part(step([2, -1], [0] * 5, 3, 1)) | {"totals": [[0]]}
    (upgraded,) = from_document(packed("xa", level("max-weight", 1.5), best=best)).proof["levels"][0]["steps"]
    assert (upgraded["weights"], upgraded["per_level"]) == ([5, -1], [1])


def test_doubling_a_dual_makes_no_integer_of_true():
    best = {"by": "cases", "steps": [{"rule": "dual", "dual": dual(True, 9, 9, 1, 0)}, apply(0)]}
    rejected(two_way(level(BOTH, 2), best=best), "expected an integer")


def test_what_a_player_can_do_alone_is_upgraded_too():
    game = Game.from_arcs({"A": ["a"], "B": ["b", "x"]}, [("x", "b")], ["x"], 2, 1)
    entry = {"matching": [[1, 0]], "largest": part(step([0], [0, 1], 1, 0), apply(0))}
    unknown = old(game, None, None, {"alone": {"players": [None, entry]}}) | {"answer": "unknown"}
    with pytest.raises(Unproved):
        certcore.check(unknown)
    entry["matching"] = []
    rejected(unknown, "player 1: largest: the steps end before")


def test_a_score_counts_for_nothing_in_an_empty_core():
    forged = saved("cycles-empty")
    next(own for own in forged["proof"]["empty"]["steps"] if own["rule"] == "prices")["per_score"] = 1
    rejected(forged, "proof.empty")


def test_a_game_of_format_1_passes_over_unknown_keys_and_no_later_one_does():
    people = {"donors": {"a": {"d": {}}}}
    assert Game.from_document(earlier_game(PATH.to_document()) | people | {"note": 1}) == PATH
    assert Game.from_document(PATH.to_document() | people | {"format": None, "note": 1}).donors
    assert Game.from_document(FORK.to_document() | {"format": None}) == FORK
    for change, reason in [({"note": 1}, "'note' is unknown"), ({"format": "certcore-game/4"}, "upgrade")]:
        with pytest.raises(InputError, match=reason):
            Game.from_document(PATH.to_document() | change)


@pytest.mark.parametrize(
    "certificate",
    [
        two_way(level(BOTH, 2)),
        two_way(level("max-weight", 2), "strong", 2, best=WITH_TOTALS),
        packed("xab", level(BOTH, 1), **OF_MOST, unconstrained={"matching": [[4, 0, 1]], **MOST}),
    ],
)
def test_damage_at_any_place_gives_a_true_claim_or_a_rejection(certificate):
    certificate, verdicts = copy.deepcopy(certificate), set()
    for container, key in list(places(certificate)):
        value = container[key]
        for junk in [None, -1, 0, Decimal("1e9999999"), "a", [], [[]], {}]:
            container[key] = junk
            try:
                verdicts.add(is_true(certcore.check(certificate).certificate))
            except InvalidCertificate:
                verdicts.add("rejected")
        container[key] = value
    assert verdicts == {True, "rejected"}
