"""Time and memory of reading, from 1,000 to 10,000 pairs at equal average degree. A matrix has 400 and 4,000.

    python -m benchmarks.reading            growth for each format, and the ratio to its plain parser
    python -m benchmarks.reading --large    20,000 pairs and 5 million arcs, in a process with 1 GB

Each read has a fresh process. Times are CPU times after imports; memory is what the read adds to the peak.
"""

import argparse
import csv
import json
import logging
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import print_heading, print_row

Arcs = list[list[tuple[int, int]]]  # for each pair, its recipients with their scores

DEGREE = 20
LINEAR_ENOUGH = 15  # the most that ten times the pairs may cost. A matrix may cost as much more as it grows


def random_arcs(pairs: int, degree: int) -> Arcs:
    """A fifth of the arcs are mutual at every size."""
    rng = random.Random(0)
    mutual = degree // 10
    steps = rng.sample(range(1, pairs // 2), degree - mutual)
    steps += [-step for step in steps[:mutual]]
    order = rng.sample(range(pairs), pairs)
    place = {pair: index for index, pair in enumerate(order)}
    return [[(order[(place[a] + step) % pairs], rng.randint(1, 90)) for step in steps] for a in range(pairs)]


def _lines(arcs: Arcs, separator: str, first: int) -> Iterator[str]:
    for a, row in enumerate(arcs):
        yield "".join(f"{a + first}{separator}{b + first}{separator}{score}\n" for b, score in row)


def preflib(arcs: Arcs) -> Iterator[str]:
    yield f"# NUMBER ALTERNATIVES: {len(arcs)}\n# NUMBER EDGES: {sum(map(len, arcs))}\n"
    yield from (f"# ALTERNATIVE NAME {n}: Pair {n}\n" for n in range(1, len(arcs) + 1))
    yield from _lines(arcs, ",", 1)


def kidney_solver(arcs: Arcs) -> Iterator[str]:
    yield f"{len(arcs)}\t{sum(map(len, arcs))}\n"
    yield from _lines(arcs, "\t", 0)
    yield "-1\t-1\t-1\n"


def table(arcs: Arcs) -> Iterator[str]:
    yield "donor,recipient,score\n"
    yield from _lines(arcs, ",", 0)


def wide_table(arcs: Arcs) -> Iterator[str]:
    """With two columns that are not used, and so must be accounted for."""
    yield "donor,recipient,score,group,remark\n"
    for a, row in enumerate(arcs):
        yield "".join(f"{a},{b},{score},{'AO'[b % 2]},seen {a}/{b}\n" for b, score in row)


def matrix(arcs: Arcs) -> Iterator[str]:
    yield "".join(f",{b}" for b in range(len(arcs))) + "\n"
    for a, row in enumerate(arcs):
        scores = dict(row)
        yield f"{a}," + ",".join(str(scores.get(b, 0)) for b in range(len(arcs))) + "\n"


def edge_list(arcs: Arcs) -> Iterator[str]:
    for a, row in enumerate(arcs):
        yield "".join(f"{a} {b} {{'weight': {score}}}\n" for b, score in row)


def graphml(arcs: Arcs) -> Iterator[str]:
    yield '<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="directed">'
    yield from (f'<node id="{a}"/>' for a in range(len(arcs)))
    for a, row in enumerate(arcs):
        yield "".join(f'<edge source="{a}" target="{b}"><data key="w">{w}</data></edge>' for b, w in row)
    yield "</graph></graphml>"


def kep_json(arcs: Arcs) -> Iterator[str]:
    yield '{"data": {'
    for a, row in enumerate(arcs):
        matches = ", ".join(f'{{"recipient": {b}, "score": {score}.0}}' for b, score in row)
        yield f'{", " if a else ""}"D{a}": {{"sources": [{a}], "matches": [{matches}]}}'
    yield "}}"


def kep_yaml(arcs: Arcs) -> Iterator[str]:
    yield "schema: 1\ndonors:\n"
    for a, row in enumerate(arcs):
        yield f"  D{a}:\n    recipients:\n    - '{a}'\n    matches:\n"
        yield "".join(f"    - recipient_id: '{b}'\n      score: {score}\n" for b, score in row)


def kep_xml(arcs: Arcs) -> Iterator[str]:
    yield "<data>"
    for a, row in enumerate(arcs):
        yield f'<entry donor_id="{a}"><sources><source>{a}</source></sources><matches>'
        yield "".join(f"<match><recipient>{b}</recipient><score>{score}</score></match>" for b, score in row)
        yield "</matches></entry>"
    yield "</data>"


WRITERS = {
    "preflib": preflib,
    "kidney-solver": kidney_solver,
    "arcs": table,
    "kep-json": kep_json,
    "kep-yaml": kep_yaml,
    "kep-xml": kep_xml,
    "wide-arcs": wide_table,
    "matrix": matrix,
    "edge-list": edge_list,
    "graphml": graphml,
}
LARGE = list(WRITERS)[:6]


def _plain_parser(format: str) -> Callable[[str], object]:
    """The peer: a library's parser, which checks nothing and builds no game."""
    import networkx
    import yaml
    from defusedxml.ElementTree import fromstring

    return {
        "kep-json": json.loads,
        "kep-yaml": lambda text: yaml.load(text, yaml.CSafeLoader),
        "kep-xml": fromstring,
        "graphml": fromstring,
        "edge-list": lambda text: networkx.parse_edgelist(text.splitlines(), create_using=networkx.DiGraph),
        "kidney-solver": lambda text: list(csv.reader(text.splitlines(), delimiter="\t")),
    }.get(format, lambda text: list(csv.reader(text.splitlines())))


def _kilobytes(field: str) -> int:
    """From Linux's own table, since getrusage would report the parent's peak."""
    return int(Path("/proc/self/status").read_text().partition(field + ":")[2].split()[0])


def _measure_here(reader: str, path: str, warm_up: str) -> None:
    from certcore import load

    format = "arcs" if "'weight'" in Path(warm_up).read_text() else None  # an edge list does not say
    logging.disable()

    def read(name: str) -> object:
        if reader != "certcore":
            return _plain_parser(reader)(Path(name).read_text())
        return load(name, split=15, format=format)

    read(warm_up)
    before, start = _kilobytes("VmRSS"), time.process_time()
    result = read(path)
    seconds, megabytes = time.process_time() - start, (_kilobytes("VmHWM") - before) / 1000
    print(json.dumps([seconds, megabytes, len(getattr(result, "weights", ()))]))


def measure(reader: str, path: Path, repeats: int, capped: bool = False) -> Any:
    """The seconds, megabytes and edges of the quickest run."""
    cap = (lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))) if capped else None
    command = [sys.executable, "-m", "benchmarks.reading", "--one", reader, path, path.with_name("warm-up")]
    return min(json.loads(subprocess.check_output(command, preexec_fn=cap)) for _ in range(repeats))


