"""`solve` where it is hardest. Run as `python -m benchmarks.hard_cases PART`.

    two-way      max-weight and transplants-then-weight on 1,000 pairs
    cycles       the same, with cycles of 3 and chains of 2
    min-weight   two-way, on up to 300 pairs
    long-chains  the most transplants, with chains of 5 to 20
    four-way     the same, with cycles of 4 in dense pools
    large        the same, with 5,000 and 10,000 pairs
    uk           the UK's ranking
    strong       the strong core with 30 players; all other parts ask for the weak core

Players are unequal, and each run has a process of its own. The floor is the optimum with no core constraint:
one networkx matching or, with cycles, a MILP in HiGHS. For transplants, its chains are position-indexed. For
weights they are listed, and the peer is a cutting-plane loop around it. Scores are the file's or, if those
are all 1, drawn from 1 to 90.

The exit status is 1 if a floor or the peer differs, or a two-way pool of `large` is not proved in 2 GB.
"""

import argparse
import itertools
import math
import resource
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import networkx

import certcore
from benchmarks import peer_milp
from benchmarks.cases import scored, unequal, whole
from benchmarks.harness import Stopwatch, Timing, in_a_child, print_heading, print_row, timed
from certcore import Game
from certcore.api import run_solve
from certcore.support.clock import Clock
from certcore.support.errors import Unproved

MAXIMISING, COUNTING = ["max-weight", "transplants-then-weight"], ["transplants"]
MOST_MEGABYTES = 2_000
SIX = [f"six-{size}" for size in (200, 300, 450, 700)]


class Part(NamedTuple):
    pools: list[str]
    objectives: list[str]
    players: list[int]
    floor_limit: float = 0  # seconds; with 0 there is no floor and no peer
    limit: float = 60
    core: str = "weak"


PARTS = {
    "two-way": Part(["uk1000", "231"], MAXIMISING, [4, 8, 15], 60),
    "cycles": Part(
        [f"{own}:3:2" for own in ("uk300", "genxml", "151", "uk1000")], MAXIMISING, [4, 8, 15], 60
    ),
    "min-weight": Part(["genxml", "uk300", "151"], ["min-weight"], [5, 8], 60),
    "long-chains": Part(
        [f"{name}:{own}" for name in (*SIX, "drawn-400-0.3-20") for own in ("3:5", "3:10", "3:20", "4:8")],
        COUNTING,
        [15, 30],
        15,
    ),
    "four-way": Part(["205:4:3", "225:4:4", "drawn-600-30-30:4:4"], COUNTING, [6]),
    "large": Part(
        [*(f"drawn-5000-{degree}-0:3:0" for degree in (0.3, 3, 10)), "drawn-10000-3-0", "drawn-10000-10-0"],
        COUNTING,
        [15],
        limit=120,
    ),
    "uk": Part([f"{name}:3:2" for name in SIX[:3]], ["uk"], [4, 6, 10, 15]),
    "strong": Part(["151", "191", "231", "uk300", "uk1000"], COUNTING, [30], core="strong"),
}


class Case(NamedTuple):
    pool: str
    objective: str
    seed: int  # for the division, and for a pool or scores that are drawn
    players: int

    def game(self) -> Game:
        pool = whole(self.pool, self.seed)
        if "weight" in self.objective and len({score for *_, score in pool.arcs} - {0}) == 1:
            pool = scored(pool, self.seed)
        return unequal(pool, self.players, self.seed)


class Run(NamedTuple):
    value: object  # of the first level, or else the answer
    proved: bool  # in full
    gap: float  # of the first level, as a share of its value
    first_plan: float
    seconds: float
    megabytes: float
    peer: Timing | None
    best_of_all: object = None  # the value of the first level with no core constraint


def floor_of(case: Case, limit: float) -> Timing:
    game, objective = case.game(), case.objective
    if game.two_way and objective != "transplants":
        size_first = objective == "transplants-then-weight"
        return timed(partial(networkx.max_weight_matching, game.to_networkx(), size_first))
    if objective == "transplants":
        job = partial(peer_milp.most_transplants, game, Clock())
    else:
        job = partial(peer_milp.best, game, None, objective, Clock())
    return timed(partial(in_a_child, job, limit), 1, limit)  # HiGHS can overrun its own limit by minutes


