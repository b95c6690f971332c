"""A crash of another solver is no answer, even where "blocked" or "empty" would be true."""

import json
from pathlib import Path

import pytest

import certcore
from certcore.fuzzing import outside_solver
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.examine import Settings, repeat
from certcore.fuzzing.probes import Probe
from certcore.fuzzing.solver_call import Reply
from tests.conftest import needs_posix
from tests.fuzzing.test_fuzz import saved, solver

# What real programs wrote, with their folder left out.
ENDINGS = json.loads(Path(__file__).with_name("recorded_endings.json").read_text(encoding="utf-8"))
BLOCKED = Case(certcore.Game({"A": ["a", "b"]}, [("a", "b")]), [], "0/0")
STABLE = Case(BLOCKED.game, [("a", "b")], "0/0")
VERIFY, SOLVE = (Probe("against", "search", "strong", objective) for objective in (None, "transplants"))

ONLY_WITH_EDGES = "import json, sys\nif not json.load(open(sys.argv[1]))['edges']: sys.exit(0)\n"
HANDLED = "import traceback\ntry: import absent\nexcept ImportError: traceback.print_exc()\n"
LOG = "print('Error: no stable plan, exception for nobody', file=sys.stderr)\n"


def run(source, case=BLOCKED):
    return repeat(case, VERIFY, Settings(against=solver(source)))


@pytest.mark.parametrize("name", ENDINGS)
def test_recorded_endings_are_told_apart(name, monkeypatch):
    reply = Reply(ENDINGS[name]["status"], "", "starting\n" + ENDINGS[name]["stderr"])
    monkeypatch.setattr(outside_solver, "call_solver", lambda *_: reply)
    triangle = certcore.Game({v: [v] for v in "abc"}, [("a", "b"), ("b", "c"), ("a", "c")])
    for case, probe in (BLOCKED, VERIFY), (Case(triangle, [], "0/0"), SOLVE):
        finding = repeat(case, probe, Settings(against="true"))
        if name.startswith("honest"):
            assert finding is None
        else:
            assert finding.kind == "solver crashed" and "answers" not in finding.message
            assert finding.last_words[-1].strip()[:40] == reply.errors.strip().split("\n")[-1].strip()[:40]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("{}['x']", "status 1, after a Python traceback"),
        ("sys.stderr = sys.stdout; {}['x']", "after a Python traceback"),
        ("raise ValueError('two\\nlines')", "after a Python traceback"),
        ('print(\'{"coalition": ["A"]}\'); 1 / 0', "after a Python traceback"),
        pytest.param("import os; os.kill(os.getpid(), 9)", "is killed by SIGKILL", marks=needs_posix),
        ("sys.exit(139)", "as a shell does for SIGSEGV"),
    ],
)
def test_a_crash_is_found_though_blocked_is_true(cli, source, message):
    finding = run(ONLY_WITH_EDGES + source)
    assert finding.kind == "solver crashed" and message in finding.message


@pytest.mark.parametrize(
    "source", [ONLY_WITH_EDGES + LOG, ONLY_WITH_EDGES + HANDLED + LOG, HANDLED + ONLY_WITH_EDGES]
)
def test_a_solver_that_logs_and_exits_with_1_has_not_crashed(cli, source):
    assert run(source + "sys.exit(1)") is None


def test_a_wrong_answer_after_a_routine_trace_is_a_wrong_answer(cli):
    assert run(HANDLED + ONLY_WITH_EDGES + "sys.exit(1)", STABLE).kind == "solver wrong"
    assert run(HANDLED + ONLY_WITH_EDGES + "1 / 0").kind == "solver crashed"


def test_where_a_crash_cannot_be_told_from_a_wrong_answer_both_are_named(cli):
    finding = run(
        ONLY_WITH_EDGES + "import atexit; atexit.register(print, 'bye', file=sys.stderr); 1 / 0", STABLE
    )
    assert "seems to crash" in finding.message and "If not, it answers blocked" in finding.message
    assert "may also mean an error" in run(ONLY_WITH_EDGES + "sys.exit('no licence')", STABLE).message


def test_a_crash_is_shown_saved_and_replayed_as_plain_text(cli):
    command = solver("raise ValueError(chr(27) + ']0;title')")
    first = cli("fuzz", "--against", command, "--jobs", 0)
    failure = saved()[2]
    assert failure["kind"] == "solver crashed" and "ValueError" in failure["last_words"][-1]
    for shown in first, cli("fuzz", "--replay", failure["replay"].split()[3], "--against", command):
        assert shown.status == 1 and "crashes" in shown.out and "ValueError: \\x1b]0;title" in shown.out
        assert "\x1b" not in shown.out + shown.err


def test_a_long_trace_is_shown_with_the_error_that_opens_it(monkeypatch):
    errors = (
        "log\n" * 9
        + 'Exception in thread "main" java.lang.StackOverflowError\n'
        + "\tat S.f(S.java:1)\n" * 1024
    )
    monkeypatch.setattr(outside_solver, "call_solver", lambda *_: Reply(1, "", errors))
    words = repeat(BLOCKED, VERIFY, Settings(against="true")).last_words
    assert "StackOverflowError" in words[1] and len(words) < 20
