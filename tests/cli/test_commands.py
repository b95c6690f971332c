import json
import os
import signal
import subprocess
import sys
from random import Random

import pytest

import certcore
from certcore import Game
from certcore.generators.saidman import saidman_pool
from certcore.model.outcome import Outcome
from certcore.solvers import search_engine
from tests.conftest import ROOT, needs_posix

POOL = ROOT / "examples" / "pool.json"
PATH = Game({"Norway": ["n"], "Sweden": ["s", "t"], "[bold]\x1b[2J": ["f"]}, [("n", "s"), ("s", "f", 0.1)])


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    environment = {**os.environ, "PYTHONPATH": str(ROOT), **environment}
    return subprocess.run(command, capture_output=True, text=True, env=environment)


@pytest.fixture
def path_game(tmp_path):
    PATH.save(tmp_path / "game.json")
    (tmp_path / "matching.json").write_text('[["s", "f"]]')


def test_solve_check_and_verify_in_turn(cli):
    solved = cli("solve", POOL, "-o", "run.cert.json", "--table", "plan.csv")
    assert solved.status == 0 and "Certified" in solved.out
    assert ["Total", "100", "38", "58", "20"] in [line.split() for line in solved.out.splitlines()]
    checked = cli("check", "run.cert.json", "--game", POOL)
    assert checked.status == 0 and "58 transplants" in checked.out
    assert cli("check", "run.cert.json", "--game", POOL, "--split", 2).status == 1
    assert [cli("verify", POOL, name).status for name in ("run.cert.json", "plan.csv")] == [0, 0]


def test_the_two_cores_and_their_wording(cli, path_game):
    assert cli("verify", "game.json", "matching.json").status == 0
    blocked = cli("verify", "game.json", "matching.json", "--core", "strong", "-o", "blocked.json")
    assert blocked.status == 1 and "nobody loses and Norway gains" in blocked.out
    assert "[bold]\\x1b[2J" in blocked.out and "\x1b" not in blocked.out
    assert cli("solve", "game.json", "--core", "strong", "-o", "empty.json").status == 1
    assert cli("check", "blocked.json", "empty.json").status == 0


def test_json_is_the_certificate_without_game_and_proof(cli, path_game, tmp_path):
    run = cli("solve", "game.json", "--objective", "min-weight", "--json", "-o", "run.json")
    saved = json.loads((tmp_path / "run.json").read_text())
    assert json.loads(run.out) == {key: saved[key] for key in saved.keys() - {"game", "proof"}}
    assert '"value":0.1,' in run.out
    (tmp_path / "summary.json").write_text(run.out)
    assert cli("check", "summary.json").status == 2


@pytest.mark.parametrize("name", ["empty-core-paper.json", "empty-core-small.json"])
def test_the_named_examples_have_a_certified_empty_weak_core(cli, name):
    run = cli("solve", ROOT / "examples" / name, "-o", "run.json")
    assert run.status == 1 and "weak core is empty" in run.out
    assert cli("check", "run.json").status == 0


@pytest.mark.parametrize(
    "matching, arguments, cause",
    [
        ('[["n", "f"]]', [], "not an edge"),
        ('[["n", "s"], ["s", "f"]]', [], "twice"),
        ('[["n", "x"]]', [], "'x'"),
        ('[["n", "s"', [], "line 1"),
        ("[]", ["--owners", "absent.csv"], "absent.csv"),
        ("[]", ["--core", "week"], "Did you mean 'weak'"),
        ("[]", ["--time-limit", "-1"], "time limit"),
        ("[]", ["-o", "no/folder.json"], "cannot be written"),
        ("[]", ["-o", "game.json"], "already reads"),
    ],
)
def test_bad_input_gets_one_message(cli, path_game, tmp_path, matching, arguments, cause):
    (tmp_path / "matching.json").write_text(matching)
    run = cli("verify", "game.json", "matching.json", *arguments)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1) and cause in run.err
    assert certcore.load("game.json") == PATH


