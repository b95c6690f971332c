"""certcore info"""

from itertools import islice
from typing import Annotated

import typer

from certcore.cli import inputs, screen
from certcore.cli.terminal_table import print_table
from certcore.formats.account import DETAIL
from certcore.formats.loading import read_pool
from certcore.formats.owners.dividing import find_players, game_of
from certcore.formats.owners.owner_property import why_no_players
from certcore.formats.pool import Pool
from certcore.model.game import Game
from certcore.support.errors import InternalError
from certcore.support.exact_numbers import decimal_text
from certcore.support.plurals import counted

_SHOWN = 3


@inputs.with_reader
def command(
    reader: inputs.Reader,
    path: inputs.GamePath,
    as_json: Annotated[bool, typer.Option("--json", help="Print the counts as JSON.")] = False,
) -> None:
    """Show what was read from a game or a pool, with or without owners."""
    from certcore.explain.alone_figures import Alone, proved_alone
    from certcore.solvers import unconstrained
    from certcore.support.clock import Clock
    from certcore.support.file_reading import within_memory

    with reader.run() as account, within_memory(path):
        pool, owners = read_pool(path, account)
        players = find_players(pool, owners)
        game = game_of(pool, {"": pool.pairs} if players is None else players)
    most = unconstrained.most_transplants(game)
    alone = proved_alone(game, Clock()) if players else Alone()
    if alone.lacking:
        raise InternalError(alone.lacking)
    by_itself = alone.figures
    if as_json:
        two_way = most if game.two_way else unconstrained.most_transplants(Game({"": pool.pairs}, pool.edges))
        screen.print_json(
            {
                "read_as": pool.format,
                "players": len(by_itself),
                "vertices": game.pair_count,
                "edges": len(pool.edges),
                "arcs": pool.arc_count(),
                "altruists": len(pool.altruists),
                "maximum_matching": two_way // 2,
                "most_transplants": most,
                "alone": by_itself,
            }
        )
        return
    screen.say(f"{path}, read as {pool.format}")
    for line in [*_description(pool, game, most), *account.said(DETAIL), *_first_links(pool)]:
        screen.say(line)
    if players is None:
        screen.say(f"No players: {why_no_players(pool)}")
    elif players:
        screen.say()
        _print_players(game, by_itself)


def _first_links(pool: Pool) -> list[str]:
    """In words, so that a file whose donors and recipients are swapped is noticed."""
    if pool.scores is None:
        said, links = "  pair {} can exchange with pair {}, with weight {}", pool.edges[:_SHOWN]
    else:
        said, links = "  the donor of {} can give to {}, with score {}", list(islice(pool.arcs(), _SHOWN))
    lines = [
        (said.replace("donor of", "altruist") if a in pool.altruists else said).format(
            pool.altruists.get(a, a), b, decimal_text(w)
        )
        for a, b, w in links
    ]
    return ["The file says, among other things, that", *lines] if lines else []


def _description(pool: Pool, game: Game, most: int) -> list[str]:
    counts = [counted(game.pair_count, "pair")]
    if pool.scores is not None:
        counts.append(counted(pool.arc_count(), "arc"))
    counts.append(f"{counted(len(pool.edges), 'edge')} (possible two-way exchanges)")
    altruists, transplants = counted(len(pool.altruists), "altruist"), counted(most, "transplant")
    if game.two_way:
        return [
            f"{', '.join(counts)}, {altruists} left out.",
            f"A largest matching has {counted(most // 2, 'exchange')}, or {transplants}.",
        ]
    unowned = game.owner.count(len(game.names))
    chains = (
        f"a chain reaches up to {counted(game.max_chain, 'pair')}"
        if game.max_chain
        else "there are no chains"
    )
    return [
        f"{', '.join(counts)}, {altruists}" + (f" ({unowned:,} with no owner)." if unowned else "."),
        f"A cycle has up to {game.max_cycle} pairs, and {chains}.",
        f"A largest plan has {transplants}.",
    ]


def _print_players(game: Game, by_itself: dict[str, int]) -> None:
    pairs = game.by_name([len(own) for own in game.members])
    columns = {
        "Pairs": pairs,
        "Altruists": {name: len(owned) - pairs[name] for name, owned in game.players.items()},
        "Transplants alone": by_itself,
    }
    if not game.altruists:
        del columns["Altruists"]
    rows = ((name, *(column[name] for column in columns.values())) for name in game.players)
    print_table(("Player", *columns), rows)
