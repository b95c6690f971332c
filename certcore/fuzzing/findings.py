"""A finding on disk: a folder with the game, the matching and the way to replay them."""

import csv
import json
from dataclasses import asdict
from pathlib import Path

from certcore.engines import ENGINES
from certcore.formats.loading import load
from certcore.formats.plans.plan_file import load_matching
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.cases.smaller_cases import failure_in
from certcore.fuzzing.examine import FAILED_FILE, KEEP_FILE, TESTS, Finding, Settings
from certcore.fuzzing.probes import Probe
from certcore.fuzzing.solver_call import arguments_for, write_case, write_plan
from certcore.generators.random_failures import Failure
from certcore.model.game import Game
from certcore.model.ranking.criteria import NEAR, ranking_of
from certcore.model.stability import CORES, LEAST
from certcore.support.errors import InputError, quote
from certcore.support.file_reading import read_bytes
from certcore.support.file_writing import new_folder
from certcore.support.json_writing import write_json
from certcore.support.system.command_lines import command_line, split_command
from certcore.support.table_writing import unguarded, write_table

# The last is written. Each is read alike, since it only allows more than those before it.
FAILURE_FORMATS = tuple(f"certcore-failure/{number}" for number in (1, 2, 3, 4))


def replay_command(folder: Path, settings: Settings) -> str:
    """The command that examines a saved case again."""
    words = ["certcore", "fuzz", "--replay", str(folder)]
    if settings.against is not None:
        words += ["--against", settings.against]
    if settings.question == "solve":
        words += ["--question", settings.question]
    if settings.time_limit != Settings.time_limit:
        words += ["--time-limit", f"{settings.time_limit:g}"]
    return command_line(words)


def solver_command(finding: Finding, folder: Path, settings: Settings) -> str | None:
    """The command that runs the solver under test on a saved case, without certcore."""
    if settings.against is None or finding.probe is None:
        return None
    return command_line(split_command(settings.against) + arguments_for(finding.probe, folder))


def save_finding(finding: Finding, output: Path, settings: Settings) -> Path:
    """Write it to a new subfolder, which is returned."""
    folder = new_folder(output, "seed-{}-case-{}".format(*finding.case.seed.split("/")))
    write_case(finding.case, finding.probe, folder)
    if finding.case.failed:
        write_table(folder / FAILED_FILE, [Failure._fields, *finding.case.failed])
    if finding.case.keep is not None:
        write_plan(finding.case.keep, folder / KEEP_FILE)
    if finding.forged is not None:
        finding.forged.save(folder / "forged.cert.json")
    probe = finding.probe and asdict(finding.probe)
    for setting in "slack", "max_coalition", "ranked_by", "best":
        if probe and probe[setting] is getattr(Probe, setting):
            del probe[setting]
    document: dict[str, object] = {
        "format": FAILURE_FORMATS[-1],
        "kind": finding.kind,
        "message": finding.message,
        "replay": replay_command(folder, settings),
        "seed": finding.case.seed,
        "probe": probe,
    }
    if command := solver_command(finding, folder, settings):
        document |= {"solver": command, "last_words": list(finding.last_words)}
    write_json(folder / "failure.json", document)
    return folder


def load_finding(folder: Path) -> tuple[Case, Probe | None]:
    """A saved case, and the probe that it failed."""
    path = folder / "failure.json"
    content = read_bytes(path)
    try:
        document = json.loads(content)
        if document["format"] not in FAILURE_FORMATS:
            raise ValueError(f"its format is {quote(document['format'])}")
        seed, probe = str(document["seed"]), None if document["probe"] is None else Probe(**document["probe"])
        if probe and not _is_known(probe):
            raise ValueError("its probe is unknown")
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(
            f"{path}: not a failure that this version saved ({error}). Give a folder that fuzz wrote."
        ) from None
    game = load(folder / "game.json")
    matching = load_matching(folder / "matching.json", game) if probe is None or probe.has_matching else []
    failed = _failures(folder / FAILED_FILE, game) if (folder / FAILED_FILE).exists() else ()
    keep = load_matching(folder / KEEP_FILE, game) if (folder / KEEP_FILE).exists() else None
    return Case(game, matching, seed, failed, keep), probe


def _failures(path: Path, game: Game) -> tuple[Failure, ...]:
    """The rows themselves, since brute force must not rest on what the reader of --failed makes of them."""
    try:
        header, *rows = csv.reader(read_bytes(path).decode("utf-8-sig").splitlines())
        failed = tuple(Failure(*(unguarded(cell) or None for cell in row)) for row in rows)
        if tuple(header) == Failure._fields and all(failure_in(game, row) == row for row in failed):
            return failed
    except (ValueError, TypeError, csv.Error):
        pass
    raise InputError(
        f"{path}: not the failures of that game, as fuzz saved them. Give a folder that it wrote."
    )


def _is_ranking(objective: object) -> bool:
    try:
        return isinstance(objective, str) and bool(ranking_of(objective))
    except InputError:
        return False


def _is_known(probe: Probe) -> bool:
    slack, limit = probe.slack, probe.max_coalition
    is_plain = slack != LEAST and limit is None and probe.ranked_by is None
    return (
        probe.core in CORES
        and (probe.objective in (None, NEAR) or (_is_ranking(probe.objective) and probe.ranked_by is None))
        and (probe.ranked_by is None or _is_ranking(probe.ranked_by))
        and (slack in (None, LEAST) or (type(slack) is int and slack >= 0))
        and (limit is None or (type(limit) is int and limit >= 1))
        and (probe.test in TESTS or (probe.test == "against" and is_plain))
        and (probe.has_matching or probe.objective == "transplants")
        and (probe.best is False or (probe.best is True and not probe.has_matching))
        and probe.engine in ENGINES
    )