def test_a_time_limit_gives_unknown(cli):
    assert cli("solve", POOL, "--time-limit", 0, "-o", "run.json").status == 3
    assert cli("check", "run.json").status == 3


def test_a_wrong_engine_is_our_fault(cli, path_game, monkeypatch, tmp_path):
    monkeypatch.setattr(search_engine, "verify", lambda *_: Outcome("blocked", coalition=[0], witness=[]))
    run = cli("verify", "game.json", "matching.json", "--engine", "search", "-o", "run.json")
    assert (run.status, run.out) == (4, "") and not (tmp_path / "run.json").exists()


def test_check_takes_a_folder_and_reports_the_worst(cli, path_game, tmp_path):
    assert cli("check", ".").status == 2
    cli("solve", "game.json", "-o", "good.json")
    assert cli("check", ".").status == 0
    cli("solve", "game.json", "--engine", "sat", "-o", "open.json")
    assert cli("check", ".").status == 3
    (tmp_path / "cut.cert.json").write_text((tmp_path / "good.json").read_text()[:-30])
    assert cli("check", ".").status == 2
    (tmp_path / "bad.json").write_text((tmp_path / "good.json").read_text().replace('"weak"', '"strong"'))
    run = cli("check", ".")
    assert run.status == 1 and "1 valid, 1 invalid, 1 unreadable, 1 not proved" in run.out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_survives_sorted_keys_and_another_encoding(tmp_path, encoding):
    document = certcore.solve(certcore.load(POOL), "strong").to_document()
    (tmp_path / "run.json").write_text(json.dumps(document, sort_keys=True, indent=2), encoding=encoding)
    assert certcore.check(tmp_path / "run.json").certificate.answer == "found"


@pytest.mark.parametrize(
    "content", [b"", b"\xff\xfe\xff", b"[]", b"[" * 100_000, b'{"a": 1e99999999999999999999}']
)
def test_a_file_that_is_no_certificate(cli, tmp_path, content):
    (tmp_path / "run.json").write_bytes(content)
    assert cli("check", "run.json").status == 2
    with pytest.raises(certcore.InvalidCertificate):
        certcore.check("run.json")


def test_the_main_job_loads_no_heavy_library():
    run = python("-X", "importtime", "-m", "certcore", "solve", POOL)
    loaded = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "certcore.solvers.matching.two_way_clearing" in loaded
    assert not loaded & {"networkx", "numpy", "z3", "pysat", "highspy", "jinja2", "yaml", "openpyxl"}


def test_certificates_do_not_depend_on_the_hash_seed(tmp_path):
    for seed in "12":
        options = ["--split", 25, "--objective", "max-weight", "-o", tmp_path / seed]
        assert python("-m", "certcore", "solve", POOL, *options, PYTHONHASHSEED=seed).returncode == 0
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


@needs_posix
def test_ctrl_c_ends_a_long_run_and_writes_nothing(tmp_path):
    saidman_pool(Random(0), 400, 45).save(tmp_path / "game.json")
    announce = "import certcore.solvers.search_engine as e; f = e.solve\n"
    announce += "e.solve = lambda *a: print(flush=True) or f(*a)"
    command = [sys.executable, "-c", f"{announce}; from certcore.cli.app import main; main()"]
    command += ["solve", tmp_path / "game.json", "--core", "strong", "-o", tmp_path / "run.json"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 130 and not (tmp_path / "run.json").exists()


def test_an_auditor_can_tie_a_certificate_to_a_game_file(tmp_path, path_game):
    certcore.solve(PATH).save(tmp_path / "run.json")
    games = [tmp_path / "game.json", POOL, tmp_path / "matching.json"]
    runs = [python("-S", "-m", "certcore.checker", tmp_path / "run.json", "--game", game) for game in games]
    assert [run.returncode for run in runs] == [0, 1, 2]
    with pytest.raises(certcore.InputError, match="Expected a Game"):
        certcore.check(tmp_path / "run.json", "game.json")
