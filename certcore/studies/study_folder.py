"""A study's folder. Each file is written whole, and a run's record only after its certificate."""

import hashlib
import json
import os
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from certcore.formats.tables.table_writing import write_table
from certcore.support.errors import InputError, quote
from certcore.support.file_reading import FilePath, read_bytes
from certcore.support.file_writing import write_whole

STUDY_FORMAT = "certcore-study/1"
ERROR = "error"  # the answer of a run whose pool is bad
CRASH = "crash"  # and of one that failed through our fault

_MANIFEST = "study.json"
_TABLES = ("results.csv", "summary.csv")
_SUBFOLDERS = ("certificates", "runs")


class Run(NamedTuple):
    """One combination of a plan."""

    pool: str
    split: int | str
    seed: int
    core: str

    @property
    def name(self) -> str:
        """A file name that says which run this is. The digest tells apart pools with similar names."""
        stem = re.sub("[^A-Za-z0-9]+", "-", self.pool)[-60:].strip("-") or "pool"
        return f"{stem}-{digest(ascii(self.pool))[:8]}-split-{self.split}-seed-{self.seed}-{self.core}"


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

    @property
    def run(self) -> Run:
        """The run that the row is about."""
        return Run(self.pool, self.split, self.seed, self.core)


def digest(content: str | bytes) -> str:
    """The SHA-256 of the content."""
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


class StudyFolder:
    """Opens the folder of an earlier study, or starts one."""

    def __init__(self, path: FilePath) -> None:
        self.path = Path(path)
        manifest = self.path / _MANIFEST
        if os.path.lexists(manifest):
            self._require_our_format(manifest)
        elif taken := [name for name in _TABLES + _SUBFOLDERS if os.path.lexists(self.path / name)]:
            raise InputError(f"{path}: holds {taken[0]} but is not a study's folder. Choose another folder.")
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            write_whole(manifest, json.dumps({"format": STUDY_FORMAT}) + "\n")
            for name in _SUBFOLDERS:
                (self.path / name).mkdir(exist_ok=True)
            self._remove_leftovers()
        except OSError as error:
            raise InputError(
                f"{path}: cannot hold a study ({error.strerror}). Choose another folder."
            ) from None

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

    def _record(self, run: Run) -> Path:
        return self.path / "runs" / f"{run.name}.json"

    @staticmethod
    def _certificate(run: Run) -> str:
        return f"certificates/{run.name}.cert.json"

    def store(self, row: Row, certificate: str, question: str, time_limit: float | None) -> Row:
        """Keep a finished run. `question` is a digest of all that its answer depends on."""
        path = self._certificate(row.run)
        row = replace(row, certificate=path)
        record = {"question": question, "time_limit": time_limit, "sha256": digest(certificate)}
        write_whole(self.path / path, certificate)
        write_whole(self._record(row.run), json.dumps({**record, "row": asdict(row)}) + "\n")
        return row

    def recall(self, run: Run, question: str, time_limit: float | None) -> Row | None:
        """The row of an earlier run, unless it is missing, damaged or out of date."""
        try:
            record = json.loads(read_bytes(self._record(run)))
            row = Row(**record["row"])
            intact = record["sha256"] == digest(read_bytes(self.path / self._certificate(run)))
            current = record["question"] == question and _holds_under(time_limit, row, record["time_limit"])
        except (ValueError, LookupError, TypeError):
            return None
        return row if intact and current else None

    def others(self, rows: list[Row]) -> int:
        """How many certificates belong to none of the rows."""
        named = {self.path / row.certificate for row in rows if row.certificate}
        return sum(path not in named for path in self.path.glob("certificates/*.cert.json"))

    def write_tables(self, results: Sequence[Row], summary: Sequence[Any]) -> None:
        """Write results.csv and summary.csv, with a column for each field of the records."""
        for name, records in zip(_TABLES, (results, summary)):
            write_table(self.path / name, [list(vars(records[0])), *map(_cells, records)])


def _cells(record: object) -> list[object]:
    # As text, a negative weight would be guarded like a formula.
    return [Fraction(cell) if key == "weight" and cell else cell for key, cell in vars(record).items()]


def _holds_under(time_limit: float | None, row: Row, earlier_limit: Any) -> bool:
    if time_limit == earlier_limit:
        return True
    decided = "unknown" not in (row.answer, row.arbitrary_matching)
    return decided and (time_limit is None or (row.seconds or 0) < time_limit)
