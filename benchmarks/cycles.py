"""Cycles and chains, beside a MILP with a binary per exchange. Run as `python -m benchmarks.cycles PART`.

certcore's time includes checking its certificate, and the MILP's includes listing the exchanges.

    verify   both cores, on a plan in the core and on one that is blocked
    solve    both cores, beside the MILP's time for the most transplants with no core constraint
    large    whole processes on PrefLib 231, and how soon the time limit and Ctrl-C end a run
"""

import argparse
import itertools
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random

import certcore
from benchmarks import peer_milp
from benchmarks.cases import POOLS, outside, unequal, whole
from benchmarks.compare import answer_of, decided
from benchmarks.footprint import python
from benchmarks.harness import Timing, mean_ratio, print_heading, print_row, timed
from certcore import Game
from certcore.generators.small_games import arbitrary_largest_matching
from certcore.model.game import NamedExchange
from certcore.model.stability import PAPER_CORES
from certcore.support.clock import Clock

# Each is a pool, the most pairs in a cycle and the most in a chain.
MAIN = [f"{name}:3:2" for name in ("genxml", "uk300", "uk1000", "111", "151", "171")]
LONGER = ["uk300:4:0", "genxml:3:5"]
SLOW_PEER = 0.2  # seconds; certcore must not lose where the MILP needs more


def plans(game: Game, core: str, largest: list[NamedExchange], limit: float) -> Iterator[list[NamedExchange]]:
    """A plan in the core, if one is found; and the arbitrary one, cut down until it is blocked."""
    if (found := certcore.solve(game, core, time_limit=limit).matching) is not None:
        yield found
    kept = Random(0).sample(largest, len(largest))
    while certcore.verify(game, kept, core).answer != "blocked":
        del kept[-1 - len(largest) // 50 :]
    yield kept


def verify(options: argparse.Namespace) -> bool:
    rows: list[tuple[str, Timing, Timing]] = []
    print_heading(["pool", "players", "core", "answer", "certcore, ms", "MILP, ms", "MILP ÷ certcore"])
    agreed = True
    for case in options.pools:
        largest = whole(case).name_matching(arbitrary_largest_matching(whole(case), Random(0)))
        for players, core in itertools.product(options.players, PAPER_CORES):
            game = unequal(whole(case), players)
            for plan in plans(game, core, largest, options.limit):
                ask = partial(certcore.verify, game, plan, core, time_limit=options.limit)
                ours = timed(lambda ask=ask: decided(ask()), limit=options.limit)
                milp = partial(peer_milp.verify, game, game.number_matching(plan), core)
                peer = timed(lambda milp=milp: milp(Clock(options.limit)), limit=options.limit)
                answer = answer_of(ours.value) or "unknown"
                agreed &= peer.value in (None, answer)
                print_row([case, players, core, answer, ours, peer, f"{peer.seconds / ours.seconds:,.1f}"])
                rows.append((case, peer, ours))
    print_heading(["pool", "MILP ÷ certcore, geometric mean"])
    for case in [*options.pools, "all"]:
        print_row([case, mean_ratio([row[1:] for row in rows if case in (row[0], "all")])])
    lost = [peer.seconds for _, peer, ours in rows if peer.seconds < ours.seconds]
    print(f"\nThe MILP wins {len(lost)} cases, {sum(s > SLOW_PEER for s in lost)} in over {SLOW_PEER} s.")
    return agreed


def unconstrained(game: Game, limit: float) -> int:
    return game.transplants(peer_milp.best(game, None, "transplants", Clock(limit)))


def solve(options: argparse.Namespace) -> bool:
    print_heading(
        ["pool", "players", "core", "answer", "transplants", "ms", "check, ms", "MILP with no core, ms"]
    )
    proved: dict[tuple[str, int], list[bool]] = {}
    agreed = True
    for case in options.pools:
        peer = timed(partial(unconstrained, whole(case), options.limit), limit=options.limit)
        for players, core, seed in itertools.product(options.players, PAPER_CORES, range(options.seeds)):
            game = unequal(whole(case), players, seed)
            run = timed(partial(certcore.solve, game, core, time_limit=options.limit), 1)
            result, check = run.value, ""
            if result.certified:
                check = timed(partial(certcore.check, result), 1)
            if result.certified and result.answer == "found":
                agreed &= peer.value in (None, result.ranking[0].unconstrained)
            value = result.objective.value if result.objective else ""
            print_row([case, players, core, result.answer, value, run, check, peer])
            proved.setdefault((core, players), []).append(result.certified)
    print_heading(["core", "players", "proved"])
    for (core, players), outcomes in sorted(proved.items()):
        print_row([core, players, f"{sum(outcomes)} of {len(outcomes)}"])
    return agreed


def seconds_to_stop(arguments: list[object], after: float, interrupt: bool) -> str:
    """How long a whole process goes on past a time limit, or past Ctrl-C."""
    limit = [] if interrupt else ["--time-limit", after]
    command = [sys.executable, "-m", "certcore", *map(str, arguments + limit)]
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job would pass on ignoring it
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        time.sleep(after)
        if process.poll() is not None:
            return "done before"
        start = time.perf_counter()
        if interrupt:
            process.send_signal(signal.SIGINT)
        process.wait()
        return f"{time.perf_counter() - start:.2f}"


def large(options: argparse.Namespace) -> bool:
    def on(case: str, players: int) -> list[object]:
        name, cycle, chain = case.split(":")
        return [outside(POOLS[name]), "--split", players, "--max-cycle", cycle, "--max-chain", chain]

    with tempfile.TemporaryDirectory() as scratch:
        certificate = Path(scratch, "231.json")
        solved = timed(partial(python, "-m", "certcore", "solve", *on("231:3:2", 15), "-o", certificate), 1)
        checked = timed(partial(python, "-m", "certcore", "check", certificate), 1)
    print(
        f"231, 15 players: solve {solved} ms with a peak of {solved.value / 1024:.0f} MB; check {checked} ms."
    )
    print_heading(["strong solve, 100 players", "after, s", "s past the time limit", "s past Ctrl-C"])
    for case, after in itertools.product(["231:3:2", "uk1000:3:2", *LONGER], (2, 5)):
        arguments = ["solve", *on(case, 100), "--core", "strong", "--objective", "max-weight"]
        print_row(
            [case, after, *(seconds_to_stop(arguments, after, interrupt) for interrupt in (False, True))]
        )
    return True


def main() -> int:
    parts = {"verify": verify, "solve": solve, "large": large}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--pools", nargs="+", default=MAIN, help=f"such as {' '.join(LONGER)}")
    parser.add_argument("--players", nargs="+", type=int, default=[4, 8, 15, 30])
    parser.add_argument("--limit", type=float, default=60, help="seconds; a time-out counts as this")
    parser.add_argument("--seeds", type=int, default=3, help="divisions of each pool, for solve")
    options = parser.parse_args()
    return int(not parts[options.part](options))


if __name__ == "__main__":
    sys.exit(main())
