"""Giving a pool its players: from a table, from a property of each recipient, or at random."""

import hashlib
import operator
from dataclasses import replace

from certcore.formats.account import Account
from certcore.formats.game_building import Players, game_of
from certcore.formats.owners import keg_players, owner_property, owners_table
from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool
from certcore.formats.reading_options import ReadingOptions
from certcore.formats.text.source import reading
from certcore.model.game import Game
from certcore.support.errors import InputError, quote
from certcore.support.plurals import counted


def split_game(game: Game, players: int, seed: int = 0, shared_altruists: bool = False) -> Game:
    """The same graph and limits, divided at random among players of near-equal size."""
    options = ReadingOptions(split=players, seed=seed, shared_altruists=shared_altruists)
    divided = divide(Pool.of_game(game, "the game", Account(options)))
    divided.absent_altruists = game.absent_altruists
    if game.source:
        kept = [own for own in game.source.options if not own.startswith(("--split ", "--seed ", "--owner"))]
        divided.source = replace(game.source, options=tuple(dict.fromkeys([*kept, *options.words()])))
    return divided


def divide(pool: Pool, owners: Roster | None = None) -> Game:
    """The game on a pool, with the players that the options of its account name."""
    with reading(pool.source, pool.account):
        if (players := find_players(pool, owners)) is None:
            raise InputError(f"{pool.source}: {owner_property.why_no_players(pool)}")
        return game_of(pool, players)


def find_players(pool: Pool, owners: Roster | None) -> Players | None:
    """The players that the options name or, failing that, the file. None if neither does."""
    options = pool.account.options
    if not isinstance(options.owner_property, str | None):
        raise InputError(f"--owner-property is {quote(options.owner_property)}; give a name, as text.")
    if options.seed not in (None, 0) and options.split is None:
        pool.account.note("--seed has no effect without --split.")
    if options.split is not None and (options.owners is not None or options.owner_property is not None):
        raise InputError("--split draws the players at random, so leave out --owners and --owner-property.")
    if options.split is not None:
        return _split(
            pool,
            _whole("--split", options.split),
            0 if options.seed is None else _whole("--seed", options.seed),
        )
    if owners and owners.source:
        with reading(owners.source.name, pool.account):
            listing = owners.listing
            return owners_table.read(listing, pool) if listing else keg_players.read(owners.source, pool)
    if options.owner_property is None and (pool.players is not None or not pool.pairs):
        return pool.players if pool.players is not None else {}
    return owner_property.read(pool)


def _whole(option: str, value: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{option} is {quote(value)}; give a whole number.")
    return operator.index(value)


def split_names(count: int) -> list[str]:
    """The players of a random split."""
    width = max(2, len(str(count)))
    return [f"P{number:0{width}}" for number in range(1, count + 1)]


def _split(pool: Pool, count: int, seed: int) -> Players:
    most = max(1, len(pool.pairs))
    if not 1 <= count <= most:
        fault = f"cannot split {counted(len(pool.pairs), 'pair')} among {count} players."
        raise InputError(f"{pool.source}: {fault} Give --split a number from 1 to {most:,}.")

    # Unlike random.shuffle, a hash is promised to stay the same in every version of Python.
    def lot(pair: str) -> bytes:
        return hashlib.sha256(f"{seed}:{pair}".encode("utf-8", "surrogatepass")).digest()

    names = split_names(count)
    # The altruists are dealt last, so that the pairs fall alike with and without them.
    dealt = sorted(pool.pairs, key=lot) + sorted(pool.ownable_altruists, key=lot)
    owner = {vertex: names[place % count] for place, vertex in enumerate(dealt)}
    players: dict[str, list[str]] = {name: [] for name in names}
    for vertex in pool.pairs + pool.ownable_altruists:
        players[owner[vertex]].append(vertex)
    return players
