"""A study's folder. Each file is written whole, and a run's record only after its certificate."""

import hashlib
import itertools
import json
import math
import os
import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import filelock

from certcore.explain.standing import proves_more
from certcore.model.stability import LEAST
from certcore.model.upgrade import current_certificate
from certcore.support import json_reading
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import decimal_text
from certcore.support.file_reading import FilePath, read_bytes
from certcore.support.file_writing import free_beside, require_writable, trying_each, write_whole
from certcore.support.system.file_names import refuse_reserved
from certcore.support.table_writing import write_table

STUDY_FORMAT = "certcore-study/1"
ERROR = "error"  # the answer of a run whose pool is bad
CRASH = "crash"  # and of one that failed through our fault

_MANIFEST = "study.json"
_LOCK = "study.lock"
_TABLES = ("results.csv", "summary.csv")
_SUBFOLDERS = ("certificates", "runs")


class Run(NamedTuple):
    """One combination of a plan."""

    pool: str
    split: int | str
    seed: int
    core: str
    slack: int | str | None
    max_coalition: int | None

    @property
    def name(self) -> str:
        """How the names of its files start. The digest tells apart pools with similar names."""
        stem = re.sub("[^A-Za-z0-9]+", "-", self.pool)[-60:].strip("-") or "pool"
        name = f"{stem}-{digest(ascii(self.pool))[:8]}-split-{self.split}-seed-{self.seed}-{self.core}"
        settings = {"slack": self.slack, "max-coalition": self.max_coalition}
        return name + "".join(f"-{key}-{value}" for key, value in settings.items() if value is not None)

    def row(self, answer: str) -> "Row":
        """A row that has no figures yet."""
        slack, bound = (None, 0) if isinstance(self.slack, str) else (self.slack, None)
        return Row(*self[:4], answer, slack=slack, max_coalition=self.max_coalition, slack_lower_bound=bound)


@dataclass(frozen=True)
class Row:
    """What came of a run: a line of results.csv."""

    pool: str
    split: int | str
    seed: int
    core: str
    answer: str
    players: int | None = None
    pairs: int | None = None
    transplants: int | None = None
    most_transplants: int | None = None
    weight: str | None = None  # exact, as decimal text
    arbitrary_matching: str | None = None
    seconds: float | None = None
    certificate: str | None = None
    reason: str | None = None
    slack: int | None = None
    max_coalition: int | None = None
    stability: str | None = None  # the name of the core that the answer is about
    slack_lower_bound: int | None = None  # as in a certificate, present exactly when the least was asked for
    arbitrary_slack: int | None = None
    levels: list[dict[str, Any]] | None = None  # a certificate's `ranking`, with its numbers as decimal text

    @property
    def run(self) -> Run:
        """The run that the row is about."""
        slack = self.slack if self.slack_lower_bound is None else LEAST
        return Run(self.pool, self.split, self.seed, self.core, slack, self.max_coalition)

    def cells(self) -> dict[str, Any]:
        """The row as its record has it."""
        cells = columns_in_use(self, self.run.slack, self.max_coalition, "slack_lower_bound")
        return cells | {"levels": self.levels}

    def line(self, ranking: Sequence[str]) -> dict[str, Any]:
        """The row by column of results.csv. As text, a negative number would be guarded like a formula."""
        cells: dict[str, Any] = self.cells()
        cells |= {"weight": self.weight and Fraction(self.weight), "ranking": ",".join(ranking)}
        levels = cells.pop("levels")
        cells["levels_proved"] = sum(level["optimal"] for level in levels) if levels else None
        for key in "value", "unconstrained":
            for name, level in zip(ranking, levels or itertools.repeat({})):
                cells[f"{key}_{name}"] = Fraction(level[key]) if key in level else None
        return cells


def levels_of(ranking: list[dict[str, Any]] | None) -> list[dict[str, Any]]:
    """A certificate's `ranking`, for a row."""
    return [
        {"optimal": level["optimal"] is True}
        | {key: decimal_text(level[key]) for key in ("value", "unconstrained") if key in level}
        for level in ranking or ()
    ]


def columns_in_use(
    record: object, slack: int | str | None, max_coalition: int | None, first_of_least: str
) -> dict[str, Any]:
    """The fields that the settings call for. Those of any setting come last, from `slack` on, and end with
    those of the least slack.
    """
    if slack == LEAST:
        return dict(vars(record))
    first_unused = "slack" if slack is None and max_coalition is None else first_of_least
    return dict(itertools.takewhile(lambda cell: cell[0] != first_unused, vars(record).items()))


def digest(content: str | bytes) -> str:
    """The SHA-256 of the content."""
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


