import shutil

import pytest

from certcore.kernel_proof import verified_program
from certcore.support.json_writing import write_json
from tests.conftest import ROOT, unavailable

BUILT = ROOT / "verified" / ".lake" / "build" / "bin"


def built(name):
    if (program := shutil.which(name, path=BUILT)) is None:
        unavailable(f"it needs Lean: run `lake build {name}` in verified/")
    return program


@pytest.fixture
def program(monkeypatch):
    """It is on PATH too."""
    monkeypatch.setenv("PATH", str(BUILT), prepend=":")
    return built(verified_program.PROGRAM)


@pytest.fixture
def ask(program, tmp_path):
    """The program's status and words, for a certificate and a kernel proof as documents."""

    def run(document, translation):
        write_json(certificate := tmp_path / "asked.cert.json", document)
        write_json(proof := tmp_path / "asked.kernel.json", translation)
        return verified_program.run(program, certificate, proof)

    return run