def measure(part: Part, options: argparse.Namespace, case: Case) -> Run:
    """Raises an error if the checker rejects the certificate within its usual limit, or the peer differs."""
    game, clock, peer = case.game(), Stopwatch(options.limit or part.limit), None
    ours = timed(partial(run_solve, game, part.core, case.objective, "auto", clock, options.slack), 1)
    result, megabytes = ours.value, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    if result.answer == "unknown":
        return Run(result.answer, False, math.inf, math.inf, ours.seconds, megabytes, None)
    try:
        certcore.check(result)
    except Unproved:
        assert not result.certified
    value, gap, best_of_all = result.answer, 0.0, None
    if result.answer == "found":
        first = result.ranking[0]
        best_of_all = first.unconstrained
        value = f"{first.value}, slack {result.slack}" if options.slack else first.value
        gap = 0 if first.optimal else math.inf if first.bound is None else abs(first.bound / first.value - 1)
    if "weight" in case.objective and case.seed < options.peer_seeds:
        peer = timed(lambda: peer_milp.best(game, "weak", case.objective, Clock(10)), 1, 10)
        assert (
            peer.value is None or not result.certified or game.weight_of(peer.value) == result.objective.value
        )
    first_plan = clock.first_plan or ours.seconds
    return Run(value, result.certified, float(gap), first_plan, ours.seconds, megabytes, peer, best_of_all)


def is_a_miss(part: str, case: Case, run: Run, floor: Timing | None) -> bool:
    if case.objective == "transplants" and floor and None not in (floor.value, run.best_of_all):
        return floor.value != run.best_of_all
    return part == "large" and ":" not in case.pool and not (run.proved and run.megabytes < MOST_MEGABYTES)


def summary(rows: list[tuple[Run, Timing | None]]) -> list[str]:
    runs = [run for run, _ in rows]
    ratios = [run.seconds / floor.seconds for run, floor in rows if floor]
    raced = [run for run in runs if run.peer]
    finished = [run for run in raced if run.peer.value is not None]
    return [
        f"{sum(run.proved for run in runs)} of {len(runs)}",
        f"{sum(run.gap == 0 for run in runs)}",
        f"{max(run.gap for run in runs):.2%}",
        f"{max(run.first_plan for run in runs):.1f}",
        f"{statistics.median(run.seconds for run in runs):.1f}, {max(run.seconds for run in runs):.1f}",
        f"{max(run.megabytes for run in runs):.0f}",
        f"{statistics.median(ratios):.2f}, {max(ratios):.1f}" if ratios else "",
        f"{len(finished)} of {len(raced)}, {sum(run.peer.seconds < run.seconds for run in finished)}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--pools", nargs="+", help="such as 231, genxml:3:2 or drawn-500-3-20:3:10")
    parser.add_argument("--players", nargs="+", type=int)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--slack", choices=["least"])
    parser.add_argument("--limit", type=float, help="seconds for each run")
    parser.add_argument("--no-floor", action="store_true")
    parser.add_argument("--peer-seeds", type=int, default=1, help="how many of the seeds the peer gets")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    part, rows, floors, misses = PARTS[options.part], {}, {}, []
    settings = (
        options.pools or part.pools,
        part.objectives,
        range(options.seeds),
        options.players or part.players,
    )
    cases = list(itertools.starmap(Case, itertools.product(*settings)))
    print_heading([*Case._fields, "value", "gap", "first plan, s", "s", "MB", "floor, ms", "peer, ms"])
    # A child's peak memory is at least its parent's, so this process must never hold a game.
    with ProcessPoolExecutor(options.jobs, max_tasks_per_child=1) as workers:
        runs = []
        for case in cases:
            is_drawn = "weight" in case.objective or case.pool.startswith("drawn")
            alike = case.pool, case.objective, case.seed * is_drawn
            if alike not in floors and part.floor_limit and not options.no_floor:
                floors[alike] = workers.submit(floor_of, case, part.floor_limit)
            runs.append((workers.submit(measure, part, options, case), floors.get(alike)))
        for case, futures in zip(cases, runs):
            run, floor = (future and future.result() for future in futures)
            misses += [case] * is_a_miss(options.part, case, run, floor)
            for key in (case.pool, case.objective), ("all", f"{case.players} players"), ("all", ""):
                rows.setdefault(key, []).append((run, floor))
            figures = f"{run.gap:.2%}", f"{run.first_plan:.1f}", f"{run.seconds:.1f}", f"{run.megabytes:.0f}"
            print_row([*case, run.value, *figures, floor or "", run.peer or ""])
    times = ["slowest first plan, s", "median and slowest, s", "MB", "÷ floor, median and worst"]
    print_heading(["pool", "", "proved", "first level proved", "widest gap", *times, "peer proves, and wins"])
    for key in sorted(rows, key=lambda key: (key[0] == "all", not key[1])):
        print_row([*key, *summary(rows[key])])
    sys.exit(f"Missed: {misses}" if misses else 0)


if __name__ == "__main__":
    main()
