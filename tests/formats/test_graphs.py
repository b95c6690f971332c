"""GraphML and node-link JSON by their specifications."""

import json
import pickle
from fractions import Fraction

import networkx
import pytest

from certcore import Game, InputError, load
from tests.formats.reading import read_pool
from tests.formats.samples import GAME, with_altruist


def graphml(keys, edges, default="directed", nodes='<node id="1"/><node id="2"/>'):
    return f'<graphml>{keys}<graph edgedefault="{default}">{nodes}{edges}</graph></graphml>'


def edge(a, b, weight=None, more=""):
    data = "" if weight is None else f'<data key="w">{weight}</data>'
    return f'<edge source="{a}" target="{b}"{more}>{data}</edge>'


KEY = '<key id="w" for="edge" attr.name="weight"/>'
MUTUAL = edge(1, 2, 3) + edge(2, 1, 4)


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        *(
            (
                graphml(
                    f'<key id="w" {scope} attr.name="weight"><default>7</default></key>',
                    edge(1, 2, 3) + edge(2, 1),
                ),
                10,
            )
            for scope in ('for="edge"', 'for="all"', "")
        ),
        (graphml(KEY + '<key id="n" for="node" attr.name="weight"><default>70</default></key>', MUTUAL), 7),
        (graphml(KEY.replace("weight", "SCORE"), MUTUAL), 7),
        (graphml('<key id="weight" for="edge"/>', MUTUAL.replace('"w"', '"weight"')), 7),
        (graphml(KEY, MUTUAL + edge(1, 2, 5) + edge(1, 2, 1)), 9),
        (graphml(KEY, edge(1, 2, 3, ' directed="1"') + edge(2, 1, 4, ' directed="true"'), "undirected"), 7),
        (graphml(KEY, edge(1, 2, 3, ' directed="0"')), 3),
    ],
)
def test_the_weight_of_the_one_exchange(text, weight, saved):
    assert read_pool(saved("g", text)).edges == [("1", "2", weight)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graphml(KEY, edge(1, 2) + edge(2, 1, None, ' directed="false"')), "mixed: the edge from '1' to '2'"),
        (graphml(KEY, edge(1, 2, None, ' directed="maybe"')), "directed='maybe'"),
        (graphml(KEY, '<hyperedge><endpoint node="1"/></hyperedge>'), "hyperedge"),
        (graphml(KEY, MUTUAL, "both"), "edgedefault is 'both'"),
        (graphml(KEY + KEY.replace("weight", "cost"), MUTUAL), "two keys have the id 'w'"),
        (graphml(KEY, edge(1, 2, 3) + edge(2, 1)), "the edge from '2' to '1': its 'weight' is missing"),
        (graphml(KEY, edge(1, 2, 3) + edge(2, 1, "NaN")), "its 'weight' is missing"),
        (graphml(KEY, edge(1, 2, 3) + edge(2, 1, 0)), "some scores are 0 or less"),
        (graphml(KEY.replace("weight", "cost"), MUTUAL), "'cost' could say which edges count"),
        (graphml(KEY, edge(1, 2)).replace(' edgedefault="directed"', ""), "does not say whether"),
    ],
)
def test_a_fault_is_named(text, message, saved):
    with pytest.raises(InputError, match=message):
        read_pool(saved("g", text))


@pytest.mark.parametrize(
    "mark", [{"altruist": True}, {"NDD": 1}, {"Is_Altruist": "yes"}, {"Type": "Altruist"}]
)
@pytest.mark.parametrize("directed", [True, False])
def test_a_marked_altruist_is_no_pair(mark, directed, saved):
    links = [{"source": a, "target": b} for a, b in [(1, 2), (2, 1), (3, 1), (1, 3)]]
    document = {"directed": directed, "nodes": [{"id": 1}, {"id": 2}, {"id": 3, **mark}], "edges": links}
    pool = read_pool(saved("g", json.dumps(document)))
    assert (pool.pairs, list(pool.altruists), len(pool.edges)) == (["1", "2"], ["3"], 1)


