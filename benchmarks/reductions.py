"""How far `reduce --check` reaches. Run as `python -m benchmarks.reductions [targets|formulas|largest]`.

`targets` decides X3C with 30 elements and 40 sets, and satisfiable formulas with 6 variables and 8 clauses,
beside the SAT engine on the same games. `formulas` gives the command itself, with its second opinions, ten
satisfiable formulas of the size of SATLIB's uf20-91. `largest` grows each family until a check runs out of
time. A check includes solving the source problem, checking every certificate and carrying the witnesses.
"""

import argparse
import functools
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import certcore
from benchmarks.harness import print_heading, print_row, timed
from certcore.reductions.catalogue import KINDS
from certcore.reductions.problems.three_sat import Formula
from certcore.support.clock import Clock

SIZES = (8, 12, 16, 24, 32, 50, 75, 100, 150, 200, 300, 400, 600, 1000)


def satisfiable(size, chance, count=None):
    """A satisfiable formula of `size` literals, three to a clause. By default, 3 variables to 4 clauses."""
    variables = range(1, (count or max(3, size // 4)) + 1)
    while True:
        signed = ([chance.choice((v, -v)) for v in chance.sample(variables, 3)] for _ in range(size // 3))
        formula = Formula.from_data(signed)
        if formula.solve(Clock()) is not None:
            return formula


def answering(kind, yes, size, chance):
    """A random instance, as in a sweep, that has this answer."""
    while True:
        instance = KINDS[kind].problem.draw(size, chance)
        if (instance.solve(Clock()) is not None) == yes:
            return instance


# name: kind, gadget, how to draw an instance of a size, and the size that must be decided
FAMILIES = {
    **{
        f"{kind}, {'yes' if yes else 'no'}": (kind, None, functools.partial(answering, kind, yes), 50)
        for kind in ("x3c-weak", "x3c-strong")
        for yes in (True, False)
    },
    **{f"3sat, {gadget}, yes": ("3sat", gadget, satisfiable, 24) for gadget in ("paper", "small")},
    **{
        f"3sat, {gadget}, no": ("3sat", gadget, functools.partial(answering, "3sat", False), None)
        for gadget in ("paper", "small")
    },
    **{kind: (kind, None, KINDS[kind].problem.draw, None) for kind in ("forbidden", "vertex-cover")},
}


def checks(name, size, seeds, limit):
    """The record and the seconds of each instance's check."""
    kind, gadget, draw, _ = FAMILIES[name]
    check = functools.partial(certcore.check_reduction, gadget=gadget, time_limit=limit, cross_check=False)
    for seed in range(seeds):
        run = timed(functools.partial(check, kind, draw(size, random.Random(seed))), repeats=1)
        if run.value.verdict == "mismatch":
            sys.exit(f"{name}, size {size}, seed {seed}:\n{run.value}")
        yield run.value, run.seconds


def ask_sat_engine(record, limit):
    """Put the same questions to the peer. True when it answers them all, and otherwise None."""
    for question in ("verify", "solve"):
        if (ours := record.certificates.get(question)) is not None:
            given = (ours.game, ours.matching) if question == "verify" else (ours.game,)
            answer = getattr(certcore, question)(*given, ours.core, engine="sat", time_limit=limit).answer
            if answer == "unknown":
                return None
            if ours.answer not in (answer, "unknown"):
                sys.exit(f"The SAT engine says {answer}:\n{record}")
    return True


def targets(names, seeds, limit):
    print(f"\n{seeds} instances in each row. A time-out counts as the limit, {limit:g} s.")
    print_heading(("family", "size", "decided", "slowest (s)", "SAT decided", "SAT time ÷ check time"))
    met = True
    for name in names:
        if size := FAMILIES[name][3]:
            records, seconds = zip(*checks(name, size, seeds, limit))
            peer = [timed(functools.partial(ask_sat_engine, record, limit), 1, limit) for record in records]
            decided = sum(record.confirmed for record in records)
            answered = sum(run.value is not None for run in peer)
            ratio = sum(run.seconds for run in peer) / sum(seconds)
            print_row((name, size, decided, f"{max(seconds):.2f}", answered, f"{ratio:.2f}"))
            met &= decided == seeds
    return met


def formulas(limit):
    """True if each of the ten is confirmed within the limit, from the start of the process to its end."""
    print(f"\nTen satisfiable formulas with 20 variables and 91 clauses, each within {limit:g} s.")
    print_heading(("seed", "players", "vertices", "verdict", "second opinions", "seconds", "CPU seconds"))
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(10):
            path = Path(folder, f"{seed}.cnf")
            path.write_text(satisfiable(3 * 91, random.Random(seed), 20).to_text())
            command = [sys.executable, "-m", "certcore", "reduce", "3sat", path, "--check", "--json"]
            start, used = time.perf_counter(), sum(os.times()[2:4])
            try:
                run = subprocess.run(command, stdout=subprocess.PIPE, timeout=3 * limit)
            except subprocess.TimeoutExpired:
                run = None
            seconds, used = time.perf_counter() - start, sum(os.times()[2:4]) - used
            found = json.loads(run.stdout) if run and run.stdout else {"verdict": "none", "checks": []}
            opinions = ", ".join(row["status"] for row in found["checks"] if "encoding" in row["check"])
            size = found.get("players", "?"), found.get("vertices", "?")
            print_row((seed, *size, found["verdict"], opinions, f"{seconds:.1f}", f"{used:.1f}"))
            met &= found["verdict"] == "confirmed" and seconds <= limit
    return met


def largest(names, seeds, limit):
    print(f"\nThe largest size at which {seeds} of {seeds} instances are confirmed within {limit:g} s each.")
    print_heading(("family", "size", "players", "vertices", "slowest (s)", "then"))
    for name in names:
        reached, stopped = (0, 0, 0, 0.0), "no larger size tried"
        for size in SIZES:
            runs = []
            for record, seconds in checks(name, size, seeds, limit):
                if not record.confirmed or seconds > limit:
                    break
                game = record.construction.game
                runs.append((size, len(game.names), len(game.vertices), round(seconds, 2)))
            if len(runs) < seeds:
                stopped = f"out of time at {size}"
                break
            reached = max(runs, key=lambda run: run[-1])
        print_row((name, *reached, stopped))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("targets", "formulas", "largest"), help="default: all")
    parser.add_argument("--only", default="", help="the families whose name holds this text")
    parser.add_argument("--seeds", type=int, default=3, help="instances of each family and size")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each instance")
    options = parser.parse_args()
    names = [name for name in FAMILIES if options.only in name]
    if not names:
        parser.error(f"--only matches none of: {'; '.join(FAMILIES)}")
    met = options.part not in (None, "targets") or targets(names, options.seeds, options.limit)
    if options.part == "formulas" or not (options.part or options.only):
        met &= formulas(options.limit)
    if options.part in (None, "largest"):
        largest(names, options.seeds, options.limit)
    sys.exit(0 if met else "A target instance was not decided.")


if __name__ == "__main__":
    main()
