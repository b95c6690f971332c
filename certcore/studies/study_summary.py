"""A study's rows, counted by number of players and core."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from certcore.model.stability import CORES, LEAST, Stability
from certcore.studies.study_folder import CRASH, ERROR, Row, Run, columns_in_use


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
    slack: int | str | None
    max_coalition: int | None
    stability: str  # the name of a core that holds every plan found
    plans: int  # runs with a plan that is proved stable at its slack, those left open included
    mean_slack: float | None
    greatest_slack: int | None
    proved_least: int
    allowed: list[str]  # the limits of its games, which game files can each set for themselves

    def cells(self) -> dict[str, Any]:
        """The line by column."""
        cells = columns_in_use(self, self.slack, self.max_coalition, "plans")
        return cells | {"allowed": "; ".join(self.allowed)}


def summarise(rows: list[Row], allowed: Mapping[Run, str]) -> list[Summary]:
    """From the weak core to the TU core, each core's in order of players."""
    groups: dict[tuple[int | None, str], list[Row]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: (CORES.index(row.core), row.players is None, row.players)):
        groups[row.players, row.core].append(row)
    return [_line(players, core, group, allowed) for (players, core), group in groups.items()]


def _line(players: int | None, core: str, rows: list[Row], allowed: Mapping[Run, str]) -> Summary:
    answers = Counter(row.answer for row in rows)
    arbitrary = Counter(row.arbitrary_matching for row in rows)
    seconds = [row.seconds for row in rows if row.seconds is not None]
    run = rows[0].run
    planned = [row for row in rows if row.transplants is not None]
    slacks = [row.slack for row in planned if row.slack is not None]
    greatest = max(slacks, default=None)
    slack = greatest if run.slack == LEAST else rows[0].slack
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
        slack=run.slack,
        max_coalition=run.max_coalition,
        stability=Stability(core, slack or 0, run.max_coalition).name,
        plans=len(planned),
        mean_slack=round(statistics.fmean(slacks), 4) if slacks else None,
        greatest_slack=greatest,
        proved_least=sum(row.slack == row.slack_lower_bound for row in planned),
        allowed=list(dict.fromkeys(allowed[row.run] for row in rows if row.run in allowed)),
    )
