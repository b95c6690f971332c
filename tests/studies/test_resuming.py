"""A study that is killed loses no finished run."""

from tests.studies.folders import LONG_RUNS, assert_no_damaged_file, finished, outcome
from tests.support.processes import descendants, is_alive, started, wait_until


def test_a_study_killed_and_resumed_ends_the_same(cli, long_study, tmp_path):
    plan, expected = long_study
    with started("certcore", "study", plan, "-o", "out", "--jobs", 2, PYTHONHASHSEED="7") as study:
        wait_until(lambda: finished("out") >= 5)
        workers = descendants(study)
        study.kill()
        assert len(workers) >= 2
        wait_until(lambda: not any(map(is_alive, workers)), 20)
    done = finished("out")
    assert done < LONG_RUNS and not (tmp_path / "out" / "results.csv").exists()
    assert_no_damaged_file("out")
    (tmp_path / "out" / "runs" / ".cut-short.0000.part").write_text("{")
    assert f"{LONG_RUNS - done} new, {done} already done" in cli("study", plan, "-o", "out", "--jobs", 0).out
    assert outcome("out") == expected
    assert not list(tmp_path.rglob("*.part"))
