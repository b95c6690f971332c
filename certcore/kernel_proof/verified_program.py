"""Putting a certificate and its translation to `certcore-verified`, and saying what came of it."""

import shutil
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from certcore.kernel_proof.translation import translate
from certcore.model.certificate import Certificate
from certcore.support.clock import Clock
from certcore.support.errors import InputError
from certcore.support.file_writing import free_beside, write_whole
from certcore.support.json_writing import write_json

PROGRAM = "certcore-verified"
SECONDS_FOR_FRESH_PROOFS = 120
CONFIRMED, NOT_CONFIRMED, UNREADABLE, PARTLY_CONFIRMED = range(4)  # its exit statuses

_TRUSTED = "its specification and its reader, and Lean's kernel, compiler and runtime"


class Verdict(NamedTuple):
    """The status is that of `certcore check`, given that the Python checker has no complaint."""

    status: int
    lines: list[str]


def find_program() -> str:
    if (program := shutil.which(PROGRAM)) is None:
        raise InputError(
            f"--verified needs {PROGRAM}, which is not on PATH. Install Lean, run `lake build` in the folder "
            "verified of certcore's source, and add verified/.lake/build/bin to PATH. See docs/verified.md."
        )
    return program


def run(program: str, certificate: Path, proof: Path) -> tuple[int, list[str]]:
    """Its exit status, and what it says."""
    done = subprocess.run(
        [program, certificate, proof], capture_output=True, encoding="utf-8", errors="replace"
    )
    return done.returncode, (done.stdout + done.stderr).splitlines()


def confirm(
    program: str, path: Path, certificate: Certificate, clock: Clock, keep: Path | None = None
) -> Verdict:
    """The program reads the file itself if it can. `keep` gets the translation. Raises OutOfTime."""
    translation = translate(certificate, clock)
    with tempfile.TemporaryDirectory() as folder:
        proof, rewritten, trusted = Path(folder, "kernel.json"), Path(folder, "rewritten.json"), _TRUSTED
        write_json(proof, translation)
        if keep:
            write_whole(keep, proof.read_bytes())
        # A pipe can be read only once.
        status, lines = run(program, path, proof) if path.is_file() else (UNREADABLE, [])
        if status == UNREADABLE:
            replace(certificate, source=None).save(rewritten)  # a file's name may be no Unicode
            status, lines = run(program, rewritten, proof)
            trusted += "; and the Python that rewrote this file, which it cannot read as it is"
            if keep:
                (copy,) = free_beside([keep.with_suffix(".cert.json")]).values()
                write_whole(copy, rewritten.read_bytes())
                trusted += f". {keep} goes with that copy, which is {copy}"
    said = {CONFIRMED: "CONFIRMED:", PARTLY_CONFIRMED: "PARTLY CONFIRMED:"}.get(status)
    first, *others = lines or [f"it ended with the status {status}."]
    if said and first.startswith(said):
        return Verdict(status, [f"verified checker: {first}", *others, f"still trusted: {trusted}"])
    remedy = f"Do not rely on the verdict above. Build {PROGRAM} again and, if that is no cure, report this."
    return Verdict(4, [f"verified checker: {first}", remedy])
