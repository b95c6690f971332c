"""A claim about the structure of a game of couples, with its evidence."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol, runtime_checkable

from certcore.model.certificate import Proof
from certcore.model.game import Game
from certcore.model.provenance import Provenance
from certcore.model.upgrade import CERTIFICATE_FORMAT
from certcore.support.file_reading import FilePath

CLAIM_KEYS = ("K", "K0", "L", "L_star", "pairs", "cliques", "lower_bounds", "delta_paths")


@dataclass(frozen=True)
class StructureCertificate:
    """Nothing here is trusted until the checker has seen it. See docs/proof-rules.md."""

    question: ClassVar[str] = "structure"

    game: Game
    claim: dict[str, Any] = field(repr=False)  # JSON data in the game's names, under CLAIM_KEYS
    proof: Proof = field(repr=False)
    source: Provenance | None = field(default=None, repr=False, compare=False)

    def to_document(self) -> dict[str, Any]:
        """The content of a certificate file."""
        source = {"source": self.source.to_document()} if self.source else {}
        head = {"format": CERTIFICATE_FORMAT, "question": self.question, **self.claim, **source}
        return {**head, "game": self.game.keeping((), ()).to_document(), "proof": self.proof}

    def save(self, path: FilePath) -> None:
        """Write a certificate file, whole or not at all."""
        from certcore.support.json_writing import write_json  # not at the top: the checker writes nothing

        write_json(path, self.to_document())


@runtime_checkable
class Certifiable(Protocol):
    """A solver's structure, as the checker sees it."""

    def to_certificate(self) -> StructureCertificate: ...
