"""`certcore solve`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from certcore.cli import inputs, options
from certcore.cli.timed_reading import Unread
from certcore.model.game import Game
from certcore.model.ranking.criteria import needs_of, ranking_of
from certcore.support.clock import CROSS_CHECK_SECONDS


@inputs.with_reader
def command(
    reader: inputs.Reader,
    game_path: inputs.GamePath,
    core: options.CoreOption = "weak",
    slack: options.SlackOption = None,
    max_coalition: options.MaxCoalitionOption = None,
    objective: options.ObjectiveOption = "transplants",
    near: Annotated[
        Path | None,
        typer.Option(
            metavar="PLAN",
            help="Keep the most of this plan's transplants, with their donors. "
            "That ranks right after transplants, or last in an objective without it.",
        ),
    ] = None,
    keep: Annotated[
        Path | None,
        typer.Option(
            metavar="PLAN",
            help="Its exchanges in which nothing has --failed stand, and the rest is solved afresh.",
        ),
    ] = None,
    engine: options.EngineOption = "auto",
    time_limit: options.TimeLimitOption = None,
    cross_check: options.CrossCheckOption = False,
    cross_check_time: options.CrossCheckTimeOption = CROSS_CHECK_SECONDS,
    output: options.CertificateOption = None,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the matching as .csv, .tsv or .xlsx.")
    ] = None,
    report: options.ReportOption = None,
    json: options.JsonOption = False,
) -> None:
    """Find the best matching in the core, or prove it empty."""
    from certcore.api import clock_for, question_of, run_solve
    from certcore.cli.deliver_result import Delivery
    from certcore.cli.long_runs import attended
    from certcore.explain.next_steps import Invocation

    _, properties = needs_of(ranking_of(objective, near is not None))
    delivery = Delivery(output, report, table, json, cross_check, cross_check_time)
    delivery.prepare(game_path, near, keep, *reader.files)
    clock, relaxed = clock_for(time_limit), (options.slack_given(slack), max_coalition)
    run = Invocation(
        str(game_path),
        str(near or ""),
        reader.words(),
        objective,
        time_limit,
        engine,
        keep=str(keep) if keep else None,
    )
    try:
        game, (given, kept) = reader.game_and_plans(game_path, near, keep, clock=clock, properties=properties)
    except Unread as late:
        asked = question_of("solve", Game({}), core, *relaxed)
        raise typer.Exit(delivery.give_up(late.path, asked, run)) from None
    work = partial(run_solve, game, core, objective, engine, clock, *relaxed, given, keep=kept)
    raise typer.Exit(delivery.deliver(attended(work, clock, "Solving"), clock, run))
