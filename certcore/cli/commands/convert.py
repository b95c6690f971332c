"""certcore convert"""

from pathlib import Path
from typing import Annotated

import typer

from certcore.cli import inputs
from certcore.cli.outputs import refuse_bad_outputs, save_game


@inputs.with_reader
def command(
    reader: inputs.Reader,
    path: inputs.GamePath,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The game file to write.")],
) -> None:
    """Write a pool and its players as a game file."""
    refuse_bad_outputs([output], [path, reader.owners])
    save_game(reader.game(path), output)
