"""The parts of a proof that a reader can follow: offers, barriers and lower bounds.

Only what the checker has read is read here. A valid certificate may hold anything under other keys.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from certcore.checker.audit import Audit
from certcore.checker.rules.barriers import components_inside
from certcore.model.certificate import Certificate
from certcore.model.game import Edge, Game
from certcore.model.stability import Stability


@dataclass(frozen=True)
class Offer:
    """A matching that a coalition can make alone, and what it gives each member."""

    matching: list[Edge]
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
    if certificate.answer == "empty":
        empty = proof["empty"]
        return _by_cases(game, empty["steps"]) if empty["by"] == "cases" else _by_bounds(game, empty)
    if certificate.answer == "found" and (objective is None or objective.name == "transplants-then-weight"):
        return Evidence(barriers=_barriers(game, [(range(len(game.names)), proof["largest"]["separator"])]))
    return Evidence()


def _by_cases(game: Game, steps: list[Any]) -> Evidence:
    offers: dict[tuple[tuple[int, int], ...], Offer] = {}
    for ends in (step["matching"] for step in steps if step["rule"] == "offer"):
        gives = tuple(sorted(Counter(game.owner[v] for v in ends).items()))
        if gives not in offers:
            offers[gives] = Offer([(min(e), max(e)) for e in zip(ends[::2], ends[1::2])], dict(gives))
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
