"""certcore info"""

from itertools import islice
from typing import Annotated

import typer

from certcore.cli import inputs, options, screen
from certcore.cli.terminal_table import print_table
from certcore.cli.timed_reading import Unread, read_in_time, unread_verdict
from certcore.formats.account import DETAIL
from certcore.formats.game_building import game_of
from certcore.formats.loading import read_pool, without_failed
from certcore.formats.owners.dividing import find_players
from certcore.formats.owners.owner_property import why_no_players
from certcore.formats.pool import Pool
from certcore.model.game import Game
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InputError, InternalError
from certcore.support.exact_numbers import decimal_text
from certcore.support.plurals import counted

_SHOWN = 3
_KEYS = (
    *("read_as", "players", "vertices", "edges", "arcs", "altruists", "compatible_pairs"),
    *("maximum_matching", "most_transplants", "alone"),
)
_NO_FIGURE = "Time ran out before the most transplants were known."


@inputs.with_reader
def command(
    reader: inputs.Reader,
    path: inputs.GamePath,
    time_limit: options.TimeLimitOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the counts as JSON.")] = False,
) -> None:
    """Show what was read from a game or a pool, with or without owners."""
    from certcore.api import clock_for
    from certcore.explain.alone_figures import OUT_OF_TIME, Alone, proved_alone
    from certcore.support.file_reading import within_memory

    def read() -> tuple[Pool, bool | None, Game]:
        """The flag says whether it has players, and is None if no file speaks of them."""
        with within_memory(path):
            pool, owners = read_pool(path, account)
            players = find_players(pool, owners)
            if players is None and pool.rules.beyond_limits():
                raise InputError(f"{path}: the rules name players, but {why_no_players(pool)}")
            game = without_failed(pool, game_of(pool, {"": pool.pairs} if players is None else players))
        return pool, None if players is None else bool(players), game

    clock = clock_for(time_limit)
    try:
        with reader.run() as account:
            pool, players, game = read_in_time(read, clock, lambda: [str(path), *account.in_hand][-1])
    except Unread as late:
        if as_json:
            screen.print_json(dict.fromkeys(_KEYS) | {"unread": late.path})
        (screen.note if as_json else screen.say)(unread_verdict(late.path))
        raise typer.Exit(3) from None
    with screen.watching(clock, "Counting transplants"):
        # The polynomial figure first, so that the hard ones do not take its time.
        two_way = _most(Game({"": pool.pairs}, game.edges), clock) if as_json and not game.two_way else None
        most = _most(game, clock)
        alone = proved_alone(game, clock) if players else Alone()
    if alone.lacking not in ("", OUT_OF_TIME):
        raise InternalError(alone.lacking)
    by_itself, two_way = None if alone.lacking else alone.figures, most if game.two_way else two_way
    if as_json:
        counts = len(game.names) if players else 0, game.pair_count, *_links(pool, game)
        figures = None if two_way is None else two_way // 2, most, by_itself
        others = _altruists(pool, game), len(game.compatible_pairs)
        screen.print_json(dict(zip(_KEYS, (pool.format, *counts, *others, *figures), strict=True)))
    else:
        screen.say(f"{path}, read as {pool.format}")
        for line in [*_description(pool, game, most), *account.said(DETAIL), *_first_links(pool)]:
            screen.say(line)
        if players is None:
            screen.say(f"No players: {why_no_players(pool)}")
        elif players:
            screen.say()
            _print_players(game, by_itself)
            if alone.lacking:
                screen.say(alone.lacking)
    raise typer.Exit(3 if most is None or alone.lacking or (as_json and two_way is None) else 0)


def _most(game: Game, clock: Clock) -> int | None:
    """None if time runs out."""
    from certcore.solvers.unconstrained import most_transplants

    try:
        return most_transplants(game, clock)
    except OutOfTime:
        return None


def _links(pool: Pool, game: Game) -> tuple[int, int]:
    """The edges and the arcs. A two-way game has no one-way arcs, so there it counts those of the file."""
    is_whole = game.opened is game and not game.before_failures
    arcs = pool.arc_count() if pool.two_way else sum(map(len, game.gives_to))
    return len(pool.edges if is_whole else game.edges), arcs


def _altruists(pool: Pool, game: Game) -> int:
    return len(pool.altruists if pool.two_way else game.altruists)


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


def _description(pool: Pool, game: Game, most: int | None) -> list[str]:
    counts = [counted(game.pair_count, "pair")]
    if game.compatible_pairs:
        counts[0] += f" ({len(game.compatible_pairs):,} compatible)"
    edges, arcs = _links(pool, game)
    if pool.scores is not None:
        counts.append(counted(arcs, "arc"))
    counts.append(f"{counted(edges, 'edge')} (possible two-way exchanges)")
    altruists, transplants = counted(_altruists(pool, game), "altruist"), counted(most or 0, "transplant")
    exceptions = [f"But {phrase}." for phrase in ["; ".join(game.rules.exceptions())] if phrase]
    if game.two_way:
        return [
            f"{', '.join(counts)}, {altruists} left out.",
            *exceptions,
            _NO_FIGURE
            if most is None
            else f"A largest matching has {counted(most // 2, 'exchange')}, or {transplants}.",
        ]
    unowned = game.owner.count(len(game.names))
    altruists += " left out" * pool.two_way
    chains = (
        f"a chain reaches up to {counted(game.rules.max_chain, 'pair')}"
        if game.rules.max_chain
        else "there are no chains"
    )
    return [
        f"{', '.join(counts)}, {altruists}" + (f" ({unowned:,} with no owner)." if unowned else "."),
        f"A cycle has up to {game.rules.max_cycle} pairs, and {chains}.",
        *exceptions,
        _NO_FIGURE if most is None else f"A largest plan has {transplants}.",
    ]


def _print_players(game: Game, by_itself: dict[str, int] | None) -> None:
    pairs = game.by_name([len(own) for own in game.members])
    columns = {
        "Pairs": pairs,
        "Altruists": {name: len(owned) - pairs[name] for name, owned in game.players.items()},
    }
    if by_itself is not None:
        columns["Transplants alone"] = by_itself
    if not game.altruists:
        del columns["Altruists"]
    rows = ((name, *(column[name] for column in columns.values())) for name in game.players)
    print_table(("Player", *columns), rows)
