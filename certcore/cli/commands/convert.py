"""certcore convert"""

from pathlib import Path
from typing import Annotated

import typer

from certcore.cli import inputs, screen
from certcore.cli.outputs import refuse_bad_outputs, save_game
from certcore.formats.loading import read_game
from certcore.formats.pool import Pool
from certcore.model.game import Game
from certcore.model.ranking.criteria import criterion_named, needs_of, ranking_of
from certcore.model.ranking.measure import Measure
from certcore.support.errors import quote
from certcore.support.plurals import counted


@inputs.with_reader
def command(
    reader: inputs.Reader,
    path: inputs.GamePath,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The game file to write.")],
    objective: Annotated[
        str,
        typer.Option("--objective", metavar="A,B,...", help="Keep the properties that this ranking reads."),
    ] = "transplants",
) -> None:
    """Write a pool and its players as a game file."""
    refuse_bad_outputs([output], [path, *reader.files])
    ranking = ranking_of(objective)
    with reader.run(needs_of(ranking)[1]) as account:
        pool, game = read_game(path, account)
    for name in ranking:
        Measure(criterion_named(name), game)  # refuses a game that lacks its data
    save_game(game, output)
    for line in _left_out(pool, game):
        screen.note(line)


def _left_out(pool: Pool, game: Game) -> list[str]:
    """The notes have already named each column that is in neither the game nor its file."""
    lines = []
    if game.private:
        names = ", ".join(map(quote, sorted(game.private)))
        lines.append(f"It leaves out the recipients' {names}. To keep a property, name it with --properties.")
    if pool.two_way:
        one_way = sum(len(reached) for a, _, reached in pool.reaches() if a not in pool.altruists)
        one_way -= 2 * len(pool.edges) + len(game.compatible_pairs) if pool.scores else 0
        lost = [(one_way, "one-way arc"), (len(pool.altruists), "altruist")]
        if parts := [counted(count, noun) for count, noun in lost if count]:
            remedy = " A larger --max-cycle or --max-chain keeps every arc." * (pool.scores is not None)
            lines.append(f"As a two-way game, it leaves out {' and '.join(parts)}.{remedy}")
    return lines
