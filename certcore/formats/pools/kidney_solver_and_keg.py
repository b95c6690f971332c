"""kidney_solver and KEG: `n m`, then m arcs. The first numbers pairs from 0 and the second from 1."""

import re
from collections.abc import Iterator
from dataclasses import replace

from certcore.formats.owners import keg_players
from certcore.formats.pool import Pool, Scores
from certcore.formats.pools.arc_lines import Numbers, header_counts, read_arcs
from certcore.formats.pools.pool_building import pool_of_arcs
from certcore.formats.sieve.table_rows import TableSieve
from certcore.formats.tables.header import Body
from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source, altruists_beside, open_source, players_beside
from certcore.support.errors import InputError, some

_COUNTS = re.compile(r"\s*([0-9]+)[ \t]+([0-9]+)[ \t]*$", re.MULTILINE)
_LAST_LINE = re.compile(r"\n[ \t]*-1[ \t]+-1([ \t]+-1(\.0)?)+[ \t]*$", re.MULTILINE)
_WIDE_LINE = re.compile(r"(?m)^[ \t]*[0-9]+(?:[ \t]+[^\s,]+){2}[ \t]+\S")
_CHANCE = re.compile(r"0?\.\d+(e-\d+)?|[01](\.0*)?|\d(\.\d+)?e-\d+")
_CHANCES = re.compile(r"(?m)^[ \t]*[01]?\.\d+([ \t]+[01]?\.\d+)?[ \t]*$")


def read(source: Source, format: str | None, players_given: bool) -> Pool:
    """`players_given` says that the user has named a `_players` file, which marks the pool as KEG's."""
    if source.suffix == ".ndds":
        raise source.error("a .ndds file lists only the altruists. Give the .input file instead.")
    source, appended = _first_list(source.as_lines())
    count = _counts(source)[0]
    arcs, dummies = _arcs(source, ids := _numbered(count + 1), ids)

    players_file, told = players_beside(source.name), format is not None
    if not format and appended and not _occurs(str(count), arcs):
        format = "kidney-solver"
    format = format or _numbering(source, arcs, count, players_given or bool(players_file))
    first, absent, other = (1, "0", "kidney-solver") if format == "keg" else (0, str(count), "keg")
    if _occurs(absent, arcs):
        fault = f"an arc names pair {absent}, but a {format} file numbers its {count:,} pairs from {first}."
        remedy = f"name the format {other} instead" if told else f"pass --format {other}"
        raise source.error(f"{fault} Correct the arc or the count, or {remedy}.")
    if appended and format == "keg":
        raise source.error("more follows '-1 -1 -1', but KEG has no altruists. Keep one pool in a file.")
    del arcs[absent]
    altruists = {} if format == "keg" else _altruists(source, appended, count)
    if dummies and altruists:
        fault = "it has dummy arcs to altruists, and a list of altruists too."
        raise source.error(f"{fault} Keep one of the two.")
    altruists |= {vertex: arcs.pop(vertex) for vertex in dummies & arcs.keys()}
    pool = pool_of_arcs(source, format, arcs, altruists)
    if format == "keg" and players_file and not players_given:
        pool.players = keg_players.read(open_source(players_file, source.account), pool)
    return pool


def _first_list(source: Source) -> tuple[Source, Source | None]:
    """The text before the line that ends a list, and what follows it, with its lines numbered as before."""
    if not (last := _LAST_LINE.search(source.text)):
        return source, None
    rest = source.text[last.end() :]
    blank = "\n" * source.text.count("\n", 0, last.end())
    follows = replace(source, text=blank + rest) if rest.strip() else None
    return replace(source, text=source.text[: last.start()]), follows


def _counts(source: Source) -> tuple[int, int, int]:
    """The numbers of vertices and of arcs, and where the arcs start."""
    if not (counts := _COUNTS.match(source.text)):
        who = "altruists" if source.suffix == ".ndds" else "pairs or altruists"
        raise _at_start(source, f"expected the numbers of {who} and of arcs, such as '64 1025'. Add them.")
    return *header_counts(source, counts[1], counts[2]), counts.end()


