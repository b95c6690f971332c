"""The formula for a certificate's answer, for an outside solver."""

import logging

from certcore.checker.claims import check_certificate
from certcore.encodings.backends.interruption import stopping_at_ticks
from certcore.encodings.blocking_definition import Counterexample, Offer
from certcore.encodings.counting.hints import Hints
from certcore.encodings.export import Formula
from certcore.encodings.loop import Loop
from certcore.model.certificate import Certificate
from certcore.second_opinion.asking import ENCODINGS
from certcore.second_opinion.questions import Question, emptiness_of, optimality_of, stability_of
from certcore.support.clock import Clock
from certcore.support.errors import InputError, InvalidCertificate, Unproved, Unreadable, quote


def formula_of(
    certificate: Certificate, as_cnf: bool, direct: bool, clock: Clock, level: str | None = None
) -> Formula:
    """Unsatisfiable exactly when the plan is stable, the core is empty, or the claim at that `level` is true.

    No hint can make a false claim unsatisfiable. But only a valid proof is sure to have all that a true one
    needs, so any other proof is not relied on.
    """
    rest = certificate.rest()
    if level is not None:
        question = _about_level(rest, level, as_cnf)
    elif certificate.answer == "empty":
        question = emptiness_of(rest, "empty", certificate.stability)
    else:
        question = stability_of(rest, certificate.stability)
    sought, hints = question.sought, Hints(question.sought, question.part, Clock())
    beyond = "" if level is None else question.words
    relied_on = _is_valid_by_cases(certificate, question.part) and not hints.leaves_out_blocking
    countable = (
        hints.has_barriers and not hints.has_prices if as_cnf else hints.has_barriers or hints.has_prices
    )
    if relied_on and countable and not (direct or hints.is_unwieldy or hints.leaves_out_duals):
        return Formula(sought, hints.offers, hints, beyond)
    # The direct formula has no choices, and its chains may have donors of whom the proof does not speak.
    has_all = relied_on and not hints.choices and not (sought.ranking.reads_onward and sought.game.max_chain)
    needs_more = sought.in_core and not sought.is_coalition and not has_all
    return Formula(
        sought, _all_offers(sought, hints, as_cnf, clock) if needs_more else hints.offers, None, beyond
    )


def _about_level(certificate: Certificate, level: str, as_cnf: bool) -> Question:
    """A level goes by its criterion, or by its number from 1."""
    names = certificate.criteria
    if certificate.answer != "found" or not names:
        raise InputError(
            "--level is for a plan that solve found, and this certificate has none. Leave it out."
        )
    places = {key: n for n, name in enumerate(names) for key in (name, str(n + 1))}
    if level not in places:
        listed = ", ".join(f"{number} or {quote(name)}" for number, name in enumerate(names, 1))
        raise InputError(f"The certificate's ranking has no level {quote(level)}. Choose from {listed}.")
    if (question := optimality_of(certificate).get(places[level])) is None:
        raise InputError(
            f"The certificate claims no optimum and no bound at the level {quote(level)}. Solve again with "
            "more time."
        )
    if as_cnf and not question.sought.ranking.only_counts:
        raise InputError("CNF can only count transplants, as the first level. Use --to smt2.")
    return question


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
    return part.get("by") in ("cases", "packing", "barrier")


def _all_offers(sought: Counterexample, hints: Hints, as_cnf: bool, clock: Clock) -> list[Offer]:
    """Enough to block every plan that reaches the floors, if none of those is in the core."""

    def collect(own: Clock) -> list[Offer]:
        loop = Loop(
            ENCODINGS["sat" if as_cnf else "smt"].oracle(sought.game, sought.stability, own, sought.ranking),
            hints.offers,
        )
        loop.stable(sought.floors)
        return loop.offers

    return stopping_at_ticks(collect, clock)
