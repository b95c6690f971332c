"""How much of an answer the checker has confirmed, and how to check it again."""

import os
import shlex
from dataclasses import dataclass

from certcore.checker.claims import check_certificate
from certcore.model.certificate import Certificate
from certcore.support.errors import Unproved
from certcore.support.file_reading import FilePath


@dataclass(frozen=True)
class Standing:
    """What is known about a certificate that holds no false step."""

    certified: bool
    theorems: tuple[str, ...] = ()
    engine: str = ""
    cross_check: dict[str, str] | None = None
    limit_work: bool = True


def standing_of(certificate: Certificate, limit_work: bool = True) -> Standing:
    """A result has been checked already. Any other certificate is checked now, and may raise."""
    run = vars(certificate)
    if "certified" in run:
        return Standing(run["certified"], run["theorems"], run["engine"], run["cross_check"])
    try:
        return Standing(True, tuple(check_certificate(certificate, limit_work)), limit_work=limit_work)
    except Unproved:
        return Standing(False, limit_work=limit_work)


def check_command(path: FilePath, standing: Standing) -> str:
    """The command that checks the file again, for a POSIX shell."""
    name = os.fspath(path)
    options = [] if standing.limit_work else ["--no-work-limit"]
    return shlex.join(["certcore", "check", *options, f"./{name}" if name.startswith("-") else name])
