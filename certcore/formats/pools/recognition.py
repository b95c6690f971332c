"""Recognising a file's format by its content, and handing it to its reader."""

import re

from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool
from certcore.formats.text.source import Source
from certcore.support import json_reading

_READER_OF = {"game": "json", "preflib": "preflib", "kep-json": "json", "kep-yaml": "yaml", "kep-xml": "xml"}
_READER_OF |= {"kidney-solver": "counted", "keg": "counted", "graphml": "graphml", "node-link": "json"}
_READER_OF |= dict.fromkeys(("edges", "arcs", "matrix", "matrix-transposed"), "table")
FORMATS = tuple(_READER_OF)

_END = r"[ \t]*[\r\n]\s*"
_SIGNS = (  # of the start of the text; the first that fits decides
    ("graphml", r"(?s)\s*(?=<).*?<(\w+:)?graphml\b"),
    ("xml", r"\s*<[?!\w]"),
    ("preflib", r"(?is)\s*(?=#).*?#[ \t]*(FILE NAME|DATA TYPE|NUMBER ALTERNATIVES)[ \t]*:"),
    ("preflib", rf"(?i)\s*\d+ *, *\d+,?{_END}1 *, *(pair|alt(ur|ru)ist)"),
)
_WEAK_SIGNS = (  # a table may start like this too
    ("counted", rf"\s*\d+[ \t]+\d+({_END}-?\d+[ \t]+-?\d+[ \t]+\S|({_END}.{{1,20}})?\s?$)"),
    ("yaml", r"""(?s)(.*?[\r\n])?["']?(schema|donors|data|players)["']? *:[ \t]*([\r\n#{&]|\d\s)"""),
)
_BY_SUFFIX = {".json": "json", ".xml": "xml", ".graphml": "graphml", ".yaml": "yaml", ".yml": "yaml"}
_BY_SUFFIX |= {".wmd": "preflib", ".input": "counted", ".ndds": "counted"}


def _reader_for(source: Source) -> str:
    if source.workbook is not None:
        return "table"
    if source.looks_like_json and source.suffix not in (".yaml", ".yml"):
        return "json"
    start = source.text[:20_000]
    for reader, sign in _SIGNS if source.suffix in (".csv", ".tsv") else _SIGNS + _WEAK_SIGNS:
        if re.match(sign, start):
            return reader
    return _BY_SUFFIX.get(source.suffix, "table")


def pool_in(source: Source, roster: Roster) -> Pool:
    """Each reader is imported here, so that a run pays only for the format that it meets."""
    format = source.account.options.format
    reader = _READER_OF[format] if format else _reader_for(source)
    if reader == "table":
        from certcore.formats.pools.in_tables import table_pool

        return table_pool.read(source, roster)
    if source.workbook is not None:
        raise source.error(f"a workbook or zip archive cannot be read as {format}. Leave out --format.")
    if reader == "preflib":
        from certcore.formats.pools import preflib

        return preflib.read(source)
    if reader == "counted":
        from certcore.formats.pools import kidney_solver_and_keg

        return kidney_solver_and_keg.read(source, format, roster.is_keg)
    if reader == "xml":
        from certcore.formats.pools import kep_xml

        return kep_xml.read(source)
    if reader == "graphml":
        from certcore.formats.pools import graph_pool
        from certcore.formats.text.safe_xml import children_of_root

        return graph_pool.read(source, reader, list(children_of_root(source)), roster)
    return _parsed_pool(source, reader, format, roster)


def _parsed_pool(source: Source, syntax: str, format: str | None, roster: Roster) -> Pool:
    """Tells apart the formats that are written in JSON or YAML."""
    from certcore.formats.pools import game_file, kep_solver

    if syntax == "yaml":
        from certcore.formats.text import safe_yaml

        document = safe_yaml.parse(source, kep_solver.compact)
    else:
        document = json_reading.loads(source.text, source.name, kep_solver.compact, nan_is_null=True)
    keys = document if isinstance(document, dict) else {}
    if format == "game" or (not format and ("players" in keys or "certcore-game" in str(keys.get("format")))):
        return game_file.read(source, document)
    if format == "node-link" or (not format and "nodes" in keys):
        from certcore.formats.pools import graph_pool

        return graph_pool.read(source, "node-link", document, roster)
    return kep_solver.read(source, format or f"kep-{syntax}", document)
