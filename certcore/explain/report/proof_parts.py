"""The parts of a proof that a reader can follow: offers, barriers and lower bounds.

Only what the checker has read is read here. A valid certificate may hold anything under other keys.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from certcore.checker.audit import Audit
from certcore.checker.rules.barriers import components_inside
from certcore.explain.sentences import unconstrained_plan
from certcore.model.certificate import Certificate
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability


@dataclass(frozen=True)
class Offer:
    """A plan that a coalition can make alone, and what it gives each member. A lender may get 0."""

    matching: list[Exchange]
    gives: dict[int, int]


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
    """Offers come smallest first, but those of one player last. Barriers come strongest first."""

    offers: list[Offer] = field(default_factory=list)
    barriers: list[Barrier] = field(default_factory=list)
    bounds: list[Bound] = field(default_factory=list)


def evidence_of(certificate: Certificate) -> Evidence:
    """The evidence of a certificate that the checker has found free of false steps."""
    game, proof, objective = certificate.game, certificate.proof, certificate.objective
    if proof is None:
        return Evidence()
    packing = certificate.packing
    audit = Audit(game, certificate.stability, limit_work=False, packing=packing)
    if certificate.answer == "empty":
        empty = proof["empty"]
        return _by_bounds(game, empty) if empty["by"] == "couples" else _by_cases(audit, empty["steps"])
    if certificate.answer != "found" or (objective and objective.name in ("min-weight", "max-weight")):
        return Evidence()
    if not packing:
        return Evidence(barriers=_barriers(game, [(range(len(game.names)), proof["largest"]["separator"])]))
    if objective is None or not objective.optimal:
        return Evidence()
    free = unconstrained_plan(certificate)
    if free is not None and game.transplants(free) == sum((certificate.utilities or {}).values()):
        return Evidence()  # there is no larger plan for an offer to block
    return _by_cases(audit, proof["largest"]["steps"])


def _by_cases(audit: Audit, steps: list[Any]) -> Evidence:
    game = audit.game
    offers: dict[tuple[tuple[int, int], ...], Offer] = {}
    for plan in (audit.plan(step["matching"]) for step in steps if step["rule"] == "offer"):
        gives = dict.fromkeys(sorted(game.owner[v] for exchange in plan for v in exchange), 0)
        for exchange in plan:
            for _, recipient in game.arcs_of(exchange):
                gives[game.owner[recipient]] += 1
        offers.setdefault(tuple(gives.items()), Offer(plan, gives))
    barriers = ((step["players"], step["separator"]) for step in steps if step["rule"] == "barrier")
    return Evidence(
        sorted(
            offers.values(), key=lambda offer: (len(offer.gives) == 1, len(offer.gives), len(offer.matching))
        ),
        _barriers(game, barriers),
    )


def _by_bounds(game: Game, empty: Any) -> Evidence:
    bounds = [Bound(b["players"], b["at_least"], b["rule"]) for b in empty["bounds"] if b["players"]]
    players = [i for bound in bounds for i in bound.players]
    return Evidence(barriers=_barriers(game, [(players, empty["separator"])]), bounds=bounds)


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
