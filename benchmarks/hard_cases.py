"""The best plan in the weak core, where that is hardest. Run as `python -m benchmarks.hard_cases PART`.

    two-way      max-weight and transplants-then-weight on 1,000 pairs
    cycles       the same, with cycles of 3 and chains of 2
    min-weight   two-way, on up to 300 pairs
    long-chains  the most transplants, with chains of 5 to 20

The floor is the optimum with no core constraint: one networkx matching or, with cycles, a MILP in HiGHS. For
transplants, its chains are position-indexed. For weights they are listed, and the peer is a cutting-plane
loop around it. Scores are the file's or, if those are all 1, drawn from 1 to 90. The other hard cases are
in `benchmarks.large_pools` and `benchmarks.rates unequal`.
"""

import argparse
import itertools
import statistics
from functools import partial
from typing import NamedTuple

import networkx

import certcore
from benchmarks import peer_milp
from benchmarks.cases import scored, unequal, whole
from benchmarks.harness import Timing, print_heading, print_row, timed
from certcore import Game
from certcore.model.certificate import Level
from certcore.support.clock import Clock
from certcore.support.errors import Unproved

MAXIMISING = ["max-weight", "transplants-then-weight"]
PARTS = {  # the pools, the objectives and the numbers of players
    "two-way": (["uk1000", "231"], MAXIMISING, [4, 8, 15]),
    "cycles": ([f"{name}:3:2" for name in ("uk300", "genxml", "151", "uk1000")], MAXIMISING, [4, 8, 15]),
    "min-weight": (["genxml", "uk300", "151"], ["min-weight"], [5, 8]),
    "long-chains": (
        [f"six-{size}:{own}" for size in (200, 300, 450, 700) for own in ("3:5", "3:10", "3:20", "4:8")],
        ["transplants"],
        [15, 30],
    ),
}


class Row(NamedTuple):
    """One case. The peer has no timing where it was not run."""

    found: Level | None
    ours: Timing
    floor: Timing
    peer: Timing | None

    @property
    def proved(self) -> bool:
        return bool(self.found and self.found.optimal)

    @property
    def gap(self) -> float:
        """Between the bound and the value, as a share of the value."""
        if self.found is None or self.found.bound is None:
            return 0.0 if self.proved else float("inf")
        return float(abs(self.found.bound / self.found.value - 1))


def floor_of(game: Game, objective: str, limit: float) -> Timing:
    if game.two_way:
        size_first = objective == "transplants-then-weight"
        return timed(partial(networkx.max_weight_matching, game.to_networkx(), size_first))
    if objective == "transplants":
        return timed(lambda: peer_milp.most_transplants(game, Clock(limit)), 1, limit)
    return timed(lambda: peer_milp.best(game, None, objective, Clock(limit)), limit=limit)


def measure(game: Game, objective: str, floor: Timing, limit: float, peer_limit: float) -> Row:
    """Raises an error if the checker rejects the certificate within its usual limit, or the peer differs."""
    ours = timed(partial(certcore.solve, game, objective=objective, time_limit=limit), 1)
    found, peer = ours.value.objective, None
    try:
        certcore.check(ours.value)
    except Unproved:
        assert not (found and found.optimal)
    if objective == "transplants":
        assert None in (found, floor.value) or found.unconstrained in (None, floor.value)
    elif peer_limit and found:
        peer = timed(lambda: peer_milp.best(game, "weak", objective, Clock(peer_limit)), 1, peer_limit)
        assert peer.value is None or not found.optimal or game.weight_of(peer.value) == found.value
    return Row(found, ours, floor, peer)


def summary(rows: list[Row], limit: float) -> list[str]:
    ratios = [row.ours.seconds / row.floor.seconds for row in rows]
    raced = [(row.ours, row.peer) for row in rows if row.peer]
    return [
        f"{sum(row.proved and row.ours.seconds <= limit for row in rows)} of {len(rows)}",
        f"{statistics.median(row.ours.seconds for row in rows):.1f}",
        f"{max(row.ours.seconds for row in rows):.1f}",
        f"{statistics.median(ratios):.2f}",
        f"{max(ratios):.1f}",
        f"{max(row.gap for row in rows):.2%}",
        f"{sum(peer.value is not None for _, peer in raced)} of {len(raced)}",
        f"{sum(peer.value is not None and peer.seconds < ours.seconds for ours, peer in raced)}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--pools", nargs="+", help="such as 231 or genxml:3:2")
    parser.add_argument("--players", nargs="+", type=int)
    parser.add_argument("--seeds", type=int, default=3, help="for the scores and the division")
    parser.add_argument("--limit", type=float, default=60, help="seconds; a time-out counts as this")
    parser.add_argument("--floor-limit", type=float, help="seconds; by default the same")
    parser.add_argument("--peer-limit", type=float, default=10, help="seconds; 0 leaves the peer out")
    parser.add_argument("--peer-seeds", type=int, default=1)
    options = parser.parse_args()
    pools, objectives, players = PARTS[options.part]
    rows: dict[tuple[str, str], list[Row]] = {}
    print_heading(["pool", "objective", "seed", "players", "value", "gap", "ms", "floor, ms", "peer, ms"])
    for case, objective, seed in itertools.product(options.pools or pools, objectives, range(options.seeds)):
        pool = whole(case)
        pool = pool if len({score for *_, score in pool.arcs} - {0}) > 1 else scored(pool, seed)
        if objective != "transplants" or not seed:  # the seed draws the scores
            floor = floor_of(pool, objective, options.floor_limit or options.limit)
        for count in options.players or players:
            limits = options.limit, options.peer_limit * (seed < options.peer_seeds)
            row = measure(unequal(pool, count, seed), objective, floor, *limits)
            rows.setdefault((case, objective), []).append(row)
            cells = [
                row.found.value if row.found else "none",
                f"{row.gap:.2%}",
                row.ours,
                floor,
                row.peer or "",
            ]
            print_row([case, objective, seed, count, *cells])
    times = ["median, s", "slowest, s", "÷ floor, median", "÷ floor, worst"]
    print_heading(["pool", "objective", "proved", *times, "widest gap", "peer proves", "peer wins"])
    for key, some in [*rows.items(), (("all", ""), list(itertools.chain(*rows.values())))]:
        print_row([*key, *summary(some, options.limit)])


if __name__ == "__main__":
    main()
