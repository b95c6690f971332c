import pytest

from certcore.fuzzing import outside_solver
from tests.fuzzing.test_fuzz import ALWAYS_YES


@pytest.fixture
def fuzz(cli, monkeypatch):
    """Runs the command against a function of this process, in place of a program."""

    def run(planted, *options):
        monkeypatch.setattr(outside_solver, "call_solver", lambda _, case, probe, __: planted(case, probe))
        return cli("fuzz", "--against", ALWAYS_YES, "--jobs", 0, *options)

    return run
