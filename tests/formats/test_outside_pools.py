"""The pools that other tools wrote, against counts that were computed elsewhere."""

import json
from fractions import Fraction

import networkx
import pytest

from certcore.formats.loading import load

# file: pairs, altruists, edges, largest matching, heaviest matching
COUNTS = {
    "preflib/00036-00000001.wmd": (16, 0, 2, 2, 4),
    "preflib/00036-00000011.wmd": (16, 1, 16, 4, 8),
    "preflib-old/00036-00000011.wmd": (16, 1, 16, 4, 8),
    "preflib/00036-00000031.wmd": (32, 0, 29, 8, 16),
    "preflib/00036-00000071.wmd": (64, 0, 141, 19, 38),
    "preflib/00036-00000100.wmd": (64, 6, 80, 16, 32),
    "preflib-old/00036-00000100.wmd": (64, 6, 80, 16, 32),
    "preflib/00036-00000111.wmd": (128, 0, 543, 37, 74),
    "preflib/00036-00000151.wmd": (256, 0, 1842, 75, 150),
    "preflib/00036-00000171.wmd": (256, 25, 1733, 68, 136),
    "preflib-old/00036-00000171.wmd": (256, 25, 1733, 68, 136),
    "preflib/00036-00000191.wmd": (512, 0, 7996, 169, 338),
    "preflib/00036-00000231.wmd": (1024, 0, 31704, 313, 626),
    "uk/uk120-v1.json": (120, 6, 25, 7, 843),
    "uk/uk120-v3.json": (120, 6, 25, 7, 843),
    "uk/uk120.xml": (120, 6, 25, 7, 843),
    "uk/uk120.yaml": (120, 6, 25, 7, 843),
    "uk/uk300.json": (300, 0, 135, 28, 56),
    "uk/uk1000.json.xz": (1000, 0, 1365, 152, 304),
    "uk/genxml-0.xml": (150, 8, 89, 34, 3679),
    "kidney-solver/MD-00001-00000100.input": (64, 6, 80, 16, 32),
    "keg/Graph_30_10_2013": (30, 0, 3, 2, 4),
    "keg/Graph_30_10_2013_w": (30, 0, 3, 2, Fraction("1.81")),
    "keg/Graph_30_16_2013": (30, 0, 0, 0, 0),
    "keg/Graph_30_16_2013_w": (30, 0, 0, 0, 0),
    "keg/Graph_50_2_2009": (50, 0, 128, 15, 30),
    "keg/Graph_50_2_2009_w": (50, 0, 128, 15, Fraction("18.07")),
}


@pytest.mark.parametrize("name", COUNTS)
def test_counts(name, data, cli):
    run = cli("info", data / name, "--json")
    assert run.status == 0
    info = json.loads(run.out)
    assert (
        tuple(info[key] for key in ("vertices", "altruists", "edges", "maximum_matching")) == COUNTS[name][:4]
    )
    game = load(data / name, split=1)
    if set(game.weights.values()) == {2}:
        heaviest = 2 * info["maximum_matching"]
    else:
        heaviest = game.weight_of(game.number_matching(networkx.max_weight_matching(game.to_networkx())))
    assert heaviest == COUNTS[name][4]


def test_the_four_uk120_files_are_one_game(data):
    own = load(data / "uk/uk120-v3.json")
    for name in ("uk120-v1.json", "uk120-v3.json", "uk120.xml", "uk120.yaml"):
        assert (
            load(data / f"uk/{name}", owners=data / "uk/uk120-owners.csv").to_document() == own.to_document()
        )


@pytest.mark.parametrize("number", ["011", "100", "171"])
def test_both_preflib_forms_are_one_game(number, data):
    new, old = (
        load(data / f"{form}/00036-00000{number}.wmd", split=4) for form in ("preflib", "preflib-old")
    )
    assert new.to_document() == old.to_document()


def test_what_the_provinces_match_alone(data, cli):
    alone = json.loads(cli("info", data / "keg/Graph_50_2_2009", "--json").out)["alone"]
    assert len(alone) == 10
    assert {name: n for name, n in alone.items() if n} == {"British Columbia & Yukon": 4, "Ontario": 14}
