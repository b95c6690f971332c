"""No file under a folder goes unchecked or uncounted."""

import json
from pathlib import Path

import certcore
from certcore.checker.verdicts import check_paths
from tests.checker.test_forged_steps import PATH, solved
from tests.conftest import needs_posix


def test_the_files_after_an_inner_folder_are_checked_too_and_all_in_order(tmp_path, capsys):
    (tmp_path / "c").mkdir()
    for name in ("b", "e", "c/run", "a", "d"):
        (tmp_path / name).write_text(json.dumps(solved() | ({"core": "strong"} if name == "e" else {})))
    assert check_paths([tmp_path]) == 1
    checked = [line.split(": ")[1] for line in capsys.readouterr().out.splitlines() if "VALID: " in line]
    assert checked == [str(tmp_path / name) for name in ("a", "b", "c/run", "d", "e")]


def test_every_verdict_error_and_skipped_file_is_counted(tmp_path, capsys):
    (tmp_path / "run.json").write_text(json.dumps(solved()))
    (tmp_path / "notes").mkdir()
    (tmp_path / "notes" / "today.md").write_text("Nothing.")
    assert check_paths([tmp_path / "run.json", tmp_path / "notes"] * 2) == 2
    assert capsys.readouterr().out.splitlines()[-2:] == [
        "Skipped 2 other files, with no sign of being a certificate.",
        "2 valid, 0 invalid, 2 unreadable, 0 not proved.",
    ]


def test_a_file_that_is_named_is_never_skipped(tmp_path, capsys):
    (tmp_path / "notes.md").write_text("Nothing.")
    assert check_paths([tmp_path / "notes.md"]) == 2
    assert capsys.readouterr().out == ""


def test_a_json_file_that_holds_a_certificate_in_a_list_is_reported(tmp_path):
    (tmp_path / "true.json").write_text(json.dumps(solved()))
    (tmp_path / "wrapped.json").write_text(json.dumps([solved()]))
    assert check_paths([tmp_path]) == 2


@needs_posix
def test_what_cannot_be_read_gets_one_error_with_its_remedy(tmp_path, monkeypatch, capsys):
    def refuse(_):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "gone").symlink_to(tmp_path / "nowhere")
    assert check_paths([tmp_path]) == 2
    assert capsys.readouterr().err.endswith("Mend or remove the link.\n")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "iterdir", refuse)
        assert check_paths([tmp_path]) == 2
    assert capsys.readouterr().err.endswith("Make it readable, or move it.\n")


def test_a_summary_is_reported_in_a_json_file_and_skipped_in_a_log(tmp_path):
    summary = json.dumps(certcore.solve(PATH).summary())
    (tmp_path / "true.json").write_text(json.dumps(solved()))
    (tmp_path / "run.log").write_text(summary)
    assert check_paths([tmp_path]) == 0
    (tmp_path / "run.json").write_text(summary)
    assert check_paths([tmp_path]) == 2


def test_what_follows_a_verdict_can_contradict_it_but_proves_nothing(tmp_path, capsys):
    (tmp_path / "open.json").write_text(json.dumps(solved() | {"proof": None}))
    (tmp_path / "true.json").write_text(json.dumps(solved()))
    assert check_paths([tmp_path], afterwards=[lambda *_: 0]) == 3
    assert check_paths([tmp_path], afterwards=[lambda *_: 4]) == 4
    assert capsys.readouterr().out.endswith(
        "0 valid, 0 invalid, 0 unreadable, 0 not proved, 2 contradicted.\n"
    )


def test_a_pattern_stands_for_every_file_that_it_matches(tmp_path, capsys):
    (tmp_path / "a.json").write_text(json.dumps(solved()))
    (tmp_path / "b.json").write_text(json.dumps(solved() | {"answer": "empty"}))
    assert check_paths([tmp_path / "?.json"]) == 1
    assert "a.json" in capsys.readouterr().out.split("b.json")[0]


@needs_posix
def test_a_file_that_is_named_like_a_pattern_stands_for_itself(tmp_path):
    (tmp_path / "?.json").write_text(json.dumps(solved()))
    (tmp_path / "b.json").write_text("{")
    assert check_paths([tmp_path / "?.json"]) == 0
