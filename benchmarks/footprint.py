"""Growth with the pool, start-up time and peak memory. Run as `python -m benchmarks.footprint`."""

import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

import certcore
from benchmarks import peer_milp
from benchmarks.cases import POOLS, outside
from benchmarks.harness import mean_ratio, print_heading, print_row, run_python, timed
from certcore import Game
from certcore.generators.saidman import saidman_pool
from certcore.support.clock import Clock

EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "pool.json"


def peak_allocation(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def python(*arguments: object) -> float:
    """The peak megabytes of a run that must succeed."""
    status, megabytes = run_python(*arguments)
    assert status == 0, arguments
    return megabytes


def build_and_solve(players: dict[str, tuple[str, ...]], edges: list[tuple[str, str, object]]) -> bool:
    return certcore.solve(Game(players, edges)).certified


def growth() -> None:
    """Building the game, weak `solve` and its check, summed over three pools."""
    print_heading(["degree", "1,000 pairs, ms", "10,000 pairs, ms", "time", "peak allocation"])
    for degree in (3, 10, 30):
        seconds, peaks = [], []
        for pairs in (1_000, 10_000):
            games = [saidman_pool(Random(seed), pairs, 15, degree=degree) for seed in range(3)]
            jobs = [partial(build_and_solve, game.players, game.edges) for game in games]
            seconds.append(sum(timed(job).seconds for job in jobs) / len(jobs))
            peaks.append(peak_allocation(jobs[0]))
        ratios = (f"{large / small:.1f}×" for small, large in (seconds, peaks))
        print_row([degree, *(f"{1000 * s:,.0f}" for s in seconds), *ratios])


def processes(folder: Path) -> None:
    ours = timed(partial(python, "-m", "certcore", "solve", EXAMPLE, "-o", folder / "run.json"), 15)
    peer = timed(partial(python, "-c", "import networkx, z3"), 15)
    print(f"\nsolve on the example: {ours} ms. Importing networkx and z3: {peer} ms.")
    print(f"Ratio: {ours.seconds / peer.seconds:.2f}")
    pool = [outside(POOLS["231"]), "--split", 15]
    solved = timed(partial(python, "-m", "certcore", "solve", *pool, "-o", folder / "231.json"), 5)
    checked = timed(partial(python, "-m", "certcore", "check", folder / "231.json"), 5)
    peak = python("-m", "certcore", "verify", *pool, folder / "231.json")
    print(f"File 231, 15 players: solve {solved} ms, check {checked} ms, verify's peak {peak:.0f} MB.")
    result = certcore.check(folder / "231.json").certificate
    edges = result.game.number_matching(result.matching)
    ours = timed(partial(certcore.verify, result.game, result.matching))
    peer = timed(lambda: peer_milp.verify(result.game, edges, "weak", Clock(60)), limit=60)
    print(f"verify there: {ours} ms, the MILP {peer} ms: {mean_ratio([(peer, ours)])}")
    saidman_pool(Random(0), 10_000, 300, degree=10).save(large := folder / "large.json")
    solved = timed(partial(python, "-m", "certcore", "solve", large, "-o", folder / "large.cert.json"))
    print(f"solve on 10,000 pairs and 300 players: {solved} ms.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        processes(Path(scratch))
    growth()
