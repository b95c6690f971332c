"""`certcore solve`."""

from pathlib import Path
from typing import Annotated

import typer

from certcore.cli import inputs, options
from certcore.support.clock import CROSS_CHECK_SECONDS


@inputs.with_reader
def command(
    reader: inputs.Reader,
    game_path: inputs.GamePath,
    core: options.CoreOption = "weak",
    objective: Annotated[
        str,
        typer.Option(metavar="NAME", help="transplants, min-weight, max-weight or transplants-then-weight."),
    ] = "transplants",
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
    from certcore.api import clock_for, run_solve
    from certcore.cli.deliver_result import Delivery
    from certcore.cli.screen import watching

    delivery = Delivery(output, report, table, json, cross_check, cross_check_time)
    delivery.prepare(game_path, reader.owners)
    clock = clock_for(time_limit)
    game = reader.game(game_path)
    with watching(clock, "Solving"):
        result = run_solve(game, core, objective, engine, clock)
    raise typer.Exit(delivery.deliver(result, clock.remaining()))
