"""`certcore report`."""

from pathlib import Path
from typing import Annotated

import typer

from certcore.cli import options


def command(
    certificate_path: Annotated[
        Path,
        typer.Argument(metavar="CERT", help="A certificate, written by verify, solve or structure with -o."),
    ],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE.html", help="The page to write.")],
    anonymous: Annotated[bool, typer.Option("--anonymous", help="Show no id of any person.")] = False,
    for_player: Annotated[
        str | None,
        typer.Option(
            "--for",
            metavar="PLAYER",
            help="Show only this player's ids. Anyone else appears as their player.",
        ),
    ] = None,
    no_work_limit: options.NoWorkLimitOption = False,
) -> None:
    """Check a certificate and write a page that explains it."""
    from certcore.checker.certificate_file import read_any_certificate
    from certcore.checker.fields import step
    from certcore.cli.outputs import refuse_bad_outputs
    from certcore.cli.screen import note
    from certcore.explain.report.certificate_page import write_page
    from certcore.explain.report.labels import Audience
    from certcore.explain.report.structure_page import write_structure_page
    from certcore.model.certificate import Certificate

    refuse_bad_outputs([output], [certificate_path])
    certificate = read_any_certificate(certificate_path)
    audience, limit_work = Audience.of(certificate.game, anonymous, for_player), not no_work_limit
    with step(str(certificate_path)):
        if isinstance(certificate, Certificate):
            certified = write_page(
                certificate, output, certificate_path, limit_work=limit_work, audience=audience
            )
        else:
            write_structure_page(
                certificate.game, certificate, output, certificate_path, limit_work, audience
            )
            certified = True  # it leaves nothing open
    note(f"Wrote the report to {output}.")
    if not certified:
        note(f"NOT PROVED: {certificate_path} leaves its question open, and the page says so.")
    raise typer.Exit(0 if certified else 3)
