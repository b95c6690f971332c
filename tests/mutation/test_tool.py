"""The mutation command, on a project of one small file."""

import subprocess
import sys

import pytest

from tests.conftest import ROOT
from tests.mutation.command import SCOPE, SURVIVORS
from tests.mutation.mutants import Source
from tests.mutation.survivors import read_accepted
from tests.mutation.trials import Broken

GATE = """
import threading

LIMIT = 3

def require(condition, complaint):
    if not condition:
        raise ValueError(complaint)

def admit(size):
    require(size <= LIMIT, f"over {LIMIT + 1}")

def spin(forever=None):
    while forever is not None:
        pass

def wait(forever=None):
    while forever is not None:
        _ = threading.Event().wait()

def hoard(greedy=None):
    if greedy:
        bytes(3_000_000_000)
"""
TESTS = """
import pytest
from toy.gate import admit, hoard, spin, wait

def test_gate():
    admit(2), spin(), wait(), hoard()
    with pytest.raises(ValueError):
        admit(4)
"""
WEAK_SPOTS = [
    "LIMIT: LIMIT = «3 → 2»",
    "admit: require(«size <= LIMIT → size < LIMIT», f'over {LIMIT + 1}')",
    "hoard: if «greedy → False»:",
    "hoard: «bytes(3000000000) → pass»",
    "hoard: bytes(«3000000000 → 3000000001»)",
    "hoard: bytes(«3000000000 → 2999999999»)",
]
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="the command forks and limits memory")


@pytest.fixture
def toy(tmp_path):
    scope = 'mutate = ["toy/gate.py"]\ntests = ["toy/test_*.py"]\ninputs = ["toy/*.py"]'
    for name, text in {"toy/gate.py": GATE, "toy/test_gate.py": TESTS, SCOPE: scope, SURVIVORS: ""}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def run(root, *arguments):
    start = (
        "import sys, pathlib; from tests.mutation import command, trials; "
        "trials.SPARE_SECONDS, trials.IDLE_SECONDS = 0.2, 0.5; "
        "sys.path.insert(0, sys.argv[1]); sys.exit(command.main(pathlib.Path(sys.argv[1]), sys.argv[2:]))"
    )
    command = [sys.executable, "-X", "utf8", "-c", start, root, *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")


def accept(root, names):
    listed = "".join(f"'''{name}''',\n" for name in names)
    text = f'[["toy/gate.py"]]\nstricter = "A reason."\nmutants = [\n{listed}]'
    (root / SURVIVORS).write_text(text, encoding="utf-8")


def named(output):
    return [line.strip() for line in output.splitlines() if "«" in line]


@needs_linux
def test_the_command_passes_only_while_the_list_is_exactly_the_survivors(toy):
    first = run(toy, "--jobs", "2")
    assert (first.returncode, named(first.stdout)) == (1, WEAK_SPOTS), first.stderr
    # The mutant that hoards is killed by the limit on memory, and those that spin or wait are timed out.
    assert first.stdout.splitlines()[-1].split() == ["all", "16", "8", "2", "0", "0", "0", "0", "6"]
    assert (toy / "toy/gate.py").read_text() == GATE

    accept(toy, WEAK_SPOTS)
    resumed = run(toy, "gate.py")
    assert (resumed.returncode, resumed.stderr) == (0, "")

    (toy / "toy/gate.py").write_text("\n\n" + GATE.partition("def spin")[0] + "spin = wait = hoard = list")
    (toy / "toy/test_gate.py").write_text(TESTS.replace("admit(2)", "admit(3)"))
    changed = run(toy)
    assert changed.returncode == 1 and sorted(named(changed.stdout)) == sorted(WEAK_SPOTS)
    assert (changed.stdout.count("but killed by"), changed.stdout.count("no longer exists")) == (2, 4)


@needs_linux
@pytest.mark.parametrize(
    "tests, complaint",
    [
        (TESTS.replace("admit(4)", "admit(3)"), "test_gate fails without any mutant\n"),
        (TESTS + "import nothing_of_that_name", "could not be collected"),
        ("seen = []\ndef test_first(): seen.append(1)" + TESTS + "    assert seen", "when it runs alone"),
    ],
    ids=["failing", "not importable", "dependent"],
)
def test_tests_that_fail_without_a_mutant_kill_nothing(toy, tests, complaint):
    (toy / "toy/gate.py").write_text(
        GATE.partition("def spin")[0].replace("3", "len('abc')") + "spin = wait = hoard = list"
    )
    (toy / "toy/test_gate.py").write_text(tests)
    broken = run(toy)
    assert broken.returncode == 2 and complaint in broken.stderr


@pytest.mark.parametrize(
    "statement, changes",
    [
        ("check(a)", ["check(a) → pass"]),
        ("return a < b", ["a < b → a >= b", "a < b → a <= b"]),
        ("return require(a == b, 1 + 2)", ["a == b → a != b", "a == b → a <= b", "a == b → a >= b"]),
        ("return a and b", ["a and b → a or b", "a and b → b", "a and b → a"]),
        ("return a - b", ["a - b → a + b", "a - b → a"]),
        ("return max(a, *b)", ["max(a, *b) → min(a, *b)", "max(a, *b) → a"]),
        ("return min(a, b)", ["min(a, b) → max(a, b)", "min(a, b) → a", "min(a, b) → b"]),
        ("return any(a)", ["any(a) → all(a)"]),
        ("return integer(a, b)", ["integer(a, b) → a", "integer(a, b) → integer(a)"]),
        ("return 0", ["0 → 1", "0 → -1"]),
        ("a = b", ["a = b → pass"]),
        ("c = b", []),
    ],
)
def test_the_mutants_of_a_statement(statement, changes, tmp_path):
    (tmp_path / "one.py").write_text(f"def f(a, b):\n    {statement}")
    names = [mutant.name for mutant in Source(tmp_path, "one.py").mutants]
    assert [name.partition("«")[2].partition("»")[0] for name in names] == changes


@pytest.mark.parametrize(
    "entry, complaint",
    [
        ('mutants = ["a"]', "a reason"),
        ('mutants = ["a"]\nharmless = "Why."', "a reason"),
        ('mutants = ["a", "a"]\nwork = "Why."', "listed twice"),
    ],
)
def test_a_survivor_is_listed_once_with_a_reason(entry, complaint, tmp_path):
    (tmp_path / "list.toml").write_text(f'[["one.py"]]\n{entry}')
    with pytest.raises(Broken, match=complaint):
        read_accepted(tmp_path / "list.toml")


@needs_linux
def test_a_call_of_super_can_be_removed(toy):
    (toy / "toy/gate.py").write_text(
        "class Gate(list):\n    def __init__(self):\n        super().__init__('x')\n"
    )
    (toy / "toy/test_gate.py").write_text("from toy.gate import Gate\ndef test_gate():\n    assert Gate()\n")
    done = run(toy)
    assert done.returncode == 0 and "statement removed" in done.stdout, done.stderr
