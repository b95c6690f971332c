"""verify and solve: pick the engine, run it, and check its certificate before answering."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from certcore.checker.claims import check_certificate
from certcore.engines import BY_NAME, Engine, pick_engine
from certcore.explain.receipts import Acceptance
from certcore.explain.result import Result
from certcore.model.certificate import Blocking, Certificate, Level
from certcore.model.game import Exchange, Game, require_game
from certcore.model.ids import entries
from certcore.model.outcome import Outcome
from certcore.model.people import Donor
from certcore.model.provenance import PlanFromFile, joined
from certcore.model.ranking.criteria import TRANSPLANTS, ranking_of
from certcore.model.ranking.measure import Measure
from certcore.model.rerun.earlier_plan import intact
from certcore.model.rerun.given_plans import as_given, donors_left, require_intact, withdrawn_from
from certcore.model.stability import CORES, LEAST
from certcore.solvers.scoring import Scoring
from certcore.support.clock import CROSS_CHECK_SECONDS, Clock, OutOfTime
from certcore.support.errors import (
    InputError,
    InternalError,
    InvalidCertificate,
    Unproved,
    quote,
    require_choice,
)
from certcore.support.limits import MAX_SETTING

Objective = str | Iterable[str]  # criteria and shorthands, in a list or between commas


def verify(
    game: Game,
    matching: Iterable[Sequence[Any]],
    core: str = "weak",
    *,
    engine: str = "auto",
    time_limit: float | None = None,
    cross_check: bool = False,
    cross_check_time: float = CROSS_CHECK_SECONDS,
    slack: int | str | None = None,
    max_coalition: int | None = None,
    objective: Objective | None = None,
) -> Result:
    """Is the matching in the core? The answer is `in-core`, `blocked` or, at the time limit, `unknown`.

    A coalition blocks only if it gains more than `slack` transplants in total, and has at most
    `max_coalition` members. With `slack="least"`, the result's `slack` is the most that any can gain.
    With an `objective`, its `ranking` has the plan's values beside those of the best plan of all.
    """
    clock = clock_for(time_limit)
    result = run_verify(game, matching, core, engine, clock, slack, max_coalition, objective, receipt=False)
    return cross_checked(result, cross_check_time) if cross_check else result


def solve(
    game: Game,
    core: str = "weak",
    *,
    objective: Objective = "transplants",
    engine: str = "auto",
    time_limit: float | None = None,
    cross_check: bool = False,
    cross_check_time: float = CROSS_CHECK_SECONDS,
    slack: int | str | None = None,
    max_coalition: int | None = None,
    near: Iterable[Sequence[Any]] | None = None,
    keep: Iterable[Sequence[Any]] | None = None,
) -> Result:
    """The best matching in the core. The answer is `found`, `empty` or, at the time limit, `unknown`.

    `slack` and `max_coalition` are as in `verify`, and `slack="least"` finds the least that any plan needs.
    The `objective` ranks criteria. With a plan as `near`, its kept transplants come right after
    `transplants`, or else last. With one as `keep`, its exchanges in which nothing has failed stand, and only
    the rest of the pool is solved and shown to be stable.
    """
    clock = clock_for(time_limit)
    result = run_solve(
        game, core, objective, engine, clock, slack, max_coalition, near, keep=keep, receipt=False
    )
    return cross_checked(result, cross_check_time) if cross_check else result


def clock_for(seconds: float | None, option: str = "time limit") -> Clock:
    """A running clock, or InputError when the limit makes no sense."""
    if seconds is None:
        return Clock()
    if not isinstance(seconds, numbers.Real) or not float(seconds) >= 0:
        raise InputError(f"The {option} is {quote(seconds)}: give a number of seconds, 0 or more.")
    return Clock(None if seconds == math.inf else float(seconds))


def run_verify(
    game: Game,
    matching: Iterable[Sequence[Any]],
    core: str,
    engine: str,
    clock: Clock,
    slack: int | str | None = None,
    max_coalition: int | None = None,
    objective: Objective | None = None,
    *,
    proposal: Iterable[Sequence[Any]] | None = None,
    receipt: bool = True,
) -> Result:
    """`verify` on a clock that the caller can watch.

    A `proposal` is a plan whose players are the first coalition to be tested. Nothing is taken on its word.
    A `receipt` costs a pass over the game, and saves a second check when the result is displayed.
    """
    asked = question_of("verify", game, core, slack, max_coalition, matching)
    matching = matching if isinstance(matching, list) else entries(matching, "a matching")
    require_intact(game, matching)
    picked, plan = pick_engine(asked, (TRANSPLANTS.name,), engine), game.number_matching(matching)
    named = game.named_donors(matching)
    ranking = [] if objective is None else asked.measures(ranking_of(objective))
    verifier = _proposing(picked.module.verify, picked, game, proposal)
    outcome = replace(_run(verifier, asked, game, plan, asked.stability, clock), matching=plan)
    if outcome.answer == "blocked" and asked.slack_lower_bound is None:
        outcome.proof = {}  # the witness is all the evidence that it needs
    if ranking and outcome.proof is not None and picked.ranker:
        unconstrained = BY_NAME[picked.ranker].module.best_of_all
        outcome.unconstrained, outcome.proof["unconstrained"] = unconstrained(game, ranking, plan, clock)
    return _checked(_answered(asked, ranking, outcome, named), picked.name, receipt)


def run_solve(
    game: Game,
    core: str,
    objective: Objective,
    engine: str,
    clock: Clock,
    slack: int | str | None = None,
    max_coalition: int | None = None,
    near: Iterable[Sequence[Any]] | None = None,
    *,
    keep: Iterable[Sequence[Any]] | None = None,
    proposal: Iterable[Sequence[Any]] | None = None,
    receipt: bool = True,
) -> Result:
    """`solve` on a clock that the caller can watch.

    A `proposal`, or else the plan to stay near, is tested first. `receipt` is as in `run_verify`.
    """
    asked = question_of("solve", game, core, slack, max_coalition, near, keep)
    names = ranking_of(objective, near is not None)
    asked = replace(asked, near=as_given(game, near), keep=as_given(game, keep, to_keep=True))
    asked = replace(asked, withdrawn=withdrawn_from(game, [*(asked.near or ()), *(asked.keep or ())]))
    rest, ranking = asked.rest(), asked.measures(names)
    picked = pick_engine(rest, names, engine)
    if proposal is None and asked.near is not None:
        proposal = intact(rest.game, asked.near)
    solver = _proposing(picked.module.solve, picked, rest.game, proposal)
    outcome = _run(
        solver, rest, rest.game, rest.stability, ranking if rest is asked else rest.measures(names), clock
    )
    named = game.named_donors(asked.standing)
    if rest is not asked:
        outcome = _with_standing(outcome, asked, rest.game, ranking, named)
    preferred = donors_left(game, asked.near or ())
    return _checked(_answered(asked, ranking, outcome, named, preferred), picked.name, receipt)


class RisingSlacks:
    """`solve` for one game and ranking, at one slack after another. Each reuses what the others learned."""

    def __init__(
        self, game: Game, core: str, objective: Objective, max_coalition: int | None, clock: Clock
    ) -> None:
        self._question = partial(question_of, "solve", game, core, max_coalition=max_coalition)
        asked, names, self._clock = self._question(LEAST), ranking_of(objective), clock
        self._engine, self._ranking = pick_engine(asked, names, "auto"), asked.measures(names)
        self._solver: Any = None

    def at(self, slack: int | str, start: Iterable[Sequence[Any]] | None = None) -> Result:
        """With the whole time limit. The plan to `start` from is tested first."""
        asked, clock = self._question(slack), self._clock
        clock.restart()
        self._solver = self._solver or self._engine.module.solver(asked.game, self._ranking, clock)
        outcome = _run(
            _proposing(self._solver.solve, self._engine, asked.game, start), asked, asked.stability
        )
        result = _checked(_answered(asked, self._ranking, outcome), self._engine.name, receipt=True)
        if result.cut_short:  # it may have stopped halfway through an update
            self._solver = None
        return result


def _with_standing(
    outcome: Outcome, asked: Certificate, rest: Game, ranking: list[Measure], named: Mapping[int, Donor]
) -> Outcome:
    """An outcome about the rest, for the whole game. Its proof stays one about the rest."""
    game = asked.game
    standing = game.number_matching(asked.standing)

    def whole(plan: list[Exchange] | None) -> list[Exchange] | None:
        return None if plan is None else sorted(standing + game.number_matching(rest.name_matching(plan)))

    bound = outcome.bound
    if bound is not None and outcome.open_level is not None:
        donors = Scoring(game, ranking, Clock()).donors(standing, named)
        bound += ranking[outcome.open_level].of_plan(standing, donors)
    return replace(
        outcome, matching=whole(outcome.matching), unconstrained=whole(outcome.unconstrained), bound=bound
    )


def question_of(
    question: str,
    game: Game,
    core: str,
    slack: int | str | None,
    max_coalition: int | None,
    *plans: object,
) -> Certificate:
    """A certificate that has no answer yet, or InputError when the settings make no sense."""
    require_game(game)
    require_choice("core", core, CORES)
    least = isinstance(slack, str) and slack == LEAST
    return Certificate(
        question,
        core,
        "unknown",
        game,
        slack=None if least else whole_setting("slack", slack, 0, f", or {LEAST}"),
        slack_lower_bound=0 if least else None,
        max_coalition=whole_setting("coalition limit", max_coalition, 1),
        source=joined([game.source, *(plan.source for plan in plans if isinstance(plan, PlanFromFile))]),
    )


def whole_setting(setting: str, value: object, least: int, otherwise: str = "") -> int | None:
    """A slack or a limit on coalitions as an int. Raises InputError if it is out of range."""
    if value is None:
        return None
    if (
        not isinstance(value, numbers.Integral)
        or isinstance(value, bool)
        or not least <= int(value) <= MAX_SETTING
    ):
        raise InputError(
            f"The {setting} is {quote(value)}: give a whole number "
            f"from {least} to {MAX_SETTING:,}{otherwise}."
        )
    return int(value)


def _proposing(
    run: Callable[..., Outcome], engine: Engine, game: Game, proposal: Iterable[Sequence[Any]] | None
) -> Callable[..., Outcome]:
    if proposal is None or not engine.takes_proposals:
        return run
    return partial(run, proposal=game.number_matching(proposal))


def _run(engine: Callable[..., Outcome], asked: Certificate, *arguments: object) -> Outcome:
    try:
        return engine(*arguments) if asked.slack_lower_bound is None else engine(*arguments, least=True)
    except OutOfTime:
        return Outcome("unknown")


def cross_checked(result: Result, seconds: float) -> Result:
    """The result with the opinions of the SAT and SMT encodings. Raises Disagreement if either objects."""
    from certcore.second_opinion.cross_check import second_opinions

    clock_for(seconds, "cross-check time")
    opinions = second_opinions(result, seconds)
    result = replace(result, cross_check=dict(opinions), cross_check_claims=opinions.by_claim())
    result.receipts.file_opinions(result, opinions)
    return result


def _answered(
    asked: Certificate,
    ranking: list[Measure],
    outcome: Outcome,
    named: Mapping[int, Donor] = {},
    preferred: Mapping[int, Donor] = {},
) -> Certificate:
    """The plan has the donors that are `named`, and otherwise the ranking's best, `preferred` ones first."""
    game, plan = asked.game, outcome.matching
    certificate = replace(asked, answer=outcome.answer, proof=outcome.proof)
    if outcome.slack_lower_bound is not None:
        certificate = replace(certificate, slack=outcome.slack, slack_lower_bound=outcome.slack_lower_bound)
    if plan is not None:
        scoring = Scoring(game, ranking, Clock())
        donors = scoring.donors(plan, named, preferred) if (game.before_failures or game).donors else {}
        certificate = replace(
            certificate,
            matching=game.name_matching(plan, donors),
            utilities=game.by_name(game.utilities(plan)),
            ranking=_levels(scoring, outcome, donors, named if asked.keep else {}) or None,
        )
    if outcome.answer == "blocked":
        blocking = Blocking([game.names[i] for i in outcome.coalition], game.name_matching(outcome.witness))
        certificate = replace(certificate, blocking=blocking)
    return certificate


