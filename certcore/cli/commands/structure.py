"""certcore structure"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from certcore.cli import inputs, options, screen
from certcore.cli.outputs import not_written, refuse_bad_outputs
from certcore.cli.terminal_table import print_table
from certcore.cli.timed_reading import Unread, unread_verdict
from certcore.model.structure_certificate import CLAIM_KEYS
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InternalError, InvalidCertificate
from certcore.support.file_writing import trying_each

if TYPE_CHECKING:
    from certcore.solvers.couples.named_structure import Structure

_PAIRS_SHOWN = 50  # a clique of k players has k(k − 1)/2 of them


@inputs.with_reader
def command(
    reader: inputs.Reader,
    path: inputs.GamePath,
    time_limit: options.TimeLimitOption = None,
    output: options.CertificateOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the structure as JSON.")] = False,
    report: options.ReportOption = None,
) -> None:
    """Show what decides the strong core of a game whose players have at most two vertices each."""
    from certcore.api import clock_for
    from certcore.checker.certificate_file import check
    from certcore.solvers.couples.named_structure import Structure

    refuse_bad_outputs([output, report], [path, *reader.files])
    clock = clock_for(time_limit)
    try:
        game, _ = reader.game_and_plans(path, clock=clock)
    except Unread as late:
        _give_up(unread_verdict(late.path), {"unread": late.path} if as_json else None, output, report)
    try:
        with screen.watching(clock, "Finding the structure"):
            structure = Structure(game, clock)
            certificate = structure.to_certificate()
    except OutOfTime:
        verdict = "Unknown: the time limit ran out before the structure of the strong core was found"
        _give_up(f"{verdict}, with {game.allowed} allowed.", {} if as_json else None, output, report)
    with screen.watching(Clock(), "Checking the proof"):
        try:
            check(certificate, limit_work=False)
        except InvalidCertificate as error:
            raise InternalError(
                f"The structure's own certificate fails its check ({error}). Please report this input."
            ) from error
    if as_json:
        screen.print_json(structure.to_document())
    else:
        _print_sets(structure)
        _print_pairs(structure)
        _print_bounds(structure)
        screen.say()
        screen.say("Certified: the checker has confirmed the sets, the pairs, the δ-paths and the bounds.")
    with trying_each() as attempt:
        saved = output if output and attempt(certificate.save, output) else None
        if saved:
            screen.note(f"Wrote the certificate to {saved}.")
        if report:
            from certcore.explain.report.structure_page import write_structure_page

            if attempt(write_structure_page, game, structure, report, saved):
                screen.note(f"Wrote the report to {report}.")


def _give_up(verdict: str, as_json: dict[str, str] | None, *outputs: Path | None) -> NoReturn:
    """`as_json` has the keys to print beside the empty ones."""
    if as_json is not None:
        screen.print_json({"answer": "unknown", **dict.fromkeys(CLAIM_KEYS), **as_json})
    (screen.say if as_json is None else screen.note)(verdict)
    for output in filter(None, outputs):
        screen.note(f"There is nothing to save, so {not_written(output)}")
    raise typer.Exit(3)


def _listed(names: list[str]) -> str:
    return ", ".join(names) if names else "nobody"


def _print_sets(structure: "Structure") -> None:
    screen.say(f"K  (on no alternating cycle): {_listed(structure.K)}")
    screen.say(f"K0 (in K, with no alternating path to another of K): {_listed(structure.K0)}")
    screen.say(f"L  (in K, with a δ-path for each path through it): {_listed(structure.L)}")
    screen.say(f"L* (in L, and its partners are pairs with each other): {_listed(structure.L_star)}")
    cliques = " ".join("{" + _listed(clique) + "}" for clique in structure.cliques)
    screen.say(f"Cliques of G*: {cliques or 'none'}")
    screen.say()


def _print_pairs(structure: "Structure") -> None:
    if not structure.pairs:
        screen.say("There are no pairs.")
        return
    rows = (
        (_listed(list(delta.pair)), " - ".join(delta.cycle + delta.cycle[:1]), " - ".join(delta.path))
        for delta in structure.delta_paths[:_PAIRS_SHOWN]
    )
    print_table(("Pair", "Odd cycle of its δ-path", "Path from the connector"), rows)
    if len(structure.pairs) > _PAIRS_SHOWN:
        screen.say(f"These are {_PAIRS_SHOWN} of the {len(structure.pairs):,} pairs; --json lists them all.")


def _print_bounds(structure: "Structure") -> None:
    screen.say()
    screen.say(
        f"With {structure.game.allowed} allowed, a matching is in the strong core exactly when it meets "
        "all these lower bounds:"
    )
    owned = structure.game.players
    rows = (
        (_listed(bound.players), sum(len(owned[name]) for name in bound.players), bound.at_least)
        for bound in structure.lower_bounds
    )
    print_table(("Players", "Vertices", "Covered, at least"), rows)
