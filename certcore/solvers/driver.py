"""`verify` and `solve` for any kind of `Clearing`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from certcore.model.game import Exchange, Game
from certcore.model.outcome import Outcome
from certcore.model.ranking.measure import Measure
from certcore.model.stability import Stability
from certcore.solvers import levels
from certcore.solvers.blocking.verifying import verify_plan
from certcore.solvers.clearing import Clearing, CorePlan, Improved
from certcore.solvers.levels import Climb, Unconstrained
from certcore.solvers.plan_tables import Plan, plan_of
from certcore.solvers.planning.exact_search import NearContributions, PlanSearch
from certcore.solvers.planning.least_slack import LeastSlack
from certcore.solvers.planning.offer_generation import OfferGenerator
from certcore.solvers.scoring import Aim, Scoring
from certcore.support.clock import Clock
from certcore.support.system.own_thread import on_own_thread

Kind = Callable[[Game, Clock], Clearing]
Ranking = Sequence[Measure]
Answer = TypeVar("Answer")


def verify(
    kind: Kind,
    game: Game,
    matching: list[Exchange],
    stability: Stability,
    clock: Clock,
    least: bool = False,
    proposal: list[Exchange] | None = None,
) -> Outcome:
    """Find a small coalition that blocks `matching`, or prove that there is none. See `verify_plan`."""
    clearing = kind(game, clock)
    return _run(clearing, partial(verify_plan, clearing, matching, stability, least, proposal))


def solve(
    kind: Kind,
    game: Game,
    stability: Stability,
    ranking: Ranking,
    clock: Clock,
    least: bool = False,
    proposal: list[Exchange] | None = None,
) -> Outcome:
    """Find the best plan in the core, or prove that the core is empty. See `Solver.solve`."""
    return Solver(kind, game, ranking, clock).solve(stability, least, proposal)


def best_of_all(kind: Kind, game: Game, ranking: Ranking, own: list[Exchange], clock: Clock) -> Unconstrained:
    """The best plan by `ranking` with no core constraint, and the `unconstrained` part of the proof.

    `own` is the plan of the answer, from which the search starts. Both results are None if time runs out.
    """
    clearing, scoring = kind(game, clock), Scoring(game, ranking, clock)
    free = _run(clearing, partial(levels.best_of_all, scoring, clearing.best_of_all, plan_of(game, own)))
    return levels.unconstrained_part(free, own)


def _run(clearing: Clearing, work: Callable[[], Answer]) -> Answer:
    """Call `work`. If `clearing` tests by LP, do so on a thread of our own, or each solve would start one."""
    return work() if clearing.cheap_tests else on_own_thread(work, clearing.clock)


class Solver:
    """Solves one game under one ranking, at one slack after another. The calls of `solve` must agree on the
    core and the limit on coalitions. They share the LPs, the coalitions that have blocked, and the best plan
    of all.
    """

    def __init__(self, kind: Kind, game: Game, ranking: Ranking, clock: Clock) -> None:
        self._clearing, self._scoring = kind(game, clock), Scoring(game, ranking, clock)
        self._generator: OfferGenerator | None = None
        self._free: Climb | None = None

    def solve(
        self, stability: Stability, least: bool = False, proposal: list[Exchange] | None = None
    ) -> Outcome:
        """Find the best plan in the core, or prove that the core is empty.

        With `least`, the core is that at the least slack which leaves it non-empty. `proposal` is a plan to
        try early.
        """
        given = None if proposal is None else plan_of(self._clearing.game, proposal)
        return _run(self._clearing, partial(self._solve, stability, least, given))

    def _best_of_all(self, start: Plan) -> Climb | None:
        self._free = self._free or levels.best_of_all(self._scoring, self._clearing.best_of_all, start)
        return self._free

    def _solve(self, stability: Stability, least: bool, given: Plan | None) -> Outcome:
        clearing, scoring = self._clearing, self._scoring
        # A plan that is a little short of the largest can still be in the weak core, and needs little slack.
        everyone = clearing.everyone(hurried=least or bool(stability.member_gain))
        search = PlanSearch(clearing, stability, everyone, self._generator)
        self._generator, size_first = search.generator, Aim(scoring, ()).only_counts
        if given is not None and size_first and clearing.cheap_tests:
            given = clearing.coalition(search.everyone.members, given).plan()  # grown to a largest matching

        def in_core(aim: Aim, start: CorePlan) -> Improved:
            from certcore.solvers.planning.branch_and_bound import improve

            if aim.floors:
                search.restart()  # what was learned holds only for plans that beat an earlier level
            return improve(search, clearing.weighing(aim, start.plan, search.stability), start)

        def polish(aim: Aim, start: CorePlan) -> CorePlan:
            from certcore.solvers.planning.branch_and_bound import polished

            return polished(search, clearing.weighing(aim, start.plan, None), start)

        def best(first: CorePlan) -> Outcome:
            return levels.best_by_ranking(
                scoring, first, self._best_of_all, in_core, polish, search.judge, clearing.clock
            )

        if least:
            slacks, ranks_more = LeastSlack(search, given), not size_first or len(scoring.measures) > 1
            return slacks.stated_in(best(slacks.lower(objective_follows=ranks_more)))
        first = (given and search.judge(given)) or search.run(NearContributions(search), any_plan=True)
        return best(first) if first else Outcome("empty", proof={"empty": search.proof()})
