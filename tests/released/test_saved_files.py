"""Files of format 1, which every later version must open. Never write them again."""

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
    "empty": "empty",
    "in-core": "in-core",
}


@pytest.mark.parametrize("name", ANSWERS)
def test_a_saved_certificate_is_valid(name):
    assert certcore.check(SAVED / f"{name}.cert.json").certificate.answer == ANSWERS[name]


def test_a_saved_game_opens_whole():
    assert certcore.load(SAVED / "game.json") == certcore.check(SAVED / "best.cert.json").certificate.game
