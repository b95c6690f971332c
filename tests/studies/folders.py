"""Reading a study's folder in tests."""

import csv
import json
from pathlib import Path

# Long enough to be interrupted in the middle.
LONG_PLAN = """
pools = ["pool.json", { generate = "saidman", pairs = 150 }]
splits = [3, 6]
seeds = [0, 1, 2, 3, 4, 5, 6, 7]
cores = ["weak", "strong"]
"""
LONG_RUNS = 64


def rows(folder):
    with open(Path(folder, "results.csv"), encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def outcome(folder):
    """All that two runs of one plan must share: the rows but for their times, and every certificate."""
    return [({**row, "seconds": ""}, Path(folder, row["certificate"]).read_bytes()) for row in rows(folder)]


def finished(folder):
    return len(list(Path(folder).glob("runs/*.json")))


def assert_no_damaged_file(folder):
    for path in Path(folder).rglob("*.json"):
        assert json.loads(path.read_bytes()), path
