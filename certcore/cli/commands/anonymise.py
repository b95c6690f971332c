"""`certcore anonymise`."""

from pathlib import Path
from typing import Annotated

import typer

from certcore.cli import options


def command(
    certificate_path: Annotated[
        Path,
        typer.Argument(metavar="CERT", help="A certificate, written by verify, solve or structure with -o."),
    ],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The certificate to write.")],
    no_work_limit: options.NoWorkLimitOption = False,
) -> None:
    """Write a certificate again, with new ids for all people.

    It still checks, and still holds the players, the compatibilities and what the ranking reads.
    """
    from certcore.cli.outputs import refuse_bad_outputs
    from certcore.cli.screen import note
    from certcore.explain.anonymising.new_ids import anonymise
    from certcore.explain.standing import WHOLE, proof_rank

    refuse_bad_outputs([output], [certificate_path])
    certificate = anonymise(certificate_path, limit_work=not no_work_limit)
    certificate.save(output)
    note(f"Wrote the certificate with new ids to {output}.")
    note(
        "It still holds the compatibilities, by which a player can recognise its pairs and their neighbours."
    )
    if proof_rank(certificate) < WHOLE:
        note(f"NOT PROVED: {certificate_path} leaves its question open, and so does {output}.")
        raise typer.Exit(3)
