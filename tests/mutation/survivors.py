"""The list of accepted survivors, and where a run disagrees with it."""

import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path

from tests.mutation.mutants import Source
from tests.mutation.trials import Broken, Outcome

GROUNDS = ("equivalent", "stricter", "work", "message")


def read_accepted(path: Path) -> dict[str, dict[str, str]]:
    """By file and mutant, the ground on which it is accepted."""
    accepted: dict[str, dict[str, str]] = {}
    for file, entries in tomllib.loads(path.read_text(encoding="utf-8")).items():
        listed = accepted[file] = {}
        for entry in entries:
            grounds = [ground for ground in GROUNDS if entry.get(ground)]
            if len(grounds) != 1 or entry.keys() != {"mutants", *grounds}:
                raise Broken(f"{path.name}: give `mutants` and a reason under one of {GROUNDS}, not {entry}")
            for name in entry["mutants"]:
                if name in listed:
                    raise Broken(f"{path.name}: {name} is listed twice")
                listed[name] = grounds[0]
    return accepted


def disagreements(
    source: Source, outcomes: Mapping[str, Outcome], listed: Mapping[str, str]
) -> Iterator[str]:
    """One message for each. A mutant that was not tried has no outcome."""
    for mutant in source.mutants:
        if (outcome := outcomes.get(mutant.name)) is None:
            continue
        place = f"{source.name}:{mutant.line}"
        if outcome.result == "survived" and mutant.name not in listed:
            yield f"{place}: survived, and is not listed\n    {mutant.name}"
        elif outcome.result != "survived" and mutant.name in listed:
            yield f"{place}: listed, but killed by {outcome.test or 'an import'}\n    {mutant.name}"
    for name in sorted(listed.keys() - {mutant.name for mutant in source.mutants}):
        yield f"{source.name}: listed, but no longer exists\n    {name}"
