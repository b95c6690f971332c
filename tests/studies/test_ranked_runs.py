"""Studies under a ranking, on pools with donors."""

import hashlib
import json
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import certcore
from certcore.fuzzing.brute_force import BruteForce, Ranking
from certcore.generators.arc_games import home_cycles
from certcore.generators.random_people import with_people
from certcore.support import json_writing
from tests.studies.folders import rows

A = {"d1": {"age": 30, "scores": {"b": 5}}, "d2": {"age": 60, "scores": {"b": -2}}}


@pytest.fixture
def study(cli):
    def run(objective, pools='"*.json"'):
        Path("plan.toml").write_text(f"pools = [{pools}]\nobjective = {json.dumps(objective)}")
        return cli("study", "plan.toml", "-o", "out", "--jobs", 0)

    return run


def save_pool(a=A, age=40, waited=1):
    donors, recipients = {"a": a, "b": {"b": {"age": age}}}, {v: {"waited": waited} for v in "ab"}
    certcore.Game({"A": ["a"], "B": ["b"]}, [("a", "b", 6)], donors=donors, recipients=recipients).save(
        "a.json"
    )


def test_the_columns_of_a_ranking_are_true(cli, study):
    names = ["transplants", "recipient:cPRA", "uk-score", "min-weight"]
    for seed in range(8):
        with_people(home_cycles(Random(seed)), Random(seed)).save(f"{seed}.json")
    assert study(names).status == 0 and cli("check", "out").status == 0
    table = rows("out")
    assert list(table[0])[-10:-7] == ["ranking", "levels_proved", "value_transplants"]
    for row in table:
        game = certcore.load(row["pool"])
        for key, core in ("value", "weak"), ("unconstrained", None):
            expected = Ranking(game, names).values(BruteForce(game).best(core, names))
            assert tuple(Fraction(row[f"{key}_{name}"]) for name in names) == expected
        assert (row["ranking"], row["levels_proved"]) == (",".join(names), "4")
        assert row["weight"] == row["value_min-weight"]
    assert any(row["value_transplants"] != row["unconstrained_transplants"] for row in table)
    assert "0 new" in study(",".join(names)).out and rows("out") == table


def test_a_run_depends_on_the_donors_and_on_the_properties_that_its_ranking_reads(study):
    objectives = "max-weight", "uk", "recipient:waited"
    for change, new in [
        ({}, "111"),
        ({"age": 41}, "010"),
        ({"waited": 2}, "001"),
        ({"a": {"d1": A["d1"]}}, "111"),
    ]:
        save_pool(**change)
        assert all(f"{count} new" in study(objective).out for objective, count in zip(objectives, new))


def test_a_pool_that_lacks_a_property_is_a_row_with_its_reason(study):
    save_pool()
    certcore.Game({"A": ["a", "b"]}, [("a", "b")]).save("b.json")
    assert study("uk").status == 0
    good, bad = rows("out")
    assert (good["answer"], bad["answer"], bad["value_uk-score"]) == ("found", "error", "")
    assert "'age'" in bad["reason"]


def test_a_pool_says_what_to_do_with_compatible_pairs(study):
    Path("arcs.csv").write_text("from,to\na,a\nb,c\nc,b\n")
    Path("owners.csv").write_text("pair,owner,waited\na,A,7\nb,B,1\nc,B,2\n")
    pool = '{{ path = "arcs.csv", owners = "owners.csv", name = "{0}", compatible_pairs = "{0}" }}'
    assert study("recipient:waited", ", ".join(map(pool.format, ["keep", "drop"]))).status == 0
    assert [row["value_recipient:waited"] for row in rows("out")] == ["10", "3"]


@pytest.mark.parametrize(("objective", "weight"), [("min-weight", -1), ("transplants-then-weight", 6)])
def test_a_run_of_the_first_release_on_a_pool_with_donors_stands(study, objective, weight):
    save_pool()
    study(objective)
    game = {"format": "certcore-game/1", "players": {"A": ["a"], "B": ["b"]}, "edges": [["a", "b", weight]]}
    [record], [certificate] = Path("out/runs").iterdir(), Path("out/certificates").iterdir()
    question = f"{objective} {hashlib.sha256(json_writing.dumps(game).encode()).hexdigest()}"
    record.write_text(json.dumps(json.loads(record.read_text()) | {"question": question}))
    name = record.stem.rpartition("-")[0]
    record.rename(record.with_name(f"{name}.json"))
    certificate.rename(certificate.with_name(f"{name}.cert.json"))
    assert "0 new" in study(objective).out
    certcore.Game({"A": ["a"], "B": ["b"]}, [("a", "b", weight + 1)]).save("a.json")
    assert "1 new" in study(objective).out
