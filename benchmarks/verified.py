"""The verified checker against the Python one. Run as `python -m benchmarks.verified`, with it on PATH.

Each time is that of a whole `certcore check` process, with and without --verified. The second includes the
first, the translation and the program.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import certcore
from benchmarks.cases import scored, unequal, whole
from benchmarks.harness import print_heading, print_row, run_python, timed

MOST_TIMES, MOST_MEGABYTES = 10, 2_000
CASES = [  # the pool, its players and the question
    ("uk1000", 15, {}),
    ("uk1000:3:2", 15, {}),
    ("uk1000:3:2", 8, {"objective": "transplants-then-weight"}),
    ("231", 15, {}),
    ("231", 4, {"objective": "max-weight"}),
    ("231:3:2", 15, {}),
    ("six-450:3:2", 6, {"objective": "uk", "core": "tu", "slack": 2}),
    ("six-450:3:2", 4, {"objective": "uk", "time_limit": 60}),
]


def write_certificate(case: str, players: int, question: dict[str, object], path: Path) -> None:
    pool = scored(whole(case)) if "weight" in str(question) else whole(case)
    certcore.solve(unequal(pool, players), **question).save(path)


def main() -> None:
    print_heading(["pool", "question", "certificate, kB", "check, ms", "with --verified, ms", "ratio", "MB"])
    ratios, met = [], True
    for case, players, question in CASES:
        with tempfile.TemporaryDirectory() as folder:
            # A child's peak memory is at least its parent's, so this process must never hold a game.
            with ProcessPoolExecutor(1) as writer:
                writer.submit(
                    write_certificate, case, players, question, path := Path(folder, "c.json")
                ).result()
            check = partial(run_python, "-m", "certcore", "check", path)
            plain, both = timed(check), timed(partial(check, "--verified"))
            ratios.append(both.seconds / plain.seconds)
            print_row(
                [
                    case,
                    question,
                    path.stat().st_size // 1000,
                    plain,
                    both,
                    f"{ratios[-1]:.1f}",
                    round(both.value[1]),
                ]
            )
            met &= (
                both.value[0] == plain.value[0]
                and ratios[-1] <= MOST_TIMES
                and both.value[1] < MOST_MEGABYTES
            )
    print(f"\nThe greatest ratio is {max(ratios):.1f}; the target is {MOST_TIMES}.")
    if not met:
        raise SystemExit("Missed a target, or the verified checker did not confirm an answer.")


if __name__ == "__main__":
    main()
