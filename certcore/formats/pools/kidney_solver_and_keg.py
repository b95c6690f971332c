"""kidney_solver and KEG: `n m`, then m arcs. The first numbers pairs from 0 and the second from 1."""

import re

from certcore.formats.owners import keg_players
from certcore.formats.pool import Pool, Scores, pool_of_arcs
from certcore.formats.pools.arc_lines import header_counts, read_arcs
from certcore.formats.text.source import Source, altruists_beside, open_source, players_beside
from certcore.support.errors import InputError

_COUNTS = re.compile(r"\s*([0-9]+)[ \t]+([0-9]+)[ \t]*$", re.MULTILINE)
_LAST_LINE = re.compile(r"\n[ \t]*-1[ \t]+-1[ \t]+-1(\.0)?[ \t]*$", re.MULTILINE)


def read(source: Source, format: str | None, players_given: bool) -> Pool:
    """`players_given` says that the user has named a `_players` file, which marks the pool as KEG's."""
    source = source.as_lines()
    if source.suffix == ".ndds":
        raise source.error("a .ndds file lists only the altruists. Give the .input file instead.")
    count = _counts(source)[0]
    arcs = _arcs(source, _numbered(count + 1))

    players_file = players_beside(source.name)
    format = format or _numbering(source, arcs, count, players_given or players_file is not None)
    absent, other = ("0", "kidney-solver") if format == "keg" else (str(count), "keg")
    if _occurs(absent, arcs):
        raise source.error(
            f"an arc names pair {absent}, but a {format} file numbers its {count:,} pairs from "
            f"{int(format == 'keg')}. Correct the arc or the count, or pass --format {other}."
        )
    del arcs[absent]
    altruists, fault = ({}, None) if format == "keg" else _altruists(source, count)
    pool = pool_of_arcs(source.name, format, arcs, altruists)
    pool.altruist_fault = fault
    if format == "keg" and players_file and not players_given:
        pool.players = keg_players.read(open_source(players_file), pool)
    return pool


def _counts(source: Source) -> tuple[int, int, int]:
    """The numbers of vertices and of arcs, and where the arcs start."""
    counts = _COUNTS.match(source.text)
    if not counts:
        who = "altruists" if source.suffix == ".ndds" else "pairs"
        raise source.error(f"expected the numbers of {who} and of arcs, such as '64 1025'. Add them.", 0)
    return *header_counts(source, counts[1], counts[2]), counts.end()


def _numbered(count: int) -> dict[str, str]:
    return {number: number for number in map(str, range(count))}


def _arcs(source: Source, ids: dict[str, str], recipients: dict[str, str] | None = None) -> dict[str, Scores]:
    _, arc_count, start = _counts(source)
    last = _LAST_LINE.search(source.text)
    if last and source.text[last.end() :].strip():
        raise source.error("more follows '-1 -1 -1'. Keep a pool and its .ndds in a file each.", last.end())
    return read_arcs(source, start, last.start() if last else len(source.text), ids, arc_count, recipients)


def _occurs(pair: str, arcs: dict[str, Scores]) -> bool:
    return bool(arcs[pair]) or any(pair in scores for scores in arcs.values())


def _numbering(source: Source, arcs: dict[str, Scores], count: int, has_players: bool) -> str:
    if source.suffix == ".input" or _occurs("0", arcs):
        return "kidney-solver"
    if has_players or _occurs(str(count), arcs):
        return "keg"
    raise source.error(
        "its pairs could be numbered from 0 or from 1. Pass --format kidney-solver for 0 or --format keg "
        "for 1, or put its _players file beside it."
    )


def _altruists(source: Source, pairs: int) -> tuple[dict[str, Scores], InputError | None]:
    """Those of the .ndds file, which numbers them from 0 as well, and what is wrong with their arcs."""
    path = altruists_beside(source.name)
    if path is None:
        return {}, None
    listing = open_source(path).as_lines()
    ids = _numbered(_counts(listing)[0])
    try:
        return _arcs(listing, ids, _numbered(pairs)), None
    except InputError as fault:
        return {altruist: {} for altruist in ids}, fault
