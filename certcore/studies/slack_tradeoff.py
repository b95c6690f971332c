"""The best plan at each slack, from the least that any plan needs to the one at which it costs nothing."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from certcore.api import Objective, RisingSlacks, clock_for, run_verify
from certcore.checker.certificate_file import read_certificate
from certcore.checker.fields import step
from certcore.checker.same_inputs import require_same_game
from certcore.explain.standing import standing_of
from certcore.explain.tradeoff_table import costs_nothing
from certcore.model.certificate import Certificate
from certcore.model.game import Game
from certcore.model.ranking.criteria import ranking_of
from certcore.model.stability import LEAST
from certcore.support.clock import Clock
from certcore.support.errors import InputError, InvalidCertificate
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import make_folder, require_writable

_ROW = re.compile(r"slack-\d+\.cert\.json")


@dataclass
class SlackTradeoff:
    """Its `rows` are certificates, by rising slack. It is true if it is complete and every row is proved."""

    game: Game = field(repr=False)
    folder: Path | None
    rows: list[Certificate] = field(default_factory=list)

    @property
    def complete(self) -> bool:
        """Whether it has reached a plan that is as good as the best of all."""
        return bool(self.rows) and costs_nothing(self.rows[-1])

    def __bool__(self) -> bool:
        return self.complete and not any(row.cut_short for row in self.rows)

    def path_of(self, row: Certificate) -> Path | None:
        return self.folder and self.folder / f"slack-{row.slack}.cert.json"

    def summary(self) -> dict[str, Any]:
        """What --json prints."""
        rows = [
            {key: own for key, own in row.summary().items() if key in ("slack", "ranking", "utilities")}
            | {"certified": not row.cut_short, "certificate": self.folder and str(self.path_of(row))}
            for row in self.rows
        ]
        settings = self.rows[0].summary() if self.rows else {}
        keys = ("core", "max_coalition", "slack_lower_bound", "source")
        return {key: settings[key] for key in keys if key in settings} | {
            "complete": self.complete,
            "rows": rows,
        }

    def save_report(self, path: FilePath) -> None:
        """Write a page with the table and its chart."""
        from certcore.explain.report.tradeoff_page import write_tradeoff_page

        write_tradeoff_page(self.rows, path, self.folder)


def tradeoff(
    game: Game,
    core: str = "tu",
    *,
    objective: Objective = "transplants",
    max_coalition: int | None = None,
    time_limit: float | None = None,
    output: FilePath | None = None,
) -> SlackTradeoff:
    """The best plan at each slack, from the least that any plan needs until stability costs nothing.

    The time limit is for each row. The folder `output` gets each row's certificate as soon as it is done,
    and the proved rows that it already holds are not solved again.
    """
    run = TradeoffRun(game, core, objective, max_coalition, clock_for(time_limit), output)
    for _ in run.steps():
        pass
    return run.table


class TradeoffRun:
    def __init__(
        self,
        game: Game,
        core: str,
        objective: Objective,
        max_coalition: int | None,
        clock: Clock,
        output: FilePath | None,
    ) -> None:
        names = ranking_of(objective)
        self._slacks, self._clock = RisingSlacks(game, core, names, max_coalition, clock), clock
        self.table = SlackTradeoff(game, None if output is None else make_folder(output))
        self._proved: dict[int | str | None, Certificate] = {}  # by the slack that was asked for
        if folder := self.table.folder:
            require_writable(folder / "slack-0.cert.json")
            for path in sorted(own for own in folder.iterdir() if _ROW.fullmatch(own.name)):
                self._take_up(path, (core, names, max_coalition))

    def _take_up(self, path: Path, question: tuple[object, ...]) -> None:
        """Rows of two questions in one folder would pass for one table."""
        remedy = "Choose another folder, or remove its files."
        try:
            row = read_certificate(path)
            with step(str(path)):
                require_same_game(row, self.table.game)
                certified = standing_of(row, limit_work=False).certified
        except InvalidCertificate as error:
            raise InputError(f"{str(error).rstrip('.')}. {remedy}") from None
        is_row = (
            row.answer == "found"
            and row.near is None
            and row.keep is None
            and path == self.table.path_of(row)
        )
        if not is_row or (row.core, row.criteria, row.max_coalition) != question:
            raise InputError(f"{path}: it answers another question. {remedy}")
        if certified:
            self._proved[row.slack] = row
            if row.slack_lower_bound is not None:
                self._proved[LEAST] = row

    def steps(self) -> Iterator[None]:
        """Add one row after another. It stops early at Ctrl-C, or if the best plan of all is unknown."""
        rows = self.table.rows
        asked: int | str = LEAST
        while not self.table.complete:
            row = self._proved.get(asked)
            if row is None:
                row = self._slacks.at(asked, rows[-1].matching if rows else None)
                if row.slack is None or row.matching is None or (row.cut_short and self._clock.interrupted):
                    return
                if row.cut_short and row.slack in self._proved:
                    row = self._proved[row.slack]
                elif path := self.table.path_of(row):
                    row.save(path)
            rows.append(row)
            yield
            if self._clock.interrupted or any(level.unconstrained is None for level in row.ranking or ()):
                return
            asked = (row.slack or 0) + 1

    def most_rows(self, seconds: float) -> int | None:
        """From the slack that one best plan of all needs, if that is found so quickly after the first row."""
        first = self.table.rows[0]
        free = ((first.proof or {}).get("unconstrained") or {}).get("matching")
        if free is None:
            return None
        game, plan = first.game, first.game.name_matching(free)
        needed = run_verify(game, plan, first.core, "auto", Clock(seconds), LEAST, first.max_coalition).slack
        return None if needed is None else max(1, needed + 1 - (first.slack or 0))
