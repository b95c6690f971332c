"""The fuzzer: numbered cases, examined in batches until one of them fails."""

from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from certcore.fuzzing.cases import EXCHANGES, KINDS, PARTED, Case, draw_case, kind_of
from certcore.fuzzing.examine import SHARES, Finding, Settings, examine, repeat, shrunk
from certcore.fuzzing.findings import load_finding
from certcore.fuzzing.metamorphic import RELATIONS
from certcore.fuzzing.traits import CASE_TRAITS, PROOF_TRAITS, PROOFS, SETTING_TRAITS, SETTINGS
from certcore.support.errors import InputError
from certcore.support.workers import Crash, Workers, run_tasks

_BATCH = 20


@dataclass
class Report:
    """What a run, or a batch of it, came to."""

    cases: int = 0
    tally: Counter[tuple[str, str]] = field(default_factory=Counter)
    finding: Finding | None = None

    def counts(self, settings: Settings) -> dict[str, dict[str, int]]:
        """The tally by heading, with a zero for each thing that the run could have met and did not."""
        kinds = dict.fromkeys(EXCHANGES[settings.exchanges])
        expected = {"Families": [name for kind in kinds for families in KINDS[kind] for name in families]}
        if settings.exchanges == "all":
            expected["Families"] += [name for kind in kinds for name in PARTED[kind]]
        expected |= {heading: list(traits) for heading, traits in map(CASE_TRAITS.__getitem__, kinds)}
        if settings.against is None:
            expected["Questions"] = [engine for kind in kinds for engine in SHARES[kind]]
            expected[SETTINGS] = list(SETTING_TRAITS)
            expected[PROOFS] = list(PROOF_TRAITS) if "cycles" in kinds else []
            expected["Checker"] = ["certificates accepted", "forgeries rejected"]
            expected["Relations"] = [name for kind in kinds for name in RELATIONS[kind]]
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
        return Report(1, finding=_crashed(draw_case(seed, number, settings.exchanges)[1], result))
    return result


def _crashed(case: Case, crash: Crash) -> Finding:
    return Finding(case, None, "crash", f"The case could not be examined: {crash.reason}.")


def _examine_batch(seed: int, settings: Settings, numbers: range) -> Report | InputError:
    report = Report()
    try:
        for number in numbers:
            family, case = draw_case(seed, number, settings.exchanges)
            report.cases += 1
            report.tally["Families", family] += 1
            if case.is_small:
                heading, traits = CASE_TRAITS[kind_of(case.game)]
                report.tally.update((heading, name) for name, holds in traits.items() if holds(case))
            if finding := examine(case, settings, report.tally):
                report.finding = shrunk(finding, settings)
                break
    except InputError as error:
        return error
    return report


def replay(folder: Path, settings: Settings) -> Finding | None:
    """Examine a saved case again, in this process. A command is never taken from the folder."""
    case, probe = load_finding(folder)
    if probe is not None and probe.test == "against" and settings.against is None:
        raise InputError(f"{folder}: this case is about another solver. Name it again with --against.")
    if probe is None or (settings.against is not None and probe.test != "against"):
        return examine(case, replace(settings, thorough=True), Counter())
    return repeat(case, probe, settings)