def _levels(
    scoring: Scoring, outcome: Outcome, donors: Mapping[int, Donor], standing: Mapping[int, Donor]
) -> list[Level]:
    """The best plan of all has the `standing` donors too."""
    free, first_open = outcome.unconstrained, outcome.open_level
    best = scoring.donors(free, standing) if free and scoring.game.donors else {}
    return [
        Level(
            measure.criterion.name,
            measure.of_plan(outcome.matching or [], donors),
            (first_open is None or level < first_open) if outcome.answer == "found" else None,
            outcome.bound if level == first_open else None,
            None if free is None else measure.of_plan(free, best),
        )
        for level, measure in enumerate(scoring.measures)
    ]


def _checked(certificate: Certificate, engine: str, receipt: bool) -> Result:
    try:
        certified, theorems = True, tuple(check_certificate(certificate, limit_work=False))
    except Unproved:
        certified, theorems = False, ()
    except InvalidCertificate as error:
        raise InternalError(
            f"The {engine} engine's own certificate fails its check ({error}). Please report this input."
        ) from error
    result = Result(**vars(certificate), engine=engine, certified=certified, theorems=theorems)
    if receipt or not certified:  # an answer with no proof is displayed with its engine's name
        result.receipts.file_acceptance(result, Acceptance(certified, theorems, engine))
    return result
