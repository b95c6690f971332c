"""A result, a record or a sweep is true exactly when its command exits with 0."""

from dataclasses import replace

import pytest

import certcore
from certcore.reductions.harness import confirm
from certcore.reductions.harness.record import Finding
from tests.conftest import ROOT

POOL, EMPTY, X3C = (ROOT / "examples" / name for name in ("pool.json", "empty-core-small.json", "x3c.json"))


def options(keywords):
    return [word for key, value in keywords.items() for word in (f"--{key.replace('_', '-')}", value)]


@pytest.mark.parametrize(
    "path, keywords, status",
    [(POOL, {}, 0), (POOL, {"engine": "sat"}, 0), (EMPTY, {}, 1), (POOL, {"time_limit": 0}, 3)],
)
def test_solve(path, keywords, status, cli):
    assert cli("solve", path, *options(keywords)).status == status
    assert bool(certcore.solve(certcore.load(path), **keywords)) == (status == 0)


def test_verify():
    game = certcore.load(POOL)
    assert certcore.verify(game, certcore.solve(game).matching) and not certcore.verify(game, [])


def test_a_plan_that_is_not_proved_the_best_is_false():
    best = certcore.solve(certcore.load(POOL), objective="max-weight")
    assert best and not replace(best, ranking=[replace(best.ranking[0], optimal=False)])


@pytest.mark.parametrize("holds, status", [(True, 0), (None, 3), (False, 4)])
def test_a_record_and_a_sweep(holds, status, cli, monkeypatch):
    monkeypatch.setattr(confirm, "shape_findings", lambda _: [Finding("planted", "", holds)])
    assert cli("reduce", "x3c-weak", X3C, "--check", "--no-cross-check").status == status
    assert bool(certcore.check_reduction("x3c-weak", X3C, cross_check=False)) == (status == 0)
    run = cli("reduce", "vertex-cover", "--sweep", "all", "--size", 2, "--no-cross-check")
    assert run.status == status and ("MISMATCH" in run.out) == (status == 4)
    swept = certcore.sweep("vertex-cover", size=2, cross_check=False)
    assert bool(swept) == (status == 0) and isinstance(swept.summary()["mismatch"], dict) == (status == 4)
