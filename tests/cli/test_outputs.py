"""No command writes over a file that it reads."""

import os

import pytest

FILES = {
    "pool": "2 2\n1 2 1\n2 1 2\n",
    "pool_players": "{'A': 1, 'B': 1}",
    "other.input": "2 2\n0 1 1\n1 0 2\n-1 -1 -1\n",
    "other.ndds": "1 0\n-1 -1 -1\n",
    "owners.csv": "pair,country\n1,A\n2,B\n",
    "plan.csv": "1,2\n",
}


@pytest.mark.parametrize(
    "command",
    [
        "convert pool -o pool",
        "convert pool -o twin",
        "convert pool --owners owners.csv -o owners.csv",
        "convert pool -o pool_players",
        "solve pool -o pool_players",
        "solve other.input --split 2 -o other.ndds",
        "solve pool --owners owners.csv --table owners.csv",
        "solve pool -o new.csv --table new.csv",
        "verify pool plan.csv --report plan.csv",
        "encode pool plan.csv --to dimacs -o plan.csv",
        "structure pool --report pool",
        "generate random -o -",
    ],
)
def test_an_output_never_replaces_an_input(command, cli, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    os.link(tmp_path / "pool", tmp_path / "twin")  # as POOL is, where letter case is ignored
    run = cli(*command.split())
    assert run.status == 2 and ("already reads or writes" in run.err or "/dev/stdout" in run.err)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {**FILES, "twin": FILES["pool"]}


def test_a_name_that_cannot_be_a_file_is_bad_input(cli, tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    assert cli("generate", "random", "-o", "x" * 300).status == 2
    assert cli("convert", "loop", "-o", "game.json").status == 2
