import dataclasses
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from certcore.reductions.catalogue import KINDS
from tests.conftest import ROOT

EXAMPLES = ROOT / "examples"
X3C = EXAMPLES / "x3c.json"


def files_in(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_the_files_feed_verify(cli):
    assert cli("reduce", "x3c-weak", X3C, "-o", "new/out").status == 0
    assert set(files_in("new/out")) == {"game.json", "matching.json"}
    assert cli("verify", "new/out/game.json", "new/out/matching.json").status == 1


@pytest.mark.parametrize(
    ("kind", "name", "yes", "certificates"),
    [
        ("x3c-weak", "x3c.json", True, {"verify", "witness"}),
        ("x3c-strong", "x3c-no.json", False, {"verify", "solve"}),
        ("forbidden", "forbidden.json", True, {"solve", "witness"}),
        ("3sat", "satisfiable.cnf", True, {"solve", "witness"}),
        ("3sat", "unsatisfiable.cnf", False, {"solve"}),
        ("vertex-cover", "vertex-cover.json", True, {"solve", "witness"}),
    ],
)
def test_check_saves_certificates_that_pass(cli, kind, name, yes, certificates):
    run = cli("reduce", kind, EXAMPLES / name, "--check", "--json", "--no-cross-check", "-o", "out")
    answer = json.loads(run.out)
    assert (run.status, answer["source_is_yes"], answer["confirmed"]) == (0, yes, True)
    saved = list(Path("out").glob("*.cert.json"))
    assert {path.name.split(".")[0] for path in saved} == certificates
    assert [cli("check", path, "--game", "out/game.json").status for path in saved] == [0] * len(saved)


def test_the_table(cli):
    run = cli("reduce", "x3c-weak", X3C, "--check")
    for words in ("bipartite", "[1, 3] is a solution", "SAT", "SMT", "CONFIRMED on a yes-instance"):
        assert words in run.out


def test_a_time_limit_leaves_it_open(cli):
    run = cli("reduce", "3sat", EXAMPLES / "unsatisfiable.cnf", "--check", "--time-limit", 0)
    assert run.status == 3 and "UNKNOWN" in run.out and "agrees" not in run.out
    assert cli("reduce", "3sat", "--sweep", "all", "--size", 1, "--time-limit", 0).status == 3


def test_sweeps_count_both_answers(cli):
    run = cli("reduce", "x3c-weak", "--sweep", "all", "--size", 3)
    assert (run.status, run.out) == (0, "CONFIRMED for x3c-weak: yes-instances 2, no-instances 23.\n")
    run = cli("reduce", "x3c-weak", "--sweep", "all", "--size", 1)
    assert run.status == 3 and run.out.startswith(
        "NOT CONFIRMED for x3c-weak: yes-instances 0, no-instances 1."
    )
    counts = json.loads(cli("reduce", "x3c-strong", "--sweep", "random", "--cases", 6, "--json").out)
    assert counts["confirmed"] and counts["yes"] + counts["no"] == 6
    assert not files_in(".")


def test_a_mismatch_is_shrunk_saved_and_replayed(cli, monkeypatch):
    sound = KINDS["x3c-weak"]

    def build(instance):  # forgets the third set
        return sound.build(dataclasses.replace(instance, sets=instance.sets[:2] + instance.sets[3:]))

    monkeypatch.setitem(KINDS, "x3c-weak", sound._replace(build=build))
    run = cli("reduce", "x3c-weak", "--sweep", "random", "--size", 15, "--no-cross-check")
    assert run.status == 4 and "MISMATCH" in run.out
    assert len(json.loads(files_in("mismatch-x3c-weak")["instance.json"])["sets"]) == 3
    replay = shlex.split(run.out.split("saved: certcore ")[1])
    assert cli(*replay).status == 4
    Path("mismatch-x3c-weak").rename("kept")
    Path("mismatch-x3c-weak").touch()
    unsaved = cli("reduce", "x3c-weak", "--sweep", "random", "--size", 15, "--no-cross-check", "--json")
    assert (unsaved.status, json.loads(unsaved.out)["saved"]) == (4, None)
    assert "could not be saved in" in unsaved.err and "sets=" in unsaved.err
    replay[2] = "kept/instance.json"
    monkeypatch.setitem(KINDS, "x3c-weak", sound)
    assert cli(*replay).status == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["x3c", X3C], "choose from x3c-weak"),
        (["3sat"], "either an INPUT"),
        (["3sat", "missing.cnf"], "missing.cnf: cannot be read"),
        (["x3c-weak", X3C, "--sweep", "all"], "either an INPUT"),
        (["x3c-weak", X3C, "--gadget", "small"], "Only 3sat and forbidden"),
        (["x3c-weak", X3C, "--size", 3], "belongs to a sweep"),
        (["x3c-weak", X3C, "-o", X3C], "cannot be made a folder"),
        (["x3c-weak", X3C, "--check", "--time-limit", -1], "time limit"),
        (["3sat", "--sweep", "all", "--gadget", "smal"], "Did you mean 'small'"),
        (["3sat", "--sweep", "all", "--seed", 1], "random sweep"),
        (["3sat", "--sweep", "some"], "choose from all, random"),
        (["3sat", "--sweep", "random", "--cases", 0], "1 or more"),
        (["3sat", "--sweep", "random", "--size", 10**9], "at most"),
    ],
)
def test_bad_usage(cli, arguments, message):
    run = cli("reduce", *arguments)
    assert (run.status, run.out) == (2, "") and message in run.err


def test_the_input_is_never_replaced(cli):
    shutil.copy(EXAMPLES / "forbidden.json", "game.json")
    assert cli("reduce", "forbidden", "game.json", "-o", ".").status == 2
    assert files_in(".") == {"game.json": (EXAMPLES / "forbidden.json").read_bytes()}


def test_files_of_an_earlier_run_are_pointed_out(cli):
    cli("reduce", "x3c-weak", X3C, "-o", "out")
    run = cli("reduce", "vertex-cover", EXAMPLES / "vertex-cover.json", "-o", "out")
    assert "budget 3" in run.out and "not from this run: matching.json" in run.err


def test_the_output_does_not_depend_on_the_hash_seed(tmp_path):
    def run(seed):
        arguments = [
            "3sat",
            EXAMPLES / "satisfiable.cnf",
            "--check",
            "--no-cross-check",
            "-o",
            tmp_path / seed,
        ]
        command = [sys.executable, "-m", "certcore", "reduce", *arguments]
        printed = subprocess.check_output(command, cwd=ROOT, env={**os.environ, "PYTHONHASHSEED": seed})
        return printed, files_in(tmp_path / seed)

    assert run("1") == run("2")
