"""`certcore check`."""

from pathlib import Path
from typing import Annotated

import typer

from certcore.cli import inputs, options
from certcore.support.errors import InputError


@inputs.with_reader
def command(
    reader: inputs.Reader,
    certificates: Annotated[
        list[Path], typer.Argument(metavar="CERT...", help="Certificates, or folders of them.")
    ],
    game_path: Annotated[
        Path | None, typer.Option("--game", metavar="GAME", help="Confirm that they are about this game.")
    ] = None,
    no_work_limit: options.NoWorkLimitOption = False,
) -> None:
    """Check certificates."""
    from certcore.checker.verdicts import check_paths

    game = None
    if game_path is not None:
        game = reader.game(game_path)
    elif reader != inputs.Reader():
        raise InputError("Options such as --owners, --split and --max-cycle describe a pool: add --game.")
    raise typer.Exit(check_paths(certificates, game, not no_work_limit))
