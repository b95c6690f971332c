"""How often `solve` decides each core within a limit. Run as `python -m benchmarks.rates`."""

import argparse
import itertools
import statistics
from collections import Counter
from functools import partial

import certcore
from benchmarks.cases import pool
from benchmarks.harness import print_heading, print_row, timed
from certcore.formats.owners.dividing import split_game
from certcore.support import json_writing

POOLS = ["111", "151", "171", "191", "genxml", "uk300", "uk1000"]
PLAYERS = {"weak": [4, 8, 15, 30, 100], "strong": [10, 15, 30, 100]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--players", nargs="+", type=int, help="only these numbers of players")
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    totals = []
    print_heading(["core", "players", "pool", "seed", "answer", "ms", "check, ms", "proof, bytes"])
    for core, sizes in PLAYERS.items():
        for players in (size for size in sizes if size in (options.players or sizes)):
            answers: Counter[str] = Counter()
            seconds = []
            for name, seed in itertools.product(POOLS, range(options.seeds)):
                game = split_game(pool(name), players, seed)
                run = timed(partial(certcore.solve, game, core, time_limit=options.limit), 1)
                result = run.value
                answers[result.answer] += 1
                seconds.append(run.seconds)
                cells = ["", ""]
                if result.answer != "unknown":
                    check = timed(partial(certcore.check, result), 1)
                    cells = [str(check), f"{len(json_writing.dumps(result.proof)):,}"]
                print_row([core, players, name, seed, result.answer, run, *cells])
            counts = [answers[answer] for answer in ("found", "empty", "unknown")]
            rate = 1 - answers["unknown"] / answers.total()
            totals.append([core, players, *counts, f"{rate:.0%}", f"{statistics.median(seconds):.3f}"])
    print_heading(["core", "players", "found", "empty", "unknown", "decided", "median, s"])
    for row in totals:
        print_row(row)


if __name__ == "__main__":
    main()
