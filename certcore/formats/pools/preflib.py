"""PrefLib's .wmd files, in the current form and the old one."""

import re

from certcore.formats.pool import Pool
from certcore.formats.pools.arc_lines import header_counts, read_arcs
from certcore.formats.pools.pool_building import pool_of_arcs
from certcore.formats.sieve.attributes import AttributeSieve
from certcore.formats.text.source import OR_FETCH, Source
from certcore.support.errors import quote

_OLD_COUNTS = re.compile(r"\s*([0-9]+)[ \t]*,[ \t]*([0-9]+)[ \t,]*$", re.MULTILINE)
_OLD_VERTEX = re.compile(r"\s*([0-9]+)[ \t]*,(.*[^\W\d].*)")
_HEADER_LINE = re.compile(r"\s*#(.*)")
_ALTRUIST = re.compile(r"(?i)alt(ur|ru)ist")


def read(source: Source) -> Pool:
    source = source.as_lines()
    old = _OLD_COUNTS.match(source.text)
    names, arc_count, start = _old_header(source, old) if old else _header(source)
    # The old form lists vertices from 1, but numbers them from 0 in its arcs.
    ids = {str(number): vertex for number, vertex in enumerate(names, 0 if old else 1)}
    altruists = {vertex for vertex, name in names.items() if _ALTRUIST.search(name)}
    arcs = read_arcs(source, start, arc_count, ids, ids, altruists)
    # A name is the only place for a mark such as 'withdrawn'.
    pairs = [vertex for vertex in names if vertex not in altruists]
    about = {pair: {"name": re.sub(r"[\d,]", "", names[pair]).strip()} for pair in pairs}
    sieve = AttributeSieve(source, "pair", about.values())
    if len({own["name"] for own in about.values()}) > 1:
        sieve.judge(())
    pool = pool_of_arcs(source, "preflib", {v: arcs[v] for v in about}, {v: arcs[v] for v in altruists})
    if left_out := [vertex for vertex, own in about.items() if not sieve.counts(own)]:
        pool.remove(left_out)
    return pool


def _header(source: Source) -> tuple[dict[str, str], int, int]:
    """Each vertex's name, the number of arcs, and where they start."""
    fields, position = dict[str, str](), 0
    while line := _HEADER_LINE.match(source.text, position):
        key, _, value = line[1].partition(":")
        key, value, position = " ".join(key.upper().split()), value.strip(" \t,"), line.end()
        if fields.setdefault(key, value) != value and key.startswith(("NUMBER", "ALTERNATIVE", "DATA TYPE")):
            raise source.error(f"{quote(key)} is given twice; keep one of the two.", position)
    if (kind := fields.get("DATA TYPE", "wmd")).lower() != "wmd":
        raise source.error(f"PrefLib data of type {quote(kind)} is no pool. Give a file of DATA TYPE wmd.")
    keys = "NUMBER ALTERNATIVES", "NUMBER EDGES"
    for key in keys:
        if not re.fullmatch("[0-9]+", fields.get(key, "")):
            raise source.error(f"the header has no line '# {key}: n'. Add it, or fetch the file again.")
    count, arc_count = header_counts(source, *(fields[key] for key in keys))
    named = {key.split()[-1]: name for key, name in fields.items() if key.startswith("ALTERNATIVE NAME ")}
    vertices = [str(number) for number in range(1, count + 1)]
    if named.keys() != set(vertices):  # only the names tell pairs from altruists
        fault = f"the header counts {count:,} alternatives, but its {len(named):,} 'ALTERNATIVE NAME' lines"
        raise source.error(f"{fault} are not numbered 1 to {count:,}. Correct it {OR_FETCH}")
    return {vertex: named[vertex] for vertex in vertices}, arc_count, position


def _old_header(source: Source, counts: re.Match[str]) -> tuple[dict[str, str], int, int]:
    count, arc_count = header_counts(source, counts[1], counts[2])
    names, position = {}, counts.end()
    for number in range(1, count + 1):
        line = _OLD_VERTEX.match(source.text, position)
        if not line or line[1] != str(number):
            fault = f"the header counts {count:,} vertices, but no line '{number},Pair {number}' follows."
            raise source.error(f"{fault} Correct the count {OR_FETCH}", position)
        names[line[1]], position = line[2], line.end()
    return names, arc_count, position
