"""Files of each format, which every later version must open. Never write them again."""

from fractions import Fraction

import pytest

import certcore
from tests.conftest import ROOT

SAVED = ROOT / "tests" / "saved"
ANSWERS = {
    "alone-blocked": "blocked",
    "alone-found": "found",
    "best": "found",
    "blocked": "blocked",
    "couples-best": "found",
    "couples-empty": "empty",
    "couples-found": "found",
    "cycles-alone-found": "found",
    "cycles-best": "found",
    "cycles-blocked": "blocked",
    "cycles-branch": "found",
    "cycles-empty": "empty",
    "cycles-found": "found",
    "cycles-in-core": "in-core",
    "cycles-set": "found",
    "cycles-slack-least": "found",
    "cycles-source": "found",
    "cycles-totals": "found",
    "empty": "empty",
    "in-core": "in-core",
    "ranking-as-large": "found",
    "ranking-compatible-pair": "found",
    "ranking-couples": "found",
    "ranking-near": "found",
    "ranking-offers": "found",
    "ranking-uk": "found",
    "ranking-verify": "in-core",
    "rules-rerun": "found",
    "slack-least": "found",
    "slack-most-gain": "blocked",
    "slack-near": "found",
    "totals": "found",
    "tu-empty": "empty",
}


@pytest.mark.parametrize("name", ANSWERS)
def test_a_saved_certificate_is_valid(name):
    assert certcore.check(SAVED / f"{name}.cert.json").certificate.answer == ANSWERS[name]


def test_a_saved_structure_is_valid_and_keeps_its_claim():
    claim = certcore.check(SAVED / "structure.cert.json").certificate.claim
    assert claim["cliques"] == [["A", "B", "C"], ["W"], ["Y"]] and claim["K0"] == ["W"]


def test_a_saved_certificate_keeps_its_settings():
    saved = certcore.check(SAVED / "cycles-slack-least.cert.json").certificate
    assert (saved.core, saved.slack, saved.slack_lower_bound, saved.max_coalition, saved.near) == (
        "tu",
        2,
        2,
        2,
        [],
    )


@pytest.mark.parametrize("kind", ["", "cycles-"])
def test_a_saved_game_opens_whole(kind):
    certificate = certcore.check(SAVED / f"{kind}best.cert.json").certificate
    assert certcore.load(SAVED / f"{kind}game.json") == certificate.game


def test_a_saved_source_keeps_its_warnings(caplog):
    game = certcore.load(SAVED / "cycles-source-game.json")
    source = certcore.check(SAVED / "cycles-source.cert.json", game).certificate.source
    assert source.options == ("--split 2", "--max-cycle 3", "--seed 0") and len(source.warnings) == 2
    assert all(warning in caplog.text for warning in source.warnings)


def test_a_saved_ranking_keeps_its_levels_and_its_donors():
    saved = certcore.check(SAVED / "ranking-offers.cert.json").certificate
    assert [(level.name, level.value, level.unconstrained) for level in saved.ranking] == [
        ("transplants", 4, 5),
        ("uk-score", Fraction("17.17599"), Fraction("22.69587")),
        ("same-blood-group", 3, 3),
        ("recipient:cPRA", 165, Fraction("276.5")),
    ]
    assert saved.matching == [("e1",), ("n1", "n2"), ("x", "e2")]
    assert saved.donors == [("e1",), ("n1", "ann"), ("x", "ed")]
    assert certcore.check(SAVED / "ranking-near.cert.json").certificate.near[0].donors == ("ann", None)


@pytest.mark.parametrize(
    "name, certificates",
    [("donors", ["near", "as-large"]), ("donors-cycles", ["offers", "uk", "compatible-pair", "verify"])],
)
def test_a_saved_game_keeps_its_people(name, certificates):
    game = certcore.load(SAVED / f"{name}-game.json")
    ann, bo = sorted(game.donors_of(game.index["n2"]))
    assert (ann.id, ann.properties, bo.properties["age"]) == ("ann", {"age": 41, "blood_group": "A"}, 67.5)
    assert game.recipients[game.index["s1"]] == {"blood_group": "A", "cPRA": 12.5}
    assert all(certcore.check(SAVED / f"ranking-{own}.cert.json", game) for own in certificates)


def test_a_saved_rerun_keeps_its_rules_and_its_earlier_plan():
    game = certcore.load(SAVED / "rules-game.json")
    saved = certcore.check(SAVED / "rules-rerun.cert.json", game).certificate
    assert vars(game.rules) == {
        "max_cycle": 3,
        "max_chain": 0,
        "player_limits": {"Belgium": {"max_chain": 2}},
        "no_transplants_between": (("Austria", "Belgium"),),
    }
    assert saved.standing == [("A3", "C1", "C2"), ("N1", "B1", "B2")] and saved.keep[0] == ("A1", "A2")
    assert saved.withdrawn == [("A2", "Austria", False)]


def test_a_saved_structure_of_a_game_with_donors_is_valid():
    saved = certcore.check(SAVED / "donors-structure.cert.json").certificate
    assert ["A", "B"] in saved.claim["cliques"] and saved.game.donors