def _at_start(source: Source, message: str) -> InputError:
    return source.error(message, len(source.text) - len(source.text.lstrip()))


def _numbered(count: int) -> Numbers:
    return {number: number for number in map(str, range(count))}


def _arcs(source: Source, givers: Numbers, recipients: Numbers) -> tuple[dict[str, Scores], set[str]]:
    """The arcs, and the altruists that dummy arcs lead to."""
    _, arc_count, start = _counts(source)
    try:
        return read_arcs(source, start, arc_count, givers, recipients, set()), set()
    except InputError:  # looked for only now, as that takes a pass over the file
        chances = _CHANCES.search(source.text, start)
        if chances and not _CHANCES.sub("", source.text[chances.start() :]).strip():
            source.note("did not use the chances of failure after the arcs.")
            return _arcs(replace(source, text=source.text[: chances.start()]), givers, recipients)
        if not _WIDE_LINE.search(source.text, start):
            raise
    source, left_out, dummies = _without_further_columns(source, start)
    return read_arcs(source, start, arc_count - left_out, givers, recipients, set()), dummies


def _without_further_columns(source: Source, start: int) -> tuple[Source, int, set[str]]:
    """The text with three columns, how many of its arcs that leaves out, and the ends of dummy arcs."""
    lines, above = source.text[start:].split("\n"), source.text.count("\n", 0, start) + 1

    def rows() -> Iterator[Row]:
        split = enumerate(map(str.split, lines), above)
        return (Row(number, cells) for number, cells in split if cells and not cells[0].startswith("#"))

    table = Table(source.name, source.account, rows, " ")
    sieve = TableSieve(Body(table, None, 0), max(len(row.cells) for row in rows()))
    fourth, last = ({row.cell(column) for row in rows()} for column in (3, sieve.width - 1))
    flagged = sieve.width == 5 and fourth <= {"0", "1"} and all(map(_CHANCE.fullmatch, last))
    chances = sieve.width == 4 and all(map(_CHANCE.fullmatch, last)) and any(0 < float(c) < 1 for c in last)
    sieve.judge(range(sieve.width if flagged or chances else 3))
    if flagged or chances:
        table.note(f"did not use the chances of failure in the {'fifth' if flagged else 'fourth'} column.")
    dummies = {row.cell(1) for row in rows() if flagged and row.cell(3) == "1"}
    if both := sorted({row.cell(1) for row in rows() if row.cell(3) == "0"} & dummies):
        raise source.error(f"both dummy arcs and real ones lead to {some(both)}. Correct the fourth column.")
    kept = {row.number: " ".join(row.cells[:3]) for row in sieve.kept() if row.cell(1) not in dummies}
    narrow = "\n".join(kept.get(number, "") for number in range(above, above + len(lines)))
    return replace(source, text=source.text[:start] + narrow), sum(1 for _ in rows()) - len(kept), dummies


def _occurs(pair: str, arcs: dict[str, Scores]) -> bool:
    return bool(arcs[pair]) or any(pair in scores for scores in arcs.values())


def _numbering(source: Source, arcs: dict[str, Scores], count: int, has_players: bool) -> str:
    if source.suffix == ".input" or _occurs("0", arcs):
        return "kidney-solver"
    if has_players or _occurs(str(count), arcs):
        return "keg"
    remedy = "Pass --format kidney-solver for 0 or --format keg for 1, or put its _players file beside it."
    raise source.error(f"its pairs could be numbered from 0 or from 1. {remedy}")


def _altruists(source: Source, appended: Source | None, pairs: int) -> dict[str, Scores]:
    """Those of the .ndds file, which numbers them from 0 as well."""
    path = altruists_beside(source.name)
    if appended and path:
        raise source.error(f"altruists follow '-1 -1 -1', and {path.name} has some too. Keep one of the two.")
    if not (appended or path):
        return {}
    listing, more = _first_list(appended or open_source(path or "", source.account).as_lines())
    if more:
        raise _at_start(more, "more follows the altruists. Keep one pool in a file.")
    return _arcs(listing, _numbered(_counts(listing)[0]), _numbered(pairs))[0]