def written(folder: Path, format: str, arcs: Arcs) -> Path:
    for name, content in (("warm-up", random_arcs(60, 10)), ("pool", arcs)):
        with open(folder / name, "w", encoding="utf-8") as stream:
            stream.writelines(WRITERS[format](content))
    return folder / "pool"


def growth(folder: Path, formats: list[str], repeats: int) -> bool:
    print_heading(
        ["format", "file", "ms, small", "ms, large", "time", "MB, small", "MB, large", "memory", "÷ parser"]
    )
    linear = True
    for format in formats:
        runs, sizes = [], []
        for pairs in (400, 4_000) if format == "matrix" else (1_000, 10_000):
            runs.append(measure("certcore", written(folder, format, random_arcs(pairs, DEGREE)), repeats))
            assert runs[-1][2] == pairs * (DEGREE // 10), "edges were lost or made up"
            sizes.append((folder / "pool").stat().st_size)
        grown = sizes[1] / sizes[0]
        (quick, little, _), (slow, much, _) = runs
        peer = measure(format, folder / "pool", 1)[0]
        times = f"{grown:.1f}×", f"{1000 * quick:,.0f}", f"{1000 * slow:,.0f}", f"{slow / quick:.1f}×"
        print_row(
            [format, *times, f"{little:.1f}", f"{much:.1f}", f"{much / little:.1f}×", f"{slow / peer:.2f}"]
        )
        linear = linear and max(slow / quick, much / little) <= (
            grown if format == "matrix" else LINEAR_ENOUGH
        )
    return linear


def large(folder: Path, formats: list[str]) -> None:
    print_heading(["format", "file, MB", "seconds", "memory, MB", "edges"])
    arcs = random_arcs(20_000, 250)
    for format in formats:
        path = written(folder, format, arcs)
        seconds, megabytes, edges = measure("certcore", path, 1, capped=True)
        print_row([format, path.stat().st_size // 10**6, f"{seconds:.1f}", f"{megabytes:.0f}", f"{edges:,}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--formats", nargs="+", choices=WRITERS)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--one", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        _measure_here(*options.one)
        return
    with tempfile.TemporaryDirectory() as folder:
        if options.large:
            large(Path(folder), options.formats or LARGE)
        elif not growth(Path(folder), options.formats or list(WRITERS), options.repeats):
            sys.exit(f"Missed: the cost grew over {LINEAR_ENOUGH} times, or faster than a matrix.")


if __name__ == "__main__":
    main()
