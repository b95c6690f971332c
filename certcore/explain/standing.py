"""How much of an answer the checker has confirmed. Nothing else is a ground for printing "certified"."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from certcore.checker.certificate_file import AnyCertificate, check, read_any_certificate
from certcore.explain.receipts import Acceptance, Receipts
from certcore.model.certificate import Certificate
from certcore.model.opinions import Opinions
from certcore.support.errors import InputError, InvalidCertificate, Unproved
from certcore.support.file_reading import FilePath, require_path
from certcore.support.file_writing import free_beside

WHOLE = 2  # the highest `proof_rank`
PROVES_MORE = "holds a certificate that proves more than this answer does, so it was not replaced."


@dataclass(frozen=True)
class Standing:
    """What is known about a certificate that holds no false step."""

    certified: bool
    theorems: tuple[str, ...]
    engine: str  # empty unless an engine gave these very contents
    cross_check: Opinions | None


def standing_of(certificate: Certificate, limit_work: bool = True) -> Standing:
    """Raises InvalidCertificate. What a result says of itself counts for nothing, without a receipt."""
    receipts: Receipts | None = getattr(certificate, "receipts", None)
    if receipts is None:
        return Standing(*_accepted(certificate, limit_work), None)
    acceptance = receipts.acceptance_of(certificate)
    if acceptance is None:
        # As its file would be read, since a result can hold values of any type. A run has no limit on work.
        acceptance = _accepted(_document(certificate), limit_work=False)
        receipts.file_acceptance(certificate, acceptance)
    return Standing(*acceptance, opinions_of(certificate))


def opinions_of(certificate: Certificate) -> Opinions | None:
    """A result's `cross_check`, if that is what the encodings said of its present claim."""
    run = vars(certificate)
    given: Opinions | None = run["receipts"].opinions_on(certificate)
    return given if given == run["cross_check"] else None


def _accepted(certificate: Certificate | dict[str, Any], limit_work: bool) -> Acceptance:
    try:
        return Acceptance(True, check(certificate, limit_work=limit_work).theorems)
    except Unproved:
        return Acceptance(False)


def _document(certificate: Certificate) -> dict[str, Any]:
    try:
        return certificate.to_document()
    except (AttributeError, TypeError, LookupError) as error:
        raise InvalidCertificate(f"a field of the result has the wrong type ({error})") from None


def proof_rank(certificate: AnyCertificate) -> int:
    """How much it claims to prove: 2 for its whole answer, 1 for a part, and 0 for nothing."""
    if not isinstance(certificate, Certificate):
        return WHOLE
    if certificate.answer == "unknown":
        return 0
    if certificate.proof is None:  # a coalition's exchanges are their own proof
        return 0 if certificate.blocking is None else WHOLE if certificate.slack_lower_bound is None else 1
    return 1 if certificate.cut_short else WHOLE


def save_unless_proved(certificate: Certificate, path: FilePath) -> None:
    """If the file proves more, the certificate is saved beside it, under a name that the InputError gives."""
    if not proves_more(path, proof_rank(certificate)):
        return Certificate.save(certificate, path)
    Certificate.save(certificate, beside := free_beside([Path(path)])[Path(path)])
    raise InputError(f"{path} {PROVES_MORE} The new one is saved as {beside}.")


def proves_more(path: FilePath, rank: int) -> bool:
    """Whether the file holds a certificate of a higher `proof_rank`, and so must not be replaced."""
    require_path(path)
    try:
        return rank < WHOLE and os.path.isfile(path) and proof_rank(read_any_certificate(path)) > rank
    except InvalidCertificate:
        return False
