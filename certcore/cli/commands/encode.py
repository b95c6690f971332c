"""certcore encode"""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from certcore.cli import inputs, screen
from certcore.cli.options import CoreOption, MaxCoalitionOption, slack_given
from certcore.model.certificate import Certificate
from certcore.model.stability import CORES, LEAST
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InputError, InvalidCertificate, Unreadable, require_choice
from certcore.support.file_writing import write_whole

if TYPE_CHECKING:
    from certcore.encodings.export import Formula


@inputs.with_reader
def command(
    reader: inputs.Reader,
    context: typer.Context,
    path: Annotated[
        Path, typer.Argument(metavar="CERT|GAME", help="A certificate; or a game or pool, before MATCHING.")
    ],
    to: Annotated[str, typer.Option("--to", metavar="dimacs|smt2", help="CNF, or SMT-LIB 2 in QF_LIA.")],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The formula to write.")],
    matching: Annotated[
        Path | None, typer.Argument(metavar="MATCHING", help="The plan to ask about, in that game.")
    ] = None,
    core: CoreOption = "weak",
    slack: Annotated[
        str | None,
        typer.Option(metavar="N", help="A group blocks only if it gains more than N transplants in total."),
    ] = None,
    max_coalition: MaxCoalitionOption = None,
    level: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|N", help="Ask if a plan in the core beats CERT at this level of its ranking."
        ),
    ] = None,
    direct: Annotated[
        bool, typer.Option("--direct", help="A variable for each exchange, even where CERT allows counting.")
    ] = False,
    proof: Annotated[
        Path | None,
        typer.Option("--proof", metavar="FILE", help="Solve the CNF too, and write its DRAT refutation."),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option("--time-limit", metavar="SECONDS", help="Then give up on solving.")
    ] = None,
) -> None:
    """Write a formula that is unsatisfiable if a plan is stable or best, or a core empty.

    A certificate brings its own game and settings.
    With --proof, the exit status is 1 when there is no refutation and 3 when time runs out.
    """
    from certcore.api import clock_for
    from certcore.cli.outputs import refuse_bad_outputs
    from certcore.second_opinion.exporting import formula_of

    require_choice("--to", to, ("dimacs", "smt2"))
    require_choice("core", core, CORES)
    if proof is not None and to != "dimacs":
        raise InputError("A DRAT refutation belongs to a CNF: use --to dimacs, or leave out --proof.")
    clock = clock_for(time_limit)
    refuse_bad_outputs([output, proof], [path, matching, *reader.files])
    if matching is None:
        asked = _saved_answer(path)
        core_given = getattr(context.get_parameter_source("core"), "name", "") != "DEFAULT"
        if reader != inputs.Reader() or core_given or (slack, max_coalition) != (None, None):
            raise InputError(
                f"{path} has its own game and settings. Leave out options such as --core and --split, or "
                "give the game before it to ask another question about its plan."
            )
    else:
        asked = _question(reader, path, matching, core, slack, max_coalition)
    try:
        with inputs.showing_notes(), screen.watching(clock, "Encoding"):
            formula = formula_of(asked, to == "dimacs", direct, clock, level)
    except OutOfTime:
        screen.say(f"The time limit ran out before every plan was blocked, so {output} was not written.")
        raise typer.Exit(3) from None
    write_whole(output, formula.dimacs() if to == "dimacs" else formula.smt2())
    screen.note(f"Wrote {output}: {formula.meaning}.")
    if level is not None:
        screen.note("It does not ask whether the plan is stable, or has the values that are stated.")
    elif asked.answer == "found":
        screen.note("It does not ask whether the plan is the best; --level does, for one level at a time.")
    if proof is not None:
        raise typer.Exit(_prove(formula, proof, clock))


def _saved_answer(path: Path) -> Certificate:
    from certcore.api import question_of
    from certcore.checker.certificate_file import read_certificate
    from certcore.checker.verdicts import seems_a_certificate
    from certcore.second_opinion.what_stands import holds_what_stands

    try:
        certificate = read_certificate(path)
    except Unreadable:
        if not os.access(path, os.R_OK) or not path.is_file() or seems_a_certificate(path):
            raise
        raise InputError(
            f"{path}: not a certificate. To encode a game or a pool, give a MATCHING after it."
        ) from None
    except InvalidCertificate as error:
        raise InputError(f"{error}. Write the certificate again with verify or solve.") from None
    if certificate.answer != "empty" and certificate.matching is None:
        raise InputError(f"{path}: it holds no plan and no empty core. Solve again with more time.")
    try:  # a false answer can be encoded, but not a senseless question
        question_of(
            "verify", certificate.game, certificate.core, certificate.slack, certificate.max_coalition
        )
        certificate.game.number_matching(certificate.matching or [])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not holds_what_stands(certificate):
        raise InputError(f"{path}: its plan does not hold the exchanges that stand. Solve again with --keep.")
    return certificate


def _question(
    reader: inputs.Reader, path: Path, matching: Path, core: str, slack: str | None, max_coalition: int | None
) -> Certificate:
    from certcore.api import question_of
    from certcore.model.rerun.given_plans import require_intact

    if slack == LEAST:
        raise InputError(
            "A formula asks about one slack: find the least with certcore verify --slack least, and give "
            "that number as --slack."
        )
    game, [plan] = reader.game_and_plans(path, matching)
    require_intact(game, plan or [])
    return replace(question_of("verify", game, core, slack_given(slack), max_coalition), matching=plan)


def _prove(formula: "Formula", path: Path, clock: Clock) -> int:
    try:
        with screen.watching(clock, "Refuting"):
            drat = formula.refutation(clock)
    except OutOfTime:
        screen.say(f"The time limit ran out, so {path} was not written.")
        return 3
    if drat is None:
        reason = "The matching is blocked" if formula.is_exact else "The formula has a model"
        screen.say(f"{reason}, so there is no refutation and {path} was not written.")
        return 1
    write_whole(path, drat)
    screen.say(f"Wrote {path}: a DRAT refutation, so {formula.conclusion}.")
    return 0
