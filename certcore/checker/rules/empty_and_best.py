"""Rules that show that the core has no matching at all, or none above a score.

Suppose that it has one. Variable i is the utility of player i under it.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, numbers, require
from certcore.checker.rules.barriers import least_uncovered
from certcore.checker.rules.by_cases import Box, Inequality, Rule, refute
from certcore.checker.rules.duals import read_dual
from certcore.checker.rules.exchange_prices import PriceReader, Scores
from certcore.model.game import Edge
from certcore.model.game_graph import Arc


class Goal(NamedTuple):
    """At least so many transplants and, unless it is None, at least this score."""

    transplants: int = 0
    score: int | None = None


def check_empty(audit: Audit, evidence: object) -> None:
    """Every matching is blocked."""
    if audit.packing:
        check_goal(audit, evidence, Goal(), None, in_core=True)
    else:
        _refute(audit, evidence, {})


def check_goal(audit: Audit, evidence: object, goal: Goal, scores: Scores | None, in_core: bool) -> None:
    """By the rules for cycles and chains: no plan reaches the goal or, with `in_core`, none in the core."""
    require(field(evidence, "by") == "packing", 'the method of proof must be "packing" here')
    sizes = [len(owned) for owned in audit.game.members]
    rules: dict[str, Rule] = {"offer": lambda r: _offer(audit, r)} if in_core else {}
    refute(audit, evidence, Box([0] * len(sizes), sizes), [], rules, _ArcRules(audit, goal, scores))


def check_best(audit: Audit, evidence: object, scores: dict[Edge, int], ceiling: int) -> None:
    """Every matching with a total score above the ceiling is blocked."""
    game = audit.game

    def dual(record: object) -> _Outscored:
        found = read_dual(audit, field(record, "dual"), scores, game.owner, len(game.names))
        return _Outscored(found.ceiling, ceiling)

    _refute(audit, evidence, {"dual": dual})


def _refute(audit: Audit, evidence: object, more: Mapping[str, Rule]) -> None:
    sizes = [len(owned) for owned in audit.game.members]
    rules: dict[str, Rule] = {"offer": lambda r: _offer(audit, r), "barrier": lambda r: _barrier(audit, r)}
    refute(audit, evidence, Box([0] * len(sizes), sizes), [], {**rules, **more})


class _ArcRules:
    def __init__(self, audit: Audit, goal: Goal, scores: Scores | None) -> None:
        self._goal, self._reader = goal, PriceReader(audit, scores)

    def arc(self, value: object) -> Arc:
        return self._reader.arc(value)

    def prices(self, record: object, fixed: Mapping[Arc, bool]) -> Inequality:
        """A plan is worth no more than all the prices, and its size and score add to its worth."""
        per_transplant, per_score = (
            integer(field(record, key), 0) for key in ("per_transplant", "per_score")
        )
        require(not per_score or self._goal.score is not None, "no score is claimed here")
        found = self._reader.read(record, per_transplant, per_score)
        limit = sum(found.prices) + sum(price * (len(pairs) // 2) for price, pairs in found.sets)
        limit -= per_transplant * self._goal.transplants + per_score * (self._goal.score or 0)
        return Inequality(dict(enumerate(found.weights)), [], limit + found.of_arcs(fixed))


@dataclass
class _Outscored:
    """The score is above the ceiling, and at most `most` of any lower bounds on the utilities."""

    most: Callable[[list[int]], int]
    ceiling: int
    size: int = 0  # the dual counts its own work

    def narrow(self, box: Box) -> None:
        box.empty |= self.most(box.low) <= self.ceiling


@dataclass
class _Offer:
    """A coalition can give its members these utilities, and yet does not block."""

    offered: Mapping[int, int]
    refusing: Mapping[int, int]  # the utility from which a member would not join
    enough: int  # with this much together, they would not gain more than the slack

    @property
    def size(self) -> int:
        return len(self.offered)

    def narrow(self, box: Box) -> None:
        hopeful = [i for i, x in self.refusing.items() if box.high[i] >= x]
        if len(hopeful) > 1:
            return
        room = sum(box.high[i] for i in self.offered) - self.enough
        for i in hopeful or self.offered:
            box.at_least(i, min(box.high[i] - room, self.refusing[i]) if hopeful else box.high[i] - room)


def _offer(audit: Audit, record: object) -> _Offer:
    game, plan = audit.game, audit.plan(field(record, "matching"))
    require(plan, "an offer needs an exchange")
    offered: Counter[int] = Counter()
    for exchange in plan:
        for v in exchange:
            offered[game.owner[v]] += v < game.pair_count  # who lends an altruist is a member, even with 0
    require(len(game.names) not in offered, "an offer uses an altruist of the programme")
    stability, gain = audit.stability, audit.stability.member_gain
    require(stability.allows(len(offered)), "an offer has more members than max_coalition")
    refusing = {} if gain is None else {i: x + 1 - gain for i, x in offered.items()}
    return _Offer(offered, refusing, max(0, offered.total() - stability.slack))


def _barrier(audit: Audit, record: object) -> Inequality:
    """The listed players cannot have more than their vertices less those that must stay uncovered."""
    game = audit.game
    removed = numbers(field(record, "separator"), len(game.vertices))
    listed = numbers(field(record, "players"), len(game.names))
    inside = [v for i in listed for v in game.members[i]]
    limit = len(inside) - least_uncovered(audit, game.neighbours, removed, inside)
    return Inequality(dict.fromkeys(listed, 1), [], limit)
