"""Recognising a file's format by its content, and handing it to its reader."""

import re

from certcore.formats.owners import keg_players
from certcore.formats.pool import Pool
from certcore.formats.pool_limits import set_limits
from certcore.formats.text.source import Source, log, open_source, reading
from certcore.support import json_reading
from certcore.support.errors import require_choice
from certcore.support.file_reading import FilePath

_READER_OF = {
    "game": "json",
    "preflib": "preflib",
    "kep-json": "json",
    "kep-yaml": "yaml",
    "kep-xml": "kep-xml",
    "kidney-solver": "counted",
    "keg": "counted",
    "graphml": "graphml",
    "node-link": "json",
    "edges": "table",
    "arcs": "table",
}
FORMATS = tuple(_READER_OF)

_END = r"[ \t]*[\r\n]\s*"
_SIGNS = (  # of the start of the text; the first that fits decides
    ("graphml", r"(?s)\s*(?=<).*?<(\w+:)?graphml\b"),
    ("kep-xml", r"\s*<[?!\w]"),
    ("preflib", r"(?is)\s*(?=#).*?#[ \t]*(FILE NAME|DATA TYPE|NUMBER ALTERNATIVES)[ \t]*:"),
    ("preflib", rf"(?i)\s*\d+ *, *\d+,?{_END}1 *, *(pair|alt(ur|ru)ist)"),
)
_WEAK_SIGNS = (  # a table may start like this too
    ("counted", rf"\s*\d+[ \t]+\d+({_END}-?\d+[ \t]+-?\d+[ \t]+\S|({_END}.{{1,20}})?\s?$)"),
    ("yaml", r"""(?s)(.*?[\r\n])?["']?(schema|donors|data|players)["']? *:[ \t]*([\r\n#{&]|\d\s)"""),
)
_BY_SUFFIX = {
    ".json": "json",
    ".xml": "kep-xml",
    ".graphml": "graphml",
    ".yaml": "yaml",
    ".yml": "yaml",
    ".wmd": "preflib",
    ".input": "counted",
    ".ndds": "counted",
}


def read_pool(
    path: FilePath,
    format: str | None = None,
    owners: Source | None = None,
    encoding: str | None = None,
    *,
    max_cycle: int | None = None,
    max_chain: int | None = None,
    shared_altruists: bool = False,
) -> Pool:
    """A pool or game file as read. `divide` turns it into a game. The owners may tell which format it has."""
    if format is not None:
        require_choice("format", format, FORMATS)
    with reading(path):
        pool = _read(
            open_source(path, encoding), format, owners is not None and keg_players.recognises(owners)
        )
        set_limits(pool, max_cycle, max_chain, shared_altruists)
    for note in pool.notes:
        log.info(note)
    return pool


def _recognise(source: Source) -> str:
    if source.workbook is not None:
        return "table"
    if source.looks_like_json and source.suffix not in (".yaml", ".yml"):
        return "json"
    start = source.text[:20_000]
    for reader, sign in _SIGNS if source.suffix in (".csv", ".tsv") else _SIGNS + _WEAK_SIGNS:
        if re.match(sign, start):
            return reader
    return _BY_SUFFIX.get(source.suffix, "table")


def _read(source: Source, format: str | None, players_given: bool) -> Pool:
    """Each reader is imported here, so that a run pays only for the format that it meets."""
    reader = _READER_OF[format] if format else _recognise(source)
    if reader == "table":
        from certcore.formats.pools import edge_table

        return edge_table.read(source, format)
    if source.workbook is not None:
        raise source.error(f"a workbook or zip archive cannot be read as {format}. Leave out --format.")
    if reader == "preflib":
        from certcore.formats.pools import preflib

        return preflib.read(source)
    if reader == "counted":
        from certcore.formats.pools import kidney_solver_and_keg

        return kidney_solver_and_keg.read(source, format, players_given)
    if reader == "kep-xml":
        from certcore.formats.pools import kep_xml

        return kep_xml.read(source)
    if reader == "graphml":
        from certcore.formats.pools import graphml_and_node_link

        return graphml_and_node_link.read_graphml(source)
    from certcore.formats.pools import json_and_yaml, kep_solver

    if reader == "yaml":
        from certcore.formats.text import safe_yaml

        return json_and_yaml.read(
            source.name, safe_yaml.parse(source, kep_solver.compact), format, "kep-yaml"
        )
    if re.match(r"\s*{\s*u?'[^']*' *: *\d", source.text):
        raise source.error("this lists the sizes of KEG's players. Give the pool, and this file as --owners.")
    document = json_reading.loads(source.text, source.name, kep_solver.compact)
    return json_and_yaml.read(source.name, document, format, "kep-json")
