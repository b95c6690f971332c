"""Which files a game or a plan was read from, and how. Nothing here is proved."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

NOT_PROVED = "The checker proves nothing about these files or how they were read."


@dataclass(frozen=True)
class Provenance:
    """A certificate's `source`."""

    files: tuple[tuple[str, str], ...] = ()  # the name without its folder, and the SHA-256
    options: tuple[str, ...] = ()  # each as it is written in a command
    warnings: tuple[str, ...] = ()  # only in files of earlier releases, where they may quote any cell

    def to_document(self) -> dict[str, Any]:
        files = [{"name": name, "sha256": digest} for name, digest in self.files]
        return {"files": files, "options": list(self.options), "warnings": list(self.warnings)}

    @classmethod
    def from_document(cls, document: object) -> "Provenance | None":
        """What is well formed in a parsed `source`. The rest is no fault, as no claim rests on it."""
        if not isinstance(document, dict):
            return None

        def listed(key: str, kind: type) -> list[Any]:
            found = document.get(key)
            return [entry for entry in found if isinstance(entry, kind)] if isinstance(found, list) else []

        files = [(entry.get("name"), entry.get("sha256")) for entry in listed("files", dict)]
        return cls(
            tuple(file for file in files if all(isinstance(part, str) for part in file)),
            tuple(listed("options", str)),
            tuple(listed("warnings", str)),
        )


def joined(parts: Iterable[Provenance | None]) -> Provenance | None:
    """All that the parts say, each thing once."""
    known = [part for part in parts if part is not None]
    if not known:
        return None
    return Provenance(
        tuple(dict.fromkeys(file for part in known for file in part.files)),
        tuple(dict.fromkeys(option for part in known for option in part.options)),
    )


class PlanFromFile(list[tuple[str, ...]]):
    """A list of exchanges that knows its file, for as long as it is not changed."""

    def __init__(self, exchanges: Iterable[tuple[str, ...]], source: Provenance | None = None) -> None:
        super().__init__(exchanges)
        self._as_read, self._source = set(self), source

    @property
    def source(self) -> Provenance | None:
        return self._source if set(map(tuple, self)) == self._as_read else None
