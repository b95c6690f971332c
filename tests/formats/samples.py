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


_SCORES = {(a, b): score for a, b, score in ARCS}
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
    "matrix.csv": ",1,2,3,4,5\n"
    + "".join(
        f"{a}," + ",".join(str(_SCORES.get((a, b), 0)) for b in range(1, 6)) + "\n" for a in range(1, 6)
    ),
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


# The same pool with an altruist, who can give to the pairs 1 and 3.
GIFTS = [(1, 4), (3, 0.5)]


def with_altruist(altruist, owner=None, max_cycle=3, max_chain=2):
    players = {name: owned + [altruist] * (name == owner) for name, owned in PLAYERS.items()}
    arcs = ARCS + [(altruist, pair, score) for pair, score in GIFTS]
    return Game.from_arcs(players, arcs, [altruist], max_cycle, max_chain)


def _altruist_texts():
    def gifts(line):
        return "".join(line.format(pair, score, pair - 1) for pair, score in GIFTS)

    listed = [{"recipient": pair, "score": score} for pair, score in GIFTS]
    first, third, links = json.loads(TEXTS["schema-1.json"]), schema_3(), json.loads(TEXTS["links.json"])
    first["data"]["6"] = {"altruistic": True, "matches": listed}
    third["donors"]["6"] = {"paired_recipients": [], "outgoing_transplants": listed}
    links["nodes"].append({"id": 6, "altruist": True})
    links["links"] += [{"source": 6, "target": pair, "weight": score} for pair, score in GIFTS]
    links["links"].append({"source": 2, "target": 6, "weight": 0})
    matches = gifts("<match><recipient>{}</recipient><score>{}</score></match>")
    edge = '<edge source="{}" target="{}"><data key="w">{}</data></edge>\n'
    return {
        "game.json": _json(
            {"players": PLAYERS, "altruists": [6], "arcs": [*ARCS, *((6, *gift) for gift in GIFTS)]}
        ),
        "new.wmd": TEXTS["new.wmd"]
        .replace("TIVES: 5", "TIVES: 6")
        .replace("EDGES: 8", "EDGES: 11")
        .replace("Pair 5\n", "Pair 5\n# ALTERNATIVE NAME 6: Alturist 6\n")
        + gifts("6,{},{}\n")
        + "2,6,0.0\n",
        "old.wmd": TEXTS["old.wmd"].replace("5,8", "6,11").replace("Pair 5 \n", "Pair 5\n6,Altruist 6\n")
        + gifts("5,{2},{1}\n")
        + "1,5,0\n",
        "schema-1.json": _json(first),
        "schema-3.json": _json(third),
        "pool.yaml": TEXTS["pool.yaml"]
        + "  6:\n    matches:\n"
        + gifts("    - recipient_id: {}\n      score: {}\n"),
        "pool.xml": TEXTS["pool.xml"].replace(
            "</data>", f'<entry donor_id="6"><matches>{matches}</matches></entry></data>'
        ),
        "donors.csv": "donor,paired_recipient,recipient,score\n"
        + "".join(f"D{a},{a},{b},{score}\n" for a, b, score in ARCS)
        + gifts("6,,{},{}\n"),
        "links.json": _json(links),
        "graph.graphml": '<graphml><key id="w" for="edge" attr.name="weight" attr.type="double"/>\n'
        '<key id="a" for="node" attr.name="altruist" attr.type="boolean"><default>false</default></key>\n'
        '<graph edgedefault="directed"><node id="6"><data key="a">True</data></node>\n'
        + "".join(f'<node id="{pair}"/>\n' for pair in OWNERS)
        + "".join(edge.format(*arc) for arc in [*ARCS, *((6, *gift) for gift in GIFTS)])
        + "</graph></graphml>\n",
    }


ALTRUIST_TEXTS = _altruist_texts()

# A pool in which 0, 1 and 2 make a cycle, and the altruist 0 starts a chain through 3 and 4.
_DONORS = "D0,0,1,1 D1,1,2,2 D1,1,0,1 D2,2,0,3 E2,2,0,9 E2,2,3,1 D3,3,4,5 D4,4,3,1 0,,3,4 N,,4,1"
DONORS_CSV = "\n".join(["donor,paired_recipient,recipient,score", *_DONORS.split(), ""])
PLAN = [("0", "1", "2"), ("altruist-0", "3", "4")]


def kep_solution():
    cycles = {
        "0": [{"d": "D0", "p": "0"}, {"d": "D1", "p": "1"}, {"d": "D2", "p": "2"}],
        "1": [{"d": "D3", "p": "3"}, {"d": "D4", "p": "4"}],
        "2": [{"d": "0", "a": True}, {"d": "D3", "p": "3"}, {"d": "D4", "p": "4"}],
    }
    return {
        "output": {"all_cycles": {key: {"cycle": steps} for key, steps in cycles.items()}},
        "exchange_data": [{"exchanges": ["0", "2", "3"], "two_way_exchanges": 0, "three_way_exchanges": 2}],
    }


def _kep_solution_xml():
    def pair(step):
        return "<pair>" + "".join(f"<{key}>{value}</{key}>" for key, value in step.items()) + "</pair>"

    cycles = "".join(
        f'<cycle id="{key}">{"".join(map(pair, entry["cycle"]))}</cycle>\n'
        for key, entry in kep_solution()["output"]["all_cycles"].items()
    )
    return (
        f"<data><output><all_cycles>\n{cycles}</all_cycles>\n"
        '<exchange_data><entry three_way_exchanges="2">\n'
        "<exchanges><cycle>0</cycle><cycle>2</cycle><cycle>3</cycle></exchanges>\n"
        "</entry></exchange_data></output></data>\n"
    )


PLAN_TEXTS = {
    "plan.json": _json(PLAN),
    "exchanges.csv": "pair_1,pair_2,pair_3\n0,1,2\naltruist-0,3,4\n",
    "bare.csv": "0,1,2\naltruist-0,3,4\n",
    "altruist-column.csv": "altruist,pair_1,pair_2,pair_3\n,0,1,2\n0,3,4\n",
    "transplants.csv": "donor,recipient\n0,1\n3,4\n1,2\naltruist-0,3\n2,0\n",
    "donors.csv": "donor,recipient\nD0,1\nD3,4\nD1,2\n0,3\nE2,0\nD4,Waiting list\nN,\n",
    "paired.csv": "donor,paired_recipient,recipient\nD0,0,1\nD1,1,2\nD2,2,0\n0,,3\nD3,3,4\n",
    "kep.json": _json(kep_solution()),
    "kep.xml": _kep_solution_xml(),
    "kidney.out": "formulation: cf\ntotal_score: 21.0\ncycle_count: 1\nchain_count: 1\n"
    "cycles:\n0\t1\t2\nchains:\n0\t3\t4\n",
}


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()
