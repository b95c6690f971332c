"""One pool, its owners and a plan, as pandas, networkx, igraph, kep_solver and R have written them."""

from pathlib import Path

import pytest

from certcore import Game, InputError, load, load_matching
from tests.formats.samples import ARCS, GAME, PLAYERS, TEXTS, with_altruist

WRITTEN = sorted(path for path in (Path(__file__).parent / "written").iterdir() if path.name.count(".") == 2)
WITH_ARCS = Game.from_arcs(PLAYERS, ARCS)

FOREIGN = "records.json columns.json index.json split.json table.json adjlist .gml .gexf .pajek .dot .lgl"
FOREIGN += " .adjacency .cytoscape"
# By the end of a file's name, what the message must say.
REFUSED = {
    "owners.pandas-records.json": "no column is known to be the owner",
    "plan.pandas-records.json": "this is no plan",
    **dict.fromkeys(FOREIGN.split(), "not a pool that certcore reads"),
    "plan.pandas-unnamed.csv": "the vertex '0' is unknown",
}
# These do not say whether a row is an edge or an arc.
DOUBTFUL = ("edgelist", ".ncol", "arcs.networkx.csv", "unnamed.csv", "unnamed-index.csv")


def is_right(path, saved, owners):
    kind = path.name.partition(".")[0]
    if kind == "owners":
        return load(saved("arcs.csv", TEXTS["arcs.csv"]), owners=path, max_cycle=3) == WITH_ARCS
    if kind == "plan":
        game = load(path.with_name("donors.kep_solver.xml"), owners=owners)
        return game.number_matching(load_matching(path, game)) == game.number_matching([(1, 2), (3, 4)])
    if kind == "donors":
        return load(path, owners=owners, max_cycle=3, max_chain=2).merging_donors() == with_altruist("6")
    options = {}
    if path.name.endswith(DOUBTFUL):
        with pytest.raises(InputError, match="a row could be an arc or an edge"):
            load(path, owners=owners)
        options = {"format": "arcs"}
    if kind == "matrix" and not path.name.endswith(("pandas.csv", "pandas.xlsx", "transposed.csv")):
        assert load(path, owners=owners) == GAME  # two-way exchanges are the same whichever side gives
        with pytest.raises(InputError, match="which side"):
            load(path, owners=owners, max_cycle=3)
        options = {"format": "matrix"}
    return load(path, owners=owners, max_cycle=3, **options) == WITH_ARCS


@pytest.mark.parametrize("path", WRITTEN, ids=lambda path: path.name)
def test_a_file_gives_the_clean_answer_or_names_the_cause(path, saved, owners):
    cause = next((cause for end, cause in REFUSED.items() if path.name.endswith(end)), None)
    if cause is None:
        assert is_right(path, saved, owners)
    else:
        with pytest.raises(InputError, match=rf"{path.name}.*{cause}"):
            is_right(path, saved, owners)


@pytest.mark.parametrize(
    "name", ["graph.networkx.graphml", "graph.networkx.node_link", "graph.igraph.graphml"]
)
def test_a_graph_brings_its_owners(name, notes):
    assert load(Path(__file__).parent / "written" / name, max_cycle=3) == WITH_ARCS
    assert "did not use" not in notes.text
