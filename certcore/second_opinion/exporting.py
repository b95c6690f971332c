"""The formula for a certificate's answer, for an outside solver."""

import logging

from certcore.checker.claims import check_certificate
from certcore.encodings.blocking_definition import Counterexample, Offer
from certcore.encodings.counting.hints import Hints
from certcore.encodings.export import Formula
from certcore.encodings.interruption import stopping_at_ticks
from certcore.encodings.loop import Loop
from certcore.model.certificate import Certificate
from certcore.second_opinion.asking import ENCODINGS
from certcore.second_opinion.questions import emptiness_of, stability_of
from certcore.support.clock import Clock
from certcore.support.errors import InvalidCertificate, Unproved, Unreadable


def formula_of(certificate: Certificate, as_cnf: bool, direct: bool, clock: Clock) -> Formula:
    """Unsatisfiable exactly when the plan is stable, or the core is empty.

    No hint can make a false claim unsatisfiable. But only a valid proof is sure to have all that a true one
    needs, so any other proof is not relied on.
    """
    if certificate.answer == "empty":
        question = emptiness_of(certificate, "empty", certificate.stability)
    else:
        question = stability_of(certificate, certificate.stability)
    sought, hints = question.sought, Hints(question.sought, question.part, Clock())
    if not _is_valid_by_cases(certificate, question.part):
        return Formula(sought, () if sought.is_coalition else _all_offers(sought, hints, as_cnf, clock))
    countable = (
        hints.has_barriers and not hints.has_prices if as_cnf else hints.has_barriers or hints.has_prices
    )
    return Formula(sought, hints.offers, hints if countable and not (direct or hints.is_unwieldy) else None)


def _is_valid_by_cases(certificate: Certificate, part: object) -> bool:
    if certificate.answer not in ("in-core", "found", "empty") or not isinstance(part, dict):
        return False
    try:
        check_certificate(certificate)
    except Unproved:  # what is left open comes after the plan's stability
        pass
    except (InvalidCertificate, Unreadable) as error:
        logging.getLogger("certcore").warning(
            "The checker does not accept this certificate (%s), so the formula is the direct one.", error
        )
        return False
    return part.get("by") in ("cases", "packing")


def _all_offers(sought: Counterexample, hints: Hints, as_cnf: bool, clock: Clock) -> list[Offer]:
    """Enough to block every plan, if the core is empty."""

    def collect(own: Clock) -> list[Offer]:
        loop = Loop(
            ENCODINGS["sat" if as_cnf else "smt"].oracle(sought.game, sought.stability, own), hints.offers
        )
        loop.stable()
        return loop.offers

    return stopping_at_ticks(collect, clock)
