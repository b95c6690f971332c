"""How often an encoding confirms an answer in time. Run as `python -m benchmarks.second_opinions PART`.

    two-way  the pools and players of the main comparison: `solve` in both cores, and `verify` of its plans
    cycles   the same with cycles of 3 and chains of 2
    uk       the UK's ranking on the pools of six countries, in the TU core with a slack of 0, 2 and 100
    cvc5     cvc5 on what `encode CERT` writes for the largest two-way pools

The exit status is 1 if any second opinion contradicts an answer.
"""

import argparse
import itertools
import statistics
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import certcore
from benchmarks.cases import outside, pool, unequal
from benchmarks.compare import PLAYERS, POOLS
from benchmarks.harness import print_heading, print_row, timed
from certcore import Result
from certcore.model.opinions import Opinions
from certcore.model.stability import PAPER_CORES
from certcore.second_opinion.asking import ENCODINGS, replies
from certcore.second_opinion.exporting import formula_of
from certcore.second_opinion.questions import questions_of
from certcore.support.clock import CROSS_CHECK_SECONDS, Clock

PARTS = {
    "two-way": (POOLS, PLAYERS, (2, 0)),
    "cycles": (["uk120", "genxml", "uk300", "uk1000", "111", "151", "171", "231"], [4, 8, 15, 30], (3, 2)),
    "cvc5": (["uk1000", "231"], PLAYERS, (2, 0)),
}


def answers(options: argparse.Namespace) -> Iterator[tuple[str, Result]]:
    """Each certified answer of `solve`, and that of `verify` on the plan found."""
    pools, players, limits = PARTS[options.part]
    cases = itertools.product(options.pools or pools, options.players or players, range(options.seeds))
    for (name, count, seed), core in itertools.product(cases, options.cores):
        game = unequal(pool(name, *limits), count, seed)
        solved = certcore.solve(game, core, time_limit=options.limit)
        if solved.certified:
            yield name, solved
        if solved.matching is not None and options.part != "cvc5":
            verified = certcore.verify(game, solved.matching, core, time_limit=options.limit)
            if verified.certified:
                yield name, verified


def ranked_answers(options: argparse.Namespace) -> Iterator[tuple[str, Result]]:
    for name in options.pools or ["six-200", "six-300", "six-450"]:
        game = certcore.load(outside(f"programmes/{name}.json.xz"), max_cycle=3, max_chain=2)
        for slack in (0, 2, 100):
            solved = certcore.solve(game, "tu", objective="uk", slack=slack, time_limit=options.limit)
            if solved.certified:
                yield f"{name}, slack {slack}", solved


def opinion(asked: str, result: Result) -> str:
    if asked != "cvc5":
        return Opinions({asked: replies(ENCODINGS[asked], list(questions_of(result)), CROSS_CHECK_SECONDS)})[
            asked
        ]
    script = formula_of(result, False, False, Clock()).smt2()
    run = subprocess.run(
        ["cvc5", "--lang=smt2", "--tlimit=60000"], input=script, capture_output=True, text=True
    )
    return {"unsat": "agrees", "sat": "disagrees"}.get(run.stdout.strip(), "unknown")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=[*PARTS, "uk"])
    parser.add_argument("--pools", nargs="+")
    parser.add_argument("--players", nargs="+", type=int)
    parser.add_argument("--cores", nargs="+", choices=PAPER_CORES, default=PAPER_CORES)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--limit", type=float, default=10, help="seconds for certcore's own answer")
    parser.add_argument("--encoding", choices=ENCODINGS, default="smt")
    options = parser.parse_args()
    asked = "cvc5" if options.part == "cvc5" else options.encoding
    print_heading(["pool", "players", "core", "answer", asked, "ms"])
    groups, contradicted = defaultdict[tuple[str, str], list[tuple[bool, float]]](list), False
    for name, result in (ranked_answers if options.part == "uk" else answers)(options):
        timing = timed(partial(opinion, asked, result), repeats=1)
        print_row([name, len(result.game.names), result.core, result.answer, timing.value, timing])
        contradicted |= timing.value == "disagrees"
        kind = "empty" if result.answer == "empty" else "in-core and found"
        for group in (name, "all"):
            groups[kind, group].append((timing.value == "agrees", timing.seconds))
    print_heading(["answers", "pool", f"{asked} agrees", "median, s", "slowest, s"])
    for group, runs in sorted(groups.items()):
        agreed, seconds = zip(*runs)
        print_row(
            [
                *group,
                f"{sum(agreed)} of {len(runs)}",
                f"{statistics.median(seconds):.2f}",
                f"{max(seconds):.1f}",
            ]
        )
    return int(contradicted)


if __name__ == "__main__":
    sys.exit(main())
