"""`certcore verify`."""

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
    matching_path: inputs.MatchingPath,
    core: options.CoreOption = "weak",
    slack: options.SlackOption = None,
    max_coalition: options.MaxCoalitionOption = None,
    objective: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,...",
            help="Also give the plan's value by each criterion, beside that of the best plan of all. "
            f"It plays no part in who blocks. {options.CRITERIA_HELP}",
        ),
    ] = None,
    engine: options.EngineOption = "auto",
    time_limit: options.TimeLimitOption = None,
    cross_check: options.CrossCheckOption = False,
    cross_check_time: options.CrossCheckTimeOption = CROSS_CHECK_SECONDS,
    output: options.CertificateOption = None,
    table: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the given plan's donations as .csv, .tsv or .xlsx."),
    ] = None,
    report: options.ReportOption = None,
    json: options.JsonOption = False,
) -> None:
    """Decide whether a matching is in the core."""
    from certcore.api import clock_for, question_of, run_verify
    from certcore.cli.deliver_result import Delivery
    from certcore.cli.long_runs import attended
    from certcore.explain.next_steps import Invocation

    _, properties = needs_of(() if objective is None else ranking_of(objective))
    delivery = Delivery(output, report, table, json, cross_check, cross_check_time)
    delivery.prepare(game_path, matching_path, *reader.files)
    clock, relaxed = clock_for(time_limit), (options.slack_given(slack), max_coalition)
    run = Invocation(str(game_path), str(matching_path), reader.words(), objective, time_limit, engine)
    try:
        game, [matching] = reader.game_and_plans(game_path, matching_path, clock=clock, properties=properties)
    except Unread as late:
        asked = question_of("verify", Game({}), core, *relaxed)
        raise typer.Exit(delivery.give_up(late.path, asked, run)) from None
    work = partial(run_verify, game, matching or [], core, engine, clock, *relaxed, objective)
    raise typer.Exit(delivery.deliver(attended(work, clock, "Verifying"), clock, run))
