"""kidney_solver and KEG: `n m`, then m arcs. The first numbers pairs from 0 and the second from 1."""

import re
from collections.abc import Iterator
from dataclasses import replace

from certcore.formats.owners import keg_players
from certcore.formats.pool import Pool, Scores
from certcore.formats.pools.arc_lines import header_counts, read_arcs
from certcore.formats.pools.pool_building import pool_of_arcs
from certcore.formats.sieve.table_rows import TableSieve
from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source, altruists_beside, open_source, players_beside
from certcore.support.errors import InputError

_COUNTS = re.compile(r"\s*([0-9]+)[ \t]+([0-9]+)[ \t]*$", re.MULTILINE)
_LAST_LINE = re.compile(r"\n[ \t]*-1[ \t]+-1([ \t]+-1(\.0)?)+[ \t]*$", re.MULTILINE)
_WIDE_LINE = re.compile(r"(?m)^[ \t]*[0-9]+(?:[ \t]+[^\s,]+){2}[ \t]+\S")


def read(source: Source, format: str | None, players_given: bool) -> Pool:
    """`players_given` says that the user has named a `_players` file, which marks the pool as KEG's."""
    if source.suffix == ".ndds":
        raise source.error("a .ndds file lists only the altruists. Give the .input file instead.")
    source, appended = _first_list(source.as_lines())
    count = _counts(source)[0]
    arcs = _arcs(source, _numbered(count + 1))

    players_file, told = players_beside(source.name), format is not None
    format = format or (
        "kidney-solver"
        if appended and not _occurs(str(count), arcs)
        else _numbering(source, arcs, count, players_given or bool(players_file))
    )
    absent, other = ("0", "kidney-solver") if format == "keg" else (str(count), "keg")
    if _occurs(absent, arcs):
        raise source.error(
            f"an arc names pair {absent}, but a {format} file numbers its {count:,} pairs from "
            f"{int(format == 'keg')}. Correct the arc or the count, or "
            + (f"name the format {other} instead." if told else f"pass --format {other}.")
        )
    if appended and format == "keg":
        raise source.error("more follows '-1 -1 -1', but KEG has no altruists. Keep one pool in a file.")
    del arcs[absent]
    altruists, fault = ({}, None) if format == "keg" else _altruists(source, appended, count)
    pool = pool_of_arcs(source, format, arcs, altruists)
    pool.altruist_fault = fault
    if format == "keg" and players_file and not players_given:
        pool.players = keg_players.read(open_source(players_file, source.account), pool)
    return pool


def _first_list(source: Source) -> tuple[Source, Source | None]:
    """The text before the line that ends a list, and what follows it, with its lines numbered as before."""
    last = _LAST_LINE.search(source.text)
    if not last:
        return source, None
    rest = source.text[last.end() :]
    follows = (
        replace(source, text="\n" * source.text.count("\n", 0, last.end()) + rest) if rest.strip() else None
    )
    return replace(source, text=source.text[: last.start()]), follows


def _counts(source: Source) -> tuple[int, int, int]:
    """The numbers of vertices and of arcs, and where the arcs start."""
    counts = _COUNTS.match(source.text)
    if not counts:
        who = "altruists" if source.suffix == ".ndds" else "pairs or altruists"
        raise source.error(
            f"expected the numbers of {who} and of arcs, such as '64 1025'. Add them.",
            len(source.text) - len(source.text.lstrip()),
        )
    return *header_counts(source, counts[1], counts[2]), counts.end()


def _numbered(count: int) -> dict[str, str]:
    return {number: number for number in map(str, range(count))}


def _arcs(source: Source, ids: dict[str, str], recipients: dict[str, str] | None = None) -> dict[str, Scores]:
    _, arc_count, start = _counts(source)
    try:
        return read_arcs(source, start, ids, arc_count, recipients)
    except InputError:  # looked for only now, as it takes a pass over the file
        if not _WIDE_LINE.search(source.text, start):
            raise
    source, left_out = _without_further_columns(source, start)
    return read_arcs(source, start, ids, arc_count - left_out, recipients)


def _without_further_columns(source: Source, start: int) -> tuple[Source, int]:
    """The text with three columns, and how many of its arcs --where has left out."""
    lines, above = source.text[start:].split("\n"), source.text.count("\n", 0, start) + 1

    def rows() -> Iterator[Row]:
        split = enumerate(map(str.split, lines), above)
        return (Row(number, cells) for number, cells in split if cells and not cells[0].startswith("#"))

    table = Table(source.name, rows, source.account, " ")
    sieve = TableSieve(table, None, rows, max(len(row.cells) for row in rows()))
    chances = {row.cell(3) for row in sieve.rows()}
    are_chances = all(re.fullmatch(r"0?\.\d+|[01](\.0*)?", cell) for cell in chances) and any(
        0 < float(cell) < 1 for cell in chances
    )
    sieve.account_for_columns([0, 1, 2], hints=[3] * are_chances)
    table.note("a fourth column may be the chance that an arc fails. certcore takes every arc as certain.")
    kept = {row.number: " ".join(row.cells[:3]) for row in sieve.rows()}
    left_out = sum(1 for _ in rows()) - len(kept)
    narrow = (
        kept.get(number, line if line.lstrip().startswith("#") else "")
        for number, line in enumerate(lines, above)
    )
    return replace(source, text=source.text[:start] + "\n".join(narrow)), left_out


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


def _altruists(
    source: Source, appended: Source | None, pairs: int
) -> tuple[dict[str, Scores], InputError | None]:
    """Those of the .ndds file, which numbers them from 0 as well, and what is wrong with their arcs."""
    path = altruists_beside(source.name)
    if appended:
        unread = f", and did not read {path.name}" if path else ""
        source.account.note(
            f"{source.name}: took what follows '-1 -1 -1' for its .ndds file of altruists{unread}."
        )
    elif path is None:
        return {}, None
    listing, more = _first_list(appended or open_source(path or "", source.account).as_lines())
    if more:
        raise more.error(
            "more follows the altruists. Keep one pool in a file.", len(more.text) - len(more.text.lstrip())
        )
    ids = _numbered(_counts(listing)[0])
    try:
        return _arcs(listing, ids, _numbered(pairs)), None
    except InputError as fault:
        if appended:
            raise
        source.account.note(f"{listing.name} has a fault in its arcs, which matters only with chains.")
        return {altruist: Scores() for altruist in ids}, fault
