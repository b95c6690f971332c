"""The couples engine from 100 to 1,000 couples. Run as `python -m benchmarks.couples`.

Every time includes the engine's own check. The yardstick is one run of networkx's `max_weight_matching` on
PrefLib file 231. At 500 couples, `verify` may take 1 such run and strong `solve` 30. The exit status is 1 if
either takes more.
"""

import math
import sys
from collections.abc import Callable
from functools import partial
from random import Random

import networkx

import certcore
from benchmarks.cases import pool
from benchmarks.harness import Timing, print_heading, print_row, timed
from certcore import Game
from certcore.generators.couple_games import odd_cycle_chain, sparse_couples
from certcore.support import json_writing

SIZES = (100, 200, 500, 1000)
TARGET_SIZE = 500
TARGETS = {"weak verify": 1, "strong verify": 1, "strong solve": 30}
FAMILIES: dict[str, Callable[[Random, int], Game]] = {
    "sparse, degree 1.5": sparse_couples,
    "sparse, degree 3": partial(sparse_couples, degree=3),
    "chain of odd cycles": odd_cycle_chain,
    "chain of triangles": partial(odd_cycle_chain, longest=1),  # K is everyone, and the core is not empty
}


def measure(game: Game) -> dict[str, Timing]:
    """Both `verify` jobs get a strong core matching where there is one, and else a weak core matching."""
    strong = timed(partial(certcore.solve, game, "strong", engine="couples"))
    weak = timed(partial(certcore.solve, game, "weak", engine="couples"))
    verify = partial(certcore.verify, game, strong.value.matching or weak.value.matching, engine="couples")
    return {
        "weak verify": timed(partial(verify, "weak")),
        "strong verify": timed(partial(verify, "strong")),
        "weak solve": weak,
        "strong solve": strong,
    }


def proof_bytes(timing: Timing) -> int:
    return len(json_writing.dumps(timing.value.proof))


def growth(first: float, last: float) -> str:
    """The power of the number of couples that takes the first figure to the last."""
    return f"n^{math.log(last / first, SIZES[-1] / SIZES[0]):.1f}"


def main() -> int:
    yardstick = timed(partial(networkx.max_weight_matching, pool("231").to_networkx()))
    print(f"networkx on PrefLib file 231: {yardstick} ms")
    slowest = dict.fromkeys(TARGETS, 0.0)
    print_heading(["family", "job", *(f"{size}: answer, ms, proof bytes" for size in SIZES), "time", "proof"])
    for family, generate in FAMILIES.items():
        runs = [measure(generate(Random(0), size)) for size in SIZES]
        for job in runs[0]:
            timings = [run[job] for run in runs]
            cells = [f"{timing.value.answer}, {timing}, {proof_bytes(timing):,}" for timing in timings]
            first, last = timings[0], timings[-1]
            powers = growth(first.seconds, last.seconds), growth(proof_bytes(first), proof_bytes(last))
            print_row([family, job, *cells, *powers])
        for job in TARGETS:
            slowest[job] = max(slowest[job], runs[SIZES.index(TARGET_SIZE)][job].seconds / yardstick.seconds)
    print_heading([f"slowest at {TARGET_SIZE} couples", "networkx runs", "target"])
    for job, target in TARGETS.items():
        print_row([job, f"{slowest[job]:.3f}", target])
    return int(any(slowest[job] > target for job, target in TARGETS.items()))


if __name__ == "__main__":
    sys.exit(main())
