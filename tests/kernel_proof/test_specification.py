"""The specification says what the brute force says, and the proof that the checker meets it has no gap."""

import json
import re
import subprocess
from collections import Counter
from fractions import Fraction
from random import Random

import certcore
from certcore.fuzzing.brute_force import BruteForce, Ranking, Relaxed
from certcore.fuzzing.cases.drawn_cases import draw_case, varied
from certcore.fuzzing.cases.scope import Scope
from certcore.generators.random_people import random_ranking
from certcore.support.errors import InputError
from tests.conftest import ROOT
from tests.encodings_.cases import SETTINGS
from tests.kernel_proof.conftest import built

SOURCES = [path for path in (ROOT / "verified").rglob("*.lean") if ".lake" not in path.parts]


def enumerated(path):
    """By whether it is in the core and its utilities, the best merit of any plan."""
    best = {}
    for line in subprocess.check_output([built("enumerate"), path], text=True).splitlines():
        stable, utilities, merits = re.fullmatch(r"(\w+) (\[.*\]) \[(.*)\]", line).groups()
        key, merit = (stable == "true", tuple(json.loads(utilities))), tuple(map(Fraction, merits.split(",")))
        best[key] = max(merit, best.get(key, merit))
    return best


def test_plans_cores_and_criteria_are_those_of_brute_force(tmp_path):
    seen = Counter()
    for number in range(400):
        case, rng = varied(draw_case(31, number, Scope())[1]), Random(number)
        game, setting = case.asked_game, rng.choice([Relaxed("weak", 0, None), *SETTINGS])
        if len(game.vertices) > 7:
            continue
        near, objective = rng.choice([None, case.matching]), random_ranking(game, rng)
        settings = {"slack": setting[1], "max_coalition": setting[2], "near": near, "keep": case.keep}
        try:
            result = certcore.solve(game, setting.core, objective=objective, **settings)
        except InputError:  # the game lacks what the ranking reads
            continue
        if result.answer != "found":
            continue
        result.save(path := tmp_path / "asked.json")
        brute, ranking, expected = (
            BruteForce(game, result.keep),
            Ranking(game, result.criteria, result.near),
            {},
        )
        for whole in brute.matchings:
            rest = [exchange for exchange in whole if exchange not in brute.standing]
            key, merit = (brute.in_core(whole, setting), tuple(game.utilities(rest))), ranking.merit(rest)
            expected[key] = max(merit, expected.get(key, merit))
        assert enumerated(path) == expected, number
        seen.update([*(name.partition(":")[0] for name in result.criteria), setting.core])
        traits = brute.standing, game.donors, game.rules.player_limits, game.rules.no_transplants_between
        seen.update(n for n, trait in enumerate((*traits, game.altruists, game.compatible_pairs)) if trait)
    assert len(seen) == 12 + 3 + 6, seen


def test_no_source_can_get_round_the_proof():
    """`Axioms.lean`, which CI runs, also holds the theorem to Lean's three axioms."""
    banned = (
        r"\b(sorry|admit|native_decide|unsafe|implemented_by|extern|axiom|opaque|ofReduceBool)\b|\+native"
    )
    assert len(SOURCES) > 10 and [path.name for path in SOURCES if re.search(banned, path.read_text())] == []


def test_what_is_trusted_does_not_rest_on_the_rest():
    trusted = [path for path in SOURCES if path.parent.name in ("Spec", "Reader") and path.stem != "Evidence"]
    imported = {name for path in trusted for name in re.findall(r"^import (\w+)", path.read_text(), re.M)}
    assert imported == {"Std", "Spec", "Reader"}
    assert "Reader.Evidence" not in "".join(path.read_text() for path in trusted)
