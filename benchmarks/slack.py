"""The least slack, and `verify` with slack or in the TU core.

Run as `python -m benchmarks.slack least|verify`. The exit status is 1 if a plan is not certified or the MILP
gives another answer.
"""

import argparse
import itertools
import statistics
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from random import Random

import certcore
from benchmarks import compare, peer_milp
from benchmarks.cases import pool, unequal
from benchmarks.harness import Stopwatch, mean_ratio, print_heading, print_row, timed
from certcore import Game, Result
from certcore.api import run_solve
from certcore.generators.small_games import arbitrary_largest_matching
from certcore.model.game import Exchange
from certcore.model.stability import CORES
from certcore.support.clock import Clock

MILP_LIMIT = 10  # seconds; a time-out counts as this


def stability_is_certified(result: Result) -> bool:
    """Have the checker confirm, as a claim of its own, that the plan is stable at its slack."""
    if result.answer != "found":
        return False
    certcore.check(replace(result, question="verify", answer="in-core", ranking=None, slack_lower_bound=None))
    return True


def least(options: argparse.Namespace) -> bool:
    print_heading(["pool", "players", "seed", "slack", "lower bound", "first plan, s", "all, s"])
    runs = []
    for name, players, seed in itertools.product(options.pools, options.players, range(options.seeds)):
        game, clock = unequal(pool(name, options.max_cycle), players, seed), Stopwatch(options.limit)
        result = run_solve(game, "strong", "transplants", "auto", clock, "least")
        seconds = time.perf_counter() - clock.start
        first = clock.first_plan or seconds
        print_row(
            [name, players, seed, result.slack, result.slack_lower_bound, f"{first:.2f}", f"{seconds:.1f}"]
        )
        runs.append((players, result, first))
    certified = [run for run in runs if stability_is_certified(run[1])]
    print_heading(
        [
            "players",
            "certified plans",
            "mean slack",
            "greatest",
            "mean bound",
            "proved least",
            "slowest first, s",
        ]
    )
    for players in options.players:
        _, results, firsts = zip(*(run for run in certified if run[0] == players))
        slacks, bounds = [r.slack for r in results], [r.slack_lower_bound for r in results]
        means = [f"{statistics.mean(figures):.1f}" for figures in (slacks, bounds)]
        proved, asked = sum(not r.slack_is_open for r in results), len(runs) // len(options.players)
        print_row(
            [
                players,
                f"{len(results)} of {asked}",
                means[0],
                max(slacks),
                means[1],
                proved,
                f"{max(firsts):.2f}",
            ]
        )
    return len(certified) == len(runs)


def close_calls(game: Game, core: str) -> Iterator[tuple[list[Exchange], int]]:
    """A good plan and an arbitrary largest one, each at the least slack that it needs and at one less.

    Those are the hardest slacks. The weak and the strong core get a slack of at least 1.
    """
    good = certcore.solve(game, core, slack="least", time_limit=1).matching
    for plan in (good, game.name_matching(arbitrary_largest_matching(game, Random(0)))):
        needed = certcore.verify(game, plan, core, slack="least", time_limit=MILP_LIMIT).slack_lower_bound
        for slack in sorted({max(slack, int(core != "tu")) for slack in (needed - 1, needed)}):
            yield game.number_matching(plan), slack


def verify(options: argparse.Namespace) -> bool:
    print_heading(["pool", "players", "core", "slack", "answer", "certcore, ms", "MILP, ms"])
    races = []
    for name, players, core in itertools.product(options.pools, options.players, CORES):
        game = unequal(pool(name), players)
        for plan, slack in close_calls(game, core):
            ours = timed(partial(certcore.verify, game, game.name_matching(plan), core, slack=slack))
            peer = timed(partial(_milp, game, plan, core, slack), limit=MILP_LIMIT)
            print_row([name, players, core, slack, ours.value.answer, ours, peer])
            races.append(({name, core, f"{players} players", ours.value.answer, "all"}, peer, ours))
    print_heading(["cases", "MILP ÷ certcore, geometric mean"])
    for label in [
        *options.pools,
        *(f"{n} players" for n in options.players),
        *CORES,
        "in-core",
        "blocked",
        "all",
    ]:
        print_row([label, mean_ratio([(peer, ours) for labels, peer, ours in races if label in labels])])
    print(f"\nThe MILP wins {sum(peer.seconds < ours.seconds for _, peer, ours in races)} of {len(races)}.")
    return all(ours.value.certified and peer.value in (None, ours.value.answer) for _, peer, ours in races)


def _milp(game: Game, plan: list[Exchange], core: str, slack: int) -> str:
    return peer_milp.verify(game, plan, core, Clock(MILP_LIMIT), slack)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = parser.add_subparsers(required=True)
    for part, pools, players in (
        (least, ["151", "171", "191", "uk300", "uk1000"], [20, 30, 100]),
        (verify, compare.POOLS, compare.PLAYERS),
    ):
        own = parts.add_parser(part.__name__)
        own.set_defaults(run=part)
        own.add_argument("--pools", nargs="+", default=pools)
        own.add_argument("--players", nargs="+", type=int, default=players)
        if part is least:
            own.add_argument("--seeds", type=int, default=3)
            own.add_argument("--max-cycle", type=int, default=2)
            own.add_argument("--limit", type=float, default=60, help="seconds")
    options = parser.parse_args()
    return int(not options.run(options))


if __name__ == "__main__":
    sys.exit(main())
