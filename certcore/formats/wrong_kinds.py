"""Files that people give by mistake, and that a reader might half understand."""

import re
from typing import Any

from certcore.formats.text.source import Source

KIDNEY_SOLVER_OUTPUT = re.compile(
    r"(?im)(?:^|\r)[ \t]*(?:(?:cycles|chains):[ \t,;]*(?:\r|$)|(?:cycle|chain)_count:)"
)

_AS_GRAPHML = "Save the graph as GraphML."
# Of the start of the text. Comments are matched possessively: each could otherwise end in several ways.
_SIGNS = (
    (r"(?s)\s*(?=<).*?<(\w+:)?gexf\b", f"a GEXF graph. {_AS_GRAPHML}"),
    (r"(?is)\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|table)\b", "a web page. Save its table as CSV."),
    (r"(?s)\s*(?=<).*?urn:schemas-microsoft-com:office:spreadsheet", "a workbook in XML. Save it as .xlsx."),
    (r"(?i)\s*((#|Creator|Version)[^\r\n]*+\s++)*+graph\s*\[", f"a GML graph. {_AS_GRAPHML}"),
    (r"(?i)\s*(%[^\r\n]*+\s++)*+\*(vertices|network)\b", f"a Pajek graph. {_AS_GRAPHML}"),
    (
        r'(?i)\s*(/[/*][^\r\n]*+\s++)*+(strict\s+)?(di)?graph\s*("[^"]*"|\w+)?\s*{',
        f"a Graphviz graph. {_AS_GRAPHML}",
    ),
    (r">>(graph|sparse)6<<", f"a graph in graph6 or sparse6. {_AS_GRAPHML}"),
    (r"\s*LEDA\.GRAPH", f"a LEDA graph. {_AS_GRAPHML}"),
    (
        r"(c( [^\r\n]*+)?\s++)*+p (edge|max|sp|col|cnf) \d+ \d+",
        "a DIMACS file. Give a table of edges or arcs.",
    ),
    (r"%%MatrixMarket", "a Matrix Market file. Save the matrix in full as CSV, or as a table of arcs."),
    (r"#.*[\r\n]+# GMT \w{3} \w{3} ", f"an adjacency list of networkx. {_AS_GRAPHML}"),
    (r"\s*{[^\r\n]*}\s*[\r\n]\s*{[^\r\n]*}", "JSON with a record in each line. Save the table with to_csv."),
)
_PANDAS = "a table of pandas in JSON, with orient={!r}. Save it with to_csv or to_excel."


def refuse_text(source: Source) -> None:
    """Raise InputError if the text is of a kind that certcore knows and does not read."""
    start = source.text[:5000]
    for sign, kind in _SIGNS:
        if re.match(sign, start):
            raise source.error(f"this is {kind}")
    # Each vertex is in a line like a comment, and its neighbours follow. They have such lines too.
    if re.match(r"# \S+[\r\n]", start) and (
        source.suffix == ".lgl"
        or not set(re.findall(r"(?m)^# (\S+)\r?$", start)).isdisjoint(
            re.findall(r"(?m)^([^#\s]+)(?: [-\d.e]+)?\r?$", start)
        )
    ):
        raise source.error(f"this is an LGL graph. {_AS_GRAPHML}")


def refuse_json(source: Source, document: Any) -> None:
    if kind := _kind_of_json(document):
        raise source.error(f"this is {kind}")


def _kind_of_json(document: Any) -> str | None:
    if isinstance(document, list):
        records = document and all(map(_is_flat, document[:100]))
        return (
            "a list of records, as pandas writes it. Save the table with to_csv or to_excel."
            if records
            else None
        )
    if not isinstance(document, dict) or not document:
        return None
    if {"columns", "data"} <= document.keys():
        return _PANDAS.format("split")
    if isinstance(document.get("schema"), dict) and "fields" in document["schema"]:
        return _PANDAS.format("table")
    if {"nodes", "adjacency"} <= document.keys() or "elements" in document:
        return (
            "a graph in the JSON of adjacency_data or Cytoscape. Save it with node_link_data, or as GraphML."
        )
    first = next(iter(document.values()))
    if len(document) > 1 and all(
        _is_flat(part) and part.keys() == first.keys() for part in document.values()
    ):
        return _PANDAS.format("columns" if all(map(str.isdigit, first)) else "index")
    return None


def _is_flat(entry: object) -> bool:
    return (
        isinstance(entry, dict)
        and bool(entry)
        and not any(isinstance(v, list | dict) for v in entry.values())
    )
