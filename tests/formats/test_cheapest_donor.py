"""Under min-weight, a pair with several donors gives through its cheapest."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certcore
from certcore.formats.owners.dividing import split_game
from tests.studies.folders import rows

TWO_DONORS = "donor,paired_recipient,recipient,score\nD1a,1,2,1\nD1b,1,2,90\nD2,2,1,1\n"
ARCS = [(1, 2, 90), (1, 2, 1), (1, 2, 40), (2, 1, 1)]


def kep(arcs):
    return json.dumps(
        {
            "data": {
                f"D{n}": {"sources": [a], "matches": [{"recipient": b, "score": w}]}
                for n, (a, b, w) in enumerate(arcs)
            }
        }
    )


@pytest.mark.parametrize(
    "text",
    [
        TWO_DONORS,
        kep(ARCS),
        "donor,recipient,score\n" + "".join(f"{a},{b},{w}\n" for a, b, w in ARCS),
        "2 4\n" + "".join(f"{a} {b} {w}\n" for a, b, w in ARCS),
        json.dumps(
            {
                "directed": True,
                "nodes": [{"id": 1}, {"id": 2}],
                "edges": [{"source": a, "target": b, "weight": w} for a, b, w in ARCS],
            }
        ),
    ],
)
@pytest.mark.parametrize("max_cycle", [2, 3])
def test_each_objective_takes_its_own_donor(text, max_cycle, saved):
    game = certcore.load(saved("pool", text), split=1, max_cycle=max_cycle)
    for same in (game, split_game(game, 2)):
        for objective, weight in (("min-weight", 2), ("max-weight", 91), ("transplants-then-weight", 91)):
            result = certcore.solve(same, objective=objective)
            assert result.objective.value == weight
            certcore.check(result, same)


@settings(max_examples=60)
@given(
    arcs=st.lists(
        st.tuples(st.integers(1, 6), st.integers(1, 5), st.integers(1, 9)), min_size=1, max_size=25
    ),
    limits=st.sampled_from([(2, 0), (3, 0), (3, 2)]),
    core=st.sampled_from(["weak", "strong"]),
)
def test_it_is_the_game_without_the_dearer_donors(arcs, limits, core, tmp_path_factory):
    def load(arcs):
        path = tmp_path_factory.mktemp("donors") / "pool.csv"
        rows = [f"N,,{b},{w}" if a == 6 else f"D{n},{a},{b},{w}" for n, (a, b, w) in enumerate(arcs)]
        path.write_text(
            "\n".join(["donor,paired,recipient,score", *rows, *(f"E{p},{p},," for p in range(1, 6))])
        )
        return certcore.load(path, split=3, max_cycle=limits[0], max_chain=limits[1], compatible_pairs="keep")

    cheapest = {(a, b): w for a, b, w in sorted(arcs, reverse=True)}
    result = certcore.solve(load(arcs), core, objective="min-weight")
    without = load([(a, b, w) for (a, b), w in cheapest.items()]).merging_donors()
    assert result.game.merging_donors(cheapest=True) == without
    other = certcore.solve(without, core, objective="min-weight")
    assert (result.answer, result.objective) == (other.answer, other.objective)
    certcore.check(result, load(arcs))


def test_the_table_names_that_donor_and_check_knows_the_pool(cli, saved):
    pool = [saved("pool.csv", TWO_DONORS), "--split", 2]
    assert cli("solve", *pool, "--objective", "min-weight", "-o", "c.json", "--table", "t.csv").status == 0
    assert "D1a" in Path("t.csv").read_text() and "D1b" not in Path("t.csv").read_text()
    assert cli("check", "c.json", "--game", *pool).status == 0
    assert (
        cli(
            "check",
            "c.json",
            "--game",
            saved("other.csv", TWO_DONORS.replace("2,1\n", "2,3\n")),
            "--split",
            2,
        ).status
        == 1
    )


def test_a_game_file_keeps_the_cheaper_donor(cli, saved):
    pool = [saved("pool.csv", TWO_DONORS), "--split", 2]
    assert cli("convert", *pool, "-o", "game.json").status == 0
    assert cli("solve", "game.json", "--objective", "min-weight", "-o", "c.json").status == 0
    assert json.loads(Path("c.json").read_text())["objective"]["value"] == 2
    assert cli("check", "c.json", "--game", *pool).status == 0


def test_a_study_solves_again_when_only_the_cheaper_donor_changes(cli, saved):
    saved(
        "plan.toml", 'pools = [{path = "pool.csv", where = "ok=y"}]\nsplits = [2]\nobjective = "min-weight"\n'
    )
    for cheapest in (1, 3):
        text = (
            TWO_DONORS.replace("D1a,1,2,1", f"D1a,1,2,{cheapest}")
            .replace("\n", ",y\n")
            .replace("score,y", "score,ok")
        )
        saved("pool.csv", text + "D1c,1,2,0.5,n\n")
        assert cli("study", "plan.toml", "-o", "out", "--jobs", 1).status == 0
        certificate = json.loads(Path("out", rows("out")[0]["certificate"]).read_text())
        assert certificate["objective"]["value"] == cheapest + 1
        assert certificate["source"]["options"] == ["--where ok=y", "--split 2", "--seed 0"]
