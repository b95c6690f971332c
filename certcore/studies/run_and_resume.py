"""Running a study: a certified solve for each combination, skipping those that the folder already has."""

import itertools
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from random import Random
from typing import Any

from certcore import api
from certcore.explain.standing import proof_rank
from certcore.formats.owners.dividing import split_game
from certcore.generators.small_games import arbitrary_largest_matching
from certcore.model.ranking.criteria import OBJECTIVES, criterion_named, needs_of
from certcore.model.stability import LEAST
from certcore.model.upgrade import earlier_game
from certcore.studies.study_folder import CRASH, ERROR, Row, Run, StudyFolder, digest, levels_of
from certcore.studies.study_plan import StudyPlan
from certcore.studies.study_pools import GeneratedPool, Pool, Terms
from certcore.studies.study_summary import Summary, summarise
from certcore.support import json_writing
from certcore.support.clock import OutOfTime
from certcore.support.errors import InputError
from certcore.support.exact_numbers import decimal_text
from certcore.support.file_reading import FilePath
from certcore.support.system.workers import Crash, Workers, run_tasks


@dataclass(frozen=True)
class Study:
    """A finished study."""

    rows: list[Row]
    summary: list[Summary]
    reused: int  # runs that were already in the folder
    others: int  # certificates in the folder that this plan does not ask for


@dataclass(frozen=True)
class _Task:
    run: Run
    pool: bytes  # pickled once for all the runs that share it
    question: str
    allowed: str
    ranking: tuple[str, ...]
    time_limit: float | None
    shared_altruists: bool


def run_study(
    plan: StudyPlan, output: FilePath, workers: Workers, advance: Callable[[], None] = lambda: None
) -> Study:
    """Do the runs that the folder lacks and write its tables. `advance` is called after each run."""
    with closing(StudyFolder(output)) as folder:
        return _run_in(folder, plan, workers, advance)


def _run_in(folder: StudyFolder, plan: StudyPlan, workers: Workers, advance: Callable[[], None]) -> Study:
    allowed: dict[Run, str] = {}
    order: list[Run] = []
    rows: dict[Run, Row] = {}
    reused = 0
    refusals: list[InputError] = []  # the first ends the study, once the runs under way are kept

    @contextmanager
    def writing() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            refusals.append(error)

    def finish(row: Row) -> None:
        rows[row.run] = row
        advance()

    def missing() -> Iterator[_Task]:
        nonlocal reused
        for step in _steps(plan, folder):
            order.append(step.run)
            if isinstance(step, Row):
                finish(step)
                continue
            allowed[step.run] = step.allowed
            if earlier := folder.recall(step.run, step.question, plan.time_limit):
                reused += 1
                finish(earlier)
            else:
                with writing():
                    folder.require_room_for(step.run, step.question)
                if refusals:
                    return
                yield step

    with closing(run_tasks(_perform, missing(), workers)) as finished:
        for task, result in finished:
            if isinstance(result, Crash):
                finish(_failed(task.run, CRASH, result.reason))
            elif isinstance(result, Row):
                finish(result)
            else:
                with writing():
                    finish(folder.store(*result, task.question, plan.time_limit))
    if refusals:
        raise refusals[0]
    table = [rows[run] for run in order]
    summary = summarise(table, allowed)
    folder.write_tables([row.line(plan.ranking) for row in table], [line.cells() for line in summary])
    return Study(table, summary, reused, folder.others(table))


def _failed(run: Run, answer: str, reason: str) -> Row:
    return replace(run.row(answer), players=run.split if isinstance(run.split, int) else None, reason=reason)


def _steps(plan: StudyPlan, folder: StudyFolder) -> Iterator[_Task | Row]:
    """A task for each run, or its row at once where the pool cannot be read."""
    read = lru_cache(maxsize=2)(partial(_read, plan.terms, plan.ranking))
    as_released = lru_cache(maxsize=2)(partial(_released_question, plan.ranking))
    for pool, splits in plan.pools:
        for seed, split, core in itertools.product(plan.seeds, splits, plan.cores):
            run = Run(pool.name, split, seed, core, plan.slack, plan.max_coalition)
            content = read(
                pool, plan.terms.players_to_read(split), seed if isinstance(pool, GeneratedPool) else 0
            )
            if isinstance(content, InputError):
                yield _failed(run, ERROR, str(content))
            elif isinstance(content, Crash):
                yield _failed(run, CRASH, content.reason)
            else:
                game, question, allowed = content
                if (earlier := folder.undigested_question(run)) and earlier == as_released(game):
                    question = str(earlier)
                yield _Task(
                    run, game, question, allowed, plan.ranking, plan.time_limit, plan.terms.shared_altruists
                )


def _read(
    terms: Terms, ranking: tuple[str, ...], pool: Pool, players: int | None, seed: int
) -> tuple[bytes, str, str] | InputError | Crash:
    try:
        game = (
            pool.game(players or 1, terms, seed)
            if isinstance(pool, GeneratedPool)
            else pool.game(players, terms)
        )
    except InputError as error:
        return error
    except Exception as error:
        return Crash.of(error)
    fingerprint = digest(json_writing.dumps(game.keeping(*needs_of(ranking)).to_document()))
    return pickle.dumps(game), f"{','.join(ranking)} {fingerprint}", game.allowed


def _released_question(ranking: tuple[str, ...], pool: bytes) -> str | None:
    """As the first release put it. It had four objectives, and one score for each arc."""
    if ranking not in OBJECTIVES:
        return None
    game = pickle.loads(pool).merging_donors(cheapest=criterion_named(ranking[-1]).sense < 0)
    return f"{OBJECTIVES[ranking]} {digest(json_writing.dumps(earlier_game(game.to_document())))}"


def _perform(task: _Task) -> tuple[Row, str, int] | Row:
    """On a worker: the row, the text of the certificate, which `solve` has checked, and its rank."""
    run, game = task.run, pickle.loads(task.pool)
    asked: dict[str, Any] = {
        "slack": run.slack,
        "max_coalition": run.max_coalition,
        "time_limit": task.time_limit,
    }
    try:
        if isinstance(run.split, int):
            game = split_game(game, run.split, run.seed, task.shared_altruists)
        started = time.perf_counter()
        result = api.solve(game, run.core, objective=task.ranking, **asked)
    except InputError as error:  # such as too many players, or a property that the ranking misses
        return _failed(run, ERROR, str(error))
    seconds = time.perf_counter() - started
    try:
        largest = arbitrary_largest_matching(game, Random(f"matching {run.seed}"), task.time_limit)
    except OutOfTime:
        most, verdict, needed = None, "unknown", None
    else:
        most = game.transplants(largest)
        verified = api.verify(game, game.name_matching(largest), run.core, **asked)
        verdict = verified.answer
        needed = verified.slack if run.slack == LEAST and verified.certified else None
    weights = [level.value for level in result.ranking or () if criterion_named(level.name).is_weight]
    document = result.to_document()
    row = replace(
        run.row(result.answer if result.certified else "unknown"),
        players=len(game.names),
        pairs=game.pair_count,
        transplants=None if result.utilities is None else sum(result.utilities.values()),
        most_transplants=most,
        weight=decimal_text(weights[0]) if weights else None,
        arbitrary_matching=verdict,
        seconds=round(seconds, 4),
        reason=None if result.certified else "the time limit ran out",
        slack=result.slack,
        stability=None if result.answer == "unknown" else result.stability.name,
        slack_lower_bound=result.slack_lower_bound,
        arbitrary_slack=needed,
        levels=levels_of(document["ranking"]),
    )
    return row, json_writing.dumps(document), proof_rank(result)
