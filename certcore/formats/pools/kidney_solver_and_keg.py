"""kidney_solver and KEG: `n m`, then m arcs. The first numbers pairs from 0 and the second from 1."""

import re

from certcore.formats.owners import keg_players
from certcore.formats.pool import Pool, Scores, pool_of_arcs
from certcore.formats.pools.arc_lines import header_counts, read_arcs
from certcore.formats.text.source import Source, altruists_beside, open_source, players_beside

_COUNTS = re.compile(r"\s*([0-9]+)[ \t]+([0-9]+)[ \t]*$", re.MULTILINE)
_LAST_LINE = re.compile(r"\n[ \t]*-1[ \t]+-1[ \t]+-1(\.0)?[ \t]*$", re.MULTILINE)


def read(source: Source, format: str | None, players_given: bool) -> Pool:
    """`players_given` says that the user has named a `_players` file, which marks the pool as KEG's."""
    source = source.as_lines()
    if source.suffix == ".ndds":
        raise source.error("a .ndds file lists only the altruists. Give the .input file instead.")
    counts = _counts(source)
    count, arc_count = header_counts(source, counts[1], counts[2])
    last = _LAST_LINE.search(source.text)
    if last and source.text[last.end() :].strip():
        raise source.error("more follows '-1 -1 -1'. Keep one pool in a file, without its .ndds.", last.end())
    ids = {str(number): str(number) for number in range(count + 1)}
    arcs = read_arcs(source, counts.end(), last.start() if last else len(source.text), ids, arc_count)

    players_file = players_beside(source.name)
    format = format or _numbering(source, arcs, count, players_given or players_file is not None)
    absent, other = ("0", "kidney-solver") if format == "keg" else (str(count), "keg")
    if _occurs(absent, arcs):
        raise source.error(
            f"an arc names pair {absent}, but a {format} file numbers its {count:,} pairs from "
            f"{int(format == 'keg')}. Correct the arc or the count, or pass --format {other}."
        )
    del arcs[absent]
    pool = pool_of_arcs(source.name, format, arcs, 0 if format == "keg" else _altruists(source))
    if format == "keg" and players_file and not players_given:
        pool.players = keg_players.read(open_source(players_file), pool)
    return pool


def _counts(source: Source) -> re.Match[str]:
    counts = _COUNTS.match(source.text)
    if not counts:
        raise source.error("expected the numbers of pairs and of arcs, such as '64 1025'. Add them.", 0)
    return counts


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


def _altruists(source: Source) -> int:
    path = altruists_beside(source.name)
    if path is None:
        return 0
    listing = open_source(path).as_lines()
    return header_counts(listing, *_counts(listing).groups())[0]
