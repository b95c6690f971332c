"""Running again, the tradeoff, and checking a certificate against one's own files."""

import json
import shutil

import pytest

import certcore
from certcore import api
from certcore.support.clock import Clock
from tests.conftest import ROOT

GAME = ["compatibilities.csv", "--programme", "programme.toml"]
AGAIN = [*GAME, "--slack", "1", "--failed", "failed.csv"]


@pytest.fixture
def quarter(cli, tmp_path):
    """In a copy of the tutorial's files, after its first run."""
    shutil.copytree(ROOT / "examples" / "tutorial", tmp_path, dirs_exist_ok=True)
    assert cli("solve", *GAME, "--slack", "1", "-o", "first.json", "--table", "first.csv").status == 0
    return cli


def test_a_rerun_leads_with_what_stands_what_is_new_and_who_has_lost(quarter):
    lines = quarter("solve", *AGAIN, "--keep", "first.csv").out.splitlines()
    assert lines[:5] == [
        "Standing: 3 of the given plan's 4 exchanges, with 7 transplants; 1 had a failure.",
        "New: 1 exchange, with 3 transplants.",
        "  B4 → C3 → C4 → B4",
        "Lost: 1 recipient had a kidney in the given plan, and now has none.",
        "  A4 (Austria)",
    ]
    about_a_core = [line for line in lines if "core" in line or "by leaving" in line]
    assert len(about_a_core) == 3 and all("the rest" in line or "that stand" in line for line in about_a_core)


def test_near_says_when_it_dismantles_an_exchange_that_had_no_failure(quarter, tmp_path):
    (tmp_path / "failed.csv").write_text("donor,recipient\ndA1,A2")
    first, *_ = quarter("solve", *AGAIN, "--near", "plan.csv").out.splitlines()
    assert first.endswith("1 had a failure and 1 had no failure and was changed.")


def test_the_changes_are_against_the_plan_as_given(quarter, tmp_path):
    (tmp_path / "failed.csv").write_text("donor,recipient\nN1,\n,A4")
    answer = json.loads(quarter("solve", *AGAIN, "--keep", "first.json", "--json").out)
    assert answer["changes"]["lost"] == ["A4", "B1", "B2"]
    assert answer["changes"]["dropped"] == [["A4", "B4"], ["B4", "A4"], ["N1", "B1"], ["B1", "B2"]]
    assert answer["changes"]["gains"] == {"Austria": -1, "Belgium": -2, "Croatia": 2}
    assert answer["utilities"] == {"Austria": 3, "Belgium": 1, "Croatia": 4}


def test_the_next_step_after_a_rerun_keeps_its_files(quarter):
    run = quarter("solve", *AGAIN, "--keep", "first.csv", "--time-limit", "0")
    command = run.out.splitlines()[-1].split()[1:]
    assert run.status == 3 and quarter(*command).out.startswith("Standing: 3 of")


def test_check_takes_the_rules_that_are_not_given_from_the_certificate(quarter):
    pool = ["--game", "compatibilities.csv", "--owners", "owners.csv"]
    quarter("solve", "compatibilities.csv", "--owners", "owners.csv", "-o", "two-way.json")
    run = quarter("check", "first.json", "two-way.json", *pool)
    assert (
        run.status == 0
        and "but for Belgium" in run.out
        and run.out.count("is about: compatibilities.csv") == 2
    )
    assert quarter("check", "first.json", *pool, "--programme", "programme.toml").status == 0
    assert "with --max-cycle 3" in quarter("check", "first.json", *pool, "--max-cycle", "4").out


def test_a_programme_that_is_given_has_all_the_rules(quarter, tmp_path):
    (tmp_path / "other.toml").write_text('owners = "owners.csv"')
    run = quarter("check", "first.json", "--game", "compatibilities.csv", "--programme", "other.toml")
    assert run.status == 1 and "another game, which allows" in run.out


def test_rules_that_the_pool_cannot_have_make_it_another_game(quarter):
    run = quarter("check", "first.json", "--game", "compatibilities.csv", "--split", "3")
    assert run.status == 1 and "another game" in run.out