def test_attributes_can_be_given_roles(saved):
    nodes = [{"id": 0, "label": "P7", "Staat": "A"}, {"id": 1, "label": "P8", "Staat": "B"}]
    document = {
        "directed": False,
        "nodes": nodes,
        "edges": [{"source": 0, "target": 1, "cost": 4, "weight": 70}],
    }
    game = load(saved("g", json.dumps(document)), columns="pair=label,owner=Staat,weight=cost")
    assert game == Game({"A": ["P7"], "B": ["P8"]}, [("P7", "P8", 4)])


def test_igraphs_names_are_the_ids_unless_the_owners_use_its_numbers(saved):
    nodes = '<node id="n0"><data key="n">P7</data></node><node id="n1"><data key="n">P8</data></node>'
    text = graphml('<key id="n" for="node" attr.name="name"/>', edge("n0", "n1"), "undirected", nodes)
    assert read_pool(saved("g", text)).pairs == ["P7", "P8"]
    assert load(saved("g", text), owners=saved("o", "n0,A\nn1,B\n")).vertices == ["n0", "n1"]
    assert read_pool(saved("g", text.replace("P8", "P7"))).pairs == ["n0", "n1"]


ODD = Game(
    {"NA": ["None", "n0"], " two  spaces ": ["7.0", "<&>"], "Nobody": []},
    [
        ("None", "7.0", Fraction("0.1234567890123456789012345")),
        ("n0", "<&>", 10**30),
        ("7.0", "n0", Fraction("-0.1")),
    ],
)


@pytest.mark.parametrize("game", [GAME, ODD, with_altruist("6"), with_altruist("A", "Norway", 2, 1)])
def test_a_game_comes_back_from_networkx(game, saved, tmp_path):
    for graph in (
        game.to_networkx(),
        game.to_networkx().copy(),
        pickle.loads(pickle.dumps(game.to_networkx())),
    ):
        networkx.write_graphml(graph, tmp_path / "g.graphml")
        assert load(tmp_path / "g.graphml") == game
        assert load(saved("g.json", json.dumps(networkx.node_link_data(graph, edges="edges")))) == game
        if game.two_way:
            assert (
                Game.from_networkx(graph)
                == Game.from_networkx(networkx.read_graphml(tmp_path / "g.graphml"))
                == game
            )
    assert (
        game.to_networkx().graph["players"] == game.to_networkx().graph.get("players") == list(game.players)
    )


def test_a_weight_that_was_changed_in_the_graph_counts():
    graph = ODD.to_networkx()
    graph["None"]["7.0"]["weight"] = 2.5
    assert sorted(weight for *_, weight in Game.from_networkx(graph).edges)[1] == Fraction(5, 2)


def test_an_edge_list_is_parsed_and_never_run(saved):
    text = (
        "1 2 {'weight': np.float64(2.5), 'note': 'a, b: c'}\n# end\n2 3 {\"weight\": 4, 'note': 'a, b: c'}\n"
    )
    assert read_pool(saved("g", text), "edges").edges == [("1", "2", Fraction(5, 2)), ("2", "3", 4)]
    with pytest.raises(InputError, match=r"line 2: .*not two ids and a dict"):
        read_pool(saved("g", "1 2 {}\n2 3 {'weight': print(1)}\n"), "edges")


def test_nan_in_json_is_a_missing_value(saved):
    nodes = [
        {"id": 1, "country": "A", "age": float("nan")},
        {"id": 2, "altruist": True, "country": float("nan")},
    ]
    document = {"directed": True, "nodes": nodes, "edges": [{"source": 2, "target": 1}]}
    assert load(saved("g", json.dumps(document)), max_chain=1) == Game.from_arcs(
        {"A": [1]}, [(2, 1)], [2], 2, 1
    )
