"""Rules that show that the core has no matching at all, or none above a score.

Suppose that it has one. Variable i is the utility of player i under it, and any further ones are totals.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, numbers, require
from certcore.checker.rules.barriers import least_uncovered
from certcore.checker.rules.by_cases import Box, Inequality, Rule, refute
from certcore.checker.rules.duals import read_dual
from certcore.checker.rules.exchange_prices import PriceReader, Scores
from certcore.checker.rules.offers import flexible_offer, offer
from certcore.checker.rules.totals import Variables, has_totals
from certcore.model.game import Edge
from certcore.model.game_graph import Arc

RULES_OF_THE_CORE = ("offer", "flexible")  # the others hold for every plan


class Goal(NamedTuple):
    """At least so many transplants and, unless it is None, at least this score."""

    transplants: int = 0
    score: int | None = None


def check_empty(audit: Audit, evidence: object) -> None:
    """Every matching is blocked."""
    if audit.packing:
        check_goal(audit, evidence, Goal(), None, in_core=True)
    else:
        _refute(audit, evidence, {"barrier": partial(_barrier, audit)}, Goal(), None)


def check_goal(audit: Audit, evidence: object, goal: Goal, scores: Scores | None, in_core: bool) -> None:
    """By the rules for cycles and chains: no plan reaches the goal or, with `in_core`, none in the core."""
    require(field(evidence, "by") == "packing", 'the method of proof must be "packing" here')
    _refute(audit, evidence, {}, goal, scores, in_core)


def check_best(
    audit: Audit, evidence: object, scores: dict[Edge, int], ceiling: int, bonus: int = 0, size: int = 0
) -> None:
    """Every matching that competes, and has a total score above the ceiling, is blocked.

    The scores include the bonus. All that compete have `size` edges, unless that and the bonus are 0.
    """
    game, players = audit.game, len(audit.game.names)

    def dual(record: object) -> _Outscored:
        found = read_dual(audit, field(record, "dual"), scores, game.owner, players)
        return _Outscored(lambda low: found.ceiling(low[:players]), ceiling)

    by_arc: list[dict[int, int]] = [{} for _ in game.vertices]
    for (a, b), score in scores.items() if has_totals(evidence) else ():
        by_arc[a][b], by_arc[b][a] = score - bonus, 0
    goal = Goal(2 * size, ceiling - bonus * size + 1)
    _refute(audit, evidence, {"barrier": partial(_barrier, audit), "dual": dual}, goal, by_arc)


def _refute(
    audit: Audit,
    evidence: object,
    more: Mapping[str, Rule],
    goal: Goal,
    scores: Scores | None,
    in_core: bool = True,
) -> None:
    """Totals are for `best`. A proof by `cases` without them is in format 1, and has its rules alone."""
    with_totals = goal.score is not None and (audit.packing or has_totals(evidence))
    variables = Variables(audit, evidence if with_totals else None)
    rules: dict[str, Rule] = {**more, "offer": partial(offer, audit)}
    if with_totals:
        rules |= {"even": variables.even, "flexible": partial(flexible_offer, audit, variables)}
    arcs = _ArcRules(audit, variables, goal, scores) if audit.packing or with_totals else None
    allowed = {name: rule for name, rule in rules.items() if in_core or name not in RULES_OF_THE_CORE}
    refute(audit, evidence, variables.box(), [], allowed, arcs)


class _ArcRules:
    def __init__(self, audit: Audit, variables: Variables, goal: Goal, scores: Scores | None) -> None:
        self._variables, self._goal, self._reader = variables, goal, PriceReader(audit, scores)

    def arc(self, value: object) -> Arc:
        return self._reader.arc(value)

    def prices(self, record: object, fixed: Mapping[Arc, bool]) -> Inequality:
        """A plan is worth no more than all the prices, and its size and score add to its worth."""
        per_transplant, per_score = (
            integer(field(record, key), 0) for key in ("per_transplant", "per_score")
        )
        require(not per_score or self._goal.score is not None, "no score is claimed here")
        weights = [integer(x) for x in items(field(record, "weights"))]
        found = self._reader.read(record, self._variables.by_player(weights), per_transplant, per_score)
        limit = sum(found.prices) + sum(price * (len(pairs) // 2) for price, pairs in found.sets)
        limit -= per_transplant * self._goal.transplants + per_score * (self._goal.score or 0)
        return Inequality({x: w for x, w in enumerate(weights) if w}, [], limit + found.of_arcs(fixed))


@dataclass
class _Outscored:
    """The score is above the ceiling, and at most `most` of any lower bounds on the utilities."""

    most: Callable[[list[int]], int]
    ceiling: int
    size: int = 0  # the dual counts its own work

    def narrow(self, box: Box) -> None:
        box.empty |= self.most(box.low) <= self.ceiling


def _barrier(audit: Audit, record: object) -> Inequality:
    """The listed players cannot have more than their vertices less those that must stay uncovered."""
    game = audit.game
    removed = numbers(field(record, "separator"), len(game.vertices))
    listed = numbers(field(record, "players"), len(game.names))
    inside = [v for i in listed for v in game.members[i]]
    limit = len(inside) - least_uncovered(audit, game.neighbours, removed, inside)
    return Inequality(dict.fromkeys(listed, 1), [], limit)
