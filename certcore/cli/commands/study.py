"""certcore study"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from certcore.cli import options
from certcore.cli.screen import note, progress_bar, say
from certcore.cli.terminal_table import print_table
from certcore.model.stability import LEAST, Stability
from certcore.support.errors import InputError
from certcore.support.plurals import listed

if TYPE_CHECKING:
    from certcore.studies.study_summary import Summary


_REASONS_SHOWN = 5


def command(
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan, in TOML.")],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FOLDER", help="The folder for certificates and tables.")
    ],
    jobs: options.JobsOption = None,
    scheduler: options.SchedulerOption = None,
) -> None:
    """Solve every combination of pool, split, seed and core in a plan, each with a certificate.

    Run it again to go on after an interruption or a change: only what is missing is done.
    """
    from certcore.cli.inputs import showing_notes
    from certcore.studies.run_and_resume import run_study
    from certcore.studies.study_folder import CRASH, ERROR
    from certcore.studies.study_plan import read_plan
    from certcore.support.system.workers import Workers

    plan, workers = read_plan(plan_file), Workers(jobs, scheduler, note)
    with showing_notes(), progress_bar("Runs", len(plan)) as advance:
        study = run_study(plan, output, workers, advance)
    failed = [row for row in study.rows if row.answer in (CRASH, ERROR)]
    if all(row.answer == ERROR for row in study.rows):
        raise InputError(f"No run of {plan_file} could start. {failed[0].reason}")
    _print_summary(study.summary)
    new = len(study.rows) - study.reused - len(failed)
    counts = f"{new:,} new, {study.reused:,} already done, {len(failed):,} failed"
    say(f"Runs: {counts}. See {output / 'results.csv'}.")
    for reason in list(dict.fromkeys(f"{row.pool} failed: {row.reason}" for row in failed))[:_REASONS_SHOWN]:
        note(reason)
    if study.others:
        note(f"Certificates kept from an earlier plan, and not in the tables: {study.others:,}.")
    raise typer.Exit(4 if any(row.answer == CRASH for row in failed) else 0)


def _print_summary(summary: list["Summary"]) -> None:
    counts = ["runs", "found", "empty", "unknown", "failed"]
    print_table(
        ["players", "core", *counts, "blocked*", "median s", "longest s"],
        (
            [
                *_group(line),
                *(getattr(line, count) for count in counts),
                f"{line.arbitrary_blocked} of {line.arbitrary_decided}",
                *("" if s is None else f"{s:.3f}" for s in (line.median_seconds, line.longest_seconds)),
            ]
            for line in summary
        ),
        keys=2,
    )
    least, limit = summary[0].slack == LEAST, summary[0].max_coalition
    say(f"* How often an arbitrary largest matching was blocked{', with no slack' * least}.")
    cores = listed(list(dict.fromkeys(line.stability for line in summary)))
    allowed = ", or else ".join(dict.fromkeys(words for line in summary for words in line.allowed))
    if allowed:  # some pool was read
        say(f"These counts are for {'the least slack' if least else cores}, with {allowed} allowed.")
    if least:
        who = "" if limit is None else f" Only a {Stability(summary[0].core, 0, limit).group} may block."
        say(f"Each plan found has the least slack that its game needs.{who}")
        say()
        _print_slacks(summary)
    say()


def _print_slacks(summary: list["Summary"]) -> None:
    print_table(
        ["players", "core", "plans", "mean slack", "greatest slack", "proved least"],
        (
            [
                *_group(line),
                line.plans,
                *((f"{line.mean_slack:.2f}", line.greatest_slack) if line.plans else ("", "")),
                f"{line.proved_least} of {line.runs}",
            ]
            for line in summary
        ),
        keys=2,
    )


def _group(line: "Summary") -> tuple[int | str, str]:
    return "?" if line.players is None else line.players, "relaxed " * _is_relaxed(line) + line.core


def _is_relaxed(line: "Summary") -> bool:
    return bool(line.slack or line.max_coalition)
