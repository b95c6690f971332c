"""Giving a pool its players: from a table, from a property of each recipient, or at random."""

import hashlib
import operator
from collections.abc import Mapping, Sequence

from certcore.formats.owners import keg_players
from certcore.formats.pool import Pool, some
from certcore.formats.tables.typed_names import group_by_owner
from certcore.formats.text.source import Source, log, open_source, reading
from certcore.model.game import Game
from certcore.model.ids import as_id
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.file_reading import FilePath
from certcore.support.plurals import counted

Players = Mapping[str, Sequence[str]]

_USED_UNASKED = ("country", "owner", "player")


def split_game(game: Game, players: int, seed: int = 0, shared_altruists: bool = False) -> Game:
    """The same graph and limits, divided at random among players of near-equal size."""
    pool = Pool.of_game(game, "the game")
    pool.shared_altruists = shared_altruists
    return divide(pool, split=players, seed=seed)


def open_owners(path: FilePath | None, encoding: str | None = None) -> Source | None:
    if path is None:
        return None
    with reading(path):
        return open_source(path, encoding)


def divide(
    pool: Pool,
    owners: Source | None = None,
    owner_property: str | None = None,
    split: int | None = None,
    seed: int = 0,
) -> Game:
    """The game on a pool, with the options of `load`. The pool is left as it is, to be divided again."""
    with reading(pool.source):
        players = find_players(pool, owners, owner_property, split, seed)
        if players is None:
            raise InputError(f"{pool.source}: {why_no_players(pool)}")
        return game_of(pool, players)


def game_of(pool: Pool, players: Players) -> Game:
    """The game with the pool's limits. An altruist that no player lists is the programme's."""
    if pool.altruists and not pool.ownable_altruists:
        players = {name: [v for v in owned if v not in pool.altruists] for name, owned in players.items()}
    game, limits = pool.game, (pool.max_cycle, pool.max_chain)
    if game is None or players is not pool.players or limits != (game.max_cycle, game.max_chain):
        try:
            if pool.two_way:
                game = Game(players, pool.edges)
            else:
                game = Game.from_arcs(players, pool.arcs(), list(pool.altruists), *limits)
        except InputError as error:
            raise InputError(f"{pool.source}: {error}") from None
    game.donors = pool.donors
    if pool.max_chain and (unowned := game.owner.count(len(game.names))):
        log.info(
            f"The programme has {counted(unowned, 'altruist')} with no owner, whom a plan may use and no "
            "coalition may."
        )
    return game


def find_players(
    pool: Pool, owners: Source | None, owner_property: str | None, split: int | None, seed: int
) -> Players | None:
    """The players that the options name or, failing that, the file. None if neither does."""
    if not isinstance(owner_property, str | None):
        raise InputError(f"--owner-property is {quote(owner_property)}; give a name, as text.")
    if seed != 0 and split is None:
        log.warning("--seed has no effect without --split.")
    if split is not None:
        if owners is not None or owner_property is not None:
            raise InputError(
                "--split draws the players at random, so leave out --owners and --owner-property."
            )
        return _split(pool, _whole("--split", split), _whole("--seed", seed))
    if owners is not None:
        if keg_players.recognises(owners):
            return keg_players.read(owners, pool)
        from certcore.formats.owners import owners_table

        return owners_table.read(owners, pool, owner_property)
    if owner_property is not None:
        return _by_property(pool, owner_property)
    if pool.players is not None or not pool.pairs:
        return pool.players if pool.players is not None else {}
    return next((_by_property(pool, key) for key in _USED_UNASKED if not _lacking(pool, key)), None)


def why_no_players(pool: Pool) -> str:
    """Why `find_players` found none, and what to do."""
    lacking = _lacking(pool, "country")
    cause = "the pool names no owners"
    if len(lacking) < len(pool.pairs):
        cause = f"there is no country for {counted(len(lacking), 'pair')} ({some(lacking)})"
    return f"{cause}. Give the players with --owners FILE, --owner-property NAME or --split N."


def _whole(option: str, value: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{option} is {quote(value)}; give a whole number.")
    return operator.index(value)


def _split(pool: Pool, count: int, seed: int) -> Players:
    if not 1 <= count <= max(1, len(pool.pairs)):
        raise InputError(
            f"{pool.source}: cannot split {counted(len(pool.pairs), 'pair')} among {count} players. "
            f"Give --split a number from 1 to {max(1, len(pool.pairs)):,}."
        )

    # Unlike random.shuffle, a hash is promised to stay the same in every version of Python.
    def lot(pair: str) -> bytes:
        return hashlib.sha256(f"{seed}:{pair}".encode("utf-8", "surrogatepass")).digest()

    width = max(2, len(str(count)))
    names = [f"P{number:0{width}}" for number in range(1, count + 1)]
    # The altruists are dealt last, so that the pairs fall alike with and without them.
    dealt = sorted(pool.pairs, key=lot) + sorted(pool.ownable_altruists, key=lot)
    owner = {vertex: names[place % count] for place, vertex in enumerate(dealt)}
    players: dict[str, list[str]] = {name: [] for name in names}
    for vertex in pool.pairs + pool.ownable_altruists:
        players[owner[vertex]].append(vertex)
    return players


def _has(pool: Pool, vertex: str, key: str) -> bool:
    value = pool.properties.get(vertex, {}).get(key)
    return value is not None and bool(str(value).strip())


def _lacking(pool: Pool, key: str) -> list[str]:
    return [pair for pair in pool.pairs if not _has(pool, pair, key)]


def _by_property(pool: Pool, key: str) -> Players:
    lacking = _lacking(pool, key)
    if lacking and len(lacking) == len(pool.pairs):
        known = sorted({name for pair in pool.pairs for name in pool.properties.get(pair, ())} - {key})
        advice = near_miss(key, known) or (
            f" Choose from {some(known)}." if known else " Use --owners FILE or --split N."
        )
        raise InputError(f"{pool.source}: no pair has the property {quote(key)}.{advice}")
    if lacking:
        raise InputError(
            f"{pool.source}: there is no {quote(key)}, and so no owner, for {counted(len(lacking), 'pair')} "
            f"({some(lacking)}). Add it, or use --owners FILE."
        )
    owner = {}
    for vertex in pool.pairs + [altruist for altruist in pool.ownable_altruists if _has(pool, altruist, key)]:
        try:
            owner[vertex] = as_id(pool.properties[vertex][key])
        except InputError as error:
            who = f"{'altruist' if vertex in pool.altruists else 'pair'} {quote(vertex)}"
            raise InputError(f"{pool.source}: the {quote(key)} of {who}: {error}") from None
    return group_by_owner(owner, pool.source)
