"""A secret in every unused cell and attribute of each kind of file is in no file that certcore writes."""

import csv
import itertools
import json
import re
import zipfile
from pathlib import Path

import pytest

from tests.conftest import ROOT
from tests.formats.samples import MATCHING_CSV, OWNERS_CSV, TEXTS, workbook

SECRET = "Geheim"


def secrets(few):
    """A few values are in doubt, and many are harmless."""
    return itertools.cycle(
        [f"{SECRET} {letter}" for letter in "abcdefghijklmnopqrstuvwxyz"[: 2 if few else 26]]
    )


def in_table(text, few):
    (header, *rows), cells = csv.reader(text.splitlines()), secrets(few)
    return [[f"{SECRET} title"], [*header, "HIV"], *([*row, next(cells)] for row in rows), [f"# {SECRET}"]]


def in_csv(text, few):
    return "".join(",".join(row) + "\n" for row in in_table(text, few))


def at_each(pattern, form):
    def plant(text, few):
        cells = secrets(few)
        return re.sub(pattern, lambda found: found[0] + form.format(next(cells)), text)

    return plant


IN_JSON = at_each(
    r'{(?=\s*"(id|sources|recipient|source|schema|data|directed|players|matching)")', '"HIV": "{}",'
)
POOLS = {
    **{name: (TEXTS[name], in_csv) for name in ("arcs.csv", "edges.csv", "matrix.csv")},
    **{name: (TEXTS[name], IN_JSON) for name in TEXTS if name.endswith(".json")},
    "pool.xlsx": (TEXTS["arcs.csv"], lambda text, few: workbook(in_table(text, few))),
    "pool.yaml": (TEXTS["pool.yaml"], at_each(r"\]\n", "    HIV: {}\n")),
    "pool.xml": (TEXTS["pool.xml"], at_each(r"<(entry|match)\b", ' HIV="{}"')),
    "graph.graphml": (TEXTS["graph.graphml"], at_each(r"<(graph|node|edge)\b", ' HIV="{}"')),
    "new.wmd": (TEXTS["new.wmd"], at_each(r"Pair \d", " {}")),
    "Graph_5": (TEXTS["Graph_5"], at_each(r"\n\d \d [\d.]+", " {!r:.7}")),
}


def written_since(before):
    for path in set(Path().rglob("*")) - before:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as book:
                yield b"".join(map(book.read, book.namelist()))
        elif path.is_file():
            yield path.read_bytes()


@pytest.mark.parametrize("few", [True, False], ids=["few", "many"])
@pytest.mark.parametrize("name", POOLS)
def test_no_output_has_it(name, few, cli, saved):
    text, plant = POOLS[name]
    assert SECRET in str(plant(text, few)) or name == "pool.xlsx"
    saved(name, plant(text, few))
    saved("owners.csv", in_csv(OWNERS_CSV, few))
    saved("plan.csv", in_csv(MATCHING_CSV, few))
    pools = [
        f'{{path = "{name}", owners = "owners.csv", name = "{n}"{more}}}'
        for n, more in enumerate(["", ', columns = "unused=*"'])
    ]
    saved("study.toml", f"pools = [{', '.join(pools)}]")
    before, game = set(Path().rglob("*")), [name, "--owners", "owners.csv", "--columns", "unused=*"]
    runs = [
        cli("solve", *game, "-o", "a.json", "--table", "a.xlsx", "--report", "a.html", "--json"),
        cli("verify", game[0], "plan.csv", *game[1:], "-o", "b.json", "--report", "b.html", "--json"),
        cli("convert", *game, "-o", "game2.json"),
        cli("info", *game, "--json"),
        cli("study", "study.toml", "-o", "study", "--jobs", 0),
    ]
    assert [run.status for run in runs] == [0] * 5, [run.err for run in runs]
    assert not few or "could say which" in Path("study/results.csv").read_text("utf-8")
    outputs = [*written_since(before), *(run.out.encode() for run in runs)]
    assert len(outputs) > 14 and not any(SECRET.encode() in output for output in outputs)


@pytest.mark.parametrize(
    "pool",
    [
        f"donor,recipient,name\n1,,{SECRET}\n",
        f"{SECRET},{SECRET}x,{SECRET}y\n1,2,3\n",
        f'{{"data": [{{"name": "{SECRET}"}}]}}',
        f'{{"nodes": [{{"name": "{SECRET}"}}], "edges": []}}',
        f'<data><entry name="{SECRET}"/></data>',
        f'<graphml><graph><node name="{SECRET}"/></graph></graphml>',
        f"2 1\n0 7 1 {SECRET}\n",
    ],
)
def test_nor_has_the_reason_why_a_run_of_a_study_failed(pool, cli, saved):
    saved("pool", pool)
    saved("game.json", TEXTS["game.json"])
    saved("study.toml", 'pools = ["pool", "game.json"]')
    cli("study", "study.toml", "-o", "study", "--jobs", 0)
    results = Path("study/results.csv").read_text("utf-8")
    assert "error" in results and SECRET not in results


def test_the_warnings_of_an_earlier_release_are_shown_and_go_no_further(cli):
    old = ROOT / "tests" / "saved" / "cycles-source-game.json"
    warning = json.loads(old.read_text("utf-8"))["source"]["warnings"][0][-40:]
    solved = cli("solve", old, "-o", "a.json", "--report", "a.html", "--json")
    assert warning in solved.err and warning not in solved.out
    certificate = old.with_name("cycles-source.cert.json")
    assert warning in cli("check", certificate).out
    assert (
        cli("convert", old, "-o", "b.json").status == cli("report", certificate, "-o", "b.html").status == 0
    )
    word = max(re.findall("[a-z ]+", warning), key=len).encode()
    assert not any(word in output for output in written_since(set()))
