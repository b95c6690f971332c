"""`certcore tradeoff`."""

import sys
from collections import UserString
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from certcore.cli import inputs, options, screen
from certcore.model.ranking.criteria import needs_of, ranking_of

if TYPE_CHECKING:
    from certcore.explain.tradeoff_table import Rows

_SECONDS_FOR_THE_BAR = 2  # to learn how long it is


@inputs.with_reader
def command(
    reader: inputs.Reader,
    game_path: inputs.GamePath,
    output: Annotated[
        Path,
        typer.Option(
            "-o",
            "--output",
            metavar="FOLDER",
            help="For each row's certificate. Proved rows in it are reused.",
        ),
    ],
    objective: options.ObjectiveOption = "transplants",
    core: options.CoreOption = "tu",
    max_coalition: options.MaxCoalitionOption = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="For each row.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page with the table and its charts.")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the rows as JSON.")] = False,
) -> None:
    """Show what stability costs: the best plan at each slack."""
    from certcore.api import clock_for
    from certcore.cli.long_runs import stopping_gently
    from certcore.cli.outputs import not_written, refuse_bad_outputs
    from certcore.studies.slack_tradeoff import TradeoffRun

    clock, (_, properties) = clock_for(time_limit), needs_of(ranking_of(objective))
    game, _ = reader.game_and_plans(game_path, properties=properties)
    run = TradeoffRun(game, core, objective, max_coalition, clock, output)
    refuse_bad_outputs([report], [game_path, *reader.files, *output.glob("*.cert.json")])
    table = run.table
    with screen.progress_bar("Slacks", None) as advance, stopping_gently(clock):
        for _ in run.steps():
            is_time_to_ask = len(table.rows) == 1 and not table.complete and sys.stderr.isatty()
            advance(run.most_rows(_SECONDS_FOR_THE_BAR) if is_time_to_ask else None)
    if json:
        screen.print_json(table.summary())
    elif table.rows:
        _print_rows(table.rows)
    if table.rows:
        screen.note(f"The certificate of each row is in {output}.")
    elif not clock.interrupted:
        (screen.note if json else screen.say)("Unknown: the time limit ran out before any plan was found.")
    if report and table.rows:
        table.save_report(report)
        screen.note(f"Wrote the report to {report}.")
    elif report:
        screen.note(f"There is no row, so {not_written(report)}")
    if clock.interrupted and not table:
        screen.note("Stopped by Ctrl-C. The same command goes on from the rows that are finished.")
        raise typer.Exit(130)
    raise typer.Exit(0 if table else 3)


def _print_rows(rows: "Rows") -> None:
    from certcore.cli.terminal_table import print_table
    from certcore.explain import tradeoff_table
    from certcore.support.exact_numbers import decimal_text

    screen.say(" ".join(tradeoff_table.choice(rows)))
    for line in tradeoff_table.terms(rows, rows[0].game.allowed):
        screen.say(line)
    # A column of plain `str` would be aligned as text.
    columns: list[tuple[str, list[object]]] = [("Slack", [row.slack for row in rows])]
    for criterion, values in tradeoff_table.columns_of(rows):
        columns.append((tradeoff_table.heading_of(criterion), [UserString(decimal_text(x)) for x in values]))
    if any(row.cut_short for row in rows):
        columns.append(("Proved", list(map(tradeoff_table.proved_in, rows))))
    screen.say()
    print_table([heading for heading, _ in columns], zip(*(cells for _, cells in columns)))
    screen.say()
    screen.say(tradeoff_table.assurance(rows))
