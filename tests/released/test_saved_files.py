"""Files of formats 1 and 2, which every later version must open. Never write them again."""

import pytest

import certcore
from tests.conftest import ROOT

SAVED = ROOT / "tests" / "saved"
ANSWERS = {
    "best": "found",
    "blocked": "blocked",
    "couples-best": "found",
    "couples-empty": "empty",
    "couples-found": "found",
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
