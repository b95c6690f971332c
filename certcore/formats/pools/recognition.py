"""Recognising a file's format by its content, and handing it to its reader."""

import re

from certcore.formats import wrong_kinds
from certcore.formats.account import Account
from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool
from certcore.formats.pool_limits import set_limits
from certcore.formats.text.source import Source, open_source, reading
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
    "matrix": "table",
    "matrix-transposed": "table",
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


def read_pool(path: FilePath, account: Account) -> tuple[Pool, Source | None]:
    """A pool or game file as read, and the file of owners, which may help to read it."""
    if account.options.format is not None:
        require_choice("format", account.options.format, FORMATS)
    with reading(path, account):
        source, owners = open_source(path, account), None
        if account.options.owners is not None:
            with reading(account.options.owners, account):
                owners = open_source(account.options.owners, account)
        pool = pool_in(source, Roster(owners))
        set_limits(pool)
    return pool, owners


def reader_for(source: Source) -> str:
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
    wrong_kinds.refuse_text(source)
    if wrong_kinds.KIDNEY_SOLVER_OUTPUT.search(source.text[:5000]):
        raise source.error(
            "this is what kidney_solver prints, a solution and not a pool. Give the pool itself."
        )
    format = source.account.options.format
    reader = _READER_OF[format] if format else reader_for(source)
    if reader == "table":
        from certcore.formats.pools.in_tables import edge_table

        if source.looks_like_json and source.text.rstrip().endswith(("]", "}")):
            wrong_kinds.refuse_json(source, json_reading.loads(source.text, source.name))
            raise source.error(f"this is JSON, and no table of {format}. Leave out --format.")
        return edge_table.read(source, format, roster)
    if source.workbook is not None:
        raise source.error(f"a workbook or zip archive cannot be read as {format}. Leave out --format.")
    if reader == "preflib":
        from certcore.formats.pools import preflib

        return preflib.read(source)
    if reader == "counted":
        from certcore.formats.pools import kidney_solver_and_keg

        return kidney_solver_and_keg.read(source, format, roster.is_keg)
    if reader == "kep-xml":
        from certcore.formats.pools import kep_xml

        return kep_xml.read(source)
    if reader == "graphml":
        from certcore.formats.pools import graph_files, graph_pool

        return graph_pool.read(source, reader, graph_files.parse_graphml(source), roster)
    from certcore.formats.pools import json_and_yaml, kep_solver

    if reader == "yaml":
        from certcore.formats.text import safe_yaml

        return json_and_yaml.read(
            source, safe_yaml.parse(source, kep_solver.compact), format, "kep-yaml", roster
        )
    if re.match(r"\s*{\s*u?'[^']*' *: *\d", source.text):
        remedy = "Give the pool in its place." if roster.name else "Give the pool, and this file as --owners."
        raise source.error(f"this lists the sizes of KEG's players. {remedy}")
    document = json_reading.loads(source.text, source.name, kep_solver.compact, nan_is_null=True)
    return json_and_yaml.read(source, document, format, "kep-json", roster)
