"""The parts of a proof that a reader can follow: offers, barriers and lower bounds.

A proof is about the certificate's `rest`, which has its own vertex numbers, so that is what these take.
Only what the checker has read is read here. A valid certificate may hold anything under other keys.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from certcore.checker.audit import Audit
from certcore.checker.claims import check_certificate
from certcore.checker.fields import require
from certcore.checker.rules.barriers import components_inside
from certcore.explain.level_table import levels_of
from certcore.model.certificate import Blocking, Certificate
from certcore.model.game import Game
from certcore.model.stability import Stability
from certcore.solvers.blocking.offer import Offer
from certcore.solvers.objections import BlockedPlan, cycle_of_objections
from certcore.support.clock import Clock
from certcore.support.errors import InternalError, InvalidCertificate

SECONDS_FOR_EXAMPLE = 10


@dataclass(frozen=True)
class Barrier:
    """A separator, and the odd components that it leaves among the vertices of some players."""

    players: list[int]
    pairs: int  # of those players
    separator: list[int]
    odd: list[list[int]]

    @property
    def shortfall(self) -> int:
        """Every matching leaves at least this many of those players' vertices uncovered."""
        return len(self.odd) - len(self.separator)


@dataclass(frozen=True)
class Bound:
    """What the strong core gives some players together, and the name of the rule that says so."""

    players: list[int]
    at_least: int
    rule: str


@dataclass(frozen=True)
class Evidence:
    """Offers come smallest first, but those of one player last. Barriers come strongest first.

    For an empty core there is an example too, and its offers come before all others.
    """

    stability: Stability  # under which the offers block
    offers: list[Offer] = field(default_factory=list)
    barriers: list[Barrier] = field(default_factory=list)
    bounds: list[Bound] = field(default_factory=list)
    example: list[BlockedPlan] = field(default_factory=list)

    @property
    def rivals(self) -> list[int]:
        """The players whose transplants differ between the example's plans."""
        shares = zip(*(step.utilities for step in self.example))
        return [i for i, own in enumerate(shares) if len(set(own)) > 1]

    @property
    def objectors(self) -> Counter[int]:
        """How many of the offers each player is a member of."""
        return Counter(i for offer in self.offers for i in offer.gives)


def evidence_against_less_slack(certificate: Certificate) -> Evidence | None:
    """Why the core is empty just below the slack that is proved to be needed, if any is."""
    least, proof = certificate.slack_lower_bound, certificate.proof
    if certificate.answer != "found" or not least or proof is None:
        return None
    return _of_empty_core(certificate, certificate.stability.with_slack(least - 1), proof["least"])


def evidence_of(certificate: Certificate) -> Evidence:
    """The evidence of a certificate that the checker has found free of false steps."""
    game, proof, stability = certificate.game, certificate.proof, certificate.stability
    if proof is None:
        return Evidence(stability)
    if certificate.answer == "empty":
        return _of_empty_core(certificate, stability, proof["empty"])
    if certificate.answer != "found" or not (level := levels_of(certificate)[0]).optimal:
        return Evidence(stability)
    # Only the first level is explained. The proof of a later one is about the plans that tie before it.
    part = proof["levels"][0] or proof["unconstrained"]["levels"][0]
    if part["by"] == "barrier":
        return Evidence(stability, barriers=_barriers(game, [(range(len(game.names)), part["separator"])]))
    if level.value == level.unconstrained:
        return Evidence(stability)  # there is no better plan for an offer to block
    if part["by"] == "couples" or part.get("as_large") or any(map(_has_stand_ins, part["steps"])):
        return Evidence(stability)  # the offers, as a page lists them, need not block every better plan
    return replace(_by_cases(certificate, stability, part), barriers=[])


def _has_stand_ins(step: Any) -> bool:
    return step["rule"] == "flexible" and bool(step["stand_ins"])


def _of_empty_core(certificate: Certificate, stability: Stability, empty: Any) -> Evidence:
    if empty["by"] == "couples":
        found = _by_bounds(certificate.game, stability, empty)
    else:
        found = _by_cases(certificate, stability, empty)
    example = cycle_of_objections(certificate.game, stability, found.offers, Clock(SECONDS_FOR_EXAMPLE))
    _confirm(certificate.game, stability, example)
    leading = [step.offer for step in example if found.offers]
    return replace(found, example=example, offers=leading + [o for o in found.offers if o not in leading])


def _confirm(game: Game, stability: Stability, cycle: list[BlockedPlan]) -> None:
    """A solver found the plans, so each goes to the checker with the claim that its offer blocks it."""
    for place, step in enumerate(cycle):
        members = [game.names[i] for i in step.offer.gives]
        claim = Certificate(
            "verify",
            stability.core,
            "blocked",
            game,
            game.name_matching(step.plan),
            game.by_name(step.utilities),
            Blocking(members, game.name_matching(step.offer.matching)),
            slack=stability.slack,
            max_coalition=stability.max_coalition,
        )
        try:
            check_certificate(claim)
            require(cycle[place - 1].offer.is_met(step.utilities), "it does not meet the objection before it")
        except InvalidCertificate as error:
            raise InternalError(
                f"Plan {place + 1} of the example fails its check ({error}). Please report this input."
            ) from error


def _by_cases(certificate: Certificate, stability: Stability, part: Any) -> Evidence:
    game, steps = certificate.game, part["steps"]
    audit = Audit(game, stability, limit_work=False)
    audit.begin(part)
    offers: dict[tuple[tuple[int, int], ...], Offer] = {}
    for step in (
        step for step in steps if step["rule"] in ("offer", "flexible") and not _has_stand_ins(step)
    ):
        offer = Offer.of(game, audit.plan(step["matching"]))
        offers.setdefault(tuple(offer.gives.items()), offer)
    barriers = ((step["players"], step["separator"]) for step in steps if step["rule"] == "barrier")
    return Evidence(
        stability,
        sorted(
            offers.values(), key=lambda offer: (len(offer.gives) == 1, len(offer.gives), len(offer.matching))
        ),
        _barriers(game, barriers),
    )


def _by_bounds(game: Game, stability: Stability, empty: Any) -> Evidence:
    bounds = [Bound(b["players"], b["at_least"], b["rule"]) for b in empty["bounds"] if b["players"]]
    players = [i for bound in bounds for i in bound.players]
    return Evidence(stability, barriers=_barriers(game, [(players, empty["separator"])]), bounds=bounds)


def _barriers(game: Game, records: Iterable[tuple[Sequence[int], list[int]]]) -> list[Barrier]:
    """The strongest barrier for each set of players, if it says anything at all."""
    audit = Audit(game, Stability("weak"), limit_work=False)  # the check has done this work within its limit
    best: dict[frozenset[int], Barrier] = {}
    for players, separator in records:
        inside = [v for i in sorted(players) for v in game.members[i]]
        parts = components_inside(audit, game.neighbours, separator, inside)
        odd = [sorted(part) for part in parts if len(part) % 2]
        barrier, key = Barrier(sorted(players), len(inside), separator, odd), frozenset(players)
        if barrier.shortfall > (best[key].shortfall if key in best else 0):
            best[key] = barrier
    return sorted(best.values(), key=lambda barrier: -barrier.shortfall)
