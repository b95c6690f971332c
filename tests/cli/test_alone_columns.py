"""The columns Alone and Gain: their proof in the certificate, and what is said when there is none."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import certcore
from certcore import Game, InternalError, InvalidCertificate
from certcore.checker import audit
from certcore.explain import alone_figures
from certcore.solvers import objections
from certcore.support.clock import OutOfTime
from tests.cli.test_after_a_no import press_ctrl_c_in
from tests.conftest import ROOT
from tests.explain.report.reading import read, rows, section, text, with_class

PLAYERS = {"A": ["a1", "a2", "a3"], "B": ["b"]}
ARCS = [("a1", "a2"), ("a2", "a3"), ("a3", "a1"), ("a3", "b"), ("b", "a3")]
COVERED, NOT_COVERED = "the command below covers it", "the command below does not cover it"


@pytest.fixture(params=["two-way", "cycles"])
def game(request, cli):
    game = Game(PLAYERS, ARCS) if request.param == "two-way" else Game.from_arcs(PLAYERS, ARCS)
    game.save("game.json")
    Path("none.json").write_text("[]")
    return game


def proof_in(name):
    return json.loads(Path(name).read_text())["proof"]


def alone_on(page):
    return [row[3] for row in rows(with_class(page, "cc-shares")[0])]


def expected(game):
    return ["2", "0", "2"] if game.two_way else ["3", "0", "3"]


@pytest.mark.parametrize(("question", "status"), [(["solve"], 0), (["verify", "none.json"], 1)])
def test_the_commands_save_the_proof_whatever_they_print(question, status, game, cli):
    command = question[0], "game.json", *question[1:]
    run = cli(*command, "-o", "plain.json", "--report", "page.html")
    assert run.status == cli(*command, "-o", "quiet.json", "--json").status == status
    assert Path("plain.json").read_bytes() == Path("quiet.json").read_bytes()
    assert proof_in("plain.json")["alone"] and cli("check", "plain.json").status == 0
    assert [
        line.split()[2] for line in run.out.splitlines() if line[:3] in (" A ", " B ", " To")
    ] == expected(game)
    cli("report", "plain.json", "-o", "later.html")
    for page in map(read, map(Path, ("page.html", "later.html"))):
        assert alone_on(page) == expected(game) and COVERED in text(section(page, "check"))


def test_a_certificate_without_the_part_has_it_proved_for_the_page(game, cli):
    result = certcore.solve(game)
    result.save("python.json")
    result.save_report("python.html", "python.json")
    cli("report", "python.json", "-o", "file.html")
    cli("solve", "game.json", "--engine", "sat", "-o", "sat.json", "--report", "sat.html")
    assert (
        "alone" not in result.proof
        and "alone" not in proof_in("python.json")
        and proof_in("sat.json") is None
    )
    for page in (read(Path(f"{name}.html")) for name in ("python", "file", "sat")):
        assert alone_on(page) == expected(game) and NOT_COVERED in text(section(page, "check"))


def test_nothing_is_proved_that_nobody_will_see(game, cli, monkeypatch):
    monkeypatch.delattr(alone_figures, "prove_alone")
    assert certcore.solve(game).certified and cli("solve", "game.json", "--json").status == 0


def test_a_saved_proof_is_not_made_again(game, cli, monkeypatch):
    cli("solve", "game.json", "-o", "run.json")
    monkeypatch.delattr(alone_figures, "prove_alone")
    assert cli("report", "run.json", "-o", "page.html").status == 0
    assert alone_on(read(Path("page.html"))) == expected(game)


def out_of_time(*_):
    raise OutOfTime


def too_little(game, _):
    return {"matching": [], "separator": [], "players": [None] * len(game.names)}


@pytest.mark.parametrize(("prover", "reason"), [(out_of_time, "Time ran out"), (too_little, "proof failed")])
def test_the_answer_stands_without_the_figures(prover, reason, game, cli, monkeypatch):
    monkeypatch.setattr(alone_figures, "prove_alone", prover)
    run = cli("solve", "game.json", "-o", "run.json", "--report", "page.html")
    assert run.status == 0 and "alone" not in proof_in("run.json") and cli("check", "run.json").status == 0
    for shown in (run.out, text(read(Path("page.html")))):
        assert "Certified" in shown and reason in shown
        assert "Alone" not in shown and "Gain" not in shown and "command below" not in shown
    quiet = cli("solve", "game.json", "-o", "run.json", "--json")
    assert quiet.status == 0 and reason in quiet.err and json.loads(quiet.out)["answer"] == "found"


def test_ctrl_c_there_keeps_the_answer(game, cli, monkeypatch):
    press_ctrl_c_in(monkeypatch, alone_figures, "prove_alone")
    run = cli("solve", "game.json", "-o", "run.json", "--report", "page.html")
    assert run.status == 130 and "Certified" in run.out and "Alone" not in run.out
    assert cli("check", "run.json").status == 0 and "✓ Certified" in text(read(Path("page.html")))


def test_a_part_that_check_would_refuse_stays_out_of_the_file(game, cli, monkeypatch):
    monkeypatch.setattr(audit, "BASE_WORK", 5)
    monkeypatch.setattr(audit, "WORK_PER_VALUE", 0)
    cli("verify", "game.json", "none.json", "-o", "run.json", "--report", "page.html")
    assert proof_in("run.json") == {} and cli("check", "run.json").status == 0
    assert alone_on(page := read(Path("page.html"))) == expected(game) and NOT_COVERED in text(page)


def test_a_false_part_is_never_shown(game, cli):
    result = certcore.verify(game, [])
    forged = replace(result, proof={"alone": too_little(game, None)})
    forged.save("forged.json")
    run = cli("report", "forged.json", "-o", "page.html")
    assert run.status == 1 and run.err.startswith("INVALID: forged.json: proof.alone")
    with pytest.raises(InvalidCertificate, match=r"^proof\.alone"):
        forged._repr_html_()


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda cycle: [replace(cycle[0], plan=[]), *cycle[1:]], "not those of the matching"),
        (lambda cycle: [replace(cycle[0], offer=cycle[-1].offer), *cycle[1:]], "blocking"),
        (lambda cycle: cycle[:1], "does not meet"),
    ],
)
def test_the_example_of_an_empty_core_goes_through_the_checker(spoil, complaint, tmp_path, monkeypatch):
    shortened = objections._shortened
    monkeypatch.setattr(objections, "_shortened", lambda cycle: spoil(shortened(cycle)))
    result = certcore.solve(certcore.load(ROOT / "examples" / "empty-core-small.json"))
    with pytest.raises(InternalError, match=complaint):
        result.save_report(tmp_path / "page.html")
