"""A study's rows, counted by number of players and core."""

import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass

from certcore.model.stability import PAPER_CORES
from certcore.studies.study_folder import CRASH, ERROR, Row


@dataclass(frozen=True)
class Summary:
    """A line of summary.csv."""

    players: int | None  # None for pools whose owners could not be read
    core: str
    runs: int
    found: int
    empty: int
    unknown: int
    failed: int
    arbitrary_blocked: int
    arbitrary_decided: int
    median_seconds: float | None
    longest_seconds: float | None
    total_seconds: float


def summarise(rows: list[Row]) -> list[Summary]:
    """The weak core's lines first, each core's in order of players."""
    groups: dict[tuple[int | None, str], list[Row]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: (PAPER_CORES.index(row.core), row.players is None, row.players)):
        groups[row.players, row.core].append(row)
    return [_line(players, core, group) for (players, core), group in groups.items()]


def _line(players: int | None, core: str, rows: list[Row]) -> Summary:
    answers = Counter(row.answer for row in rows)
    arbitrary = Counter(row.arbitrary_matching for row in rows)
    seconds = [row.seconds for row in rows if row.seconds is not None]
    return Summary(
        players,
        core,
        runs=len(rows),
        found=answers["found"],
        empty=answers["empty"],
        unknown=answers["unknown"],
        failed=answers[ERROR] + answers[CRASH],
        arbitrary_blocked=arbitrary["blocked"],
        arbitrary_decided=arbitrary["blocked"] + arbitrary["in-core"],
        median_seconds=round(statistics.median(seconds), 4) if seconds else None,
        longest_seconds=max(seconds, default=None),
        total_seconds=round(sum(seconds), 4),
    )
