"""`python -m tests.mutation [FILE ...]`: see docs/testing.md."""

import argparse
import sys
import tomllib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from tests.mutation.campaign import Campaign
from tests.mutation.mutants import Source
from tests.mutation.progress import Progress
from tests.mutation.survivors import GROUNDS, disagreements, read_accepted
from tests.mutation.trials import Broken, Outcome, Trials, with_tests

SCOPE, SURVIVORS = "tests/mutation/scope.toml", "tests/mutation/survivors.toml"

Outcomes = dict[str, dict[str, Outcome]]  # by file and mutant


def main(root: Path, arguments: Sequence[str]) -> int:
    """0 if the survivors are exactly those listed, 1 if not, and 2 if the run can say nothing."""
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description="Mutate the checker.")
    parser.add_argument("files", metavar="FILE", nargs="*", help="such as duals.py; without any, all")
    parser.add_argument("--jobs", type=int, default=1, help="the number of mutants to try at once")
    parser.add_argument("--skip-listed", action="store_true", help="do not try the accepted survivors again")
    options = parser.parse_args(arguments)
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    try:
        return _run(root, options)
    except Broken as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2


def read_scope(root: Path) -> tuple[dict, list[Source]]:
    """The settings, and the files that they name."""
    scope = tomllib.loads((root / SCOPE).read_text(encoding="utf-8"))
    names = [path.relative_to(root).as_posix() for path in _matching(root, scope["mutate"])]
    return scope, [Source(root, name, scope.get("left_out", {}).get(name, ())) for name in names]


def _matching(root: Path, patterns: Sequence[str]) -> list[Path]:
    found = {pattern: sorted(root.glob(pattern)) for pattern in patterns}
    if unmatched := [pattern for pattern in patterns if not found[pattern]]:
        raise Broken(f"{SCOPE}: no file matches {unmatched[0]}")
    return [path for paths in found.values() for path in paths]


def _run(root: Path, options: argparse.Namespace) -> int:
    scope, sources = read_scope(root)
    accepted = read_accepted(root / SURVIVORS)
    faults = [f"{file}: listed, but not mutated" for file in accepted.keys() - {s.name for s in sources}]
    for file in options.files:
        if not any(source.path.match(file) for source in sources):
            raise Broken(f"{file} is not among the files that {SCOPE} names")
    sources = [source for source in sources if any(map(source.path.match, options.files or ["*"]))]
    outcomes = _try_all(root, scope, sources, accepted if options.skip_listed else {}, options.jobs)
    for source in sources:
        faults += disagreements(source, outcomes[source.name], accepted.get(source.name, {}))
    print(*faults, _table(sources, outcomes, accepted), sep="\n")
    return 1 if faults else 0


def _try_all(root: Path, scope: dict, sources: list[Source], skipped: dict, jobs: int) -> Outcomes:
    progress = Progress(root / ".mutation_cache", [root / SCOPE, *_matching(root, scope["inputs"])])
    outcomes: Outcomes = {}
    unfinished = []
    for source in sources:
        earlier, is_current = progress.load(source.name)
        outcomes[source.name] = earlier if is_current else {}
        settled = {*outcomes[source.name], *skipped.get(source.name, ())}
        if mutants := [mutant for mutant in source.mutants if mutant.name not in settled]:
            unfinished.append((source.name, mutants, earlier))

    def try_unfinished(items: dict) -> bool:
        trials = Trials(root, items, sources)
        try:
            campaign = Campaign(trials, jobs)
            for file, mutants, earlier in unfinished:
                print(f"{file}: trying {len(mutants)} mutants", file=sys.stderr, flush=True)
                outcomes[file] |= campaign.run(mutants, earlier)
                progress.save(file, outcomes[file])
        except KeyboardInterrupt:
            raise Broken("interrupted; the next run resumes with the unfinished file") from None
        finally:
            trials.stop()
        return True

    if unfinished:
        tests = [str(path) for path in _matching(root, scope["tests"])]
        with_tests(
            root, [*tests, *(f"--deselect={test}" for test in scope.get("not_run", ()))], try_unfinished
        )
    return outcomes


def _table(sources: list[Source], outcomes: Outcomes, accepted: dict) -> str:
    counts = Counter[tuple[str, str]]()
    for mutant in (mutant for source in sources for mutant in source.mutants):
        file = mutant.source.name
        result = outcomes[file].get(mutant.name, Outcome("survived")).result
        if result == "survived":
            result = accepted.get(file, {}).get(mutant.name, "not listed")
        counts.update((row, column) for row in (mutant.kind, "all") for column in ("mutants", result))
    columns = ("mutants", "killed", "timed out", *GROUNDS, "not listed")
    rows = [*sorted({row for row, _ in counts} - {"all"}), "all"]
    lines = [("", *columns), *((row, *(counts[row, column] for column in columns)) for row in rows)]
    return "\n".join(f"{first:<17}" + "".join(f"{cell:>11}" for cell in cells) for first, *cells in lines)
