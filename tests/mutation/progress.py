"""The outcomes for each finished file, kept so that a run can resume."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

from tests.mutation.trials import Outcome


class Progress:
    """Outcomes stay current for as long as none of the `inputs` changes."""

    def __init__(self, folder: Path, inputs: Iterable[Path]) -> None:
        self._folder = folder
        digests = (hashlib.sha256(path.read_bytes()).digest() for path in sorted(inputs))
        self._fingerprint = hashlib.sha256(b"".join(digests)).hexdigest()

    def load(self, file: str) -> tuple[dict[str, Outcome], bool]:
        """The last outcomes by mutant, and whether they are current."""
        try:
            saved = json.loads(self._path(file).read_bytes())
        except (OSError, ValueError):
            return {}, False
        outcomes = {name: Outcome(*outcome) for name, outcome in saved["outcomes"].items()}
        return outcomes, saved["fingerprint"] == self._fingerprint

    def save(self, file: str, outcomes: dict[str, Outcome]) -> None:
        self._folder.mkdir(exist_ok=True)
        self._path(file).write_text(json.dumps({"fingerprint": self._fingerprint, "outcomes": outcomes}))

    def _path(self, file: str) -> Path:
        return self._folder / f"{file.replace('/', '.')}.json"
