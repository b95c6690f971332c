"""Attacks on the checker: a true proof attached to a claim that brute force says is false."""

from collections.abc import Iterator
from random import Random

from certcore.checker import certificate_file, claims
from certcore.fuzzing.brute_force import BruteForce
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.forging.forged_claims import CHANGES, PACKING_CHANGES, SETTING_CHANGES
from certcore.fuzzing.forging.forged_rankings import RANKING_CHANGES
from certcore.fuzzing.forging.forged_rules import RERUN_CHANGES, RULE_CHANGES
from certcore.fuzzing.judging import why_false
from certcore.fuzzing.probes import Examiner, Fault, Probe
from certcore.model.certificate import Certificate
from certcore.support import json_reading, json_writing
from certcore.support.errors import InvalidCertificate, Unproved


class ForgeryAccepted(Fault):
    """The checker accepts this false certificate."""

    def __init__(self, forged: Certificate, message: str) -> None:
        super().__init__("forgery accepted", message)
        self.forged = forged


def attack_checker(examiner: Examiner, case: Case, probe: Probe) -> None:
    """Raise Fault unless the checker accepts the engine's certificate as a file, and no forgery of it."""
    true = examiner.ask(probe, case)
    try:
        certificate_file.check(json_reading.loads(json_writing.dumps(true.to_document()), "the certificate"))
    except InvalidCertificate as error:
        raise Fault("saved certificate", f"{probe}: its certificate fails once saved ({error}).") from error
    for part, forged, objection in forgeries(true, case, probe, examiner.thorough):
        if _is_accepted(forged):
            message = f"With {part} changed, the checker accepts the proof of {probe}, but {objection}."
            raise ForgeryAccepted(forged, message)
        examiner.tally["Checker", "forgeries rejected"] += 1


def forgeries(
    true: Certificate, case: Case, probe: Probe, thorough: bool
) -> Iterator[tuple[str, Certificate, str]]:
    """Each with the part that was changed, and why its claim is false."""
    rng = Random(f"{case.seed} {probe}")
    changes = CHANGES + PACKING_CHANGES if probe.engine == "cycles" else CHANGES
    of_ranking, of_rerun = RANKING_CHANGES if true.ranking else [], RERUN_CHANGES if case.is_rerun else []
    for choices in changes, SETTING_CHANGES, of_ranking, RULE_CHANGES, of_rerun:
        for _ in range(len(choices) // 3 * (10 if thorough else 1)):
            part, change = rng.choice(choices)
            forged = change(true, case.brute, rng)
            if forged is true:
                continue
            same = forged.game is true.game and forged.keep is true.keep
            objection = why_false(forged, case.brute if same else BruteForce(forged.game, forged.keep))
            if objection is not None:
                yield part, forged, objection


def _is_accepted(claim: Certificate) -> bool:
    try:
        claims.check_certificate(claim)
    except Unproved:
        return claim.cut_short  # then the checker vouches for its bounds, and for what it does not leave open
    except InvalidCertificate:
        return False
    return True
