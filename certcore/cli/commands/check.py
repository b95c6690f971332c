"""`certcore check`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from certcore.cli import inputs, options, screen
from certcore.model.certificate import Certificate
from certcore.support.clock import CROSS_CHECK_SECONDS, Clock, OutOfTime
from certcore.support.errors import InputError

if TYPE_CHECKING:
    from certcore.checker.certificate_file import AnyCertificate


@inputs.with_reader
def command(
    reader: inputs.Reader,
    certificates: Annotated[
        list[Path], typer.Argument(metavar="CERT...", help="Certificates, or folders of them.")
    ],
    game_path: Annotated[
        Path | None,
        typer.Option(
            "--game",
            metavar="GAME",
            help="Confirm that they are about this game. Limits and rules that neither it nor an option "
            "gives come from the certificate.",
        ),
    ] = None,
    plan_path: Annotated[
        Path | None, typer.Option("--plan", metavar="FILE", help="Confirm that this is the plan in them.")
    ] = None,
    verified: Annotated[
        bool, typer.Option("--verified", help="Also put them to the checker that is proved sound in Lean.")
    ] = False,
    kernel_proof: Annotated[
        Path | None,
        typer.Option(
            "--kernel-proof", metavar="FILE", help="Keep what --verified translates one proof into."
        ),
    ] = None,
    no_work_limit: options.NoWorkLimitOption = False,
    cross_check: options.CrossCheckOption = False,
    cross_check_time: options.CrossCheckTimeOption = CROSS_CHECK_SECONDS,
) -> None:
    """Check certificates."""
    from certcore.checker.verdicts import Afterwards, check_paths
    from certcore.cli.same_files import SameFiles

    others: list[Afterwards] = []
    if kernel_proof and not (verified and len(certificates) == 1 and certificates[0].is_file()):
        raise InputError(
            "--kernel-proof keeps one translation: give it with --verified and one certificate file."
        )
    if verified:
        from certcore.cli.outputs import refuse_bad_outputs
        from certcore.kernel_proof.verified_program import find_program

        refuse_bad_outputs([kernel_proof], [*certificates, game_path, plan_path])
        others.append(partial(_verified, find_program(), kernel_proof))
    if cross_check:
        from certcore.api import clock_for

        clock_for(cross_check_time, "cross-check time")
        others.append(partial(_cross_check, cross_check_time))
    options.warn_of_unused_time(cross_check, cross_check_time)
    if game_path is None and (reader.shapes_a_game or (plan_path is None and reader != inputs.Reader())):
        raise InputError("Options such as --owners, --split and --max-cycle describe a pool: add --game.")
    compare = SameFiles(reader, game_path, plan_path) if game_path or plan_path else None
    raise typer.Exit(check_paths(certificates, compare, not no_work_limit, others))


def _verified(program: str, keep: Path | None, path: Path, certificate: "AnyCertificate") -> int:
    from certcore.cli.outputs import not_written
    from certcore.kernel_proof.verified_program import SECONDS_FOR_FRESH_PROOFS, Verdict, confirm

    def not_asked(why: str) -> Verdict:
        return Verdict(
            3, [f"verified checker: NOT CONFIRMED: {why}.", *([not_written(keep)] if keep else [])]
        )

    verdict = not_asked("it takes only answers of verify and solve")
    if isinstance(certificate, Certificate) and certificate.answer != "unknown":
        try:
            with screen.watching(clock := Clock(SECONDS_FOR_FRESH_PROOFS), "Running the verified checker"):
                verdict = confirm(program, path, certificate, clock, keep)
        except OutOfTime:
            verdict = not_asked("a part must be proved afresh for it, and time ran out")
    for line in verdict.lines:
        screen.say(f"  {line}")
    return verdict.status


def _cross_check(seconds: float, path: Path, certificate: "AnyCertificate") -> int:
    """A disagreement is our fault if the checker has accepted a proof, and otherwise the certificate's."""
    from certcore.second_opinion.cross_check import Disagreement, second_opinions

    if not isinstance(certificate, Certificate) or certificate.answer == "unknown":
        screen.say("  The encodings were not asked, since it holds no answer of verify or solve.")
        return 0
    try:
        with screen.watching(Clock(), "Cross-checking"):
            opinions = second_opinions(certificate, seconds)
    except Disagreement as error:
        opinions = error.opinions
    for line in opinions.lines():
        screen.say(f"  {line}")
    if "disagrees" not in opinions.values():
        return 0
    if certificate.proof is None:
        screen.say(f"INVALID: {path}: it has no proof, and the cross-check contradicts its answer.")
        return 1
    screen.note(f"Internal error: {path}: the cross-check contradicts the checker. Please report this file.")
    return 4
