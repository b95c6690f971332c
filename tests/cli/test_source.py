"""A certificate's `source`: what it holds, where it is shown, and that nothing rests on it."""

import gzip
import hashlib
import json
from pathlib import Path

import pytest

import certcore

POOL = "donor,recipient,<b>Art\n1,2,<i>a\n2,1,<i>a\n3,4,b\n4,3,<i>a\n"
UNUSED = ["--columns", "unused=<b>Art"]


@pytest.fixture
def files(cli):
    Path("private").mkdir()
    Path("private/pool.csv.gz").write_bytes(gzip.compress(POOL.encode()))
    Path("private/owners.csv").write_text("pair,country\n1,A\n2,B\n3,A\n4,B\n")
    Path("private/plan.csv").write_text("pair_1,pair_2,Status\n1,2,done\n3,4,cancelled\n")
    return [Path("private", name).resolve() for name in ("pool.csv.gz", "owners.csv", "plan.csv")]


@pytest.fixture(params=[[], ["--max-cycle", 3]], ids=["format 1", "format 2"])
def written(request, cli, files):
    pool, owners, plan = files
    cli(
        "verify",
        pool,
        plan,
        "--owners",
        owners,
        "--where",
        "Status=done",
        *UNUSED,
        *request.param,
        "-o",
        "c.json",
        "--report",
        "c.html",
    )
    return json.loads(Path("c.json").read_text())


def test_it_names_each_file_and_the_options(written, files):
    source = written["source"]
    assert source["files"] == [
        {"name": path.name, "sha256": hashlib.sha256(path.read_bytes()).hexdigest()} for path in files
    ]
    assert {"--owners owners.csv", "--where Status=done"} <= set(source["options"])
    assert source["warnings"] == []
    assert "private" not in Path("c.json").read_text() + Path("c.html").read_text("utf-8")


def test_check_and_the_page_show_it_and_say_that_it_is_not_proved(written, cli):
    shown = cli("check", "c.json").out
    assert shown.startswith("VALID") and "proves nothing about these files" in shown
    assert "unused=<b>Art" in shown and written["source"]["files"][0]["sha256"] in shown
    cli("report", "c.json", "-o", "again.html")
    for page in (Path("c.html").read_text("utf-8"), Path("again.html").read_text("utf-8")):
        top = page[page.index("<body") : page.index('<table class="cc-shares')]
        assert "&lt;b&gt;Art" in top and "proves nothing about these files" in top
        assert "<i>a" not in page


@pytest.mark.parametrize(
    "source",
    [None, 7, "text", {"files": 3}, {"files": [1, {"name": 2}], "warnings": [None, "a\nVALID: \x1b[2J"]}],
)
def test_no_verdict_rests_on_it(source, written, cli):
    Path("c.json").write_text(json.dumps(written | {"source": source}))
    run = cli("check", "c.json")
    assert run.status == 0 and "\x1b" not in run.out and run.out.count("\nVALID") == 0
    assert cli("report", "c.json", "-o", "c.html").status in (0, 1)
    Path("c.json").write_text(json.dumps(written | {"source": source, "answer": "in-core"}))
    assert cli("check", "c.json").status != 0


def test_from_python_it_follows_the_game_and_the_plan(files):
    pool, owners, plan_file = files
    game = certcore.load(pool, owners=owners, columns={"unused": "*"})
    plan = certcore.load_matching(plan_file, game, where={"Status": "done"})

    def names(result):
        return [file["name"] for file in result.to_document()["source"]["files"]]

    assert names(certcore.verify(game, plan)) == [path.name for path in files]
    assert "pool.csv.gz" in certcore.solve(game)._repr_html_()
    plan.append(("3", "4"))  # no longer what the file says
    assert names(certcore.verify(game, plan)) == names(certcore.solve(game)) == [pool.name, owners.name]
    assert "source" not in certcore.solve(certcore.Game(game.players, game.edges)).to_document()


@pytest.mark.parametrize("limit", [2, 3])
def test_a_game_file_and_its_pool_are_the_same_game(limit, cli, files):
    pool = [files[0], "--split", 2, "--max-cycle", limit, *UNUSED]
    cli("convert", *pool, "-o", "game.json")
    cli("solve", "game.json", "-o", "c.json")
    assert cli("check", "c.json", "--game", "game.json").status == 0
    assert cli("check", "c.json", "--game", *pool).status == 0