class StudyFolder:
    """Opens the folder of an earlier study, or starts one. It is locked against other studies until `close`.

    A `question` is the ranking and a digest of the game. With its `Run`, that is all an answer depends on.
    """

    def __init__(self, path: FilePath) -> None:
        self.path = Path(path)
        manifest = self.path / _MANIFEST
        if os.path.lexists(manifest):
            self._require_our_format(manifest)
        elif taken := [name for name in _TABLES + _SUBFOLDERS if os.path.lexists(self.path / name)]:
            raise InputError(f"{path}: holds {taken[0]} but is not a study's folder. Choose another folder.")
        refuse_reserved(path)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with ExitStack() as held:
                held.enter_context(filelock.FileLock(self.path / _LOCK, timeout=0))
                for name in _TABLES:  # both, before either is removed
                    require_writable(self.path / name)
                if not manifest.exists():
                    write_whole(manifest, json.dumps({"format": STUDY_FORMAT}) + "\n")
                for name in _SUBFOLDERS:
                    (self.path / name).mkdir(exist_ok=True)
                self._remove_leftovers()
                self._held = held.pop_all()
        except filelock.Timeout:
            raise InputError(
                f"{path}: another study is running in this folder. Wait for it, or choose another folder."
            ) from None
        except OSError as error:
            raise InputError(
                f"{path}: cannot hold a study ({error.strerror}). Choose another folder."
            ) from None

    def close(self) -> None:
        self._held.close()

    @staticmethod
    def _require_our_format(manifest: Path) -> None:
        try:
            found = json.loads(read_bytes(manifest))["format"]
        except (ValueError, LookupError, TypeError, RecursionError):
            found = None
        if found != STUDY_FORMAT:
            raise InputError(
                f'{manifest}: "format" is {quote(found)}, but this version reads {STUDY_FORMAT!r}. '
                "Choose another folder, or upgrade certcore."
            )

    def _remove_leftovers(self) -> None:
        """Drafts that a killed study left, and tables that would be out of date if this one is killed."""
        drafts = [f".{name}.*.part" for name in (_MANIFEST, *_TABLES)]
        for pattern in (*_TABLES, *drafts, *(f"{name}/.*.part" for name in _SUBFOLDERS)):
            for leftover in self.path.glob(pattern):
                leftover.unlink()

    def undigested_question(self, run: Run) -> object:
        """That of the run's record in an older folder, whose names have no digest of the question."""
        return _read_record(self.path / "runs" / f"{run.name}.json").get("question")

    def _files(self, run: Run, question: str) -> tuple[Path, str]:
        """Its record and its certificate."""
        name = run.name
        if self.undigested_question(run) != question:
            name += f"-{digest(question)[:12]}"
        return self.path / "runs" / f"{name}.json", f"certificates/{name}.cert.json"

    def require_room_for(self, run: Run, question: str) -> None:
        """Raise InputError before the run, if its certificate could not be kept after it."""
        require_writable(self.path / self._files(run, question)[1])

    def store(self, row: Row, certificate: str, rank: int, question: str, time_limit: float | None) -> Row:
        """Keep a finished run, whose certificate has that `proof_rank`, unless an earlier try proved more."""
        record_path, name = self._files(row.run, question)
        path, row = self.path / name, replace(row, certificate=name)
        if proves_more(path, rank):
            if earlier := self._earlier(row.run, question):
                row, certificate = earlier[0], read_bytes(path).decode()
            else:  # it has lost its record, and so its row
                write_whole(free_beside([path])[path], read_bytes(path))
        record = {"question": question, "time_limit": time_limit, "sha256": digest(certificate)}
        write_whole(path, certificate)
        write_whole(record_path, json.dumps({**record, "row": row.cells()}) + "\n")
        return row

    def recall(self, run: Run, question: str, time_limit: float | None) -> Row | None:
        """The row of an earlier run, unless it is missing or damaged, or is open and now has more time."""
        if (earlier := self._earlier(run, question)) is None:
            return None
        row, had = earlier
        decided = "unknown" not in (row.answer, row.arbitrary_matching)
        decided &= row.slack_lower_bound is None or row.arbitrary_slack is not None
        return row if decided or had >= _seconds(time_limit) else None

    def _earlier(self, run: Run, question: str) -> tuple[Row, float] | None:
        """The row of an intact run, and the time that it was given."""
        record_path, name = self._files(run, question)
        record = _read_record(record_path)
        try:
            if record["question"] == question and record["sha256"] == digest(
                text := read_bytes(self.path / name)
            ):
                if "levels" not in record["row"]:
                    document = current_certificate(json_reading.loads(text.decode(), name))
                    record["row"]["levels"] = levels_of(document["ranking"])
                return Row(**record["row"]), _seconds(record["time_limit"])
        except (ValueError, LookupError, TypeError):
            pass
        return None

    def others(self, rows: list[Row]) -> int:
        """How many certificates belong to none of the rows."""
        named = {self.path / row.certificate for row in rows if row.certificate}
        return sum(path not in named for path in self.path.glob("certificates/*.cert.json"))

    def write_tables(self, results: Sequence[dict[str, Any]], summary: Sequence[dict[str, Any]]) -> None:
        """Write results.csv and summary.csv, with a column for each key of the records."""
        with trying_each() as attempt:
            for name, records in zip(_TABLES, (results, summary)):
                attempt(
                    write_table, self.path / name, [list(records[0]), *([*each.values()] for each in records)]
                )


def _read_record(path: Path) -> dict[str, Any]:
    """Empty if it is missing or damaged."""
    try:
        return dict(json.loads(read_bytes(path)))
    except (ValueError, TypeError):
        return {}


def _seconds(time_limit: float | None) -> float:
    return math.inf if time_limit is None else float(time_limit)
