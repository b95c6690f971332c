"""Rules that show that the core has no plan at all, or none that reaches a goal.

Suppose that it has one. Variable i is the utility of player i under it, and any further ones are totals.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, numbers, require
from certcore.checker.rules.barriers import least_uncovered
from certcore.checker.rules.by_cases import Box, Inequality, Rule, refute
from certcore.checker.rules.duals import read_dual
from certcore.checker.rules.exchange_prices import read_arc, read_prices
from certcore.checker.rules.goals import Goal, Scores
from certcore.checker.rules.offers import flexible_offer, offer
from certcore.checker.rules.totals import Variables
from certcore.model.game_graph import Arc


def check_empty(audit: Audit, evidence: object) -> None:
    """Every plan is blocked."""
    if audit.begin(evidence) == "couples":
        from certcore.checker.rules.couples import couples_claims

        return couples_claims.check_empty(audit, evidence)
    check_goal(audit, evidence, Goal(Scores(audit, [])), in_core=True)


def check_goal(audit: Audit, evidence: object, goal: Goal, in_core: bool) -> None:
    """No plan reaches the goal or, with `in_core`, none in the core."""
    if audit.begin(evidence) == "couples":
        from certcore.checker.rules.couples import couples_claims

        require(in_core, "the rules for couples are about the core")
        objective = goal.objective(evidence)
        return couples_claims.check_best(audit, evidence, objective.of_edges(), objective.floor - 1)
    variables = Variables(audit, evidence)
    rules: dict[str, Rule] = {"even": variables.even}
    if audit.method == "cases":
        rules |= {"barrier": partial(_barrier, audit), "dual": partial(_dual, audit, goal)}
    if in_core:
        rules |= {"offer": partial(offer, audit), "flexible": partial(flexible_offer, audit, variables)}
    refute(audit, evidence, variables.box(), [], rules, _ArcRules(audit, variables, goal))


class _ArcRules:
    def __init__(self, audit: Audit, variables: Variables, goal: Goal) -> None:
        self._audit, self._variables, self._goal = audit, variables, goal

    def arc(self, value: object) -> Arc:
        return read_arc(self._audit, value)

    def prices(self, record: object, fixed: Mapping[Arc, bool]) -> Inequality:
        """A plan is worth no more than all the prices, and its scores add to its worth."""
        objective = self._goal.objective(record)
        weights = [integer(x) for x in items(field(record, "weights"))]
        found = read_prices(self._audit, record, self._variables.by_player(weights), objective)
        limit = sum(found.prices) + sum(price * (len(pairs) // 2) for price, pairs in found.sets)
        limit += found.of_arcs(fixed) - objective.floor
        return Inequality({x: w for x, w in enumerate(weights) if w}, [], limit)


def _dual(audit: Audit, goal: Goal, record: object) -> "_Outscored":
    objective, players = goal.objective(record), len(audit.game.names)
    found = read_dual(audit, field(record, "dual"), objective.of_edges(), audit.game.owner, players)
    return _Outscored(lambda low: found.ceiling(low[:players]), objective.floor - 1)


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
