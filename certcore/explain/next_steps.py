"""What to run after an answer that leaves the programme without a plan."""

import shlex
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple

from certcore.formats.reading_options import FILES
from certcore.model.certificate import Certificate
from certcore.model.ranking.criteria import NEAR, SHORTHANDS, TRANSPLANTS, ranking_of
from certcore.model.stability import LEAST
from certcore.support.system.command_lines import as_posix_word, as_word

_FIRST_TIME_LIMIT = 60  # seconds
_LONGER = 10
_SMALL_COALITION = 3


class NextStep(NamedTuple):
    purpose: str  # such as "To repair it"
    command: str


@dataclass(frozen=True)
class Invocation:
    """What a command must repeat of a run, beyond what its certificate says."""

    game: str = "GAME"
    plan: str = "PLAN"
    reading: tuple[str, ...] = ()  # the options, each as it is written in a command
    objective: str | None = None
    time_limit: float | None = None
    engine: str = "auto"
    saved: str | None = None  # a file to which the run wrote its plan
    keep: str | None = None

    @classmethod
    def recalled(cls, certificate: Certificate) -> "Invocation":
        """From the certificate's source, which names files without their folders."""
        names = tuple(name for name in certificate.criteria if name != NEAR)
        objective = (
            next((short for short in SHORTHANDS if SHORTHANDS[short] == names), ",".join(names)) or None
        )
        keep = None if certificate.keep is None else cls.plan
        if certificate.source is None or not certificate.source.files:
            return cls(objective=objective, keep=keep)
        options = certificate.source.options
        game, *others = (name for name, _ in certificate.source.files)
        # A file with the game's stem is one that lies beside it, such as PrefLib's .dat.
        plans = [
            name
            for name in others
            if all(f"--{key} {as_posix_word(name)}" not in options for key in FILES)
            and PurePath(name).stem != PurePath(game).stem
        ]
        try:  # nothing vouches for the options, so they are quoted afresh
            words = [word for option in options for word in shlex.split(option)]
        except ValueError:
            words = []
        both = certificate.near is not None and keep is not None  # they are read in that order
        near, kept = (plans[-2:] if both else plans[-1:]) or [cls.plan], plans[-1:] or [cls.plan]
        return cls(game, near[0], tuple(map(as_word, words)), objective, keep=keep and kept[0])


def next_steps(certificate: Certificate, run: Invocation) -> list[NextStep]:
    """The most useful one first. There are none after a yes that is proved whole."""
    least, solving = certificate.slack_lower_bound is not None, certificate.question == "solve"
    limit, ranking = run.time_limit, ranking_of(run.objective or TRANSPLANTS.name)

    has_programme = any(option.startswith("--programme") for option in run.reading)  # with other defaults

    def command(question: str, plan: str = run.plan, **changed: object) -> str:
        stays_near = question == "solve" and (certificate.near is not None or not solving)
        is_default = question == "solve" and ranking == (TRANSPLANTS.name,) and not has_programme
        options = {
            "core": certificate.core,
            "slack": LEAST if least else certificate.slack,
            "max_coalition": certificate.max_coalition,
            "objective": as_word(run.objective) if run.objective and not is_default else None,
            "near": _path(run.plan) if stays_near else None,
            "keep": run.keep and _path(run.keep),
            "time_limit": _seconds(limit) if limit else None,
        } | changed
        files = [_path(run.game), *[_path(plan)] * (question == "verify")]
        words = [
            f"--{name.replace('_', '-')} {value}" for name, value in options.items() if value is not None
        ]
        return " ".join(["certcore", question, *files, *run.reading, *words])

    most_stable = NextStep(
        "For the most stable plan",
        command("solve", slack=LEAST, time_limit=_seconds(max(limit or 0, _FIRST_TIME_LIMIT))),
    )
    if certificate.answer == "empty":
        return [most_stable]
    if certificate.answer == "blocked":
        if least:
            return [NextStep("To repair it", most_stable.command)]
        measure = NextStep("To see how much a group can gain", command("verify", slack=LEAST))
        # Unless the transplants come first, the best stable plan can be hard to prove.
        is_hard = ranking[0] != TRANSPLANTS.name and not limit
        repair = command("solve", time_limit=_FIRST_TIME_LIMIT) if is_hard else command("solve")
        return [NextStep("To repair it", repair), measure]
    if not certificate.cut_short:
        return []
    longer = _seconds(max((limit or _FIRST_TIME_LIMIT) * _LONGER, _FIRST_TIME_LIMIT))
    engine = None if run.engine == "auto" else run.engine
    steps = [
        NextStep("To give it more time", command(certificate.question, engine=engine, time_limit=longer))
    ]
    if certificate.answer == "found":
        if certificate.slack_is_open and run.saved and not run.keep:
            # With no time limit it asks nothing but that, so it takes no objective.
            alone = command("verify", run.saved, slack=certificate.slack, objective=None, time_limit=None)
            steps.insert(
                0, NextStep("To certify the plan at this slack, with no claim that it is the least", alone)
            )
        elif certificate.core != "tu" and ranking[0] != TRANSPLANTS.name and not least:
            easier = command("solve", core="tu", slack=LEAST, time_limit=longer)
            steps.append(NextStep("To ask in the TU core, where a ranking is often easier to prove", easier))
        return steps
    if solving:
        return [most_stable] * (not least) + steps
    larger = _SMALL_COALITION + 1
    if len(certificate.game.names) >= larger and certificate.stability.allows(larger):
        small = command("verify", max_coalition=_SMALL_COALITION)
        steps.append(NextStep("To ask about small groups only", small))
    return steps


def _path(path: str) -> str:
    return as_word(f"./{path}" if path.startswith("-") else path)


def _seconds(seconds: float) -> str:
    return f"{seconds:.10g}"
