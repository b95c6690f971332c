"""certcore beside its peers, on the same cases in the same run. Run as `python -m benchmarks.compare`.

certcore's time includes building and checking its certificate. The exit status is 1 if two answers differ.
"""

import argparse
import functools
import itertools
import statistics
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

import certcore
from benchmarks import peer_milp, peer_paper
from benchmarks.cases import pool, unequal
from benchmarks.harness import Timing, interrupted, mean_ratio, print_heading, print_row, timed
from certcore import Game, Result
from certcore.generators.small_games import arbitrary_largest_matching, random_matching
from certcore.model.game import Edge
from certcore.model.stability import PAPER_CORES
from certcore.support.clock import Clock

POOLS = ["151", "191", "231", "uk300", "uk1000"]
PLAYERS = [4, 8, 15, 30, 100]
PEERS = ("MILP", "paper", "SAT", "SMT")


@dataclass
class Row:
    pool: str
    label: str
    ours: Timing
    check: Timing
    peers: dict[str, Timing]

    def agrees(self) -> bool:
        answers = {peer.value for peer in self.peers.values()} | {answer_of(self.ours.value)}
        return len(answers - {None}) <= 1

    def best_peer(self) -> tuple[str, Timing]:
        return min(self.peers.items(), key=lambda peer: peer[1].seconds)


def decided(result: Result) -> Result | None:
    return None if result.answer == "unknown" else result


def answer_of(result: Result | None) -> str | None:
    return None if result is None else result.answer


def matchings(game: Game, core: str, limit: float) -> Iterator[list[Edge]]:
    """One matching in the core, if one is found in time, and one that is blocked, a largest if possible."""
    if (found := certcore.solve(game, core, time_limit=limit).matching) is not None:
        yield game.number_matching(found)
    draws = [arbitrary_largest_matching] * 20 + [random_matching] * 20
    for seed, draw in enumerate(draws):
        matching = draw(game, Random(seed))
        if certcore.verify(game, game.name_matching(matching), core).answer == "blocked":
            yield matching
            return


def race(name: str, game: Game, core: str, matching: list[Edge] | None, options: argparse.Namespace) -> Row:
    """`verify` of the matching or, without one, `solve`."""
    question = "solve" if matching is None else "verify"
    given = () if matching is None else (matching,)
    ask = functools.partial(getattr(certcore, question), game, *map(game.name_matching, given), core)
    ours = timed(lambda: decided(ask(time_limit=options.limit)), options.repeats, options.limit)
    check = timed(lambda: answer_of(ours.value) and certcore.check(ours.value), options.repeats)
    # The other three matter only where they win, so they get less time, but never less than certcore took.
    short = max(options.short_limit, 2 * ours.seconds)

    def encoding(engine: str) -> str | None:
        return answer_of(decided(ask(engine=engine, time_limit=short)))

    jobs: dict[str, tuple[Callable[[], object], float]] = {
        "MILP": (
            lambda: getattr(peer_milp, question)(game, *given, core, Clock(options.limit)),
            options.limit,
        ),
        "paper": (
            lambda: interrupted(lambda: getattr(peer_paper, question)(game, *given, core), short),
            short,
        ),
        "SAT": (lambda: encoding("sat"), short),
        "SMT": (lambda: encoding("smt"), short),
    }
    peers = {peer: timed(job, options.repeats, limit) for peer, (job, limit) in jobs.items()}
    answer = answer_of(ours.value) or "unknown"
    row = Row(name, f"{name}, {len(game.names)} players, {core}, {answer}", ours, check, peers)
    ratio = f"{peers['MILP'].seconds / ours.seconds:,.1f}"
    print_row([row.label, ours, check, *peers.values(), ratio, "yes" if row.agrees() else "NO"])
    return row


def summarise(question: str, rows: list[Row]) -> None:
    print_heading([f"{question}: pool", "MILP ÷ certcore, geometric mean"])
    for name in [*dict.fromkeys(row.pool for row in rows), "all"]:
        chosen = [row for row in rows if name in (row.pool, "all")]
        print_row([name, mean_ratio([(row.peers["MILP"], row.ours) for row in chosen])])
    share = statistics.median(
        row.check.seconds / row.ours.seconds for row in rows if answer_of(row.ours.value)
    )
    print(f"\ncheck ÷ the run that made the certificate, median: {share:.2f}")
    print(f"certcore left {sum(row.ours.value is None for row in rows)} of {len(rows)} cases undecided.")
    for row in rows:
        peer, best = row.best_peer()
        if best.seconds < row.ours.seconds:
            print(f"{peer} wins {row.label}: {best} ms against {row.ours} ms.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pools", nargs="+", default=POOLS)
    parser.add_argument("--players", nargs="+", type=int, default=PLAYERS)
    parser.add_argument("--questions", nargs="+", choices=["verify", "solve"], default=["verify", "solve"])
    parser.add_argument("--limit", type=float, default=20, help="seconds for certcore and the MILP")
    parser.add_argument("--short-limit", type=float, default=0.5, help="seconds for the other peers")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    agreed = True
    for question in options.questions:
        print_heading([question, "certcore, ms", "its check", *PEERS, "MILP ÷ certcore", "agree"])
        rows = []
        for name, players in itertools.product(options.pools, options.players):
            game = unequal(pool(name), players)
            if question == "solve":
                rows.append(race(name, game, "weak", None, options))
                continue
            for core in PAPER_CORES:
                rows += [race(name, game, core, matching, options) for matching in matchings(game, core, 3)]
        summarise(question, rows)
        agreed &= all(row.agrees() for row in rows)
    return int(not agreed)


if __name__ == "__main__":
    sys.exit(main())
