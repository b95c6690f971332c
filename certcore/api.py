"""verify and solve: pick the engine, run it, and check its certificate before answering."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from types import ModuleType
from typing import Any

from certcore.checker.claims import check_certificate
from certcore.explain.receipts import Acceptance, Receipts
from certcore.explain.standing import opinions_of, save_unless_proved, standing_of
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
from certcore.support.file_reading import FilePath
from certcore.support.limits import MAX_SETTING

ENGINES = ("auto", "couples", "search", "cycles", "sat", "smt")
_TAKE_PROPOSALS = ("search", "cycles")

Objective = str | Iterable[str]  # criteria and shorthands, in a list or between commas


@dataclass(frozen=True, repr=False)
class Result(Certificate):
    """A certificate, with what is known about the run that made it.

    The fields below record that run. What is displayed does not rest on them, but on the present contents.
    """

    engine: str = ""
    certified: bool = False  # the checker has confirmed the whole answer
    theorems: tuple[str, ...] = field(default=(), repr=False)  # what the checker relied on
    cross_check: dict[str, str] | None = None
    # By encoding and claim, what was confirmed and what was not.
    cross_check_claims: dict[str, dict[str, str]] | None = field(default=None, repr=False, kw_only=True)
    receipts: Receipts = field(default_factory=Receipts, repr=False, compare=False, kw_only=True)

    @property
    def exit_status(self) -> int:
        """What the command exits with: 0 for a yes, 1 for a no, and 3 if time ran out."""
        return 3 if self.cut_short else 0 if self.answer in ("in-core", "found") else 1

    def __bool__(self) -> bool:
        return self.exit_status == 0

    def __repr__(self) -> str:
        shown = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        try:
            shown["certified"] = self.certified and standing_of(self).certified
        except InvalidCertificate:
            shown["certified"] = False
        shown["cross_check"] = opinions_of(self)
        return f"{type(self).__qualname__}({', '.join(f'{key}={value!r}' for key, value in shown.items())})"

    def save(self, path: FilePath) -> None:
        """Write a certificate file, whole or not at all.

        A certificate that proves more is not replaced. This one is then saved beside it, under a name that
        the InputError gives.
        """
        save_unless_proved(self, path)

    def save_report(
        self,
        path: FilePath,
        certificate_path: FilePath | None = None,
        *,
        anonymous: bool = False,
        for_player: str | None = None,
    ) -> None:
        """Write a page that explains the answer, and names the saved certificate if there is one.

        An `anonymous` page has no id of any person, and one `for_player` has only that player's.
        Raises InvalidCertificate if the result has been changed so that the checker rejects it.
        """
        from certcore.explain.report.certificate_page import write_page
        from certcore.explain.report.labels import Audience

        write_page(self, path, certificate_path, audience=Audience.of(self.game, anonymous, for_player))

    def draw(self) -> str:
        """The answer with the report's drawings, as HTML that a notebook shows. Checks as `save_report`."""
        from certcore.explain.report.certificate_page import Fragment, summary_html

        return Fragment(summary_html(self, drawn=True))

    def _repr_html_(self) -> str:
        from certcore.explain.report.certificate_page import summary_html

        return summary_html(self)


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
    engine, plan = _pick_engine(asked, (TRANSPLANTS.name,), engine), game.number_matching(matching)
    named, ranking = (
        game.named_donors(matching),
        [] if objective is None else asked.measures(ranking_of(objective)),
    )
    verifier = _proposing(_engine_module(engine).verify, engine, game, proposal)
    outcome = replace(_run(verifier, asked, game, plan, asked.stability, clock), matching=plan)
    if outcome.answer == "blocked" and asked.slack_lower_bound is None:
        outcome.proof = {}  # the witness is all the evidence that it needs
    if ranking and outcome.proof is not None and engine not in ("sat", "smt"):
        unconstrained = _engine_module("search" if engine == "couples" else engine).best_of_all
        outcome.unconstrained, outcome.proof["unconstrained"] = unconstrained(game, ranking, plan, clock)
    return _checked(_answered(asked, ranking, outcome, named), engine, receipt)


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
    engine = _pick_engine(rest, names, engine)
    if proposal is None and asked.near is not None:
        proposal = intact(rest.game, asked.near)
    solver = _proposing(_engine_module(engine).solve, engine, rest.game, proposal)
    outcome = _run(
        solver, rest, rest.game, rest.stability, ranking if rest is asked else rest.measures(names), clock
    )
    named = game.named_donors(asked.standing)
    if rest is not asked:
        outcome = _with_standing(outcome, asked, rest.game, ranking, named)
    preferred = donors_left(game, asked.near or ())
    return _checked(_answered(asked, ranking, outcome, named, preferred), engine, receipt)


