"""What `check` prints is what it proved, about every certificate that it was given."""

import json
import os
from pathlib import Path

import pytest

import certcore
from certcore import Game
from certcore.checker.verdicts import check_paths
from tests.checker.test_forged_steps import PATH, solved
from tests.conftest import needs_posix

TRIANGLE = Game({x: [x] for x in "abc"}, [("a", "b"), ("b", "c"), ("a", "c")])
CHAIN = Game.from_arcs({"A": ["a"]}, [("x", "a", 2.5)], ["x"], 2, 1)
CYCLE = Game.from_arcs({"A": ["a", "b", "c"]}, [("a", "b"), ("b", "c"), ("c", "a")])
WITH_CHAINS = "with two-way exchanges and chains of up to 1 pair allowed, the matching is in the weak core"
LARGEST = "none in the core has more than 2 transplants"
FOUND = "the matching is in the weak core"


@pytest.mark.parametrize(
    "run, words",
    [
        (lambda: certcore.solve(TRIANGLE, "strong"), "the strong core is empty"),
        (lambda: certcore.verify(PATH, [("a", "b")]), FOUND),
        (lambda: certcore.verify(PATH, []), "the matching is blocked, so it is not in the weak core"),
        (lambda: certcore.solve(PATH), f"{FOUND}, and {LARGEST}"),
        (
            lambda: certcore.solve(PATH, objective="min-weight"),
            f"{FOUND}, and none in the core has less weight than 1",
        ),
        (
            lambda: certcore.solve(PATH, objective="max-weight"),
            f"{FOUND}, and none in the core has more weight than 2",
        ),
        (
            lambda: certcore.solve(PATH, objective="transplants-then-weight"),
            f"{FOUND}, and {LARGEST}, or ties so far and has more weight than 2",
        ),
        (
            lambda: certcore.solve(PATH, engine="cycles"),
            f"{FOUND}, and none in the core has more than 2 transplants",
        ),
        (
            lambda: certcore.verify(CYCLE, []),
            "with cycles of up to 3 pairs and no chains allowed, the matching is blocked, so it is not in "
            "the weak core",
        ),
        (
            lambda: certcore.solve(CHAIN),
            f"{WITH_CHAINS}, and none in the core has more than 1 transplant",
        ),
        (
            lambda: certcore.solve(CHAIN, objective="transplants-then-weight"),
            f"{WITH_CHAINS}, and none in the core has more than 1 transplant, or ties so far and has more "
            "weight than 2.5",
        ),
        (
            lambda: certcore.solve(CHAIN, objective="fewest-three-way,exchanges,back-arcs"),
            f"{WITH_CHAINS}, and none in the core has fewer than 0 three-way exchanges, or ties so far and "
            "has more than 1 exchange, or ties so far and has more than 0 back-arcs",
        ),
        (
            lambda: certcore.verify(Game.from_arcs({"A": ["a"]}, [("a", "a")], max_cycle=2), [["a"]]),
            f"with two-way exchanges, compatible pairs and no chains allowed, {FOUND}",
        ),
    ],
)
def test_the_claim_in_words(run, words, tmp_path, capsys):
    result, path = run(), tmp_path / "run.json"
    result.save(path)
    assert check_paths([path]) == 0
    words = "with only two-way exchanges and no chains allowed, " * result.game.two_way + words
    relied = [f"  relies on: {theorem}" for theorem in result.theorems]
    assert capsys.readouterr().out.splitlines() == [f"VALID: {path}: {words}.", *relied]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_false_certificate_in_a_folder_is_found_in_any_encoding(encoding, tmp_path):
    (tmp_path / "true.json").write_text(json.dumps(solved()))
    (tmp_path / "false.json").write_text(json.dumps(solved() | {"core": "strong"}), encoding=encoding)
    assert check_paths([tmp_path]) == 1


@pytest.mark.parametrize(
    "names, status",
    [("v", 0), ("vo", 3), ("ov", 3), ("vou", 2), ("vuoi", 1), ("iv", 1), ("ve", 2), ("vm", 2)],
)
def test_the_worst_verdict_is_the_exit_status(names, status, tmp_path, capsys):
    """Valid, open, unreadable, invalid, an empty folder and a missing file."""
    changes = {"v": {}, "o": {"proof": None}, "u": {"format": "other"}, "i": {"core": "strong"}}
    for name, change in changes.items():
        (tmp_path / name).write_text(json.dumps(solved() | change))
    (tmp_path / "e").mkdir()
    assert check_paths([tmp_path / name for name in names]) == status
    valid, invalid, unreadable, unproved = (sum(map(names.count, kind)) for kind in ("v", "i", "uem", "o"))
    out, err = capsys.readouterr()
    total = f"{valid} valid, {invalid} invalid, {unreadable} unreadable, {unproved} not proved.\n"
    assert out.endswith(total) == (len(names) > 1) and err.count("Error: ") == unreadable


