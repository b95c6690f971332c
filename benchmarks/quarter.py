"""Players' own limits, running again and the tradeoff. Run as `python -m benchmarks.quarter`.

Each is compared with the plainer run beside it, reading the files included.
"""

import argparse
import statistics
import tempfile
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

import certcore
from benchmarks.harness import print_heading, print_row, timed
from benchmarks.ranking import game_of, path_of
from certcore import Result

LIMIT, TRADEOFF_SECONDS = 60, 120
QUESTIONS: dict[str, dict[str, Any]] = {
    "transplants, weak core": {},
    "uk, TU core, slack 2": {"core": "tu", "slack": 2, "objective": "uk"},
}
# The top-level limits, and those of the players that differ.
RULES = {
    "one lower": ((3, 2), {"ES": (2, 0)}),
    "one higher": ((3, 2), {"NL": (4, 2)}),
    "all differ": ((3, 2), {"ES": (2, 0), "NL": (4, 3), "IT": (3, 1), "PT": (2, 4), "AT": (4, 0)}),
}


def _run(size: int, question: dict[str, Any], plans: dict[str, Any] | None = None, **reading: Any) -> Result:
    game = certcore.load(path_of(size), **reading)
    return certcore.solve(game, time_limit=LIMIT, **question, **(plans or {}))


def own_limits(folder: Path) -> bool:
    print_heading(["pool", "limits", "question", "own, ms", "the highest for all, ms", "ratio"])
    ratios = []
    for size in (200, 300, 450):
        for name, (common, own) in RULES.items():
            tables = {"": common} | {f"[players.{player}]": limits for player, limits in own.items()}
            text = "".join(f"{head}\nmax_cycle = {a}\nmax_chain = {b}\n" for head, (a, b) in tables.items())
            (folder / "rules.toml").write_text(text)
            cycle, chain = map(max, zip(*tables.values()))
            for words, question in QUESTIONS.items():
                ours = timed(partial(_run, size, question, programme=folder / "rules.toml"))
                alike = timed(partial(_run, size, question, max_cycle=cycle, max_chain=chain))
                ratios.append(ours.seconds / alike.seconds)
                cells = [f"{run}{', not proved' * (not run.value.certified)}" for run in (ours, alike)]
                print_row([f"six-{size}", name, words, *cells, f"{ratios[-1]:.2f}"])
    print(
        f"\nGeometric mean {statistics.geometric_mean(ratios):.2f}, most {max(ratios):.2f}; the target is 2."
    )
    return max(ratios) <= 2


def running_again(folder: Path) -> bool:
    print_heading(["question", "seed", "first run, ms", "--keep, ms", "ratio", "--near, ms", "ratio"])
    ratios, run = [], partial(_run, 450, max_cycle=3, max_chain=2)
    for words, question in QUESTIONS.items():
        first = timed(partial(run, question))
        plan = first.value.matching
        for seed in range(3):
            rows = [f"{own[0]},{exchange[1]}\n" for exchange, own in zip(plan, first.value.donors)]
            (failed := folder / "failed.csv").write_text(
                "donor,recipient\n" + "".join(Random(seed).sample(rows, 3))
            )
            again = [timed(partial(run, question, {how: plan}, failed=failed)) for how in ("keep", "near")]
            cells = [cell for own in again for cell in (own, f"{own.seconds / first.seconds:.2f}")]
            print_row([words, seed, first, *cells])
            ratios.append(again[0].seconds / first.seconds)
    return max(ratios) <= 1


def tradeoff(_: Path) -> bool:
    print_heading(["pool", "rows", "tradeoff, ms", "each row by itself, ms", "ratio"])
    seconds = {}
    for size in (200, 300, 450):
        game = game_of(size)
        table = timed(partial(certcore.tradeoff, game, objective="uk", time_limit=LIMIT))
        solve = partial(certcore.solve, game, "tu", objective="uk", time_limit=LIMIT)
        apart = sum(timed(partial(solve, slack=row.slack)).seconds for row in table.value.rows)
        rows = f"{len(table.value.rows)}{', not proved' * (not table.value)}"
        print_row([f"six-{size}", rows, table, f"{1000 * apart:,.0f}", f"{table.seconds / apart:.2f}"])
        seconds[size] = table.seconds
    return seconds[300] < TRADEOFF_SECONDS


def main() -> None:
    parts = {"limits": own_limits, "again": running_again, "tradeoff": tradeoff}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts, help="default: all")
    chosen = parser.parse_args().part
    with tempfile.TemporaryDirectory() as folder:
        met = [run(Path(folder)) for name, run in parts.items() if chosen in (None, name)]
    if not all(met):
        raise SystemExit("Missed a target.")


if __name__ == "__main__":
    main()
