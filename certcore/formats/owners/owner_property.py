"""Owners that a pool names itself, in a property of each recipient or node."""

from certcore.formats.account import DETAIL
from certcore.formats.owners.owner_names import doubt_owners, group_by_owner, names_nobody
from certcore.formats.pool import Pool
from certcore.formats.sieve.attributes import as_text, value_of
from certcore.formats.tables.headings import OWNER_WORDS, Relabelled, folded, kind_of
from certcore.model.ids import as_id
from certcore.support.errors import InputError, near_miss, quote, some
from certcore.support.plurals import counted


def owner_keys(pool: Pool) -> list[str]:
    """The spellings of the property that will give the owners, or none."""
    options = pool.account.options
    if options.split is not None or options.owners is not None:
        return []
    if isinstance(options.owner_property, str):
        return _spellings(pool, options.owner_property)
    named = [key for key in pool.property_keys if isinstance(key, Relabelled) and kind_of(key) == "owner"]
    complete = [keys for word in OWNER_WORDS if not _lacking(pool, keys := _spellings(pool, word)) and keys]
    if complete[1:] and not named and pool.players is None:
        doubt_owners(pool.account, pool.source, [keys[0] for keys in complete])
    return [*named] or next(iter(complete), [])


def read(pool: Pool) -> dict[str, list[str]] | None:
    """What each player owns, or None if no property says so and none was asked for."""
    keys, asked = owner_keys(pool), pool.account.options.owner_property
    if not keys and asked is None:
        return None
    lacking, key = _lacking(pool, keys), asked or keys[0]
    if lacking and len(lacking) == len(pool.pairs):
        known = sorted({name for pair in pool.pairs for name in pool.properties.get(pair, ())} - {*keys})
        advice = f" Choose from {some(known)}." if known else " Use --owners FILE or --split N."
        fault = f"no pair has the property {quote(key)}."
        raise InputError(f"{pool.source}: {fault}{near_miss(key, known) or advice}")
    if lacking:
        fault = f"there is no {quote(key)}, and so no owner, for {counted(len(lacking), 'pair')}"
        raise InputError(f"{pool.source}: {fault} ({some(lacking)}). Add it, or use --owners FILE.")
    owner = {}
    for vertex in pool.pairs + [own for own in pool.ownable_altruists if _has_owner(pool, keys, own)]:
        try:
            owner[vertex] = as_id(value_of(pool.properties[vertex], keys))
        except InputError as error:
            who = f"{'altruist' if vertex in pool.altruists else 'pair'} {quote(vertex)}"
            raise InputError(f"{pool.source}: the {quote(key)} of {who}: {error}") from None
    pool.account.note(f"{pool.source}: read the property {quote(key)} as the owner.", DETAIL)
    return group_by_owner(owner, pool.source, pool.account)


def why_no_players(pool: Pool) -> str:
    """Why a pool has no players, and what to do."""
    cause = "the pool names no owners"
    for word in OWNER_WORDS[::-1]:
        if len(lacking := _lacking(pool, _spellings(pool, word))) < len(pool.pairs):
            cause = f"there is no {word} for {counted(len(lacking), 'pair')} ({some(lacking)})"
    return f"{cause}. Give the players with --owners FILE, --owner-property NAME or --split N."


def _spellings(pool: Pool, word: str) -> list[str]:
    alike = [key for key in pool.property_keys if key == word or folded(key) == folded(word) != ""]
    return sorted(alike, key=lambda key: key != word)


def _has_owner(pool: Pool, keys: list[str], vertex: str) -> bool:
    return not names_nobody(as_text(value_of(pool.properties.get(vertex, {}), keys)))


def _lacking(pool: Pool, keys: list[str]) -> list[str]:
    return [pair for pair in pool.pairs if not (keys and _has_owner(pool, keys, pair))]
