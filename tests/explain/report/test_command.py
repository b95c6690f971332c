"""`certcore report`, the `--report` option and the summary for notebooks."""

import itertools
import json
import os
import re
import shlex
import subprocess
import sys

import pytest

import certcore
from certcore.api import run_solve
from certcore.explain.sentences import verdict
from tests.conftest import ROOT
from tests.explain.report.reading import page_of, parse, read, section, text, with_class
from tests.explain.report.samples import HOSTILE, KINDS, forked, ring, sample
from tests.solvers.test_time_limits import Countdown


@pytest.mark.parametrize("kind", KINDS)
def test_report_exits_0_only_for_a_proved_answer(kind, cli, tmp_path):
    sample(kind).save("run.cert.json")
    run, proved = cli("report", "run.cert.json", "-o", "page.html"), kind not in ("unknown", "no-proof")
    words = text(read(tmp_path / "page.html"))
    assert (run.status, run.out) == (0 if proved else 3, "")
    assert ("✓ Certified" in words, "Not certified" in words) == (proved, not proved)
    assert ("Claimed without proof" in words) == (kind == "no-proof")
    assert verdict(sample(kind)) in words and "certcore check run.cert.json" in words


def test_an_unfinished_optimisation_is_not_certified_as_the_best(cli, tmp_path):
    game = sample("weighted").game
    runs = (run_solve(game, "weak", "min-weight", "search", Countdown(n)) for n in itertools.count())
    result = next(run for run in runs if run.answer == "found" and run.objective.bound is not None)
    assert not result.objective.optimal
    result.save("run.cert.json")
    assert cli("report", "run.cert.json", "-o", "page.html").status == 3
    words = text(read(tmp_path / "page.html"))
    assert "Not certified as the best" in words and "Proved bound" in words and "✓" not in words


def test_an_invalid_certificate_gets_status_1_and_no_page(cli, tmp_path):
    document = sample("found").to_document() | {
        "question": "verify",
        "answer": "in-core",
        "matching": [],
        "donors": [],
        "ranking": None,
    }
    document["utilities"] = dict.fromkeys(document["utilities"], 0)
    (tmp_path / "forged.json").write_text(json.dumps(document))
    (tmp_path / "old.html").write_text("as it was")
    for page in ("page.html", "old.html"):
        run = cli("report", "forged.json", "-o", page)
        assert run.status == 1 and run.err.startswith("INVALID: forged.json: proof.stable")
    assert not (tmp_path / "page.html").exists() and (tmp_path / "old.html").read_text() == "as it was"


@pytest.mark.parametrize(
    ("source", "page"),
    [("absent.json", "p.html"), ("game.json", "p.html"), ("c.json", "absent/p.html"), ("c.json", "c.json")],
)
def test_bad_input_gets_status_2_and_harms_nothing(source, page, cli, tmp_path):
    sample("empty").save("c.json")
    sample("empty").game.save("game.json")
    run = cli("report", source, "-o", page)
    assert run.status == 2 and run.err.count("\n") == 1
    assert sorted(os.listdir()) == ["c.json", "game.json"] and certcore.check("c.json")


@pytest.mark.parametrize("name", ["it's $(a) <b>; c.json", "-o.json"])
def test_the_command_on_the_page_checks_the_certificate(name, cli, tmp_path):
    sample("empty").save(name)
    assert cli("report", "-o", "page.html", "--no-work-limit", "--", name).status == 0
    program, *arguments = shlex.split(text(section(read(tmp_path / "page.html"), "check").find("pre")))
    assert (program, arguments[:2]) == ("certcore", ["check", "--no-work-limit"])
    assert cli(*arguments).status == 0


def test_names_are_text_in_the_terminal_and_on_the_page(cli, tmp_path):
    ring([HOSTILE, "[bold]"]).save("game.json")
    (tmp_path / "plan.json").write_text("[]")
    run = cli("verify", "game.json", "plan.json", "--report", "page.html")
    words = text(read(tmp_path / "page.html"))
    assert run.status == 1 and "No certificate file was saved" in words
    assert all(name in shown for name in (HOSTILE, "[bold]") for shown in (run.out, words))


def test_solve_and_structure_write_pages(cli, tmp_path):
    forked().save("game.json")
    run = cli("solve", "game.json", "--core", "strong", "--cross-check", "-o", "c.json", "--report", "p.html")
    words = text(read(tmp_path / "p.html"))
    assert run.status == 1 and "certcore check c.json" in words and "Cross-check, SAT: agrees" in words
    assert cli("solve", "game.json", "--engine", "sat", "--report", "p.html").status == 0
    assert "The sat engine gives no proof" in text(read(tmp_path / "p.html"))
    assert cli("structure", "game.json", "--report", "p.html").status == 0
    assert "δ-path 1" in text(read(tmp_path / "p.html"))


def test_the_page_has_the_same_bytes_whatever_the_hash_seed_and_needs_no_scipy(tmp_path):
    sample("blocked").save(tmp_path / "c.json")
    program = "import sys; sys.modules['scipy'] = None; from certcore.cli.app import main; main()"
    for seed in "12":
        subprocess.run(
            [sys.executable, "-c", program, "report", tmp_path / "c.json", "-o", tmp_path / seed],
            cwd=ROOT,
            env=os.environ | {"PYTHONHASHSEED": seed},
            check=True,
        )
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


@pytest.mark.parametrize("kind", ["blocked", "empty", "weighted"])
def test_a_notebook_shows_the_same_summary_with_styles_of_its_own(kind, tmp_path):
    fragment, page = parse(sample(kind)._repr_html_()), page_of(sample(kind), tmp_path)
    for part in ("cc-verdict", "cc-shares"):
        assert text(with_class(fragment, part)[0]) == text(with_class(page, part)[0])
    styles = re.sub(r"/\*.*?\*/|:is\(.*?\)|@container[^{]*\{", "", fragment.find("style").text)
    selectors = [one.strip() for rule in re.findall(r"([^{}]+)\{", styles) for one in rule.split(",")]
    assert selectors and all(selector.startswith(".certcore") for selector in selectors)
    assert fragment.find(".//script") is None and fragment.find(".//*[@id]") is None