def test_a_folder_is_searched_for_certificates_only(tmp_path, capsys):
    (tmp_path / "inner.json").mkdir()
    (tmp_path / "inner.json" / "run.json").write_text(json.dumps(solved()))
    PATH.save(tmp_path / "game.json")
    assert check_paths([tmp_path]) == 0 and "VALID" in capsys.readouterr().out
    (tmp_path / "cut.cert.json").write_text("{")
    assert check_paths([tmp_path]) == 2


def test_a_file_in_a_folder_that_cannot_be_opened_is_reported(tmp_path, monkeypatch, capsys):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "run.json").write_text(json.dumps(solved()))
    with monkeypatch.context() as patch:
        patch.setattr("builtins.open", refuse)
        assert check_paths([tmp_path]) == 2
    assert "Permission denied" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["BAD.CERT.JSON", "bad.Json", "bad", "bad.cert.json.bak", ".old/.bad.txt"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_false_certificate_is_found_under_any_name(name, encoding, tmp_path, capsys):
    (tmp_path / "true.json").write_text(json.dumps(solved()))
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("\n" + json.dumps(solved() | {"core": "strong"}), encoding=encoding)
    assert check_paths([tmp_path]) == 1
    out = capsys.readouterr().out
    assert f"INVALID: {tmp_path / name}" in out and "Skipped" not in out


def test_a_name_in_capitals_is_enough(tmp_path, capsys):
    (tmp_path / "true.json").write_text(json.dumps(solved()))
    (tmp_path / "CUT.CERT.JSON").write_text("")
    assert check_paths([tmp_path]) == 2 and "CUT.CERT.JSON" in capsys.readouterr().err


@pytest.mark.parametrize("before", [70_000, (1 << 20) - 25, 1 << 21])
def test_the_format_is_found_anywhere_in_the_file(before, tmp_path):
    late = {"source": "x" * (before - 2)} | solved() | {"core": "strong"}
    (tmp_path / "late").write_text(json.dumps(late))
    assert check_paths([tmp_path]) == 1


@needs_posix
def test_the_other_files_are_counted(tmp_path, capsys):
    text = json.dumps(solved())
    (tmp_path / "run.json").write_text(text)
    PATH.save(tmp_path / "game.json")
    (tmp_path / "notes.md").write_text(f"It wrote {text}")
    (tmp_path / "empty").write_text("")
    (tmp_path / ".run.json.0123abcd.part").write_text(text[:-9])
    os.mkfifo(tmp_path / "pipe.cert.json")
    assert check_paths([tmp_path]) == 0
    assert capsys.readouterr().out.endswith("Skipped 5 other files, with no sign of being a certificate.\n")


@needs_posix
def test_a_linked_folder_is_searched_once_and_a_broken_link_is_reported(tmp_path, capsys):
    inside, outside = tmp_path / "inside", tmp_path / "outside"
    inside.mkdir()
    outside.mkdir()
    (outside / "run.json").write_text(json.dumps(solved()))
    (inside / "link").symlink_to(outside)
    (outside / "back").symlink_to(inside)
    assert check_paths([inside]) == 0 and capsys.readouterr().out.count("VALID") == 1
    (inside / "gone").symlink_to(tmp_path / "nowhere")
    assert check_paths([inside]) == 2
    assert "gone: cannot be read (No such file or directory)" in capsys.readouterr().err


def test_a_folder_that_cannot_be_listed_is_reported(tmp_path, monkeypatch, capsys):
    def listing(folder, listed=Path.iterdir):
        if folder.name == "closed":
            raise PermissionError(13, "Permission denied")
        return listed(folder)

    (tmp_path / "closed").mkdir()
    (tmp_path / "run.json").write_text(json.dumps(solved()))
    monkeypatch.setattr(Path, "iterdir", listing)
    assert check_paths([tmp_path]) == 2
    out, err = capsys.readouterr()
    assert "closed: cannot be read (Permission denied)" in err and "1 valid, 0 invalid, 1 unreadable" in out


@pytest.mark.parametrize("returned, status", [(0, 1), (4, 4)])
def test_what_follows_a_verdict_sees_only_certificates_with_no_false_step(returned, status, tmp_path, capsys):
    changes = {"a": {}, "b": {"core": "strong"}, "c": {"format": "other"}, "d": {"proof": None}}
    for name, change in changes.items():
        (tmp_path / name).write_text(json.dumps(solved() | change))
    seen = []

    def afterwards(path, certificate):
        seen.append((path.name, certificate.answer, capsys.readouterr().out.splitlines()[-1].split(":")[0]))
        return returned if path.name == "a" else 0

    assert check_paths([tmp_path / name for name in changes], afterwards=[afterwards]) == status
    assert seen == [("a", "found", "VALID"), ("d", "found", "NOT PROVED")]