class RisingSlacks:
    """`solve` for one game and ranking, at one slack after another. Each reuses what the others learned."""

    def __init__(
        self, game: Game, core: str, objective: Objective, max_coalition: int | None, clock: Clock
    ) -> None:
        self._question = partial(question_of, "solve", game, core, max_coalition=max_coalition)
        asked, names, self._clock = self._question(LEAST), ranking_of(objective), clock
        self._engine, self._ranking = _pick_engine(asked, names, "auto"), asked.measures(names)
        self._solver: Any = None

    def at(self, slack: int | str, start: Iterable[Sequence[Any]] | None = None) -> Result:
        """With the whole time limit. The plan to `start` from is tested first."""
        asked, clock = self._question(slack), self._clock
        clock.restart()
        self._solver = self._solver or _engine_module(self._engine).solver(asked.game, self._ranking, clock)
        outcome = _run(
            _proposing(self._solver.solve, self._engine, asked.game, start), asked, asked.stability
        )
        result = _checked(_answered(asked, self._ranking, outcome), self._engine, receipt=True)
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
        slack=None if least else _whole("slack", slack, 0, f", or {LEAST}"),
        slack_lower_bound=0 if least else None,
        max_coalition=_whole("coalition limit", max_coalition, 1),
        source=joined([game.source, *(plan.source for plan in plans if isinstance(plan, PlanFromFile))]),
    )


def _whole(setting: str, value: object, least: int, otherwise: str = "") -> int | None:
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
    run: Callable[..., Outcome], engine: str, game: Game, proposal: Iterable[Sequence[Any]] | None
) -> Callable[..., Outcome]:
    if proposal is None or engine not in _TAKE_PROPOSALS:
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


def _pick_engine(asked: Certificate, ranking: tuple[str, ...], engine: str) -> str:
    require_choice("engine", engine, ENGINES)
    game, as_in_paper = asked.game, asked.stability.as_in_paper and asked.slack_lower_bound is None
    if engine in ("search", "couples") and not game.two_way:
        raise InputError(
            f"The {engine} engine knows only two-way exchanges, and this game has longer cycles or chains, "
            "or compatible pairs. Use --engine cycles, or --max-cycle 2 --max-chain 0."
        )
    if engine == "couples" and not as_in_paper:
        raise InputError(
            "The couples engine knows only the weak and the strong core, with no slack and no limit on "
            "coalitions. Use --engine search, or leave the engine out."
        )
    if engine != "auto":
        return engine
    if not game.two_way:
        return "cycles"
    tractable = as_in_paper and (asked.core == "strong" or ranking == (TRANSPLANTS.name,))
    return "couples" if tractable and all(len(owned) <= 2 for owned in game.members) else "search"


def _engine_module(engine: str) -> ModuleType:
    """A module with `verify` and `solve`. Only the engine in use is loaded, with its libraries."""
    if engine == "search":
        import certcore.solvers.search_engine as search

        return search
    if engine == "cycles":
        import certcore.solvers.cycles_engine as cycles

        return cycles
    if engine == "couples":
        import certcore.solvers.couples.couples_engine as couples

        return couples
    if engine == "sat":
        import certcore.encodings.sat_engine as sat

        return sat
    import certcore.encodings.smt_engine as smt

    return smt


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
