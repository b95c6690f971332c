"""An arc to oneself is a compatible pair where the format says so, and is otherwise in doubt."""

import json

import networkx
import pytest

from certcore import Game, InputError, load, load_matching
from certcore.explain.plan_writing import write_matching_table
from certcore.formats.owners.dividing import split_game

ARCS = [
    ("1", "1", 7),
    ("1", "2", 2),
    ("2", "1", 3),
    ("2", "3", 4),
    ("3", "3", 5),
    ("4", "2", 1),
    ("2", "4", 1),
]
PLAYERS = {"P01": list("1234")}
ROWS = "".join(f"{a},{b},{score}\n" for a, b, score in ARCS)
SCORES = {(a, b): score for a, b, score in ARCS}
SILENT = {
    "arcs": "donor,recipient,score\n" + ROWS,
    "matrix": "donor,1,2,3,4\n"
    + "".join(f"{a},{','.join(str(SCORES.get((a, b), 0)) for b in '1234')}\n" for a in "1234"),
    "preflib": "# NUMBER ALTERNATIVES: 4\n# NUMBER EDGES: 7\n"
    + "".join(f"# ALTERNATIVE NAME {pair}: Pair {pair}\n" for pair in "1234")
    + ROWS,
    "keg": "4 7\n" + ROWS.replace(",", " "),
    "graph": json.dumps(
        {
            "directed": True,
            "nodes": [{"id": pair} for pair in "1234"],
            "edges": [{"source": a, "target": b, "weight": score} for a, b, score in ARCS],
        }
    ),
}
MATCHES = {p: [{"recipient": b, "score": score} for a, b, score in ARCS if a == p] for p in "1234"}
STATED = {
    "kep": json.dumps({"data": {p: {"sources": [p], "matches": own} for p, own in MATCHES.items()}}),
    "game": json.dumps({"players": PLAYERS, "arcs": ARCS}),
}


def game(max_cycle=2, loops=True):
    return Game.from_arcs(PLAYERS, [arc for arc in ARCS if loops or arc[0] != arc[1]], max_cycle=max_cycle)


@pytest.mark.parametrize("max_cycle", [2, 3])
@pytest.mark.parametrize("name", SILENT | STATED)
def test_it_is_kept_or_dropped_as_the_format_or_the_option_says(name, max_cycle, saved):
    path, options = saved("pool", (SILENT | STATED)[name]), {"split": 1, "max_cycle": max_cycle}
    if name in SILENT:
        with pytest.raises(
            InputError, match=r"(?s)'1', '3'.*--compatible-pairs keep.*--compatible-pairs drop"
        ):
            load(path, **options)
    else:
        assert split_game(load(path, **options), 1) == game(max_cycle)
    assert load(path, compatible_pairs="keep", **options) == game(max_cycle)
    assert load(path, compatible_pairs="drop", **options) == game(max_cycle, loops=False)


def test_a_game_file_that_needs_no_other_change_can_drop_them(tmp_path):
    game(3).save(tmp_path / "game.json")
    assert load(tmp_path / "game.json", compatible_pairs="drop") == game(3, loops=False)
    with pytest.raises(InputError, match="--compatible-pairs"):
        load(tmp_path / "game.json", compatible_pairs="yes")


@pytest.mark.parametrize("max_cycle", [2, 3])
def test_they_survive_a_graph(max_cycle, tmp_path, saved):
    graph = game(max_cycle).to_networkx()
    networkx.write_graphml(graph, tmp_path / "g.graphml")
    links = saved("g.json", json.dumps(networkx.node_link_data(graph, edges="edges")))
    assert load(tmp_path / "g.graphml") == load(links) == game(max_cycle)


def test_info_counts_them(cli, saved):
    pool = saved("pool", STATED["kep"])
    assert "4 pairs (2 compatible), 7 arcs" in cli("info", pool).out
    counts = json.loads(cli("info", pool, "--json").out)
    assert [counts[key] for key in ("compatible_pairs", "most_transplants", "maximum_matching")] == [2, 4, 1]


SOLUTION = {"0": {"cycle": [{"d": "1", "p": "1"}]}, "1": {"cycle": [{"p": "2"}, {"p": "4"}]}}


@pytest.mark.parametrize(
    "text",
    [
        '[["1"], ["2", "4"]]',
        "donor,recipient\n1,1\n2,4\n4,2\n",
        "donor,recipient\n1,1\n2,4\n",
        "pair_1,pair_2\n1,\n2,4\n",
        "1\n2,4\n",
        json.dumps({"all_cycles": SOLUTION, "exchange_data": [{"exchanges": ["0", "1"]}]}),
    ],
)
def test_a_plan_has_a_cycle_of_one_only_for_a_compatible_pair(text, saved):
    assert load_matching(saved("plan", text), game()) == [("1",), ("2", "4")]
    with pytest.raises(InputError, match=r"two (vertices|ids) or more"):
        load_matching(saved("plan", text), game(loops=False))


def test_a_written_table_has_them(tmp_path):
    write_matching_table(tmp_path / "plan.csv", game(), plan := [("1",), ("2", "4"), ("3",)])
    assert load_matching(tmp_path / "plan.csv", game()) == plan
