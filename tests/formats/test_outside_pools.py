"""The pools that other tools wrote, against counts that were computed elsewhere."""

import json
from fractions import Fraction

import networkx
import pytest

from certcore import InputError
from certcore.explain.plan_writing import write_matching_table
from certcore.formats.loading import load
from certcore.formats.plans.plan_file import load_matching
from certcore.fuzzing.brute_force import all_exchanges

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


def without_recipients(game):
    """kep_solver writes a cPRA as a share in schema 1, in per cent in schema 3, and not at all in XML."""
    return game.keeping(["age", "blood_group"], []).to_document()


def test_the_four_uk120_files_are_one_game(data):
    own = load(data / "uk/uk120-v3.json")
    for name in ("uk120-v1.json", "uk120-v3.json", "uk120.xml", "uk120.yaml"):
        game = load(data / f"uk/{name}", owners=data / "uk/uk120-owners.csv")
        assert without_recipients(game) == without_recipients(own)


@pytest.mark.parametrize("number", ["011", "100", "171"])
def test_both_preflib_forms_are_one_game(number, data):
    new, old = (
        load(data / f"{form}/00036-00000{number}.wmd", split=4) for form in ("preflib", "preflib-old")
    )
    assert new.to_document() == old.to_document()


UK_LIMITS = {"max_cycle": 3, "max_chain": 2}


@pytest.mark.parametrize(
    ("name", "cycles"),
    [
        ("preflib/00036-00000011.wmd", 52),
        ("preflib/00036-00000031.wmd", 167),
        ("preflib-old/00036-00000100.wmd", 626),
        ("kidney-solver/MD-00001-00000100.input", 626),
        ("uk/uk120.yaml", 118),
        ("uk/genxml-0.xml", 670),
    ],
)
def test_the_cycles_of_up_to_three_pairs(name, cycles, data):
    game = load(data / name, split=1, max_cycle=3)
    assert (len(all_exchanges(game)), len(game.altruists)) == (cycles, COUNTS[name][1])


def test_twin_files_are_one_game_with_chains_too(data):
    own = load(data / "uk/uk120-v3.json", **UK_LIMITS)
    assert own.owner.count(len(own.names)) == len(own.altruists) == 6
    for name in ("uk120-v1.json", "uk120.xml", "uk120.yaml"):
        game = load(data / f"uk/{name}", owners=data / "uk/uk120-owners.csv", **UK_LIMITS)
        assert without_recipients(game) == without_recipients(own)
    new, old = (
        load(data / f"{form}/00036-00000100.wmd", split=4, **UK_LIMITS) for form in ("preflib", "preflib-old")
    )
    assert new.to_document() == old.to_document()


@pytest.mark.parametrize(
    ("name", "pool", "limits", "exchanges", "transplants"),
    [
        ("uk120-two-way.json", "uk/uk120-v3.json", {}, 7, 14),
        ("uk120-two-way.xml", "uk/uk120.xml", {}, 7, 14),
        ("uk120-two-way.json", "uk/uk120.yaml", UK_LIMITS, 7, 14),
        ("uk120-uk-rules.json.xz", "uk/uk120-v3.json", UK_LIMITS, 12, 28),
        ("uk120-uk-rules.xml.xz", "uk/uk120-v1.json", UK_LIMITS, 12, 28),
        ("MD-00001-00000100.out", "kidney-solver/MD-00001-00000100.input", UK_LIMITS, 19, 46),
    ],
)
def test_the_plans_of_other_tools(name, pool, limits, exchanges, transplants, data, tmp_path, notes):
    game = load(data / pool, split=3, **limits)
    plan = load_matching(data / f"plans/{name}", game)
    assert (len(plan), game.transplants(game.number_matching(plan))) == (exchanges, transplants)
    game.save(tmp_path / "game.json")
    assert load_matching(data / f"plans/{name}", load(tmp_path / "game.json")) == plan
    write_matching_table(tmp_path / "plan.csv", game, plan)
    assert game.number_matching(load_matching(tmp_path / "plan.csv", game)) == game.number_matching(plan)
    assert "plan.csv" not in notes.text
    if transplants > 2 * exchanges:
        with pytest.raises(InputError, match="needs --max-cycle 3 --max-chain 2"):
            load_matching(data / f"plans/{name}", load(data / pool, split=3))


def test_what_the_provinces_match_alone(data, cli):
    alone = json.loads(cli("info", data / "keg/Graph_50_2_2009", "--json").out)["alone"]
    assert len(alone) == 10
    assert {name: n for name, n in alone.items() if n} == {"British Columbia & Yukon": 4, "Ontario": 14}
