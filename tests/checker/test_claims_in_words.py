"""A verdict names every setting that weakens the claim, and keeps the source apart from what is proved."""

from dataclasses import replace

import pytest

import certcore
from certcore.checker.verdicts import check_paths, claim
from certcore.model.provenance import NOT_PROVED, Provenance
from certcore.model.stability import Stability
from tests.checker.test_forged_steps import PATH

LARGEST = "has more than 2 transplants"
RELAXED = "the relaxed strong core (slack 1)"


@pytest.mark.parametrize(
    "settings, name, later",
    [
        (("weak",), "the weak core", "the core"),
        (("tu",), "the TU core", "the core"),
        (("strong", 1), RELAXED, RELAXED),
        (("weak", 0, 2), *["the relaxed weak core (coalitions of at most 2 players)"] * 2),
    ],
)
def test_the_name_of_a_core(settings, name, later):
    assert (Stability(*settings).name, Stability(*settings).short_name) == (name, later)


@pytest.mark.parametrize(
    "run, words",
    [
        (
            lambda: certcore.solve(PATH, "strong", slack="least"),
            f"the matching is in {RELAXED}, and none in {RELAXED} {LARGEST}; no matching needs less slack",
        ),
        (
            lambda: certcore.verify(PATH, [], "strong", slack="least"),
            "the matching is blocked, so it is not in the strong core, "
            "and the least slack that it needs is 2",
        ),
        (
            lambda: certcore.solve(PATH, near=[("a", "b")]),
            f"the matching is in the weak core, and none in the core {LARGEST}, or ties so far and has more "
            "than 2 kept transplants",
        ),
    ],
)
def test_the_settings_in_words(run, words):
    assert claim(run()) == words


@pytest.mark.parametrize("options", [(), ("--split 3",)])
@pytest.mark.parametrize("proved", [True, False])
def test_the_source_is_given_as_stated(proved, options, tmp_path, capsys):
    result, source = certcore.solve(PATH, engine="search"), Provenance((("p.csv", "00"),), options, ("Odd.",))
    replace(result, source=source, proof=result.proof if proved else None).save(tmp_path / "run.json")
    assert check_paths([tmp_path / "run.json"]) == (0 if proved else 3)
    assert capsys.readouterr().out.splitlines()[1:] == [
        f"  source, as the certificate states it. {NOT_PROVED}",
        "    file: p.csv, SHA-256 00",
        *(f"    options: {option}" for option in options),
        "    warning: Odd.",
    ]


def test_a_structure_in_words():
    assert claim(certcore.structure(PATH).to_certificate()).endswith("meets the stated lower bounds")


def test_a_theorem_is_named_once():
    theorems = certcore.solve(PATH, "strong", engine="couples").theorems
    assert len(set(theorems)) == len(theorems) == 2
