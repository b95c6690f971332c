"""Checks a reduction on many instances, and shrinks the first on which it fails."""

import logging
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from certcore.reductions.catalogue import KINDS, instance_for, reduction_for
from certcore.reductions.harness.confirm import check_reduction
from certcore.reductions.harness.record import Confirmation, Judged
from certcore.reductions.harness.saving import save_mismatch
from certcore.reductions.problems.instance import Instance
from certcore.reductions.reduction import Reduction
from certcore.support.errors import InputError, quote
from certcore.support.file_reading import FilePath
from certcore.support.shrinking import shrink

MAX_SIZE = 1_000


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
        return "mismatch" if self.mismatch is not None else "unknown" if self.unknown else "confirmed"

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
        record = check(instance_for(kind, given))
        if record.verdict == "mismatch":
            counts.mismatch = _shrunk(record, reduction, check)
            try:
                counts.saved = None if folder is None else save_mismatch(counts.mismatch, folder)
            except InputError as error:  # which must not hide the mismatch
                logging.getLogger("certcore").warning(
                    f"The mismatch on {counts.mismatch.instance!r} is not saved whole. {error}"
                )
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


def _shrunk(record: Confirmation, reduction: Reduction, check: Callable[[Any], Confirmation]) -> Confirmation:
    smaller = reduction.smaller
    if smaller is None:
        return record
    return shrink(record, lambda r: map(check, smaller(r.instance)), lambda r: r.verdict == "mismatch")
