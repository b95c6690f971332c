"""Is a matching in the weak core, if no player has more than two pairs? A solver to try the fuzzer on:

certcore fuzz --against "python examples/couples_solver.py" --core weak --max-player-size 2
"""

import json
import sys
from pathlib import Path

import networkx

game, matching = (json.loads(Path(name).read_text(encoding="utf-8")) for name in sys.argv[1:3])
if sys.argv[3:] != ["--core", "weak"] or any(len(own) > 2 for own in game["players"].values()):
    sys.exit(77)

# Only a player with an uncovered pair can gain. If it has one transplant now, it needs both or stays out.
covered = {v for edge in matching for v in edge}
owner = {v: name for name, own in game["players"].items() if not covered.issuperset(own) for v in own}
needing_both = [own for own in game["players"].values() if len(own) == 2 and len(covered & {*own}) == 1]
forced = {v for own in needing_both for v in own}

# An added edge between a player's two pairs means that it stays out. The heaviest matching covers every
# forced pair, and then has as many real edges as it can.
graph, heavy = networkx.Graph(), len(owner)
graph.add_edges_from(needing_both, weight=2 * heavy, real=False)
for a, b, *_ in game["edges"]:
    if a in owner and b in owner:
        graph.add_edge(a, b, weight=heavy * len(forced & {a, b}) + 1, real=True)
plan = [edge for edge in networkx.max_weight_matching(graph) if graph.edges[edge]["real"]]

if plan:
    print(json.dumps({"coalition": sorted({owner[v] for edge in plan for v in edge}), "matching": plan}))
sys.exit(1 if plan else 0)