def test_failures_must_be_given_again(quarter):
    quarter("solve", *AGAIN, "--keep", "first.csv", "-o", "second.json")
    run = quarter("check", "second.json", "--game", *GAME)
    assert run.status == 1 and "made with --failed" in run.out
    assert quarter("check", "second.json", "--game", *GAME, "--failed", "failed.csv").status == 0


@pytest.mark.parametrize("game", [[], ["--game", *GAME]])
def test_check_confirms_the_plan(quarter, game):
    assert "is about: first.csv" in quarter("check", "first.json", "--plan", "first.csv", *game).out
    run = quarter("check", "first.json", "--plan", "plan.csv", *game)
    assert run.status == 1 and "another plan: only the certificate has ['A4', 'B4']" in run.out


def test_an_option_for_a_pool_needs_one(quarter):
    assert "add --game" in quarter("check", "first.json", "--plan", "first.csv", "--max-cycle", "3").err
    assert quarter("check", "first.json", "--plan", "first.csv", "--encoding", "cp1250").status == 0


def test_a_tradeoff_has_a_certificate_behind_every_row(quarter, tmp_path):
    run = quarter("tradeoff", *GAME, "-o", "rows", "--json", "--report", "rows/page.html")
    table = json.loads(run.out)
    assert (run.status, table["core"], table["slack_lower_bound"], table["complete"]) == (0, "tu", 1, True)
    assert [(row["slack"], row["ranking"][0]["value"]) for row in table["rows"]] == [(1, 9), (2, 10)]
    for row in table["rows"]:
        assert (
            certcore.check(tmp_path / row["certificate"]).certificate.summary()["ranking"] == row["ranking"]
        )
    page = (tmp_path / "rows" / "page.html").read_text(encoding="utf-8")
    assert page.count("<circle") == 4 and "falls short of the best of all by 1 transplant" in page
    assert not any(f"{person}" in page for person in ("dA1", "A1", "B4", "N1"))


def test_an_interrupted_tradeoff_keeps_its_finished_rows_and_goes_on_from_them(
    quarter, tmp_path, monkeypatch
):
    asked, solve, restart = [], api.RisingSlacks.at, Clock.restart

    def pressing_ctrl_c(clock):
        restart(clock)
        clock.interrupted = asked == ["least", 2]

    monkeypatch.setattr(api.RisingSlacks, "at", lambda *own: asked.append(own[1]) or solve(*own))
    monkeypatch.setattr(Clock, "restart", pressing_ctrl_c)
    run = quarter("tradeoff", *GAME, "-o", "rows")
    assert run.status == 130 and "The table stops before" in run.out
    assert [path.name for path in (tmp_path / "rows").iterdir()] == ["slack-1.cert.json"]
    asked.append("again")
    assert quarter("tradeoff", *GAME, "-o", "rows").status == 0 and asked[3:] == [2]


@pytest.mark.parametrize(
    "other", ["--core strong", "--objective transplants", "--max-coalition 2", "--max-cycle 4"]
)
def test_a_folder_holds_the_rows_of_one_question(quarter, tmp_path, other):
    quarter("tradeoff", *GAME, "-o", "rows")
    before = {path: path.read_bytes() for path in (tmp_path / "rows").iterdir()}
    run = quarter("tradeoff", *GAME, "-o", "rows", *other.split())
    assert run.status == 2 and "Choose another folder" in run.err
    assert before == {path: path.read_bytes() for path in (tmp_path / "rows").iterdir()}


def test_a_tradeoff_with_no_time_claims_nothing(quarter, tmp_path):
    run = quarter("tradeoff", *GAME, "-o", "rows", "--time-limit", "0", "--report", "page.html")
    assert run.status == 3 and run.out.startswith("Unknown") and not (tmp_path / "page.html").exists()


def test_a_row_that_runs_out_of_time_says_how_much_is_proved(quarter, monkeypatch, tmp_path):
    from certcore.solvers.planning import branch_and_bound
    from certcore.support.clock import OutOfTime

    def too_slow(*_):
        raise OutOfTime

    monkeypatch.setattr(branch_and_bound, "improve", too_slow)
    run = quarter("tradeoff", *GAME, "-o", "rows", "--report", "page.html")
    assert run.status == 3 and "by at most 1 transplant" in run.out and "only stable" in run.out
    assert "Certified" not in run.out + (tmp_path / "page.html").read_text(encoding="utf-8")
