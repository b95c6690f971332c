"""certcore info"""

from typing import Annotated

import typer

from certcore.cli import inputs, screen
from certcore.formats.owners.dividing import find_players, game_of, open_owners, why_no_players
from certcore.formats.pools.recognition import read_pool
from certcore.support.plurals import counted


@inputs.with_reader
def command(
    reader: inputs.Reader,
    path: inputs.GamePath,
    as_json: Annotated[bool, typer.Option("--json", help="Print the counts as JSON.")] = False,
) -> None:
    """Show what was read from a game or a pool, with or without owners."""
    from certcore.solvers.matching.edmonds import largest_matching
    from certcore.solvers.plan_tables import edges_of
    from certcore.solvers.unconstrained import alone
    from certcore.support.file_reading import within_memory

    with inputs.showing_notes(), within_memory(path):
        table = open_owners(reader.owners, reader.encoding)
        pool = read_pool(path, reader.format, table, reader.encoding)
        players = find_players(pool, table, reader.owner_property, reader.split, reader.seed)
        game = game_of(pool, {"": pool.pairs} if players is None else players)
    largest = len(edges_of(largest_matching(game.neighbours).mate))
    by_itself = game.by_name(alone(game)) if players else {}
    if as_json:
        screen.print_json(
            {
                "read_as": pool.format,
                "players": len(by_itself),
                "vertices": len(game.vertices),
                "edges": len(game.weights),
                "altruists": pool.altruists,
                "maximum_matching": largest,
                "alone": by_itself,
            }
        )
        return
    screen.say(f"{path}, read as {pool.format}")
    screen.say(
        f"{counted(len(game.vertices), 'pair')}, {counted(len(game.weights), 'edge')} (possible two-way "
        f"exchanges), {counted(pool.altruists, 'altruist')} left out."
    )
    screen.say(
        f"A largest matching has {counted(largest, 'exchange')}, or {counted(2 * largest, 'transplant')}."
    )
    if players is None:
        screen.say(f"No players: {why_no_players(pool)}")
    elif players:
        screen.say()
        rows = ((name, len(owned), by_itself[name]) for name, owned in game.players.items())
        screen.print_table(("Player", "Pairs", "Transplants alone"), rows)
