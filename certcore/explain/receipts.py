"""What the checker and the encodings have said of a result, filed under the contents that they saw.

A result can be copied with other fields, or changed in place. Then no receipt has its fingerprint.
"""

import hashlib
import io
import pickle
from dataclasses import fields
from typing import NamedTuple

from certcore.model.certificate import Certificate
from certcore.model.opinions import Opinions

_CLAIM = [each.name for each in fields(Certificate) if each.name not in ("game", "proof", "source")]


class Acceptance(NamedTuple):
    """The checker has found no false step."""

    certified: bool  # and the whole answer is proved
    theorems: tuple[str, ...] = ()
    engine: str = ""  # that gave these very contents


class Receipts:
    """Copies of a result share them. Opinions are about the claim, so they outlast a change of proof."""

    def __init__(self) -> None:
        self._accepted: dict[bytes, Acceptance] = {}
        self._opinions: dict[bytes, Opinions] = {}

    def acceptance_of(self, certificate: Certificate) -> Acceptance | None:
        return self._accepted.get(_fingerprint(certificate, certificate.proof)) if self._accepted else None

    def file_acceptance(self, certificate: Certificate, acceptance: Acceptance) -> None:
        if fingerprint := _fingerprint(certificate, certificate.proof):
            self._accepted[fingerprint] = acceptance

    def opinions_on(self, certificate: Certificate) -> Opinions | None:
        return self._opinions.get(_fingerprint(certificate, None)) if self._opinions else None

    def file_opinions(self, certificate: Certificate, opinions: Opinions) -> None:
        if fingerprint := _fingerprint(certificate, None):
            self._opinions[fingerprint] = opinions


def _fingerprint(certificate: Certificate, proof: object) -> bytes:
    """Empty for contents that no certificate can hold. The pickle tells 1 from True, and is never loaded."""
    pickler = pickle.Pickler(written := io.BytesIO(), protocol=5)
    pickler.fast = True  # so that it does not matter which equal values are one object
    try:
        game, rules = certificate.game.opened, certificate.game.rules
        links = (game.weights, game.neighbours) if game.two_way else game.gives_to
        owners = game.players, game.altruists, game.names, game.vertices, game.owner, game.members
        claim = [getattr(certificate, name) for name in _CLAIM]
        pickler.dump((claim, proof, owners, links, game.donors, game.recipients, rules, game.limits))
    except (pickle.PicklingError, AttributeError, TypeError, ValueError, RecursionError):
        return b""
    return hashlib.sha256(written.getbuffer()).digest()
