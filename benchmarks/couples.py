"""The couples engine from 100 to 1,000 couples. Run as `python -m benchmarks.couples`.

Every time includes the engine's own check. The yardstick is one run of networkx's `max_weight_matching` on
PrefLib file 231. At 500 couples, `verify` may take 1 such run and strong `solve` 30. The exit status is 1 if
either takes more. A last table gives the CPU time of `structure`, of its proof and of the check.
"""

import itertools
import math
import sys
import time
from collections.abc import Callable
from functools import partial
from random import Random

import networkx

import certcore
from benchmarks.cases import pool
from benchmarks.harness import Timing, print_heading, print_row, timed
from certcore import Game
from certcore.generators.couple_games import fan, odd_cycle_chain, sparse_couples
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


def measure_structure(game: Game) -> list[str]:
    """The check is under the limit on work, as for a file."""
    times = [time.process_time()]
    structure = certcore.structure(game)
    times.append(time.process_time())
    certificate = structure.to_certificate()
    times.append(time.process_time())
    certcore.check(certificate)
    times.append(time.process_time())
    sizes = (len(json_writing.dumps(part)) for part in (certificate.proof, certificate.to_document()))
    seconds = (f"{end - start:.2f}" for start, end in itertools.pairwise(times))
    return [f"{len(structure.pairs):,}", *seconds, *(f"{size / 1000:,.0f}" for size in sizes)]


def print_structures() -> None:
    print_heading(
        ["family", "couples", "pairs", "structure, s", "proof, s", "check, s", "proof, kB", "file, kB"]
    )
    for family, generate in {**FAMILIES, "fan, with a large clique": fan}.items():
        for size in SIZES[-2:]:
            print_row([family, size, *measure_structure(generate(Random(0), size))])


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
    print_structures()
    return int(any(slowest[job] > target for job, target in TARGETS.items()))


if __name__ == "__main__":
    sys.exit(main())
