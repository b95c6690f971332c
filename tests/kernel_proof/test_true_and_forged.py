"""The verified checker confirms what the engines write, and none of the fuzzer's forgeries.

CERTCORE_GAMES sets the number of fuzz cases, for a longer run.
"""

import os
from collections import Counter

import pytest

import certcore
from certcore.checker.certificate_file import read_any_certificate
from certcore.fuzzing.cases.drawn_cases import draw_case, varied
from certcore.fuzzing.cases.scope import Scope
from certcore.fuzzing.examine import Settings, probes_for
from certcore.fuzzing.forging.forgery import forgeries
from certcore.fuzzing.probes import Examiner
from certcore.kernel_proof.translation import translate
from certcore.kernel_proof.verified_program import CONFIRMED, NOT_CONFIRMED, UNREADABLE
from certcore.model.certificate import Certificate
from certcore.support.clock import Clock
from certcore.support.errors import InputError
from tests.conftest import ROOT

CASES, SHARES = int(os.environ.get("CERTCORE_GAMES", 40)), 4
FILES = sorted(
    path for folder in ("examples", "tests/saved") for path in (ROOT / folder).rglob("*.cert.json")
)


def test_every_example_and_saved_certificate(program, cli):
    answers = [path for path in FILES if isinstance(read_any_certificate(path), Certificate)]
    for path in answers:
        alone, both = cli("check", path), cli("check", path, "--verified")
        word = "CONFIRMED" if not read_any_certificate(path).cut_short else "PARTLY CONFIRMED"
        assert f"verified checker: {word}:" in both.out and both.status == alone.status, both.out
        assert ("the Python that rewrote" in both.out) == (
            '"certcore-certificate/3"' not in path.read_text()
        ), path
    assert len(answers) > 50


def own_translation(forged):
    """The translator is written for true proofs, and may fail on others in any way."""
    try:
        return translate(forged, Clock(5))
    except Exception:
        return None


@pytest.mark.parametrize("share", range(SHARES))
def test_fuzz_cases(ask, share):
    seen = Counter()
    for number in range(share, CASES, SHARES):
        drawn, examiner = varied(draw_case(30, number, Scope())[1]), Examiner(60)
        for probe in (each for each in probes_for(drawn, Settings()) if each.engine not in ("sat", "smt")):
            case = drawn.first_run if probe.question == "verify" else drawn
            try:
                true = examiner.ask(probe, case)
            except InputError:  # the game lacks what the ranking reads
                continue
            translation = translate(true, Clock(60))
            if probe.test != "forgery":
                status, lines = ask(true.to_document(), translation)
                assert status == CONFIRMED, (number, str(probe), lines)
                seen[true.answer] += 1
                continue
            for part, forged, objection in forgeries(true, case, probe, thorough=False):
                for proof in filter(None, (translation, own_translation(forged))):
                    status, lines = ask(forged.to_document(), proof)
                    assert status in (NOT_CONFIRMED, UNREADABLE), (number, str(probe), part, objection, lines)
                    seen["rejected" if status == NOT_CONFIRMED else "refused"] += 1
    print(dict(seen))
    assert seen["found"] and seen["blocked"] and seen["in-core"] and seen["rejected"] > seen["refused"]


@pytest.mark.parametrize(
    "name, reading, question",
    [
        ("uk/uk1000.json.xz", {"split": 15}, {}),
        ("uk/uk300.json", {"split": 4, "max_cycle": 3}, {"core": "strong", "slack": "least"}),
        ("uk/genxml-0.xml", {"split": 5}, {"objective": "min-weight"}),
        ("programmes/six-200.json.xz", {"max_cycle": 3, "max_chain": 20}, {}),
        ("programmes/six-300.json.xz", {"max_cycle": 3, "max_chain": 2}, {"core": "tu", "objective": "uk"}),
    ],
)
def test_real_pools(ask, data, name, reading, question):
    result = certcore.solve(certcore.load(data / name, **reading), **question)
    assert ask(result.to_document(), translate(result, Clock()))[0] == CONFIRMED
