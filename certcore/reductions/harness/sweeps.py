"""Checks a reduction on many instances, and shrinks the first on which it fails."""

import logging
import random
import re
from collections.abc import Callable, Iterable, Iterator
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from certcore.reductions.catalogue import KINDS, instance_for, reduction_for
from certcore.reductions.harness.confirm import OF_THE_GAME, check_reduction
from certcore.reductions.harness.record import Confirmation, Judged, brief
from certcore.reductions.harness.saving import save_mismatch
from certcore.reductions.problems.instance import Instance
from certcore.reductions.reduction import Reduction
from certcore.support.errors import InputError, quote
from certcore.support.file_reading import FilePath
from certcore.support.shrinking import shrink

MAX_SIZE = 1_000

_LOG = logging.getLogger("certcore")


@dataclass
class Sweep(Judged):
    """The counts of a sweep. It stops at the first mismatch."""

    yes: int = 0  # confirmed yes-instances
    no: int = 0  # confirmed no-instances
    unknown: int = 0  # left open by the time limit
    opinions_missing: int = 0  # second opinions that gave no answer in time
    mismatch: Confirmation | None = None  # of the shrunk instance
    saved: Path | None = None  # the file that holds it

    @property
    def verdict(self) -> str:
        if self.mismatch is not None:
            return "mismatch"
        return "unknown" if self.unknown else "confirmed" if self.yes and self.no else "one-sided"

    def __str__(self) -> str:
        return self.conclusion() if self.mismatch is None else f"{self.mismatch}\n{self.conclusion()}"

    def conclusion(self, kind: str = "") -> str:
        """What was confirmed, of the reduction with that name."""
        counts = f"yes-instances {self.yes:,}, no-instances {self.no:,}."
        if self.mismatch is not None:
            return f"Confirmed before it: {counts}"
        told = f" for {kind}: {counts}" if kind else f": {counts}"
        if self.verdict == "one-sided":
            return f"NOT CONFIRMED{told} No mismatch, but only one direction of the claim was tested."
        lead = f"UNKNOWN: time ran out on {self.unknown:,}. Confirmed" if self.unknown else "CONFIRMED"
        return lead + told

    def summary(self) -> dict[str, Any]:
        """The content as JSON data."""
        return {
            "confirmed": self.confirmed,
            "verdict": self.verdict,
            **vars(self),
            "mismatch": None if self.mismatch is None else self.mismatch.summary(),
            "saved": self.saved and str(self.saved),
        }


def sweep(
    kind: str | Reduction,
    instances: Iterable[Any] | None = None,
    *,
    size: int | None = None,
    cases: int | None = None,
    seed: int = 0,
    gadget: str | None = None,
    time_limit: float | None = None,
    cross_check: bool = True,
    cross_check_time: float = 10.0,
    folder: FilePath | None = None,
    progress: Callable[[], object] | None = None,
) -> Sweep:
    """Check the given instances or, for a built-in kind, all up to `size`, or `cases` random ones of it.

    `time_limit` is for each instance, and `progress` is called after each. A mismatch is saved in `folder`.
    """
    reduction = reduction_for(kind, gadget)
    if instances is None and isinstance(kind, str) and size is not None:
        instances = instances_of(kind, size, cases, seed)
    elif instances is None or size is not None or cases is not None:
        raise InputError("Give a sweep either its instances or, for a built-in kind, a size.")

    def check(instance: Any) -> Confirmation:
        return check_reduction(
            reduction,
            instance,
            time_limit=time_limit,
            cross_check=cross_check,
            cross_check_time=cross_check_time,
        )

    counts = Sweep()
    for given in instances:
        try:
            record = check(instance_for(kind, given))
        except Exception as error:
            error.add_note(f"The sweep was at the instance {brief(given)}.")
            raise
        if record.verdict == "mismatch":
            counts.mismatch = record
            try:
                _shrink_mismatch(counts, reduction, check)
            finally:  # after Ctrl-C too
                counts.saved = None if folder is None else _saved(counts.mismatch, folder)
            return counts
        counts.yes += record.confirmed and bool(record.source_is_yes)
        counts.no += record.confirmed and not record.source_is_yes
        counts.unknown += not record.confirmed
        counts.opinions_missing += record.opinions_missing
        if progress:
            progress()
    if not counts.yes + counts.no + counts.unknown:
        raise InputError("The sweep has no instances, so it would confirm nothing: give it at least one.")
    return counts


def instances_of(kind: str, size: int, cases: int | None = None, seed: int = 0) -> Iterator[Instance]:
    """Every instance of a built-in kind up to this size, or `cases` seeded random ones of this size."""
    for name, value in (("size", size), ("number of cases", 1 if cases is None else cases)):
        if not isinstance(value, int) or value < 1:
            raise InputError(f"The {name} is {quote(value)}: give a whole number, 1 or more.")
    problem = KINDS[kind].problem
    if size > MAX_SIZE:
        raise InputError(f"The size is {size:,}, far more than can be decided: give at most {MAX_SIZE:,}.")
    if cases is None:
        return problem.every(size)
    chance = random.Random(seed)
    return (problem.draw(size, chance) for _ in range(cases))


def _shrink_mismatch(counts: Sweep, reduction: Reduction, check: Callable[[Any], Confirmation]) -> None:
    """Keep in `counts` the smallest instance that fails the same check, passing over any that raises."""
    assert counts.mismatch is not None
    worst, errors = _failed_checks(counts.mismatch)[0], list[str]()

    def smaller(instance: Any) -> Iterator[Any]:
        try:
            if reduction.smaller:  # on copies, since it may change an instance in place
                yield from map(deepcopy, reduction.smaller(deepcopy(instance)))
        except Exception as error:
            errors.append(f"smaller({brief(instance)}) raised {error!r}")

    def still_fails(instance: Any) -> bool:
        try:
            record = check(instance)
        except Exception as error:
            errors.append(f"the check of {brief(instance)} raised {error!r}")
            return False
        if fails := worst in _failed_checks(record):
            counts.mismatch = record
        return fails

    shrink(counts.mismatch.instance, smaller, still_fails)
    if errors:
        _LOG.warning(f"The mismatch may not be the smallest: while it was shrunk, {errors[0]}.")


def _failed_checks(record: Confirmation) -> list[str]:
    """Their names without any figure. A wrong answer comes first, since it refutes the claim itself."""
    failed = [re.sub(r"-?[\d.]+", "", each.check) for each in record.findings if each.holds is False]
    return sorted(failed, key=lambda check: not check.startswith(OF_THE_GAME))


def _saved(mismatch: Confirmation, folder: FilePath) -> Path | None:
    try:
        return save_mismatch(mismatch, folder)
    except InputError as error:  # which must not hide the mismatch
        _LOG.warning(f"The mismatch on {mismatch.instance!r} is not saved whole. {error}")
        return None
