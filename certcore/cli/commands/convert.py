"""certcore convert"""

from pathlib import Path
from typing import Annotated

import typer

from certcore.cli import inputs, screen
from certcore.cli.outputs import refuse_bad_outputs, save_game
from certcore.support.plurals import counted


@inputs.with_reader
def command(
    reader: inputs.Reader,
    path: inputs.GamePath,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The game file to write.")],
) -> None:
    """Write a pool and its players as a game file."""
    refuse_bad_outputs([output], [path, reader.owners])
    game = reader.game(path)
    if game.two_way:
        save_game(game, output)
        return
    game.save(output)
    arcs = sum(map(len, game.gives_to))
    sizes = (
        (len(game.names), "player"),
        (game.pair_count, "pair"),
        (len(game.altruists), "altruist"),
        (arcs, "arc"),
    )
    screen.note(f"Wrote {output}: {', '.join(counted(*size) for size in sizes)}.")
