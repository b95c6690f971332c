"""The options that several commands share."""

import re
from pathlib import Path
from typing import Annotated

import typer

from certcore.cli.screen import note
from certcore.cli.timed_reading import LEAST_SECONDS
from certcore.model.ranking.criteria import CRITERIA, OF_RECIPIENTS, SHORTHANDS
from certcore.support.clock import CROSS_CHECK_SECONDS

CRITERIA_HELP = " ".join(
    [
        f"The criteria are {', '.join(CRITERIA)} and {OF_RECIPIENTS}NAME, for a property such as cPRA.",
        *(f"{short} stands for {', '.join(names)}." for short, names in SHORTHANDS.items()),
    ]
)

ObjectiveOption = Annotated[
    str,
    typer.Option(
        "--objective",
        metavar="A,B,...",
        help=f"The best plan by A, among those the best by B, and so on. {CRITERIA_HELP}",
    ),
]
CoreOption = Annotated[
    str,
    typer.Option(
        "--core",
        metavar="weak|strong|tu",
        help="weak: no group can make every member gain. strong: none can make one gain while nobody loses. "
        "tu: none can gain in total.",
    ),
]
SlackOption = Annotated[
    str | None,
    typer.Option(
        "--slack",
        metavar="N|least",
        help="A group blocks only if it gains more than N transplants in total. least finds the least N.",
    ),
]
MaxCoalitionOption = Annotated[
    int | None, typer.Option("--max-coalition", metavar="K", help="Only groups of at most K players block.")
]
EngineOption = Annotated[
    str,
    typer.Option(
        "--engine",
        metavar="auto|couples|search|cycles|sat|smt",
        help="sat and smt are second opinions, without proofs.",
    ),
]
TimeLimitOption = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        metavar="SECONDS",
        help="For reading the files and searching. Then the answer is unknown. "
        f"Reading gets at least {LEAST_SECONDS:g} seconds.",
    ),
]
CrossCheckOption = Annotated[bool, typer.Option("--cross-check", help="Ask the SAT and SMT encodings too.")]
CrossCheckTimeOption = Annotated[
    float, typer.Option("--cross-check-time", metavar="SECONDS", help="The time for each encoding.")
]
CertificateOption = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="CERT", help="Write the certificate.")
]
ReportOption = Annotated[
    Path | None, typer.Option("--report", metavar="FILE.html", help="Write a page that explains the answer.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the certificate without its game and proof.")]
NoWorkLimitOption = Annotated[
    bool, typer.Option("--no-work-limit", help="For a very long proof from a source that you trust.")
]
JobsOption = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Local processes; 0 works in this one.  [default: one for each processor]"
    ),
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler instead.")
]


def slack_given(text: str | None) -> int | str | None:
    """The number, if --slack is one. Any other text is for the API to accept or refuse."""
    return int(text) if text is not None and re.fullmatch(r"[+-]?[0-9]{1,30}", text) else text


def warn_of_unused_time(cross_check: bool, seconds: float) -> None:
    if not cross_check and seconds != CROSS_CHECK_SECONDS:
        note("Warning: --cross-check-time has no effect without --cross-check.")
