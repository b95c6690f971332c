"""The fuzzer: numbered cases, examined in batches until one of them fails."""

from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.cases.drawn_cases import draw_case, varied
from certcore.fuzzing.cases.scope import EXCHANGES, kind_of
from certcore.fuzzing.cases.smaller_cases import plain
from certcore.fuzzing.examine import SHARES, Finding, Settings, examine, repeat, shrunk
from certcore.fuzzing.findings import load_finding
from certcore.fuzzing.metamorphic import RELATIONS
from certcore.fuzzing.outside_solver import ANSWERS, CONFIRMED, SKIPPED, calls_with
from certcore.fuzzing.traits import (
    PEOPLE,
    PROOF_TRAITS,
    PROOFS,
    REFUSED,
    RULES,
    SETTING_TRAITS,
    SETTINGS,
    case_traits,
    people_traits,
    rule_traits,
)
from certcore.support.errors import InputError
from certcore.support.system.workers import Crash, Workers, run_tasks

_Tally = Counter[tuple[str, str]]

_BATCH = 20
_WHOLE_CASES = "whole cases"


@dataclass
class Report:
    """What a run, or a batch of it, came to."""

    cases: int = 0
    tally: _Tally = field(default_factory=Counter)
    finding: Finding | None = None

    @property
    def skipped(self) -> int:
        """The cases on which another solver answered nothing."""
        return self.tally[SKIPPED, _WHOLE_CASES]

    def always_skips(self, core: str) -> bool:
        return self.tally[SKIPPED, calls_with(core)] == self.cases

    def counts(self, settings: Settings) -> dict[str, dict[str, int]]:
        """The tally by heading, with a zero for each thing that the run could have met and did not."""
        kinds = dict.fromkeys(EXCHANGES[settings.scope.exchanges])
        drawn = [families for kind in kinds for families in settings.scope.families(kind)]
        expected = {"Families": [name for families in drawn for name in families]}
        for kind in kinds:
            heading, traits = case_traits(kind, settings.scope, settings.question != "solve")
            expected[heading] = list(traits)
        if settings.against is None:
            expected[PEOPLE] = [name for kind in kinds for name in people_traits(kind)]
            expected[RULES] = [name for kind in kinds for name in rule_traits(kind)]
            expected["Questions"] = [engine for kind in kinds for engine in SHARES[kind]]
            expected[SETTINGS] = [*SETTING_TRAITS, REFUSED]
            expected[PROOFS] = list(PROOF_TRAITS) if "cycles" in kinds else []
            expected["Checker"] = ["certificates accepted", "forgeries rejected"]
            expected["Relations"] = [name for kind in kinds for name in RELATIONS[kind]]
        else:
            expected |= {"Questions": [], CONFIRMED: list(ANSWERS[settings.question or "verify"])}
        counts = {heading: dict.fromkeys(names, 0) for heading, names in expected.items()}
        for (heading, name), count in sorted(self.tally.items()):
            counts.setdefault(heading, {})[name] = count
        return counts


def fuzz(
    seed: int, cases: int, settings: Settings, workers: Workers, advance: Callable[[], None] = lambda: None
) -> Report:
    """Examine cases 0, 1, ... until one fails, and shrink it. Any workers give the same report."""
    total = Report()
    batches = (range(start, min(start + _BATCH, cases)) for start in range(0, cases, _BATCH))
    with closing(_in_order(seed, batches, settings, workers)) as reports:
        for report in reports:
            total.cases += report.cases
            total.tally += report.tally
            for _ in range(report.cases):
                advance()
            if report.finding is not None:
                total.finding = report.finding
                break
    return total


def _in_order(
    seed: int, batches: Iterator[range], settings: Settings, workers: Workers
) -> Generator[Report, None, None]:
    early: dict[int, tuple[range, Report | InputError | Crash]] = {}
    due = 0
    work = partial(_examine_batch, seed, settings)
    with closing(run_tasks(work, batches, workers)) as finished:
        for batch, result in finished:
            early[batch.start] = batch, result
            while due in early:
                batch, result = early.pop(due)
                due = batch.stop
                if isinstance(result, Crash):
                    for number in batch:  # one by one, to learn which it was
                        [(_, alone)] = run_tasks(work, [range(number, number + 1)], workers)
                        yield _as_report(alone, seed, number, settings)
                else:
                    yield _as_report(result, seed, batch.start, settings)


def _as_report(result: Report | InputError | Crash, seed: int, number: int, settings: Settings) -> Report:
    if isinstance(result, InputError):
        raise result
    if isinstance(result, Crash):
        return Report(1, finding=_crashed(_drawn(seed, number, settings)[1], result))
    return result


def _drawn(seed: int, number: int, settings: Settings) -> tuple[str, Case]:
    family, case = draw_case(seed, number, settings.scope)
    if settings.question == "solve":
        case.matching.clear()
    return family, varied(case) if settings.against is None else case


def _crashed(case: Case, crash: Crash) -> Finding:
    return Finding(case, None, "crash", f"The case could not be examined: {crash.reason}.")


def _examine_batch(seed: int, settings: Settings, numbers: range) -> Report | InputError:
    report = Report()
    try:
        for number in numbers:
            family, case = _drawn(seed, number, settings)
            one = _examined(settings, partial(examine, case, settings))
            report.cases += 1
            report.tally.update(one.tally)
            if not one.skipped:
                report.tally.update([("Families", family), *_traits_of(case, settings)])
            if one.finding:
                report.finding = shrunk(one.finding, settings)
                break
    except InputError as error:
        return error
    return report


def _traits_of(case: Case, settings: Settings) -> Iterator[tuple[str, str]]:
    """Each under its heading in the summary."""
    kind = kind_of(case.game)
    for heading, traits in (PEOPLE, people_traits(kind)), (RULES, rule_traits(kind)):
        yield from ((heading, name) for name, holds in traits.items() if holds(case))
    if (first := case.first_run).is_small:
        heading, traits = case_traits(kind, settings.scope, settings.question != "solve")
        yield from ((heading, name) for name, holds in traits.items() if holds(first))


def _examined(settings: Settings, examination: Callable[[_Tally], Finding | None]) -> Report:
    """The report on one case. It is skipped if another solver answers no call."""
    finding = examination(tally := _Tally())
    if settings.against and not finding and all(heading != CONFIRMED for heading, _ in tally):
        tally[SKIPPED, _WHOLE_CASES] = 1
    return Report(1, tally, finding)


def replay(folder: Path, settings: Settings) -> Report:
    """Examine a saved case again, in this process. A command is never taken from the folder."""
    case, probe = load_finding(folder)
    if probe is not None and probe.test == "against":
        if settings.against is None:
            raise InputError(f"{folder}: this case is about another solver. Name it again with --against.")
        given = {"question": settings.question, "best": settings.best}
        for name, value in (given | {"core": settings.scope.core, "slack": settings.scope.slack}).items():
            if value not in (None, saved := getattr(probe, name)):
                how = f"without --{name}" if saved is None or saved is False else f"with --{name} {saved}"
                raise InputError(f"{folder}: this case was saved {how}. Leave --{name} out.")
    if settings.against is not None:
        case = plain(case)
    if options := settings.scope.why_not(case.game):
        raise InputError(f"{folder}: this game does not fit {options}. Leave that out.")
    examination = partial(examine, case, replace(settings, thorough=True))
    if probe is not None and (settings.against is None or probe.test == "against"):
        examination = partial(repeat, case, probe, settings)
    return _examined(settings, examination)
