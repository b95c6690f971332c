"""`certcore verify`."""

import typer

from certcore.cli import inputs, options
from certcore.support.clock import CROSS_CHECK_SECONDS


@inputs.with_reader
def command(
    reader: inputs.Reader,
    game_path: inputs.GamePath,
    matching_path: inputs.MatchingPath,
    core: options.CoreOption = "weak",
    engine: options.EngineOption = "auto",
    time_limit: options.TimeLimitOption = None,
    cross_check: options.CrossCheckOption = False,
    cross_check_time: options.CrossCheckTimeOption = CROSS_CHECK_SECONDS,
    output: options.CertificateOption = None,
    report: options.ReportOption = None,
    json: options.JsonOption = False,
) -> None:
    """Decide whether a matching is in the core."""
    from certcore.api import clock_for, run_verify
    from certcore.cli.deliver_result import Delivery
    from certcore.cli.screen import watching

    delivery = Delivery(output, report, None, json, cross_check, cross_check_time)
    delivery.prepare(game_path, matching_path, reader.owners)
    clock = clock_for(time_limit)
    game, matching = reader.game_and_plan(game_path, matching_path)
    with watching(clock, "Verifying"):
        result = run_verify(game, matching, core, engine, clock)
    raise typer.Exit(delivery.deliver(result, clock.remaining()))
