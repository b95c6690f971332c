"""A finding on disk: a folder with the game, the matching and the way to replay them."""

import json
import shlex
from dataclasses import asdict
from pathlib import Path

from certcore.api import ENGINES
from certcore.formats.loading import load
from certcore.formats.plans.plan_file import load_matching
from certcore.fuzzing.cases import Case
from certcore.fuzzing.examine import TESTS, Finding, Settings
from certcore.fuzzing.outside_solver import write_case
from certcore.fuzzing.probes import Probe
from certcore.model.certificate import OBJECTIVES
from certcore.model.stability import PAPER_CORES
from certcore.support.errors import InputError, quote
from certcore.support.file_reading import read_bytes
from certcore.support.file_writing import new_folder
from certcore.support.json_writing import write_json

FAILURE_FORMAT = "certcore-failure/1"


def replay_command(folder: Path, settings: Settings) -> str:
    """The command that examines a saved case again."""
    words = ["certcore", "fuzz", "--replay", str(folder)]
    if settings.against is not None:
        words += ["--against", settings.against]
    if settings.time_limit != Settings.time_limit:
        words += ["--time-limit", f"{settings.time_limit:g}"]
    return shlex.join(words)


def save_finding(finding: Finding, output: Path, settings: Settings) -> Path:
    """Write it to a new subfolder, which is returned."""
    folder = new_folder(output, "seed-{}-case-{}".format(*finding.case.seed.split("/")))
    write_case(finding.case, folder)
    if finding.forged is not None:
        finding.forged.save(folder / "forged.cert.json")
    document = {
        "format": FAILURE_FORMAT,
        "kind": finding.kind,
        "message": finding.message,
        "replay": replay_command(folder, settings),
        "seed": finding.case.seed,
        "probe": finding.probe and asdict(finding.probe),
    }
    write_json(folder / "failure.json", document)
    return folder


def load_finding(folder: Path) -> tuple[Case, Probe | None]:
    """A saved case, and the probe that it failed."""
    path = folder / "failure.json"
    content = read_bytes(path)
    try:
        document = json.loads(content)
        if document["format"] != FAILURE_FORMAT:
            raise ValueError(f"its format is {quote(document['format'])}")
        seed, probe = str(document["seed"]), None if document["probe"] is None else Probe(**document["probe"])
        if probe and not _is_known(probe):
            raise ValueError("its probe is unknown")
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(
            f"{path}: not a failure that this version saved ({error}). Give a folder that fuzz wrote."
        ) from None
    game = load(folder / "game.json")
    return Case(game, load_matching(folder / "matching.json", game), seed), probe


def _is_known(probe: Probe) -> bool:
    questions = probe.core in PAPER_CORES and probe.objective in (None, *OBJECTIVES)
    return questions and probe.test in (*TESTS, "against") and probe.engine in ENGINES
