"""The best matching in the core against the heaviest of all. Run as `python -m benchmarks.weights`.

The yardstick is one run of networkx's `max_weight_matching` on the same pool, with no core constraint.
"""

import itertools
import statistics
from functools import partial

import networkx

import certcore
from benchmarks.cases import POOLS, outside, pool, scored
from benchmarks.harness import print_heading, print_row, timed
from certcore import Game
from certcore.formats.owners.dividing import split_game
from certcore.model.stability import PAPER_CORES

QUESTIONS = list(itertools.product(PAPER_CORES, ["max-weight", "transplants-then-weight"]))
LIMIT = 60


def measure(name: str, games: list[Game]) -> list[tuple[float, bool]]:
    """For each run, its ratio to the yardstick and whether it was proved."""
    yardstick = timed(partial(networkx.max_weight_matching, games[0].to_networkx()))
    outcomes = []
    for game in games:
        runs = [
            timed(partial(certcore.solve, game, core, objective=objective, time_limit=LIMIT))
            for core, objective in QUESTIONS
        ]
        cells = [f"{run} {run.value.answer}{'' if run.value.certified else ', not proved'}" for run in runs]
        print_row([name, len(game.names), yardstick, *cells])
        outcomes += [(run.seconds / yardstick.seconds, run.value.certified) for run in runs]
    return outcomes


def main() -> None:
    print_heading(["pool", "players", "networkx, ms", *(" ".join(question) for question in QUESTIONS)])
    outcomes = measure("uk120", [certcore.load(outside(POOLS["uk120"]))])
    for name in ("genxml", "uk300", "151"):
        outcomes += measure(name, [split_game(scored(pool(name)), players, 0) for players in range(3, 9)])
    ratios, proved = zip(*outcomes)
    print(f"\n{sum(proved)} of {len(proved)} proved.")
    print(f"Ratio to networkx: median {statistics.median(ratios):.2f}, greatest {max(ratios):.1f}.")


if __name__ == "__main__":
    main()
