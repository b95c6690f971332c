import shutil

import pytest

from certcore.studies.run_and_resume import run_study
from certcore.studies.study_plan import read_plan
from certcore.support.system.workers import Workers
from tests.conftest import ROOT
from tests.studies.folders import LONG_PLAN, outcome


@pytest.fixture(scope="session")
def long_study(tmp_path_factory):
    """A plan, and the outcome of running it undisturbed."""
    folder = tmp_path_factory.mktemp("long-study")
    shutil.copy(ROOT / "examples" / "pool.json", folder)
    (folder / "plan.toml").write_text(LONG_PLAN)
    run_study(read_plan(folder / "plan.toml"), folder / "out", Workers(jobs=0))
    return folder / "plan.toml", outcome(folder / "out")
