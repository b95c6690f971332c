"""From a certificate to its kernel proof. A part that rests on an outside theorem is proved afresh."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from certcore.checker.rules.ranking import claimed_limits
from certcore.kernel_proof.blockers import Blockers
from certcore.kernel_proof.rivals import Rivals
from certcore.model.certificate import Certificate, Proof
from certcore.model.game import Exchange
from certcore.model.ranking.criteria import TRANSPLANTS
from certcore.model.ranking.measure import Measure
from certcore.model.stability import Stability
from certcore.solvers import driver
from certcore.solvers.clearing import Weighing
from certcore.solvers.matching.two_way_clearing import TwoWayClearing
from certcore.solvers.plan_tables import Plan
from certcore.solvers.scoring import Aim, Scoring
from certcore.support.clock import Clock, OutOfTime

FORMAT = "certcore-kernel-proof/1"


def translate(certificate: Certificate, clock: Clock) -> dict[str, Any]:
    """The content of a kernel proof's file. Raises OutOfTime if a fresh proof takes too long."""
    return _Translation(certificate, clock).document()


class _WithoutBerge(TwoWayClearing):
    def weighing(self, aim: Aim, start: Plan, stability: Stability | None) -> Weighing:
        return super().weighing(aim, start, None)


def _needs_a_theorem(part: Proof | None) -> bool:
    return part is not None and (part["by"] == "couples" or part.get("as_large") is True)


class _Translation:
    def __init__(self, certificate: Certificate, clock: Clock) -> None:
        self._whole, self._clock = certificate.game, clock
        self._claim = claim = certificate.rest()
        self._game, self._proof = claim.game, claim.proof or {}
        self._stability, self._measures = claim.stability.with_slack(claim.slack or 0), claim.measures()
        self._plan = self._game.number_matching(claim.matching or [])
        self._bounds: list[dict[str, Any]] = []

    def document(self) -> dict[str, Any]:
        claim, stable = self._claim, None
        if claim.answer == "empty":
            self._empty("empty", self._stability)
        elif claim.answer != "blocked" or None not in (claim.slack, claim.slack_lower_bound):
            stable = self._stable()
        if claim.answer == "found":
            self._best_in_core()
            if claim.slack_lower_bound:
                self._empty("least", self._stability.with_slack(claim.slack_lower_bound - 1))
        best = None
        if claim.ranking and (free := self._proof.get("unconstrained")):
            plan = [tuple(exchange) for exchange in free["matching"]] if "matching" in free else self._plan
            self._levels(self._scores(plan), free["levels"], in_core=False)
            donors, ids = self._scoring.donors(plan), self._game.vertices
            best = {
                "matching": [[ids[v] for v in own] for own in plan],
                "donors": [[donors[v].id for v in own] for own in plan],
            }
        scales = [abs(measure.factor) for measure in self._measures]
        return {
            "format": FORMAT,
            "scales": scales,
            "stable": stable,
            "bounds": self._bounds,
            "unconstrained": best,
        }

    @cached_property
    def _scoring(self) -> Scoring:
        return Scoring(self._game, self._measures, Clock())

    def _scores(self, plan: list[Exchange]) -> list[int]:
        return [self._scoring.of_plan(plan, level) for level in range(len(self._measures))]

    @property
    def _kind(self) -> driver.Kind:
        if self._game.two_way:
            return _WithoutBerge
        from certcore.solvers.packing.packing_clearing import PackingClearing

        return PackingClearing

    def _stable(self) -> dict[str, Any] | None:
        game, part = self._game, self._proof.get("stable")
        if part is None or _needs_a_theorem(part):
            part = (
                driver.verify(self._kind, game, self._plan, self._stability, self._clock).proof or {}
            ).get("stable")
        return part and Blockers(self._whole, game, self._stability, game.utilities(self._plan)).translated(
            part
        )

    def _empty(self, key: str, stability: Stability) -> None:
        if (part := self._proof.get(key)) is None or _needs_a_theorem(part):
            size = [Measure(TRANSPLANTS, self._game)]
            part = (driver.solve(self._kind, self._game, stability, size, self._clock).proof or {}).get(
                "empty"
            )
        if part:
            self._bounds.append(Rivals(self._whole, self._game, stability, []).translated(part, in_core=True))

    def _best_in_core(self) -> None:
        limits, parts = claimed_limits(self._claim.ranking or []), self._proof.get("levels")
        if not limits or (parts is not None and not any(map(_needs_a_theorem, parts))):
            self._levels(
                [own.score(limit) for own, limit in zip(self._measures, limits)], parts or [], in_core=True
            )
            return
        measures = self._measures[: len(limits)]
        fresh = driver.solve(
            self._kind, self._game, self._stability, measures, self._clock, proposal=self._plan
        )
        if fresh.open_level is not None:
            raise OutOfTime
        if fresh.proof and fresh.matching is not None:
            self._levels(self._scores(fresh.matching), fresh.proof["levels"], in_core=True)
            if fresh.unconstrained is not None:
                self._levels(
                    self._scores(fresh.unconstrained), fresh.proof["unconstrained"]["levels"], in_core=False
                )

    def _levels(self, limits: Sequence[int], parts: Sequence[Proof | None], in_core: bool) -> None:
        """A level with no part is covered by that of the best plan of all."""
        for n, part in enumerate(parts):
            if part is not None:
                rivals = Rivals(self._whole, self._game, self._stability, [*limits[:n], limits[n] + 1])
                self._bounds.append(rivals.translated(part, in_core))
