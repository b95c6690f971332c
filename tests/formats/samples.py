"""One small pool, written in every format."""

import io
import json
from fractions import Fraction

import openpyxl

from certcore.model.game import Game

OWNERS = {"1": "Österreich", "2": "Norway", "3": "Österreich", "4": "Norway", "5": "New Zealand"}
ARCS = [(1, 2, 1.5), (2, 1, 2), (2, 3, 0.1), (3, 2, 0.2), (3, 4, 7), (4, 3, 1), (4, 5, 3), (5, 1, 1)]
EDGES = [("1", "2", Fraction(7, 2)), ("2", "3", Fraction(3, 10)), ("3", "4", 8)]
PLAYERS = {"New Zealand": ["5"], "Norway": ["2", "4"], "Österreich": ["1", "3"]}
GAME = Game(PLAYERS, EDGES)

OWNERS_CSV = "pair,country\n" + "".join(f"{pair},{owner}\n" for pair, owner in OWNERS.items())
MATCHING_CSV = "pair_1,pair_2\n1,2\n3,4\n"


def arc_lines(separator, shift=0):
    return "".join(separator.join(map(str, (a + shift, b + shift, w))) + "\n" for a, b, w in ARCS)


def matches(pair, key="recipient", kind=str):
    return [{key: kind(b), "score": w} for a, b, w in ARCS if str(a) == pair]


def donors():
    return [
        {"id": f"D{pair}", "paired_recipients": [pair], "outgoing_transplants": matches(pair)}
        for pair in OWNERS
    ]


def recipients():
    return [{"id": pair, "properties": {"country": owner}} for pair, owner in OWNERS.items()]


def schema_3():
    people = {"donors": donors(), "recipients": recipients()}
    return {"schema": 3} | {key: {one["id"]: one for one in listed} for key, listed in people.items()}


def _json(document):
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _xml_entry(pair):
    arcs = "".join(
        f"<match><recipient>{m['recipient']}</recipient><score>{m['score']}</score></match>"
        for m in matches(pair)
    )
    sources = f"<sources><source>{pair}</source></sources>"
    return f'<entry donor_id="D{pair}">{sources}<matches>{arcs}</matches></entry>\n'


def _yaml_donor(pair):
    arcs = "".join(
        f"    - recipient_id: '{m['recipient']}'\n      score: {m['score']}\n" for m in matches(pair)
    )
    return f"  D{pair}:\n    recipients: ['{pair}']\n    matches:\n{arcs}"


TEXTS = {
    "game.json": _json({"players": PLAYERS, "edges": [[a, b, float(w)] for a, b, w in EDGES]}),
    "new.wmd": "# DATA TYPE: wmd\n# NUMBER ALTERNATIVES: 5\n# NUMBER EDGES: 8\n"
    + "".join(f"# ALTERNATIVE NAME {pair}: Pair {pair}\n" for pair in OWNERS)
    + arc_lines(","),
    "old.wmd": "5,8\n" + "".join(f"{pair},Pair {pair} \n" for pair in OWNERS) + arc_lines(",", -1),
    "schema-1.json": _json(
        {"data": {f"D{p}": {"sources": [int(p)], "matches": matches(p, kind=int)} for p in OWNERS}}
    ),
    "schema-2.json": _json({"schema": 2, "donors": donors(), "recipients": recipients()}),
    "schema-3.json": _json(schema_3()),
    "pool.yaml": "schema: 1\ndonors:\n" + "".join(map(_yaml_donor, OWNERS)),
    "pool.xml": '<?xml version="1.0" encoding="UTF-8"?>\n<data>\n'
    + "".join(map(_xml_entry, OWNERS))
    + "</data>\n",
    "Graph_5": "5  8\n" + arc_lines(" ") + "-1 -1 -1\n",
    "arcs.csv": "donor,recipient,score\n" + arc_lines(","),
    "edges.csv": "pair_1,pair_2,weight\n1,2,3.5\n2,3,0.3\n3,4,8\n",
    "links.json": _json(
        {
            "directed": True,
            "nodes": [{"id": int(pair), "country": owner} for pair, owner in OWNERS.items()],
            "links": [{"source": a, "target": b, "weight": w} for a, b, w in ARCS],
        }
    ),
    "graph.graphml": '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="w" for="edge" attr.name="weight" attr.type="double"><default>8</default></key>\n'
    '<graph edgedefault="undirected">\n'
    + "".join(f'<node id="{pair}"/>\n' for pair in OWNERS)
    + '<edge source="1" target="2"><data key="w">3.5</data></edge>\n'
    '<edge source="2" target="3"><data key="w">0.3</data></edge>\n'
    '<edge source="3" target="4"/>\n</graph></graphml>\n',
}


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()
