"""Weak `solve` on large generated pools. Run as `python -m benchmarks.large_pools two-way|growth`.

`two-way` divides 10,000 pairs among 100 and 300 players. `growth` allows cycles of 3, on 500 to 5,000 pairs
of equal average degree. Each run is a whole process, which reads the game, solves it, and checks and writes
the certificate. The exit status is 1 if a run is not certified or, in `two-way`, takes 60 s or 2 GB.
"""

import argparse
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.cases import unequal
from benchmarks.harness import print_heading, print_row, timed
from certcore.generators.saidman import saidman_pool

MOST_SECONDS, MOST_MEGABYTES = 60, 2_000


class Pool(NamedTuple):
    pairs: int
    degree: float
    players: int
    equal: bool = True
    max_cycle: int = 2


class Run(NamedTuple):
    arcs: int
    certified: bool
    seconds: float
    cpu_seconds: float
    megabytes: float


def write_game(pool: Pool, seed: int, path: Path) -> int:
    """Returns its number of arcs."""
    game = saidman_pool(Random(seed), pool.pairs, pool.players, degree=pool.degree, max_cycle=pool.max_cycle)
    (game if pool.equal else unequal(game, pool.players, seed)).save(path)
    return 2 * len(game.edges) if game.two_way else len(game.arcs)


def solve(pool: Pool, seed: int, limit: float) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        game = Path(scratch, "game.json")
        # A child's peak memory is at least its parent's, so this process must never hold a game.
        with ProcessPoolExecutor(1) as writer:
            arcs = writer.submit(write_game, pool, seed, game).result()
        arguments = ["solve", game, "--time-limit", str(limit), "-o", Path(scratch, "certificate.json")]
        process = subprocess.Popen(
            [sys.executable, "-m", "certcore", *arguments],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        timing = timed(partial(os.wait4, process.pid, 0), repeats=1)
    _, status, usage = timing.value
    return Run(arcs, status == 0, timing.seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def two_way(options: argparse.Namespace) -> bool:
    print(f"The greatest figures over {options.seeds} seeds.")
    print_heading(["pairs", "degree", "players", "sizes", "certified", "s", "CPU s", "peak MB"])
    met = True
    for case in itertools.product(options.pairs, options.degrees, options.players, (True, False)):
        pool = Pool(*case)
        runs = [solve(pool, seed, options.limit) for seed in range(options.seeds)]
        worst, certified = Run(*map(max, zip(*runs))), sum(run.certified for run in runs)
        sizes = "equal" if pool.equal else "unequal"
        figures = f"{worst.seconds:.1f}", f"{worst.cpu_seconds:.1f}", f"{worst.megabytes:.0f}"
        print_row([f"{pool.pairs:,}", pool.degree, pool.players, sizes, certified, *figures])
        met &= certified == len(runs) and worst.seconds < MOST_SECONDS and worst.megabytes < MOST_MEGABYTES
    return met


def growth(options: argparse.Namespace) -> bool:
    print(f"Medians over {options.seeds} seeds, with equal {options.equal} per pair.")
    print_heading(["degree", "players", "pairs", "arcs", "certified", "CPU s", "ratio", "peak MB", "ratio"])
    met = True
    for degree, players in itertools.product(options.degrees, options.players):
        first = None
        for pairs in sorted(options.pairs):
            # An edge needs two arcs, so at a fixed degree the arcs per pair grow as the root of the pairs.
            thinning = min(options.pairs) / pairs if options.equal == "arcs" else 1
            pool = Pool(pairs, degree * thinning, players, max_cycle=3)
            runs = [solve(pool, seed, options.limit) for seed in range(options.seeds)]
            middle, certified = Run(*map(statistics.median, zip(*runs))), sum(run.certified for run in runs)
            first = first or middle
            over = "" if certified == len(runs) else "≥"  # a run that stopped early would have needed more
            time = f"{over}{middle.cpu_seconds:.1f}", f"{over}{middle.cpu_seconds / first.cpu_seconds:.1f}×"
            memory = f"{over}{middle.megabytes:.0f}", f"{over}{middle.megabytes / first.megabytes:.1f}×"
            print_row([degree, players, f"{pairs:,}", f"{middle.arcs:,.0f}", certified, *time, *memory])
            met &= certified == len(runs)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parts = parser.add_subparsers(required=True, dest="part")
    for name, run, pairs, players, limit in (
        ("two-way", two_way, [10_000], [100, 300], MOST_SECONDS),
        ("growth", growth, [500, 1_000, 2_000, 5_000], [15], 600),
    ):
        part = parts.add_parser(name)
        part.add_argument("--pairs", nargs="+", type=int, default=pairs)
        part.add_argument("--degrees", nargs="+", type=int, default=[3, 10], help="two-way exchanges a pair")
        part.add_argument("--players", nargs="+", type=int, default=players)
        part.add_argument("--seeds", type=int, default=3)
        part.add_argument("--limit", type=float, default=limit, help="seconds for each run")
        part.set_defaults(run=run)
    parts.choices["growth"].add_argument(
        "--equal",
        choices=["edges", "arcs"],
        default="edges",
        help="what each pair has as many of, at any size",
    )
    options = parser.parse_args()
    return int(not options.run(options))


if __name__ == "__main__":
    sys.exit(main())
