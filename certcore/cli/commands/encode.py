"""certcore encode"""

from pathlib import Path
from typing import Annotated

import typer

from certcore.cli import inputs, screen
from certcore.cli.options import CoreOption, MaxCoalitionOption, SlackOption, slack_given
from certcore.model.game import Exchange, Game
from certcore.model.stability import CORES, LEAST, Stability
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InputError, require_choice
from certcore.support.file_writing import write_whole


@inputs.with_reader
def command(
    reader: inputs.Reader,
    path: inputs.GamePath,
    matching: inputs.MatchingPath,
    to: Annotated[str, typer.Option("--to", metavar="dimacs|smt2", help="CNF, or SMT-LIB 2 in QF_LIA.")],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The formula to write.")],
    core: CoreOption = "weak",
    slack: SlackOption = None,
    max_coalition: MaxCoalitionOption = None,
    proof: Annotated[
        Path | None,
        typer.Option("--proof", metavar="FILE", help="Solve the CNF too, and write its DRAT refutation."),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option("--time-limit", metavar="SECONDS", help="Then give up on --proof.")
    ] = None,
) -> None:
    """Write a formula that is satisfiable exactly when the matching is blocked.

    Here --slack takes only a number.
    With --proof, the exit status is 1 when the matching is blocked and 3 when time runs out.
    """
    from certcore.api import clock_for, question_of
    from certcore.cli.outputs import refuse_bad_outputs
    from certcore.encodings import export

    writers = {"dimacs": export.dimacs, "smt2": export.smt2}
    require_choice("--to", to, writers)
    require_choice("core", core, CORES)
    if slack == LEAST:
        raise InputError(
            "A formula asks about one slack: find the least with certcore verify --slack least, and give "
            "that number as --slack."
        )
    if proof is not None and to != "dimacs":
        raise InputError("A DRAT refutation belongs to a CNF: use --to dimacs, or leave out --proof.")
    clock = clock_for(time_limit)
    refuse_bad_outputs([output, proof], [path, matching, reader.owners])
    game, exchanges = reader.game_and_plan(path, matching)
    stability = question_of("verify", game, core, slack_given(slack), max_coalition).stability
    plan = game.number_matching(exchanges)
    write_whole(output, writers[to](game, plan, stability))
    screen.note(f"Wrote {output}: satisfiable exactly when the matching is not in {stability.name}.")
    if proof is not None:
        raise typer.Exit(_prove(game, plan, stability, proof, clock))


def _prove(game: Game, matching: list[Exchange], stability: Stability, path: Path, clock: Clock) -> int:
    from certcore.encodings.export import refutation

    try:
        with screen.watching(clock, "Refuting"):
            drat = refutation(game, matching, stability, clock)
    except OutOfTime:
        screen.say(f"The time limit ran out, so {path} was not written.")
        return 3
    if drat is None:
        screen.say(f"The matching is blocked, so there is no refutation and {path} was not written.")
        return 1
    write_whole(path, drat)
    screen.say(f"Wrote {path}: a DRAT refutation, so the matching is in {stability.name}.")
    return 0
